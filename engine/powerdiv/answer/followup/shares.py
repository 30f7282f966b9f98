"""This module computes each cell's percentage of its row, with a confidence interval."""

import math
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from powerdiv.answer.followup.survey_estimates import shares_of_rows
from powerdiv.basics.arrays import Floats
from powerdiv.basics.special import special
from powerdiv.designs.design import Design

_Values = TypeVar("_Values", float, Floats)


@dataclass(frozen=True, eq=False)
class RowShares:
    """Row percentages and their confidence limits, in the shape of the design's `groups.counts`.

    The intervals are individual, not simultaneous. `method` names them as "Wilson" or "design-based".
    """

    percent: Floats
    low: Floats
    high: Floats
    method: str


def normal_deviate(alpha: float) -> float:
    """Return the two-sided critical value z, which has α/2 of the standard normal distribution above it."""
    return -float(special.ndtri(max(alpha / 2, math.ulp(0))))


def wilson(p: _Values, n: _Values, z: float) -> tuple[_Values, _Values]:
    """Return Wilson's (1927) score interval for a proportion p that was observed in n cases."""
    centre, margin = n * p + z**2 / 2, z * (n * p * (1 - p) + z**2 / 4) ** 0.5
    return (centre - margin) / (n + z**2), (centre + margin) / (n + z**2)


def row_shares(design: Design, alpha: float) -> RowShares:
    """Return each category's percentage of each of the design's groups, with its 1 − `alpha` interval."""
    if design.rao_scott:
        shares, low, high = shares_of_rows(design.rao_scott.survey, alpha)
        return RowShares(
            100 * shares, 100 * np.fmin(low, shares), 100 * np.fmax(high, shares), "design-based"
        )
    counts = design.groups.counts
    totals = counts.sum(axis=1, keepdims=True)
    shares = counts / totals
    low, high = wilson(shares, totals, normal_deviate(alpha))
    return RowShares(100 * shares, 100 * low.clip(0, shares), 100 * high.clip(shares, 1), "Wilson")
