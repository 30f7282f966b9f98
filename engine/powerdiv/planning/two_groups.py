"""This module computes power and sample sizes for comparing two proportions.

The test is Pearson's, on independent groups of fixed size, with no continuity correction.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import pairwise

import numpy as np

from powerdiv.basics.arrays import Floats
from powerdiv.basics.errors import InputError
from powerdiv.basics.limits import MAX_TOTAL, check_number, check_whole
from powerdiv.chisquared.noncentral import noncentral_tail
from powerdiv.chisquared.normal import critical_z
from powerdiv.chisquared.reference import upper_quantile
from powerdiv.statistic.poisson import log_poisson

_MAX_RATIO = 1000
_LEAST_PROPORTION = 1e-100
_SEARCH_STEPS = 100
# The work is bounded by the tables listed, not by the clock, so that every machine gives the same answer.
_MOST_TABLES = 1_000_000


@dataclass(frozen=True)
class TwoGroups:
    """Two groups of `n1` and `n2` cases, whose true proportions are `p1` and `p2`.

    A `one_sided` test looks in the direction in which the proportions differ. Its critical value is of z, signed so
    that this direction is positive. A two-sided test's critical value is of X².
    """

    p1: float
    p2: float
    n1: float
    n2: float
    one_sided: bool = False

    @property
    def n(self) -> float:
        """Return the total size of both groups."""
        return self.n1 + self.n2

    @property
    def pooled(self) -> tuple[float, float]:
        """Return the shares of all cases with and without the outcome, summed separately to avoid cancellation."""
        first, second = self.n1 / self.n, self.n2 / self.n
        return first * self.p1 + second * self.p2, first * (1 - self.p1) + second * (1 - self.p2)

    @property
    def w(self) -> float:
        """Return Cohen's effect size w for the 2×2 table of groups by outcomes."""
        return (
            abs(self.p1 - self.p2) * math.sqrt(self.n1 * self.n2) / self.n / math.sqrt(math.prod(self.pooled))
        )

    @property
    def variance_ratio(self) -> float:
        """Return the true variance of the difference in proportions, divided by the pooled one that the test uses."""
        true = self.n2 * self.p1 * (1 - self.p1) + self.n1 * self.p2 * (1 - self.p2)
        return true / self.n / math.prod(self.pooled)

    @property
    def mean_z(self) -> float:
        """Return the large-sample mean of the z statistic at the true proportions, which is w√n."""
        return math.sqrt(self.n) * self.w

    def power(self, critical: float) -> float:
        """Return the power by the normal approximation (Fleiss, Levin and Paik, 2003, chapter 4).

        A two-sided test counts both tails, since z² is `variance_ratio` times a non-central chi-squared variable.
        """
        scale = self.variance_ratio
        if self.one_sided:
            return math.erfc((critical - self.mean_z) / math.sqrt(2 * scale)) / 2
        return noncentral_tail(critical / scale, 1, self.n * self.w**2 / scale)

    def exact_power(self, critical: float) -> float | None:
        """Return the probability of the tables whose statistic exceeds `critical`, or None if they are too many."""
        first, second = _likely_counts(self.n1, self.p1), _likely_counts(self.n2, self.p2)
        if len(first) * len(second) > _MOST_TABLES:
            return None
        x1, x2 = np.array(first, dtype=float), np.array(second, dtype=float)
        events = np.add.outer(x1, x2)
        difference = np.subtract.outer(x1 / self.n1, x2 / self.n2)
        squares = difference**2
        if self.one_sided:  # Squares that keep their signs are in the same order as z.
            squares *= np.sign(difference) * np.sign(self.p1 - self.p2)
            critical *= abs(critical)
        # Without a division, a table with an empty column has 0 on both sides, and is not rejected.
        rejected = self.n * self.n1 * self.n2 * squares > critical * events * (self.n - events)
        return min(float(_binomial(x1, self.n1, self.p1) @ rejected @ _binomial(x2, self.n2, self.p2)), 1.0)


def critical_value(alpha: float, df: int, one_sided: bool) -> float:
    """Return the critical value at level `alpha`: of z if `one_sided`, and otherwise of chi-squared on `df`."""
    return critical_z(alpha, True) if one_sided else float(upper_quantile(alpha, df))


def detectable(groups: TwoGroups, critical: float, power: float, is_above: bool) -> float | None:
    """Return the `p2` nearest to `p1`, above or below it, at which the test has this power, or None if none does."""

    def is_enough(p2: float) -> bool:
        return replace(groups, p2=p2).power(critical) >= power

    # In small or unequal groups the power can fall again toward 0 or 1, so the ends alone do not tell.
    end = math.nextafter(1, 0) if is_above else _LEAST_PROPORTION
    for near, far in pairwise(np.linspace(groups.p1, end, _SEARCH_STEPS).tolist()):
        if is_enough(far):
            while (middle := (near + far) / 2) not in (near, far):
                near, far = (near, middle) if is_enough(middle) else (middle, far)
            return float(far)
    return None


