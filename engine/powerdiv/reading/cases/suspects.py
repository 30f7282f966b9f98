"""This module warns of signs that tabulated rows were not all plain cases: missing codes, frequencies or totals."""

import re
from collections.abc import Iterator, Sequence

import numpy as np

from powerdiv.basics.arrays import Floats
from powerdiv.basics.hints import Hint, HintedMessage
from powerdiv.basics.notes import Note
from powerdiv.reading.counts import is_number, shorten
from powerdiv.reading.layouts.words import is_frequency, is_total

_NO_ANSWER_CODE = re.compile(r"-[789]+|9+|9+[78]|77|88")
_NO_ANSWER_MARK = re.compile(r"\?+|[-–—]+|#(REF!|VALUE!|DIV/0!|NAME\?|NUM!|NULL!)")
_MOST_CODES = 10
_FEWEST_CASES = 20


def missing_codes(levels: Sequence[Sequence[str]], names: Sequence[str]) -> list[Note]:
    """Return a note for each variable that has a category like a missing-value code, such as 99 or “?”."""
    notes = []
    for found, name in zip(levels, names, strict=True):
        level = next(_no_answers(found), None)
        if level is not None:
            message = (
                f"“{level}” of “{name}” was counted as a category, but may mark a missing value. "
                "If so, leave it out."
            )
            notes.append(Note("role-guessed", message))
    return notes


def codes_apart(levels: Sequence[str], apart: Sequence[str], name: str) -> list[Note]:
    """Return a note if any of a variable's categories are among those whose codes stand `apart` from its scale."""
    found = " and ".join(f"“{level}”" for level in levels if level in apart)
    if not found:
        return []
    message = (
        f"The file's codes set {found} apart from the scale of “{name}”, which often marks a missing answer. "
        "Every category was counted, so leave out any that is no answer."
    )
    return [Note("role-guessed", message)]


def _no_answers(levels: Sequence[str]) -> Iterator[str]:
    """Yield the categories that may mean no answer.

    A code such as 99 must stand well apart from a short scale. A mark such as “?” needs two or more other
    categories.
    """
    codes = [level for level in levels if _NO_ANSWER_CODE.fullmatch(level)]
    scale = [level for level in levels if level not in codes]
    if len(scale) > 1 and all(level.isdecimal() and len(level) < 3 for level in scale):
        top = max(map(int, scale))
        yield from (code for code in codes if top <= _MOST_CODES and not 0 <= float(code) <= top + 1)
    if len(levels) > 2 and not any("+" in level for level in levels):
        yield from filter(_NO_ANSWER_MARK.fullmatch, levels)


def not_cases(counts: Floats, levels: Sequence[Sequence[str]], unused: Sequence[str]) -> list[Note]:
    """Return a note if rows that were each counted once look like a frequency list, or include a row of totals.

    `unused` has the names of the columns that were not tabulated.
    """
    filled = counts[counts > 0]
    frequency = next(filter(is_frequency, unused), None)
    is_even = len(filled) > max(counts.size / 2, 1) and not np.ptp(filled)
    if is_even and unused and (frequency or filled[0] == 1):
        column = f"“{shorten(frequency)}”" if frequency else "another column"
        message: str = HintedMessage(
            f"Each row was counted as one case. If {column} holds frequencies, choose it",
            Hint("--weight"),
            ".",
        )
        return [Note("role-guessed", message)]
    if len(levels) == 2 and filled.sum() >= _FEWEST_CASES:
        rows, columns = (np.flatnonzero(counts.sum(axis=axis) == 1) for axis in (1, 0))
        if len(rows) == len(columns) == 1 and counts[rows[0], columns[0]]:
            pair = levels[0][rows[0]], levels[1][columns[0]]
            if all(map(is_number, pair)) or any(map(is_total, pair)):
                message = f"One row alone has “{pair[0]}” and “{pair[1]}”. It may hold totals, and no case."
                return [Note("role-guessed", message)]
    return []
