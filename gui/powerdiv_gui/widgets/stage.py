"""This module provides a page on which one panel can be enlarged to fill the window, and the button for that."""

from collections.abc import Iterator, Sequence

from PySide6.QtCore import QByteArray, QEvent, QLineF, QObject, QSize, Qt, Signal
from PySide6.QtGui import QKeyEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QPushButton, QScrollArea, QSplitter, QSplitterHandle, QTabWidget, QWidget

from powerdiv_gui.theme import theme

# The line segments of the arrow ⤢, on a square from −1 to 1. It is drawn by hand because many fonts lack the
# character.
_ARROW = ((-1, 1, 1, -1), (1, -1, 0, -1), (1, -1, 1, 0), (-1, 1, 0, 1), (-1, 1, -1, 0))


def lineage(widget: QWidget | None) -> Iterator[QWidget]:
    """Yield the widget and then each of its ancestors, from the innermost outwards."""
    while widget is not None:
        yield widget
        widget = widget.parentWidget()


def card_of(widget: QWidget) -> QWidget:
    """Return the nearest card (see `basics.card`) that contains the widget, or the widget itself if it is one."""
    return next(each for each in lineage(widget) if each.objectName() == "card")


class Stage(QWidget):
    """A page on which one panel can be enlarged to take the space of the others.

    The other panels are hidden in place and not reparented, so the splitters and the tab order come back unchanged.
    `filled` is the enlarged panel, or None. `rearranged` is emitted whenever `filled` changes.
    """

    rearranged = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.filled: QWidget | None = None
        # The presentation's bar, during a presentation. It stays in view, and Esc is left for the window to handle.
        self.leader: QWidget | None = None
        self._hidden: list[QWidget] = []
        self._dividers: dict[QSplitter, QByteArray] = {}
        self._long: tuple[QTabWidget, QWidget, QWidget] | None = None

    def make_room(self, panel: QWidget) -> Sequence[QWidget]:
        """Return the widgets that stay visible while `panel` is enlarged, which by default are none.

        A page that overrides this may also move its splitters here.
        """
        return ()

    def first_view(self) -> QWidget | None:
        """Return the plot that a presentation should start with, or None if the page has no preference."""
        return None

    def give_way(self, plots: QWidget, tabs: QTabWidget, steps: QWidget) -> None:
        """Arrange for `plots` to be hidden whenever `steps` is the current tab, because worked steps are long."""
        self._long = tabs, steps, plots
        tabs.currentChanged.connect(self._follow_steps)

    def _follow_steps(self) -> None:
        if self._long and self.filled is None:
            tabs, steps, plots = self._long
            plots.setHidden(tabs.currentWidget() is steps)

    def fill(self, panel: QWidget | None) -> None:
        """Enlarge `panel` by hiding the other panels, or restore the whole page if `panel` is None."""
        if panel is self.filled:
            return
        focus = self.window().focusWidget()
        self._restore()
        self.filled = panel
        if panel is None:
            self.window().removeEventFilter(self)
            self._follow_steps()
        else:
            self._dividers = {each: each.saveState() for each in self.findChildren(QSplitter)}
            self._hide_all_but([panel, *self.make_room(panel), *filter(None, [self.leader])])
            self.window().installEventFilter(self)
        if focus and focus.isVisible():
            focus.setFocus()
        self.rearranged.emit()

    def _restore(self) -> None:
        for widget in self._hidden + ([self._long[2]] if self._long else []):
            widget.show()
        for splitter, state in self._dividers.items():
            splitter.restoreState(state)
        self._hidden, self._dividers = [], {}

    def _hide_all_but(self, kept: list[QWidget]) -> None:
        around = {each for widget in kept for each in lineage(widget.parentWidget())} - {
            *lineage(self.parentWidget())
        }
        self._hidden = [
            child
            for parent in around
            if not isinstance(parent, QScrollArea)  # Its scroll bars look after themselves.
            for child in parent.children()
            if isinstance(child, QWidget) and not isinstance(child, QSplitterHandle) and not child.isWindow()
            if child not in around and child not in kept and not _is_withdrawn(child)
        ]
        for widget in self._hidden:
            widget.hide()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Restore the whole page when Esc is pressed, except during a presentation.

        The filter is installed on the window, so it sees only an Esc that no field has handled.
        """
        is_escape = (
            event.type() == QEvent.Type.KeyPress
            and isinstance(event, QKeyEvent)
            and event.key() == Qt.Key.Key_Escape
        )
        if is_escape and self.isVisible() and self.leader is None:
            self.fill(None)
            return True
        return False


def _is_withdrawn(widget: QWidget) -> bool:
    return widget.isHidden() and widget.testAttribute(Qt.WidgetAttribute.WA_WState_ExplicitShowHide)


class FillButton(QPushButton):
    """A toggle button that enlarges the card that contains it to fill the page, or restores the page."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(f"Fill the window: {name}")
        self.setToolTip("Fill the window, or bring the page back (Esc)")
        self.setCheckable(True)
        self.setAutoDefault(False)
        self._stage: Stage | None = None
        self.clicked.connect(self._toggle)

    def sizeHint(self) -> QSize:
        side = self.fontMetrics().height() + 8
        return QSize(side + 4, side)

    def minimumSizeHint(self) -> QSize:
        return self.sizeHint()

    def _toggle(self, fills: bool) -> None:
        if self._stage is None:
            self._stage = next(each for each in lineage(self) if isinstance(each, Stage))
            self._stage.rearranged.connect(self._follow)
        self.setFocus()
        self._stage.fill(card_of(self) if fills else None)

    def _follow(self) -> None:
        self.setChecked(self._stage is not None and self._stage.filled is card_of(self))

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.translate(self.width() / 2, self.height() / 2)
            painter.scale(reach := theme().look.size(5), reach)
            painter.setPen(QPen(self.palette().buttonText(), 0.26, c=Qt.PenCapStyle.RoundCap))
            painter.drawLines([QLineF(*line) for line in _ARROW])
