"""The answer, large, with its notes."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QScrollArea, QWidget

from powerdiv import Analysis, MonteCarlo, PValue
from powerdiv.answer.followup.effects import effects
from powerdiv.basics.formatting import UNDEFINED, format_count, format_p
from powerdiv.basics.limits import check_alpha
from powerdiv.exact.ordering import FISHER, why_not_exact
from powerdiv.report import wording
from powerdiv_gui.pages.table.calculation import Calculation
from powerdiv_gui.theme import theme
from powerdiv_gui.widgets.basics import button, card, column, label, live_label, row, tooltip
from powerdiv_gui.widgets.field import Problem, number_field
from powerdiv_gui.widgets.progress import Progress

_INVITATION = (
    "Type a count in each cell, paste a table from a spreadsheet, or drop a file here. Leave out the totals. "
    "A single row or column is a goodness-of-fit test."
)


class AnswerCard(QWidget):
    def __init__(self, calculation: Calculation) -> None:
        super().__init__()
        self._calculation, session = calculation, calculation.session
        self.statistic, self.p = live_label("answer", "statistic"), live_label("answer", "pValue")
        self.verdict, self.exact = live_label("lead", "verdict"), live_label("lead", "exactP")
        self.sizes, self.notes = label(role="lead", name="sizes"), label(role="note", name="notes", wrap=True)
        self.notes.setAlignment(Qt.AlignmentFlag.AlignTop)
        problem = Problem()
        self.alpha = number_field(
            "α", check_alpha, lambda alpha: session.adjust("test", alpha=alpha), problem, 5
        )
        self.progress = Progress(calculation.exact.enumerator, "Progress of the exact test")
        self.harder = button(
            "Find exact p", lambda: calculation.exact.try_harder(session.document.test.delta)
        )
        self._scroll = QScrollArea(widgetResizable=True)
        self._scroll.setAccessibleName("Notes")
        self._scroll.setWidget(self.notes)
        self._task = label(role="quiet")
        self.setLayout(
            column(
                card(
                    row((self.statistic, 1), self.sizes),
                    row((self.p, 6), (self.verdict, 5), label("α"), self.alpha),
                    problem,
                    row((self.exact, 1), self._task, self.progress, self.harder),
                    self._scroll,
                    margins=(14, 6, 10, 4),
                )
            )
        )
        calculation.updated.connect(self._refresh)
        theme().changed.connect(self._reserve_room)
        self._reserve_room()
        self._refresh()

    def _reserve_room(self) -> None:
        """Notes and buttons come and go as δ moves, and must not shift the page."""
        self._scroll.setFixedHeight(theme().look.size(51))
        self._task.setFixedHeight(theme().look.size(18) + 8)

    def _refresh(self) -> None:
        calculation = self._calculation
        analysis, search = calculation.analysis, calculation.exact
        exact = search.p(analysis.delta) if analysis else None
        self.alpha.display(calculation.session.document.test.alpha)
        is_resting = search.is_settled and not search.enumerator.is_busy
        self.harder.setVisible(isinstance(exact, MonteCarlo) and is_resting)
        self._task.setText(
            "Finding Fisher's p" if search.enumerator.is_busy and search.working_on == FISHER else ""
        )
        if analysis is None:
            for each in (self.verdict, self.exact, self.sizes):
                each.clear()
            self.statistic.setText("No answer yet")
            self.p.setText(f"Chi-squared p = {UNDEFINED}")
            self.notes.setText("See the message under the table." if calculation.problem else _INVITATION)
            return
        self.harder.setText("Draw more" if search.is_too_large(analysis.delta) else "Find exact p")
        self.statistic.setText(wording.statistic_line(analysis))
        self.p.setText(f"Chi-squared p = {format_p(analysis.tail, 3, analysis.alpha)}")
        self.verdict.setText(wording.verdict(analysis))
        self.sizes.setText(f"df = {analysis.df:,}    n = {format_count(analysis.n)}")
        self.exact.setText(_exact_text(analysis, exact))
        notes = [note.message for note in (*wording.disagreement(analysis, exact), *analysis.notes)]
        self.notes.setText("\n".join(f"• {text}" for text in notes))
        self.notes.setToolTip("<br>".join(map(tooltip, notes)))


def _exact_text(analysis: Analysis, exact: PValue | None) -> str:
    if exact is None:
        return why_not_exact(analysis.design) or "Exact p = …"
    if isinstance(exact, MonteCarlo):
        return wording.exact_line(exact, analysis.alpha)
    sizes = effects(analysis.design, analysis.alpha)
    size = (
        f"Cohen's w = {sizes.cohens_w:.2f}"
        if sizes.cramers_v is None
        else f"Cramér's V = {sizes.cramers_v:.2f}"
    )
    return f"{wording.exact_line(exact, analysis.alpha)}      {size}"
