"""This module computes the log of the regularised upper incomplete gamma function Q(a, y), to convergence."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from powerdiv.basics.arrays import Floats
from powerdiv.basics.special import special
from powerdiv.statistic.poisson import log_poisson, stirling_error

# A version of Γ is represented by its Stirling error, ln Γ(z) − [(z − ½) ln z − z + ½ ln 2π]. Subtracting ln Γ(a)
# itself from a·ln y would lose digits to cancellation when a is in the millions.
GammaError = Callable[[float], float]

# As this order rises, Spouge's error bound falls and rounding error grows. 12 balances them near 1e-12.
_SPOUGE_ORDER = 12
_SPOUGE = [
    (-1) ** (k - 1) / math.factorial(k - 1) * (_SPOUGE_ORDER - k) ** (k - 0.5) * math.exp(_SPOUGE_ORDER - k)
    for k in range(1, _SPOUGE_ORDER)
]


def true_gamma(z: float) -> float:
    """Return the Stirling error (see `GammaError`) of the exact gamma function."""
    return float(stirling_error(z))


def spouge_gamma(z: float) -> float:
    """Return the Stirling error (see `GammaError`) of Spouge's (1994) approximation to the gamma function.

    The approximation is Γ(z + 1) ≈ (z + A)^(z + ½) e^(−z − A) [√(2π) + Σ c_k / (z + k)].
    """
    total = math.fsum(c / (z + k) for k, c in enumerate(_SPOUGE, 1)) / math.sqrt(2 * math.pi)
    return (z + 0.5) * math.log1p(_SPOUGE_ORDER / z) - _SPOUGE_ORDER + math.log1p(total)


def stirling_gamma(z: float) -> float:
    """Return the Stirling error (see `GammaError`) of Γ(z) ≈ √(2π/z) ((z + 1/(12z − 1/(10z)))/e)^z."""
    return z * math.log1p(1 / (z * (12 * z - 1 / (10 * z))))


def log_front(a: float, y: Floats, gamma: GammaError) -> Floats:
    """Return ln(y^a e^(−y) / Γ(a)), the log of the prefactor of both the series and the continued fraction."""
    return log_poisson(a, y) + math.log(a) + (true_gamma(a) - gamma(a))


def log_upper_gamma(a: float, y: Floats, gamma: GammaError = true_gamma) -> Floats:
    """Return ln Q(a, y) for a flat array of finite y ≥ 0, using the given version of Γ."""
    result = np.zeros_like(y)
    below, above = (y > 0) & (y < a + 1), y >= a + 1
    if below.any():
        lower = np.exp(log_front(a, y[below], gamma)) * power_series(a, y[below])
        result[below] = np.log1p(-lower)
    if above.any():
        result[above] = log_front(a, y[above], gamma) + np.log(continued_fraction(a, y[above]))
    return result


def power_series(a: float, y: Floats) -> Floats:
    """Return Σ y^k / (a (a + 1) … (a + k)), summed in blocks because it needs about 8√a terms."""
    block = 32 + int(math.sqrt(a))
    term = np.full_like(y, 1 / a)
    total, first = term, 1
    while (term > 1e-18 * total).any():
        terms = term[:, None] * np.cumprod(y[:, None] / (a + np.arange(first, first + block)), axis=1)
        term, total, first = terms[:, -1], total + terms.sum(axis=1), first + block
    return total


def continued_fraction(a: float, y: Floats) -> Floats:
    """Evaluate Legendre's continued fraction 1/(y + 1 − a − 1(1 − a)/(y + 3 − a − 2(2 − a)/…)) by Lentz's method."""
    # A single value, as when the δ slider moves, is twenty times quicker as a plain float than as an array.
    b: Any = (float(y[0]) if y.size == 1 else y) + (1 - a)
    c, d, k = math.inf, 1 / b, 0
    value = d
    while True:
        for _ in range(8):
            k += 1
            numerator, b = k * (a - k), b + 2
            c, d = b + numerator / c, 1 / (b + numerator * d)
            value = value * (c * d)
        if np.all(abs(c * d - 1) < 1e-15):
            return np.atleast_1d(np.asarray(value, dtype=np.float64))


def log_elderton(x: Floats, df: int) -> Floats:
    """Return the log of the chi-squared upper tail by Elderton's (1902) finite sums.

    Each term is y^k e^(−y)/k! for y = x/2 and k = v/2 − 1, v/2 − 2, …, where v is the df. An odd df adds a normal
    tail.
    """
    y = np.maximum(x / 2, 1e-300)
    total = math.log(2) + special.log_ndtr(-np.sqrt(x)) if df % 2 else np.full_like(x, -np.inf)
    count, offset = df // 2, df % 2 / 2
    if count:
        # Terms further than this from the largest are below its last bit.
        width = min(count, 80 + 2 * int(9 * math.sqrt(count)))
        first = np.clip(np.floor(y) - width // 2, 0, count - width)
        terms = log_poisson(offset + first[:, None] + np.arange(width), y[:, None])
        largest = terms.max(axis=1)
        total = np.logaddexp(total, largest + np.log(np.exp(terms - largest[:, None]).sum(axis=1)))
    return np.asarray(np.minimum(total, 0))


def first_elderton_terms(x: float, df: int, most: int) -> list[float]:
    """Return the logs of up to `most` first terms of Elderton's sum, preceded by the normal tail's if df is odd."""
    terms: list[float] = log_poisson(df % 2 / 2 + np.arange(min(df // 2, most)), x / 2).tolist()
    return [float(log_elderton(np.array([x]), 1)[0]), *terms] if df % 2 else terms
