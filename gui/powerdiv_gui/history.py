"""The steps of the undo history: what each changes, what it is called, and which of them merge."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import TypeVar

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QCursor, QKeyEvent, QUndoCommand
from PySide6.QtWidgets import QAbstractSlider, QApplication, QComboBox, QLineEdit, QWidget

from powerdiv.documents.model.document import Document, TableAnalysis
from powerdiv.documents.model.settings import DistributionState, State, TestState, settings_in, views_of

_WithViews = TypeVar("_WithViews", TestState, DistributionState)
_ENDS_A_RUN = (QEvent.Type.MouseButtonPress, QEvent.Type.MouseButtonDblClick, QEvent.Type.MouseButtonRelease)


def describe(state: State, settings: Iterable[str]) -> str:
    return "changing " + " and ".join(settings_in(state)[name].title for name in settings)


def with_views_kept(start: Document, end: Document, now: Document) -> Document:
    """Return `end` with the views that were chosen since `start`. `now` differs from `start` only in those."""
    analyses, names = list(end.analyses), [each.name for each in start.analyses]
    for place, each in enumerate(analyses):
        # An analysis is known by its name, or else it is the one that the step renamed.
        same = (
            names.index(each.name) if each.name in names else place if len(names) == len(analyses) else None
        )
        if same is not None and isinstance(each, TableAnalysis):
            old, new = start.analyses[same], now.analyses[same]
            if isinstance(old, TableAnalysis) and isinstance(new, TableAnalysis):
                analyses[place] = replace(each, test=_with_views(old.test, each.test, new.test))
    distribution = _with_views(start.distribution, end.distribution, now.distribution)
    return replace(end, analyses=tuple(analyses), distribution=distribution)


def _with_views(start: _WithViews, end: _WithViews, now: _WithViews) -> _WithViews:
    """The step's own change to a view is undone too, unless the user has chosen another since."""
    chosen = {
        name: value
        for name, value in views_of(now).items()
        if value != getattr(start, name) or getattr(start, name) == getattr(end, name)
    }
    return replace(end, **chosen)


@dataclass(frozen=True)
class Snapshot:
    """The document and its name, on one side of a step."""

    document: Document
    name: str


class UndoStep(QUndoCommand):
    """A change that has been made already. Steps of one `run` that change the same settings become one."""

    def __init__(
        self,
        text: str,
        before: Snapshot,
        after: Snapshot,
        travel: Callable[[Snapshot, Snapshot], None],
        run: object,
    ) -> None:
        super().__init__(text)
        self._before, self._after, self._travel, self._run = before, after, travel, run
        self._is_made = True

    def id(self) -> int:
        return -1 if self._run is None else 1

    def mergeWith(self, other: QUndoCommand) -> bool:
        assert isinstance(other, UndoStep)
        if other._run is not self._run or other.text() != self.text():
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
