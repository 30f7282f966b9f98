"""This module computes each cell's residuals and percentages."""

import math
from dataclasses import dataclass

import numpy as np

from powerdiv.answer.followup.holm import holm
from powerdiv.basics.arrays import Floats
from powerdiv.basics.special import special
from powerdiv.designs.design import Design


@dataclass(frozen=True, eq=False)
class Residuals:
    """Each cell's residuals, as arrays in the table's shape, with NaN in a cell that is not tested.

    `pearson` is (O − E)/√E, and `adjusted` is that divided by its standard error (Haberman, 1973). `log_p` is the
    logarithm of the adjusted residual's two-sided normal p-value, Holm-adjusted over the distinct tests. Where the
    design does not know that standard error, `adjusted` and `log_p` are NaN.
    """

    pearson: Floats
    adjusted: Floats
    log_p: Floats

    @property
    def p(self) -> Floats:
        """Return the Holm-adjusted p-value of each cell's adjusted residual."""
        return np.exp(self.log_p)


def pearson_and_adjusted(design: Design) -> tuple[Floats, Floats]:
    """Return the Pearson and the adjusted residuals of the tested cells, in the shape of `design.observed`."""
    pearson = design.deviation / np.sqrt(design.expected * design.design_effect)
    return pearson, pearson / np.sqrt(design.residual_variance)


def residuals(design: Design) -> Residuals:
    """Return every cell's Pearson residual, adjusted residual and Holm-adjusted p-value, in the table's shape."""
    pearson, adjusted = pearson_and_adjusted(design)
    distinct, test_of_cell = np.unique(design.same_residual_as.ravel(), return_inverse=True)
    log_p = holm(math.log(2) + special.log_ndtr(-np.abs(adjusted.take(distinct))))
    log_p = log_p[test_of_cell].reshape(adjusted.shape)
    return Residuals(*(design.in_table_shape(values) for values in (pearson, adjusted, log_p)))


def percentages(counts: Floats, axis: int | None) -> Floats:
    """Return counts as percentages of their row (axis 1), their column (axis 0) or the whole table (None)."""
    with np.errstate(invalid="ignore"):
        return np.asarray(100 * counts / counts.sum(axis=axis, keepdims=True))
