"""Telling cases and lists of frequencies, written in numeric codes, from a table of counts."""

import math

from powerdiv.basics.notes import Note
from powerdiv.reading.counts import is_blank
from powerdiv.reading.layouts.body import RawData
from powerdiv.reading.layouts.labels import is_frequency_name
from powerdiv.reading.layouts.layout import Layout
from powerdiv.reading.layouts.words import hint_of

_MOST_CODES = 11
_MOST_VARIABLES = 4
# Codes that surveys give to "no answer".
_NO_ANSWER = {"9", "-9", "99", "-99", "999", "-1", "na", "nan", "n/a"}


def _codes(cells: list[str]) -> set[int] | None:
    """The few small whole numbers that a column repeats, counted from about 0 or 1."""
    texts = {
        cell.removesuffix(".0") for cell in cells if not is_blank(cell) and cell.lower() not in _NO_ANSWER
    }
    if not texts or not all(text.isdecimal() and len(text) < 3 for text in texts):
        return None
    codes = set(map(int, texts))
    return (
        codes
        if min(codes) <= 2 and max(codes) < _MOST_CODES and len(codes) <= max(len(cells) / 2.5, 2)
        else None
    )


def weigh_cases(layout: Layout, names: list[str]) -> None:
    """Refuse what is plainly one row to a case, and note what may be."""
    rows, codes = len(layout.body), [_codes(layout.cells_of(j)) for j in layout.columns]
    coded = [each for each in codes if each]
    are_binary = (
        bool(coded)
        and all(each in ({0, 1}, {1, 2}, {0}, {1}) for each in coded)
        and max(map(len, coded)) == 2
    )
    labels = layout.cells_of(layout.labels[-1]) if layout.labels else []
    repeat = rows >= 6 and len(layout.labels) == 1 and "" not in labels and len(set(labels)) <= rows / 3
    are_names = any(labels) and not repeat and not all(any(map(str.isdigit, label)) for label in labels)
    if repeat and len(layout.columns) == 1:
        raise RawData("The labels repeat, so each row seems to be one case.")
    enough = len(codes) if are_names else min(2, len(codes)) - repeat
    if (
        rows < (6 if are_binary and any(names) else 10)
        or rows < 2 * len(codes)
        or len(coded) < max(enough, 1)
    ):
        return
    finding = f"The {rows:,} rows repeat a few codes, as cases do and counts seldom do."
    if are_binary or (any(names) and (rows >= 15 if not are_names else rows >= 40)):
        raise RawData(f"{finding} If they are counts, say so (--counts).")
    if any(names) or len(codes) <= 2:
        layout.notes.append(
            Note("role-guessed", f"{finding} They were read as counts (--counts, or --rows and --columns).")
        )


def take_coded_variables(layout: Layout, names: list[str]) -> int:
    """If the first columns list each combination of some codes once, they are labels. How many were?"""
    leading = [*layout.labels[-1:], *layout.columns[:-1]][: _MOST_VARIABLES + 1]
    if layout.labels and len(set(layout.cells_of(leading[0]))) == len(layout.body):
        leading = leading[1:]  # Those only number the rows.
    for size in range(2, len(leading) + 1):
        keys = leading[:size]
        coded = [j for j in keys if j in layout.columns]
        rest = names[len(coded) :]
        is_named = bool(coded) and is_frequency_name(rest[0]) and all(map(hint_of, rest[1:]))
        if coded and _is_list(layout, keys, 2 if is_named else 1, any(names)):
            if not is_named:
                raise RawData(
                    "The first columns list each combination of some codes once. "
                    "If they are counts, say so (--counts).",
                    has_third=size > 2,
                )
            layout.labels, layout.columns = keys, layout.columns[len(coded) :]
            layout.notes = [note for note in layout.notes if note.code != "header-guessed"]
            return len(coded)
    return 0


def _is_list(layout: Layout, keys: list[int], slack: int, has_header: bool) -> bool:
    """`slack` allows for combinations that never occurred. With no header, only small codes are believed."""
    columns, rows = [*map(layout.filled_down, keys[:-1]), layout.cells_of(keys[-1])], len(layout.body)
    sizes = [len(set(column)) for column in columns]
    codes = [
        (column, size) for j, column, size in zip(keys, columns, sizes, strict=True) if j in layout.columns
    ]
    return (
        rows >= 4
        and all(
            cell.isdecimal() and (has_header or int(cell) <= size)
            for column, size in codes
            for cell in column
        )
        and len(set(zip(*columns, strict=True))) == rows
        and 1 < min(sizes) <= max(sizes) < rows
        and math.prod(sizes) <= rows * slack
    )
