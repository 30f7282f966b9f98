"""This module computes exact tests with one degree of freedom, where a single count determines the table."""

import math
from typing import Literal

import numpy as np

from powerdiv.basics.arrays import Floats
from powerdiv.basics.errors import InputError
from powerdiv.basics.pvalue import PValue
from powerdiv.designs.design import Design
from powerdiv.exact.ordering import (
    Ordering,
    cell_terms,
    log_total,
    observed_cutoff,
    require_exact,
)
from powerdiv.statistic.poisson import log_poisson

# A tail is summed until its terms fall below e^−45 times its first term.
_DEPTH = 45
# A tail longer than this changes so slowly from term to term that it is integrated instead.
_LONGEST_SUM = 50_000


class LineOfTables:
    """The possible tables of a design with one degree of freedom: 2×2, two categories or three genotypes.

    A table is indexed by its step, which is its first cell minus the observed first cell. A `way` is a direction
    along the line, −1 or 1.
    """

    def __init__(self, design: Design) -> None:
        self._design = design = design.unwrapped
        self._signs, fewest, most = design.null.line
        self._ends, self._deviation = {-1: fewest, 1: most}, design.null.exact_deviation.ravel()
        # The last step at or below the mean. Away from it, probability falls and every statistic rises.
        self._centre = min(math.floor(-self._deviation[0]), self._ends[1] - 1)

    def log_p(self, ordering: Ordering) -> float:
        """Return the log of the two-sided exact p-value for this ordering."""
        return self.log_p_from(ordering, observed_cutoff(self._design, ordering))

    def log_p_from(self, ordering: Ordering, cutoff: float) -> float:
        """Return the log probability of the tables whose statistic is at least `cutoff`."""
        starts = {-1: self._centre, 1: self._centre + 1}
        return log_total(
            [self._log_tail(self._first_reaching(cutoff, ordering, starts[way], way), way) for way in starts]
        )

    def log_one_sided_p(self, alternative: Literal["less", "greater"]) -> float:
        """Return the log probability that the first cell is at most ("less") or at least its observed count."""
        way = -1 if alternative == "less" else 1
        if (self._centre >= 0) == (way == -1):
            return self._log_tail(0, way)
        # This tail contains the mean and so is large. One minus the other tail loses no precision.
        return math.log1p(-math.exp(self._log_tail(-way, -way)))

    def _cells(self, steps: Floats) -> tuple[Floats, Floats, Floats]:
        design, moves = self._design, steps[:, None] * self._signs
        return design.observed.ravel() + moves, design.expected.ravel(), self._deviation + moves

    def _log_probability(self, steps: Floats) -> Floats:
        return np.asarray(log_poisson(*self._cells(steps)).sum(axis=1) - self._design.null.log_normaliser)

    def _first_reaching(self, cutoff: float, ordering: Ordering, start: int, way: int) -> int:
        """Return the first step from `start` whose statistic reaches `cutoff`, or one past the end if none does."""
        short, reaching = -1, (self._ends[way] - start) * way + 1
        while reaching - short > 1:
            probes = np.unique(np.linspace(short + 1, reaching - 1, 64).round())
            below = int((cell_terms(*self._cells(start + way * probes), ordering).sum(axis=1) < cutoff).sum())
            short = int(probes[below - 1]) if below else short
            reaching = int(probes[below]) if below < len(probes) else reaching
        return start + way * reaching

    def _log_tail(self, start: int, way: int) -> float:
        """Return the log probability of `start` and every step beyond it, going away from the mean."""
        room = (self._ends[way] - start) * way
        if room < 0:
            return -math.inf
        reaches = np.minimum(np.append(0, 2.0 ** np.arange(51)), room)
        logs = self._log_probability(start + way * reaches)
        length = reaches[np.argmax((logs < logs[0] - _DEPTH) | (reaches == room))]
        if length <= _LONGEST_SUM:
            return log_total(self._log_probability(start + way * np.arange(length + 1)))
        # Euler-Maclaurin about the midpoints: Σ f(k) = ∫ f from −½, plus f′(−½)/24, to about 1e-14.
        nodes, weights = np.polynomial.legendre.leggauss(96)
        points = np.append([-1, 0], (nodes + 1) * length / 2 - 0.5)
        f = np.exp(self._log_probability(start + way * points) - logs[0])
        return float(logs[0] + math.log(f[2:] @ weights * length / 2 + (f[1] - f[0]) / 24))


def one_sided_p(design: Design, alternative: Literal["less", "greater"]) -> PValue:
    """Return the exact one-sided p-value of the first cell. Raise `InputError` unless df is 1."""
    require_exact(design)
    if design.df != 1:
        raise InputError("A one-sided test needs a 2×2 table, or two categories.")
    return PValue(min(LineOfTables(design).log_one_sided_p(alternative), 0.0) if design.can_vary else 0.0)
