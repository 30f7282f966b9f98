"""Each cell's residuals and percentages."""

import math
from dataclasses import dataclass

import numpy as np
import scipy

from powerdiv.answer.followup.holm import holm
from powerdiv.basics.arrays import Floats
from powerdiv.designs.design import Design


@dataclass(frozen=True, eq=False)
class Residuals:
    """Arrays in the table's shape, with NaN in an empty row or column.

    `pearson` is (O − E)/√E, and `adjusted` divides by its standard error (Haberman, 1973). `log_p` is the
    logarithm of the adjusted residual's two-sided normal p-value, Holm-adjusted over the distinct tests.
    That standard error is wrong once parameters were estimated, and then `adjusted` and `log_p` are NaN.
    """

    pearson: Floats
    adjusted: Floats
    log_p: Floats

    @property
    def p(self) -> Floats:
        return np.exp(self.log_p)


def residuals(design: Design) -> Residuals:
    pearson = design.deviation / np.sqrt(design.expected)
    adjusted = pearson / (np.nan if design.estimated else np.sqrt(design.residual_variance))
    # The second of two rows or columns mirrors the first, so it is the same test.
    distinct = adjusted[tuple(slice(1 if size == 2 else size) for size in adjusted.shape)]
    log_p = np.broadcast_to(holm(math.log(2) + scipy.special.log_ndtr(-np.abs(distinct))), adjusted.shape)
    return Residuals(*(design.in_table_shape(values) for values in (pearson, adjusted, log_p)))


def percentages(counts: Floats, axis: int | None) -> Floats:
    """Counts as percentages of their row (axis 1), their column (axis 0) or the whole (None)."""
    with np.errstate(invalid="ignore"):
        return np.asarray(100 * counts / counts.sum(axis=axis, keepdims=True))
