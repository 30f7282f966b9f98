"""Which p-value the verdict rests on, and what it says."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from powerdiv.basics.pvalue import Approximate, PValue
from powerdiv.designs.linear_test import LinearTestKey

Test = Literal["chi-squared", "exact", "fisher", "rao-scott", LinearTestKey]
Basis = Literal["auto", Test]
# Why there is no verdict: the statistic is infinite, the exact test that it needs does not exist, its
# p-value has not arrived, a stand-in's interval includes α, a survey is too small, or the weights may be a survey's.
Obstacle = Literal["infinite", "no-exact-test", "pending", "unsettled", "small-survey", "doubtful-weights"]


@dataclass(frozen=True)
class Verdict:
    """There is either an `obstacle` or an answer in `significant`.

    `dissenting` are the other tests whose p-values fall on the other side of α.
    """

    test: Test
    p: PValue | None
    significant: bool | None = None
    obstacle: Obstacle | None = None
    dissenting: tuple[Test, ...] = ()

    @property
    def is_borderline(self) -> bool:
        return bool(self.dissenting)


def decide(test: Test, p_values: Mapping[Test, PValue | None], alpha: float) -> Verdict:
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
    """For an estimate with no hits, or a numerical p-value of which no digit holds."""
    return p.high if isinstance(p, Approximate) and p.is_bound else None
