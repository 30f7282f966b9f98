"""Which p-value the verdict rests on, and what it says."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from powerdiv.basics.pvalue import PValue
from powerdiv.designs.companion import CompanionKey
from powerdiv.exact.sampling.monte_carlo import MonteCarlo

Test = Literal["chi-squared", "exact", "fisher", CompanionKey]
Basis = Literal["auto", Test]
# Why there is no verdict: the statistic is infinite, the exact test that it needs does not exist, its
# p-value has not arrived, or an estimate's interval includes α.
Obstacle = Literal["infinite", "no-exact-test", "pending", "unsettled"]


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
    if isinstance(p, MonteCarlo) and p.low <= alpha <= p.high:
        return Verdict(test, p, obstacle="unsettled")
    significant = p.rejects(alpha)
    dissenting = tuple(
        name for name, other in p_values.items() if other and other.rejects(alpha) != significant
    )
    return Verdict(test, p, significant, dissenting=dissenting)


def upper_bound(p: PValue | None) -> float | None:
    """An estimate with no hits says only that p is below its interval's upper end."""
    return p.high if isinstance(p, MonteCarlo) and p.hits == 0 else None
