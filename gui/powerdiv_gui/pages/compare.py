"""This module provides the Compare page, which tests every variable of raw data against one grouping variable."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from functools import partial

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QMenu, QWidget

from powerdiv import Comparison, InputError
from powerdiv.answer.result import Settings
from powerdiv.basics.hints import without_hints
from powerdiv.basics.limits import check_alpha
from powerdiv.basics.notes import doubts_weights
from powerdiv.basics.task_control import TaskControl
from powerdiv.documents import editing
from powerdiv.documents.data.comparing import count, tables_of
from powerdiv.documents.data.dataset import Dataset
from powerdiv.documents.model import analyses
from powerdiv.documents.model.comparison_counts import Counted
from powerdiv.documents.model.document import ComparisonAnalysis, TableAnalysis
from powerdiv.documents.model.settings import OWN_TABLE, CompareState
from powerdiv.documents.model.tabulation import Tabulation
from powerdiv.documents.question.engine_inputs import answer_settings
from powerdiv.report.comparison import comparisons
from powerdiv.report.model import Block, ReportTable
from powerdiv.report.tables.comparison_tables import (
    SECTIONS,
    comparison_report,
    remarks,
    row_owners,
    summary_table,
)
from powerdiv.statistic.family import member, parse_delta
from powerdiv_gui.case_finder import CaseFinder
from powerdiv_gui.clipboard import add_copy_actions
from powerdiv_gui.exporting.exporter import Exporter
from powerdiv_gui.exporting.reporting import Report
from powerdiv_gui.session import Session
from powerdiv_gui.tasks import Runner
from powerdiv_gui.theme import theme
from powerdiv_gui.widgets.basics import (
    Choice,
    add_tick,
    button,
    card,
    column,
    label,
    menu_button,
    row,
    scrolling,
)
from powerdiv_gui.widgets.case_filter import fill_filter, filter_title
from powerdiv_gui.widgets.category_menu import CategoryMenu
from powerdiv_gui.widgets.field import Field, Problem, number_field
from powerdiv_gui.widgets.progress import ProgressBar
from powerdiv_gui.widgets.report_table_view import ReportTableView
from powerdiv_gui.widgets.text import Text
from powerdiv_gui.widgets.weight_pickers import WeightChoice, WeightPickers

_ADJUSTMENTS = {"holm": "Holm", "fdr": "False discovery"}
_PERCENTS = {"group": "% of group", "category": "% of row"}
_INVITATION = "Choose the groups under “By”, and every other variable is tested against them."
_NO_CASES = "Open or paste raw data, with a row for each case, to compare its variables here."
_MOST_ROWS, _REMARKS_HEIGHT = 3000, 76


class ComparePage(QWidget):
    """The page that shows a table of every variable by group, with p-values adjusted for multiple tests.

    Only counting needs the cases. Everything else works from the counts that the document keeps. `comparison` is
    the result that is shown, which may still be incomplete.
    """

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, adjust = session, partial(session.adjust, "compare")
        self._counter, self._tester = Runner(self), Runner(self)
        self._finder = CaseFinder(session, self, "The groups and the cases cannot change.", self._refresh)
        self._tested: tuple[Counted, CompareState] | None = None
        self._shown = Tabulation()
        # The tabulation that the user chose, while it is still being counted or after it was refused.
        self._wanted: Tabulation | None = None
        self.comparison: Comparison | None = None
        self.problem = Problem()
        self.by = Choice("Groups", {}, lambda key: self._count(self._tabulation.with_rows(key), "the groups"))
        self.weight, self.weighting = WeightChoice(self._count), WeightPickers(self._count)
        self._categories = CategoryMenu(session, self, self._count, self.problem.report)
        self.categories = menu_button(
            "Categories", "Leave out categories, or cut a number into bands", self._offer_categories
        )
        self.cases = menu_button("All cases", "Choose a subgroup of the cases", self._offer_filter)
        self.variables = menu_button("Variables", "Choose the variables", self._offer_variables)
        self.percents = Choice("Percentages", _PERCENTS, lambda whole: adjust(percent_of=whole))
        self.adjustment = Choice("Adjustment", _ADJUSTMENTS, lambda kind: adjust(adjustment=kind))
        self.delta = Field("δ", parse_delta, lambda delta: adjust(delta=delta), self.problem, 5)
        self.alpha = number_field("α", check_alpha, lambda alpha: adjust(alpha=alpha), self.problem, 5)
        self.copy_menu = menu_button("Copy", "Copy or save the table", self._offer_copies)
        self.resume = button("Find the rest", self._test)
        self.table = ReportTableView("The variables by group", _MOST_ROWS)
        self.table.cellActivated.connect(self._open)
        self.caption, self.remarks = Text("quiet"), Text("quiet")
        self._remarks = scrolling(column(self.remarks, None))
        counting = row(
            *(label("By"), self.by, self.cases, self.categories, label("  Weight"), self.weight),
            (self.weighting, 1000),
            None,
        )
        controls = row(
            *(self.variables, self.percents),
            *(label("  Adjust"), self.adjustment, label("  δ"), self.delta, label("  α"), self.alpha),
            *(None, self.copy_menu),
        )
        waiting = row(
            (self.caption, 1), ProgressBar(self._tester, "Progress of the exact tests"), self.resume
        )
        self.setLayout(
            column(
                card(counting, controls, self.problem),
                (card(waiting, (self.table, 1), self._remarks), 1),
                spacing=8,
            )
        )
        session.changed.connect(self._refresh)
        session.interrupted.connect(self._interrupt)
        session.begun.connect(self._begin)
        self._tester.state_changed.connect(self._offer_resuming)
        self._offer_resuming()

    @property
    def _analysis(self) -> ComparisonAnalysis:
        return self._session.committed.comparison

    @property
    def _tabulation(self) -> Tabulation:
        return self._wanted or self._analysis.tabulation

    @property
    def _dataset(self) -> Dataset | None:
        return self._session.dataset_of(self._tabulation)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._refresh()

    def _begin(self) -> None:
        self._finder.forget()
        self._refresh()

    def _interrupt(self) -> None:
        self._counter.cancel()
        self.problem.report("")
        if self._wanted:
            self._wanted = None
            self._refresh()

    def _refresh(self) -> None:
        if not self.isVisible() or self._session.committed.page != "compare":
            return
        analysis = self._analysis
        if analysis.tabulation != self._shown:
            self._shown, self._wanted = analysis.tabulation, None
        state, tabulation, dataset = analysis.compare, self._tabulation, self._dataset
        if tabulation.source and not dataset:
            self._finder.seek(tabulation)
        by = tabulation.rows
        keys = [
            key
            for key in (*(dataset.categorical(tabulation) if dataset else ()), by)
            if key and key != tabulation.weight
        ]
        self.by.set_options(({} if by else {"": "Choose…"}) | {key: key for key in keys})
        self.by.select(by)
        for control in (self.by, self.weight, self.weighting, self.categories):
            control.setEnabled(dataset is not None)
        self.weight.display(tabulation, dataset)
        self.weighting.display(
            tabulation, dataset.keys if dataset else [], doubts_weights(analysis.counted.notes)
        )
        self.cases.setEnabled(bool(dataset and by))
        self.cases.setText(filter_title(tabulation))
        names = [each.name for each in analysis.counted.variables if not each.reason]
        self.variables.setText(
            f"Variables: {len({*names} - {*state.hidden})} of {len(names)}" if by else "Variables"
        )
        self.variables.setEnabled(bool(names))
        self.percents.select(state.percent_of)
        self.adjustment.select(state.adjustment)
        self.delta.display(member(state.delta).written)
        self.alpha.display(state.alpha)
        # The adjustment and the percentages affect only the display, so changing them does not rerun the tests.
        if (
            question := (analysis.counted, replace(state, adjustment="holm", percent_of="group"))
        ) != self._tested:
            self._tested, self.comparison = question, None
            self._test()
        self._show(self.comparison)

    def _count(self, tabulation: Tabulation, what: str) -> None:
        """Count the cases for this tabulation in the background, and store the counts as one undo step.

        A choice that is refused stays in the controls beside the reason, so that the next choice can build on it.
        """
        if not (dataset := self._dataset):
            return
        before = self._analysis

        def work(control: TaskControl) -> tuple[Dataset, Counted]:
            held = dataset.holding(tabulation, control) if dataset.lacks(tabulation) else dataset
            return held, count(held, tabulation, control) if tabulation.rows else Counted()

        def keep(found: tuple[Dataset, Counted]) -> None:
            self._session.datasets[dataset.source.reading], self._wanted = found[0], None
            if self._session.committed.page == "compare" and self._analysis.tabulation == before.tabulation:
                self._session.change(
                    f"changing {what}", partial(editing.compared, tabulation=tabulation, counted=found[1])
                )
            self._refresh()

        def refuse(reason: Exception) -> None:
            self.problem.report(f"{without_hints(str(reason))} The comparison is as it was.")

        self._wanted = tabulation
        self._counter.start(work, keep, refuse)
        self._refresh()

    def _test(self) -> None:
        if self._analysis.counted.groups:
            self._tester.stream(partial(_comparisons, self._analysis), self._show, self.problem.report)
        else:
            self._tester.cancel()

    def _show(self, comparison: Comparison | None) -> None:
        self.comparison, state, groups = comparison, self._analysis.compare, self._analysis.counted.groups
        self.table.setVisible(comparison is not None or bool(groups))
        self.copy_menu.setEnabled(bool(comparison and comparison.is_complete))
        fixed = "" if self._dataset else self._finder.status
        if comparison is None:
            self.table.display(None)
            has_cases = bool(self._tabulation.source)
            self.caption.setText("" if groups else (fixed or _INVITATION) if has_cases else _NO_CASES)
        else:
            report_table, owners = _summary(comparison, state), row_owners(comparison)
            self.table.display(
                report_table,
                {
                    i
                    for i, each in enumerate(owners)
                    if (p := getattr(each, state.adjustment)) and p.rejects(state.alpha)
                },
            )
            use = fixed or "Double-click a variable, or press Enter, to open it as a table."
            self.caption.setText(f"{report_table.caption}. Blue rows have an adjusted p within α. {use}")
        self.remarks.setText("\n".join(f"• {text}" for text in remarks(comparison)) if comparison else "")
        self.remarks.relax()
        self._remarks.setMaximumHeight(
            theme().look.size(_REMARKS_HEIGHT) if self.table.isVisible() else 10**4
        )
        self._offer_resuming()

    def _offer_resuming(self) -> None:
        is_cut_short = self.comparison is not None and not self.comparison.is_complete
        self.resume.setVisible(is_cut_short and not self._tester.is_busy)

    def _open(self, line: int) -> None:
        if not (self.comparison and (dataset := self._dataset)) or line >= _MOST_ROWS:
            return
        state, own = self._analysis.compare, self._analysis.tabulation
        tabulation = replace(own, rows=row_owners(self.comparison)[line].name, columns=own.rows)
        test = replace(OWN_TABLE, delta=state.delta, alpha=state.alpha)
        for place, each in enumerate(self._session.committed.analyses):
            if (
                isinstance(each, TableAnalysis)
                and each.tabulation == tabulation
                and answer_settings(each.test) == answer_settings(test)
                and each.test.design == test.design
            ):
                self._session.show_analysis(place)
                return
        try:
            table = TableAnalysis(dataset.counted(tabulation), test, tabulation)
        except InputError as error:
            self.problem.report(error)
        else:
            self._session.rearrange("opening a variable", partial(analyses.inserted, new=table))

    def _offer_filter(self, menu: QMenu) -> None:
        if dataset := self._dataset:
            fill_filter(menu, dataset, self._tabulation, partial(self._count, what="the subgroup"))

    def _offer_categories(self, menu: QMenu) -> None:
        names = [each.name for each in self._analysis.counted.variables if not each.reason]
        recoded = [
            each.column
            for each in self._tabulation.codings
            if each.left_out and each.column != self._tabulation.rows
        ]
        self._categories.fill(
            menu, self._tabulation, [self._tabulation.rows], list(dict.fromkeys([*names, *recoded]))
        )

    def _offer_variables(self, menu: QMenu) -> None:
        state, adjust = self._analysis.compare, partial(self._session.adjust, "compare")
        names = tuple(each.name for each in self._analysis.counted.variables if not each.reason)
        menu.addAction("All", partial(adjust, hidden=()))
        menu.addAction("None", partial(adjust, hidden=names))
        menu.addSeparator()
        for name in names:
            hidden = tuple(each for each in names if (each in state.hidden) != (each == name))
            add_tick(menu, name, name not in state.hidden, partial(adjust, hidden=hidden))

    def _offer_copies(self, menu: QMenu) -> None:
        add_copy_actions(menu, lambda: self.table.report_table)
        report_table = replace(self.table.report_table, caption="Comparison")
        menu.addAction("Save as a &workbook or CSV…", lambda: Exporter.of(self._session).table(report_table))

    def report(self) -> Report | None:
        """Return the report of the comparison, ready to be exported, or None if no groups have been counted."""
        analysis = self._analysis
        source = self._session.committed.source_of(analysis.tabulation).reading.file_name

        def blocks(left_out: Collection[str], control: TaskControl) -> list[Block]:
            *_, comparison = _comparisons(analysis, control)
            return comparison_report(comparison, _summary(comparison, analysis.compare), source, left_out)

        return Report(SECTIONS, blocks) if analysis.counted.groups else None


def _comparisons(analysis: ComparisonAnalysis, control: TaskControl) -> Iterator[Comparison]:
    state = analysis.compare
    return comparisons(
        *tables_of(analysis.counted, state.hidden), Settings(state.delta, state.alpha), control
    )


def _summary(comparison: Comparison, state: CompareState) -> ReportTable:
    return summary_table(comparison, [state.adjustment], by_row=state.percent_of == "category")
