"""A p-value that keeps its digits below the range of a float."""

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
    """A probability held as its natural logarithm."""

    log_p: float

    @property
    def p(self) -> float:
        """The probability. It underflows to 0.0 below about 1e-308, where `log10_p` still holds it."""
        return math.exp(self.log_p)

    @property
    def log10_p(self) -> float:
        return self.log_p / LN10

    def rejects(self, alpha: float) -> bool:
        """Whether p ≤ α."""
        return bool(self.log_p <= math.log(alpha) + _ROUNDING)


@dataclass(frozen=True)
class Approximate(PValue):
    """A stand-in for an exact p-value, which very probably lies from `low` to `high`."""

    low: float
    high: float

    @property
    def is_bound(self) -> bool:
        """Whether it says only that p is below `high`."""
        return self.low == 0


@dataclass(frozen=True)
class Numerical(Approximate):
    """A p-value that was computed numerically, with an estimate of its largest `error`."""

    error: float

    @classmethod
    def of(cls, log_p: float, error: float) -> "Numerical":
        p, error = math.exp(log_p), float(error)
        return cls(log_p, max(p - error, 0.0), min(p + error, 1.0), error)

    @property
    def digits(self) -> int:
        """The significant digits that hold: the error is at most half a unit in the last."""
        return max(math.floor(-math.log10(2 * self.error)) + min(math.floor(self.log10_p), -1) + 1, 0)

    @property
    def is_bound(self) -> bool:
        return self.digits == 0


def method_of(p: PValue | None) -> PMethod:
    """How an exact test's p-value was found."""
    return (
        "numerical" if isinstance(p, Numerical) else "Monte Carlo" if isinstance(p, Approximate) else "exact"
    )


def p_if_defined(log_p: float) -> PValue | None:
    """None for NaN, which stands for no p-value in an array."""
    return None if math.isnan(log_p) else PValue(log_p)
