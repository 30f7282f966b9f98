"""Rows under the header that are no cases: a survey's questions and codes, or units.

The evidence is in no language: such a row is unlike the rows below it in column after column.
"""

import re
from collections import Counter
from itertools import islice
from typing import Literal

from powerdiv.basics.task_control import TaskControl
from powerdiv.reading.cases.header import Header
from powerdiv.reading.cases.labels import is_missing
from powerdiv.reading.counts import is_blank, is_number
from powerdiv.reading.options import ReadOptions
from powerdiv.reading.source import Source, tidy

Evidence = Literal["alike", "text", "unique", "blank", "unclear", "none"]

_MOST_EXTRA = 4
_SAMPLE = 1000
_FIGURES = re.compile(r"[\W\d_TZ]*\d[\W\d_TZ]*([AaPp][Mm]|UTC)?|\d+\W\w{3}\W\d[\W\d]*")
_IDENTIFIER = re.compile(r"[\w.@#/-]*[\d_][\w.@#/-]*")


def extra_headers(
    source: Source, header: Header, options: ReadOptions
) -> tuple[dict[int, list[str]], dict[int, list[str]]]:
    """By their numbers, the rows to leave out, and any that is kept although it may be a heading."""
    if source.variables or options.header is False:
        return {}, {}
    width = len(header.names)
    sample = [
        (number, [*cells, *[""] * width][:width])
        for number, cells in islice(source.rows(TaskControl()), _SAMPLE)
        if number > header.number
        and any(cells)
        and cells != header.names
        and options.row_roles.get(number, "count") == "count"
    ]
    columns = [[tidy(cells[k]) for _, cells in sample] for k in range(width)]
    extra: dict[int, list[str]] = {}
    for place, (number, _) in enumerate(sample[:_MOST_EXTRA]):
        if number in options.row_roles:
            continue
        found = Counter(_evidence(column[place], column[place + 1 :]) for column in columns)
        odd, texts = found["text"] + found["unique"], [column[place] for column in columns]
        is_unlike = odd >= max(1, 3 * found["alike"]) and odd + found["blank"] >= 2
        is_units = found["text"] and width > 1 and not found["alike"] + found["unclear"]
        if is_units or (is_unlike and (odd >= 2 or found["text"] or not found["unclear"])):
            extra[number] = texts
        else:
            return extra, {number: texts} if odd > found["alike"] and len(sample) > 20 else {}
    return extra, {}


def _kind(text: str) -> str:
    if _FIGURES.fullmatch(text) or is_number(text):
        return "figures"
    return "identifier" if _IDENTIFIER.fullmatch(text) else "text"


def _evidence(text: str, below: list[str]) -> Evidence:
    """What one cell says of its row, beside the cells below it."""
    # The next rows may be headings too.
    body = below[min(_MOST_EXTRA - 1, len(below) // 3) :]
    values = Counter(value for value in body if not is_missing(value))
    if text and text in below:
        # A tick-box question's heading is its column's only answer.
        return "none" if len(values) == 1 and "" in body else "alike"
    size, kinds = values.total(), Counter(map(_kind, islice(values.elements(), 200)))
    is_formal = size >= 3 and kinds["text"] <= 0.1 * kinds.total()
    if not text:
        return "blank" if is_formal and size == len(body) == len(values) else "none"
    if is_missing(text) or is_blank(text):
        return "none"
    if is_formal:
        is_wordy = _kind(text) == "text" or (_kind(text) == "identifier" and not kinds["identifier"])
        return "text" if is_wordy else "alike"
    # The share of values seen once estimates the chance that a case brings a new one (Good, 1953).
    return "unique" if size >= 6 and list(values.values()).count(1) <= 0.1 * size else "unclear"
