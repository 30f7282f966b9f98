"""This module shows the Test page's plots in tabs, and keeps them up to date with its results."""

from functools import partial

from PySide6.QtWidgets import QSizePolicy, QTabWidget, QWidget

from powerdiv import Analysis
from powerdiv.answer.analysis import Sweep
from powerdiv.documents.model.settings import TestState
from powerdiv_gui.pages.test.calculation import Calculation
from powerdiv_gui.pages.test.plots import charts, count_charts
from powerdiv_gui.pages.test.plots.forest import forest_chart
from powerdiv_gui.pages.test.plots.shuffle import ShufflePanel
from powerdiv_gui.pages.test.plots.tail_charts import curve_side, is_aside, shaded_tail, tail_chart
from powerdiv_gui.plots.view import Plot, plot_card
from powerdiv_gui.widgets.basics import column, side_by_side
from powerdiv_gui.widgets.lazy import KeptTabs
from powerdiv_gui.widgets.stage import Stage


class Plots(QWidget):
    """Two cards of plots side by side. The left has the plots against δ and Shuffle, and the right has the rest."""

    def __init__(self, calculation: Calculation, stage: Stage) -> None:
        super().__init__()
        self._calculation, session = calculation, calculation.session
        self._stage = stage
        self.p, self.statistic = Plot(session, "p-value"), Plot(session, "Statistic")
        self.error, self.density = Plot(session, "Error"), Plot(session, "Density")
        self.null, self.mosaic = Plot(session, "Null distribution"), Plot(session, "Mosaic")
        self.bars, self.forest = Plot(session, "Bars"), Plot(session, "Forest")
        self.shuffle = ShufflePanel(calculation)
        left_pages: dict[str, QWidget] = {
            "p-value": self.p,
            "statistic": self.statistic,
            "shuffle": self.shuffle,
        }
        right_pages: dict[str, QWidget] = {
            "bars": self.bars,
            "mosaic": self.mosaic,
            "forest": self.forest,
            "density": self.density,
            "null-distribution": self.null,
            "error": self.error,
        }
        left = plot_card("Plots against δ, and shuffling", *left_pages.values())
        self._right = right = plot_card("More plots", *right_pages.values())
        (self._first,), (self._more,) = (each.findChildren(QTabWidget) for each in (left, right))
        adjust = partial(session.adjust, "test")
        self._kept_left = KeptTabs(
            self._first, left_pages, TestState.left_plot, lambda key: adjust(left_plot=key)
        )
        self._kept_right = KeptTabs(
            self._more, right_pages, TestState.right_plot, lambda key: adjust(right_plot=key)
        )
        self._first.currentChanged.connect(self._make_room)
        stage.rearranged.connect(self._make_room)
        self.setLayout(column(side_by_side((left, 50), (right, 50))))
        self._kept_right.follow(TestState.right_plot, {self.forest: False})
        self._make_room()
        calculation.updated.connect(self._refresh)
        self._refresh()

    @property
    def leading(self) -> QWidget:
        """Return the plot that a presentation starts with.

        That is the right card's current plot, which usually shows the data. It is the left card's if the user has
        changed that card's tab or ticked any approximations.
        """
        state = self._calculation.session.document.test
        is_left = state.curves or state.left_plot != TestState.left_plot
        return (self._first if is_left else self._more).currentWidget()

    def _make_room(self) -> None:
        """Give the Shuffle tab the whole width while it is in front, by hiding the right card."""
        filled, is_shuffling = self._stage.filled, self._first.currentWidget() is self.shuffle
        policy = QSizePolicy.Policy.Preferred if is_shuffling else QSizePolicy.Policy.Ignored
        self.shuffle.setSizePolicy(policy, policy)
        self._first.updateGeometry()
        self._right.setVisible(filled is self._right or (filled is None and not is_shuffling))

    def _offer_tabs(self) -> None:
        """Show only the tabs that apply to the result, and bring the document's chosen ones to the front.

        While a table is being typed it has no design, and the same tabs stay visible.
        """
        state, result = self._calculation.session.document.test, self._calculation.result
        left: dict[QWidget, bool] = {}
        right: dict[QWidget, bool] = {}
        if result:
            left = {self.shuffle: result.tested.has_null_tables}
            right = {
                self.null: result.tested.has_null_tables,
                self.forest: "forest" in result.design.follow_ups,
            }
        self._kept_left.follow(state.left_plot, left)
        self._kept_right.follow(state.right_plot, right)

    def _refresh(self) -> None:
        self._offer_tabs()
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
            lambda control: charts.p_chart(analysis.design, sweep, curves, alpha, curve, control, focus),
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
        if "forest" in design.follow_ups:
            self.forest.display((design, alpha), lambda _: forest_chart(design, alpha))

    def _show_null(self, analysis: Analysis) -> None:
        search = self._calculation.exact
        subject, null, view = search.subject, search.null, search.view
        is_one_sided = bool(search.result and search.result.side)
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
