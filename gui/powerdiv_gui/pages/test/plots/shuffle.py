"""This module provides the Shuffle tab, which draws tables under H₀, plots a dot for each, and counts the tail."""

from functools import lru_cache, partial

import numpy as np
from PySide6.QtGui import QKeySequence, QResizeEvent, QShortcut
from PySide6.QtWidgets import QBoxLayout, QWidget

from powerdiv.answer.result import Result
from powerdiv.answer.shuffling import Shuffles, Tally, most_shuffles, why_not_shuffled
from powerdiv.basics.arrays import Floats
from powerdiv.basics.formatting import format_fixed
from powerdiv.basics.limits import check_seed
from powerdiv.chisquared.normal import normal_density
from powerdiv.designs.design import Design
from powerdiv.exact.null_distribution import QUICK_COST, histogram_edges
from powerdiv.report.prose import shuffling as words
from powerdiv.statistic.table import Table
from powerdiv_gui.pages.test.calculation import Calculation
from powerdiv_gui.plots.chart import Chart, ChartAxis, ChartLayer, Line, Rule, bars
from powerdiv_gui.plots.distribution_layers import density_ceiling, density_points
from powerdiv_gui.plots.dot_plot import DotPlot, Piles, figure_marks
from powerdiv_gui.tasks import Runner
from powerdiv_gui.widgets.announce import Announcer
from powerdiv_gui.widgets.basics import button, column, holder, label, row
from powerdiv_gui.widgets.field import Problem, number_field
from powerdiv_gui.widgets.lazy import WhenShown
from powerdiv_gui.widgets.small_table import SmallTable
from powerdiv_gui.widgets.text import Text

# How many tables each button adds, with its text and any key.
_BUTTONS = {1: ("Shuffle once", "F9"), 10: ("10", ""), 100: ("100", ""), 1000: ("1,000", "Shift+F9")}
_Z_EDGES = np.linspace(-4.1, 4.1, 42)


@lru_cache(maxsize=4)
def _frame(df: int, is_z: bool) -> tuple[Floats, tuple[Floats, Floats], float]:
    """Return the bin edges, the approximating density curve, and the greatest density that the plot must hold."""
    if is_z:
        z = np.linspace(_Z_EDGES[0], _Z_EDGES[-1], 120)
        return _Z_EDGES, (z, normal_density(z)), 0.5
    edges = histogram_edges(df)
    return edges, density_points(df, edges[0], edges[-1], 120), 1.15 * density_ceiling(df)


def _chart(title: str, name: str, edges: Floats, is_z: bool) -> Chart:
    """Return the dot plot's axes and legend.

    Its layers only fill the legend. Everything that is seen depends on δ, so it is painted over the chart.
    """
    keys: list[ChartLayer] = [
        bars(edges[:2], [0], "guide", "Shuffled tables"),
        bars(edges[:2], [0], "exact", "As extreme as yours"),
        Line([], [], "reference", "Normal curve" if is_z else "Chi-squared curve"),
    ]
    x = ChartAxis(f"{name} (any beyond the axis lie at its end)", (float(edges[0]), float(edges[-1])))
    return Chart(title, x, ChartAxis("", (0, 1), names=()), keys, headroom=True)


def _named(tally: Tally, value: float) -> str:
    return f"{tally.name} = {format_fixed(round(float(value), 2), 2)}"


