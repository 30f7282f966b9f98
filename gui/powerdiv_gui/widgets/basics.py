"""Labels, buttons and boxes in the house style."""

from collections.abc import Callable, Mapping
from html import escape
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QBoxLayout,
    QComboBox,
    QFrame,
    QInputDialog,
    QLabel,
    QLayout,
    QMenu,
    QPushButton,
    QScrollArea,
    QSplitter,
    QWidget,
)

from powerdiv_gui.widgets.text import Text

# A widget, a layout, either of those with its share of spare space, or None for a stretch.
Item = QWidget | QLayout | tuple[QWidget | QLayout, int] | None


def label(text: str = "", role: str = "", wrap: bool = False) -> QLabel:
    """Labels are always plain text, since much of it is the user's own."""
    widget = Text() if wrap else QLabel()
    widget.setTextFormat(Qt.TextFormat.PlainText)
    widget.setProperty("role", role)
    widget.setText(text)
    return widget


def tooltip(text: str) -> str:
    """Qt guesses whether a tooltip is HTML, so make it so and escape it."""
    return f"<qt>{escape(text)}</qt>"


def literal(text: str) -> str:
    """For a button, a menu or a tab, where an ampersand would otherwise mark a key."""
    return text.replace("&", "&&")


def add_tick(menu: QMenu, text: str, is_ticked: bool, action: Callable[[], object]) -> None:
    entry = menu.addAction(literal(text), action)
    entry.setCheckable(True)
    entry.setChecked(is_ticked)


def ask_text(parent: QWidget, title: str, question: str, text: str, accept: Callable[[str], object]) -> None:
    dialog = QInputDialog(parent.window())
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.setWindowTitle(title)
    dialog.setLabelText(question)
    dialog.setTextValue(text)
    dialog.textValueSelected.connect(accept)
    dialog.open()


def button(text: str, action: Callable[[], object], tip: str = "", primary: bool = False) -> QPushButton:
    widget = QPushButton(text)
    widget.setAccessibleName(text.replace("&", ""))
    widget.setToolTip(tip)
    widget.setProperty("primary", primary)
    widget.setAutoDefault(False)
    widget.clicked.connect(lambda: action())
    return widget


def refill_when_shown(menu: QMenu, fill: Callable[[QMenu], None]) -> None:
    def refill() -> None:
        menu.clear()
        fill(menu)

    menu.aboutToShow.connect(refill)


def menu_button(text: str, name: str, fill: Callable[[QMenu], None]) -> QPushButton:
    widget = button(text, lambda: None, name)
    widget.setAccessibleName(name)
    menu = QMenu(widget)
    refill_when_shown(menu, fill)
    widget.setMenu(menu)
    return widget


class Choice(QComboBox):
    """Calls `chosen` with a key of `options` when the user picks one."""

    def __init__(self, name: str, options: Mapping[Any, str], chosen: Callable[[Any], object]) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.setMaxVisibleItems(20)
        self._options: dict[Any, str] = {}
        self.set_options(options)
        self.activated.connect(lambda: chosen(self.value))

    def set_options(self, options: Mapping[Any, str]) -> None:
        if options != self._options:
            value, self._options = self.value, dict(options)
            self.clear()
            self.addItems(list(options.values()))
            self.select(value)

    @property
    def value(self) -> Any:
        return list(self._options)[self.currentIndex()] if self.currentIndex() >= 0 else None

    def select(self, value: Any) -> None:
        self.setCurrentIndex(list(self._options).index(value) if value in self._options else 0)


def _box(direction: QBoxLayout.Direction, items: tuple[Item, ...], spacing: int) -> QBoxLayout:
    box = QBoxLayout(direction)
    box.setContentsMargins(0, 0, 0, 0)
    box.setSpacing(spacing)
    for item in items:
        part, share = item if isinstance(item, tuple) else (item, 0)
        if part is None:
            box.addStretch(1)
        elif isinstance(part, QLayout):
            box.addLayout(part, share)
        else:
            box.addWidget(part, share)
    return box


def row(*items: Item, spacing: int = 6) -> QBoxLayout:
    return _box(QBoxLayout.Direction.LeftToRight, items, spacing)


def column(*items: Item, spacing: int = 5) -> QBoxLayout:
    return _box(QBoxLayout.Direction.TopToBottom, items, spacing)


def holder(layout: QLayout) -> QWidget:
    """A widget around a layout, so that it can be hidden as one."""
    widget = QWidget()
    widget.setLayout(layout)
    return widget


def scrolling(layout: QLayout) -> QScrollArea:
    """For text that may outgrow its place."""
    area, inside = QScrollArea(widgetResizable=True), holder(layout)
    area.setFrameShape(QFrame.Shape.NoFrame)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    area.setWidget(inside)
    inside.setAutoFillBackground(False)
    return area


def card(*items: Item, margins: tuple[int, int, int, int] = (10, 8, 10, 8)) -> QFrame:
    frame, layout = QFrame(), column(*items)
    frame.setObjectName("card")
    layout.setContentsMargins(*margins)
    frame.setLayout(layout)
    return frame


def split(orientation: Qt.Orientation, *parts: tuple[QWidget, int]) -> QSplitter:
    """Panes that the user can resize, with these shares at first."""
    splitter = QSplitter(orientation)
    splitter.setHandleWidth(8)
    splitter.setChildrenCollapsible(False)
    for place, (widget, _) in enumerate(parts):
        splitter.addWidget(widget)
        splitter.setStretchFactor(place, 1)
    splitter.setSizes([100 * share for _, share in parts])
    return splitter


def side_by_side(*parts: tuple[QWidget, int]) -> QSplitter:
    return split(Qt.Orientation.Horizontal, *parts)


def stacked(*parts: tuple[QWidget, int]) -> QSplitter:
    return split(Qt.Orientation.Vertical, *parts)
