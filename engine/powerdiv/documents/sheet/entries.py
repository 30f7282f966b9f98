"""What the text typed in one cell stands for: a count, or an expected share."""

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

BLANK = -1.0

_READER = CountReader(())


def problem(text: str) -> str | None:
    """Why a cell's text is not a count."""
    if is_blank(text):
        return None
    if (value := _READER.value(text)) is None:
        return why_not_a_count(text)
    return "it passes the limit of 10^15 on the total" if value > MAX_TOTAL else None


def entered(text: str) -> str:
    """A count is rewritten plainly, which shows how it was read. Other text is kept as typed."""
    text = tidy(re.sub(r"[\t\r\n]+", "; ", text.strip()))  # Two cells must not pass for 22 130.
    return "" if is_blank(text) else text if problem(text) else count_text(_READER.value(text) or 0.0)


def _value(text: str) -> float:
    if text.isdecimal() and len(text) < 16:
        return float(text)
    return BLANK if is_blank(text) else np.nan if problem(text) else _READER.value(text) or 0.0


@lru_cache(maxsize=1000)
def row_values(texts: tuple[str, ...]) -> Floats:
    """Cached by row, so that an edit to a large table reads one row again."""
    return np.array([_value(text) for text in texts])


def share_problem(text: str) -> str | None:
    """Why text that is not blank is no expected share."""
    try:
        return None if not text or parse_number(text, "") > 0 else f"“{shorten(text)}” is not above zero"
    except InputError:
        return f"“{shorten(text)}” is not a number"


def sum_of_shares(texts: Sequence[str]) -> str:
    """Written as a percentage if they all are. Blank if any is not a share."""
    if any(map(share_problem, texts)) or not (given := [text for text in texts if text]):
        return ""
    total = sum(parse_number(text, "") for text in given)
    return f"{100 * total:.12g}%" if all(text.endswith("%") for text in given) else f"{total:.12g}"
