"""Pearson's test of two proportions in independent groups of fixed size, with no continuity correction."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from numpy.typing import ArrayLike

from powerdiv.basics.arrays import Floats
from powerdiv.basics.errors import InputError
from powerdiv.basics.limits import MAX_TOTAL, check_number, check_whole
from powerdiv.chisquared.noncentral import noncentral_tail
from powerdiv.statistic.poisson import log_poisson

_MAX_RATIO = 1000
# The work is bounded by the tables listed, not by the clock, so that every machine gives the same answer.
_MOST_TABLES = 1_000_000


@dataclass(frozen=True)
class TwoGroups:
    """Groups of `n1` and `n2` cases, whose true proportions are `p1` and `p2`."""

    p1: float
    p2: float
    n1: float
    n2: float

    @property
    def n(self) -> float:
        return self.n1 + self.n2

    @property
    def pooled(self) -> tuple[float, float]:
        """The shares of all cases with and without the outcome, each summed so that neither cancels."""
        first, second = self.n1 / self.n, self.n2 / self.n
        return first * self.p1 + second * self.p2, first * (1 - self.p1) + second * (1 - self.p2)

    @property
    def w(self) -> float:
        return (
            abs(self.p1 - self.p2) * math.sqrt(self.n1 * self.n2) / self.n / math.sqrt(math.prod(self.pooled))
        )

    @property
    def variance_ratio(self) -> float:
        """The true variance of the difference in proportions, over the pooled one that the test uses."""
        true = self.n2 * self.p1 * (1 - self.p1) + self.n1 * self.p2 * (1 - self.p2)
        return true / self.n / math.prod(self.pooled)

    def power(self, critical: float) -> float:
        """Both tails of the normal approximation (Fleiss, Levin and Paik, 2003, chapter 4).

        Squared, the normal deviate is `variance_ratio` times a non-central chi-squared variable.
        """
        scale = self.variance_ratio
        return noncentral_tail(critical / scale, 1, self.n * self.w**2 / scale)

    def exact_power(self, critical: float) -> float | None:
        """The chance of the tables whose X² passes `critical`. None if there are too many to list."""
        first, second = _likely_counts(self.n1, self.p1), _likely_counts(self.n2, self.p2)
        if len(first) * len(second) > _MOST_TABLES:
            return None
        x1, x2 = np.array(first, dtype=float), np.array(second, dtype=float)
        events = np.add.outer(x1, x2)
        difference = np.subtract.outer(x1 / self.n1, x2 / self.n2)
        # Without a division, a table with an empty column has 0 on both sides, and is not rejected.
        rejected = self.n * self.n1 * self.n2 * difference**2 > critical * events * (self.n - events)
        return min(float(_binomial(x1, self.n1, self.p1) @ rejected @ _binomial(x2, self.n2, self.p2)), 1.0)


def _likely_counts(n: float, p: float) -> range:
    """All but 1e-11 of a binomial distribution, by Bernstein's inequality."""
    reach = 7.3 * math.sqrt(n * p * (1 - p)) + 18
    return range(max(math.floor(n * p - reach), 0), math.ceil(min(n * p + reach, n)) + 1)


def _binomial(counts: Floats, n: float, p: float) -> Floats:
    """As two Poisson counts given their sum, which keeps its digits at any n."""
    weights: Floats = np.exp(log_poisson(counts, n * p) + log_poisson(n - counts, n * (1 - p)))
    return weights / float(weights.sum())


def check_proportion(value: object, name: str) -> float:
    number = check_number(value, name)
    if not 0 < number < 1:
        hint = f" For a percentage, write {number:g}% or {number / 100:g}." if 1 <= number < 100 else ""
        raise InputError(f"{name} is {number:g}, but it must be between 0 and 1.{hint}")
    if number < 1e-100:
        raise InputError(f"{name} is {number:g}, which is below the limit of 1e-100.")
    return float(number)


def check_proportions(proportions: ArrayLike) -> tuple[float, float]:
    values = np.asarray(proportions, dtype=object)
    if values.shape != (2,):
        raise InputError("Give two proportions, one for each group, such as 0.3 and 0.5.")
    p1, p2 = (check_proportion(p, f"The proportion in group {k}") for k, p in enumerate(values, 1))
    if math.isclose(p1, p2, rel_tol=1e-15):  # 33.3% and 0.333 differ in their last bit.
        raise InputError(f"Both proportions are {p1:g}, so there is no difference to detect. Change one.")
    return p1, p2


def check_ratio(ratio: float) -> float:
    ratio = check_number(ratio, "The group ratio")
    if not 1 / _MAX_RATIO <= ratio <= _MAX_RATIO:
        raise InputError(
            f"The group ratio is {ratio:g}, but group 2 must be from {1 / _MAX_RATIO:g} "
            f"to {_MAX_RATIO:,} times the size of group 1."
        )
    return float(ratio)


def _imbalance(ratio: float) -> Fraction:
    """The larger group over the smaller, as a fraction so that 1.1 × 50 is not rounded up to 56."""
    return Fraction(max(ratio, 1 / ratio)).limit_denominator(10**6)


def sizes_from_smaller(smaller: int, ratio: float) -> tuple[int, int]:
    larger = math.ceil(smaller * _imbalance(ratio))
    return (smaller, larger) if ratio >= 1 else (larger, smaller)


def split_total(n: float, ratio: float) -> tuple[int, int]:
    """The whole groups that sum to `n` and come nearest to the ratio."""
    total = check_whole(n, "The total n of both groups", 2, MAX_TOTAL)
    smaller = math.ceil(total / (1 + _imbalance(ratio)) - Fraction(1, 2))
    if smaller == 0:
        raise InputError(f"A total n of {total:,} leaves one group empty at a group ratio of {ratio:g}.")
    return (smaller, total - smaller) if ratio >= 1 else (total - smaller, smaller)


def least_sizes(is_enough: Callable[[tuple[int, int]], bool], ratio: float) -> tuple[int, int]:
    """Bisects on the smaller group, with the larger one rounded up from the ratio."""
    low, high = 0, math.floor(MAX_TOTAL / (1 + _imbalance(ratio)))
    if not is_enough(sizes_from_smaller(high, ratio)):
        raise InputError("The proportions are so close that n would pass the limit of 10^15.")
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if is_enough(sizes_from_smaller(middle, ratio)) else (middle, high)
    return sizes_from_smaller(high, ratio)
