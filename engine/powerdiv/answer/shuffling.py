"""This module draws tables under the null hypothesis a few at a time, for the window's Shuffle demonstration.

A class can then watch the proportion of extreme tables approach the exact p-value.
"""

from dataclasses import dataclass

import numpy as np

from powerdiv.answer.findings import is_linear_test
from powerdiv.answer.result import Result
from powerdiv.answer.tested import LinearResult
from powerdiv.basics.arrays import Bools, Floats, Ints
from powerdiv.basics.pvalue import PValue
from powerdiv.basics.task_control import TaskControl
from powerdiv.chisquared.normal import log_one_side
from powerdiv.designs.design import Design
from powerdiv.designs.options import Side
from powerdiv.exact.linear_tests import reaches
from powerdiv.exact.ordering import require_simulation
from powerdiv.exact.stack import TableStack
from powerdiv.exact.threshold import Threshold
from powerdiv.statistic.family import member

_MOST_TABLES, _MOST_CELLS = 100_000, 4_000_000
# Tables are drawn in whole blocks, so the k-th table depends on the seed and not on how many were asked for at a time.
_BLOCK, _CELLS_IN_A_BLOCK = 1000, 400_000


def why_not_shuffled(design: Design) -> str | None:
    """Return a message that says why no tables can be drawn for this design, or None if they can."""
    if not design.can_vary:
        return "Every pair agrees, so H₀ allows no other table."
    return design.why_not_simulated


def most_shuffles(design: Design) -> int:
    """Return the largest number of tables that may be drawn and kept, which is lower for a large table."""
    return min(_MOST_TABLES, _MOST_CELLS // design.observed.size)


@dataclass(frozen=True, eq=False)
class Tally:
    """The verdict's statistic in each shuffled table, compared with its `observed` value.

    `name` is the statistic's symbol, and for a one-sided test the statistic is z. `is_extreme` says which tables
    are at least as extreme as the observed one. `approximate` is the p-value from the chi-squared or the normal
    distribution.
    """

    name: str
    values: Floats
    is_extreme: Bools
    observed: float
    approximate: PValue | None


@dataclass(frozen=True, eq=False)
class Shuffles:
    """The tables that have been drawn under a design's null hypothesis from one seed.

    `drawn` has the shape (cells, tables). Only its first `count` tables are in use, and `stack` holds those.
    """

    design: Design
    seed: int
    drawn: Ints
    count: int
    stack: TableStack

    @classmethod
    def of(
        cls, design: Design, seed: int, count: int, before: "Shuffles | None", control: TaskControl
    ) -> "Shuffles":
        """Draw `count` tables, reusing those in `before` if it has the same design and seed."""
        require_simulation(design)
        block = min(_BLOCK, _CELLS_IN_A_BLOCK // design.observed.size)
        parts = [before.drawn] if before and (before.design, before.seed) == (design, seed) else []
        for first in range(parts[0].shape[1] if parts else 0, count, block):
            control.check()
            parts.append(design.null.draw(np.random.default_rng([seed, first]), block, control))
        drawn = np.hstack(parts)
        return cls(design, seed, drawn, count, TableStack(design, drawn[:, :count]))

    def tally(self, result: Result) -> Tally:
        """Compute the verdict's statistic for each table in use, and mark those as extreme as the observed one.

        As in an exact test, Yates' correction is not applied.
        """
        design, tables, delta = self.design, self.drawn[:, : self.count], result.settings.delta
        if isinstance(result.tested, LinearResult):
            linear_test = result.tested.test
            components = linear_test.components_of(tables - design.expected.reshape(-1, 1))
            sizes = np.linalg.norm(components, axis=0)
            is_extreme = reaches(sizes, linear_test.statistic**0.5)
            both = Tally(linear_test.symbol, sizes**2, is_extreme, linear_test.statistic, linear_test.tail)
            return (
                _one_side(both, components[0], linear_test.components[0], result.side)
                if result.side
                else both
            )
        values, own = self.stack.statistics(delta), result.uncorrected
        is_extreme = Threshold(design, delta).reached(values, self.stack.tables)
        both = Tally(member(delta).symbol, values, is_extreme, own.statistic, own.tail)
        if not result.side:
            return both
        return _one_side(both, design.null.first_deviations(tables), design.deviation.flat[0], result.side)


def _one_side(both: Tally, leanings: Floats, own: float, side: Side) -> Tally:
    """Convert the two-sided tally `both` to a one-sided tally of z, the signed square root of the statistic.

    `leanings` holds each table's signed departure from the null hypothesis, which gives z its sign, and `own` is
    that of the observed table.
    """
    way = 1 if side == "greater" else -1
    p = both.approximate and PValue(float(log_one_side(np.asarray(both.approximate.log_p), way * own > 0)))
    z, own_z = np.copysign(np.sqrt(both.values), leanings), float(np.copysign(both.observed**0.5, own))
    return Tally("z", z, reaches(way * leanings, way * own), own_z, p)


def exact_target(result: Result) -> PValue | None:
    """Return the exact p-value that the proportion of extreme tables approaches, as far as it is known, or None."""
    key = result.tested.key
    question = result.questions.get(key if is_linear_test(key) else "exact")
    return None if question is None else result.finding(question).best
