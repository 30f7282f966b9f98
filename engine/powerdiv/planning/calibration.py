"""This module checks whether p-values simulated under the null are uniform, as in Altun's (2024) Figure 5."""

import math
from dataclasses import dataclass

import numpy as np

from powerdiv.basics.arrays import Floats
from powerdiv.basics.pvalue import PValue
from powerdiv.basics.special import special
from powerdiv.basics.task_control import TaskControl
from powerdiv.planning.population import Population
from powerdiv.planning.simulation import SimulationSettings, batch_starts, draw_batch

# The test needs every p-value at once, so it takes no more than the study's first ones.
_MOST_KEPT = 100_000
_BINS = 20


@dataclass(frozen=True, eq=False)
class Calibration:
    """A histogram of `count` null p-values, and their Kolmogorov-Smirnov test of uniformity.

    `edges` and `density` describe the histogram. `distance` is the test's statistic, and `p` is its p-value.
    """

    edges: Floats
    density: Floats
    count: int
    distance: float
    p: PValue


def calibrate(
    population: Population, n: int, delta: float, settings: SimulationSettings, control: TaskControl
) -> Calibration | None:
    """Simulate null tables of `n` cases, and compare their chi-squared p-values with the uniform distribution.

    Return None if no table had a p-value.
    """
    null, parts = population.under_null(), []
    starts = batch_starts(null, settings.replications)
    for start in range(0, min(starts.stop, _MOST_KEPT), starts.step):
        control.check()
        batch, _ = draw_batch(null, n, starts, start, settings.seed)
        statistics = batch.statistics(delta)
        tested = np.isfinite(statistics) & (batch.df > 0)
        parts.append(special.chdtrc(batch.df[tested], np.maximum(statistics[tested], 0)))
    p = np.sort(np.concatenate(parts)[:_MOST_KEPT])
    if not len(p):
        return None
    density, edges = np.histogram(p, _BINS, (0, 1), density=True)
    return Calibration(edges, density, len(p), *kolmogorov_smirnov(p))


def kolmogorov_smirnov(ordered: Floats) -> tuple[float, PValue]:
    """Return the Kolmogorov-Smirnov distance of sorted values from uniformity, and its large-sample p-value."""
    above = np.arange(1, len(ordered) + 1) / len(ordered) - ordered
    distance = float(max(above.max(), 1 / len(ordered) - above.min()))
    scaled = distance * math.sqrt(len(ordered))
    # Far in the tail, the first term of Kolmogorov's series is enough, and its logarithm does not underflow.
    return distance, PValue(
        math.log(special.kolmogorov(scaled)) if scaled < 5 else math.log(2) - 2 * scaled**2
    )
