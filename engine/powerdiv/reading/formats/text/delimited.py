"""This module splits text into cells: CSV and its relatives, Markdown, and columns lined up with spaces.

All text enters here, and markup, code and console output are passed on to `recognising`.
"""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from functools import partial
from itertools import islice, takewhile
from typing import NamedTuple

from powerdiv.basics.errors import InputError
from powerdiv.basics.limits import MAX_CASES
from powerdiv.basics.task_control import TaskControl
from powerdiv.reading.counts import is_blank, is_number
from powerdiv.reading.formats.framing import as_labels
from powerdiv.reading.formats.text import aligned
from powerdiv.reading.formats.text.recognising import markup_source, may_be_table, printed_source
from powerdiv.reading.source import Row, Source, tidy

SEPARATORS = {"tab": "\t", "semicolon": ";", "bar": "|", "comma": ",", "space": " "}

_SAMPLE = 60
_BLOCK = 500_000
_SPARE_LINES = 10
_LONGEST_LINE = 500_000
_RULE = re.compile(r"(?=.*[-=─━═_]{3}|.*-\s*\|\s*:?-)[-=+|:_\s\u2500-\u257f]+")
_GROUPED = re.compile(r"(?<![\d,])\d{1,3}(,\d{3})+(?![\d,])")
_WAS_QUOTED = "\uffff"
_MARKUP = re.compile(r"(\*\*|__|`)(.+)\1")


class _Fit(NamedTuple):
    """How well one separator splits the first rows of a text.

    `regular_rows` is how many rows have the commonest number of cells, among the rows that have two or more.
    `digits` is how many digits lie in the counts that end a row.
    """

    regular_rows: int
    digits: int


def text_source(text: str, separator: str | None = None) -> Source:
    """Return the rows of cells in `text`, whether it is markup, code, console output or delimited text.

    `separator` is one character or a name from `SEPARATORS`. Without it, a first line such as "sep=;" is obeyed, or
    else the separator is detected.
    """
    check_lines(max(text.count("\n"), text.count("\r")))
    if source := markup_source(text):
        return source
    _check_line_lengths(text)
    if separator in (None, "", " ", "space") and (source := printed_source(text, not separator)):
        return source
    if stated := re.match(r'"?sep=(.)"?(?=[\r\n])', text, re.IGNORECASE):
        text, separator = text[stated.end() :], separator or stated[1]
    separator = SEPARATORS.get(separator or "", separator) or _find_separator(text)
    if len(separator) != 1 or separator in '"\r\n':
        raise InputError(
            f"The separator is “{separator}”. Give one character, or one of {', '.join(SEPARATORS)}."
        )
    if separator in " |":
        return Source(partial(_rows, text, separator), separator)
    read = _rows_with_labels if may_be_table(text) and '"' in text and _WAS_QUOTED not in text else _rows
    return Source(partial(read, text, separator), separator, delimited=text)


def check_lines(lines: int) -> None:
    """Raise InputError if a text of this many lines is over the limit on cases, allowing a few lines for headers."""
    if lines > MAX_CASES + _SPARE_LINES:
        raise InputError(f"The file has {lines:,} rows, and the limit is {MAX_CASES // 10**6} million.")


def _check_line_lengths(text: str) -> None:
    """Raise InputError for a huge line before it is split, since splitting takes many times its size in memory."""
    start = 0
    while len(text) - start > _LONGEST_LINE:
        end = max(text.rfind(mark, start, start + _LONGEST_LINE + 1) for mark in "\r\n")
        if end < 0:
            number = max(text.count(mark, 0, start) for mark in "\r\n") + 1
            raise InputError(f"Row {number:,} is longer than the limit of {_LONGEST_LINE:,} characters.")
        start = end + 1


def _lines(text: str, control: TaskControl) -> Iterator[str]:
    """Yield the lines with their endings, a block at a time, so that a large file is never held twice."""
    start, end_of_line = 0, re.compile(r"\r{0,3}\n|\r")
    while start < len(text):
        control.report(start / len(text))
        end = end_of_line.search(text, start + _BLOCK)
        stop = end.end() if end else len(text)
        yield from re.findall(r"[^\r\n]*(?:\r{0,3}\n|\r)|[^\r\n]+", text[start:stop])
        start = stop


def _rows(text: str, separator: str, control: TaskControl) -> Iterator[Row]:
    """Yield numbered rows, split as aligned columns, as a table drawn with bars such as Markdown's, or as CSV."""
    lines = _lines(text, control)
    if separator == " ":
        yield from aligned.rows("" if _RULE.fullmatch(line) else line for line in lines)
    elif separator == "|" and re.search(r"^[ \t]*[|│┃]|-\s*\|\s*:?-", text[:5000], re.MULTILINE):
        for number, line in enumerate(lines, 1):
            if not _RULE.fullmatch(line):
                cells = re.split(r"(?<!\\)[|│┃]", line.strip())
                cells = cells[1:-1] if len(cells) > 2 and not cells[0] and not cells[-1] else cells
                yield number, [_MARKUP.sub(r"\2", cell.replace("\\|", "|")) for cell in cells]
    else:
        reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
        number = 0
        try:
            for number, cells in enumerate(reader, 1):
                if reader.line_num != number and any(
                    cell.count("\n") > 1 and cell.count(separator) > 1 for cell in cells
                ):
                    raise csv.Error("a quotation mark is not closed")
                yield number, cells
        except csv.Error as error:
            raise InputError(f"Cannot read the text at about row {max(number, 1)}: {error}.") from None


