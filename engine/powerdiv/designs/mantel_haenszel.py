"""The Cochran-Mantel-Haenszel statistic of general association (Landis, Heyman and Koch, 1978)."""

from dataclasses import dataclass

import numpy as np

from powerdiv.basics.arrays import Floats, Ints
from powerdiv.designs.design import share_of_others

# The covariance has a row for each cell of a layer, so larger layers would hold up the window.
MOST_CELLS = 400
_NEGLIGIBLE = 1e-10


@dataclass(frozen=True, eq=False)
class GeneralAssociation:
    """The quadratic form in O − E, summed over the layers. Its df is the rank of their covariance."""

    kinds: Ints
    whitening: Floats
    pooled: Floats

    @classmethod
    def of(cls, cube: Floats, cells: Ints, expected: Floats) -> "GeneralAssociation | None":
        """`cells` index the flattened cube, and have the `expected` counts."""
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
        # As a correlation matrix, a rare category's small variance is not mistaken for none.
        spread = np.sqrt(np.diag(covariance))
        scale = np.divide(1, spread, out=np.zeros(size), where=spread > 0)
        values, vectors = np.linalg.eigh(covariance * np.outer(scale, scale))
        kept = values > _NEGLIGIBLE
        pooled = np.bincount(cells % size, expected, size).astype(np.float64)
        return cls(cells % size, (vectors[:, kept] / np.sqrt(values[kept])).T * scale, pooled[pooled > 0])

    @property
    def df(self) -> int:
        return len(self.whitening)

    def of_deviations(self, deviations: Floats) -> Floats:
        """The statistic of each column of O − E."""
        summed = np.zeros((self.whitening.shape[1], deviations.shape[1]))
        for kind, row in zip(self.kinds.tolist(), deviations, strict=True):
            summed[kind] += row
        return np.asarray(((self.whitening @ summed) ** 2).sum(axis=0))


def _multinomial(totals: Floats) -> Floats:
    """The covariance of one draw from these categories."""
    shares = totals / totals.sum()
    covariance = -np.outer(shares, shares)
    np.fill_diagonal(covariance, shares * share_of_others(totals))
    return covariance
