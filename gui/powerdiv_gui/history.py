"""The steps of the undo history: what each changes, what it is called, and which of them merge."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, fields, replace
from typing import Any

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QCursor, QKeyEvent, QUndoCommand
from PySide6.QtWidgets import QAbstractSlider, QApplication, QComboBox, QLineEdit, QWidget

from powerdiv.designs.options import OPTIONS
from powerdiv.documents.document import PAGES, Document, Page

# A page and one of its settings. The Test page's table belongs to the document itself, so it has no page.
Place = tuple[Page | None, str]
Values = Mapping[Place, Any]

TABLE: Place = (None, "table")
ORIGIN: Place = (None, "origin")
# All that adding, moving or deleting a table can change.
TABLES: tuple[Place, ...] = tuple(
    (None, name) for name in ("table", "test", "origin", "table_name", "tables_before", "tables_after")
)
# These choose what is shown, and change no result.
LOOKING = frozenset({"view", "method", "compare", "details", "left_plot", "right_plot", "shuffles"})

_NAMES = {
    **{name: f"the {option.title.lower()}" for name, option in OPTIONS.items()},
    "alternative": "the alternative hypothesis",
    "alpha": "α",
    "basis": "the verdict's basis",
    "column_margins": "the column proportions",
    "counted": "the comparison",
    "curves": "the curves",
    "hidden": "its variables",
    "percent_of": "the percentages",
    "adjustment": "the adjustment",
    "delta": "δ",
    "deltas": "the δ values",
    "effect_from": "the effect's source",
    "estimated": "the estimated parameters",
    "fisher": "the Fisher-Freeman-Halton test",
    "one_sided": "the test's sides",
    "replications": "the replications",
    "row_margins": "the row proportions",
    "seed": "the seed",
    "shown_n": "the sample size shown",
    "sizes": "the sample sizes",
    "solve_for": "what to solve for",
    "yates": "Yates' correction",
}
_ENDS_A_RUN = (QEvent.Type.MouseButtonPress, QEvent.Type.MouseButtonDblClick, QEvent.Type.MouseButtonRelease)


def describe(settings: Iterable[str]) -> str:
    return "changing " + " and ".join(_NAMES.get(name, name.replace("_", " ")) for name in settings)


def value_at(document: Document, place: Place) -> Any:
    page, name = place
    return getattr(getattr(document, page) if page else document, name)


def values_of(page: Page, state: Any) -> Values:
    return {(page, entry.name): getattr(state, entry.name) for entry in fields(state)}


def with_values(document: Document, values: Values) -> Document:
    changes: dict[str, Any] = {name: value for (page, name), value in values.items() if page is None}
    for page in PAGES:
        if settings := {name: value for (owner, name), value in values.items() if owner == page}:
            changes[page] = replace(getattr(document, page), **settings)
    return replace(document, **changes)


@dataclass(frozen=True)
class Side:
    """The values that a step changes, the document's name and the place of its table, on one side of the step."""

    values: Values
    name: str
    table: int


class Step(QUndoCommand):
    """A change that has been made already. Steps of one `run` that change the same settings become one."""

    def __init__(
        self, text: str, before: Side, after: Side, travel: Callable[[Side, Side], None], run: object
    ) -> None:
        super().__init__(text)
        self._before, self._after, self._travel, self._run = before, after, travel, run
        self._is_made = True

    def id(self) -> int:
        return -1 if self._run is None else 1

    def mergeWith(self, other: QUndoCommand) -> bool:
        assert isinstance(other, Step)
        if other._run is not self._run or other._after.values.keys() != self._after.values.keys():
            return False
        self._after = other._after
        self.setObsolete(self._after == self._before)
        return True

    def redo(self) -> None:
        if not self._is_made:
            self._is_made = True
            self._travel(self._before, self._after)

    def undo(self) -> None:
        self._is_made = False
        self._travel(self._after, self._before)


class Runs(QObject):
    """Tells one drag, or one run of keys in a control, from the next.

    It watches only the control in use, since a filter on the whole application would slow every frame.
    """

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self._window = window
        self._control: QWidget | None = None
        self._run: object = None

    def current(self) -> object:
        """The same object for as long as the run lasts, and None for a change that is part of no run."""
        control: QWidget | None = self._window.focusWidget()
        if not isinstance(control, QAbstractSlider | QComboBox | QLineEdit):
            control = QApplication.widgetAt(QCursor.pos())  # The wheel turns a slider that has no focus.
            control = control if isinstance(control, QAbstractSlider) else None
        if control is not self._control:
            self.end()
            if control:
                self._control, self._run = control, object()
                control.installEventFilter(self)
        return self._run

    def end(self) -> None:
        """The filter stays on the control, which may be gone by now, and leaves at its next event."""
        self._control = self._run = None

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if watched is not self._control:
            watched.removeEventFilter(self)
        elif (
            event.type() in (*_ENDS_A_RUN, QEvent.Type.FocusOut)
            or (event.type() == QEvent.Type.Leave and not self._control.hasFocus())
            or (isinstance(event, QKeyEvent) and event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter))
        ):
            self.end()
        return False
