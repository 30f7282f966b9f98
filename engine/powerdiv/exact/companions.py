"""Exact and Monte Carlo p-values of the tests in which δ plays no part: companions, and one side."""

import numpy as np

from powerdiv.basics.arrays import Bools, Floats, Ints
from powerdiv.basics.errors import OutOfReach
from powerdiv.basics.pvalue import PValue
from powerdiv.basics.watch import Watch
from powerdiv.designs.design import Design
from powerdiv.designs.options import Side
from powerdiv.exact.enumeration.linear import common_odds_p, trend_p
from powerdiv.exact.ordering import require_exact
from powerdiv.exact.sampling.monte_carlo import MonteCarlo, estimate
from powerdiv.exact.sampling.sampler import Sampler

_TIE = 1e-9


def reaches(values: Floats, own: float) -> Bools:
    """Whether each is at least the observed table's value, or tied with it."""
    return values >= own - _TIE * max(abs(own), 1)


def companion_p(design: Design, watch: Watch, budget: float, side: Side | None = None) -> PValue:
    require_exact(design)
    companion = design.companion
    assert companion
    layers, scores = companion.layers, companion.scores
    if scores and len(layers) == 1:
        return trend_p(layers[0], *scores, watch, budget, side)
    if scores:
        raise OutOfReach("A trend is enumerated in one layer only.")
    if layers.shape[1:] == (2, 2):
        return common_odds_p(layers, watch, budget, side)
    raise OutOfReach("Only 2×2 layers are enumerated.")


def companion_estimate(
    design: Design, draws: int, seed: int, watch: Watch, side: Side | None = None
) -> MonteCarlo:
    companion, sampler = design.companion, Sampler(design, draws, seed)
    assert companion
    expected, way = design.expected.reshape(-1, 1), -1 if side == "less" else 1
    own = way * companion.components[0] if side else companion.statistic**0.5

    def count_hits(tables: Ints) -> int:
        components = companion.components_of(tables - expected)
        reached = way * components[0] if side else np.linalg.norm(components, axis=0)
        return int(np.count_nonzero(reaches(reached, own)))

    return estimate(sum(sampler.map(count_hits, watch)), sampler.draws, sampler.seed)


def one_sided_estimate(design: Design, draws: int, seed: int, watch: Watch, side: Side) -> MonteCarlo:
    """The first cell's own tail, for a design whose tables cannot be listed."""
    sampler, way = Sampler(design, draws, seed), -1 if side == "less" else 1
    own = way * float(design.deviation.flat[0])

    def count_hits(tables: Ints) -> int:
        return int(np.count_nonzero(reaches(way * design.null.first_deviations(tables), own)))

    return estimate(sum(sampler.map(count_hits, watch)), sampler.draws, sampler.seed)
