"""This module sets the limits on PowerDiv's inputs, and checks arguments against them.

Each check raises `InputError` with a message that names the argument and what is wrong with it.
"""

import math
from decimal import Decimal
from numbers import Integral, Real

import numpy as np

from powerdiv.basics.errors import InputError

MAX_CATEGORIES = 200
MAX_LAYERS = 200
# This limits the number of rows in all the layers together.
MAX_LAYERED_ROWS = 1000
# A survey keeps a covariance for every pair of cells.
MAX_SURVEY_CELLS = 400
MAX_TOTAL = 10**15
MIN_POSITIVE_COUNT = 1e-100
MAX_DELTA = 10
MAX_DF = 10**9
MAX_STATISTIC = 1e300
MAX_FILE_BYTES = 200_000_000
MAX_CASES = 5_000_000


def describe(value: object) -> str:
    """Return a short, one-line description of a refused value, for an error message."""
    if isinstance(value, str):
        return f"the text “{' '.join(value.split())[:40]}”"
    return "None" if value is None else f"a value of type {type(value).__name__}"


def check_number(value: object, name: str) -> float:
    """Check that a value is a real number, and return it as a Python int or float.

    An integer stays an int, so that it keeps every digit. NaN and infinity are not refused here.
    """
    if isinstance(value, np.ndarray | np.generic) and value.ndim == 0 and value.dtype.kind in "biuf":
        value = value.tolist()
    if not isinstance(value, Real | Decimal) or isinstance(value, np.timedelta64):
        raise InputError(f"{name} must be a number, not {describe(value)}.")
    try:
        number = float(value)
    except (OverflowError, ValueError):
        raise InputError(f"{name} is not a finite number.") from None
    return int(value) if isinstance(value, Integral) else number


def check_shape(rows: int, columns: int, is_layered: bool = False) -> None:
    """Check that a table has no more rows or columns than the limits allow."""
    if is_layered and rows > MAX_LAYERED_ROWS:
        raise InputError(f"The layers have {rows:,} rows in all, and the limit is {MAX_LAYERED_ROWS:,}.")
    if columns > MAX_CATEGORIES or (rows > MAX_CATEGORIES and not is_layered):
        raise InputError(
            f"The table is {rows}×{columns}, and the limit is {MAX_CATEGORIES} rows "
            f"by {MAX_CATEGORIES} columns."
        )


def check_delta(delta: float) -> float:
    """Check that δ lies within ±`MAX_DELTA`, and return it as a float."""
    delta = check_number(delta, "δ (delta)")
    if not abs(delta) <= MAX_DELTA:
        raise InputError(f"δ (delta) is {delta:g}, and the limit is from -{MAX_DELTA} to {MAX_DELTA}.")
    return float(delta) + 0.0  # Adding zero turns -0.0 into 0.0.


def check_probability(value: float, name: str) -> float:
    """Check that a value lies strictly between 0 and 1, and return it as a float."""
    value = check_number(value, name)
    if not 0 < value < 1:
        raise InputError(f"{name} is {value:g}, but it must be between 0 and 1.")
    return float(value)


def check_alpha(alpha: float) -> float:
    """Check that a significance level lies strictly between 0 and 1, and return it as a float."""
    return check_probability(alpha, "α (alpha)")


def check_whole(value: float, name: str, low: int, high: int) -> int:
    """Check that a value is a whole number from `low` to `high`, inclusive, and return it as an int."""
    value = check_number(value, name)
    if not (low <= value <= high and value == math.floor(value)):
        raise InputError(
            f"{name} is {value:.15g}, but it must be a whole number from {low:,} to the limit of {high:,}."
        )
    return int(value)


def check_df(df: float) -> int:
    """Check that the degrees of freedom are a whole number from 1 to `MAX_DF`, and return them as an int."""
    return check_whole(df, "df (degrees of freedom)", 1, MAX_DF)


def check_seed(seed: float) -> int:
    """Check that a random seed is a whole number from 0 to 2^53, and return it as an int."""
    return check_whole(seed, "The seed", 0, 2**53)


def check_statistic(x: float) -> float:
    """Check that a test statistic lies from 0 to `MAX_STATISTIC`, and return it as a float."""
    x = check_number(x, "The statistic x")
    if x < 0:
        raise InputError(f"The statistic x is {x:g}, but it cannot be negative.")
    if not x <= MAX_STATISTIC:
        raise InputError(
            f"The statistic x is {x:g}, but it must be finite, up to a limit of {MAX_STATISTIC:g}."
        )
    return float(x)
