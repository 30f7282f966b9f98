"""This module handles the ways in which a sheet looks different from what it holds.

It tells the user about other sheets and hidden cells, finds the text of merged cells, and formats times.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import groupby, islice

from powerdiv.basics.hints import Hint, HintedMessage
from powerdiv.basics.notes import Note
from powerdiv.basics.other_readings import OtherReading
from powerdiv.reading.formats.sheet_metadata import CellAddress, SheetMetadata, column_letters
from powerdiv.reading.source import Row, Source, tidy

_MOST_NAMED = 8
_MOST_OTHER_SHEETS = 2
# Each ignored row or column is one argument of the command for the other reading, so their number is limited.
_MOST_IGNORED = 500


def with_sheet_choice(source: Source, whole: str, part: str) -> Source:
    """Return `source` with a note that says which sheet was read, and offers to read the first few others.

    `whole` and `part` are the words for the message: "workbook" and "sheet", or "document" and "table". A source
    with only one sheet is returned unchanged.
    """
    others = [name for name in source.sheets if name != source.sheet]
    if not others:
        return source
    message = HintedMessage(
        f"The {whole} has {len(source.sheets)} {part}s, and “{tidy(source.sheet or '')}” was read",
        Hint("--sheet"),
        ".",
    )
    offers = [
        OtherReading(f"The {part} “{tidy(name)}”", {"sheet": name}) for name in others[:_MOST_OTHER_SHEETS]
    ]
    return replace(
        source, notes=(*source.notes, Note("sheet-chosen", message)), offers=(*source.offers, *offers)
    )


def with_hidden(
    source: Source, rows: list[int], columns: list[int], cells: Sequence[CellAddress] = ()
) -> Source:
    """Return `source` with a note that names the hidden cells that were read, and offers to leave them out.

    Rows count from 1, and columns from 0. `cells` are hidden cells outside those rows and columns, which are only
    named.
    """
    named = [*_named("row", rows, str), *_named("column", columns, column_letters)]
    named += [f"cell {column_letters(column)}{row}" for row, column in cells[:_MOST_NAMED]]
    if not named:
        return source
    message = HintedMessage(
        f"Cells that are hidden or filtered out were read with the rest: {'; '.join(named)}. "
        "They can be ignored",
        Hint("--row-role, --column-role"),
        ".",
    )
    no_rows = {"row_roles": dict.fromkeys(rows, "ignored")}
    no_columns = {"column_roles": {column + 1: "ignored" for column in columns}}
    offers = []
    if len(rows) + len(columns) <= _MOST_IGNORED:
        if rows and columns:
            offers.append(OtherReading("Without the hidden rows and columns", no_rows | no_columns))
        if rows:  # This offer also suits raw data, whose columns have no roles.
            offers.append(OtherReading("Without the hidden rows", no_rows))
        elif columns:
            offers.append(OtherReading("Without the hidden columns", no_columns))
    return replace(
        source, notes=(*source.notes, Note("hidden-cells", message)), offers=(*source.offers, *offers)
    )


def clock_text(seconds: float) -> str:
    """Format a time of day or a duration as hh:mm:ss, with any fraction of a second. The hours may pass 24."""
    minutes, rest = divmod(round(abs(seconds), 6), 60)
    sign = "-" if seconds < 0 else ""
    return f"{sign}{minutes // 60:02.0f}:{minutes % 60:02.0f}:{rest:09.6f}".removesuffix(".000000")


def filled_and_hidden(
    rows: Iterator[Row], metadata: SheetMetadata, height: int, width: int
) -> tuple[list[int], list[int]]:
    """Return the hidden rows (counted from 1) and the hidden columns (from 0) that are not empty."""
    hidden_rows, hidden_columns = (
        _within(metadata.hidden_rows, height),
        _within(metadata.hidden_columns, width),
    )
    filled_rows: list[int] = []
    unfilled_columns = set(hidden_columns)
    last = max(hidden_rows, default=-1)
    for number, cells in rows:
        if number - 1 > last and not unfilled_columns:
            break
        if number - 1 in hidden_rows and any(map(str.strip, cells)):
            filled_rows.append(number)
        unfilled_columns -= {column for column in unfilled_columns if cells[column].strip()}
    return filled_rows, sorted(hidden_columns - unfilled_columns)


def _within(spans: list[range], size: int) -> set[int]:
    return {place for span in spans for place in range(max(span.start, 0), min(span.stop, size))}


def _named(kind: str, places: list[int], name: Callable[[int], str]) -> list[str]:
    """Return a list of one phrase that names `places`, such as “rows 3, 7 to 9”, or an empty list for none."""
    if not places:
        return []
    groups = groupby(enumerate(places), lambda pair: pair[1] - pair[0])
    runs = [[place for _, place in run] for _, run in islice(groups, _MOST_NAMED)]
    listed = ", ".join(
        f"{name(run[0])} to {name(run[-1])}" if len(run) > 2 else ", ".join(map(name, run)) for run in runs
    )
    others = len(places) - sum(map(len, runs))
    kinds = f"{kind}s" if len(places) > 1 else kind
    return [f"{kinds} {listed}" + (f" and {others:,} more" if others else "")]


def merged_texts(
    rows: Iterator[Row], merges: Sequence[tuple[CellAddress, CellAddress]]
) -> dict[CellAddress, str]:
    """Return the text of the merged cell that covers each blank cell below it, by row number and column.

    `merges` gives the first and last cell of each merged range, counted from 0. The result is `Source.merged`.
    """
    starting: dict[int, dict[int, int]] = {}
    for (top, column), (bottom, _) in merges:
        if bottom > top:
            starting.setdefault(top + 1, {})[column] = bottom + 1
    last = max((bottom for bottoms in starting.values() for bottom in bottoms.values()), default=0)
    merged = {}
    reaching: dict[int, tuple[int, str]] = {}
    for number, cells in islice(rows, last):
        reaching = {column: reach for column, reach in reaching.items() if reach[0] >= number}
        merged.update({(number, column): text for column, (_, text) in reaching.items() if not cells[column]})
        for column, bottom in starting.get(number, {}).items():
            if column < len(cells) and cells[column]:
                reaching[column] = bottom, cells[column]
    return merged
