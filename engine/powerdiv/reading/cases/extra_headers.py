"""This module finds rows under the header that are not cases, such as a survey's questions and codes, or units.

The evidence does not depend on the language: such a row is unlike the rows below it in column after column.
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
from powerdiv.reading.source import Row, Source, tidy

Evidence = Literal["alike", "text", "unique", "blank", "unclear", "none"]

_MOST_EXTRA = 4
_SAMPLE = 1000
_FIGURES = re.compile(r"[\W\d_TZ]*\d[\W\d_TZ]*([AaPp][Mm]|UTC)?|\d+\W\w{3}\W\d[\W\d]*")
_IDENTIFIER = re.compile(r"[\w.@#/-]*[\d_][\w.@#/-]*")


def extra_headers(
    source: Source, header: Header, options: ReadOptions
) -> tuple[dict[int, list[str]], dict[int, list[str]]]:
    """Return the rows to leave out as headings, and any row that is kept although it may be a heading.

    Both map a row's number to its cells.
    """
    if source.variables or options.header is False:
        return {}, {}
    width = len(header.names)
    sample = _first_cases(source, header, options)
    columns = [[tidy(cells[k]) for _, cells in sample] for k in range(width)]
    extra: dict[int, list[str]] = {}
    doubtful: dict[int, list[str]] = {}
    for index, (number, _) in enumerate(sample[:_MOST_EXTRA]):
        if number in options.row_roles:
            continue
        evidence = Counter(_evidence(column[index], column[index + 1 :]) for column in columns)
        texts = [column[index] for column in columns]
        if _is_units_row(evidence) or _is_unlike_cases(evidence):
            extra[number] = texts
            continue
        if _odd_cells(evidence) > evidence["alike"] and len(sample) > 20:
            doubtful[number] = texts
        break
    return extra, doubtful


def _first_cases(source: Source, header: Header, options: ReadOptions) -> list[Row]:
    """Return the first rows under the header that would be counted, each padded or cut to the header's width."""
    width = len(header.names)
    padding = [""] * width
    return [
        (number, [*cells, *padding][:width])
        for number, cells in islice(source.rows(TaskControl()), _SAMPLE)
        if number > header.number
        and any(cells)
        and cells != header.names
        and options.row_roles.get(number, "count") == "count"
    ]


def _odd_cells(evidence: Counter[Evidence]) -> int:
    """Return how many of a row's cells are unlike the cells below them."""
    return evidence["text"] + evidence["unique"]


def _is_units_row(evidence: Counter[Evidence]) -> bool:
    """Return whether a row of several cells has words above numbers, and no cell that could be a case's."""
    could_be_case = evidence["alike"] > 0 or evidence["unclear"] > 0
    return evidence["text"] > 0 and evidence.total() > 1 and not could_be_case


def _is_unlike_cases(evidence: Counter[Evidence]) -> bool:
    """Return whether enough of a row's cells are odd, against those that are alike, for it to be a heading."""
    odd = _odd_cells(evidence)
    if odd < max(1, 3 * evidence["alike"]) or odd + evidence["blank"] < 2:
        return False
    return odd >= 2 or evidence["text"] > 0 or evidence["unclear"] == 0


def _kind(text: str) -> str:
    if _FIGURES.fullmatch(text) or is_number(text):
        return "figures"
    return "identifier" if _IDENTIFIER.fullmatch(text) else "text"


def _evidence(text: str, below: list[str]) -> Evidence:
    """Return how one cell compares with the cells below it, as evidence on whether its row is a heading.

    It is "alike" if it could be one of them, "text" if it is words above numbers or IDs, "unique" if it is a new
    value above values that repeat, and "blank" if it is empty above a full column of distinct numbers or IDs. It is
    "unclear" if it is a new value where new values are common, and "none" if it tells nothing.
    """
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
