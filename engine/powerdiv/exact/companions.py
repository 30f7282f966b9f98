"""Exact and Monte Carlo p-values of the tests that stand beside CR(δ)."""

import numpy as np

from powerdiv.basics.arrays import Ints
from powerdiv.basics.errors import OutOfReach
from powerdiv.basics.pvalue import PValue
from powerdiv.basics.watch import Watch
from powerdiv.designs.design import Design
from powerdiv.designs.layered import Layered
from powerdiv.designs.ordered import Ordered
from powerdiv.exact.enumeration.linear import common_odds_p, trend_p
from powerdiv.exact.ordering import require_exact
from powerdiv.exact.sampling.monte_carlo import MonteCarlo, estimate
from powerdiv.exact.sampling.sampler import Sampler

_TIE = 1e-9


def companion_p(design: Design, watch: Watch, budget: float) -> PValue:
    require_exact(design)
    if isinstance(design, Ordered):
        return trend_p(design.observed, design.row_scores, design.column_scores, watch, budget)
    if isinstance(design, Layered) and design.is_fourfold:
        return common_odds_p(design.cube, watch, budget)
    raise OutOfReach("Only 2×2 layers are enumerated.")


def companion_estimate(design: Design, draws: int, seed: int, watch: Watch) -> MonteCarlo:
    companion, sampler = design.companion, Sampler(design, draws, seed)
    assert companion
    cutoff = companion.statistic * (1 - _TIE) - _TIE**2

    def count_hits(tables: Ints) -> int:
        return int(np.count_nonzero(companion.score(tables.astype(np.float64)) >= cutoff))

    return estimate(sum(sampler.map(count_hits, watch)), sampler.draws, sampler.seed)
