"""This module defines the verdict, which is the decision at α that follows from one test's p-value."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from powerdiv.basics.pvalue import Approximate, PValue
from powerdiv.designs.linear_test import LinearTestKey

Test = Literal["chi-squared", "exact", "fisher", "rao-scott", LinearTestKey]
Basis = Literal["auto", Test]
# These are the reasons for giving no decision. In order: the statistic is infinite, the exact test that is needed
# does not exist, its p-value is not yet known, an approximate p-value's interval includes α, a survey is too small,
# or the frequency weights may be survey weights.
Obstacle = Literal["infinite", "no-exact-test", "pending", "unsettled", "small-survey", "doubtful-weights"]


@dataclass(frozen=True)
class Verdict:
    """The decision on the null hypothesis, with the `test` and the p-value that it rests on.

    Either `significant` holds the decision, or it is None and `obstacle` says why there is none. `dissenting` names
    the other tests whose p-values fall on the other side of α.
    """

    test: Test
    p: PValue | None
    significant: bool | None = None
    obstacle: Obstacle | None = None
    dissenting: tuple[Test, ...] = ()

    @property
    def is_borderline(self) -> bool:
        """Return whether another test of the same hypothesis would give the opposite decision."""
        return bool(self.dissenting)


def decide(test: Test, p_values: Mapping[Test, PValue | None], alpha: float) -> Verdict:
    """Compare one test's p-value with α, and record which of the other `p_values` disagree with it.

    There is no decision while that p-value is unknown, or is an approximation whose interval includes α.
    """
    p = p_values[test]
    if p is None:
        return Verdict(test, None, obstacle="pending")
    if isinstance(p, Approximate) and p.low <= alpha <= p.high:
        return Verdict(test, p, obstacle="unsettled")
    significant = p.rejects(alpha)
    dissenting = tuple(
        name for name, other in p_values.items() if other and other.rejects(alpha) != significant
    )
    return Verdict(test, p, significant, dissenting=dissenting)


def upper_bound(p: PValue | None) -> float | None:
    """Return the upper bound of a p-value that is known only by that bound, and None for any other.

    Such a p-value is a Monte Carlo estimate with no extreme tables, or a numerical one with no reliable digit.
    """
    return p.high if isinstance(p, Approximate) and p.is_bound else None
