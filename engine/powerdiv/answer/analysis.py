"""The chi-squared test of one table, at one δ or along a range of δ."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from powerdiv.answer.adequacy import adequacy_notes
from powerdiv.basics.arrays import Floats
from powerdiv.basics.limits import MAX_STATISTIC, check_alpha
from powerdiv.basics.notes import Note
from powerdiv.basics.pvalue import PValue
from powerdiv.basics.task_control import TaskControl
from powerdiv.chisquared.methods import METHODS
from powerdiv.chisquared.reference import log_upper_tail
from powerdiv.chisquared.tails import Tail, tail
from powerdiv.designs.design import Design
from powerdiv.designs.registry import DesignKey, design_for
from powerdiv.reading.objects import TableLike, Weights
from powerdiv.statistic.divergence import contributions, statistic
from powerdiv.statistic.family import MEMBERS, member, parse_delta


@dataclass(frozen=True, eq=False)
class Analysis:
    """A finished test. `tail` is None, and so are the p-values, when the statistic is infinite.

    A survey's `statistic` and `cell_terms` are divided by its design effect.
    """

    delta: float
    statistic: float
    alpha: float
    yates: bool
    tail: Tail | None
    notes: tuple[Note, ...]
    design: Design = field(repr=False)
    cell_terms: Floats = field(repr=False)

    @property
    def name(self) -> str:
        return member(self.delta).name + (" (Yates)" if self.yates else "")

    @property
    def df(self) -> int:
        return self.design.df

    @property
    def n(self) -> float:
        return self.design.n

    @property
    def p(self) -> float | None:
        return None if self.tail is None else self.tail.p

    @property
    def log10_p(self) -> float | None:
        return None if self.tail is None else self.tail.log10_p

    @property
    def methods(self) -> Mapping[str, PValue | None]:
        return dict.fromkeys(METHODS) if self.tail is None else self.tail.methods

    @property
    def expected(self) -> Floats:
        """Expected counts in the table's shape, with NaN in a cell that is not tested."""
        return self.design.in_table_shape(self.design.expected)

    @property
    def contributions(self) -> Floats:
        """Each cell's share of the statistic, laid out like `expected`."""
        return self.design.in_table_shape(self.cell_terms)


def analyze(
    table: TableLike,
    delta: float | str = 1.0,
    *,
    alpha: float = 0.05,
    yates: bool = False,
    expected: Weights | None = None,
    estimated: int = 0,
    design: DesignKey = "auto",
) -> Analysis:
    """Test a table for independence, or a single row or column for goodness of fit.

    `expected` gives a goodness-of-fit test's proportions, in any scale, and `estimated` the number
    of parameters that were fitted to get them. `yates` applies only where df is 1. `design` names another
    null hypothesis: "paired", or a law to fit.
    """
    return analyze_design(
        design_for(table, expected, estimated, design), parse_delta(delta), check_alpha(alpha), yates
    )


def analyze_design(design: Design, delta: float, alpha: float, yates: bool) -> Analysis:
    observed, deviation = corrected(design, yates)
    terms = contributions(observed, design.expected, delta, deviation) / design.design_effect
    total = float(_capped(terms.sum()))
    notes = [*design.table.notes, *design.notes_at(alpha)]
    if not (design.is_integer or design.rao_scott):
        message = (
            "Some counts are not whole numbers. The test needs counts, not percentages or means, "
            "and there is no exact test."
        )
        notes.append(Note("non-integer", message))
    if yates and design.rao_scott:
        notes.append(
            Note("yates-ignored", "Yates' correction is for whole counts, so a survey does without it.")
        )
    elif yates and design.df != 1:
        notes.append(
            Note("yates-ignored", f"Yates' correction is for df = 1, so it was not used at df = {design.df}.")
        )
    if np.isinf(total):
        cause = (
            "A zero count makes the statistic infinite for δ ≤ −1"
            if (observed == 0).any()
            else "The statistic overflows"
        )
        notes.append(Note("infinite-statistic", f"{cause}, so it has no chi-squared p-value."))
    upper = None if np.isinf(total) else tail(total, design.df)
    notes += [*adequacy_notes(design, delta), *(upper.notes if upper else ())]
    return Analysis(delta, total, alpha, yates and design.takes_yates, upper, tuple(notes), design, terms)


def corrected(design: Design, yates: bool) -> tuple[Floats, Floats]:
    """O and O − E. Yates' correction moves each O toward E by a half, but never past it."""
    if not (yates and design.takes_yates):
        return design.observed, design.deviation
    move = np.clip(design.deviation, -0.5, 0.5)
    return design.observed - move, design.deviation - move


def _capped(statistics: ArrayLike) -> Floats:
    return np.where(np.greater(statistics, MAX_STATISTIC), np.inf, statistics)


@dataclass(frozen=True, eq=False)
class Sweep:
    """The statistic and the logarithm of every p-value at each δ; NaN where there is no p-value."""

    deltas: Floats
    statistics: Floats
    log_p: Floats
    methods: Mapping[str, Floats]


def sweep(design: Design, deltas: ArrayLike, yates: bool, control: TaskControl) -> Sweep:
    deltas = np.asarray(deltas, dtype=np.float64)
    observed, deviation = corrected(design, yates)
    parts = []
    for part in np.array_split(deltas, 1 + deltas.size * observed.size // 50_000):
        control.check()
        parts.append(statistic(observed, design.expected, part, deviation))
    statistics = _capped(np.concatenate(parts) / design.design_effect)
    methods = {id: method.log_tail(statistics, design.df) for id, method in METHODS.items()}
    return Sweep(deltas, statistics, log_upper_tail(statistics, design.df), methods)


def delta_grid(low: float, high: float, points: int) -> Floats:
    """Evenly spread δ values that include the named members."""
    even = np.linspace(low, high, points).round(9)
    return np.union1d(even, [named.delta for named in MEMBERS if low <= named.delta <= high])
