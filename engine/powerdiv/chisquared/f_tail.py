"""This module computes the F distribution's upper tail, which replaces chi-squared's when a variance is estimated."""

import math

import numpy as np
from numpy.typing import ArrayLike

from powerdiv.basics.arrays import Floats
from powerdiv.basics.special import special

# SciPy's tail is used down to here, well short of where it underflows.
_SMALLEST = 1e-250


def log_f_tail(f: ArrayLike, df1: float, df2: float) -> Floats:
    """Return ln P(F ≥ f), or NaN where f is not finite."""
    f = np.asarray(f, dtype=np.float64)
    tail = special.fdtrc(df1, df2, f)
    logs = np.where(np.isfinite(f), np.log(np.maximum(tail, _SMALLEST)), np.nan)
    is_far = np.isfinite(f) & (tail < _SMALLEST)
    logs[is_far] = [_log_far_tail(df1 * each / df2, df2 / 2, df1 / 2) for each in f[is_far].tolist()]
    return logs


def _log_far_tail(odds: float, a: float, b: float) -> float:
    """Return the log of the regularised incomplete beta function I_x(a, b) at x = 1/(1 + odds).

    It evaluates the continued fraction DLMF 8.17.22 by Lentz's method.
    """
    x = 1 / (1 + odds)
    front = -a * math.log1p(odds) - b * math.log1p(1 / odds) - math.log(a) - float(special.betaln(a, b))
    fraction, c, d, k = 1.0, 1.0, 0.0, 0
    while k < 2 or abs(c * d - 1) > 1e-14:
        k += 1
        m = k // 2
        term = x * (-(a + m) * (a + b + m) if k % 2 else m * (b - m)) / ((a + k - 1) * (a + k))
        c, d = 1 + term / c, 1 / (1 + term * d)
        fraction *= c * d
    return front - math.log(fraction)


def critical_f(alpha: float, df1: float, df2: float) -> float:
    """Return the critical value f for which P(F ≥ f) = α."""
    x = float(special.betaincinv(df2 / 2, df1 / 2, alpha))
    return df2 / df1 * (1 - x) / x if x else math.inf


def t_deviate(alpha: float, df: float) -> float:
    """Return the two-sided critical value of Student's t, for which P(T ≥ t) = α/2."""
    return math.sqrt(critical_f(alpha, 1, df))
