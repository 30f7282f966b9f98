"""This module tells console output, code and markup from plain delimited text, and chooses the reader for each."""

import re
from collections.abc import Mapping
from dataclasses import replace

from powerdiv.basics.errors import InputError
from powerdiv.basics.notes import Note
from powerdiv.basics.other_readings import OtherReading
from powerdiv.reading.counts import is_number, is_text, shorten
from powerdiv.reading.formats.framing import Frame, NumberedLine
from powerdiv.reading.formats.spans import laid_out
from powerdiv.reading.formats.text import console, latex, literals, ruled, webpage
from powerdiv.reading.formats.text.aligned import with_plain_spaces
from powerdiv.reading.source import Row, Source

# Each of these limits has room for the largest table of counts.
_MOST_CHARACTERS = 600_000
_MOST_LINES = 5_000
_MOST_HTML = 5_000_000

_HTML = re.compile(
    r"\s*+(<(!doctype|!--|\?xml|(html|head|body|meta|table|div|style|p|span|figure|google-[\w-]+)[\s>])|"
    r"Version:\d\.\d\s+StartHTML)",
    re.IGNORECASE,
)
_OTHER_MARKUP = re.compile(r"\s*+(\{\s*+[\"\[{]|\[\s*+\{|\{\\rtf|%PDF)")
_LATEX_ROW = re.compile(r"\\\\ *(\\hline *)?\r?$", re.MULTILINE)
_COLOUR = re.compile("\x1b\\[[\\d;]{0,20}m")


def markup_source(text: str) -> Source | None:
    """Return the table in `text` if it is HTML, or None if it is not markup. Raise InputError for JSON, RTF or PDF."""
    if _OTHER_MARKUP.match(text):
        raise InputError(
            "This is markup or JSON, not a table. Save it as CSV, or copy the cells and paste them."
        )
    if not _HTML.match(text):
        return None
    if len(text) > _MOST_HTML:
        raise InputError(f"The markup is over the limit of {_MOST_HTML // 10**6} MB. Save the table as CSV.")
    return webpage.webpage_source(text)


def may_be_table(text: str) -> bool:
    """Return whether `text` is short enough to be a table of counts. Longer text can only be raw data."""
    return len(text) <= _MOST_CHARACTERS and max(map(text.count, "\r\n")) < _MOST_LINES


def printed_source(text: str, may_guess: bool) -> Source | None:
    """Return the table in LaTeX, code or a statistics program's output, or None if `text` is none of these.

    Two lines of numbers may be R's one-way table or two rows of counts. If `may_guess` is true, they are read as
    the former, with a note and an offer of the other reading. Otherwise the result is None.
    """
    if not may_be_table(text):
        return None
    if latex.BEGIN.search(text) or ("&" in text and _LATEX_ROW.search(text)):
        cells, merged = laid_out(latex.table(text), skips_covered=False)
        return _source(cells, "\t", merged)
    if rows := literals.rows(text):
        return _source(rows, " ")
    lines = list(enumerate(re.split(r"\r{0,3}\n|\r", text), 1))
    if "\t" in text:
        return _source(rows, "\t") if (rows := _without_corner(lines, "\t")) else None
    lines = [(number, re.sub(r"^(##|#>) ?", "", _COLOUR.sub("", line))) for number, line in lines]
    lines = [(number, with_plain_spaces(line)) for number, line in lines]
    if rows := ruled.rows(lines):
        return _source(rows, " ")
    if not (frame := console.table(lines)):
        return _source(rows, " ") if (rows := _without_corner(lines, " ") or _counts_first(lines)) else None
    if frame.is_declared or frame.corner:
        return _source(frame.rows(), " ")
    if not may_guess:
        return None
    message = f"Row {frame.number} ({shorten(', '.join(frame.names))}) was read as column labels."
    return replace(
        _source(replace(frame, is_declared=True).rows(), " "),
        notes=(Note("header-guessed", message),),
        offers=(OtherReading(f"Row {frame.number} holds counts", {"separator": "space"}),),
    )


def _without_corner(lines: list[NumberedLine], separator: str) -> list[Row] | None:
    """Read a table whose header is one cell short because it has no corner, or return None.

    R's write.table, and a selection in a browser, both start at the first column's name.
    """
    if not (rows := _split_unquoted(lines, separator)):
        return None
    (number, names), *body = rows
    if len(names) < 2 or not all(names) or any(len(cells) != len(names) + 1 for _, cells in body):
        return None
    return Frame(number, "", [""], names, body).rows() if _is_header(names, body, separator) else None


def _split_unquoted(lines: list[NumberedLine], separator: str) -> list[Row] | None:
    """Split the filled lines, dropping an empty last column. Return None if there are quotes or under two lines."""
    rows = [(number, line.split(separator)) for number, line in lines if line.strip()]
    if len(rows) < 2 or any('"' in line for _, line in lines):
        return None
    if any(cells[-1].strip() for _, cells in rows):
        return rows
    return [(number, cells[:-1]) for number, cells in rows]


def _is_header(names: list[str], body: list[Row], separator: str) -> bool:
    """Return whether `names`, a first row that is one cell shorter than the rest, holds the columns' names."""
    side = [cells[0] for _, cells in body]
    # A first row of counts that lacks a cell is no header.
    if is_text(names[0]) and all(map(is_number, names[1:])) and all(map(is_text, side)):
        return False
    is_table = len({*side}) == len(side) and all(is_number(cell) for _, row in body for cell in row[1:])
    if separator != " ":
        return is_table or all(map(is_text, names))
    is_sorted = len(body) > 1 and console.is_rising(names) and console.is_rising(side)
    return is_table and (is_sorted or any(map(is_text, names + side)))


def _counts_first(lines: list[NumberedLine]) -> list[Row] | None:
    """Read lines of a count and then a label, as `uniq -c` prints them, or return None. A header may lead."""
    rows = [(number, line.strip().split(None, 1)) for number, line in lines if line.strip()]
    if len(rows) < 2 or any(len(cells) < 2 for _, cells in rows):
        return None
    body = [cells for _, cells in (rows[1:] if all(map(str.isalpha, rows[0][1])) else rows)]
    labels = [label for _, label in body]
    if (
        len({*labels}) < len(labels)
        or console.is_delimited(labels)
        or all(re.search(r"\d[%)]*$", x) for x in labels)
    ):
        return None
    return (
        rows
        if all(is_number(count) and is_text(label) and "  " not in label for count, label in body)
        else None
    )


def _source(rows: list[Row], separator: str, merged: Mapping[tuple[int, int], str] | None = None) -> Source:
    return Source(lambda _: ((number, list(cells)) for number, cells in rows), separator, merged=merged or {})
