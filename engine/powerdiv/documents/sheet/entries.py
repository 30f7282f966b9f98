"""This module interprets the text in one cell of the grid, as a count or as an expected share."""

import re
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from powerdiv.basics.arrays import Floats
from powerdiv.basics.errors import InputError
from powerdiv.basics.limits import MAX_TOTAL
from powerdiv.basics.parsing import parse_number
from powerdiv.reading.counts import CountReader, count_text, is_blank, shorten, why_not_a_count
from powerdiv.reading.source import tidy

# This stands for a blank cell among the values of a row, since no count is negative.
BLANK = -1.0

_READER = CountReader(())


def problem(text: str) -> str | None:
    """Return the reason why a cell's text is not a valid count, or None if it is valid or blank."""
    if is_blank(text):
        return None
    if (value := _READER.value(text)) is None:
        return why_not_a_count(text)
    return "it passes the limit of 10^15 on the total" if value > MAX_TOTAL else None


def entered(text: str) -> str:
    """Return the text to store in a cell for what the user typed.

    A count is rewritten in plain form, which shows how it was read. Other text is kept as typed.
    """
    text = tidy(re.sub(r"[\t\r\n]+", "; ", text.strip()))  # The cells 22 and 130 must not be read as 22 130.
    return "" if is_blank(text) else text if problem(text) else count_text(_READER.value(text) or 0.0)


def _value(text: str) -> float:
    if text.isdecimal() and len(text) < 16:
        return float(text)
    return BLANK if is_blank(text) else np.nan if problem(text) else _READER.value(text) or 0.0


@lru_cache(maxsize=1000)
def row_values(texts: tuple[str, ...]) -> Floats:
    """Return a row's cells as numbers, with `BLANK` for a blank cell and NaN for an invalid one.

    The result is cached, so that an edit to a large table parses only one row again.
    """
    return np.array([_value(text) for text in texts])


def share_problem(text: str) -> str | None:
    """Return the reason why a text is not a valid expected share, or None if it is valid or blank."""
    try:
        return None if not text or parse_number(text, "") > 0 else f"“{shorten(text)}” is not above zero"
    except InputError:
        return f"“{shorten(text)}” is not a number"


def sum_of_shares(texts: Sequence[str]) -> str:
    """Return the sum of some typed shares as text, which is a percentage if they all are.

    Blank shares are skipped. The result is blank if any share is invalid, or if all are blank.
    """
    if any(map(share_problem, texts)) or not (given := [text for text in texts if text]):
        return ""
    total = sum(parse_number(text, "") for text in given)
    return f"{100 * total:.12g}%" if all(text.endswith("%") for text in given) else f"{total:.12g}"
