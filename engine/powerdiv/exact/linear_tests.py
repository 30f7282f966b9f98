"""This module computes exact and Monte Carlo p-values for the tests that do not depend on δ.

These are a design's `LinearTest` (the trend or Mantel-Haenszel test), and the one-sided test of the first cell.
"""

import numpy as np

from powerdiv.basics.arrays import Bools, Floats, Ints
from powerdiv.basics.errors import OutOfReach
from powerdiv.basics.pvalue import PValue
from powerdiv.basics.task_control import TaskControl
from powerdiv.designs.design import Design
from powerdiv.designs.options import Side
from powerdiv.exact.enumeration.linear import common_odds_p, trend_p
from powerdiv.exact.ordering import require_exact
from powerdiv.exact.sampling.monte_carlo import MonteCarlo, estimate
from powerdiv.exact.sampling.sampler import Sampler

_TIE = 1e-9


def reaches(values: Floats, own: float) -> Bools:
    """Return whether each value is at least the observed value `own`, allowing for rounding in ties."""
    return values >= own - _TIE * max(abs(own), 1)


def linear_test_p(design: Design, control: TaskControl, budget: float, side: Side | None = None) -> PValue:
    """Return the exact p-value of the design's `LinearTest`, which is one-sided if `side` is given.

    Only a trend in a single layer and the common odds ratio of 2×2 layers are enumerated. Other tests raise
    `OutOfReach`.
    """
    require_exact(design)
    linear_test = design.linear_test
    assert linear_test
    layers, scores = linear_test.layers, linear_test.scores
    if scores and len(layers) == 1:
        return trend_p(layers[0], *scores, control, budget, side)
    if scores:
        raise OutOfReach("A trend is enumerated in one layer only.")
    if layers.shape[1:] == (2, 2):
        return common_odds_p(layers, control, budget, side)
    raise OutOfReach("Only 2×2 layers are enumerated.")


def linear_test_estimate(
    design: Design, draws: int, seed: int, control: TaskControl, side: Side | None = None
) -> MonteCarlo:
    """Return a Monte Carlo p-value for the design's `LinearTest`, which is one-sided if `side` is given."""
    linear_test, sampler = design.linear_test, Sampler(design, draws, seed)
    assert linear_test
    expected, way = design.expected.reshape(-1, 1), -1 if side == "less" else 1
    own = way * linear_test.components[0] if side else linear_test.statistic**0.5

    def count_hits(tables: Ints) -> int:
        components = linear_test.components_of(tables - expected)
        reached = way * components[0] if side else np.linalg.norm(components, axis=0)
        return int(np.count_nonzero(reaches(reached, own)))

    return estimate(sum(sampler.map(count_hits, control)), sampler.draws, sampler.seed)


def one_sided_estimate(design: Design, draws: int, seed: int, control: TaskControl, side: Side) -> MonteCarlo:
    """Return a one-sided Monte Carlo p-value for the first cell's O − E.

    This serves designs whose tables cannot be enumerated.
    """
    sampler, way = Sampler(design, draws, seed), -1 if side == "less" else 1
    own = way * float(design.deviation.flat[0])

    def count_hits(tables: Ints) -> int:
        return int(np.count_nonzero(reaches(way * design.null.first_deviations(tables), own)))

    return estimate(sum(sampler.map(count_hits, control)), sampler.draws, sampler.seed)
