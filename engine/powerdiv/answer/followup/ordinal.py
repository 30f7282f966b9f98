"""Measures of association between ordered rows and ordered columns."""

import math
from dataclasses import dataclass

import numpy as np

from powerdiv.answer.followup.delta_method import delta_estimate
from powerdiv.answer.followup.effects import Estimate
from powerdiv.basics.arrays import Floats


@dataclass(frozen=True)
class OrdinalMeasures:
    """Somers' d is for the columns given the rows. There is no interval where the variance is 0."""

    gamma: Estimate
    tau_b: Estimate
    somers_d: Estimate


def ordinal_measures(counts: Floats, alpha: float) -> OrdinalMeasures:
    """Goodman and Kruskal's (1963, 1972) estimates and variances, for a table with no empty line."""
    shares = counts / counts.sum()
    above, below = _before(shares).T, _after(shares).T
    concordant, discordant = (_before(above) + _after(below)).T, (_after(above) + _before(below)).T
    rows, columns = shares.sum(axis=1), shares.sum(axis=0)
    # Sums of the other lines, since 1 − share has no digits left where one line holds nearly everything.
    other_rows, other_columns = (_before(rows) + _after(rows))[:, None], _before(columns) + _after(columns)
    p, q, row_untied, column_untied = (
        float((shares * each).sum()) for each in (concordant, discordant, other_rows, other_columns)
    )

    def estimate(untied: float, log_slope: Floats) -> Estimate:
        """(P − Q)/untied, given the derivative of ln untied."""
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
    """The sum of the earlier entries along the first axis."""
    sums = np.zeros_like(values)
    sums[1:] = values[:-1].cumsum(axis=0)
    return sums


def _after(values: Floats) -> Floats:
    return _before(values[::-1])[::-1]
