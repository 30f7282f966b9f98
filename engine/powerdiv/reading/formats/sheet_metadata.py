"""This module holds what is learnt about a sheet from the file itself, before calamine reads its values.

calamine is the library that reads workbooks. This module also limits how many cells it may be asked to load.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field

from powerdiv.basics.errors import InputError
from powerdiv.reading.source import tidy

CellAddress = tuple[int, int]

UNSAVED = "=formula with no saved value"

# calamine holds every cell from the first to the last, so one stray far corner would exhaust memory.
_MOST_CELLS = 40_000_000
_FREE_CELLS = 2_000_000
_BLANKS_PER_CELL = 20


@dataclass(frozen=True)
class SheetMetadata:
    """The error cells, hidden rows and columns, and merged cells of one sheet. Rows and columns count from 0.

    `faults` has, by row and then column, the text for each cell that calamine would give as blank or zero: an error
    such as #DIV/0!, or a formula with no saved value. `merges` has the first and last cell of each merged range. It
    is filled only for ods, since calamine reports the merges of the other formats.
    """

    faults: dict[int, dict[int, str]] = field(default_factory=dict)
    hidden_rows: list[range] = field(default_factory=list)
    hidden_columns: list[range] = field(default_factory=list)
    merges: list[tuple[CellAddress, CellAddress]] = field(default_factory=list)


def column_letters(column: int) -> str:
    """Return a spreadsheet's name for a column that is counted from 0: A for 0, and AA for 26."""
    return (column_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def fits(span: int, present: int) -> bool:
    """Return whether it is safe to load a range of `span` cells, of which `present` are filled."""
    return span <= min(_MOST_CELLS, _FREE_CELLS + _BLANKS_PER_CELL * present)


def too_wide(name: str, rows: int, columns: int, places: Iterable[CellAddress]) -> InputError:
    """Return the error for a sheet that spans too many cells, naming the farthest of the filled cells in `places`."""
    row, column = max(places, key=lambda place: (place[0] + 1) * (place[1] + 1))
    reason = (
        f"the limit is {_MOST_CELLS // 10**6} million cells"
        if rows * columns > _MOST_CELLS
        else f"the limit for a workbook with so little in it is about {_FREE_CELLS // 10**6} million cells"
    )
    return InputError(
        f"The sheet “{tidy(name)}” spans {rows:,} rows and {columns:,} columns, out to cell "
        f"{column_letters(column)}{row + 1}, and {reason}. Delete that cell if it is a stray."
    )


class Extent:
    """A running total of the cells that a workbook's sheets span, for formats whose sheets are all loaded at once."""

    def __init__(self) -> None:
        self._span = self._present = 0

    def add(self, name: str, row_ends: list[CellAddress], present: int) -> None:
        """Add one sheet to the total, and raise InputError if the workbook has become too large to load.

        `row_ends` has the last filled cell of each row, and `present` is the number of filled cells.
        """
        if not row_ends:
            return
        rows, columns = (max(axis) + 1 for axis in zip(*row_ends, strict=True))
        self._span += rows * columns
        self._present += present
        if not fits(self._span, self._present):
            raise too_wide(name, rows, columns, row_ends)
