"""What a table keeps of a survey: its weighted totals and how they would vary between samples, but no case."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from powerdiv.basics.arrays import Floats
from powerdiv.basics.errors import InputError
from powerdiv.basics.limits import MAX_SURVEY_CELLS

Matrix = tuple[tuple[float, ...], ...]
# For each new category, the places of the old ones that it holds.
Grouped = Sequence[Sequence[int]]

_LARGEST_TOTAL, _TINY = 1e150, 1e-300


def as_matrix(values: ArrayLike) -> Matrix:
    return tuple(map(tuple, np.asarray(values, np.float64).tolist()))


def check_survey_size(rows: int, columns: int) -> None:
    if rows * columns > MAX_SURVEY_CELLS:
        raise InputError(
            f"The table is {rows}×{columns}, and with survey weights the limit is {MAX_SURVEY_CELLS} cells."
        )


@dataclass(frozen=True, repr=False)
class Survey:
    """`totals` has the sum of the weights in each cell, and `cases` their number, without those of weight 0.

    The other two have a row and a column for each cell. `covariance` is that of the totals. `products` is the sum
    over the clusters of t·t′, where t has a cluster's own totals. All four add up when categories are merged.
    `strata` and `clusters` count the whole sample's. If none were named, each case is a cluster.
    """

    totals: Matrix
    cases: Matrix
    covariance: Matrix
    products: Matrix
    strata: int
    clusters: int
    is_clustered: bool

    def __post_init__(self) -> None:
        widths = {len(row) for row in (*self.totals, *self.cases)}
        cells = len(self.totals) * max(widths, default=0)
        square = {len(each) for matrix in (self.covariance, self.products) for each in (matrix, *matrix)}
        is_whole = len(widths) == 1 and len(self.cases) == len(self.totals) and square == {cells}
        if not (is_whole and 0 < self.strata < self.clusters and np.min([self.totals, self.cases]) >= 0):
            raise InputError("The parts of the survey's design do not fit together.")

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.totals), len(self.totals[0])

    @property
    def n(self) -> float:
        return float(np.sum(self.cases))

    @property
    def df(self) -> int:
        """The design's degrees of freedom, ν."""
        return self.clusters - self.strata

    @cached_property
    def shares(self) -> Floats:
        totals = np.array(self.totals)
        return np.asarray(totals / (totals.sum() or 1))

    @property
    def counts(self) -> Floats:
        return self.n * self.shares

    @cached_property
    def share_covariance(self) -> Floats:
        """V of methods.md, by linearising total/Σ total."""
        slopes = (np.eye(self.shares.size) - self.shares.reshape(-1, 1)) / np.sum(self.totals)
        return np.asarray(slopes @ np.array(self.covariance) @ slopes.T)

    @cached_property
    def effective_clusters(self) -> tuple[Floats, Floats]:
        """For each row and each column, Kish's (Σ t)²/Σ t² over the clusters' totals of it. It is 0 if empty."""
        totals, products = np.array(self.totals), np.reshape(self.products, self.shape * 2)
        rows, columns = (
            np.divide(total**2, squares, out=np.zeros(len(total)), where=squares > 0)
            for total, squares in (
                (totals.sum(axis=1), np.einsum("ijil->i", products)),
                (totals.sum(axis=0), np.einsum("ijkj->j", products)),
            )
        )
        return rows, columns

    def fault(self, counts: Floats) -> str:
        """Return what shows that no sample could have given this survey with these counts, or else a blank."""
        totals, cases = np.array(self.totals), np.array(self.cases)
        if not np.array_equal(totals > 0, cases > 0) or totals.max() > _LARGEST_TOTAL:
            return "totals do not fit its numbers of cases"
        padded = np.zeros((2, *np.maximum(self.shape, counts.shape)))
        for layer, each in zip(padded, (self.counts, counts), strict=True):
            layer[: each.shape[0], : each.shape[1]] = each
        if not np.allclose(padded[0], padded[1], rtol=1e-6, atol=1e-6):
            return "totals do not give the table's counts"
        for name, matrix in (("covariance", self.covariance), ("products", self.products)):
            if np.abs(matrix).max() > 4 * totals.sum() ** 2:
                return f"matrix of {name} is too large for its totals"
            scaled = np.array(matrix) / max(np.abs(matrix).max(), _TINY)
            if not np.allclose(scaled, scaled.T, atol=1e-9) or np.linalg.eigvalsh(scaled).min() < -1e-6:
                return f"matrix of {name} is impossible"
        return (
            ""
            if (np.diag(self.products) > 0).tolist() == (totals > 0).ravel().tolist()
            else "products do not fit its totals"
        )

    def regrouped(self, rows: Grouped | None = None, columns: Grouped | None = None) -> "Survey":
        """Each new row or column is the sum of some old ones. A place that does not exist adds nothing."""
        down, across = _adding(rows, self.shape[0]), _adding(columns, self.shape[1])
        if all(np.array_equal(each, np.eye(len(each))) for each in (down, across)):
            return self
        check_survey_size(len(down), len(across))
        return self._mapped(np.asarray(np.kron(down, across), np.float64), (len(down), len(across)))

    def transposed(self) -> "Survey":
        order = np.arange(self.shares.size).reshape(self.shape).T
        return self._mapped(np.eye(order.size)[order.ravel()], self.shape[::-1])

    def _mapped(self, cells: Floats, shape: tuple[int, int]) -> "Survey":
        return replace(
            self,
            totals=as_matrix((cells @ np.ravel(self.totals)).reshape(shape)),
            cases=as_matrix((cells @ np.ravel(self.cases)).reshape(shape)),
            covariance=as_matrix(cells @ np.array(self.covariance) @ cells.T),
            products=as_matrix(cells @ np.array(self.products) @ cells.T),
        )


def _adding(groups: Grouped | None, size: int) -> Floats:
    if groups is None:
        return np.eye(size)
    return np.array([[place in group for place in range(size)] for group in groups], np.float64)
