"""This module computes exact conditional p-values, choosing the algorithm that suits the table's shape."""

import math

from powerdiv.basics.errors import InputError, OutOfReach, OutOfTime
from powerdiv.basics.pvalue import PValue
from powerdiv.basics.task_control import Cancel, Progress, TaskControl
from powerdiv.designs.design import Design
from powerdiv.designs.options import Alternative
from powerdiv.designs.registry import DesignKey, design_for
from powerdiv.exact.enumeration import blocks, graph, halves, network
from powerdiv.exact.enumeration.budget import CELL, VALUE, Budget
from powerdiv.exact.enumeration.line import LineOfTables, one_sided_p
from powerdiv.exact.enumeration.one_by_one import BlockTables, Tables
from powerdiv.exact.enumeration.scores import ScoredTable
from powerdiv.exact.ordering import (
    FISHER,
    Ordering,
    log_observed_probability,
    log_total,
    observed_cutoff,
    require_exact,
)
from powerdiv.exact.threshold import Threshold
from powerdiv.reading.objects import TableLike, Weights
from powerdiv.statistic.family import parse_delta

# Pooled scores (see `ScoredTable`) merge more nodes but loosen the pruning bounds, which is a net loss above this
# n.
_MOST_POOLED_CASES = 150
# On 4×4 and 4×5 tables, the network algorithm is quicker than `halves` only up to this many edges.
_SMALL_NETWORK = 300_000
# Tables with this many cells in all are listed in a few hundredths of a second.
_SHORT_LISTING = 1_000_000
# The largest fraction of p that may come from tables which the integer scores cannot tell from the observed one.
_MOST_DOUBT = 1e-6


def exact_test(
    table: TableLike,
    delta: float | str = 1.0,
    *,
    expected: Weights | None = None,
    design: DesignKey = "auto",
    time_limit: float | None = None,
    progress: Progress | None = None,
    cancel: Cancel | None = None,
) -> PValue:
    """Compute the exact conditional test of the power-divergence statistic CR(δ).

    The p-value is the probability of a CR(δ) at least as large as the observed one, given both margins, or given n
    for goodness of fit. Each layer keeps its own margins. The paired design conditions on the total of each pair of
    mirror cells, and the Hardy-Weinberg design on the allele counts.

    Parameters
    ----------
    table : Table, array_like, DataFrame, Series or mapping
        The observed counts, which must be whole numbers. A single row or column is tested for goodness of fit.
    delta : float or str, default 1.0
        The Cressie-Read parameter δ, from −10 to 10: a number, a fraction such as "2/3", or a name such as "pearson".
    expected : array_like or mapping, optional
        The expected proportions for goodness of fit, on any scale. By default they are those that the `Table`
        carries, or else equal.
    design : {"auto", "paired", "trend", "poisson", "binomial", "hardy-weinberg", "benford"}, default "auto"
        The design, which sets the null hypothesis. "auto" is goodness of fit for a single row or column, and
        otherwise independence, within layers if the table has them. "trend" gives the same test of independence;
        use `conclude` for the test for trend itself.
    time_limit : float, optional
        The longest time to run, in seconds. By default there is no limit.
    progress : callable, optional
        Called with the fraction of the work that is done, from 0 to 1.
    cancel : callable, optional
        Polled without arguments, from any thread. The calculation stops when it returns true.

    Returns
    -------
    PValue
        The exact p-value.

    Raises
    ------
    InputError
        If an argument is invalid, or the design has no exact test.
    OutOfReach
        If `time_limit` passes, or the table is too large to enumerate.
    Cancelled
        If `cancel` returns true.

    Examples
    --------
    >>> import powerdiv
    >>> round(powerdiv.exact_test([[45, 32, 1], [85, 40, 2], [27, 34, 1]], delta=0).p, 4)
    0.0528
    """
    chosen = design_for(table, expected, key=design)
    return exact_p(chosen, parse_delta(delta), TaskControl(progress, cancel, time_limit))


