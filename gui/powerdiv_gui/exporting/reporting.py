"""This module defines a page's report, which it turns into a file, and the dialog that chooses its sections."""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Protocol

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QDialog, QDialogButtonBox, QWidget

from powerdiv.basics.task_control import TaskControl
from powerdiv.report.model import Block, Picture
from powerdiv.report.sections import Section
from powerdiv.report.writers.html import to_page
from powerdiv_gui.exporting.pdf import to_pdf, uses_letter_paper
from powerdiv_gui.look import Look
from powerdiv_gui.plots.chart import Chart, Mark
from powerdiv_gui.storage import preferences
from powerdiv_gui.widgets.basics import column, label

KINDS = {"pdf": "PDF document", "docx": "Word document", "html": "Web page"}

# For print, formulas are drawn at this multiple of a screen's resolution, and a little smaller.
_FORMULA_RATIO, _FORMULA_LOOK = 3.0, Look(zoom=0.88)

# A figure is a caption, a chart, and the marks to draw over the chart.
Figure = tuple[str, Chart, Sequence[Mark]]


@dataclass(frozen=True)
class Report:
    """A page's report, made from a snapshot of the page at the time when the user asked for it.

    `sections` are those that the user can choose among. `blocks` takes the ids of the sections to leave out, and
    returns the content. It computes all that it shows, so the report is the same whether or not the page had
    finished its own background work.
    """

    sections: Sequence[Section]
    blocks: Callable[[Collection[str], TaskControl], Sequence[Block]]

    def make(self, title: str, left_out: Collection[str], kind: str, control: TaskControl) -> bytes:
        """Return the bytes of the report's file, without the sections in `left_out`. `kind` is a suffix in `KINDS`."""
        from powerdiv_gui.plots.formulas import typeset  # This loads matplotlib.

        blocks = self.blocks(left_out, control)
        if kind == "docx":
            from powerdiv.report.writers.word import to_word

            return to_word(title, blocks, control, uses_letter_paper())
        drawn = partial(typeset, look=_FORMULA_LOOK, ratio=_FORMULA_RATIO, control=control)
        if kind == "pdf":
            return to_pdf(title, blocks, control, drawn)
        return to_page(title, blocks, drawn).encode("utf-8", "replace")


class Reporter(Protocol):
    """An object that can supply a page's report."""

    def report(self) -> Report | None:
        """Return the page's report as it stands, or None if there is nothing to report."""


def pictures(figures: Iterable[Figure], control: TaskControl, first: int = 1) -> list[Picture]:
    """Render each figure as a PNG picture, and number the captions from `first`."""
    from powerdiv_gui.plots.render import export

    return [
        Picture(f"Figure {number}. {caption}", export(chart, marks, "png", control))
        for number, (caption, chart, marks) in enumerate(figures, first)
    ]


class SectionChooser(QDialog):
    """A dialog that asks which sections a report should have.

    When accepted, it calls `chosen` with the ids of the sections to leave out, and remembers them for the page's
    next report.
    """

    def __init__(
        self, parent: QWidget, page: str, report: Report, chosen: Callable[[list[str]], None]
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Export report")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._key, self._chosen = f"not-in-{page}-report", chosen
        self.boxes = {section.id: QCheckBox(section.title) for section in report.sections}
        extras = "|".join(section.id for section in report.sections if section.is_extra)
        left_out = str(preferences().value(self._key, extras)).split("|")
        for section in report.sections:
            # Preferences from releases before 1.2 name a section by its title, and not by its id.
            self.boxes[section.id].setChecked(section.id not in left_out and section.title not in left_out)
        buttons = QDialogButtonBox()
        buttons.addButton("Cancel", QDialogButtonBox.ButtonRole.RejectRole)
        export = buttons.addButton("Export…", QDialogButtonBox.ButtonRole.AcceptRole)
        export.setDefault(True)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.accepted.connect(self._hand_over)
        opening = label("The report opens with the conclusion. What else should it have?")
        layout = column(opening, *self.boxes.values(), buttons, spacing=9)
        layout.setContentsMargins(18, 16, 18, 14)
        self.setLayout(layout)

    def _hand_over(self) -> None:
        left_out = [key for key, box in self.boxes.items() if not box.isChecked()]
        preferences().setValue(self._key, "|".join(left_out))
        self._chosen(left_out)