class ShufflePanel(QWidget):
    """The tab on which the user draws random tables under H₀, and compares their statistics with the observed one.

    The document keeps only the seed and the number of tables, from which the same tables are drawn again. `tally`
    holds their statistics, and is None until some have been computed.
    """

    def __init__(self, calculation: Calculation) -> None:
        super().__init__()
        self._calculation, self._session = calculation, calculation.session
        self._shuffles: Shuffles | None = None
        self.tally: Tally | None = None
        self._asked: tuple[Design, int, int] | None = None
        self._scored: object = None
        self._shown: tuple[Shuffles, int] | None = None
        self._drawer, self._scorer = Runner(self, urgent=True), Runner(self, finishes=True)
        self.plot = DotPlot(self._session, "Shuffle")
        self.plot.picked.connect(self._pick)
        self.buttons = {}
        for count, (text, key) in _BUTTONS.items():
            self.buttons[count] = each = button(text, partial(self._add, count), key, primary=count == 1)
            each.setAccessibleName(text if count == 1 else f"Shuffle {text} times")
            if key:
                QShortcut(QKeySequence(key), self).activated.connect(each.click)
        self.clear = button("Clear", lambda: self._session.adjust("test", shuffles=0))
        problem = Problem()
        self.seed = number_field(
            "Seed", check_seed, lambda seed: self._session.adjust("test", seed=seed), problem, 4
        )
        self.count, self.targets = Text("figure", "shuffleCount"), Text("", "shuffleTargets")
        self._announcer = Announcer(self.count)
        self.own = SmallTable("Your table")
        self.drawn = SmallTable("The shuffled table", like=self.own)
        self._own_title, self._drawn_title = Text("title"), Text("title", "shuffleTitle")
        self._tables = tables = row(
            (column(self._own_title, (self.own, 1), spacing=1), 1),
            (column(self._drawn_title, (self.drawn, 1), spacing=1), 1),
            spacing=14,
        )
        controls = row(*self.buttons.values(), self.clear, None, label("Seed", "quiet"), self.seed, spacing=4)
        left = holder(column(controls, problem, self.count, self.targets, (tables, 1), spacing=3))
        layout = row((left, 42), (self.plot, 58), spacing=12)
        layout.setContentsMargins(4, 5, 0, 0)
        self.setLayout(layout)
        self._update = WhenShown(self, self._refresh)
        calculation.updated.connect(self._update.request)
        self._update.request()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._arrange_tables()

    def _arrange_tables(self) -> None:
        """Put the two small tables side by side, or one above the other if that allows larger type.

        Stacking usually suits a wide table in a presentation.
        """
        room, title = self._tables.geometry(), self._own_title.height() + self._tables.spacing()
        abreast = self.own.type_size_in(room.width() / 2, room.height() - title)
        stacked = self.own.type_size_in(room.width(), room.height() / 2 - title)
        ways = QBoxLayout.Direction
        self._tables.setDirection(ways.TopToBottom if stacked > abreast else ways.LeftToRight)

    def _add(self, more: int) -> None:
        if design := self._calculation.design:
            most = most_shuffles(design)
            self._session.adjust("test", shuffles=min(self._session.committed.test.shuffles + more, most))

    def _refresh(self) -> None:
        result, state = self._calculation.result, self._session.document.test
        self.seed.display(state.seed)
        self.clear.setEnabled(state.shuffles > 0)
        reason = why_not_shuffled(result.design) if result else "Shuffling needs a table that can be tested."
        for each in self.buttons.values():
            each.setEnabled(
                result is not None and not reason and state.shuffles < most_shuffles(result.design)
            )
        if result is None or reason:
            self._forget()
            self._asked = None
            self._show(None)
            self.plot.clear(reason or "")
            return
        wanted = result.design, state.seed, min(state.shuffles, most_shuffles(result.design))
        if wanted != self._asked:
            is_more = self._asked is not None and wanted[:2] == self._asked[:2] and wanted[2] > self._asked[2]
            if not is_more:
                self._forget()
            self._asked = wanted
            if wanted[2]:
                self._drawer.start(partial(Shuffles.of, *wanted, self._shuffles), self._drawn)
        self._score(result)

    def _forget(self) -> None:
        self._drawer.cancel()
        self._scorer.cancel()
        self._shuffles = self.tally = self._scored = self.plot.chosen = None

    def _drawn(self, shuffles: Shuffles) -> None:
        self._shuffles = shuffles
        self._update.request()

    def _score(self, result: Result) -> None:
        """Compute the drawn tables' statistics, on a worker thread if that is costly, and update the tab.

        Until the worker finishes, the old dots stay in view under the name of the statistic that they show.
        """
        shuffles = self._shuffles
        if shuffles and (scored := (shuffles, result.settings)) != self._scored:
            self._scored = scored
            if shuffles.stack.cost <= QUICK_COST:
                self._scorer.cancel()
                self._take(shuffles.tally(result))
            else:
                self._scorer.start(lambda _: shuffles.tally(result), self._arrived)
        self._show(result)

    def _arrived(self, tally: Tally) -> None:
        self._take(tally)
        self._show(self._calculation.result)

    def _take(self, tally: Tally) -> None:
        """Store a new tally. Select the last dot if the number of tables changed, and animate a single new dot."""
        before, self.tally = 0 if self.tally is None else len(self.tally.values), tally
        if len(tally.values) != before:
            self.plot.chosen = len(tally.values) - 1
        if len(tally.values) == before + 1:
            self.plot.drop()

    def _pick(self, dot: int) -> None:
        self.plot.chosen = dot
        self._show(self._calculation.result)

    def _show(self, result: Result | None) -> None:
        tally = self.tally
        if tally and result:
            self.count.setText(words.counted(tally, result))
            self.targets.setText("   ".join(words.targets(tally, result)))
        else:
            self.count.setText("No shuffles yet" if result else "")
            self.targets.setText("")
        self._announcer.follow(self.count.text())
        self._show_tables(result)
        self.plot.piles = None
        if result and self._calculation.is_scipy_loaded:
            self._show_plot(result)

    def _show_tables(self, result: Result | None) -> None:
        tally, shuffles, chosen = self.tally, self._shuffles, self.plot.chosen
        if (table := _own_table(result.design) if result else None) is not self.own.table:
            self.own.display(table)
            self._arrange_tables()
        own = f": {_named(tally, tally.observed)}" if tally else ""
        self._own_title.setText(f"Yours{own}" if result else "")
        if not (tally and shuffles and chosen is not None):
            self._shown = None
            self.drawn.display(None)
            self._drawn_title.setText("")
            return
        if (shuffles, chosen) != self._shown:
            self._shown = shuffles, chosen
            self.drawn.display(shuffles.design.table_of(shuffles.drawn[:, chosen]))
        self._drawn_title.setText(f"No. {chosen + 1:,}: {_named(tally, tally.values[chosen])}")

    def _show_plot(self, result: Result) -> None:
        is_z, df = bool(result.side), result.tested.df
        edges, curve, ceiling = _frame(df, is_z)
        if tally := self.tally:
            text = f"yours, {_named(tally, tally.observed)}"
            rule = Rule("x", tally.observed, "marker", text)
            self.plot.piles = Piles(
                tally.values, tally.is_extreme, edges, curve, ceiling, rule, result.side == "less"
            )
        name = "z" if is_z else "The statistic" if result.tested.uses_delta else result.tested.symbol
        key = words.what_a_shuffle_is(result.design), name
        self.plot.subgroup = result.design.table.subgroup
        self.plot.display(
            (key, df, is_z), lambda _: _chart(*key, edges, is_z), partial(figure_marks, self.plot.piles)
        )


@lru_cache(maxsize=1)
def _own_table(design: Design) -> Table:
    return design.table_of(design.observed.ravel()) if design.can_vary else design.table