def fisher_test(
    table: TableLike,
    alternative: Alternative = "two-sided",
    *,
    expected: Weights | None = None,
    design: DesignKey = "auto",
    time_limit: float | None = None,
    progress: Progress | None = None,
    cancel: Cancel | None = None,
) -> PValue:
    """Compute Fisher's exact test, or Freeman and Halton's extension of it to larger tables.

    The two-sided p-value is the total probability of the tables that are no more probable than the observed one. It
    conditions on the same totals as `exact_test`.

    Parameters
    ----------
    table : Table, array_like, DataFrame, Series or mapping
        The observed counts, which must be whole numbers. A single row or column is tested for goodness of fit.
    alternative : {"two-sided", "less", "greater"}, default "two-sided"
        "less" and "greater" test whether the first cell is too small or too large. They need one degree of freedom.
    expected : array_like or mapping, optional
        The expected proportions for goodness of fit, on any scale. By default they are those that the `Table`
        carries, or else equal.
    design : {"auto", "paired", "trend", "poisson", "binomial", "hardy-weinberg", "benford"}, default "auto"
        The design, which sets the null hypothesis. "auto" is goodness of fit for a single row or column, and
        otherwise independence, within layers if the table has them. "trend" gives the same test of independence;
        use `conclude` for the test for trend itself.
    time_limit : float, optional
        The longest time to run, in seconds. By default there is no limit.
    progress : callable, optional
        Called with the fraction of the work that is done, from 0 to 1.
    cancel : callable, optional
        Polled without arguments, from any thread. The calculation stops when it returns true.

    Returns
    -------
    PValue
        The exact p-value.

    Raises
    ------
    InputError
        If an argument is invalid, the design has no exact test, or a one-sided test has several degrees of freedom.
    OutOfReach
        If `time_limit` passes, or the table is too large to enumerate.
    Cancelled
        If `cancel` returns true.

    Examples
    --------
    >>> import powerdiv
    >>> round(powerdiv.fisher_test([[3, 1], [1, 3]], "greater").p, 4)
    0.2429
    """
    chosen = design_for(table, expected, key=design)
    if alternative == "two-sided":
        return exact_p(chosen, FISHER, TaskControl(progress, cancel, time_limit))
    if alternative not in ("less", "greater"):
        raise InputError(f"The alternative is “{alternative}”, but it must be two-sided, less or greater.")
    return one_sided_p(chosen, alternative)


def exact_p(design: Design, ordering: Ordering, control: TaskControl, budget: float = math.inf) -> PValue:
    """Return the design's exact p-value for this ordering.

    Raise `OutOfTime` if the work would exceed `budget`, in which 1 is about a second on one core. The work is
    counted, not timed, so a given table either always finishes within a budget or never does.
    """
    require_exact(design)
    control.check()
    if observed_cutoff(design, ordering) <= 0:
        return PValue(0.0)
    log_p = (
        LineOfTables(design).log_p(ordering)
        if design.df == 1
        else _enumerate(design.unwrapped, ordering, control, Budget(budget))
    )
    return PValue(min(log_p, 0.0))


def _enumerate(design: Design, ordering: Ordering, control: TaskControl, budget: Budget) -> float:
    """Return ln p for a design with several degrees of freedom.

    Integer scores are used unless near ties are a risk and the tables are few enough to compare one by one. If a
    few cells dominate the statistic, p is bounded from both sides, and the tables are compared one by one if the
    bounds disagree.
    """
    threshold = Threshold(design, ordering)
    if not threshold.is_delicate:
        return _by_scores(design, ordering, control, budget)
    listing = _listing(design, ordering, control, budget)
    if listing.cells > _SHORT_LISTING:
        if not threshold.is_dominated:
            return _by_scores(design, ordering, control, budget)
        most = _by_scores(design, ordering, control.part(0, 0.5), budget)
        above = _by_scores(design, ordering, control.part(0.5, 1), budget, strict=True)
        if most - log_total([above, log_observed_probability(design)]) <= _MOST_DOUBT:
            return most
    return listing.log_p(threshold, control, budget)


def _listing(design: Design, ordering: Ordering, control: TaskControl, budget: Budget) -> Tables:
    if design.null.is_split:
        return blocks.BlockListing(design, ordering, control, budget)
    return BlockTables(design, ScoredTable(design, ordering))


def _by_scores(
    design: Design, ordering: Ordering, control: TaskControl, budget: Budget, strict: bool = False
) -> float:
    """Return ln p by the network algorithm, or by `halves` if the network is too large and a side has length 4."""
    if design.null.is_split:
        return blocks.by_scores(design, ordering, control, budget, strict)
    rows, columns = sorted(design.observed.shape)
    pooled = ordering == FISHER and rows > 2 and design.n <= _MOST_POOLED_CASES
    squarish = rows == 4 and columns <= 5
    try:
        table = ScoredTable(design, ordering, pooled, strict)
        budget.spend(sum(CELL + len(cell.scores) * VALUE for row in table.cells for cell in row))
        return network.log_p(table, control, budget, _SMALL_NETWORK if squarish else graph.MOST_EDGES)
    except OutOfTime:
        raise
    except OutOfReach:
        control.check()
        if rows < 3 or 4 not in (rows, columns) or columns > 8:
            raise
    return halves.log_p(
        ScoredTable(design, ordering, strict=strict), design.null.log_normaliser, control, budget
    )
