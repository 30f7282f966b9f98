"""This module has the dialog that shows the possible readings of a file side by side, and asks which is meant."""

import textwrap
from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QKeyEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QAbstractButton, QApplication, QDialog, QSizePolicy, QWidget

from powerdiv import Table
from powerdiv.reading.preview import Attempt
from powerdiv_gui.importing.miniature import Miniature, size_of
from powerdiv_gui.theme import theme
from powerdiv_gui.widgets.basics import button, column, label, row
from powerdiv_gui.widgets.text import Text

_TITLE = "Which table did you mean?"
_LIKELIEST = "The likeliest reading"
_CARD_WIDTHS = (300, 410)
_GAP, _MARGIN, _INSET = 14, 22, 14
# The height of a table's row, and that of everything else in the dialog.
_ROW_HEIGHT, _OTHER_HEIGHT = 26, 420
_MOST_ROWS, _MOST_LETTERS = 10, 260
_STEPS = {Qt.Key.Key_Left: -1, Qt.Key.Key_Up: -1, Qt.Key.Key_Right: 1, Qt.Key.Key_Down: 1}


class Candidate(QAbstractButton):
    """A clickable card that shows one reading, with its number, description, size, table and notes."""

    def __init__(self, number: int, heading: str, table: Table, width: int, most_rows: int) -> None:
        super().__init__()
        size = theme().look.size
        self.setFixedWidth(width)
        self.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Preferred)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setAttribute(Qt.WidgetAttribute.WA_Hover)
        key = label(str(number), "key")
        key.setAlignment(Qt.AlignmentFlag.AlignCenter)
        key.setFixedSize(size(30), size(30))
        self.heading, self.extent, self.notes = Text("title"), Text("quiet"), Text("quiet")
        self.heading.setText(_brief(heading))
        self.extent.setText(size_of(table))
        self.notes.setText(_brief(" ".join(note.message for note in table.notes)))
        self.table = Miniature(table, width - 2 * size(_INSET), most_rows)
        top = row(
            column(key, None), (column(self.heading, self.extent, None, spacing=1), 1), spacing=size(10)
        )
        layout = column(top, self.table, self.notes, spacing=size(10))
        layout.addStretch(100)
        layout.setContentsMargins(*[size(_INSET)] * 4)
        self.setLayout(layout)
        self.notes.setVisible(bool(table.notes))
        self.setAccessibleName(f"{number}. {heading}. {self.extent.text()}")
        self.setAccessibleDescription(f"{self.table.spoken()}. {self.notes.text()}")

    def paintEvent(self, event: QPaintEvent) -> None:
        colours, has_focus = theme().look.colours, self.hasFocus()
        edge = colours.accent if has_focus else colours.muted if self.underMouse() else colours.border
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QPen(QColor(edge), width := 2 if has_focus else 1))
            painter.setBrush(QColor(colours.selection if self.isDown() else colours.card))
            half = width / 2
            painter.drawRoundedRect(QRectF(self.rect()).adjusted(half, half, -half, -half), 8, 8)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in _STEPS:
            event.ignore()  # The dialog handles the arrow keys, since it can reach the hidden cards too.
        else:
            super().keyPressEvent(event)


class ReadingQuestion(QDialog):
    """The dialog that asks the user to choose among several readings, each shown as a `Candidate`.

    `readings` pairs a description with each attempt, and the default's description is blank. The card at index
    `start` has the focus at first. `use` gets the chosen attempt, and `edit` is called for "None of these".
    """

    def __init__(
        self,
        parent: QWidget,
        name: str,
        readings: Sequence[tuple[str, Attempt]],
        use: Callable[[Attempt], None],
        edit: Callable[[], None],
        start: int = 0,
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(_TITLE)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        size, screen = theme().look.size, self.screen().availableSize()
        room, (narrow, wide) = screen.width() - 2 * size(_MARGIN) - 20, map(size, _CARD_WIDTHS)
        self._in_view = max(1, min(len(readings), 3, room // narrow))
        width = min(wide, (room + size(_GAP)) // self._in_view - size(_GAP))
        most_rows = max(3, min(_MOST_ROWS, (screen.height() - size(_OTHER_HEIGHT)) // size(_ROW_HEIGHT)))
        self.cards: list[Candidate] = []
        for number, (description, reading) in enumerate(readings, 1):
            assert reading.table
            self.cards.append(
                card := Candidate(number, description or _LIKELIEST, reading.table, width, most_rows)
            )
            card.clicked.connect(lambda _=False, chosen=reading: self._close_and(partial(use, chosen)))
        self._first = 0
        self.more = button("", self._show_more)
        self.more.setProperty("role", "link")
        self.none = button(
            "&None of these…", partial(self._close_and, edit), "Say what each row and column holds"
        )
        *others, last = map(str, range(1, len(readings) + 1))
        lead = Text()
        lead.setText(
            f"There is more than one way to read {name}. Press {', '.join(others)} or {last}, or click a table."
        )
        layout = column(
            column(label(_TITLE, "answer"), lead, spacing=2),
            (row(*self.cards, spacing=size(_GAP)), 1),
            row(self.none, None, self.more, button("Cancel", self.reject), spacing=10),
            spacing=size(_GAP),
        )
        layout.setContentsMargins(size(_MARGIN), size(16), size(_MARGIN), size(16))
        self.setLayout(layout)
        self.more.setVisible(len(self.cards) > self._in_view)
        self._focus(start)

    def _close_and(self, action: Callable[[], None]) -> None:
        if self.isVisible():
            self.accept()
            action()

    def _focus(self, place: int) -> None:
        self._first = max(min(self._first, place), place - self._in_view + 1)
        shown = self.cards[self._first : self._first + self._in_view]
        for card in self.cards:
            if card not in shown:
                card.hide()
        for card in shown:
            card.show()
        self.cards[place].setFocus()
        following = self._following()
        self.more.setText(f"Show table {following + 1} ›" if following else "‹ Back to table 1")
        self.more.setAccessibleName(self.more.text().strip("‹› "))

    def _following(self) -> int:
        return (self._first + self._in_view) % len(self.cards)

    def _show_more(self) -> None:
        self._focus(self._following())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, focused = event.key(), QApplication.focusWidget()
        if 0 <= (place := key - Qt.Key.Key_1) < len(self.cards):
            if self.cards[place].isVisible():
                self.cards[place].click()
            else:  # A hidden card is shown first, so that no table is chosen unseen.
                self._focus(place)
        elif key in _STEPS and isinstance(focused, Candidate):
            self._focus((self.cards.index(focused) + _STEPS[Qt.Key(key)]) % len(self.cards))
        elif key in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and isinstance(focused, QAbstractButton):
            focused.click()
        else:
            super().keyPressEvent(event)


def _brief(text: str) -> str:
    return textwrap.shorten(text, _MOST_LETTERS, placeholder=" …")
