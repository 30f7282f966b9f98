"""This module tests whether numbers run as labels do: as years, codes, doses or row numbers.

Text among the numbers is passed over, except among row numbers.
"""

from collections.abc import Sequence
from itertools import pairwise

from powerdiv.reading.counts import is_number, readings

_FIRST_YEAR, _LAST_YEAR = 1850, 2100


def _values(cells: Sequence[str]) -> list[float]:
    """Return the numbers among the cells if they all differ, as labels must, and otherwise an empty list."""
    numbers = [next(v for v in readings(cell) if v is not None) for cell in cells if is_number(cell)]
    return numbers if len(set(numbers)) == len(numbers) else []


def all_differ(cells: Sequence[str]) -> bool:
    """Return whether the cells hold at least one number, and no number twice."""
    return bool(_values(cells))


def rise(cells: Sequence[str]) -> bool:
    """Return whether the cells hold two numbers or more, in strictly increasing order."""
    numbers = _values(cells)
    return len(numbers) > 1 and numbers == sorted(numbers)


def in_order(cells: Sequence[str]) -> bool:
    """Return whether the cells hold two numbers or more, in strictly increasing or strictly decreasing order."""
    return rise(cells) or rise(cells[::-1])


def is_year(number: float) -> bool:
    """Return whether a number lies in the range that is plausible for a calendar year."""
    return _FIRST_YEAR <= number <= _LAST_YEAR


def are_years(cells: Sequence[str]) -> bool:
    """Return whether the numbers are plausible years, in order and written with digits alone."""
    are_plain = all(cell.isdecimal() for cell in cells if is_number(cell))
    return are_plain and in_order(cells) and all(map(is_year, _values(cells)))


def are_codes(cells: Sequence[str]) -> bool:
    """Return whether the numbers count by ones, up from 0 or 1, or down to it."""
    numbers = sorted(_values(cells))
    return in_order(cells) and numbers[0] in (0, 1) and {b - a for a, b in pairwise(numbers)} == {1}


def are_row_numbers(cells: Sequence[str]) -> bool:
    """Return whether the cells are exactly 0, 1, 2 and so on, or 1, 2, 3 and so on."""
    return any(all(cell == str(k) for k, cell in enumerate(cells, first)) for first in (0, 1))


def are_doses(cells: Sequence[str]) -> bool:
    """Return whether the numbers rise by even steps, by one factor, or through multiples of 5.

    Three counts often do that by chance, so fewer than four numbers must start at 0.
    """
    numbers = _values(cells)
    if not rise(cells) or (len(numbers) < 4 and numbers[0] != 0):
        return False
    steps, factors = {b - a for a, b in pairwise(numbers)}, {b / a for a, b in pairwise(numbers) if a}
    are_round = all(number % 5 == 0 for number in numbers)
    return are_round or (len(numbers) > 2 and len(steps) == 1) or (len(numbers) > 3 and len(factors) == 1)
