"""Monte Carlo estimates of the exact p-value."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from powerdiv.basics.arrays import Ints
from powerdiv.basics.binomial import clopper_pearson
from powerdiv.basics.pvalue import Approximate
from powerdiv.basics.task_control import Cancel, Progress, TaskControl
from powerdiv.designs.design import Design
from powerdiv.designs.registry import DesignKey, design_for
from powerdiv.exact.ordering import FISHER, Ordering, require_simulation
from powerdiv.exact.sampling.sampler import Sampler
from powerdiv.exact.stack import TableStack
from powerdiv.exact.threshold import Threshold
from powerdiv.reading.objects import TableLike, Weights
from powerdiv.statistic.family import parse_delta

DEFAULT_SEED = 1

# A draw that is fitted again takes about ten times as long.
_MOST_REFITTED = 100_000


@dataclass(frozen=True)
class MonteCarlo(Approximate):
    """p = (hits + 1)/(draws + 1), with the 99% Clopper-Pearson interval from `low` to `high`."""

    hits: int
    draws: int
    seed: int


def estimate(hits: int, draws: int, seed: int) -> MonteCarlo:
    low, high = clopper_pearson(hits, draws)
    return MonteCarlo(math.log((hits + 1) / (draws + 1)), low, high, hits, draws, seed)


def first_draws(design: Design) -> int:
    """A number of draws that takes a fraction of a second on all but the largest tables."""
    return next((d for d in (20_000, 10_000, 2000, 500) if d * design.observed.size <= 4_000_000), 200)


def ample_draws(design: Design) -> int:
    """A number of draws that takes a few seconds at most."""
    most = _MOST_REFITTED if design.null.refits else math.inf
    choices = (d for d in (1_000_000, 100_000, 10_000, 2000) if d <= most)
    return next((d for d in choices if d * design.observed.size <= 30_000_000), 1000)


def monte_carlo_test(
    table: TableLike,
    delta: float | str = 1.0,
    *,
    draws: int = 100_000,
    seed: int = DEFAULT_SEED,
    expected: Weights | None = None,
    design: DesignKey = "auto",
    progress: Progress | None = None,
    cancel: Cancel | None = None,
) -> MonteCarlo:
    """Estimate `exact_test`'s p-value, or `fisher_test`'s when `delta` is "fisher".

    The tables drawn depend on the margins, `draws` and `seed` alone, so every δ sees the same ones.
    """
    ordering: Ordering = FISHER if isinstance(delta, str) and delta == FISHER else parse_delta(delta)
    chosen = design_for(table, expected, key=design)
    return monte_carlo(chosen, [ordering], draws, seed, TaskControl(progress, cancel))[0]


def monte_carlo(
    design: Design, orderings: Sequence[Ordering], draws: int, seed: int, control: TaskControl
) -> list[MonteCarlo]:
    require_simulation(design, orderings)
    sampler = Sampler(design, draws, seed)
    thresholds = [Threshold(design, ordering) for ordering in orderings]

    def count_hits(tables: Ints) -> Ints:
        control.check()
        stack, hits = TableStack(design, tables), []
        for threshold in thresholds:
            control.check()
            hits.append(
                np.count_nonzero(threshold.reached(stack.statistics(threshold.ordering), stack.tables))
            )
        return np.array(hits)

    hits = sum(sampler.map(count_hits, control), np.zeros(len(orderings), dtype=np.int64))
    return [estimate(count, sampler.draws, sampler.seed) for count in hits.tolist()]
