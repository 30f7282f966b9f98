"""This module gives large-sample confidence intervals for measures that lie between −1 and 1."""

import math

from powerdiv.answer.followup.effects import Estimate
from powerdiv.answer.followup.shares import normal_deviate
from powerdiv.basics.arrays import Floats

_ROUNDING = 1e-12


def delta_estimate(value: float, counts: Floats, gain: Floats, loss: Floats, alpha: float) -> Estimate:
    """Return `value` with its confidence interval by the multinomial delta method, clipped to ±1.

    `gain` − `loss` is the measure's derivative with respect to each cell's share. It comes in two parts so that a
    variance of 0, which gives no interval, can be told from rounding error. The measure must not change when all
    the counts are scaled, so that the derivatives have mean 0.
    """
    value, filled, n = min(max(value, -1.0), 1.0), counts > 0, float(counts.sum())
    slopes = (gain - loss)[filled]
    if (abs(slopes) <= _ROUNDING * (abs(gain) + abs(loss))[filled]).all():
        return Estimate(value, None, None)
    margin = normal_deviate(alpha) * math.sqrt(float((counts[filled] * slopes * slopes).sum())) / n
    low, high = max(value - margin, -1.0), min(value + margin, 1.0)
    return Estimate(value, low, high) if low < high else Estimate(value, None, None)
