"""This module computes exact tests of statistics that are linear in the counts.

These are the test for trend (linear-by-linear association), and the test that 2×2 layers have a common odds ratio
of 1.
"""

import math
from fractions import Fraction

import numpy as np

from powerdiv.basics.arrays import Floats, Ints
from powerdiv.basics.errors import InputError
from powerdiv.basics.pvalue import PValue
from powerdiv.basics.task_control import TaskControl
from powerdiv.designs.options import Side
from powerdiv.exact.enumeration.budget import CELL, Budget
from powerdiv.exact.enumeration.draws import OUTCOME, Draws, batches
from powerdiv.exact.enumeration.score_sums import ScoreSums
from powerdiv.exact.enumeration.scores import NEGLIGIBLE, too_large
from powerdiv.exact.enumeration.tilting import TiltedSum
from powerdiv.exact.ordering import log_total
from powerdiv.statistic.poisson import log_poisson

_MOST_CELLS = 10_000
_MOST_OUTCOMES = 3_000_000
_FINEST_LATTICE = 10**6
_LARGEST_SUM = 2**60
_BEYOND = 2 * _LARGEST_SUM

# If the scores are not on a lattice, sums tie when they differ by at most this much for each case, with both sets
# of scores scaled to a range of 1.
_SCORE_ROUNDING = 1e-14

# R's tolerance for probabilities that tie.
_TIE = 1e-7


def trend_p(
    counts: Floats,
    row_scores: Floats,
    column_scores: Floats,
    control: TaskControl,
    budget: float = math.inf,
    side: Side | None = None,
) -> PValue:
    """Return the exact p-value of the test for trend, given both margins.

    It is the probability that the correlation of the row and column scores is at least as far from 0 as observed.
    With a `side`, it is the probability that the correlation is at most ("less") or at least ("greater") the
    observed one.
    """
    if counts.size > _MOST_CELLS:
        raise too_large()
    work = Budget(budget)
    work.spend(counts.size * CELL)
    table, rows = _pooled(counts.astype(np.int64), row_scores)
    table, columns = _pooled(table.T, column_scores)
    weights, tolerance = _weights(table, columns, rows)
    if len(table) > table.shape[1]:
        table, weights = table.T, weights.T
    # Python's unbounded integers keep the mean exact, so ties in the opposite tail are found exactly too.
    cells, n = table.astype(object), int(table.sum())
    mean = Fraction((np.outer(cells.sum(axis=1), cells.sum(axis=0)) * weights.astype(object)).sum(), n)
    own = int((table * weights).sum())
    distance = abs(own - mean) - tolerance
    if side:
        low, high = (own + tolerance, _BEYOND) if side == "less" else (-_BEYOND, own - tolerance)
    elif distance > 0:
        low, high = math.floor(mean - distance), math.ceil(mean + distance)
    else:
        return PValue(0.0)
    sums = ScoreSums(table, weights, _log_probability(table) - NEGLIGIBLE, control, work)
    return PValue(min(sums.log_outside(low, high), 0.0))


