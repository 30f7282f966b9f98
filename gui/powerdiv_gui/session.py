"""The open document, its undo history, and whether it has unsaved changes."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, Literal

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from powerdiv.documents.document import DistributionState, Document, Page
from powerdiv.documents.draft import Draft
from powerdiv_gui.tasks import put_frame_first

# The pages that hold a grid.
GridPage = Literal["test", "power", "simulation"]

_GRID_FIELDS = {"power": "matrix", "simulation": "design"}


class Session(QObject):
    """Every change replaces the frozen document and emits `changed` once. Edits to a grid can be undone."""

    changed = Signal()
    typed = Signal(object)
    begun = Signal()
    simulation_wanted = Signal()
    told = Signal(str)
    warned = Signal(str)

    def __init__(self, document: Document, name: str, parent: QObject) -> None:
        super().__init__(parent)
        self.document = document
        self.undo_stack = QUndoStack(self)
        self.path: Path | None = None
        self.name = name
        self._saved: Document | None = document

    def begin(self, document: Document, name: str, path: Path | None = None, is_saved: bool = True) -> None:
        self.undo_stack.clear()
        self.name, self.path, self._saved = name, path, document if is_saved else None
        self._replace(document)
        self.begun.emit()

    def mark_saved(self, path: Path) -> None:
        self.name, self.path, self._saved = path.stem, path, self.document
        self.changed.emit()

    @property
    def is_modified(self) -> bool:
        return self._saved is None or self._worth_keeping(self.document) != self._worth_keeping(self._saved)

    def _worth_keeping(self, document: Document) -> Document:
        """Looking around is not a change, and nor is playing with the sliders of an untitled document."""
        test = replace(document.test, view="observed", curves=(), method="")
        if self.path is None:
            return replace(
                document, page="test", test=replace(test, delta=1), distribution=DistributionState()
            )
        return replace(document, page="test", test=test)

    def show_page(self, page: Page) -> None:
        if page != self.document.page:
            self._replace(replace(self.document, page=page))

    def adjust(self, page: Page, **settings: Any) -> None:
        state = getattr(self.document, page)
        if (new := replace(state, **settings)) != state:
            changes: dict[str, Any] = {page: new}
            self._replace(replace(self.document, **changes))

    def draft(self, page: GridPage) -> Draft:
        draft: Draft = (
            self.document.table
            if page == "test"
            else getattr(getattr(self.document, page), _GRID_FIELDS[page])
        )
        return draft

    def edit(self, page: GridPage, draft: Draft, description: str) -> None:
        before = self.draft(page)
        is_other_table = (
            before.source and not draft.source and not set(draft.row_labels) & set(before.row_labels)
        )
        if page == "test" and self.path is None and is_other_table:
            self.name = "Untitled"  # An example's name must not head a report on the user's own data.
        if draft != before:
            self.undo_stack.push(_Edit(self, page, draft, description))

    def put(self, page: GridPage, draft: Draft) -> None:
        self._replace(self._with(page, draft))

    def note_typing(self, page: GridPage, texts: Mapping[tuple[int, int], str]) -> None:
        """Emit `typed` with the document as it would be if an unfinished entry were made, or with None."""
        self.typed.emit(self._with(page, self.draft(page).with_cells(texts)) if texts else None)

    def _with(self, page: GridPage, draft: Draft) -> Document:
        """The document with one grid changed, and that grid's page in view so that an undo is never unseen."""
        changes: dict[str, Any] = {"table": draft}
        if page != "test":
            changes = {page: replace(getattr(self.document, page), **{_GRID_FIELDS[page]: draft})}
        return replace(self.document, page=page, **changes)

    def _replace(self, document: Document) -> None:
        put_frame_first()
        self.document = document
        self.changed.emit()


class _Edit(QUndoCommand):
    def __init__(self, session: Session, page: GridPage, draft: Draft, description: str) -> None:
        super().__init__(description)
        self._session, self._page = session, page
        self._before, self._after = session.draft(page), draft

    def redo(self) -> None:
        self._session.put(self._page, self._after)

    def undo(self) -> None:
        self._session.put(self._page, self._before)
