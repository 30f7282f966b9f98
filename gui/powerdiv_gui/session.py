"""This module holds one window's open document, its undo history, and whether it has unsaved changes."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoStack
from PySide6.QtWidgets import QWidget

from powerdiv import InputError
from powerdiv.documents import editing
from powerdiv.documents.model import analyses
from powerdiv.documents.model.document import Document, Page, TableAnalysis
from powerdiv.documents.model.settings import OWN_TABLE, DistributionState, State, settings_in, views_of
from powerdiv.documents.model.sources import SavedReading
from powerdiv.documents.model.tabulation import Tabulation
from powerdiv.documents.question.carrying_over import Outcome
from powerdiv.documents.sheet.editable_table import EditableTable
from powerdiv.documents.sheet.edits import Edit
from powerdiv.documents.sheet.layer_pasting import pasted_into
from powerdiv_gui import tasks
from powerdiv_gui.history import Runs, Snapshot, UndoStep, describe, with_views_kept

if TYPE_CHECKING:
    from powerdiv.documents.data.dataset import Dataset
    from powerdiv.reading.options import ReadOptions

# The pages that hold a grid.
GridPage = Literal["test", "power", "simulation"]


@dataclass(frozen=True)
class ReadFrom:
    """The content and options from which a table was read, so that it can be read again. It is never saved."""

    content: bytes | str
    path: Path | None
    options: "ReadOptions"


Change = Callable[[Document], Outcome[Document]]

# The setting that holds the grid of each page but the Test page.
_GRIDS = {"power": "matrix", "simulation": "design"}
_PLAIN_VIEWS: dict[str, Any] = {**views_of(OWN_TABLE), "curves": ()}
_PAST_THE_END = 10**6


class Session(QObject):
    """The owner of one window's document, through which every change is made.

    Each change replaces the frozen document and emits `changed` once. Every change can be undone, except those that
    only choose what is shown, such as the page or a view setting.

    `document` is what is shown, and `committed` is what is saved. They differ only in δ, while Play sweeps it.

    A view that is updating can make Qt send events, as when a field is hidden and so commits its text. A change
    that those events cause is queued, so every view sees one document from the start of its update to the end.
    """

    changed = Signal()
    # This carries the document as it would be with the cell that is being typed, or None. See `note_typing`.
    typed = Signal(object)
    # Another document has been opened or created.
    begun = Signal()
    # The user has chosen an analysis, or has changed the list of analyses.
    analysis_shown = Signal()
    # This comes just before an undo, a redo or a change of table, to which no unfinished entry applies.
    interrupted = Signal()
    # These ask for the Simulation page to run, and for the table's file or text to be read another way.
    simulation_wanted = Signal()
    rereading_wanted = Signal()
    # These carry a passing message for the status line, and a warning for the banner.
    told = Signal(str)
    warned = Signal(str)
    # Something that the user said no longer holds, because of the step that was just made.
    lapsed = Signal(str)

    def __init__(self, document: Document, name: str, window: QWidget) -> None:
        super().__init__(window)
        self.document = self.committed = document
        self.undo_stack = QUndoStack(self)
        self.path: Path | None = None
        self.name = name
        self.is_modified = False
        # These are the cases behind the tables, including any that Undo can bring back. They are never saved.
        self.datasets: dict[SavedReading, Dataset] = {}
        # This is what each table was read from, if the reader had to assume or ask something. Nor is it saved.
        self.readings: dict[EditableTable, ReadFrom] = {}
        # In a layered table, this is the row at which a table is being pasted. None replaces all the layers.
        self.paste_row: int | None = _PAST_THE_END
        self._saved: Document | None = self._worth_keeping(document)
        self._played: float | None = None
        self._runs = Runs(window)
        # This queues the changes that arrive while the views are updating, and is None at other times.
        self._waiting: list[Callable[[], None]] | None = None

    def begin(self, document: Document, name: str, path: Path | None = None, is_saved: bool = True) -> None:
        """Replace the document with a new or newly opened one, and clear the undo history.

        If `is_saved` is false, as for recovered work, it counts as modified from the start.
        """
        self._interrupt()
        self.undo_stack.clear()
        used = {source.reading for source in document.sources}
        self.datasets = {key: held for key, held in self.datasets.items() if key in used}
        self.readings = {key: held for key, held in self.readings.items() if key == document.table}
        self.name, self.path = name, path
        self._saved = self._worth_keeping(document) if is_saved else None
        self._replace(document)
        self.begun.emit()

    @property
    def reading(self) -> "ReadFrom | None":
        """Return what the Test page's table was read from, or None if that was not kept or the table is edited."""
        return self.readings.get(self.committed.table) if self.readings else None

    def mark_saved(self, path: Path) -> None:
        """Record that the document has been saved to `path`, and name it after that file."""
        self.name, self.path = path.stem, path
        self._saved = self._worth_keeping(self.committed)
        self._runs.end()
        self._replace(self.committed)

    def dataset_of(self, tabulation: Tabulation) -> "Dataset | None":
        """Return the cases that a tabulation counts, with the document's facts about them, or None if not loaded."""
        source = self.committed.source_of(tabulation)
        dataset = self.datasets.get(source.reading) if source.id else None
        return dataset and dataset.described_by(source)

    def _worth_keeping(self, document: Document) -> Document:
        """Return the document without the settings that do not count as unsaved work, for comparing.

        Those are the view settings and the curves. In a document with no file, they include δ and the Distribution
        page.
        """
        plain = _PLAIN_VIEWS if self.path else {**_PLAIN_VIEWS, "delta": 1}
        kept = tuple(
            replace(each, test=replace(each.test, **plain)) if isinstance(each, TableAnalysis) else each
            for each in document.analyses
        )
        distribution = replace(document.distribution, method="") if self.path else DistributionState()
        return replace(document, analyses=kept, index=0, behind="", page="test", distribution=distribution)

    def show_analysis(self, place: int) -> None:
        """Show the analysis at index `place`. This is not an undo step."""
        if self._waiting is not None:
            self._waiting.append(partial(self.show_analysis, place))
        elif place < len(self.committed.analyses):
            self._interrupt()
            self._replace(analyses.showing(self.committed, place))
            self.analysis_shown.emit()

    def rearrange(self, description: str, change: Callable[[Document], Document], name: str = "") -> None:
        """Apply a change that adds, renames, moves or deletes an analysis, as one undo step.

        If `name` is given and the document has no file, it becomes the document's name.
        """
        self._interrupt()
        self._step(description, lambda document: Outcome(change(document)), None, name=name)
        self.analysis_shown.emit()

    def show_page(self, page: Page) -> None:
        """Switch to a page. This is not an undo step."""
        if page != self.committed.page:
            tasks.end_typing()
            self._look(lambda document: Outcome(analyses.on_page(document, page)))

    def adjust(self, page: Page, **settings: Any) -> None:
        """Change some settings of a page, given by their field names.

        One drag, or one run of keys in a control, is one undo step. A change to view settings alone is not a step.
        """
        tasks.end_typing()
        state: State = (
            self.committed.comparison.compare if page == "compare" else getattr(self.committed, page)
        )
        change = partial(editing.with_settings, page=page, settings=settings)
        if all(settings_in(state)[name].is_view for name in settings):
            self._look(change)
        else:
            ends_play = page == "test" and "delta" in settings
            self._step(describe(state, settings), change, page, self._runs.current(), False, ends_play)

    def _look(self, change: Change) -> None:
        """Apply a change that only chooses what is shown, without an undo step."""
        if self._waiting is not None:
            self._waiting.append(partial(self._look, change))
        elif (document := change(self.committed).value) != self.committed:
            self._replace(document)

    def change(self, description: str, change: Change) -> None:
        """Apply a change to the current analysis, as one undo step. If it raises InputError, nothing changes."""
        self._interrupt()
        self._step(description, change, "compare" if self.committed.page == "compare" else "test")

    def editable(self, page: GridPage) -> EditableTable:
        """Return the committed table in a page's grid."""
        editable: EditableTable = (
            self.committed.table if page == "test" else getattr(getattr(self.committed, page), _GRIDS[page])
        )
        return editable

    def edit(self, page: GridPage, edit: Edit, description: str) -> None:
        """Apply an edit of a page's grid, as one undo step. If it raises InputError, nothing changes."""
        tasks.note_typing()
        self._step(description, self._edited(page, edit, self.dataset_of(self.committed.tabulation)), page)

    def _edited(self, page: GridPage, edit: Edit, dataset: "Dataset | None") -> Change:
        if page == "test":
            return partial(editing.edited, edit=edit, dataset=dataset)
        return partial(editing.with_settings, page=page, settings={_GRIDS[page]: edit.editable})

    def replace_table(
        self,
        page: GridPage,
        editable: EditableTable,
        description: str,
        tabulation: Tabulation | None = None,
        reading: SavedReading | None = None,
        **settings: Any,
    ) -> None:
        """Replace the whole table in a page's grid, as one undo step.

        On the Test page, a table of raw data comes with its `tabulation` and `reading`. If the current table has
        layers, any other table is pasted into it at `paste_row`. On the other pages, `settings` are changed in the
        same step.
        """
        row, self.paste_row = self.paste_row, _PAST_THE_END
        if page == "test" and self.committed.table.is_layered and not reading:
            read_from = self.readings.get(editable)
            try:
                editable = pasted_into(self.committed.table, editable, row)
            except InputError as error:
                self.warned.emit(str(error))
                return
            if read_from and editable.notes:  # It has taken the place of all the layers.
                self.readings[editable] = read_from
        self._interrupt()
        if page == "test":
            change: Change = partial(
                editing.replaced, editable=editable, tabulation=tabulation or Tabulation(), reading=reading
            )
        else:
            change = partial(editing.with_settings, page=page, settings={_GRIDS[page]: editable, **settings})
        self._step(description, change, page)

    def note_typing(self, page: GridPage, unfinished: Edit | None) -> None:
        """Emit `typed` with the document as it would be if an unfinished entry were made, or with None."""
        if unfinished:
            tasks.note_typing()
        self.typed.emit(self._edited(page, unfinished, None)(self.committed).value if unfinished else None)

    @property
    def is_playing(self) -> bool:
        """Return whether Play is sweeping δ, so that `document` may differ from `committed`."""
        return self._played is not None

    def play(self, delta: float | None) -> None:
        """Show the results at a δ that is not the document's. None returns to the document's own."""
        if self._waiting is not None:
            self._waiting.append(partial(self.play, delta))
        elif delta != self._played:
            self._played = delta
            self._replace(self.committed)

    def _interrupt(self) -> None:
        tasks.end_typing()
        self._runs.end()
        self.play(None)
        self.interrupted.emit()

    def _step(
        self,
        description: str,
        change: Change,
        page: Page | None,
        run: object = None,
        shows_page: bool = True,
        ends_play: bool = False,
        name: str = "",
    ) -> None:
        """Apply a change, push it on the undo stack, and emit its messages.

        `page` is the page that Undo and Redo show, and it is shown at once if `shows_page` is true. If it is None,
        the changed document itself says what is shown. Steps with the same `run` and description merge.
        """
        before, outcome = (
            Snapshot(self.committed, self.name),
            change(self.committed),
        )  # A bad value is refused here.
        document = outcome.value
        if document == self.committed:
            if ends_play:
                self.play(None)
            return
        if self._waiting is not None:
            self._waiting.append(partial(self._step, description, change, page, run, False, ends_play, name))
            return
        if ends_play:
            self._played = None
        if page and _is_other_table(self.committed.table, document.table):
            name = "Untitled"  # An example's name must not head a report on the user's own data.
        if name and self.path is None:
            self.name = name
        self.undo_stack.push(
            UndoStep(description, before, Snapshot(document, self.name), partial(self._travel, page), run)
        )
        self._replace(analyses.on_page(document, page) if page and shows_page else document)
        if outcome.remarks:
            self.told.emit(" ".join(outcome.remarks))
        if outcome.warnings:
            self.lapsed.emit(" ".join(outcome.warnings))

    def _travel(self, page: Page | None, start: Snapshot, end: Snapshot) -> None:
        """Undo or redo a step, and show its page so that the user sees the change.

        View settings that were chosen since the step are kept.
        """
        self._interrupt()
        document = with_views_kept(start.document, end.document, self.committed)
        if page not in (None, "test", "compare"):
            document = replace(document, index=self.committed.index, behind=self.committed.behind)
        if self.path is None:
            self.name = end.name
        self._replace(
            analyses.on_page(document, page) if page else analyses.showing(document, document.index)
        )

    def _replace(self, document: Document) -> None:
        tasks.put_frame_first()
        if document.page != "test":
            self._played = None
        self.committed = self.document = document
        if self._played is not None:
            self.document = editing.with_settings(document, "test", {"delta": self._played}).value
        self.is_modified = self._worth_keeping(document) != self._saved
        waiting = self._waiting = []
        self.changed.emit()
        self._waiting = None
        for change in waiting:
            change()


def _is_other_table(before: EditableTable, after: EditableTable) -> bool:
    return bool(before.source) and not after.source and not set(after.row_labels) & set(before.row_labels)
