"""This module holds Hoaglin's (1977) quantile fits √x ≈ m + s√(−log₁₀ α), which Beh (2018) inverted for p-values."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from powerdiv.basics.arrays import Floats
from powerdiv.basics.pvalue import LN10


@dataclass(frozen=True)
class HoaglinFit:
    """One of Hoaglin's fits: the intercept m and slope s as functions of the df v, and their formulas in LaTeX."""

    m: Callable[[int], float]
    s: Callable[[int], float]
    latex: tuple[str, str]

    def __call__(self, x: Floats, df: int) -> Floats:
        """Return ln p by Beh and Wang's equations (7), (10) and (11)."""
        return np.asarray(-LN10 * (np.maximum(np.sqrt(x) - self.m(df), 0) / self.s(df)) ** 2)

    def root_of_quantile(self, alpha: float, df: int) -> float:
        """Return the fitted square root of the upper α quantile, or NaN if the slope is not positive at this df."""
        if self.s(df) <= 0:
            return math.nan
        return self.m(df) + self.s(df) * math.sqrt(-math.log10(alpha))


FIT_E = HoaglinFit(
    lambda v: -1.37266 + 1.06807 * math.sqrt(v),
    lambda v: 2.13161 - 0.04589 * math.sqrt(v),
    (r"-1.37266 + 1.06807\sqrt{v}", r"2.13161 - 0.04589\sqrt{v}"),
)
FIT_A = HoaglinFit(
    lambda v: 1.00991 * math.sqrt(v) - 1.14485, lambda v: 1.95188, (r"1.00991\sqrt{v} - 1.14485", "1.95188")
)
FIT_S = HoaglinFit(lambda v: math.sqrt(v) - 7 / 6, lambda v: 2, (r"\sqrt{v} - \frac{7}{6}", "2"))
