"""This module measures how close each approximation comes to the chi-squared distribution, as the papers do."""

import math
from collections.abc import Iterable

import numpy as np

from powerdiv.basics.arrays import Floats
from powerdiv.basics.limits import check_df
from powerdiv.basics.task_control import TaskControl
from powerdiv.chisquared.methods import METHODS
from powerdiv.chisquared.reference import density, log_upper_tail, rough_quantile
from powerdiv.chisquared.transformations import Transformation

# The three methods that sum a series need √df terms at each of 9,999 points.
MAX_DF_FOR_SUMS = 10_000

_CANAL_GRID = np.arange(1, 10_000) / 10_000


def accuracy(df: int) -> dict[str, float | None]:
    """Compute the maximum absolute error of each approximation to the chi-squared upper tail.

    The maximum is over the quantiles 0.0001, 0.0002, …, 0.9999, as in Canal (2005, section 3).

    Parameters
    ----------
    df : int
        The degrees of freedom, from 1 to 10**9.

    Returns
    -------
    dict of str to float or None
        The error of each method, by its id. It is None if the method is undefined at this df, or if the method sums
        a series and df is over 10,000.

    Raises
    ------
    InputError
        If `df` is not a whole number in its range.

    Examples
    --------
    >>> import powerdiv
    >>> round(powerdiv.accuracy(10)["wilson-hilferty"], 4)
    0.0013
    """
    errors = max_abs_errors(check_df(df), METHODS, TaskControl())
    return {id: None if math.isnan(error) else error for id, error in errors.items()}


def max_abs_errors(df: int, ids: Iterable[str], control: TaskControl) -> dict[str, float]:
    """Return the errors that `accuracy` defines for the methods in `ids`, with NaN in place of None."""
    x = rough_quantile(_CANAL_GRID, df)
    true = np.exp(log_upper_tail(x, df))
    errors = dict.fromkeys(ids, math.nan)
    for id in errors:
        if df <= MAX_DF_FOR_SUMS or not METHODS[id].is_sum:
            approximate = []
            for part in np.array_split(x, 10):
                control.check()
                approximate.append(METHODS[id].log_tail(part, df))
            errors[id] = float(np.abs(np.exp(np.concatenate(approximate)) - true).max())
    return errors


def transformed_density(id: str, df: int) -> tuple[Floats, Floats] | None:
    """Return points (z, density of z) for the normal deviate z to which a method transforms chi-squared.

    Return None if the method is not a normalising transformation, or is undefined at this df.
    """
    method = METHODS[id]
    if not isinstance(method.function, Transformation) or df not in method.defined:
        return None
    x = rough_quantile(1 / (1 + np.exp(np.linspace(-11, 11, 400))), df)
    step = 1e-5 * np.minimum(x, math.sqrt(df) * 100)
    slope = (method.function.z(x + step, df) - method.function.z(x - step, df)) / (2 * step)
    return method.function.z(x, df), density(x, df) / slope
