"""This module provides the Distribution page, which finds a p-value from a statistic and its degrees of freedom."""

import math
from collections.abc import Callable, Collection, Sequence
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QWidget

from powerdiv import Tail, quantile, tail
from powerdiv.basics.formatting import format_fixed, format_p
from powerdiv.basics.limits import check_alpha, check_df, check_statistic
from powerdiv.basics.task_control import TaskControl
from powerdiv.chisquared.accuracy import max_abs_errors
from powerdiv.chisquared.methods import METHODS
from powerdiv.chisquared.reference import upper_quantile
from powerdiv.documents.model.settings import DistributionState
from powerdiv.report.model import Block
from powerdiv.report.other_reports import TAIL_SECTIONS, tail_report, tail_verdict
from powerdiv.report.steps.tail_steps import tail_steps
from powerdiv.report.tables import distribution_tables as tables
from powerdiv_gui.exporting.exporter import Exporter
from powerdiv_gui.exporting.reporting import Report, pictures
from powerdiv_gui.pages import distribution_charts as charts
from powerdiv_gui.plots.distribution_layers import density_chart, density_range, tail_marks
from powerdiv_gui.plots.presenter import Presenter
from powerdiv_gui.plots.view import Plot, plot_card
from powerdiv_gui.session import Session
from powerdiv_gui.tasks import Runner
from powerdiv_gui.widgets.announce import Announcer
from powerdiv_gui.widgets.basics import (
    button,
    card,
    column,
    holder,
    label,
    row,
    side_by_side,
    stacked,
)
from powerdiv_gui.widgets.field import Problem, number_field
from powerdiv_gui.widgets.lazy import WhenShown, tab_card
from powerdiv_gui.widgets.prose import StepsView
from powerdiv_gui.widgets.report_table_view import MethodsView, ReportTableView
from powerdiv_gui.widgets.slider import Slider
from powerdiv_gui.widgets.stage import Stage, card_of
from powerdiv_gui.widgets.text import Text

_X_STEPS = 1000
# The values that the df slider can take, which are further apart toward 1000.
_DFS = (*range(1, 31), *range(35, 101, 5), *range(150, 1001, 50))
# Up to this df, computing every method takes a small part of a frame, so it is done on the main thread.
_QUICK_DF = 100_000


def _with_every_method(result: Tail) -> Tail:
    """Return the result after computing its approximations.

    They are computed lazily, so asking for them here, on a worker thread, keeps that work off the main thread.
    """
    assert result.methods
    return result


