"""This module defines `Survey`, which holds a table's weighted totals and their sampling covariance, but no cases."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from powerdiv.basics.arrays import Floats
from powerdiv.basics.errors import InputError
from powerdiv.basics.limits import MAX_SURVEY_CELLS

Matrix = tuple[tuple[float, ...], ...]
# For each new category, the indices of the old categories that are merged into it.
Grouped = Sequence[Sequence[int]]

_LARGEST_TOTAL, _TINY = 1e150, 1e-300


def as_matrix(values: ArrayLike) -> Matrix:
    """Convert a two-dimensional array to nested tuples of floats, which can be compared and hashed."""
    return tuple(map(tuple, np.asarray(values, np.float64).tolist()))


def check_survey_size(rows: int, columns: int) -> None:
    """Raise `InputError` if a table of this shape has too many cells for survey weights."""
    if rows * columns > MAX_SURVEY_CELLS:
        raise InputError(
            f"The table is {rows}×{columns}, and with survey weights the limit is {MAX_SURVEY_CELLS} cells."
        )


@dataclass(frozen=True, repr=False)
class Survey:
    """The summary of a complex survey sample that design-based tests of one table need.

    `totals` has the sum of the weights in each cell, and `cases` the number of cases, not counting those of weight
    0.

    `covariance` and `products` have a row and a column for each cell. `covariance` is that of the totals.
    `products` is the sum over the clusters of t·t′, where t has a cluster's own totals. All four matrices add up
    when categories are merged.

    `strata` and `clusters` are the numbers of each in the whole sample. Unless `is_clustered`, no cluster variable
    was named, and each case is a cluster.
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
        """Return the table's numbers of rows and columns."""
        return len(self.totals), len(self.totals[0])

    @property
    def n(self) -> float:
        """Return the unweighted number of cases in the table."""
        return float(np.sum(self.cases))

    @property
    def df(self) -> int:
        """Return the design's degrees of freedom, ν = clusters − strata."""
        return self.clusters - self.strata

    @cached_property
    def shares(self) -> Floats:
        """Return each cell's share of the total weight."""
        totals = np.array(self.totals)
        return np.asarray(totals / (totals.sum() or 1))

    @property
    def counts(self) -> Floats:
        """Return the counts that are tested, which are the weighted shares times the number of cases."""
        return self.n * self.shares

    @cached_property
    def share_covariance(self) -> Floats:
        """Return the covariance matrix V of the flattened shares, found by linearising total/Σ total."""
        slopes = (np.eye(self.shares.size) - self.shares.reshape(-1, 1)) / np.sum(self.totals)
        return np.asarray(slopes @ np.array(self.covariance) @ slopes.T)

    @cached_property
    def effective_clusters(self) -> tuple[Floats, Floats]:
        """Return the effective number of clusters in each row and in each column, or 0 for an empty one.

        It is Kish's (Σ t)²/Σ t², where t is a cluster's total weight in that row or column.
        """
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
        """Return the reason that no sample could have given this survey with these counts, or "" if there is none."""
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
        """Return the survey with its categories merged, reordered or dropped.

        Each new row or column is the sum of the old ones whose indices are listed for it. An index that does not
        exist adds nothing, and None leaves an axis as it is.
        """
        down, across = _adding(rows, self.shape[0]), _adding(columns, self.shape[1])
        if all(np.array_equal(each, np.eye(len(each))) for each in (down, across)):
            return self
        check_survey_size(len(down), len(across))
        return self._mapped(np.asarray(np.kron(down, across), np.float64), (len(down), len(across)))

    def transposed(self) -> "Survey":
        """Return the survey with its rows and columns swapped."""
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
