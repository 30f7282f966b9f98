"""The Compare page: every variable of raw data against one grouping."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from functools import partial

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QMenu, QWidget

from powerdiv import Comparison, InputError
from powerdiv.answer.result import Settings
from powerdiv.basics.limits import check_alpha
from powerdiv.basics.watch import Watch
from powerdiv.documents.compared import CompareState, Counted
from powerdiv.documents.comparing import count, tables_of
from powerdiv.documents.dataset import Dataset, file_name
from powerdiv.documents.origin import Origin
from powerdiv.report.blocks import Block, Listing
from powerdiv.report.comparison import comparisons
from powerdiv.report.comparison_tables import SECTIONS, comparison_report, remarks, row_owners, summary_table
from powerdiv.statistic.family import member, parse_delta
from powerdiv_gui.case_finder import CaseFinder
from powerdiv_gui.clipboard import add_copy_actions
from powerdiv_gui.files.exporting import Exporter
from powerdiv_gui.files.reporting import Report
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
from powerdiv_gui.widgets.field import Field, Problem, number_field
from powerdiv_gui.widgets.listing_view import ListingView
from powerdiv_gui.widgets.progress import Progress
from powerdiv_gui.widgets.text import Text

_ADJUSTMENTS = {"holm": "Holm", "fdr": "False discovery"}
_PERCENTS = {"group": "% of group", "category": "% of row"}
_INVITATION = "Choose the groups under “By”, and every other variable is tested against them."
_NO_CASES = "Open or paste raw data, with a row for each case, to compare its variables here."
_MOST_ROWS, _REMARKS_HEIGHT = 3000, 76


class ComparePage(QWidget):
    """Counting needs the cases. All else works from the counts that the document keeps."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, adjust = session, partial(session.adjust, "compare")
        self._counter, self._tester = Runner(self), Runner(self)
        self._finder = CaseFinder(session, self, "The groups and the cases cannot change.", self._refresh)
        self._tested: CompareState | None = None
        self.comparison: Comparison | None = None
        self.problem = Problem()
        self.by = Choice("Groups", {}, lambda key: self._count(replace(self._origin, rows=key)))
        self.cases = menu_button("All cases", "Choose a subgroup of the cases", self._offer_filter)
        self.variables = menu_button("Variables", "Choose the variables", self._offer_variables)
        self.percents = Choice("Percentages", _PERCENTS, lambda whole: adjust(percent_of=whole))
        self.adjustment = Choice("Adjustment", _ADJUSTMENTS, lambda kind: adjust(adjustment=kind))
        self.delta = Field("δ", parse_delta, lambda delta: adjust(delta=delta), self.problem, 5)
        self.alpha = number_field("α", check_alpha, lambda alpha: adjust(alpha=alpha), self.problem, 5)
        self.copy_menu = menu_button("Copy", "Copy or save the table", self._offer_copies)
        self.resume = button("Find the rest", self._test)
        self.table = ListingView("The variables by group", _MOST_ROWS)
        self.table.cellActivated.connect(self._open)
        self.caption, self.remarks = Text("quiet"), Text("quiet")
        self._remarks = scrolling(column(self.remarks, None))
        controls = row(
            *(label("By"), self.by, self.cases, self.variables, self.percents),
            *(label("  Adjust"), self.adjustment, label("  δ"), self.delta, label("  α"), self.alpha),
            *(None, self.copy_menu),
        )
        waiting = row((self.caption, 1), Progress(self._tester, "Progress of the exact tests"), self.resume)
        self.setLayout(
            column(
                card(controls, self.problem), (card(waiting, (self.table, 1), self._remarks), 1), spacing=8
            )
        )
        session.changed.connect(self._refresh)
        session.interrupted.connect(self._interrupt)
        session.begun.connect(self._begin)
        self._tester.state_changed.connect(self._offer_resuming)
        self._offer_resuming()

    @property
    def _origin(self) -> Origin:
        """The Test page's data, weights and codings, with the groups and cases that were chosen here for them."""
        tested, own = self._session.kept.origin, self._session.kept.compare.counted.origin
        if not tested.rows:
            return own
        if tested.reading == own.reading:
            return replace(own, codings=tested.codings).weighted_like(tested)
        return Origin(tested.reading, where=tested.where, codings=tested.codings).weighted_like(tested)

    @property
    def _dataset(self) -> Dataset | None:
        return self._session.datasets.get(self._origin.reading)

    @property
    def _state(self) -> CompareState:
        """Counts of other data or other weights are kept, but must not pass for those of the Test page's."""
        state = self._session.kept.compare
        return state if state.counted.origin == self._origin else replace(state, counted=Counted())

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._refresh()

    def _begin(self) -> None:
        self._finder.forget()
        self._refresh()

    def _interrupt(self) -> None:
        self._counter.cancel()
        self.problem.report("")

    def _refresh(self) -> None:
        if not self.isVisible():
            return
        state, origin, dataset = self._state, self._origin, self._dataset
        if origin.reading.digest and not dataset:
            self._finder.seek(origin if origin.rows else self._session.kept.origin)
        by = state.counted.origin.rows
        keys = [
            key for key in (*(dataset.values(origin) if dataset else ()), by) if key and key != origin.weight
        ]
        self.by.set_options(({} if by else {"": "Choose…"}) | {key: key for key in keys})
        self.by.select(by)
        self.by.setEnabled(dataset is not None)
        self.cases.setEnabled(bool(dataset and by))
        self.cases.setText(filter_title(origin))
        names = [each.name for each in state.counted.variables if not each.reason]
        self.variables.setText(
            f"Variables: {len({*names} - {*state.hidden})} of {len(names)}" if by else "Variables"
        )
        self.variables.setEnabled(bool(names))
        self.percents.select(state.percent_of)
        self.adjustment.select(state.adjustment)
        self.delta.display(member(state.delta).written)
        self.alpha.display(state.alpha)
        # Another way to show the same tests does not run them again.
        if (question := replace(state, adjustment="holm", percent_of="group")) != self._tested:
            self._tested, self.comparison = question, None
            self._test()
        self._show(self.comparison)

    def _count(self, origin: Origin) -> None:
        if not (origin.rows and (dataset := self._dataset)):
            return

        def keep(counted: Counted) -> None:
            self.problem.report("")
            is_same_data = origin.reading == self._session.kept.compare.counted.origin.reading
            self._session.adjust(
                "compare", counted=counted, hidden=self._state.hidden if is_same_data else ()
            )
            self._refresh()

        def refuse(reason: Exception) -> None:
            self.problem.report(f"{reason} The comparison is as it was.")

        self._counter.start(partial(count, dataset, origin), keep, refuse)

    def _test(self) -> None:
        if self._state.counted.groups:
            self._tester.stream(partial(_comparisons, self._state), self._show, self.problem.report)
        else:
            self._tester.cancel()

    def _show(self, comparison: Comparison | None) -> None:
        self.comparison, state = comparison, self._state
        self.table.setVisible(comparison is not None or bool(state.counted.groups))
        self.copy_menu.setEnabled(bool(comparison and comparison.is_complete))
        fixed = "" if self._dataset else self._finder.status
        if comparison is None:
            self.table.display(None)
            has_cases = bool(self._origin.reading.digest)
            self.caption.setText(
                "" if state.counted.groups else (fixed or _INVITATION) if has_cases else _NO_CASES
            )
        else:
            listing, owners = _listing(comparison, state), row_owners(comparison)
            self.table.display(
                listing,
                {
                    i
                    for i, each in enumerate(owners)
                    if (p := getattr(each, state.adjustment)) and p.rejects(state.alpha)
                },
            )
            use = fixed or "Double-click a variable, or press Enter, to open it on the Test page."
            self.caption.setText(f"{listing.caption}. Blue rows have an adjusted p within α. {use}")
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
        state, own = self._state, self._origin
        origin = replace(own, rows=row_owners(self.comparison)[line].name, columns=own.rows)
        try:
            draft = dataset.counted(origin)
        except InputError as error:
            self.problem.report(error)
            return
        settings = {"delta": state.delta, "alpha": state.alpha, "design": "auto", "basis": "auto"}
        self._session.replace_table("test", draft, "opening a variable", origin, **settings)
        self._session.show_page("test")

    def _offer_filter(self, menu: QMenu) -> None:
        if dataset := self._dataset:
            fill_filter(menu, dataset.values(self._origin), self._origin, self._count)

    def _offer_variables(self, menu: QMenu) -> None:
        state, adjust = self._state, partial(self._session.adjust, "compare")
        names = tuple(each.name for each in state.counted.variables if not each.reason)
        menu.addAction("All", partial(adjust, hidden=()))
        menu.addAction("None", partial(adjust, hidden=names))
        menu.addSeparator()
        for name in names:
            hidden = tuple(each for each in names if (each in state.hidden) != (each == name))
            add_tick(menu, name, name not in state.hidden, partial(adjust, hidden=hidden))

    def _offer_copies(self, menu: QMenu) -> None:
        add_copy_actions(menu, lambda: self.table.listing)
        listing = replace(self.table.listing, caption="Comparison")
        menu.addAction("Save as a &workbook or CSV…", lambda: Exporter.of(self._session).table(listing))

    def report(self) -> Report | None:
        state = self._state
        source = file_name(state.counted.origin)

        def blocks(left_out: Collection[str], watch: Watch) -> list[Block]:
            *_, comparison = _comparisons(state, watch)
            return comparison_report(comparison, _listing(comparison, state), source, left_out)

        return Report(SECTIONS, blocks) if state.counted.groups else None


def _comparisons(state: CompareState, watch: Watch) -> Iterator[Comparison]:
    return comparisons(*tables_of(state), Settings(state.delta, state.alpha), watch)


def _listing(comparison: Comparison, state: CompareState) -> Listing:
    return summary_table(comparison, [state.adjustment], by_row=state.percent_of == "category")
