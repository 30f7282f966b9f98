"""This module defines transformations that make a chi-squared variable nearly normal (Canal, 2005, section 3)."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from powerdiv.basics.arrays import Floats
from powerdiv.basics.special import special
from powerdiv.statistic.divergence import contributions


@dataclass(frozen=True)
class Transformation:
    """A normalising transformation y(x, v) at v degrees of freedom, with its mean μ(v) and variance σ²(v).

    `latex` holds those three formulas, in which r = x/v. Calling it returns the log of the approximate upper tail.
    """

    y: Callable[[Floats, int], Floats]
    mean: Callable[[int], float]
    variance: Callable[[int], float]
    latex: tuple[str, str, str]

    def z(self, x: Floats, df: int) -> Floats:
        """Return the approximately standard normal deviate (y − μ)/σ for each x."""
        return np.asarray((self.y(x, df) - self.mean(df)) / np.sqrt(self.variance(df)))

    def __call__(self, x: Floats, df: int) -> Floats:
        return np.asarray(special.log_ndtr(-self.z(x, df)))


def _peizer_pratt(x: Floats, v: int) -> Floats:
    k, d = v - 1, x - v + 2 / 3 - 0.08 / v
    with np.errstate(all="ignore"):
        # k ln(k/x) + x − k is half of a cell's G², which is computed without cancelling near x = k.
        z = d / np.abs(x - k) * np.sqrt(contributions(k, x, 0) / 2)
    return np.where(x == k, d / np.sqrt(2 * k), z)


NORMAL = Transformation(lambda x, v: x, lambda v: v, lambda v: 2 * v, ("x", "v", "2v"))

FISHER = Transformation(
    lambda x, v: np.sqrt(2 * x),
    lambda v: float(np.sqrt(2 * v - 1)),
    lambda v: 1,
    (r"\sqrt{2x}", r"\sqrt{2v - 1}", "1"),
)

WILSON_HILFERTY = Transformation(
    lambda x, v: np.cbrt(x / v),
    lambda v: 1 - 2 / (9 * v),
    lambda v: 2 / (9 * v),
    ("r^{1/3}", r"1 - \frac{2}{9v}", r"\frac{2}{9v}"),
)

HAWKINS_WIXLEY = Transformation(
    lambda x, v: (x / v) ** (1 / 4),
    lambda v: 1 - 3 / (16 * v) - 7 / (512 * v**2) + 231 / (8192 * v**3),
    lambda v: 1 / (8 * v) + 3 / (128 * v**2) - 23 / (1024 * v**3),
    (
        "r^{1/4}",
        r"1 - \frac{3}{16v} - \frac{7}{512v^{2}} + \frac{231}{8192v^{3}}",
        r"\frac{1}{8v} + \frac{3}{128v^{2}} - \frac{23}{1024v^{3}}",
    ),
)

GORIA = Transformation(
    lambda x, v: 4 * (x / v) ** (1 / 4) + (x / v) ** (1 / 2),
    lambda v: 5 - 1 / v - 3 / (128 * v**2) + 311 / (2048 * v**3),
    lambda v: 9 / (2 * v) + 1 / (8 * v**2) - 207 / (256 * v**3),
    (
        "4r^{1/4} + r^{1/2}",
        r"5 - \frac{1}{v} - \frac{3}{128v^{2}} + \frac{311}{2048v^{3}}",
        r"\frac{9}{2v} + \frac{1}{8v^{2}} - \frac{207}{256v^{3}}",
    ),
)

CANAL = Transformation(
    lambda x, v: (x / v) ** (1 / 6) - (x / v) ** (1 / 3) / 2 + (x / v) ** (1 / 2) / 3,
    lambda v: 5 / 6 - 1 / (9 * v) - 7 / (648 * v**2) + 25 / (2187 * v**3),
    lambda v: 1 / (18 * v) + 1 / (162 * v**2) - 37 / (11664 * v**3),
    (
        r"r^{1/6} - \frac{r^{1/3}}{2} + \frac{r^{1/2}}{3}",
        r"\frac{5}{6} - \frac{1}{9v} - \frac{7}{648v^{2}} + \frac{25}{2187v^{3}}",
        r"\frac{1}{18v} + \frac{1}{162v^{2}} - \frac{37}{11664v^{3}}",
    ),
)

PEIZER_PRATT = Transformation(
    _peizer_pratt,
    lambda v: 0,
    lambda v: 1,
    (
        r"\frac{x - v + 2/3 - 0.08/v}{|x - v + 1|} \sqrt{(v - 1) \ln(\frac{v - 1}{x}) + x - v + 1}",
        "0",
        "1",
    ),
)
