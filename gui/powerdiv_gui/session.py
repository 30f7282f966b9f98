"""The open document, its undo history, and whether it has unsaved changes."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoStack
from PySide6.QtWidgets import QWidget

from powerdiv import InputError
from powerdiv.designs.options import OPTIONS
from powerdiv.documents import choosing
from powerdiv.documents.document import DistributionState, Document, Page, TestState
from powerdiv.documents.draft import Draft
from powerdiv.documents.layer_pasting import pasted_into
from powerdiv.documents.origin import Origin, SavedReading
from powerdiv.documents.tables import place_of, showing, tables_in, with_tables
from powerdiv_gui import tasks
from powerdiv_gui.history import (
    LOOKING,
    ORIGIN,
    TABLE,
    TABLES,
    Place,
    Runs,
    Side,
    Step,
    Values,
    describe,
    value_at,
    values_of,
    with_values,
)

if TYPE_CHECKING:
    from powerdiv.documents.dataset import Dataset
    from powerdiv.reading.options import ReadOptions

# The pages that hold a grid.
GridPage = Literal["test", "power", "simulation"]


@dataclass(frozen=True)
class Reading:
    """All that is needed to read a table again. It is never written anywhere."""

    content: bytes | str
    path: Path | None
    options: "ReadOptions"


_GRIDS: dict[GridPage, Place] = {
    "test": TABLE,
    "power": ("power", "matrix"),
    "simulation": ("simulation", "design"),
}
_DELTA: Place = ("test", "delta")
_FOLLOWERS: tuple[Place, ...] = (None, "tables_before"), (None, "tables_after"), ("compare", "counted")
_PAST_THE_END = 10**6


class Session(QObject):
    """Every change replaces the frozen document and emits `changed` once. All but looking around can be undone.

    `document` is what is shown, and `kept` is what is saved. They differ only in δ, while Play sweeps it.
    `interrupted` comes just before an undo, a redo or another table, to which no unfinished entry applies.

    A view that updates can make Qt send events, as when a field is hidden and so finishes its entry. A change
    that those cause waits its turn, so every view sees one document from the start of its update to the end.
    """

    changed = Signal()
    typed = Signal(object)
    begun = Signal()
    table_shown = Signal()
    interrupted = Signal()
    simulation_wanted = Signal()
    rereading_wanted = Signal()
    told = Signal(str)
    warned = Signal(str)

    def __init__(self, document: Document, name: str, window: QWidget) -> None:
        super().__init__(window)
        self.document = self.kept = document
        self.undo_stack = QUndoStack(self)
        self.path: Path | None = None
        self.name = name
        self.is_modified = False
        # The cases behind the table, and behind any that undo can bring back. They are never written anywhere.
        self.datasets: dict[SavedReading, Dataset] = {}
        # Likewise, what each table was read from, if the reader had to assume or ask something.
        self.readings: dict[Draft, Reading] = {}
        # Among layers, the row at which a table is being pasted. None replaces them all.
        self.paste_row: int | None = _PAST_THE_END
        self._saved: Document | None = self._worth_keeping(document)
        self._played: float | None = None
        self._runs = Runs(window)
        # While the views are updating, the changes that wait.
        self._waiting: list[Callable[[], None]] | None = None

    def begin(self, document: Document, name: str, path: Path | None = None, is_saved: bool = True) -> None:
        self._interrupt()
        self.undo_stack.clear()
        self.datasets = {key: held for key, held in self.datasets.items() if key == document.origin.reading}
        self.readings = {key: held for key, held in self.readings.items() if key == document.table}
        self.name, self.path = name, path
        self._saved = self._worth_keeping(document) if is_saved else None
        self._replace(document)
        self.begun.emit()

    @property
    def reading(self) -> "Reading | None":
        """What the Test page's table was read from, for as long as it is just as it was read."""
        return self.readings.get(self.kept.table) if self.readings else None

    def mark_saved(self, path: Path) -> None:
        self.name, self.path = path.stem, path
        self._saved = self._worth_keeping(self.kept)
        self._runs.end()
        self._replace(self.kept)

    def _worth_keeping(self, document: Document) -> Document:
        """Looking around is not a change, and nor is playing with the sliders of an untitled document."""
        tables = [replace(each, test=self._without_looking(each.test)) for each in tables_in(document)]
        distribution = replace(document.distribution, method="") if self.path else DistributionState()
        return replace(with_tables(document, tables, 0), page="test", distribution=distribution)

    def _without_looking(self, test: TestState) -> TestState:
        delta = test.delta if self.path else 1
        return replace(test, curves=(), delta=delta, **{name: getattr(TestState, name) for name in LOOKING})

    def show_table(self, place: int) -> None:
        if self._waiting is not None:
            self._waiting.append(partial(self.show_table, place))
        elif place < len(tables_in(self.kept)):
            self._interrupt()
            self._replace(replace(showing(self.kept, place), page="test"))
            self.table_shown.emit()

    def rearrange(self, document: Document, description: str) -> None:
        """Take another document's tables, as one step."""
        self._interrupt()
        self._change("test", {place: value_at(document, place) for place in TABLES}, description)
        self.table_shown.emit()

    def show_page(self, page: Page) -> None:
        if page != self.kept.page:
            tasks.end_typing()
            self._look({(None, "page"): page})

    def adjust(self, page: Page, **settings: Any) -> None:
        """One drag, or one run of keys in a control, is one step."""
        tasks.end_typing()
        values: Values = {(page, name): value for name, value in settings.items()}
        if settings.keys() <= LOOKING:
            self._look(values)
        else:
            self._change(page, values, describe(settings), self._runs.current(), shows_page=False)

    def _look(self, values: Values) -> None:
        if self._waiting is not None:
            self._waiting.append(partial(self._look, values))
        elif (document := with_values(self.kept, values)) != self.kept:
            self._replace(document)

    def draft(self, page: GridPage) -> Draft:
        draft: Draft = value_at(self.kept, _GRIDS[page])
        return draft

    def edit(self, page: GridPage, draft: Draft, description: str) -> None:
        tasks.note_typing()
        values = {**self._edited(page, draft), **(self._as_recoding(draft) if page == "test" else {})}
        self._change(page, values, description)
        for name, option in OPTIONS.items():
            if (text := values.get((page, name))) is not None:
                self.told.emit(
                    f"{option.title} are now {'the numbers in the labels' if text else option.placeholder}"
                )

    def _as_recoding(self, draft: Draft) -> Values:
        """Moving or merging the categories of raw data says something of its variable."""
        if not (dataset := self.datasets.get(self.kept.origin.reading)):
            return {}
        from powerdiv.documents.recoding import recoded_by

        found = recoded_by(dataset, self.kept.origin, self.kept.table, draft)
        return self._recoded(*found) if found else {}

    def _recoded(self, draft: Draft, origin: Origin) -> Values:
        from powerdiv.documents.recoding import following

        document = following(self.datasets[origin.reading], self.kept, origin)
        return {TABLE: draft, ORIGIN: origin, **{place: value_at(document, place) for place in _FOLLOWERS}}

    def _edited(self, page: GridPage, draft: Draft) -> Values:
        if page != "test":
            return {_GRIDS[page]: draft}
        kept = self.kept
        values: dict[Place, Any] = {TABLE: draft, ORIGIN: kept.origin.after_edit(kept.table, draft)}
        for name, text in choosing.rescored(kept.table, draft, kept.test).items():
            values[page, name] = text
        return values

    def transpose(self, page: GridPage, draft: Draft) -> None:
        """The scores and the variables of raw data go with their rows and columns."""
        values, origin, test = dict(self._edited(page, draft)), self.kept.origin, self.kept.test
        if page == "test":
            values |= {(page, name): text for name, text in test.turned_options().items()}
            if draft.is_layered and not origin.is_detached:
                values[ORIGIN] = origin.swapped()
        tasks.note_typing()
        self._change(page, values, "transposing")

    def take(self, change: choosing.Change) -> None:
        """Another design, with any change that it makes to the table, as one step."""
        self._interrupt()
        values = {**self._edited("test", change.draft), **values_of("test", change.state)}
        self._change("test", values, change.description)
        if change.message:
            self.told.emit(change.message)

    def recount(self, draft: Draft, origin: Origin, description: str) -> None:
        """Put in another table of the same data, for the same test at the same δ, in the same view."""
        self._recount(draft, origin, description, {})

    def recode(self, draft: Draft, origin: Origin, description: str) -> None:
        """Recount for other codings of the variables, which the other tables follow."""
        self._recount(draft, origin, description, self._recoded(draft, origin))

    def _recount(self, draft: Draft, origin: Origin, description: str, others: Values) -> None:
        self._interrupt()
        staying: Values = {
            ("test", name): getattr(self.kept.test, name) for name in ("delta", "view", "basis")
        }
        self._change("test", {**self._with_table("test", draft, origin), **staying, **others}, description)

    def replace_table(
        self, page: GridPage, draft: Draft, description: str, origin: Origin | None = None, **settings: Any
    ) -> None:
        """Put in a whole table, with any of its page's `settings`, as one step. Among layers, it is one of them."""
        row, self.paste_row = self.paste_row, _PAST_THE_END
        if page == "test" and self.kept.table.is_layered and not (origin and origin.rows):
            reading = self.readings.get(draft)
            try:
                draft = pasted_into(self.kept.table, draft, row)
            except InputError as error:
                self.warned.emit(str(error))
                return
            if reading and draft.notes:  # It has taken the place of all the layers.
                self.readings[draft] = reading
        self._interrupt()
        own: Values = {(page, name): value for name, value in settings.items()}
        self._change(page, {**self._with_table(page, draft, origin or Origin()), **own}, description)

    def _with_table(self, page: GridPage, draft: Draft, origin: Origin) -> Values:
        """Apart from the design, the Test page's choices that were made for the last table do not carry over."""
        if page != "test":
            return {_GRIDS[page]: draft}
        state = choosing.for_new_table(draft, choosing.for_origin(origin, self.kept.test))
        return {TABLE: draft, **values_of(page, state), ORIGIN: origin}

    def note_typing(self, page: GridPage, unfinished: Draft | None) -> None:
        """Emit `typed` with the document as it would be if an unfinished entry were made, or with None."""
        if unfinished:
            tasks.note_typing()
        self.typed.emit(with_values(self.kept, self._edited(page, unfinished)) if unfinished else None)

    @property
    def is_playing(self) -> bool:
        return self._played is not None

    def play(self, delta: float | None) -> None:
        """Show the results at a δ that is not the document's. None returns to the document's own."""
        if self._waiting is not None:
            self._waiting.append(partial(self.play, delta))
        elif delta != self._played:
            self._played = delta
            self._replace(self.kept)

    def _interrupt(self) -> None:
        tasks.end_typing()
        self._runs.end()
        self.play(None)
        self.interrupted.emit()

    def _change(
        self, page: Page, values: Values, description: str, run: object = None, shows_page: bool = True
    ) -> None:
        kept = self.kept
        after = {place: value for place, value in values.items() if value != value_at(kept, place)}
        if not after:
            if _DELTA in values:
                self.play(None)
            return
        document, name = with_values(kept, after), self.name  # A bad value is refused here, and is no step.
        if self._waiting is not None:
            self._waiting.append(partial(self._change, page, values, description, run, shows_page=False))
            return
        if _DELTA in values:
            self._played = None
        if self.path is None and _is_other_table(kept.table, document.table):
            self.name = "Untitled"  # An example's name must not head a report on the user's own data.
        before = Side({place: value_at(kept, place) for place in after}, name, place_of(kept))
        self.undo_stack.push(
            Step(
                description,
                before,
                Side(after, self.name, place_of(document)),
                partial(self._travel, page),
                run,
            )
        )
        self._replace(replace(document, page=page) if shows_page else document)

    def _travel(self, page: Page, start: Side, end: Side) -> None:
        """Undo or redo a step, with its page in view so that it is never unseen. A view chosen since stays."""
        self._interrupt()
        document = showing(self.kept, start.table) if page == "test" else self.kept
        values = {
            place: value
            for place, value in end.values.items()
            if place[1] not in LOOKING or value_at(document, place) == start.values[place]
        }
        if self.path is None:
            self.name = end.name
        self._replace(replace(with_values(document, values), page=page))

    def _replace(self, document: Document) -> None:
        tasks.put_frame_first()
        if document.page != "test":
            self._played = None
        self.kept = document
        self.document = document if self._played is None else with_values(document, {_DELTA: self._played})
        self.is_modified = self._worth_keeping(document) != self._saved
        waiting = self._waiting = []
        self.changed.emit()
        self._waiting = None
        for change in waiting:
            change()


def _is_other_table(before: Draft, after: Draft) -> bool:
    return bool(before.source) and not after.source and not set(after.row_labels) & set(before.row_labels)
