"""Where a sheet looks different from what it holds: hidden rows and columns, and merged cells."""

from collections.abc import Callable, Iterator, Sequence
from itertools import groupby, islice

from powerdiv.basics.notes import Note
from powerdiv.reading.formats.survey import Place, Survey, column_letters
from powerdiv.reading.source import Row

_MOST_NAMED = 8


def hidden_notes(rows: Iterator[Row], survey: Survey, height: int, width: int) -> list[Note]:
    hidden_rows, hidden_columns = _within(survey.hidden_rows, height), _within(survey.hidden_columns, width)
    filled_rows: list[int] = []
    unfilled_columns = set(hidden_columns)
    last = max(hidden_rows, default=-1)
    for number, cells in rows:
        if number - 1 > last and not unfilled_columns:
            break
        if number - 1 in hidden_rows and any(map(str.strip, cells)):
            filled_rows.append(number)
        unfilled_columns -= {column for column in unfilled_columns if cells[column].strip()}
    filled_columns = sorted(hidden_columns - unfilled_columns)
    named = [*_named("row", filled_rows, str), *_named("column", filled_columns, column_letters)]
    if not named:
        return []
    message = (
        f"Cells that are hidden or filtered out in the sheet were read with the rest: {'; '.join(named)}."
    )
    return [Note("hidden-cells", message)]


def _within(spans: list[range], size: int) -> set[int]:
    return {place for span in spans for place in range(max(span.start, 0), min(span.stop, size))}


def _named(kind: str, places: list[int], name: Callable[[int], str]) -> list[str]:
    """Such as “rows 3, 7 to 9”."""
    if not places:
        return []
    groups = groupby(enumerate(places), lambda pair: pair[1] - pair[0])
    runs = [[place for _, place in run] for _, run in islice(groups, _MOST_NAMED)]
    listed = ", ".join(
        f"{name(run[0])} to {name(run[-1])}" if len(run) > 2 else ", ".join(map(name, run)) for run in runs
    )
    others = len(places) - sum(map(len, runs))
    return [f"{kind}{'s' * (len(places) > 1)} {listed}" + (f" and {others:,} more" if others else "")]


def merged_texts(rows: Iterator[Row], merges: Sequence[tuple[Place, Place]]) -> dict[Place, str]:
    """By row number and column, the text of a merged cell for each blank one under it."""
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
