"""This module suggests which columns of raw data to tabulate first, for the user to confirm."""

import re
from collections.abc import Sequence

from powerdiv.basics.limits import MAX_CATEGORIES
from powerdiv.reading.counts import is_number, readings
from powerdiv.reading.layouts.numeric_labels import is_crossing
from powerdiv.reading.layouts.sequences import are_row_numbers
from powerdiv.reading.layouts.words import is_frequency

_BOOKKEEPING = re.compile(
    r"(.*[ _.])?(id|timestamp|e-?mail|comments?|notes?|remarks?)|(response|case|subject|user|record)id|"
    r"(case|subject|respondent|participant|patient)([ _.]?(no\.?|number))?|(start|end)[ _.]?(date|time)"
)
_MOMENT = re.compile(r"\d{1,4}[-/.]\d{1,2}[-/.]\d{1,4}\b.*|\d{1,2}:\d\d:\d\d.*")
# More levels than this suggest a measurement, such as age.
_FEW_LEVELS = 12


def choose_columns(names: Sequence[str], columns: Sequence[Sequence[str]]) -> tuple[list[int], int | None]:
    """Return the indices of the one or two likeliest variables, and that of the frequency column or None."""
    faults = [_faults(name, cells) for name, cells in zip(names, columns, strict=True)]
    weight = _frequencies(names, columns, [j for j, found in enumerate(faults) if not found[0]])
    ranked = sorted((j for j in range(len(names)) if j != weight), key=faults.__getitem__)
    usable = [j for j in ranked if not any(faults[j][:3])]
    return sorted(usable[:2] or ranked[:1]), weight


def _faults(name: str, cells: Sequence[str]) -> tuple[bool, ...]:
    """Return the reasons against using a column as a variable, as flags with the most serious first.

    They are: it is an ID, a time or other bookkeeping; it is constant; it is free text or has too many values; it
    looks like a measurement; and it is mostly blank.
    """
    filled = [cell for cell in cells if cell]
    levels = set(filled)
    is_moment = 2 * sum(bool(_MOMENT.fullmatch(level)) for level in levels) > len(levels)
    is_prose = 2 * len(levels) > len(filled) and sum(map(len, levels)) > 30 * len(levels)
    is_varied = len(levels) > MAX_CATEGORIES or (len(filled) > 5 and len(levels) > 0.8 * len(filled))
    return (
        bool(_BOOKKEEPING.fullmatch(name.lower())) or is_moment or _numbers_the_rows(cells),
        len(levels) < 2,
        is_prose or is_varied,
        len(levels) > _FEW_LEVELS,
        2 * len(filled) < len(cells),
    )


def _numbers_the_rows(cells: Sequence[str]) -> bool:
    return len(cells) > 4 and are_row_numbers(cells)


def _frequencies(names: Sequence[str], columns: Sequence[Sequence[str]], places: list[int]) -> int | None:
    """Return the index of the column among `places` that holds frequencies, by its name or its values, or None."""
    numeric = [j for j in places if 2 * sum(map(is_number, columns[j])) > len(columns[j])]
    if len(names) < 2 or not numeric:
        return None
    # A column called "weight" is as often kilograms or a survey's weights, so its name is not enough.
    named = [j for j in numeric if is_frequency(names[j]) and names[j].lower() != "weight"]
    if named:
        return named[-1]
    last = numeric[-1]
    is_whole = all(
        any(value is not None and value >= 0 and value % 1 == 0 for value in readings(cell))
        for cell in columns[last]
        if is_number(cell)
    )
    keys = list(zip(*(columns[j] for j in places if j != last), strict=True))
    return last if is_whole and is_crossing(keys, may_have_gaps=True) else None
