"""This module lists the approximations to the chi-squared upper tail, with their formulas and sources."""

from collections.abc import Callable, Collection
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from powerdiv.basics import sources
from powerdiv.basics.arrays import Floats
from powerdiv.basics.limits import MAX_DF
from powerdiv.chisquared import gamma, hoaglin, transformations

TAIL_INTEGRAL = r"p = \frac{1}{\Gamma(v/2)} \int_{x/2}^{\infty} t^{v/2 - 1} e^{-t} dt"


@dataclass(frozen=True)
class IncompleteGamma:
    """A method that computes ln Q(v/2, x/2) by its series or continued fraction, with an approximation to Γ."""

    gamma: gamma.GammaError
    latex: str

    def __call__(self, x: Floats, df: int) -> Floats:
        return gamma.log_upper_gamma(df / 2, x / 2, self.gamma)


@dataclass(frozen=True)
class Method:
    """One approximation to the chi-squared upper tail.

    `function` maps x and df to ln p, and `formula` holds lines of LaTeX. The method has a value for each df in
    `defined`, and was designed for df up to `fitted`. `is_sum` marks a method that sums a series, and so is slow at
    a large df.
    """

    id: str
    name: str
    source: str
    function: Callable[[Floats, int], Floats]
    formula: tuple[str, ...]
    defined: range = range(1, MAX_DF + 1)
    fitted: int = MAX_DF
    is_sum: bool = False

    def log_tail(self, x: ArrayLike, df: int) -> Floats:
        """Return the approximate ln p at each x, or NaN where the method is undefined or x is not finite."""
        x = np.asarray(x, dtype=np.float64)
        result, finite = np.full(x.shape, np.nan), np.isfinite(x)
        if df in self.defined:
            result[finite] = self.function(x[finite], df)
        return result

    @property
    def valid_range(self) -> str:
        """Return a phrase for the df that the method suits, such as "df of 2 or more"."""
        if self.fitted < MAX_DF:
            pole = f", and undefined from df = {self.defined.stop}" if self.defined.stop <= MAX_DF else ""
            return f"fitted for df up to {self.fitted}{pole}"
        return "any df" if self.defined.start == 1 else f"df of {self.defined.start} or more"


def _hoaglin(id: str, name: str, fit: hoaglin.HoaglinFit, last_df: int = MAX_DF) -> Method:
    formula = (
        f"m = {fit.latex[0]}",
        f"s = {fit.latex[1]}",
        r"p = 10^{-t^{2}}, \quad t = \max(0, \frac{\sqrt{x} - m}{s})",
    )
    source = f"{sources.HOAGLIN} {sources.BEH_WANG}"
    return Method(id, name, source, fit, formula, range(1, last_df + 1), fitted=29)


def _normal(id: str, name: str, source: str, to: transformations.Transformation, first_df: int = 1) -> Method:
    y, mean, variance = to.latex
    formula = (
        f"y = {y}" + (r", \quad r = x/v" if "r^" in y else ""),
        rf"\mu = {mean}",
        rf"\sigma^{{2}} = {variance}",
        r"p = \Phi(-z), \quad z = \frac{y - \mu}{\sigma}",
    )
    return Method(id, name, source, to, formula, range(first_df, MAX_DF + 1))


def _gamma(id: str, name: str, source: str, function: IncompleteGamma) -> Method:
    formula = (TAIL_INTEGRAL, function.latex)
    return Method(id, name, source, function, formula, is_sum=True)


_ELDERTON = (
    r"\mathrm{even}\ v: \quad p = e^{-x/2} \sum_{j=0}^{v/2 - 1} \frac{(x/2)^{j}}{j!}",
    r"\mathrm{odd}\ v: \quad p = 2\Phi(-\sqrt{x}) + \sqrt{\frac{2}{\pi}} e^{-x/2} "
    r"\sum_{j=1}^{(v - 1)/2} \frac{x^{j - 1/2}}{1 \cdot 3 \cdots (2j - 1)}",
)
_SPOUGE = IncompleteGamma(
    gamma.spouge_gamma,
    r"\Gamma(z + 1) \approx (z + 12)^{z + 1/2} e^{-z - 12} (\sqrt{2\pi} + \sum_{k=1}^{11} "
    r"\frac{(-1)^{k - 1} (12 - k)^{k - 1/2} e^{12 - k}}{(k - 1)! (z + k)})",
)
_STIRLING = IncompleteGamma(
    gamma.stirling_gamma,
    r"\Gamma(z) \approx \sqrt{\frac{2\pi}{z}} e^{-z} (z + \frac{1}{12z - 1/(10z)})^{z}",
)

METHODS: dict[str, Method] = {
    method.id: method
    for method in (
        _hoaglin("hoaglin-e", "Hoaglin E", hoaglin.FIT_E, last_df=2157),
        _hoaglin("hoaglin-a", "Hoaglin A", hoaglin.FIT_A),
        _hoaglin("hoaglin-s", "Hoaglin S", hoaglin.FIT_S),
        _normal("canal", "Canal", sources.CANAL, transformations.CANAL),
        _normal(
            "wilson-hilferty", "Wilson-Hilferty", sources.WILSON_HILFERTY, transformations.WILSON_HILFERTY
        ),
        _normal("fisher-sqrt", "Fisher square root", sources.FISHER, transformations.FISHER),
        _normal("normal", "Normal", sources.CANAL, transformations.NORMAL),
        _normal("hawkins-wixley", "Hawkins-Wixley", sources.HAWKINS_WIXLEY, transformations.HAWKINS_WIXLEY),
        _normal("goria", "Goria", sources.GORIA, transformations.GORIA),
        _normal(
            "peizer-pratt", "Peizer-Pratt", sources.PEIZER_PRATT, transformations.PEIZER_PRATT, first_df=2
        ),
        Method("elderton", "Elderton", sources.ELDERTON, gamma.log_elderton, _ELDERTON, is_sum=True),
        _gamma("gamma-spouge", "Gamma, Spouge", sources.GAMMA_ARTICLE, _SPOUGE),
        _gamma("gamma-stirling", "Gamma, Stirling", sources.GAMMA_ARTICLE, _STIRLING),
    )
}


def in_registry_order(ids: Collection[str]) -> tuple[str, ...]:
    """Return the ids that name a method, in the order in which every table and legend shows them."""
    return tuple(id for id in METHODS if id in ids)
