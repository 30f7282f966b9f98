"""This module shows the preview dialog's links to the alternative readings of a file."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QPushButton, QWidget

from powerdiv.reading.options import ReadOptions
from powerdiv.reading.preview import Attempt
from powerdiv_gui.widgets.basics import button, column, holder, label, literal, row


class Offers(QWidget):
    """A list of links to alternative readings, each of which calls `read` with its options.

    After a link is followed, the list includes one that leads back.
    """

    def __init__(self, read: Callable[[ReadOptions], None]) -> None:
        super().__init__()
        self._read = read
        self._step: tuple[ReadOptions, ReadOptions] | None = None
        self.links: list[QPushButton] = []
        self._lines: QWidget | None = None
        self._place = column(label("Or did you mean", "title"), spacing=2)
        self.setLayout(self._place)

    def display(self, shown: Attempt) -> None:
        """Show a link for each alternative to the reading `shown`, or hide the list if there is none."""
        others = shown.table.alternatives if shown.table else ()
        offered = [(other.description, ReadOptions(**other.options)) for other in others]
        if self._step and self._step[1] == shown.options and self._step[0] not in [o for _, o in offered]:
            offered.insert(0, ("The reading before", self._step[0]))
        if self._lines:
            self._lines.hide()
            self._lines.deleteLater()
        self.links = [
            button(literal(text), partial(self._follow, shown.options, options)) for text, options in offered
        ]
        for link in self.links:
            link.setProperty("role", "link")
        self._lines = holder(column(*(row(link, None) for link in self.links), spacing=0))
        self._place.addWidget(self._lines)
        self.setVisible(bool(self.links))

    def _follow(self, start: ReadOptions, end: ReadOptions) -> None:
        self._step = start, end
        self._read(end)
