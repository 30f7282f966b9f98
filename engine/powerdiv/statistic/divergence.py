"""This module computes the power-divergence statistic CR(δ) of Cressie and Read (1984)."""

import numpy as np
from numpy.typing import ArrayLike

from powerdiv.basics.arrays import Floats

# Below this |ln(O/E)| the closed forms lose over two digits, and the series takes over.
# With |δ| ≤ 10 its terms fall by a factor of 27 or more, so ten reach the last bit.
_NEAR = 0.01
_SERIES_TERMS = 10


def contributions(
    observed: ArrayLike, expected: ArrayLike, delta: ArrayLike, deviation: ArrayLike | None = None
) -> Floats:
    """Return each cell's contribution to CR(δ), 2/(δ(δ+1)) · [O((O/E)^δ − 1) − δ(O − E)], which is never negative.

    The arguments broadcast, and E must be positive. Pass `deviation` = O − E when it is known more accurately than
    subtracting the rounded E would give it.
    """
    o, e, delta = (np.asarray(value, dtype=np.float64) for value in (observed, expected, delta))
    d = o - e if deviation is None else np.asarray(deviation, dtype=np.float64)
    with np.errstate(all="ignore"):
        log_ratio = np.where(np.abs(d) < e / 2, np.log1p(d / e), np.log(o / e))
        # The bracket divides by δ and by δ + 1. Written around O the first division is exact, and
        # written around E the second is, so each δ takes the form whose other divisor is not small.
        around_o = delta > -0.5
        power = np.where(around_o, delta, delta + 1)
        scaled = np.where(np.abs(power) < 1e-100, log_ratio, np.expm1(power * log_ratio) / power)
        terms = 2 * (np.where(around_o, o, e) * scaled - d) / np.where(around_o, delta + 1, delta)
        near = np.abs(log_ratio) < _NEAR
        if near.any():
            terms = np.where(near, e * _series(log_ratio, delta), terms)
        return np.where(o == 0, np.where(delta > -1, 2 * e / (delta + 1), np.inf), terms)


def _series(log_ratio: Floats, delta: Floats) -> Floats:
    """Return a cell's contribution divided by E, from its power series in L = ln(O/E).

    The series is 2 Σ (1 + a + … + a^(k−2)) L^k / k! over k ≥ 2, where a = δ + 1.
    """
    coefficients = []
    geometric, factorial = np.ones_like(delta), 1.0
    for k in range(2, 2 + _SERIES_TERMS):
        factorial *= k
        coefficients.append(geometric / factorial)
        geometric = geometric * (delta + 1) + 1
    total = coefficients.pop()
    for coefficient in reversed(coefficients):
        total = total * log_ratio + coefficient
    return 2 * total * log_ratio**2


def statistic(
    observed: ArrayLike, expected: ArrayLike, delta: ArrayLike, deviation: ArrayLike | None = None
) -> Floats:
    """Return CR(δ), Beh and Wang's (6), by summing the cells' contributions over the last two axes.

    For δ of shape A and a stack of tables of shape B + (rows, columns), the result has shape A + B.
    """
    delta = np.asarray(delta, dtype=np.float64)
    outer = delta.reshape(delta.shape + (1,) * np.ndim(observed))
    return np.asarray(contributions(observed, expected, outer, deviation).sum(axis=(-2, -1)))
