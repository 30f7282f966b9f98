"""This module shows a simulation study's conclusion, its table of rates and its plots."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from powerdiv.planning.study import Study, advise
from powerdiv.report.tables.planning_tables import study_at, whole_study
from powerdiv.statistic.family import member
from powerdiv_gui.exporting.exporter import Exporter
from powerdiv_gui.pages import simulation_charts as charts
from powerdiv_gui.plots.view import Plot, plot_card
from powerdiv_gui.session import Session
from powerdiv_gui.widgets.announce import Announcer
from powerdiv_gui.widgets.basics import Choice, button, card, column, label, row, side_by_side
from powerdiv_gui.widgets.report_table_view import ReportTableView
from powerdiv_gui.widgets.stage import FillButton
from powerdiv_gui.widgets.text import Text


class Results(QWidget):
    """The panel with a study's conclusion and table. `plots` is a separate widget, which the page lays out."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._exporter = session, Exporter.of(session)
        self.study: Study | None = None
        self._best: float | None = None
        self.size_choice = Choice(
            "Sample size to conclude at", {}, lambda n: session.adjust("simulation", shown_n=n)
        )
        self.use = button("Use this δ", self._use, "Move the Test page's slider to this δ", primary=True)
        self.export = button("Export table…", self._export)
        self.conclusion, self.caveats = Text("lead", "conclusion"), Text("quiet")
        self._announcer = Announcer(self.conclusion)
        self.conclusion.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.table = ReportTableView("Simulated rates")
        self.table.setToolTip("Choose a row to see that statistic in the plots")
        self.table.itemSelectionChanged.connect(self._show_plots)
        top = row(
            label("Conclusion at n =", "title"),
            self.size_choice,
            None,
            self.use,
            self.export,
            FillButton("Simulated rates"),
        )
        self.setLayout(
            column(card(top, self.conclusion, self.caveats, (self.table, 1), margins=(14, 8, 10, 6)))
        )
        self.level, self.power = Plot(session, "Type-I error"), Plot(session, "Power")
        self.p_values = Plot(session, "Null p-values")
        self._right = plot_card("Power and p-values", self.power, self.p_values)
        self.plots = side_by_side((plot_card("Type-I error", self.level), 1), (self._right, 1))

    def display(self, study: Study | None, waiting: str) -> None:
        """Show the study's conclusion, table and plots, or the message `waiting` if there is no study."""
        self.study, self._best = study, None
        self.size_choice.set_options({n: f"{n:,}" for n in study.sizes} if study else {})
        for widget in (self.size_choice, self.export):
            widget.setEnabled(study is not None)
        if study:
            self.size_choice.select(self._session.document.simulation.shown_n)
            place = self.size_choice.currentIndex()
            advice = advise(study, place)
            self._best = None if advice.best is None else study.settings.deltas[advice.best]
            self.conclusion.setText(" ".join(advice.sentences[:2]))
            self.caveats.setText(" ".join(advice.sentences[2:]))
            self.table.display(study_at(study, place), [] if advice.best is None else [advice.best])
        else:
            self.conclusion.setText(waiting)
            self.caveats.clear()
            self.table.display(None)
        self._announcer.follow(self.conclusion.text() if study else "")
        for text in (self.conclusion, self.caveats):
            text.relax()
        self.use.setVisible(self._best is not None)
        if self._best is not None:
            self.use.setText(f"Use δ = {member(self._best).written}")
        self._show_plots()

    def _show_plots(self) -> None:
        study = self.study
        if study is None:
            for plot in (self.level, self.power, self.p_values):
                plot.clear()
            return
        deltas, chosen = study.settings.deltas, [item.row() for item in self.table.selectedItems()]
        test = (
            chosen[0]
            if chosen and chosen[0] < len(deltas)
            else 0
            if self._best is None
            else deltas.index(self._best)
        )
        self.level.display(study, lambda _: charts.level_chart(study))
        if study.powers:
            self.power.display((study, test), lambda _: charts.power_chart(study, test))
        else:
            self.power.clear("This design has no effect, so there is no power to measure.")
        n = self.size_choice.value
        self.p_values.display(
            (study.population, study.settings, n, test), partial(charts.p_value_chart, study, n, deltas[test])
        )

    def _use(self) -> None:
        self._session.adjust("test", delta=self._best)
        self._session.show_page("test")

    def _export(self) -> None:
        if self.study:
            self._exporter.table(whole_study(self.study))
