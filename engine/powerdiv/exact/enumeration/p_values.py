"""Exact conditional p-values, each by the algorithm that suits the table's shape."""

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

# Pooling loosens the bounds, which outweighs the nodes that it merges once n is large.
_MOST_POOLED_CASES = 150
# On 4×4 and 4×5 tables the network is the quicker way only while it stays this small.
_SMALL_NETWORK = 300_000
# Tables with this many cells in all are listed in a few hundredths of a second.
_SHORT_LISTING = 1_000_000
# The share of p that may rest on tables which the scores cannot tell from the observed one.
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
    """The probability of a CR(δ) at least as large, given both margins, or given n for goodness of fit.

    Layers keep their own margins. Another `design` keeps each mirror pair's total, or the allele counts.
    Raises `OutOfReach` after `time_limit` seconds, or when the table is too large to enumerate.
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
    """Fisher's test, or Freeman and Halton's extension: the probability of a table no likelier than this.

    With one degree of freedom, "less" and "greater" test whether the first cell is too small or too large.
    """
    chosen = design_for(table, expected, key=design)
    if alternative == "two-sided":
        return exact_p(chosen, FISHER, TaskControl(progress, cancel, time_limit))
    if alternative not in ("less", "greater"):
        raise InputError(f"The alternative is “{alternative}”, but it must be two-sided, less or greater.")
    return one_sided_p(chosen, alternative)


def exact_p(design: Design, ordering: Ordering, control: TaskControl, budget: float = math.inf) -> PValue:
    """Raises `OutOfTime` if the work would pass `budget`, in which 1 is about a second of one core's time.

    The work is counted, not timed, so a table always finishes within a budget or never does.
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
