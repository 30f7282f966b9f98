"""This module provides the line edit in which one cell or label of the grid is typed."""

import re

from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtGui import QFocusEvent, QGuiApplication, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QLineEdit, QWidget

from powerdiv_gui.widgets.grid.cursor import MOVES

_Key = Qt.Key

_CARET_KEYS = (_Key.Key_Left, _Key.Key_Right, _Key.Key_Home, _Key.Key_End)


def is_edit_key(event: QKeyEvent) -> bool:
    """Return whether the key is F2, or Control-U as in Excel on a Mac, where Qt calls the Control key Meta."""
    is_control_u = event.key() == _Key.Key_U and event.modifiers() == Qt.KeyboardModifier.MetaModifier
    return is_control_u or event.key() == _Key.Key_F2


class Editor(QLineEdit):
    """The line edit that is laid over the cell or label being typed.

    `ended` is emitted with whether to keep the entry. A key that moves the grid's cursor ends the entry, and is
    then emitted by `passed`. While `has_caret` is true, which F2 toggles, ←, →, Home and End move the caret
    instead. `block_pasted` is emitted when the user pastes text that holds several cells.
    """

    ended = Signal(bool)
    passed = Signal(QKeyEvent)
    block_pasted = Signal()

    def __init__(self, grid: QWidget) -> None:
        super().__init__(grid)
        self.has_caret = False
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.PreventContextMenu)
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.hide()

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress:
            # Handle the key here, because Qt would otherwise use Tab to move the focus.
            self.keyPressEvent(event)
            event.accept()
            return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = event.key()
        if key == _Key.Key_Escape or event.matches(QKeySequence.StandardKey.Undo):
            self.ended.emit(False)
        elif is_edit_key(event):
            self.has_caret = not self.has_caret
        elif key in MOVES and not (self.has_caret and key in _CARET_KEYS):
            self.ended.emit(True)
            self.passed.emit(event)
        elif event.matches(QKeySequence.StandardKey.Paste) and re.search(
            r"[\t\n]", QGuiApplication.clipboard().text().strip()
        ):
            self.ended.emit(False)
            self.block_pasted.emit()
        else:
            super().keyPressEvent(event)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        # Switching to another window does not end the entry.
        if event.reason() != Qt.FocusReason.ActiveWindowFocusReason:
            self.ended.emit(True)
