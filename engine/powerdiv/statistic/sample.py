"""This module holds a survey's cases with their strata and clusters, and sums them by the cells of a table."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from powerdiv.basics.arrays import Bools, Floats, Ints
from powerdiv.statistic.survey import Survey, as_matrix, check_survey_size

# The most totals, of a cluster or a stratum in a cell, that are held at once.
_MOST_TOTALS = 4_000_000


@dataclass(frozen=True, eq=False)
class Sample:
    """The weight, stratum and cluster of each survey case that is in a table.

    Strata and clusters are numbered from 0 over the whole survey. `sizes` has the number of clusters in each
    stratum, including those with no case in this table. If `clusters` is None, each case is its own cluster.
    """

    weights: Floats
    strata: Ints
    clusters: Ints | None
    sizes: Ints

    def only(self, kept: Bools) -> "Sample":
        """Return the subgroup of cases where `kept` is true. The design keeps all its strata and clusters."""
        clusters = None if self.clusters is None else self.clusters[kept]
        return Sample(self.weights[kept], self.strata[kept], clusters, self.sizes)

    def summed(self, cells: Ints, shape: tuple[int, int]) -> Survey:
        """Sum the cases into a `Survey` of this shape, where `cells` gives each case's flat cell index.

        The covariance is Σ m/(m − 1)·(Σ t·t′ − T·T′/m) over the strata. A stratum has m clusters, whose vectors of
        cell totals t add up to T.
        """
        check_survey_size(*shape)
        size, weights = shape[0] * shape[1], self.weights
        m = self.sizes[self.strata]
        products = _products(self.clusters, cells, weights, size)
        within = _products(self.clusters, cells, weights * np.sqrt(m / (m - 1)), size)
        between = _products(self.strata, cells, weights / np.sqrt(m - 1), size)
        return Survey(
            totals=as_matrix(np.bincount(cells, weights, size).reshape(shape)),
            cases=as_matrix(np.bincount(cells, weights > 0, size).reshape(shape)),
            covariance=as_matrix(within - between),
            products=as_matrix(products),
            strata=len(self.sizes),
            clusters=int(self.sizes.sum()),
            is_clustered=self.clusters is not None,
        )


def _products(groups: Ints | None, cells: Ints, weights: Floats, size: int) -> Floats:
    """Return Σ t·t′ over the groups, where t has a group's total weight in each cell."""
    if groups is None:
        return np.diag(np.bincount(cells, weights**2, size))
    return sum(
        (totals.T @ totals for totals in _totals(groups, cells, weights, size)), np.zeros((size, size))
    )


def _totals(groups: Ints, cells: Ints, weights: Floats, size: int) -> Iterator[Floats]:
    """Yield each group's total weight in each cell as a row, a block of groups at a time to limit memory."""
    count, step = int(groups.max(initial=0)) + 1, _MOST_TOTALS // size
    for start in range(0, count, step):
        chosen = (start <= groups) & (groups < start + step)
        places = (groups[chosen] - start) * size + cells[chosen]
        totals = np.bincount(places, weights[chosen], min(step, count - start) * size)
        yield np.asarray(totals, np.float64).reshape(-1, size)
