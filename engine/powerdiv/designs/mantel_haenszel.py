"""This module computes Mantel-Haenszel statistics, which add O − E over a table's layers before squaring it.

A `cube` holds the counts in the shape (layers, rows, columns).
"""

from dataclasses import dataclass

import numpy as np

from powerdiv.basics.arrays import Floats, Ints
from powerdiv.designs.design import share_of_others

# The covariance has a row for each cell of a layer, so larger layers would hold up the window.
MOST_CELLS = 400
_NEGLIGIBLE = 1e-10


@dataclass(frozen=True, eq=False)
class GeneralAssociation:
    """Landis, Heyman and Koch's (1978) quadratic form in O − E, whose df is the rank of its covariance.

    `kinds` gives each tested cell's flat index within its layer. `whitening` is the matrix that turns O − E, summed
    over the layers, into uncorrelated components of variance 1.
    """

    kinds: Ints
    whitening: Floats

    @classmethod
    def of(cls, cube: Floats, cells: Ints) -> "GeneralAssociation | None":
        """Build the form for the tested `cells`, which are indices into the flattened cube.

        Return None if a layer has more than `MOST_CELLS` cells, or if a tested layer has n ≤ 1.
        """
        size = cube[0].size
        layers = cube[np.unique(cells // size)]
        n = layers.sum(axis=(1, 2))
        if size > MOST_CELLS or (n <= 1).any():
            return None
        rows, columns = (
            np.array([_multinomial(totals) for totals in layers.sum(axis=axis)]) for axis in (2, 1)
        )
        covariance = np.einsum("k,kac,kbd->abcd", n * n / (n - 1), rows, columns, optimize=True).reshape(
            size, size
        )
        # Scale to a correlation matrix, so that a rare category's small variance is not mistaken for zero.
        spread = np.sqrt(np.diag(covariance))
        scale = np.divide(1, spread, out=np.zeros(size), where=spread > 0)
        values, vectors = np.linalg.eigh(covariance * np.outer(scale, scale))
        kept = values > _NEGLIGIBLE
        whitening = (vectors[:, kept] / np.sqrt(values[kept])).T * scale
        # Each component is signed to rise with the first cell, which sets the direction of a test with one df.
        return cls(cells % size, whitening * np.copysign(1, whitening[:, [cells[0] % size]]))

    def components(self, deviations: Floats) -> Floats:
        """Return uncorrelated, standardised contrasts of `deviations`, which has a column of O − E for each table."""
        summed = np.zeros((self.whitening.shape[1], deviations.shape[1]))
        for kind, row in zip(self.kinds.tolist(), deviations, strict=True):
            summed[kind] += row
        return self.whitening @ summed


def leeway(cube: Floats) -> Floats:
    """Return how far each cell's E, summed over the layers, lies from the nearer limit that the margins allow.

    For 2×2 layers this is what Mantel and Fleiss (1980) ask to be at least 5. Half a case is added, so that a value
    that rounds to 5 passes, but the result never exceeds the summed E. Cells that cannot vary are left out.
    """
    cube = cube[cube.any(axis=(1, 2))]
    rows, columns, n = (cube.sum(axis=axis, keepdims=True) for axis in (2, 1, (1, 2)))
    below = np.minimum(rows * columns, (n - rows) * (n - columns)) / n
    above = np.minimum(rows * (n - columns), columns * (n - rows)) / n
    room = np.minimum(below.sum(axis=0), above.sum(axis=0))
    return np.asarray(np.minimum(room + 0.5, (rows * columns / n).sum(axis=0))[room > 0])


def trend_weights(cube: Floats, row_scores: Floats, column_scores: Floats) -> Floats:
    """Return a weight for each cell, such that Σ weight × (O − E) is the z of Mantel's (1963) test for trend.

    The weights are all zero if no layer has cases at two row scores and two column scores.
    """
    rows, columns = _centred(row_scores, cube.sum(axis=2)), _centred(column_scores, cube.sum(axis=1))
    n = cube.sum(axis=(1, 2))
    spreads = (rows**2 * cube.sum(axis=2)).sum(axis=1) * (columns**2 * cube.sum(axis=1)).sum(axis=1)
    variance = (spreads[n > 1] / (n[n > 1] - 1)).sum()
    products = rows[:, :, None] * columns[:, None, :] * (n > 1)[:, None, None]
    return np.asarray(products / np.sqrt(variance) if variance else 0 * products)


def _centred(scores: Floats, totals: Floats) -> Floats:
    """Return the scores, scaled by their range and centred on each layer's mean.

    The score of the layer's commonest category is subtracted first, so that equal scores give exactly 0.
    """
    spread = (scores - scores[totals.argmax(axis=1), None]) / np.ptp(scores)
    n = totals.sum(axis=1, keepdims=True)
    return np.asarray(spread - (spread * totals).sum(axis=1, keepdims=True) / np.where(n > 0, n, 1))


def _multinomial(totals: Floats) -> Floats:
    """Return the covariance matrix of one multinomial draw, with probabilities in proportion to `totals`."""
    shares = totals / totals.sum()
    covariance = -np.outer(shares, shares)
    np.fill_diagonal(covariance, shares * share_of_others(totals))
    return covariance
