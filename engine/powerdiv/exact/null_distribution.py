"""This module stores the exact or simulated null distribution, so that it can be recomputed quickly at any δ."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from powerdiv.basics.arrays import Bools, Floats
from powerdiv.basics.pvalue import PValue
from powerdiv.basics.task_control import TaskControl
from powerdiv.chisquared.reference import plotting_range
from powerdiv.designs.design import Design
from powerdiv.exact.ordering import Ordering, log_probabilities, log_total, require_simulation
from powerdiv.exact.sampling.monte_carlo import estimate, first_draws
from powerdiv.exact.sampling.sampler import Sampler
from powerdiv.exact.stack import TableStack
from powerdiv.exact.threshold import Threshold

_MOST_LISTED_CELLS = 700_000
# At this `TableStack.cost`, computing every table's statistic takes about three milliseconds.
QUICK_COST = 800_000


@dataclass(frozen=True, eq=False)
class NullView:
    """The null distribution at one δ, as a p-value and a histogram.

    `bins` holds the probability of each bin, `beyond` that of a finite statistic above the last bin, and `infinite`
    that of an infinite statistic.
    """

    p: PValue
    bins: Floats
    beyond: float
    infinite: float


@dataclass(frozen=True, eq=False)
class NullDistribution:
    """Every possible table with its probability if `is_exact`, and otherwise a seeded random sample of tables.

    `log_weights` holds the log probability of each table in `stacks`, in order. Sampled tables have equal weights.
    """

    design: Design
    stacks: list[TableStack]
    log_weights: Floats
    is_exact: bool
    seed: int

    @cached_property
    def _weights(self) -> Floats:
        return np.exp(self.log_weights)

    @property
    def cost(self) -> int:
        """Return the work of computing every table's statistic once, in the units of `TableStack.cost`."""
        return sum(stack.cost for stack in self.stacks)

    @property
    def is_quick(self) -> bool:
        """Return whether `view` is quick enough to take only a small part of a screen frame."""
        return self.cost <= QUICK_COST

    def view(self, ordering: Ordering, edges: Floats, control: TaskControl) -> NullView:
        """Return the p-value and the histogram of the statistic. The bins' `edges` must be evenly spaced."""
        statistics, counted = self._judge(ordering, control)
        weights, count = self._weights, len(edges) - 1
        places = np.clip((statistics - edges[0]) * (count / (edges[-1] - edges[0])) + 1, 0, count + 1)
        bins = np.bincount(places.astype(np.int64), weights, count + 2).astype(np.float64)
        infinite = float(weights[np.isinf(statistics)].sum())
        return NullView(self._p(counted), bins[1:-1], max(float(bins[-1]) - infinite, 0), infinite)

    def p(self, ordering: Ordering, control: TaskControl) -> PValue:
        """Return the exact p-value for this ordering, or a Monte Carlo estimate if the tables are a sample."""
        return self._p(self._judge(ordering, control)[1])

    def _judge(self, ordering: Ordering, control: TaskControl) -> tuple[Floats, Bools]:
        """Return each table's statistic, and whether the table counts toward the p-value."""
        threshold, parts, counted = Threshold(self.design, ordering), [], []
        for stack in self.stacks:
            control.check()
            parts.append(stack.statistics(ordering))
            counted.append(threshold.reached(parts[-1], stack.tables))
        return np.concatenate(parts), np.concatenate(counted)

    def _p(self, counted: Bools) -> PValue:
        if not self.is_exact:
            return estimate(int(counted.sum()), len(counted), self.seed)
        return PValue(0.0 if counted.all() else min(log_total(self.log_weights[counted]), 0.0))


def null_distribution(design: Design, seed: int, control: TaskControl) -> NullDistribution:
    """Enumerate the design's tables if they are few enough, and otherwise draw a random sample of them."""
    require_simulation(design)
    tables = design.null.tables(_MOST_LISTED_CELLS, control)
    if tables is None:
        draws = first_draws(design)
        stacks = list(Sampler(design, draws, seed).map(lambda drawn: TableStack(design, drawn), control))
        return NullDistribution(design, stacks, np.full(draws, -np.log(draws)), False, seed)
    return NullDistribution(
        design, [TableStack(design, tables)], log_probabilities(design, tables), True, seed
    )


def histogram_edges(df: int) -> Floats:
    """Return the edges of 40 bins that cover the chi-squared density, with room for a heavier right tail."""
    low, high = plotting_range(df)
    return np.linspace(low, high + 0.25 * (high - low), 41)
