"""This module defines the steps of the undo history: what each changes, what it is called, and which ones merge."""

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
    """Return the name of the undo step that changes these settings, such as "changing δ"."""
    return "changing " + " and ".join(settings_in(state)[name].title for name in settings)


def with_views_kept(start: Document, end: Document, now: Document) -> Document:
    """Return the document `end`, which an undo or redo leads to, with the user's current view settings.

    `start` is the snapshot that the undo or redo leaves. `now` is the current document, which differs from `start`
    only in its view settings.
    """
    analyses, names = list(end.analyses), [each.name for each in start.analyses]
    for place, each in enumerate(analyses):
        # Analyses are matched by name. One with no match is matched by position, since the step renamed it.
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
    """Return the settings `end` with the view settings of `now`.

    A view that the step itself changed takes its value from `end`, unless the user has chosen another since.
    """
    chosen = {
        name: value
        for name, value in views_of(now).items()
        if value != getattr(start, name) or getattr(start, name) == getattr(end, name)
    }
    return replace(end, **chosen)


@dataclass(frozen=True)
class Snapshot:
    """The document and its name, as they were before or after an undo step."""

    document: Document
    name: str


class UndoStep(QUndoCommand):
    """An undo command that moves between two snapshots, by calling `travel` with the start and the end.

    The caller makes the change itself, so the `redo` that Qt calls on a push does nothing. Consecutive steps with
    the same text and the same `run`, from `Runs.current`, merge into one.
    """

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
    """A tracker of runs of input, such as one drag of a slider or one series of keys in a control.

    The changes in one run become one undo step. Its event filter is installed only on the control in use, since a
    filter on the whole application would slow every frame.
    """

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self._window = window
        self._control: QWidget | None = None
        self._run: object = None

    def current(self) -> object:
        """Return a token that stays the same for as long as a run lasts, or None if no run is under way."""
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
        """End the current run, so that the next change starts a new undo step.

        The control may have been deleted, so the event filter is left on it, and removes itself at the next event.
        """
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
