"""A page on which one panel can take the room of the others."""

from collections.abc import Iterator, Sequence

from PySide6.QtCore import QByteArray, QEvent, QLineF, QObject, QSize, Qt, Signal
from PySide6.QtGui import QKeyEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QPushButton, QScrollArea, QSplitter, QSplitterHandle, QTabWidget, QWidget

from powerdiv_gui.theme import theme

# The arrow ⤢, on a square from −1 to 1. It is drawn because many fonts lack it.
_ARROW = ((-1, 1, 1, -1), (1, -1, 0, -1), (1, -1, 1, 0), (-1, 1, 0, 1), (-1, 1, -1, 0))


def lineage(widget: QWidget | None) -> Iterator[QWidget]:
    """The widget, and all that it is inside."""
    while widget is not None:
        yield widget
        widget = widget.parentWidget()


def card_of(widget: QWidget) -> QWidget:
    return next(each for each in lineage(widget) if each.objectName() == "card")


class Stage(QWidget):
    """The other panels are hidden where they are, so the dividers and the tab order come back unchanged."""

    rearranged = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.filled: QWidget | None = None
        # What leads a presentation, while there is one. It stays in view, and Esc is left to the window.
        self.leader: QWidget | None = None
        self._hidden: list[QWidget] = []
        self._dividers: dict[QSplitter, QByteArray] = {}
        self._long: tuple[QTabWidget, QWidget, QWidget] | None = None

    def make_room(self, panel: QWidget) -> Sequence[QWidget]:
        """A page may move its dividers here, and gives the panels that stay beside `panel`."""
        return ()

    def first_view(self) -> QWidget | None:
        """The plot that a presentation starts with, if the page has a say."""
        return None

    def give_way(self, plots: QWidget, tabs: QTabWidget, steps: QWidget) -> None:
        """The worked steps are long, so they take the plots' room unasked."""
        self._long = tabs, steps, plots
        tabs.currentChanged.connect(self._follow_steps)

    def _follow_steps(self) -> None:
        if self._long and self.filled is None:
            tabs, steps, plots = self._long
            plots.setHidden(tabs.currentWidget() is steps)

    def fill(self, panel: QWidget | None) -> None:
        """None brings the whole page back."""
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
        """Only an Esc that no field has used reaches the window."""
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
    """Makes the card that it is in fill the page, and brings the page back."""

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
