"""This module runs the chi-squared test of one table, at one δ or along a range of δ."""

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
    """The result of a power-divergence test with its chi-squared p-value, as `analyze` returns it.

    Attributes
    ----------
    name : str
        The statistic's name, such as "Pearson X²".
    delta : float
        The parameter δ of the statistic.
    statistic : float
        The value of CR(δ). It is infinite if δ ≤ −1 and a tested count is zero. For a table with survey weights
        it is divided by the design effect, as are the `contributions` and `cell_terms`.
    df : int
        The degrees of freedom.
    n : float
        The sample size.
    p, log10_p : float or None
        The chi-squared p-value and its base-10 logarithm, or None if the statistic is infinite.
    methods : mapping of str to PValue or None
        Each approximation to the chi-squared p-value, by its id, with None where it has no value.
    tail : Tail or None
        The p-value and its approximations as one object, or None if the statistic is infinite.
    expected, contributions : ndarray
        Each cell's expected count and its contribution to the statistic, in the table's shape, with NaN in a
        cell that is not tested.
    alpha : float
        The significance level.
    yates : bool
        Whether Yates' correction was applied.
    notes : tuple of Note
        Assumptions and warnings, including any reason to distrust the chi-squared p-value.
    design : Design
        The table as it was prepared for the test. Its class is not part of the public API.
    cell_terms : ndarray
        The contributions of the tested cells alone, in the shape of `design.observed`.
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
        """Return the statistic's name, followed by "(Yates)" if the correction was applied."""
        return member(self.delta).name + (" (Yates)" if self.yates else "")

    @property
    def df(self) -> int:
        """Return the degrees of freedom of the chi-squared test."""
        return self.design.df

    @property
    def n(self) -> float:
        """Return the sample size, which for paired data is the number of pairs."""
        return self.design.n

    @property
    def p(self) -> float | None:
        """Return the chi-squared p-value, or None if the statistic is infinite."""
        return None if self.tail is None else self.tail.p

    @property
    def log10_p(self) -> float | None:
        """Return the base-10 logarithm of the chi-squared p-value, or None if the statistic is infinite."""
        return None if self.tail is None else self.tail.log10_p

    @property
    def methods(self) -> Mapping[str, PValue | None]:
        """Return each approximation to the chi-squared p-value by its id, with None where it has no value."""
        return dict.fromkeys(METHODS) if self.tail is None else self.tail.methods

    @property
    def expected(self) -> Floats:
        """Return the expected counts in the table's shape, with NaN in a cell that is not tested."""
        return self.design.in_table_shape(self.design.expected)

    @property
    def contributions(self) -> Floats:
        """Return each cell's contribution to the statistic, laid out like `expected`."""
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

    This computes the Cressie-Read statistic CR(δ) and its chi-squared p-value. Use `conclude` for a verdict, which
    turns to an exact test when the counts are small, and to the Rao-Scott F test for a survey.

    Parameters
    ----------
    table : Table, array_like, mapping, Series or DataFrame
        The observed counts.
    delta : float or str, default 1.0
        The parameter δ, from −10 to 10, as a number, a fraction such as "2/3", or a name such as
        "freeman-tukey". Pearson's X² is δ = 1, and the likelihood ratio G² is δ = 0.
    alpha : float, default 0.05
        The significance level. It does not affect the statistic or the p-value.
    yates : bool, default False
        Whether to apply Yates' continuity correction. It is ignored, with a note, unless df is 1 and there are
        no survey weights.
    expected : array_like or mapping, optional
        The proportions for a goodness-of-fit test, in any scale. The default is the table's own `expected`, or
        else equal proportions.
    estimated : int, default 0
        The number of parameters that were fitted to get `expected`. Each costs one degree of freedom.
    design : {"auto", "paired", "trend", "poisson", "binomial", "hardy-weinberg", "benford"}, default "auto"
        The null hypothesis. "auto" chooses goodness of fit or independence from the table's shape, within layers
        if it has any. "paired" tests symmetry, and the last four fit a distribution. With "trend" the result is
        still the test of independence, and `conclude` reports the test for trend.

    Returns
    -------
    Analysis
        The statistic, its degrees of freedom, the p-value, the expected counts and any notes.

    Raises
    ------
    InputError
        If the table or an argument cannot be used.

    Examples
    --------
    >>> import powerdiv
    >>> result = powerdiv.analyze([315, 108, 101, 32], expected=[9, 3, 3, 1])
    >>> round(result.statistic, 3), result.df, round(result.p, 3)
    (0.47, 3, 0.925)
    """
    return analyze_design(
        design_for(table, expected, estimated, design), parse_delta(delta), check_alpha(alpha), yates
    )


def analyze_design(design: Design, delta: float, alpha: float, yates: bool) -> Analysis:
    """Compute CR(δ), its chi-squared p-value and the notes for a design, given a checked δ and α."""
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
    """Return O and O − E, with Yates' correction if it is asked for and the design takes it.

    The correction moves each O toward E by a half, but never past it.
    """
    if not (yates and design.takes_yates):
        return design.observed, design.deviation
    move = np.clip(design.deviation, -0.5, 0.5)
    return design.observed - move, design.deviation - move


def _capped(statistics: ArrayLike) -> Floats:
    return np.where(np.greater(statistics, MAX_STATISTIC), np.inf, statistics)


@dataclass(frozen=True, eq=False)
class Sweep:
    """The test of one table at each of many values of δ.

    `log_p` holds the natural logarithm of the chi-squared p-value at each δ, and `methods` that of each
    approximation to it. They are NaN where there is no p-value.
    """

    deltas: Floats
    statistics: Floats
    log_p: Floats
    methods: Mapping[str, Floats]


def sweep(design: Design, deltas: ArrayLike, yates: bool, control: TaskControl) -> Sweep:
    """Compute CR(δ), its chi-squared p-value and every approximation to that, at each of the `deltas`."""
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
    """Return `points` evenly spaced values of δ from `low` to `high`, plus the named members in that range."""
    even = np.linspace(low, high, points).round(9)
    return np.union1d(even, [named.delta for named in MEMBERS if low <= named.delta <= high])