def _likely_counts(n: float, p: float) -> range:
    """Return a range that holds all but 1e-11 of a binomial distribution, by Bernstein's inequality."""
    reach = 7.3 * math.sqrt(n * p * (1 - p)) + 18
    return range(max(math.floor(n * p - reach), 0), math.ceil(min(n * p + reach, n)) + 1)


def _binomial(counts: Floats, n: float, p: float) -> Floats:
    """Return binomial probabilities, computed from two Poisson counts given their sum to stay accurate at any n."""
    weights: Floats = np.exp(log_poisson(counts, n * p) + log_poisson(n - counts, n * (1 - p)))
    return weights / float(weights.sum())


def check_proportion(value: object, name: str) -> float:
    """Return a proportion as a float, or raise `InputError` unless it is at least 1e-100 and below 1."""
    number = check_number(value, name)
    if not 0 < number < 1:
        hint = f" For a percentage, write {number:g}% or {number / 100:g}." if 1 <= number < 100 else ""
        raise InputError(f"{name} is {number:g}, but it must be between 0 and 1.{hint}")
    if number < _LEAST_PROPORTION:
        raise InputError(f"{name} is {number:g}, which is below the limit of 1e-100.")
    return float(number)


def check_proportions(proportions: object) -> tuple[float, float | None]:
    """Check and return two different proportions. The second is None if it was left out, to be solved for."""
    values = np.atleast_1d(np.asarray(proportions, dtype=object))
    if values.shape not in ((1,), (2,)):
        raise InputError("Give two proportions, one for each group, such as 0.3 and 0.5.")
    if len(values) == 1 or values[1] is None:
        return check_proportion(values[0], "The proportion in group 1"), None
    p1, p2 = (check_proportion(p, f"The proportion in group {k}") for k, p in enumerate(values, 1))
    if math.isclose(p1, p2, rel_tol=1e-15):  # 33.3% and 0.333 differ in their last bit.
        raise InputError(f"Both proportions are {p1:g}, so there is no difference to detect. Change one.")
    return p1, p2


def check_ratio(ratio: float) -> float:
    """Return the ratio of the group sizes as a float, or raise `InputError` if it is beyond the limits."""
    ratio = check_number(ratio, "The group ratio")
    if not 1 / _MAX_RATIO <= ratio <= _MAX_RATIO:
        raise InputError(
            f"The group ratio is {ratio:g}, but group 2 must be from {1 / _MAX_RATIO:g} "
            f"to {_MAX_RATIO:,} times the size of group 1."
        )
    return float(ratio)


def _imbalance(ratio: float) -> Fraction:
    """Return the larger group's size over the smaller's, as a fraction so that 1.1 × 50 is not rounded up to 56."""
    return Fraction(max(ratio, 1 / ratio)).limit_denominator(10**6)


def sizes_from_smaller(smaller: int, ratio: float) -> tuple[int, int]:
    """Return (n1, n2) given the smaller group's size and the `ratio` n2/n1, rounding the larger group up."""
    larger = math.ceil(smaller * _imbalance(ratio))
    return (smaller, larger) if ratio >= 1 else (larger, smaller)


def split_total(n: float, ratio: float) -> tuple[int, int]:
    """Return the whole group sizes (n1, n2) that sum to `n` and come nearest to the `ratio` n2/n1."""
    total = check_whole(n, "The total n of both groups", 2, MAX_TOTAL)
    smaller = math.ceil(total / (1 + _imbalance(ratio)) - Fraction(1, 2))
    if smaller == 0:
        raise InputError(f"A total n of {total:,} leaves one group empty at a group ratio of {ratio:g}.")
    return (smaller, total - smaller) if ratio >= 1 else (total - smaller, smaller)


def least_sizes(is_enough: Callable[[tuple[int, int]], bool], ratio: float) -> tuple[int, int]:
    """Return the smallest group sizes (n1, n2) in this ratio for which `is_enough` is true.

    It bisects on the smaller group's size, with the larger one rounded up from the ratio.
    """
    low, high = 0, math.floor(MAX_TOTAL / (1 + _imbalance(ratio)))
    if not is_enough(sizes_from_smaller(high, ratio)):
        raise InputError("The proportions are so close that n would pass the limit of 10^15.")
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if is_enough(sizes_from_smaller(middle, ratio)) else (middle, high)
    return sizes_from_smaller(high, ratio)
