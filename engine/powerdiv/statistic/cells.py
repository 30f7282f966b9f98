"""This module converts lists and arrays to numbers, and refuses any cell that is missing or is not a number."""

import math
from collections.abc import Callable, Mapping, Set, ValuesView
from typing import Any

import numpy as np
from numpy.typing import NDArray

from powerdiv.basics.arrays import Floats
from powerdiv.basics.errors import InputError
from powerdiv.basics.limits import describe

ObjectCells = NDArray[Any]


def cells_of(values: object, name: str) -> ObjectCells:
    """Return the values as a two-dimensional array, each as it was given, with None for a masked one.

    `name` says what the values are, such as "counts", for error messages.
    """
    if values is None or isinstance(values, str | bytes | Set):
        raise InputError(f"The {name} must be a list, array, mapping or data frame, not {describe(values)}.")
    if type(values) is np.ndarray and values.dtype.kind in "biuf":
        cells = np.atleast_2d(values)
    else:
        try:
            cells = np.array(_unpacked(values, name), dtype=object, ndmin=2)
        except InputError:
            raise
        except (TypeError, ValueError) as error:
            raise uneven(name) from error
        if any(isinstance(cell, list | Mapping) for cell in cells.ravel()):
            raise uneven(name)
    if cells.ndim != 2 or cells.size == 0:
        raise InputError(f"The {name} need at least one value, and at most two dimensions.")
    return cells


def uneven(name: str) -> InputError:
    """Return the error that says the named values are not numbers in rows of equal length."""
    return InputError(f"The {name} must be numbers, in rows of equal length.")


def _unpacked(values: Any, name: str) -> Any:
    """Convert arrays to nested lists. NumPy's own conversion would drop a mask, and turn a date into a number."""
    if isinstance(values, list | tuple | ValuesView):
        return [_unpacked(value, name) for value in values]
    if not hasattr(values, "__array__"):
        return values
    array = np.asanyarray(values)
    if array.dtype.kind in "cmMV":
        raise InputError(f"The {name} must be real numbers, not {array.dtype.name}.")
    return array.tolist()


def numbers_in(cells: ObjectCells, place: Callable[[int, int], str]) -> Floats:
    """Return the cells as finite floats, or raise `InputError` for the first that is not one.

    `place(row, column)` returns the words that name a cell in the message.
    """
    is_numeric = cells.dtype.kind != "O"
    numbers = np.array(cells if is_numeric else [list(map(_number, row)) for row in cells], dtype=np.float64)
    if len(faults := np.argwhere(~np.isfinite(numbers))):
        row, column = faults[0].tolist()
        raise InputError(f"{place(row, column)} {_fault(cells[row, column])}.")
    return numbers


def _number(cell: Any) -> float:
    if isinstance(cell, np.complexfloating | np.datetime64 | np.timedelta64):
        return math.nan
    try:
        return float(cell)
    except (TypeError, ValueError):
        return math.nan
    except OverflowError:
        return math.inf


def _fault(cell: object) -> str:
    if math.isinf(value := _number(cell)):
        return f"is not a finite number: {value}"
    if cell is None or str(cell) in ("<NA>", "NaT", "--"):  # As pandas and masked arrays print a gap.
        return "is missing"
    return (
        "is missing (NaN is not a finite number)"
        if str(cell) == "nan"
        else f"is {describe(cell)}, not a number"
    )