def _rows_with_labels(text: str, separator: str, control: TaskControl) -> Iterator[Row]:
    """Yield the rows of CSV text, marking quoted cells as labels where the quoting shows that they are.

    It shows this when all the words are quoted and some numbers are not, which is how R writes a table.
    """
    quoted = rf'(?<![^\r\n{re.escape(separator)}])"((?:[^"]|"")*+")'
    rows = list(_rows(re.sub(quoted, rf'"{_WAS_QUOTED}\1', text), separator, control))
    bare = {cell for _, cells in rows for cell in cells if not cell.startswith(_WAS_QUOTED)}
    bare -= {"", "NA", "TRUE", "FALSE"}
    is_declared = bool(bare) and all(map(is_number, bare))
    head, *body = [cells for _, cells in rows if cells]
    if is_declared and bare.isdisjoint(head) and {len(cells) for cells in body} == {len(head) + 1}:
        head.insert(0, "")  # write.table leaves out the corner.
    for number, cells in rows:
        texts = [cell.replace(_WAS_QUOTED, "") for cell in cells]
        for at, cell in enumerate(texts):
            if is_declared and cell != cells[at] and not (separator in cell and is_number(cell)):
                texts[at] = as_labels([cell])[0]
        yield number, texts


def _find_separator(text: str) -> str:
    """Return the separator that puts the most digits into cells that read as counts.

    A tie goes to the separator with the more regular rows, and then to the rarer character, which is the earlier one
    in `SEPARATORS`.
    """
    head = text[:200_000]
    fits = _try_separators(head)
    if _has_only_thousands_marks(head):
        fits.pop(",", None)
        if list(fits) == [" "]:
            return " "
    fits = _plausible_fits(fits, head)
    space = fits.pop(" ", None)
    others = {separator: fit for separator, fit in fits.items() if fit.regular_rows}
    if space and space.digits > max((fit.digits for fit in others.values()), default=0):
        return " "
    if _is_one_column_of_numbers(head):
        return "\t"
    if others:
        return max(others, key=lambda separator: (others[separator].digits, others[separator].regular_rows))
    return _fallback_separator(head, space)


def _try_separators(head: str) -> dict[str, _Fit]:
    """Return the fit of each separator that occurs in `head` and splits its first rows without an error."""
    fits = {}
    for separator in SEPARATORS.values():
        if separator in head or (separator == "|" and "│" in head):
            try:
                rows = [
                    [tidy(cell) for cell in cells]
                    for _, cells in islice(_rows(head, separator, TaskControl()), _SAMPLE)
                ]
            except InputError:
                continue
            fits[separator] = _fit([row for row in rows if any(row)], separator)
    return fits


def _plausible_fits(fits: dict[str, _Fit], head: str) -> dict[str, _Fit]:
    """Return `fits` without the separators that split a long file unevenly, and without the space if tabs work."""
    is_long = (
        len(head.splitlines()) > 30
    )  # In a long file, titles and notes cannot be what breaks the pattern.
    most_regular = max((fit.regular_rows for fit in fits.values()), default=0)
    least_regular = 0.8 * most_regular if is_long else 0
    plausible = {separator: fit for separator, fit in fits.items() if fit.regular_rows >= least_regular}
    if "\t" in plausible and plausible["\t"].digits:  # Between tabs, spaces belong to labels such as "5 - 7".
        plausible.pop(" ", None)
    return plausible


def _fallback_separator(head: str, space: _Fit | None) -> str:
    """Choose a separator when none stands out. `space` is the fit of the space, if that is still a candidate.

    The space is chosen for labels with one count each, such as "Heads 53", and for raw data that has the same number
    of words on every line.
    """
    lines = [line.split() for line in head.splitlines()[:_SAMPLE] if line.strip()]
    labelled_counts = sum(len(words) > 1 and is_number(words[-1]) for words in lines)
    if labelled_counts > len(lines) / 2 or (space and space.regular_rows == len(lines)):
        return " "
    return next((separator for separator in ",;" if separator in head), "\t")


def _fit(rows: list[list[str]], separator: str) -> _Fit:
    """Measure how well `separator` has split a text into these rows."""
    widths = Counter(len(row) for row in rows if len(row) > 1)
    digits = 0
    for row in rows:
        counts = [cell for cell in takewhile(lambda c: is_number(c) or is_blank(c), reversed(row)) if cell]
        # "Group 1,22" must not pass for a label and one decimal number.
        if len(row) > 1 and len(counts) > (separator == " "):
            digits += sum(character.isdigit() for cell in counts for character in cell)
    return _Fit(max(widths.values(), default=0), digits)


def _has_only_thousands_marks(head: str) -> bool:
    """Return whether every comma is a thousands mark, in a number such as 12,000 that stands apart from the others.

    "Group 1,220" is not evidence enough, since it may be a label and a count.
    """
    lines = [line for line in head.splitlines()[:_SAMPLE] if "," in line]
    if any("," in _GROUPED.sub("", line) or " " not in line.strip() for line in lines):
        return False
    return any(re.search(r"\S  +\S|,0\d\d|,\d{3} +\d|\d \d{1,3},\d{3}", line) for line in lines)


def _is_one_column_of_numbers(head: str) -> bool:
    """Return whether the text is one column of numbers whose commas are thousands marks.

    The evidence is that some of the numbers have commas and some have none.
    """
    numbers = [line.strip() for line in head.splitlines()[:_SAMPLE] if re.match(r"\s*\d", line)]
    grouped = [re.fullmatch(r"\d{1,3}(,\d{3})*", line) for line in numbers]
    return all(grouped) and 0 < sum("," in line for line in numbers) < len(numbers)
