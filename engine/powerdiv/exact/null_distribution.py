"""The statistic's real distribution under the null hypothesis, kept so that it can follow δ."""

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
# A scoring that costs this much takes about three milliseconds.
QUICK_COST = 800_000


@dataclass(frozen=True, eq=False)
class NullView:
    """The distribution at one δ: its p-value, and the probability of each bin.

    The rest is that of a finite statistic `beyond` the last bin, and of an `infinite` one.
    """

    p: PValue
    bins: Floats
    beyond: float
    infinite: float


@dataclass(frozen=True, eq=False)
class NullDistribution:
    """Every possible table with its probability, if `is_exact`, or else a seeded sample of them."""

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
        return sum(stack.cost for stack in self.stacks)

    @property
    def is_quick(self) -> bool:
        """Whether `view` takes a small part of a frame."""
        return self.cost <= QUICK_COST

    def view(self, ordering: Ordering, edges: Floats, control: TaskControl) -> NullView:
        """`edges` are evenly spaced."""
        statistics, counted = self._judge(ordering, control)
        weights, count = self._weights, len(edges) - 1
        places = np.clip((statistics - edges[0]) * (count / (edges[-1] - edges[0])) + 1, 0, count + 1)
        bins = np.bincount(places.astype(np.int64), weights, count + 2).astype(np.float64)
        infinite = float(weights[np.isinf(statistics)].sum())
        return NullView(self._p(counted), bins[1:-1], max(float(bins[-1]) - infinite, 0), infinite)

    def p(self, ordering: Ordering, control: TaskControl) -> PValue:
        return self._p(self._judge(ordering, control)[1])

    def _judge(self, ordering: Ordering, control: TaskControl) -> tuple[Floats, Bools]:
        """Each table's statistic, and whether it counts toward p."""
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
    """Bins over the chi-squared density, with room on the right for a heavier tail."""
    low, high = plotting_range(df)
    return np.linspace(low, high + 0.25 * (high - low), 41)