def common_odds_p(
    counts: Floats, control: TaskControl, budget: float = math.inf, side: Side | None = None
) -> PValue:
    """Return the exact p-value for a common odds ratio of 1 in 2×2 layers, given each layer's margins.

    The statistic is the sum of the layers' first cells. The p-value is the probability of the sums that are no more
    probable than the observed one. With a `side`, it is that of a sum at most ("less") or at least ("greater") as
    large.
    """
    a, b, c, d = counts.astype(np.int64).reshape(-1, 4).T
    draws, work = Draws(a + b, c + d, a + c), Budget(budget)
    least, sizes = draws.likely(NEGLIGIBLE - float(draws.log_probability(a).sum()))
    if sizes.sum() > _MOST_OUTCOMES:
        raise too_large()
    work.spend(int(sizes.sum()) * OUTCOME)
    steps, logs = [], []
    for layers, offsets in batches(sizes):
        control.check()
        steps.append(least[layers] + offsets - a[layers])  # So the observed sum is 0.
        logs.append(draws[layers].log_probability(least[layers] + offsets))
    total = TiltedSum(np.concatenate(steps), np.concatenate(logs), sizes, control, work)
    sums, log_ps = total.window(total.tilt_to_mean(0))
    if side:
        way = 1 if side == "greater" else -1
        if way * total.mean(0) <= 0:
            return PValue(min(log_total(log_ps[way * sums >= 0]), 0.0))
        # This tail contains the mean and so is large. One minus the other tail loses no precision.
        return PValue(math.log1p(-math.exp(log_total(log_ps[way * sums < 0]))))
    log_own, mean, tails = float(log_ps[-sums[0]]), total.mean(0), []
    for done, way in enumerate((1, -1), start=1):
        control.report(done / 3)
        sums, log_ps = total.window(total.tilt_to_tail(log_own, way))
        on_side = sums > mean if way > 0 else sums <= mean
        tails.append(log_total(log_ps[on_side & (log_ps <= log_own + _TIE)]))
    return PValue(min(max(log_total(tails), log_own), 0.0))


def _pooled(table: Ints, scores: Floats) -> tuple[Ints, Floats]:
    """Merge the rows that have equal scores, and return the rows and their scores in increasing order of total."""
    distinct, groups = np.unique(scores, return_inverse=True)
    if len(distinct) < 2:
        raise InputError("A test for trend needs two different scores for the rows, and two for the columns.")
    pooled = np.zeros((len(distinct), table.shape[1]), np.int64)
    np.add.at(pooled, groups, table)
    order = pooled.sum(axis=1).argsort(kind="stable")
    return pooled[order], distinct[order]


def _weights(table: Ints, row_scores: Floats, column_scores: Floats) -> tuple[Ints, int]:
    """Return integer weights proportional to the products of the scores, and the tolerance for tied sums."""
    (rows, row_steps), (columns, column_steps) = _standardised(row_scores), _standardised(column_scores)
    # The last row and column have the score 0, so only the cases outside them add to a sum.
    cases = int(min(table[:-1].sum(), table[:, :-1].sum()))
    scale, tolerance = row_steps * column_steps, 0
    if not 0 < scale * cases <= _LARGEST_SUM:
        if cases > _FINEST_LATTICE:
            raise too_large()
        scale = _LARGEST_SUM // cases
        tolerance = math.ceil(cases * (2 + _SCORE_ROUNDING * scale))
    return np.array(
        [[round(row * column * scale) for column in columns] for row in rows], np.int64
    ), tolerance


def _standardised(scores: Floats) -> tuple[list[Fraction], int]:
    """Return the scores rescaled to a range of 1 with the last at 0, and the number of lattice steps in that range.

    The number is 0 if the scores lie on no lattice. Scores such as 0.1, 0.2, 0.3 or ln 2, ln 4, ln 8 miss their
    lattice only by rounding, and are moved onto it.
    """
    given = [Fraction(score) for score in scores.tolist()]
    span = max(given) - min(given)
    exact = [(score - given[-1]) / span for score in given]
    simple = [score.limit_denominator(_FINEST_LATTICE) for score in exact]
    steps = math.lcm(*(score.denominator for score in simple))
    rounding = 4 * Fraction(math.ulp(abs(scores).max())) / span
    if steps <= _FINEST_LATTICE and all(abs(x - y) <= rounding for x, y in zip(exact, simple, strict=True)):
        return simple, steps
    return exact, 0


def _log_probability(table: Ints) -> float:
    """Return the table's log probability given its margins, which is a lower bound on its log p-value."""
    rows, columns, n = table.sum(axis=1), table.sum(axis=0), table.sum()
    margins = np.append(rows, columns)
    cells = log_poisson(table, np.outer(rows / n, columns)).sum()
    return float(cells + log_poisson(n, n) - log_poisson(margins, margins).sum())
