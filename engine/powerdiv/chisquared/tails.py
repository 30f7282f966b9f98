"""This module computes a statistic's chi-squared p-value, both to full precision and by every approximation."""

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
    """The upper tail probability of a chi-squared statistic, with its approximations. It is a `PValue`.

    Attributes
    ----------
    p : float
        The probability. It underflows to 0.0 below about 1e-308.
    log10_p : float
        The base-10 logarithm of the probability, which does not underflow.
    x : float
        The statistic.
    df : int
        The degrees of freedom.
    methods : mapping of str to PValue or None
        Each approximation's p-value, by its id, or None where it is undefined.
    notes : tuple of Note
        A warning if `df` is beyond the range for which some approximations were fitted.
    """

    x: float
    df: int
    notes: tuple[Note, ...]

    @cached_property
    def methods(self) -> Mapping[str, PValue | None]:
        """Return each approximation's p-value by its id, or None where it is undefined."""
        return {id: p_if_defined(float(method.log_tail(self.x, self.df))) for id, method in METHODS.items()}


def tail(x: float, df: int) -> Tail:
    """Compute the probability that a chi-squared variable is at least `x`.

    Parameters
    ----------
    x : float
        The statistic, from 0 to 1e300.
    df : int
        The degrees of freedom, from 1 to 10**9.

    Returns
    -------
    Tail
        The p-value, and every approximation to it.

    Raises
    ------
    InputError
        If `x` or `df` is outside its range.

    Examples
    --------
    >>> import powerdiv
    >>> round(powerdiv.tail(3.841, 1).p, 3)
    0.05
    """
    x, df = check_statistic(x), check_df(df)
    return Tail(float(log_upper_tail(x, df)), x, df, range_notes(df))


def range_notes(df: int) -> tuple[Note, ...]:
    """Return a note that names the approximations fitted only for smaller df, or no note if there are none."""
    beyond = [method for method in METHODS.values() if df > method.fitted]
    if not beyond:
        return ()
    names = ", ".join(method.name for method in beyond)
    message = f"{names}: fitted for df up to {beyond[0].fitted}, so not to be trusted at df = {df:,}."
    return (Note("outside-range", message),)


def percent_error(log_approximation: ArrayLike, log_reference: ArrayLike) -> Floats:
    """Return the signed percentage error 100 (Pₙ/P₀ − 1) of an approximation Pₙ, given both logarithms.

    The papers call its absolute value the "precision".
    """
    with np.errstate(all="ignore"):
        return np.asarray(100 * np.expm1(np.subtract(log_approximation, log_reference)))
