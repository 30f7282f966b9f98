"""This module shows text with typeset formulas, for the worked steps and the help."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtWidgets import QTextBrowser, QWidget

from powerdiv.basics.task_control import TaskControl
from powerdiv.chisquared.methods import METHODS
from powerdiv.report.model import Block
from powerdiv.report.steps.tail_steps import INTEGRAL, REFERENCE
from powerdiv.report.writers.html import to_html
from powerdiv.report.writers.office_math import for_pasting
from powerdiv.report.writers.text import to_text
from powerdiv_gui.clipboard import copy_text
from powerdiv_gui.exporting.exporter import Exporter
from powerdiv_gui.session import Session
from powerdiv_gui.tasks import Runner
from powerdiv_gui.theme import theme
from powerdiv_gui.widgets.basics import Choice, button, column, label, row
from powerdiv_gui.widgets.lazy import WhenShown

BlockMaker = Callable[[], Sequence[Block]]


class Prose(QTextBrowser):
    """A text browser that builds and typesets report blocks on a worker thread, and only while it is visible."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setOpenLinks(False)
        self.setTabChangesFocus(True)
        self.make: BlockMaker = list
        self._runner = Runner(self)
        self._scroll = 0
        self._update = WhenShown(self, self._typeset)
        theme().changed.connect(self._restyle)

    def display(self, make: BlockMaker) -> None:
        """Replace the text with the blocks that `make` returns. It is called later, on a worker thread."""
        self.make = make
        self._runner.cancel()
        self._update.request()

    def _restyle(self) -> None:
        self.display(self.make)

    def _typeset(self) -> None:
        make, look, ratio = self.make, theme().look, self.devicePixelRatioF()

        def work(control: TaskControl) -> str:
            from powerdiv_gui.plots.formulas import typeset  # This loads matplotlib.

            return to_html(make(), lambda latex: typeset(latex, look, ratio, control))

        if not self.document().isEmpty():
            self._scroll = self.verticalScrollBar().value()
            self.clear()
        self.setPlaceholderText("Working it out…")
        self._runner.start(work, self._show)

    def _show(self, html: str) -> None:
        self.setPlaceholderText("")
        self.setHtml(html)
        self.verticalScrollBar().setValue(self._scroll)


class StepsView(QWidget):
    """A panel of worked steps, with a choice of the p-value's method and buttons to copy or save the steps."""

    def __init__(self, session: Session, choose_method: Callable[[str], object]) -> None:
        super().__init__()
        names = {REFERENCE: "Chi-squared curve", INTEGRAL: "Chi-squared, as an integral"}
        names |= {id: method.name for id, method in METHODS.items()}
        self.method = Choice("Method for the worked p-value", names, choose_method)
        self.text = Prose("Worked steps")
        self.copy_button = button("Copy steps", self.copy)
        self.save_button = button("Save for Word…", self.save)
        self._session = session
        self._make_for_export: BlockMaker = list
        buttons = row(label("p-value by"), self.method, None, self.copy_button, self.save_button)
        layout = column(buttons, self.text, spacing=2)
        layout.setContentsMargins(4, 4, 0, 0)
        self.setLayout(layout)

    def display(self, method: str, make: BlockMaker, make_for_export: BlockMaker | None = None) -> None:
        """Select `method`, and show the steps that `make` builds.

        Copying and saving use `make_for_export` instead, if it is given.
        """
        self.method.select(method)
        self.text.display(make)
        self._make_for_export = make_for_export or make

    def save(self) -> None:
        """Ask for a file name, and save the steps as a Word document."""
        from powerdiv_gui.exporting.reporting import KINDS, Report

        make, name = self._make_for_export, f"{self._session.name} steps"
        report = Report((), lambda _, __: make())
        Exporter.of(self._session).save(name, {"docx": KINDS["docx"]}, partial(report.make, name, ()))

    def copy(self) -> None:
        """Put the steps on the clipboard, both as plain text and as HTML with equations for Word."""
        blocks = self._make_for_export()
        copy_text(to_text(blocks), to_html(blocks, for_pasting))
