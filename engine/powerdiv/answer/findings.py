"""What is known of the exact p-values, and the pieces of work that add to it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

from powerdiv.basics.errors import OutOfReach, OutOfTime
from powerdiv.basics.pvalue import PValue
from powerdiv.basics.watch import Watch
from powerdiv.designs.design import Design
from powerdiv.exact.ordering import Ordering
from powerdiv.exact.sampling.monte_carlo import MonteCarlo, monte_carlo


@dataclass(frozen=True)
class Finding:
    """One ordering's p-value so far. `tried` is the largest budget that its enumeration ran out of.

    `obstacle` says why it failed, and `is_hopeless` that no budget would do.
    """

    exact: PValue | None = None
    estimate: MonteCarlo | None = None
    tried: float = -math.inf
    obstacle: str = ""
    is_hopeless: bool = False

    @property
    def best(self) -> PValue | None:
        return self.exact or self.estimate

    @property
    def draws(self) -> int:
        return self.estimate.draws if self.estimate else 0

    @classmethod
    def of(cls, p: PValue) -> "Finding":
        return cls(estimate=p) if isinstance(p, MonteCarlo) else cls(exact=p)

    def joined(self, other: "Finding") -> "Finding":
        """The best of both."""
        return replace(
            max(self, other, key=lambda finding: (finding.is_hopeless, finding.tried)),
            exact=self.exact or other.exact,
            estimate=max(self, other, key=lambda finding: finding.draws).estimate,
        )


Findings = Mapping[Ordering, Finding]


def merged(known: Findings, new: Findings) -> Findings:
    return {**known, **{each: found.joined(known.get(each, Finding())) for each, found in new.items()}}


@dataclass(frozen=True)
class Enumeration:
    """`budget` is counted in work, at about one to a second, so that the clock never decides the outcome."""

    ordering: Ordering
    budget: float

    def run(self, design: Design, seed: int, watch: Watch) -> Findings:
        from powerdiv.exact.enumeration.p_values import exact_p  # The window's first answer does without it.

        try:
            found = Finding.of(exact_p(design, self.ordering, watch, self.budget))
        except OutOfReach as reason:
            is_hopeless = not isinstance(reason, OutOfTime)
            found = Finding(tried=self.budget, obstacle=str(reason), is_hopeless=is_hopeless)
        return {self.ordering: found}


@dataclass(frozen=True)
class Sampling:
    orderings: tuple[Ordering, ...]
    draws: int

    def run(self, design: Design, seed: int, watch: Watch) -> Findings:
        estimates = monte_carlo(design, self.orderings, self.draws, seed, watch)
        return {
            ordering: Finding.of(estimate)
            for ordering, estimate in zip(self.orderings, estimates, strict=True)
        }


Task = Enumeration | Sampling
