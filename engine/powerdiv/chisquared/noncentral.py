"""This module computes the upper tail of the non-central chi-squared distribution, which gives a test's power."""

import math

import numpy as np

from powerdiv.basics.special import special
from powerdiv.statistic.poisson import log_poisson


def noncentral_tail(x: float, df: int, noncentrality: float) -> float:
    """Return P(χ²(df, λ) > x), where λ is the noncentrality parameter."""
    z = (x - df - noncentrality) / math.sqrt(2 * df + 4 * noncentrality)
    if z < -9:  # The lower tail is lighter than a normal one, so it is under 1e-17.
        return 1.0
    if noncentrality > 1e10:  # SciPy's series gives up here, and the skewness is below 1e-4.
        return math.erfc(z / math.sqrt(2)) / 2
    tail = 1 - float(special.chndtr(x, df, noncentrality))
    if tail > 1e-4 or noncentrality > 1e4:
        return tail
    # Subtracting the distribution function from 1 has lost digits, so sum the Poisson mixture of central tails.
    mean = max(noncentrality / 2, 1e-300)
    j = np.arange(int(mean + 40 * math.sqrt(mean)) + 200)
    return float(np.exp(log_poisson(j, mean)) @ special.gammaincc(df / 2 + j, x / 2))
