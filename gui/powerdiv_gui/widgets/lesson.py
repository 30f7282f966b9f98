"""This module shows the first lesson one step at a time, in a strip that covers none of the controls."""

from PySide6.QtWidgets import QFrame

from powerdiv_gui.conventions import in_own_keys
from powerdiv_gui.widgets.announce import announce
from powerdiv_gui.widgets.basics import button, column, row
from powerdiv_gui.widgets.text import Text
from powerdiv_resources import LESSON


class Lesson(QFrame):
    """A strip that shows one step of the lesson, with Back, Next and Close buttons. It starts hidden."""

    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("lesson")
        self._steps: list[tuple[str, str]] = []
        self._place = 0
        self.title, self.text = Text("title"), Text()
        self.back, self.next = (
            button("Back", lambda: self._go(-1)),
            button("Next", lambda: self._go(1), primary=True),
        )
        layout = row(
            (column(self.title, self.text, spacing=0), 1), self.back, self.next, button("Close", self.hide)
        )
        layout.setContentsMargins(10, 3, 6, 3)
        self.setLayout(layout)
        self.hide()

    def start(self) -> None:
        """Load the lesson, which has a step for each second-level heading, and show its first step."""
        _, *parts = in_own_keys(LESSON.read_text(encoding="utf-8")).split("\n## ")
        self._steps = [
            (title, " ".join(text.split())) for title, _, text in (part.partition("\n") for part in parts)
        ]
        self.show()
        self._go(-self._place)
        self.next.setFocus()

    def _go(self, step: int) -> None:
        self._place += step
        title, text = self._steps[self._place]
        self.title.setText(f"{self._place + 1} of {len(self._steps)}. {title}")
        self.text.setText(text)
        self.back.setEnabled(self._place > 0)
        self.next.setEnabled(self._place + 1 < len(self._steps))
        announce(self, f"{title}. {text}")
