"""The field in which one entry is typed."""

import re

from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtGui import QFocusEvent, QGuiApplication, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QLineEdit, QWidget

from powerdiv_gui.widgets.grid.cursor import MOVES

_Key = Qt.Key

_CARET_KEYS = (_Key.Key_Left, _Key.Key_Right, _Key.Key_Home, _Key.Key_End)


def is_edit_key(event: QKeyEvent) -> bool:
    """F2, or as in Excel on a Mac, Control-U. Qt calls that key Meta there."""
    is_control_u = event.key() == _Key.Key_U and event.modifiers() == Qt.KeyboardModifier.MetaModifier
    return is_control_u or event.key() == _Key.Key_F2


class Editor(QLineEdit):
    """A key that moves the cursor ends the entry and is `passed` on. After F2, ← and → move the caret instead."""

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
            self.keyPressEvent(event)  # Or Qt would take Tab to move the focus.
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
        if event.reason() != Qt.FocusReason.ActiveWindowFocusReason:  # A look at another window ends nothing.
            self.ended.emit(True)
