"""This module builds labels, buttons, menus, layouts and splitters in the application's style."""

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

# An item of a row or column: a widget, a layout, either of those with its stretch factor, or None for a stretchable
# space.
Item = QWidget | QLayout | tuple[QWidget | QLayout, int] | None


def label(text: str = "", role: str = "", wrap: bool = False) -> QLabel:
    """Return a label with the style sheet's `role`, which wraps its text if `wrap` is true.

    The label always shows plain text and never HTML, because much of the text comes from the user.
    """
    widget = Text() if wrap else QLabel()
    widget.setTextFormat(Qt.TextFormat.PlainText)
    widget.setProperty("role", role)
    widget.setText(text)
    return widget


def tooltip(text: str) -> str:
    """Return the text as escaped HTML, so that a tooltip shows it literally.

    Qt would otherwise guess whether the text is HTML.
    """
    return f"<qt>{escape(text)}</qt>"


def literal(text: str) -> str:
    """Return the text with its ampersands doubled, so that a button, menu or tab reads none as a mnemonic."""
    return text.replace("&", "&&")


def add_tick(menu: QMenu, text: str, is_ticked: bool, action: Callable[[], object]) -> None:
    """Add a checkable entry to the menu, which shows `text` literally and calls `action` when it is chosen."""
    entry = menu.addAction(literal(text), action)
    entry.setCheckable(True)
    entry.setChecked(is_ticked)


def ask_text(parent: QWidget, title: str, question: str, text: str, accept: Callable[[str], object]) -> None:
    """Open a dialog that asks for one line of text, starting from `text`, and return without waiting.

    `accept` is called with the answer if the user confirms it.
    """
    dialog = QInputDialog(parent.window())
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.setWindowTitle(title)
    dialog.setLabelText(question)
    dialog.setTextValue(text)
    dialog.textValueSelected.connect(accept)
    dialog.open()


def button(text: str, action: Callable[[], object], tip: str = "", primary: bool = False) -> QPushButton:
    """Return a push button that calls `action` with no arguments. A `primary` button is styled to stand out."""
    widget = QPushButton(text)
    widget.setAccessibleName(text.replace("&", ""))
    widget.setToolTip(tip)
    widget.setProperty("primary", primary)
    widget.setAutoDefault(False)
    widget.clicked.connect(lambda: action())
    return widget


def refill_when_shown(menu: QMenu, fill: Callable[[QMenu], None]) -> None:
    """Arrange for the menu to be cleared, and rebuilt by `fill`, each time that it is about to open."""

    def refill() -> None:
        menu.clear()
        fill(menu)

    menu.aboutToShow.connect(refill)


def menu_button(text: str, name: str, fill: Callable[[QMenu], None]) -> QPushButton:
    """Return a button with a drop-down menu that `fill` rebuilds each time that it opens.

    `name` is the button's tooltip and its accessible name.
    """
    widget = button(text, lambda: None, name)
    widget.setAccessibleName(name)
    menu = QMenu(widget)
    refill_when_shown(menu, fill)
    widget.setMenu(menu)
    return widget


class Choice(QComboBox):
    """A combo box whose `options` map each key to the text that is shown for it.

    `chosen` is called with a key when the user picks an option, but not when the program selects one.
    """

    def __init__(self, name: str, options: Mapping[Any, str], chosen: Callable[[Any], object]) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.setMaxVisibleItems(20)
        self._options: dict[Any, str] = {}
        self.set_options(options)
        self.activated.connect(lambda: chosen(self.value))

    def set_options(self, options: Mapping[Any, str]) -> None:
        """Replace the options, and keep the current selection if its key is still among them."""
        if options != self._options:
            value, self._options = self.value, dict(options)
            self.clear()
            self.addItems(list(options.values()))
            self.select(value)

    @property
    def value(self) -> Any:
        """Return the key of the selected option, or None if nothing is selected."""
        return list(self._options)[self.currentIndex()] if self.currentIndex() >= 0 else None

    def select(self, value: Any) -> None:
        """Select the option with this key, or the first option if there is no such key, without calling `chosen`."""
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
    """Return a layout with no margins that places the items from left to right."""
    return _box(QBoxLayout.Direction.LeftToRight, items, spacing)


def column(*items: Item, spacing: int = 5) -> QBoxLayout:
    """Return a layout with no margins that places the items from top to bottom."""
    return _box(QBoxLayout.Direction.TopToBottom, items, spacing)


def holder(layout: QLayout) -> QWidget:
    """Return a plain widget that contains the layout, so that the layout's contents can be hidden together."""
    widget = QWidget()
    widget.setLayout(layout)
    return widget


def scrolling(layout: QLayout) -> QScrollArea:
    """Return a frameless scroll area that contains the layout, for text that may outgrow its space."""
    area, inside = QScrollArea(widgetResizable=True), holder(layout)
    area.setFrameShape(QFrame.Shape.NoFrame)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    area.setWidget(inside)
    inside.setAutoFillBackground(False)
    return area


def card(*items: Item, margins: tuple[int, int, int, int] = (10, 8, 10, 8)) -> QFrame:
    """Return a framed panel that holds the items in a column. `margins` are left, top, right and bottom."""
    frame, layout = QFrame(), column(*items)
    frame.setObjectName("card")
    layout.setContentsMargins(*margins)
    frame.setLayout(layout)
    return frame


def split(orientation: Qt.Orientation, *parts: tuple[QWidget, int]) -> QSplitter:
    """Return a splitter whose panes the user can resize but not collapse.

    Each part is a widget and its initial share of the space.
    """
    splitter = QSplitter(orientation)
    splitter.setHandleWidth(8)
    splitter.setChildrenCollapsible(False)
    for place, (widget, _) in enumerate(parts):
        splitter.addWidget(widget)
        splitter.setStretchFactor(place, 1)
    splitter.setSizes([100 * share for _, share in parts])
    return splitter


def side_by_side(*parts: tuple[QWidget, int]) -> QSplitter:
    """Return a splitter with its panes from left to right. Each part is a widget and its initial share."""
    return split(Qt.Orientation.Horizontal, *parts)


def stacked(*parts: tuple[QWidget, int]) -> QSplitter:
    """Return a splitter with its panes from top to bottom. Each part is a widget and its initial share."""
    return split(Qt.Orientation.Vertical, *parts)
