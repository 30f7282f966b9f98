"""Fields for settings, which say beside themselves what is wrong with an entry."""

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
    """What is wrong nearby. It takes no room while nothing is."""

    def __init__(self) -> None:
        super().__init__("problem")
        self._messages: dict[QWidget | None, str] = {}
        self.hide()

    def report(self, message: object, about: QWidget | None = None) -> None:
        """An empty message withdraws the last one about the same thing."""
        self._messages[about] = str(message)
        self.setText(" ".join(filter(None, self._messages.values())))
        self.relax()
        self.setVisible(bool(self.text()))


class _Setting(QLineEdit):
    """Leaves the keys for undo and redo to the document, unless it holds an entry that is not made yet."""

    @property
    def is_edited(self) -> bool:
        return False

    def restore(self) -> None:
        """Drop an entry that is not made yet."""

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
    """Hands `accept` a value when the user finishes a valid entry. A bad one is marked, and Esc undoes it."""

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
    return Field(name, lambda text: check(parse_number(text, name)), accept, problem, letters)


class TextField(_Setting):
    """A list of numbers that is kept as typed, but for its decimal marks and any tabs, and passed on at every key."""

    def __init__(self, name: str, placeholder: str, accept: Callable[[str], object]) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setPlaceholderText(placeholder)
        self.textEdited.connect(lambda text: accept(notation().read_list(printable(text))))

    def display(self, text: str) -> None:
        local = notation()
        if text != local.read_list(self.text()) and local.show_list(text) != self.text():
            self.setText(local.show_list(text))
            self.setCursorPosition(0)
