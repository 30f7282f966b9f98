"""One statistic's upper tail by the reference and by every approximation."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from powerdiv.basics.arrays import Floats
from powerdiv.basics.limits import check_df, check_statistic
from powerdiv.basics.notes import Note
from powerdiv.basics.pvalue import PValue, p_if_defined
from powerdiv.chisquared.methods import METHODS
from powerdiv.chisquared.reference import log_upper_tail


@dataclass(frozen=True)
class Tail(PValue):
    """The chi-squared p-value of `x`."""

    x: float
    df: int
    notes: tuple[Note, ...]

    @cached_property
    def methods(self) -> Mapping[str, PValue | None]:
        """Each approximation's p-value by its id, or None where it is undefined."""
        return {id: p_if_defined(float(method.log_tail(self.x, self.df))) for id, method in METHODS.items()}


def tail(x: float, df: int) -> Tail:
    """The probability that a chi-squared variable with `df` degrees of freedom is at least `x`."""
    x, df = check_statistic(x), check_df(df)
    return Tail(float(log_upper_tail(x, df)), x, df, range_notes(df))


def range_notes(df: int) -> tuple[Note, ...]:
    """A note for approximations that still give a number beyond the df they were designed for."""
    beyond = [method for method in METHODS.values() if df > method.fitted]
    if not beyond:
        return ()
    names = ", ".join(method.name for method in beyond)
    message = f"{names}: fitted for df up to {beyond[0].fitted}, so not to be trusted at df = {df:,}."
    return (Note("outside-range", message),)


def percent_error(log_approximation: ArrayLike, log_reference: ArrayLike) -> Floats:
    """100 (Pₙ/P₀ − 1). Its absolute value is the papers' "precision"."""
    with np.errstate(all="ignore"):
        return np.asarray(100 * np.expm1(np.subtract(log_approximation, log_reference)))
