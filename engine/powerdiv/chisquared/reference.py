"""This module computes the chi-squared density, upper tail and upper quantile to full precision.

These are the reference values with which the approximations are compared.
"""

import math

import numpy as np
from numpy.typing import ArrayLike

from powerdiv.basics.arrays import Floats
from powerdiv.basics.special import special
from powerdiv.chisquared.gamma import log_front, log_upper_gamma, true_gamma

_LARGE_DF = 100


def log_upper_tail(x: ArrayLike, df: int) -> Floats:
    """Return the log upper tail ln Q(df/2, x/2), or NaN where x is not finite. The papers call this tail P₀."""
    y, a = np.asarray(x, dtype=np.float64) / 2, df / 2
    result = np.full(y.shape, np.nan)
    # Near the mean of a large df the series needs √df terms, and SciPy's expansion is far quicker. Further
    # out SciPy underflows above the mean, and stops its series early below it.
    central = (np.abs(y - a) < 4 * math.sqrt(a)) & (df > _LARGE_DF)
    outer = np.isfinite(y) & ~central
    if central.any():
        result[central] = np.log(special.gammaincc(a, y[central]))
    result[outer] = log_upper_gamma(a, y[outer])
    return result


def log_density(x: ArrayLike, df: int) -> Floats:
    """Return the log of the chi-squared density, for x > 0."""
    x = np.asarray(x, dtype=np.float64)
    return np.asarray(log_front(df / 2, x / 2, true_gamma) - np.log(x))


def density(x: ArrayLike, df: int) -> Floats:
    """Return the chi-squared density, for x > 0."""
    return np.exp(log_density(x, df))


def rough_quantile(alpha: ArrayLike, df: int) -> Floats:
    """Return SciPy's upper α quantile, which is quick on long arrays and accurate enough to lay out a grid."""
    return np.asarray(special.chdtri(df, np.asarray(alpha, dtype=np.float64)))


def upper_quantile(alpha: ArrayLike, df: int) -> Floats:
    """Return the x whose upper tail is α, refining SciPy's value by Newton's method on `log_upper_tail`."""
    x = rough_quantile(alpha, df)
    for _ in range(8):
        log_tail = log_upper_tail(x, df)
        step = (log_tail - np.log(alpha)) * np.exp(log_tail - log_density(x, df))
        # Where α is near 1 and df is small, the tail is too flat to improve on SciPy's x.
        step = np.where(x > df / 2, step, 0)
        if np.all(np.abs(step) <= 1e-13 * x):
            break
        x = x + step
    return x


def plotting_range(df: int) -> tuple[float, float]:
    """Return the lowest and highest x of a plot that shows the visible part of the density."""
    low, high = rough_quantile([0.9999, 0.0005], df)
    return (0.0 if df < 40 else float(low)), float(high)
