"""The Test page's plots, kept in step with its results."""

from PySide6.QtWidgets import QTabWidget, QWidget

from powerdiv import Analysis
from powerdiv.answer.analysis import Sweep
from powerdiv_gui.pages.table import charts, count_charts
from powerdiv_gui.pages.table.calculation import Calculation
from powerdiv_gui.pages.table.forest import forest_chart
from powerdiv_gui.pages.table.tail_charts import curve_side, is_aside, shaded_tail, tail_chart
from powerdiv_gui.plots.view import Plot, plot_card
from powerdiv_gui.widgets.basics import column, side_by_side
from powerdiv_gui.widgets.lazy import offer_tab


class Plots(QWidget):
    def __init__(self, calculation: Calculation) -> None:
        super().__init__()
        self._calculation, session = calculation, calculation.session
        self.p, self.statistic = Plot(session, "p-value"), Plot(session, "Statistic")
        self.error, self.density = Plot(session, "Error"), Plot(session, "Density")
        self.null, self.mosaic = Plot(session, "Null distribution"), Plot(session, "Mosaic")
        self.bars, self.forest = Plot(session, "Bars"), Plot(session, "Forest")
        left = plot_card("Plots against δ", self.p, self.statistic)
        right = plot_card(
            "More plots", self.error, self.density, self.null, self.bars, self.mosaic, self.forest
        )
        (self._more,) = right.findChildren(QTabWidget)
        offer_tab(self._more, self.forest, False)
        self.setLayout(column(side_by_side((left, 1), (right, 1))))
        calculation.updated.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        analysis, sweep = self._calculation.analysis, self._calculation.sweep
        swept = (self.p, self.statistic, self.error, self.density)
        plots = (*swept, self.null, self.bars, self.mosaic, self.forest)
        if analysis is None:
            for plot in plots:
                plot.clear("The plots appear when the table can be tested.")
            return
        for plot in plots:
            plot.subgroup = analysis.design.table.subgroup
        self.mosaic.display(analysis.design, lambda _: count_charts.mosaic_chart(analysis.design))
        self.bars.display(
            (analysis.design, analysis.alpha),
            lambda _: count_charts.bar_chart(analysis.design, analysis.alpha),
        )
        self._show_null(analysis)
        self._show_forest(analysis)
        if sweep:
            self._show_swept(analysis, sweep)
        else:
            for plot in swept:
                plot.wait()

    def _show_swept(self, analysis: Analysis, sweep: Sweep) -> None:
        search, curves = self._calculation.exact, self._calculation.session.document.test.curves
        alpha, df, curve, result = analysis.alpha, analysis.df, search.curve, search.result
        assert result
        limits, focus = charts.density_limits(sweep, df), charts.Focus.of(result)
        side, aside = curve_side(result), is_aside(result)
        self.p.display(
            (sweep, curves, alpha, curve, focus),
            lambda watch: charts.p_chart(analysis.design, sweep, curves, alpha, curve, watch, focus),
            lambda: charts.p_marks(result),
        )
        self.statistic.display(
            sweep, lambda _: charts.statistic_chart(sweep), lambda: charts.statistic_marks(analysis)
        )
        self.error.display(
            (sweep, curves, is_one_sided := bool(result.side)),
            lambda _: charts.error_chart(sweep, curves, is_one_sided),
            lambda: charts.error_marks(analysis, curves),
        )
        self.density.display(
            (df, alpha, limits, side, aside),
            lambda _: tail_chart(df, alpha, limits, side, aside),
            lambda: shaded_tail(result, limits),
        )

    def _show_forest(self, analysis: Analysis) -> None:
        design, alpha = analysis.design, analysis.alpha
        offer_tab(self._more, self.forest, applies := "forest" in design.follow_ups)
        if applies:
            self.forest.display((design, alpha), lambda _: forest_chart(design, alpha))

    def _show_null(self, analysis: Analysis) -> None:
        search = self._calculation.exact
        subject, null, view = search.subject, search.null, search.view
        is_one_sided = bool(search.result and search.result.side)
        offer_tab(self._more, self.null, not analysis.design.correction)
        if reason := analysis.design.why_not_simulated:
            self.null.clear(reason)
        elif subject and null:
            self.null.display(
                (analysis.df, null.is_exact, is_one_sided),
                lambda _: charts.null_chart(analysis.df, subject.edges, null.is_exact, is_one_sided),
                lambda: charts.null_marks(analysis, subject.edges, view),
            )
        else:
            self.null.wait()
