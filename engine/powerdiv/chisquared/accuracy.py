"""The papers' studies of how close each approximation comes."""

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
    """Each method's maximum absolute error over the quantiles 0.0001 to 0.9999 (Canal, 2005, section 3).

    None stands for a method that is undefined at this df, or a summed one beyond df = 10,000.
    """
    errors = max_abs_errors(check_df(df), METHODS, TaskControl())
    return {id: None if math.isnan(error) else error for id, error in errors.items()}


def max_abs_errors(df: int, ids: Iterable[str], control: TaskControl) -> dict[str, float]:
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
    """Points (z, density of z) for a method that transforms x to a normal z, or None for any other."""
    method = METHODS[id]
    if not isinstance(method.function, Transformation) or df not in method.defined:
        return None
    x = rough_quantile(1 / (1 + np.exp(np.linspace(-11, 11, 400))), df)
    step = 1e-5 * np.minimum(x, math.sqrt(df) * 100)
    slope = (method.function.z(x + step, df) - method.function.z(x - step, df)) / (2 * step)
    return method.function.z(x, df), density(x, df) / slope


def normal_density(z: Floats) -> Floats:
    return np.asarray(np.exp(-(z**2) / 2) / math.sqrt(2 * math.pi))
