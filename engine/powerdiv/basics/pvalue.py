"""This module defines p-values that are stored as logarithms, so that they keep their digits however small."""

import math
from dataclasses import dataclass
from typing import Literal

LN10 = math.log(10)

PMethod = Literal["exact", "numerical", "Monte Carlo"]

# A numerical p-value with this many digits serves as well as an enumerated one.
DIGITS = 4

# An exact p of 1/20 must reject at α = 0.05 whichever way its last bit was rounded.
_ROUNDING = 1e-12


@dataclass(frozen=True)
class PValue:
    """A p-value, stored as its natural logarithm so that it does not underflow.

    Attributes
    ----------
    log_p : float
        The natural logarithm of the p-value.
    p : float
        The p-value itself, which underflows to 0.0 below about 1e-308.
    log10_p : float
        The base-10 logarithm of the p-value.
    """

    log_p: float

    @property
    def p(self) -> float:
        """Return the p-value. It underflows to 0.0 below about 1e-308, where `log10_p` still holds it."""
        return math.exp(self.log_p)

    @property
    def log10_p(self) -> float:
        """Return the base-10 logarithm of the p-value."""
        return self.log_p / LN10

    def rejects(self, alpha: float) -> bool:
        """Return whether p ≤ `alpha`, allowing for rounding error when the two are equal."""
        return bool(self.log_p <= math.log(alpha) + _ROUNDING)


@dataclass(frozen=True)
class Approximate(PValue):
    """An estimate of an exact p-value, whose true value very probably lies from `low` to `high`."""

    low: float
    high: float

    @property
    def is_bound(self) -> bool:
        """Return whether the estimate says only that p is below `high`."""
        return self.low == 0


@dataclass(frozen=True)
class Numerical(Approximate):
    """An exact test's p-value, approximated by numerical inversion instead of by enumerating tables.

    It has the attributes of `PValue`, and those below.

    Attributes
    ----------
    error : float
        An estimate of the largest absolute error in `p`. It is not a proven bound.
    low, high : float
        `p` minus and plus `error`, clipped to the range from 0 to 1.
    digits : int
        The number of significant digits of `p` that can be trusted.
    is_bound : bool
        Whether no digit can be trusted, so that the result says only that p is below `high`.
    """

    error: float

    @classmethod
    def of(cls, log_p: float, error: float) -> "Numerical":
        """Build a numerical p-value from its natural logarithm and its absolute error."""
        p, error = math.exp(log_p), float(error)
        return cls(log_p, max(p - error, 0.0), min(p + error, 1.0), error)

    @property
    def digits(self) -> int:
        """Return the number of significant digits for which the error is at most half a unit in the last."""
        return max(math.floor(-math.log10(2 * self.error)) + min(math.floor(self.log10_p), -1) + 1, 0)

    @property
    def is_bound(self) -> bool:
        """Return whether no digit can be trusted, so that p is known only to be below `high`."""
        return self.digits == 0


def method_of(p: PValue | None) -> PMethod:
    """Return how an exact test's p-value was found: "exact" (by enumeration), "numerical" or "Monte Carlo"."""
    return (
        "numerical" if isinstance(p, Numerical) else "Monte Carlo" if isinstance(p, Approximate) else "exact"
    )


def p_if_defined(log_p: float) -> PValue | None:
    """Return the `PValue` with this logarithm, or None for NaN, which marks a missing p-value in an array."""
    return None if math.isnan(log_p) else PValue(log_p)
