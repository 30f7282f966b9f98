"""This module shows the offline help."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QListWidget, QStackedWidget, QTextBrowser, QWidget

from powerdiv.report.prose.method_guide import quantile_guide, tail_guide
from powerdiv_gui.conventions import in_own_keys
from powerdiv_gui.theme import theme
from powerdiv_gui.widgets.basics import button, card, row
from powerdiv_gui.widgets.prose import Prose
from powerdiv_resources import HELP


class Help(QDialog):
    """The help dialog, with a list of topics beside the chosen page, and a button that starts the first lesson."""

    def __init__(self, parent: QWidget, start_lesson: Callable[[], None]) -> None:
        super().__init__(parent)
        self.setWindowTitle("PowerDiv help")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.topics, self.pages = QListWidget(), QStackedWidget()
        self.topics.setAccessibleName("Help topics")
        self.topics.setFixedWidth(theme().look.size(170))
        self.topics.setSpacing(3)
        for title, path in HELP.items():
            page = QTextBrowser()
            page.setAccessibleName(title)
            page.setMarkdown(in_own_keys(path.read_text(encoding="utf-8")))
            self._add(title, page)
        for title, guide in (("p-value methods", tail_guide), ("Critical-value methods", quantile_guide)):
            prose = Prose(title)
            prose.display(guide)
            self._add(title, prose)
        self.topics.currentRowChanged.connect(self.pages.setCurrentIndex)
        self.topics.setCurrentRow(0)
        self.lesson = button("Start a first lesson", self.accept, primary=True)
        self.accepted.connect(start_lesson)
        layout = row(card(self.lesson, self.topics), (card(self.pages), 1), spacing=8)
        layout.setContentsMargins(10, 10, 10, 10)
        self.setLayout(layout)
        self.resize(theme().look.size(900), theme().look.size(620))

    def _add(self, title: str, page: QTextBrowser) -> None:
        self.topics.addItem(title)
        self.pages.addWidget(page)
