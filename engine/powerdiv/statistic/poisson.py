"""This module computes log Poisson probabilities, from which the gamma tail and every exact test are built."""

import math
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from powerdiv.basics.arrays import Floats, Ints
from powerdiv.basics.special import special
from powerdiv.statistic.divergence import contributions

_LOG_2PI = math.log(2 * math.pi)

# Up to here k·ln(mean) and ln k! are small enough to subtract, with an error near 1e-13.
_SMALL = 200


def _log_gamma(z: Floats) -> Floats:
    """Return ln Γ(z). A single value avoids SciPy, so that the first p-value need not wait for it to load."""
    return np.asarray(math.lgamma(z) if z.ndim == 0 and z > 0 else special.gammaln(z))


def stirling_error(z: ArrayLike) -> Floats:
    """Return the error of Stirling's formula, ln Γ(z) − [(z − ½) ln z − z + ½ ln 2π], for z > 0."""
    z = np.asarray(z, dtype=np.float64)
    w = 1 / z**2
    series = (1 / 12 - w * (1 / 360 - w * (1 / 1260 - w * (1 / 1680 - w / 1188)))) / z
    direct = _log_gamma(z) - (z - 0.5) * np.log(z) + z - _LOG_2PI / 2
    return np.asarray(np.where(z > 15, series, direct))


def log_poisson(k: ArrayLike, mean: ArrayLike, deviation: ArrayLike | None = None) -> Floats:
    """Return ln(mean^k e^(−mean) / k!) for a positive mean and any real k ≥ 0, or −inf for a negative integer k.

    Large arguments use Loader's (2000) saddle-point form, whose deviance is half of a cell's G². `deviation` is k −
    mean, as in `contributions`.
    """
    k, mean = np.asarray(k, dtype=np.float64), np.asarray(mean, dtype=np.float64)
    if k.size == 0 or k.max() <= _SMALL:
        return np.asarray(k * np.log(mean) - mean - _log_gamma(k + 1))
    with np.errstate(all="ignore"):
        saddle = -stirling_error(k) - (contributions(k, mean, 0, deviation) + _LOG_2PI + np.log(k)) / 2
    return np.where(k > 0, saddle, np.where(k == 0, -mean, -np.inf))


def log_poisson_of_counts(counts: Ints, mean: float) -> Floats:
    """Return `log_poisson` for many whole numbers that lie close together, using a cached lookup table."""
    first, last = int(counts.min()) & -128, int(counts.max()) | 127
    table = _table if last - first < 20_000 else _table.__wrapped__
    return np.asarray(table(first, last, mean).take(counts - first))


@lru_cache(maxsize=128)
def _table(first: int, last: int, mean: float) -> Floats:
    return log_poisson(np.arange(first, last + 1), mean)
