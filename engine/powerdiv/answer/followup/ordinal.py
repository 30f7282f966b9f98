"""This module computes measures of association between ordered rows and ordered columns."""

import math
from dataclasses import dataclass

import numpy as np

from powerdiv.answer.followup.delta_method import delta_estimate
from powerdiv.answer.followup.effects import Estimate
from powerdiv.basics.arrays import Floats


@dataclass(frozen=True)
class OrdinalMeasures:
    """Goodman and Kruskal's γ, Kendall's τ-b, and Somers' d for the columns given the rows.

    A measure has no interval where its variance is 0.
    """

    gamma: Estimate
    tau_b: Estimate
    somers_d: Estimate


def ordinal_measures(counts: Floats, alpha: float) -> OrdinalMeasures:
    """Return γ, τ-b and Somers' d, with intervals from Goodman and Kruskal's (1963, 1972) variances.

    The table must have no empty row or column.
    """
    shares = counts / counts.sum()
    above, below = _before(shares).T, _after(shares).T
    concordant, discordant = (_before(above) + _after(below)).T, (_after(above) + _before(below)).T
    rows, columns = shares.sum(axis=1), shares.sum(axis=0)
    # Add up the other rows or columns, since 1 − share loses its digits when one of them holds nearly every case.
    other_rows, other_columns = (_before(rows) + _after(rows))[:, None], _before(columns) + _after(columns)
    p, q, row_untied, column_untied = (
        float((shares * each).sum()) for each in (concordant, discordant, other_rows, other_columns)
    )

    def estimate(untied: float, log_slope: Floats) -> Estimate:
        """Return (P − Q)/untied with its interval, where `log_slope` is the derivative of ln untied."""
        value = (p - q) / untied
        gain, loss = 2 * concordant + q * log_slope, 2 * discordant + p * log_slope
        return delta_estimate(value, counts, gain / untied, loss / untied, alpha)

    return OrdinalMeasures(
        estimate(p + q, 2 * (concordant + discordant) / (p + q)),
        estimate(
            math.sqrt(row_untied * column_untied), other_rows / row_untied + other_columns / column_untied
        ),
        estimate(row_untied, 2 * other_rows / row_untied),
    )


def _before(values: Floats) -> Floats:
    """Return, for each entry along the first axis, the sum of the entries before it."""
    sums = np.zeros_like(values)
    sums[1:] = values[:-1].cumsum(axis=0)
    return sums


def _after(values: Floats) -> Floats:
    return _before(values[::-1])[::-1]
