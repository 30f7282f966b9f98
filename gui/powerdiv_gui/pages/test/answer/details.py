"""This module provides the tabs of details under the answer, such as effect sizes and worked steps."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from functools import partial

from PySide6.QtCore import QTimer
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QBoxLayout, QWidget

from powerdiv import Analysis, InputError
from powerdiv.answer.followup.pairwise import pairwise
from powerdiv.basics.limits import check_seed
from powerdiv.basics.task_control import TaskControl
from powerdiv.documents.model.settings import TestState
from powerdiv.documents.question.studies import partition_of
from powerdiv.report.model import ReportTable
from powerdiv.report.prose.percentages import percentages_in_words
from powerdiv.report.tables import analysis_tables as tables
from powerdiv.report.tables import followup_tables
from powerdiv.report.tables.distribution_tables import approximations
from powerdiv.report.worked_test import analysis_steps, steps_to_hand_in
from powerdiv.statistic.family import MEMBERS
from powerdiv_gui.pages.test.answer.fourfold import FourfoldTab
from powerdiv_gui.pages.test.calculation import Calculation
from powerdiv_gui.pages.test.option_fields import LISTS, OptionFields
from powerdiv_gui.tasks import Runner, after_typing
from powerdiv_gui.theme import theme
from powerdiv_gui.widgets.basics import Choice, Item, column, label, row, scrolling
from powerdiv_gui.widgets.field import Problem, TextField, number_field
from powerdiv_gui.widgets.lazy import KeptTabs, WhenShown, tab_card
from powerdiv_gui.widgets.prose import StepsView
from powerdiv_gui.widgets.report_table_view import MethodsView, ReportTableView
from powerdiv_gui.widgets.text import Text

_GREY_AFTER_MS = 450


def _comparisons(by_rows: bool, analysis: Analysis, control: TaskControl) -> ReportTable:
    return followup_tables.comparisons(pairwise(analysis.design, analysis.delta, by_rows, control), analysis)


@dataclass(frozen=True)
class _View:
    """One tab: the `id` by which a document names it, its title, and the function that fills it."""

    id: str
    title: str
    widget: QWidget
    show: Callable[[Analysis | None], None]


class _Tab(QWidget):
    """A table with its caption, under a row of controls."""

    def __init__(self, name: str, *controls: Item) -> None:
        super().__init__()
        self.table, self.caption = ReportTableView(name), Text("quiet")
        layout = self._arranged(row(*controls))
        layout.setContentsMargins(4, 4 if controls else 0, 0, 0)
        self.setLayout(layout)
        self._waiting, self._patience = "", QTimer(self, singleShot=True, interval=80)
        self._patience.timeout.connect(lambda: self.display(None, self._waiting))

    def _arranged(self, controls: QBoxLayout) -> QBoxLayout:
        return column(controls, (self.table, 1), self.caption, spacing=3)

    def display(
        self, report_table: ReportTable | None, otherwise: str = "", emphasised: Collection[int] = ()
    ) -> None:
        self.table.display(report_table, emphasised)
        self.caption.setText(report_table.caption if report_table else otherwise)
        self._patience.stop()

    def wait(self, message: str) -> None:
        """Replace the table with `message`, unless a new table comes within a few frames. The delay avoids flicker."""
        self._waiting = message
        if not self._patience.isActive():
            self._patience.start()


class _EffectsTab(_Tab):
    """The tab of effect sizes, whose summary and caption lie beside the table and scroll if they must.

    That leaves the table the height for all its rows.
    """

    def _arranged(self, controls: QBoxLayout) -> QBoxLayout:
        self.summary = Text("", "percentages")
        words = scrolling(column(self.summary, self.caption, None, spacing=4))
        self._sides = row(self.table, words, spacing=8)
        return self._sides

    def display(
        self, report_table: ReportTable | None, otherwise: str = "", emphasised: Collection[int] = ()
    ) -> None:
        super().display(report_table, otherwise, emphasised)
        self._share_width()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._share_width()

    def _share_width(self) -> None:
        needed = self.table.whole_width + theme().look.size(16)
        self._sides.setStretch(0, needed)
        self._sides.setStretch(1, max(self.width() - needed, self.width() // 5))


class Details(QWidget):
    """The card of tabs that give the details of the result. A tab is filled only while it is visible."""

    def __init__(self, calculation: Calculation) -> None:
        super().__init__()
        self._calculation, self._session = calculation, calculation.session
        adjust = partial(self._session.adjust, "test")
        self._runner, self._greying = Runner(self), QTimer(self, singleShot=True, interval=_GREY_AFTER_MS)
        self._paired: object = None
        self._stepped: object = None
        self.methods = MethodsView("Approximations", lambda curves: adjust(curves=curves))
        self.family = _Tab("The family's named members")
        problem = Problem()
        self.seed = number_field("Seed", check_seed, lambda seed: adjust(seed=seed), problem)
        self.exact = _Tab("Exact tests", label("Monte Carlo seed"), self.seed, (problem, 1), None)
        self.effects = _EffectsTab("Effect sizes")
        self.fourfold = FourfoldTab(calculation)
        options = {"rows": "Each pair of rows", "columns": "Each pair of columns"}
        self.compare = Choice("What to compare", options, lambda compare: adjust(compare=compare))
        self.pairs = _Tab("Pairwise comparisons", self.compare, None)
        self.rows = TextField(
            "Stated row proportions", "equal, or such as 2:1", lambda text: adjust(row_margins=text)
        )
        self.columns = TextField(
            "Stated column proportions", "equal", lambda text: adjust(column_margins=text)
        )
        self.parts = _Tab(
            "Parts of the statistic", label("Stated rows"), self.rows, label("and columns"), self.columns
        )
        self.scores = OptionFields(self._session, LISTS)
        self.trend = _Tab("Trend", self.scores)
        self.survey = _Tab("Weighted percentages")
        self.steps = StepsView(self._session, lambda method: adjust(method=method))
        views = [
            _View("approximations", "Approximations", self.methods, self._show_methods),
            _View("family", "Family", self.family, self._show_family),
            _View("exact", "Exact", self.exact, self._show_exact),
            _View("fourfold", "2×2", self.fourfold, self.fourfold.display),
            _View("effects", "Effects", self.effects, self._show_effects),
            _View("trend", "Trend", self.trend, self._show_trend),
            _View("survey", "Survey", self.survey, self._show_survey),
            _View("pairwise", "Pairwise", self.pairs, self._show_pairs),
            _View("parts", "Parts", self.parts, self._show_parts),
            _View("steps", "Steps", self.steps, self._show_steps),
        ]
        frame, self.tabs = tab_card("Details", {view.title: view.widget for view in views})
        pages = {view.id: view.widget for view in views}
        self._kept = KeptTabs(self.tabs, pages, TestState.details, lambda key: adjust(details=key))
        self.setLayout(column(frame))
        self._greying.timeout.connect(lambda: self.tabs.currentWidget().setEnabled(False))
        calculation.updated.connect(self._offer_tabs)
        self._offer_tabs()
        for view in views:
            refresh = WhenShown(view.widget, partial(self._show, view.widget, view.show))
            calculation.updated.connect(refresh.request)
            refresh.request()

    def _offer_tabs(self) -> None:
        """Show only the tabs that apply to the table, and bring the document's chosen tab to the front.

        While a table is being typed it has no design, and the tabs that depend on one stay as they were. The Trend
        tab stays open to editing, since a mistake in its scores also leaves no design.
        """
        document = self._session.document
        is_survey = document.table.survey is not None
        applying: dict[QWidget, bool] = {
            self.trend: bool(self.scores.wanted),
            self.survey: is_survey,
            self.exact: not is_survey,
        }
        if design := self._calculation.design:
            applying[self.fourfold] = "fourfold" in design.follow_ups
            applying[self.pairs] = "pairs" in design.follow_ups
            applying[self.parts] = "parts" in design.follow_ups
        self._kept.follow(document.test.details, applying)
        if not self._applies(self.pairs):
            self._show_pairs(None)  # This stops a comparison that is under way.

    def _applies(self, tab: QWidget) -> bool:
        return self.tabs.isTabVisible(self.tabs.indexOf(tab))

    def _show(self, tab: QWidget, show: Callable[[Analysis | None], None]) -> None:
        """Fill a tab by calling `show`. While the user types, wait for a pause, greying the tab if that is long."""

        def refresh() -> None:
            self._greying.stop()
            tab.setEnabled(True)
            show(
                self._calculation.analysis
                if self._calculation.is_scipy_loaded and self._applies(tab)
                else None
            )

        if not after_typing(tab, refresh) and not self._greying.isActive():
            self._greying.start()

    def _show_methods(self, analysis: Analysis | None) -> None:
        state = self._session.document.test
        result = self._calculation.result if analysis else None
        self.methods.display(tables.approximations_of(result) if result else approximations(None, None))
        self.methods.tick(state.curves)

    def _show_family(self, analysis: Analysis | None) -> None:
        curves, delta = self._calculation.sweep, self._session.document.test.delta
        self.family.display(
            tables.two_sided(tables.family(curves), self._calculation.result) if curves else None,
            emphasised=[i for i, named in enumerate(MEMBERS) if named.delta == delta],
        )

    def _show_exact(self, analysis: Analysis | None) -> None:
        result = self._calculation.result if analysis else None
        self.seed.display(self._session.document.test.seed)
        if result and result.orderings:
            self.exact.display(tables.exact_tests(result))
        else:
            self.exact.display(None, (result.design.why_not_simulated if result else None) or "")

    def _two_sided(self, report_table: ReportTable | None) -> ReportTable | None:
        return report_table and tables.two_sided(report_table, self._calculation.result)

    def _show_effects(self, analysis: Analysis | None) -> None:
        self.effects.display(
            self._two_sided(followup_tables.main_effects_table(analysis) if analysis else None)
        )
        self.effects.summary.setText(percentages_in_words(analysis.design) if analysis else "")

    def _show_trend(self, analysis: Analysis | None) -> None:
        self.scores.refresh()
        self.trend.display(self._two_sided(followup_tables.own_effects_table(analysis) if analysis else None))

    def _show_survey(self, analysis: Analysis | None) -> None:
        self.survey.display(followup_tables.percentages_table(analysis) if analysis else None)

    def _show_pairs(self, analysis: Analysis | None) -> None:
        compare = self._session.document.test.compare
        self.compare.select(compare)
        self.compare.setVisible(not (analysis and analysis.design.is_one_way))
        if (analysis, compare) == self._paired:
            return
        self._paired = (analysis, compare)
        self._runner.cancel()
        work = partial(_comparisons, compare == "rows")
        if analysis is None:
            self.pairs.display(None)
        else:
            self.pairs.wait("Comparing…")
            self._runner.start(partial(work, analysis), self.pairs.display)

    def _show_parts(self, analysis: Analysis | None) -> None:
        state = self._session.document.test
        self.rows.display(state.row_margins)
        self.columns.display(state.column_margins)
        try:
            self.parts.display(
                followup_tables.parts(partition_of(analysis.design, state), state.delta) if analysis else None
            )
        except InputError as error:
            self.parts.display(None, str(error))

    def _show_steps(self, analysis: Analysis | None) -> None:
        method, result = self._session.document.test.method, self._calculation.result if analysis else None
        if (shown := (analysis, result and (result.verdict, result.side), method)) != self._stepped:
            self._stepped = shown
            self.steps.display(
                method,
                lambda: analysis_steps(result, method) if result else [],
                lambda: steps_to_hand_in(result, method) if result else [],
            )
