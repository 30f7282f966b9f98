"""This module estimates a survey's row percentages and 2×2 effects.

The intervals use Taylor linearisation, and Student's t on the design's degrees of freedom.
"""

import math

import numpy as np

from powerdiv.basics.arrays import Floats
from powerdiv.basics.special import special
from powerdiv.chisquared.f_tail import t_deviate
from powerdiv.designs.rao_scott import FEWEST_CLUSTERS
from powerdiv.statistic.survey import Survey

Bounded = tuple[float, float | None, float | None]


def shares_of_rows(survey: Survey, alpha: float) -> tuple[Floats, Floats, Floats]:
    """Return each cell's share of its row, and the lower and upper limits of its logit interval.

    The limits are NaN at a share of 0 or 1, and in a row with too few effective clusters.
    """
    rows, columns = survey.shape
    totals = survey.shares.sum(axis=1, keepdims=True)
    shares = survey.shares / totals
    slopes = (np.eye(columns) - shares[:, :, None]) / totals[:, :, None]
    blocks = np.einsum("ijik->ijk", survey.share_covariance.reshape(rows, columns, rows, columns))
    errors = np.sqrt(np.einsum("ijk,ikl,ijl->ij", slopes, blocks, slopes).clip(0))
    is_known = (shares > 0) & (shares < 1) & (survey.effective_clusters[0][:, None] >= FEWEST_CLUSTERS)
    inside = np.where(is_known, shares, np.nan)
    margin = t_deviate(alpha, survey.df) * errors / (inside * (1 - inside))
    return (
        shares,
        special.expit(special.logit(inside) - margin),
        special.expit(special.logit(inside) + margin),
    )


def fourfold_effects(survey: Survey, alpha: float) -> tuple[Bounded, Bounded, Bounded]:
    """Return a 2×2 table's odds ratio, relative risk and risk difference, each as (value, low, high).

    The limits are None if a cell is empty, or if a row or column has too few effective clusters.
    """
    a, b, c, d = cells = survey.shares.ravel()
    is_known = cells.all() and min(each.min() for each in survey.effective_clusters) >= FEWEST_CLUSTERS
    first, second = a + b, c + d
    with np.errstate(divide="ignore"):
        odds_ratio, risk_ratio = float(a * d / (b * c)), float(a / first / (c / second))
    difference = float(a / first - c / second)
    if not is_known:
        return (odds_ratio, None, None), (risk_ratio, None, None), (difference, None, None)

    def margin(*slopes: float) -> float:
        variance = float(np.array(slopes) @ survey.share_covariance @ slopes)
        return t_deviate(alpha, survey.df) * math.sqrt(max(variance, 0))

    def by_logarithm(ratio: float, reach: float) -> Bounded:
        return (
            (ratio, ratio / math.exp(reach), ratio * math.exp(reach)) if reach < 300 else (ratio, None, None)
        )

    reach = margin(b / first**2, -a / first**2, -d / second**2, c / second**2)
    return (
        by_logarithm(odds_ratio, margin(1 / a, -1 / b, -1 / c, 1 / d)),
        by_logarithm(risk_ratio, margin(b / (a * first), -1 / first, -d / (c * second), 1 / second)),
        (difference, max(difference - reach, -1), min(difference + reach, 1)),
    )
