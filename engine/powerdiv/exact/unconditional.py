"""This module computes Barnard's (1945) unconditional exact test of two binomial samples, ordered by CR(δ).

If both samples have the probability π, the first column's total s is Binomial(n, π), and given s the table is
hypergeometric. So the tail probability is Σ Binomial(s; n, π) · P(CR(δ) ≥ observed | s). The p-value is its maximum
over the nuisance parameter π, and only the first factor has to be recomputed in that search.
"""

import math

import numpy as np

from powerdiv.basics.arrays import Floats, Ints
from powerdiv.basics.errors import InputError, OutOfReach
from powerdiv.basics.pvalue import PValue
from powerdiv.basics.special import special
from powerdiv.basics.task_control import Cancel, Progress, TaskControl
from powerdiv.designs.design import Design
from powerdiv.designs.registry import design_for
from powerdiv.exact.ordering import observed_cutoff, require_exact
from powerdiv.reading.objects import TableLike
from powerdiv.statistic.divergence import contributions
from powerdiv.statistic.family import parse_delta

MAX_GROUP_SIZE = 100_000

# Sums omit the terms that are below e^−40 times their largest term.
_DEPTH = 40
# The number of array elements that are processed between two checks of the `TaskControl`.
_PIECE = 500_000
# The spacings of the successive grids over π, in standard errors. The finest grid underestimates a peak by less
# than 1e-8 of its height.
_STEPS = tuple(4.0**-level for level in range(1, 7))
# At this spacing, a peak that is not a local maximum on the grid cannot stand out by 1e-8 of its height.
_RESOLVING_STEP = 1 / 64


def unconditional_test(
    table: TableLike,
    delta: float | str = 1.0,
    *,
    time_limit: float | None = None,
    progress: Progress | None = None,
    cancel: Cancel | None = None,
) -> PValue:
    """Compute the unconditional exact test of two independent binomial samples.

    The p-value is the probability of a CR(δ) at least as large as the observed one, maximised over the probability
    that the two rows share under the null hypothesis. At δ = 1 this is Barnard's test.

    Parameters
    ----------
    table : Table, array_like, DataFrame or mapping
        A 2×2 table of whole counts, whose rows are the two samples.
    delta : float or str, default 1.0
        The Cressie-Read parameter δ, from −10 to 10: a number, a fraction such as "2/3", or a name such as "pearson".
    time_limit : float, optional
        The longest time to run, in seconds. By default there is no limit.
    progress : callable, optional
        Called with the fraction of the work that is done, from 0 to 1.
    cancel : callable, optional
        Polled without arguments, from any thread. The calculation stops when it returns true.

    Returns
    -------
    PValue
        The two-sided p-value.

    Raises
    ------
    InputError
        If an argument is invalid, or the table is not a 2×2 table of whole counts.
    OutOfReach
        If `time_limit` passes, or a row has over 100,000 cases.
    Cancelled
        If `cancel` returns true.

    Examples
    --------
    >>> import powerdiv
    >>> round(powerdiv.unconditional_test([[7, 12], [8, 3]]).p, 4)
    0.0675
    """
    return unconditional_p(design_for(table), parse_delta(delta), TaskControl(progress, cancel, time_limit))


def is_fourfold(design: Design) -> bool:
    """Return whether the design is a 2×2 table of two independent samples."""
    return "fourfold" in design.follow_ups


def require_fourfold(design: Design, test: str) -> None:
    """Raise an `InputError` that names `test`, unless the design is a 2×2 table of two independent samples."""
    if not is_fourfold(design):
        raise InputError(f"{test} needs a 2×2 table of two independent samples.")


def require_unconditional(design: Design) -> None:
    """Raise `InputError` if the unconditional test does not apply, or `OutOfReach` if a row is too large."""
    require_fourfold(design, "The unconditional test")
    require_exact(design)
    for label, size in zip(design.row_labels, design.observed.sum(axis=1), strict=True):
        if size > MAX_GROUP_SIZE:
            raise OutOfReach(
                f"The unconditional test has a limit of {MAX_GROUP_SIZE:,} cases in a row, "
                f"and row “{label}” has {size:,.0f}."
            )


def unconditional_p(design: Design, delta: float, control: TaskControl) -> PValue:
    """Return the p-value of `unconditional_test` for a design that is already built."""
    require_unconditional(design)
    control.check()
    if observed_cutoff(design, delta) <= 0:
        return PValue(0.0)
    logs = _Outcomes(design, delta).log_conditional_tails(control.part(0, 0.9))
    # The p-value is at least the largest conditional tail divided by n + 1, so any tail that underflows relative to
    # the largest is negligible.
    scale = float(logs.max())
    return PValue(min(scale + math.log(_largest_mean(np.exp(logs - scale), control.part(0.9, 1))), 0.0))


def _log_choose(n: int) -> Floats:
    factorials = special.gammaln(np.arange(1, n + 2))
    return np.asarray(factorials[-1] - factorials - factorials[::-1])


