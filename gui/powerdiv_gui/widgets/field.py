"""This module provides the input fields for settings, and the label that says what is wrong with an entry."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QEvent, QSize, Qt
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QLineEdit, QSizePolicy, QWidget

from powerdiv import InputError
from powerdiv.basics.formatting import format_number
from powerdiv.basics.parsing import parse_number
from powerdiv.reading.source import printable
from powerdiv_gui.conventions import notation
from powerdiv_gui.widgets.text import Text


class Problem(Text):
    """A label that shows the error messages of nearby controls. It is hidden while there are none."""

    def __init__(self) -> None:
        super().__init__("problem")
        self._messages: dict[QWidget | None, str] = {}
        self.hide()

    def report(self, message: object, about: QWidget | None = None) -> None:
        """Show `message` in place of any earlier message about the same widget. An empty one removes it."""
        self._messages[about] = str(message)
        self.setText(" ".join(filter(None, self._messages.values())))
        self.relax()
        self.setVisible(bool(self.text()))


class _Setting(QLineEdit):
    """A line edit that passes the Undo and Redo shortcuts on to the document.

    The exception is Undo while the field holds an uncommitted entry, which discards that entry.
    """

    @property
    def is_edited(self) -> bool:
        """Return whether the field holds text that the user has typed but not yet committed."""
        return False

    def restore(self) -> None:
        """Discard any uncommitted entry, and any error message about it."""

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent) and event.type() != QEvent.Type.KeyRelease:
            is_undo = event.matches(QKeySequence.StandardKey.Undo)
            if is_undo or event.matches(QKeySequence.StandardKey.Redo):
                event.setAccepted(is_undo and self.is_edited)
                if event.isAccepted() and event.type() == QEvent.Type.KeyPress:
                    self.restore()
                    self.selectAll()
                return True
        return super().event(event)


class Field(_Setting):
    """A line edit for one setting, which validates an entry when the user finishes it.

    `read` parses the text, and `accept` is called with the value. If either raises InputError, the field is marked
    as invalid and `problem` shows why. Esc discards the entry. `letters` is the field's width, in digits.
    """

    def __init__(
        self,
        name: str,
        read: Callable[[str], Any],
        accept: Callable[[Any], object],
        problem: Problem,
        letters: int = 7,
    ) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)
        self._read, self._accept, self._problem, self._letters = read, accept, problem, letters
        self._shown = ""
        self.editingFinished.connect(self._finish)

    def sizeHint(self) -> QSize:
        return QSize(
            self.fontMetrics().horizontalAdvance("0" * self._letters) + 18, super().sizeHint().height()
        )

    @property
    def is_edited(self) -> bool:
        return self.text() != self._shown

    def display(self, value: float | str) -> None:
        """Show the setting's value with the local decimal mark. An entry in progress stays if the value is the
        same.
        """
        text = notation().show(value if isinstance(value, str) else format_number(value, 10))
        if text != self._shown:
            self._shown = text
            self.restore()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape and self.is_edited:
            self.restore()
        else:
            super().keyPressEvent(event)

    def restore(self) -> None:
        self.setText(self._shown)
        self.setCursorPosition(0)
        self._mark("")

    def _finish(self) -> None:
        try:
            if self.is_edited:
                self._accept(self._read(notation().read(self.text())))
        except InputError as error:
            self._mark(str(error))
        else:
            self.restore()
        if self.hasFocus():
            self.selectAll()

    def _mark(self, message: str) -> None:
        self._problem.report(message, self)
        if bool(self.property("invalid")) != bool(message):
            self.setProperty("invalid", bool(message))
            self.style().polish(self)


def number_field(
    name: str,
    check: Callable[[float], Any],
    accept: Callable[[Any], object],
    problem: Problem,
    letters: int = 7,
) -> Field:
    """Return a field that parses a number, passes it through `check`, and calls `accept` with the result."""
    return Field(name, lambda text: check(parse_number(text, name)), accept, problem, letters)


class TextField(_Setting):
    """A line edit for a list of numbers, which calls `accept` with its text after every keystroke.

    The text is passed on as typed, except that local decimal marks and any tabs are normalised.
    """

    def __init__(self, name: str, placeholder: str, accept: Callable[[str], object]) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setPlaceholderText(placeholder)
        self.textEdited.connect(lambda text: accept(notation().read_list(printable(text))))

    def display(self, text: str) -> None:
        """Show the stored list in the local notation, unless the field already holds that list."""
        local = notation()
        if text != local.read_list(self.text()) and local.show_list(text) != self.text():
            self.setText(local.show_list(text))
            self.setCursorPosition(0)
