"""This module finds a table's body, which is its rows of figures, among a sheet's titles, footnotes and blank rows."""

import re
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from powerdiv.basics.errors import InputError
from powerdiv.basics.hints import Hint, HintedMessage
from powerdiv.basics.limits import MAX_CATEGORIES
from powerdiv.basics.notes import Note
from powerdiv.reading.counts import is_number, shorten, why_not_a_count
from powerdiv.reading.layouts.figures import OutOf, is_figure
from powerdiv.reading.source import Row, nothing_to_read, tidy

# This is enough for the largest table, with several lines of percentages beside every count.
_MOST_LINES = 10 * MAX_CATEGORIES
_REMARK = re.compile(
    r"[#*†‡]|(source|notes?|table \d+|exported|generated|date|chi|df)\b|χ|[np] ?[=<]|p-value", re.IGNORECASE
)


class RawData(InputError):
    """The refusal of a sheet that may hold one row per case, and so needs the user's choice of columns.

    `finding` is what was seen in the sheet, without the advice that the message adds.
    """

    def __init__(self, finding: str) -> None:
        options = "--rows, --columns, --layers and --weight"
        super().__init__(
            HintedMessage(finding, " If this is raw data, choose its columns", Hint(options), ".")
        )
        self.finding = finding


@dataclass(frozen=True)
class SheetRow:
    """A row of the sheet that is not blank, with its `number` in the source, from 1.

    Indexing it gives a cell's text, which is empty beyond the row's end.
    """

    number: int
    cells: list[str]

    def __getitem__(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""

    @cached_property
    def filled(self) -> list[int]:
        """Return the indices of the cells that are not empty."""
        return [j for j, text in enumerate(self.cells) if text]

    @cached_property
    def numbers(self) -> int:
        """Return how many of the cells hold a number."""
        return sum(map(is_number, self.cells))

    @property
    def is_figures(self) -> bool:
        """Return whether the row has no plain number and ends in percentages or bracketed numbers, as under counts."""
        last = self.filled[-2:] if len(self.filled) > 2 else self.filled[-1:]
        return not self.numbers and all(is_figure(self[j]) for j in last)

    @property
    def is_remark(self) -> bool:
        """Return whether the row starts as a title or a footnote does, such as with "Source", "Table 2" or "*"."""
        return bool(_REMARK.match(self[self.filled[0]]))

    def refusal(self, column: int | None = None) -> str:
        """Return a sentence that locates a cell, by default the last filled one, and says why it is not a count."""
        column = self.filled[-1] if column is None else column
        return f"Row {self.number}, column {column + 1}: {why_not_a_count(self[column])}."


def filled_lines(rows: Iterable[Row]) -> list[SheetRow]:
    """Return the source's rows with their cells tidied, leaving out blank rows and comments that start with "# ".

    Raise InputError if no row is left, or if the sheet is too large to be a table of counts.
    """
    lines = []
    for number, raw in rows:
        filled = len(raw) - raw.count("")
        if filled > _MOST_LINES:
            raise InputError(f"Row {number} has {filled:,} cells, and the limit is {MAX_CATEGORIES} columns.")
        line = SheetRow(number, [tidy(text) for text in raw] if filled else [])
        if line.filled and not (line[0].startswith("# ") and not line.numbers):
            lines.append(line)
        if len(lines) > _MOST_LINES:
            raise RawData(f"The table has more than the limit of {MAX_CATEGORIES} rows.")
    if not lines:
        raise nothing_to_read()
    return _with_events(lines)


def _with_events(lines: list[SheetRow]) -> list[SheetRow]:
    """Return the lines with 22/35 read as 22 events, except where it is a label: before a plain count, or above
    one.
    """
    counted: set[int] = set()
    read = []
    for line in reversed(lines):
        cells = list(line.cells)
        is_label = len(line.filled) > 1 and not all(OutOf.of(line[j]) for j in line.filled)
        for j in line.filled[1:] if is_label else line.filled:
            if line[j].isdecimal():
                counted.add(j)
            elif j not in counted:
                cells[j] = OutOf.of(line[j]) or line[j]
        read.append(SheetRow(line.number, cells))
    return read[::-1]


def split(lines: list[SheetRow], given: Collection[int]) -> tuple[list[SheetRow], list[SheetRow], list[Note]]:
    """Return the lines of text above the body, the body, and a note on any doubtful line that was left out.

    `given` has the numbers of the rows to which the user gave a role. They are not trimmed from the body as
    remarks.
    """
    run = _without_remarks(_longest_run(lines), given)
    first, last = lines.index(run[0]), lines.index(run[-1])
    above, body, below = lines[:first], lines[first : last + 1], lines[last + 1 :]
    _refuse_other_counts(above[::-1], body, body[0])
    _refuse_other_counts(below, body, body[-1])
    ignored = [line for line in above + below if line.numbers]
    if below and below[0].number == body[-1].number + 1 and not (below[0].is_remark or below[0].numbers):
        # Text in the last column of counts is a row of the table, and will be refused as one.
        reaches_counts = below[0].filled[-1] == max(line.filled[-1] for line in body)
        (body if reaches_counts else ignored).append(below[0])
    listed = ", ".join(f"{line.number} (“{shorten(' '.join(line.cells))}”)" for line in ignored[:3])
    notes = [
        Note(
            "rows-ignored",
            HintedMessage(f"Left out as a title or footnote: row {listed}", Hint("--row-role N=count"), "."),
        )
    ]
    return [line for line in above if not line.numbers], body, notes if ignored else []


def _longest_run(lines: list[SheetRow]) -> list[SheetRow]:
    """Return the lines with figures from the stretch, between lines of text, that holds the most numbers."""
    runs: list[list[SheetRow]] = [[]]
    for line in lines:
        if line.numbers or (runs[-1] and line.is_figures and not line.is_remark):
            runs[-1].append(line)
        elif len(line.filled) > 1:
            runs.append([])
    if not any(runs):
        raise RawData(f"No counts were found. {lines[-1].refusal()}")
    return max(runs, key=lambda run: sum(line.numbers for line in run))


def _without_remarks(run: list[SheetRow], given: Collection[int]) -> list[SheetRow]:
    """Drop from each end the lines such as "Exported, 2024" that hold a number but are no rows of counts."""
    most, extent = max(line.numbers for line in run), max(line.filled[-1] for line in run)
    is_single_spaced = any(b.number - a.number == 1 for a, b in pairwise(run))

    def is_stray(line: SheetRow, neighbour: SheetRow) -> bool:
        is_short = line.filled[-1] < extent and line.numbers == 1 and len(line.filled) <= 2
        is_apart = is_single_spaced and abs(line.number - neighbour.number) > 1
        is_doubtful = line.numbers < max(most, 2) and line.number not in given and not line.is_figures
        return is_doubtful and sum((is_short, is_apart, line.is_remark)) > 1

    while len(run) > 1 and is_stray(run[-1], run[-2]):
        run = run[:-1]
    while len(run) > 1 and is_stray(run[0], run[1]):
        run = run[1:]
    return run


def _refuse_other_counts(outward: list[SheetRow], body: list[SheetRow], edge: SheetRow) -> None:
    """Raise RawData if more counts lie beyond a line of text, going `outward` from the `edge` of the body.

    Such counts mean a second table, raw data, or a row whose counts are all unreadable.
    """
    most = max(line.numbers for line in body)
    for distance, line in enumerate(outward, 1):
        barriers = [other for other in outward[: distance - 1] if len(other.filled) > 1 and not other.numbers]
        is_unbroken = abs(line.number - edge.number) == distance
        if barriers and (line.numbers >= max(most - 1, 2) or (line.numbers == most == 1 and is_unbroken)):
            raise RawData(f"{barriers[0].refusal()} A sheet can hold only one table.")