class _Outcomes:
    """The tables with the observed row totals, each identified by its first cell and its first column's total."""

    def __init__(self, design: Design, delta: float) -> None:
        self._delta = delta
        self._first, self._second = (int(size) for size in design.observed.sum(axis=1))
        self._n = self._first + self._second
        self._cutoff = observed_cutoff(design, delta)

    def log_conditional_tails(self, control: TaskControl) -> Floats:
        """Return ln P(CR(δ) ≥ observed | s) for each total s of the first column, from 0 to n.

        A table with an empty column never counts as extreme.
        """
        first, second, both = (_log_choose(size) for size in (self._first, self._second, self._n))
        # The second difference of a hypergeometric log probability is at least 4/(m + 2) in size, where m is the
        # smaller row total. This bounds the number of terms that a tail needs.
        smaller = min(self._first, self._second)
        steps = np.arange(min(smaller, int(math.sqrt(_DEPTH * (smaller + 2) / 2)) + 3) + 1)
        # The padding gives impossible tables no weight.
        first, second = (np.append(logs, np.full(len(steps), -np.inf)) for logs in (first, second))
        lower, length = np.full(self._n + 1, -np.inf), _PIECE // max(len(steps), 100)
        for start in range(1, self._n, length):
            totals = np.arange(start, min(start + length, self._n))
            edges = self._edges(totals)
            has_tail = edges >= self._least(totals)
            totals, cells = totals[has_tail], edges[has_tail, None] - steps
            terms = first[cells] + second[totals[:, None] - cells]
            sums = np.exp(terms - terms[:, :1]).sum(axis=1)
            lower[totals] = terms[:, 0] + np.log(sums) - both[totals]
            control.report((start + length) / max(self._n, start + length))
        # Swapping the columns turns the lower tail at n − s into the upper tail at s.
        return np.asarray(np.logaddexp(lower, lower[::-1]))

    def _least(self, totals: Ints) -> Ints:
        return np.maximum(totals - self._second, 0)

    def _edges(self, totals: Ints) -> Ints:
        """Return, for each column total, the largest first cell below its mean whose CR(δ) reaches the observed
        one.

        If there is none, the result is one less than the smallest possible count. CR(δ) is convex in the first cell
        and zero at its mean, so bisection finds the boundary.
        """
        least = self._least(totals)
        reaching, short = least - 1, self._first * totals // self._n + 1
        while (is_open := short - reaching > 1).any():
            middle = np.maximum((reaching + short) // 2, least)
            reached = self._statistics(middle, totals) >= self._cutoff
            reaching = np.where(is_open & reached, middle, reaching)
            short = np.where(is_open & ~reached, middle, short)
        return reaching

    def _statistics(self, cells: Ints, totals: Ints) -> Floats:
        first, second, others = self._first, self._second, self._n - totals
        observed = np.array([cells, first - cells, totals - cells, second - totals + cells])
        products = np.array([first * totals, first * others, second * totals, second * others])
        deviation = (observed * self._n - products) / self._n
        return np.asarray(contributions(observed, products / self._n, self._delta, deviation).sum(axis=0))


def _largest_mean(tails: Floats, control: TaskControl) -> float:
    """Return the maximum over π of Σ Binomial(s; n, π) · tails[s]. `tails` is symmetric and zero at both ends.

    The grid search is in θ = arcsin √π, whose standard error is 1/(2√n) everywhere. By Jensen's inequality no peak
    is narrower than that, even near 0, so a grid point far below the best has no higher peak beside it.
    """
    n = len(tails) - 1
    error = 1 / (2 * math.sqrt(n))
    with np.errstate(divide="ignore"):
        log_weights = np.log(tails) + _log_choose(n)
    # `places` are distances below π = ½, in standard errors. At a peak nπ is at least 1, so θ is at least two
    # standard errors above 0.
    places, best = np.arange(0, math.pi / 4 / error - 1, _STEPS[0]), 0.0
    for level, step in enumerate(_STEPS):
        stage = control.part(level / len(_STEPS), (level + 1) / len(_STEPS))
        means = _binomial_sums(log_weights, math.pi / 4 - places * error, stage)
        best = max(best, float(means.max()))
        # Every peak is within half a step of a grid point, which is lower by at most about step²/8 of its height.
        promising = means >= best * (1 - step**2 / 4)
        if step <= _RESOLVING_STEP:
            beside = np.array([np.append(0, means[:-1]), np.append(means[1:], 0)])
            promising &= (means >= beside.max(axis=0)) & (means - beside.min(axis=0) > 1e-8 * best)
        if not promising.any():
            break
        places = np.unique(places[promising, None] + np.linspace(-step, step, 9))
    control.report(1)
    return best


def _binomial_sums(log_weights: Floats, angles: Floats, control: TaskControl) -> Floats:
    """Return Σ weight(s) · π^s (1 − π)^(n − s) at each π = sin² θ, for θ in `angles`.

    The sum omits the values of s that are negligible by Hoeffding's inequality.
    """
    n = len(log_weights) - 1
    reach = math.ceil(math.sqrt(n * (_DEPTH + math.log(n + 1)) / 2))
    window = np.arange(min(2 * reach, n) + 1)
    sums, length = np.empty(len(angles)), _PIECE // len(window)
    for start in range(0, len(angles), length):
        theta = angles[start : start + length, None]
        totals = np.clip((n * np.sin(theta) ** 2).astype(np.int64) - reach, 0, n + 1 - len(window)) + window
        logs = log_weights[totals] + totals * (2 * np.log(np.tan(theta))) + 2 * n * np.log(np.cos(theta))
        sums[start : start + length] = np.exp(logs).sum(axis=1)
        control.report(start / len(angles))
    return sums
