"""This module serves one-sided z tests. The signed root of a chi-squared variable with one df is standard normal."""

import math
from statistics import NormalDist

import numpy as np

from powerdiv.basics.arrays import Floats


def normal_density(z: Floats) -> Floats:
    """Return the standard normal density at each z."""
    return np.asarray(np.exp(-(z**2) / 2) / math.sqrt(2 * math.pi))


def critical_z(alpha: float, is_greater: bool) -> float:
    """Return the z with probability α above it if `is_greater`, and otherwise with probability α below it."""
    left = NormalDist().inv_cdf(alpha)
    return -left + 0.0 if is_greater else left


def log_one_side(log_p: Floats, is_toward: bool) -> Floats:
    """Convert two-sided log p-values to one-sided ones.

    The result is ln(p/2) if z lies in the direction of the alternative (`is_toward`), and otherwise ln(1 − p/2).
    """
    half = np.minimum(log_p, 0) - math.log(2)
    return np.asarray(half if is_toward else np.log1p(-np.exp(half)))
