"""This module computes chi-squared critical values, precisely and by the nine approximations in Beh (2018)."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass

from powerdiv.basics import sources
from powerdiv.basics.limits import check_alpha, check_df
from powerdiv.basics.notes import Note
from powerdiv.basics.special import special
from powerdiv.chisquared import hoaglin
from powerdiv.chisquared.methods import METHODS
from powerdiv.chisquared.reference import upper_quantile
from powerdiv.chisquared.tails import range_notes


@dataclass(frozen=True)
class QuantileMethod:
    """An approximation to the upper α quantile at v degrees of freedom, of the form base(α, v) ** power.

    Calling it returns None if the base is negative, which is outside the approximation's range. `formula` is in
    LaTeX.
    """

    id: str
    name: str
    source: str
    formula: str
    base: Callable[[float, int], float]
    power: int

    def __call__(self, alpha: float, df: int) -> float | None:
        base = self.base(alpha, df)
        return base**self.power if base >= 0 else None


def _z(alpha: float) -> float:
    return -float(special.ndtri(alpha))


def _square_root(id: str, name: str, source: str, less: int) -> QuantileMethod:
    formula = rf"\frac{{(z + \sqrt{{2v{f' - {less}' if less else ''}}})^{{2}}}}{{2}}"
    return QuantileMethod(
        id, name, source, formula, lambda alpha, v: (_z(alpha) + math.sqrt(2 * v - less)) / math.sqrt(2), 2
    )


def _hoaglin(id: str, fit: hoaglin.HoaglinFit) -> QuantileMethod:
    formula = r"(m + s\sqrt{-\log_{10} \alpha})^{2}"
    return QuantileMethod(id, METHODS[id].name, sources.HOAGLIN, formula, fit.root_of_quantile, 2)


QUANTILE_METHODS: dict[str, QuantileMethod] = {
    method.id: method
    for method in (
        _hoaglin("hoaglin-e", hoaglin.FIT_E),
        _hoaglin("hoaglin-a", hoaglin.FIT_A),
        _hoaglin("hoaglin-s", hoaglin.FIT_S),
        QuantileMethod(
            "wilson-hilferty",
            "Wilson-Hilferty",
            sources.WILSON_HILFERTY,
            r"v (z\sqrt{\frac{2}{9v}} + 1 - \frac{2}{9v})^{3}",
            lambda alpha, v: math.cbrt(v) * (_z(alpha) * math.sqrt(2 / (9 * v)) + 1 - 2 / (9 * v)),
            3,
        ),
        _square_root("wilson-hilferty-sqrt", "Wilson-Hilferty square root", sources.WILSON_HILFERTY, 2),
        _square_root("fisher-sqrt", "Fisher square root", sources.FISHER, 1),
        _square_root("heyworth-sqrt", "Heyworth square root", sources.HEYWORTH, 0),
        QuantileMethod(
            "heyworth-cube",
            "Heyworth cube root",
            sources.HEYWORTH,
            r"(\frac{z\sqrt{2}}{3} (v - 2/3)^{-1/6} + (v - 2/3)^{1/3})^{3}",
            lambda alpha, v: (
                _z(alpha) * math.sqrt(2) / 3 * math.pow(v - 2 / 3, -1 / 6) + math.cbrt(v - 2 / 3)
            ),
            3,
        ),
        QuantileMethod(
            "normal",
            "Normal",
            sources.BEH,
            r"v + z\sqrt{2v}",
            lambda alpha, v: v + _z(alpha) * math.sqrt(2 * v),
            1,
        ),
    )
}


@dataclass(frozen=True)
class Quantile:
    """A critical value of the chi-squared distribution, with its approximations.

    Attributes
    ----------
    quantile : float
        The x whose upper tail probability is `alpha`.
    alpha : float
        The upper tail probability.
    df : int
        The degrees of freedom.
    methods : mapping of str to float or None
        Each approximation's critical value, by its id, or None where it has no value.
    notes : tuple of Note
        A warning if `df` is beyond the range for which some approximations were fitted.
    """

    quantile: float
    alpha: float
    df: int
    methods: Mapping[str, float | None]
    notes: tuple[Note, ...]


def quantile(alpha: float, df: int) -> Quantile:
    """Compute the critical value of a chi-squared test at the level `alpha`.

    Parameters
    ----------
    alpha : float
        The upper tail probability, strictly between 0 and 1.
    df : int
        The degrees of freedom, from 1 to 10**9.

    Returns
    -------
    Quantile
        The critical value, and nine approximations to it.

    Raises
    ------
    InputError
        If `alpha` or `df` is outside its range.

    Examples
    --------
    >>> import powerdiv
    >>> round(powerdiv.quantile(0.05, 1).quantile, 3)
    3.841
    """
    alpha, df = check_alpha(alpha), check_df(df)
    methods = {id: method(alpha, df) for id, method in QUANTILE_METHODS.items()}
    return Quantile(float(upper_quantile(alpha, df)), alpha, df, methods, range_notes(df))
