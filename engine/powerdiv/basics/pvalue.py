"""A p-value that keeps its digits below the range of a float."""

import math
from dataclasses import dataclass

LN10 = math.log(10)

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


def p_if_defined(log_p: float) -> PValue | None:
    """None for NaN, which stands for no p-value in an array."""
    return None if math.isnan(log_p) else PValue(log_p)