class DistributionPage(Stage):
    """The page that shows the chi-squared upper tail for x and df, with its approximations, tables and plots."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, adjust = session, partial(session.adjust, "distribution")
        self._state: DistributionState | None = None
        self._tail: Tail | None = None
        self._limits, self._accuracy_df = (0.0, 1.0), 0
        self._tails, self._errors, self._exporter = Runner(self), Runner(self), Exporter.of(session)
        self._problem = problem = Problem()
        self.x_field = number_field("x", check_statistic, lambda x: adjust(x=x), problem, 9)
        self.df_field = number_field("df", check_df, lambda df: adjust(df=df), problem, 9)
        self.alpha_field = number_field("α", check_alpha, lambda alpha: adjust(alpha=alpha), problem, 9)
        self.x_slider = Slider("The statistic x")
        self.df_slider = Slider(
            "Degrees of freedom", {_DFS.index(df): str(df) for df in (1, 5, 10, 20, 30, 100, 1000)}
        )
        self.x_slider.setSingleStep(5)
        self.x_slider.setPageStep(50)
        self.x_slider.valueChanged.connect(self._slid_x)
        self.df_slider.valueChanged.connect(lambda place: adjust(df=_DFS[place]))
        self.p, self.critical, self.verdict = (
            Text("answer", "tailP"),
            Text("lead"),
            Text("lead"),
        )
        self.p.setStyleSheet("color: palette(link)")
        self._note = Text("note")
        controls = QGridLayout()
        for place, (name, *widgets) in enumerate(
            (
                ("Statistic x", self.x_field, self.x_slider),
                ("df", self.df_field, self.df_slider),
                ("α", self.alpha_field, self.critical),
            )
        ):
            for offset, widget in enumerate((label(name, "lead"), *widgets)):
                controls.addWidget(widget, place, offset)
        controls.setColumnStretch(2, 1)
        controls.setVerticalSpacing(14)
        self._announcer = Announcer(self.p)
        self._inputs = inputs = card(
            self.p, self.verdict, label(), controls, problem, self._note, None, margins=(14, 10, 14, 10)
        )

        self.density, self.against_x = Plot(session, "Density"), Plot(session, "p against x")
        self.against_true, self.accuracy = (
            Plot(session, "Approximate against true"),
            Plot(session, "Accuracy"),
        )
        self.transformations = Plot(session, "Transformations")
        top = side_by_side((inputs, 43), (self._details(), 57))
        left = plot_card("The distribution", self.density, self.against_x)
        right = plot_card("The approximations", self.against_true, self.accuracy, self.transformations)
        self._plots = plots = side_by_side((left, 1), (right, 1))
        self.give_way(plots, self.tabs, self.steps)
        self._rows = stacked((top, 54), (plots, 46))
        self.setLayout(column(self._rows))
        self.presenter = Presenter(self, {"Details": card_of(self.tabs)})
        refresh = WhenShown(self, self._refresh)
        session.changed.connect(refresh.request)
        refresh.request()

    def make_room(self, panel: QWidget) -> Sequence[QWidget]:
        """Keep the answer and its sliders in view beside an enlarged plot, and throughout a presentation."""
        if self._plots.isAncestorOf(panel):
            self._rows.setOrientation(Qt.Orientation.Horizontal)
            self._rows.setSizes([3500, 6500])
        elif not self.leader:
            return []
        return [self._inputs]

    def _details(self) -> QWidget:
        adjust = partial(self._session.adjust, "distribution")
        self.methods = MethodsView("Approximations", lambda curves: adjust(curves=curves))
        self.quantiles, self.errors = (
            ReportTableView("Critical values"),
            ReportTableView("Maximum absolute errors"),
        )
        self.table, self.steps = (
            ReportTableView("Table of critical values"),
            StepsView(self._session, lambda method: adjust(method=method)),
        )
        self.save_table = button(
            "Save as PDF to print…", lambda: self._exporter.table_as_pdf(self.table.report_table)
        )
        printable = holder(
            column(
                self.table,
                row(label("Each column is an upper-tail probability α.", "quiet"), None, self.save_table),
            )
        )
        views: dict[str, tuple[QWidget, Callable[[DistributionState], None]]] = {
            "Approximations": (self.methods, self._show_methods),
            "Critical value": (
                self.quantiles,
                lambda state: self.quantiles.display(tables.critical_values(quantile(state.alpha, state.df))),
            ),
            "Printable table": (printable, self._show_table),
            "Maximum error": (self.errors, self._show_errors),
            "Steps": (self.steps, self._show_steps),
        }
        self._views = [WhenShown(widget, partial(self._show, show)) for widget, show in views.values()]
        frame, self.tabs = tab_card("Details", {title: widget for title, (widget, _) in views.items()})
        return frame

    def _show(self, show: Callable[[DistributionState], None]) -> None:
        show(self._session.document.distribution)

    def _slid_x(self, place: int) -> None:
        low, high = self._limits
        decimals = 3 - math.floor(math.log10(high - low))
        self._session.adjust("distribution", x=round(low + (high - low) * place / _X_STEPS, decimals))

    def _refresh(self) -> None:
        state, before = self._session.document.distribution, self._state
        if state == before:
            return
        self._state = state
        if (
            before is None
            or state.df != before.df
            or not self._limits[0] <= state.x <= self._limits[1] * 1.001
        ):
            self._limits = density_range(state.df, state.x)
        low, high = self._limits
        self.x_slider.place(round(_X_STEPS * min(max((state.x - low) / (high - low), 0), 1)), 0, _X_STEPS)
        self.df_slider.place(
            min(range(len(_DFS)), key=lambda place: abs(_DFS[place] - state.df)), 0, len(_DFS) - 1
        )
        for field, value in (
            (self.x_field, state.x),
            (self.df_field, state.df),
            (self.alpha_field, state.alpha),
        ):
            field.display(value)
        self._tails.cancel()
        if state.df <= _QUICK_DF:
            self._answer(tail(state.x, state.df))
        else:
            self._answer(None)
            self._tails.start(lambda _: _with_every_method(tail(state.x, state.df)), self._answer)

    def _answer(self, result: Tail | None) -> None:
        state, self._tail = self._session.document.distribution, result
        df, alpha, curves, limits = state.df, state.alpha, state.curves, self._limits
        self.p.setText(f"Chi-squared p = {format_p(result, 4, alpha) if result else '…'}")
        self.verdict.setText(tail_verdict(result, alpha) if result else "")
        self.critical.setText(
            f"Critical value {format_fixed(float(upper_quantile(alpha, df)))}" if result else ""
        )
        self._note.setText(" ".join(note.message for note in result.notes) if result else "")
        self._announcer.follow(
            f"{self.verdict.text()}. {self.p.text()}. {self._note.text()}" if result else ""
        )
        for view in self._views:
            view.request()
        self.density.display(
            (df, alpha, limits),
            lambda _: density_chart(df, alpha, limits),
            lambda: tail_marks(state.x, df, limits),
        )
        key = (df, alpha, limits, curves)
        self.against_x.display(
            key, partial(charts.p_against_x, *key), lambda: charts.p_against_x_marks(result) if result else []
        )
        self.against_true.display(
            key,
            partial(charts.against_true, *key),
            lambda: charts.against_true_marks(result, curves) if result else [],
        )
        self.accuracy.display(
            curves, partial(charts.accuracy_chart, curves), lambda: charts.accuracy_marks(df)
        )
        self.transformations.display((df, curves), lambda _: charts.transformations_chart(df, curves))

    def report(self) -> Report:
        """Return the report of the current x, df and α, ready to be exported."""
        state, limits = self._session.document.distribution, self._limits

        def blocks(left_out: Collection[str], control: TaskControl) -> list[Block]:
            density = density_chart(state.df, state.alpha, limits), tail_marks(state.x, state.df, limits)
            drawn = partial(
                pictures, [("The chi-squared density, with the tail beyond x.", *density)], control
            )
            return tail_report(tail(state.x, state.df), state, drawn, left_out)

        return Report(TAIL_SECTIONS, blocks)

    def _show_methods(self, state: DistributionState) -> None:
        self.methods.display(tables.approximations(self._tail, state.alpha))
        self.methods.tick(state.curves)

    def _show_table(self, state: DistributionState) -> None:
        if not self.table.report_table.rows:
            self.table.display(tables.critical_value_table())

    def _show_errors(self, state: DistributionState) -> None:
        if state.df != self._accuracy_df:
            self._accuracy_df = state.df
            self.errors.display(tables.max_errors(dict.fromkeys(METHODS), state.df))
            self._errors.start(
                lambda control: tables.max_errors(max_abs_errors(state.df, METHODS, control), state.df),
                self.errors.display,
            )

    def _show_steps(self, state: DistributionState) -> None:
        result = self._tail
        self.steps.display(
            state.method, lambda: tail_steps(result, state.method, state.alpha) if result else []
        )
