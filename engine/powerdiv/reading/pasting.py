"""This module tells a pasted block of cells, which goes in at the cursor, from a whole table for the reader."""

from powerdiv.basics.errors import InputError
from powerdiv.basics.notation import Notation
from powerdiv.basics.task_control import TaskControl
from powerdiv.reading.counts import CountReader, count_text, is_number, is_text
from powerdiv.reading.formats.text.delimited import text_source
from powerdiv.reading.layouts.summary import read_summary
from powerdiv.reading.options import ReadOptions
from powerdiv.reading.source import Source, tidy

# More than this would hold up the window, so it is left to the reader, which works in the background.
_MOST_CHARACTERS = 30_000
_POINT = Notation()


def bare_block(text: str, notation: Notation = _POINT) -> list[list[str]] | None:
    """Return the cells of pasted text that can go into the grid as they are, or None if the reader is needed.

    The reader takes text that is long, or that has labels, totals or numbers of doubtful notation. An entry that
    is not a count stays in its place as text.
    """
    trimmed = text.strip("\r\n")
    if len(trimmed) > _MOST_CHARACTERS:
        return None
    if _is_one_cell(trimmed):
        return [[notation.read(trimmed)]]
    try:
        source = text_source(trimmed)
        # The blank line over R's one-way table is what shows that its first numbers are labels.
        if source.notes or (text.startswith(("\r", "\n")) and text_source(text).notes):
            return None
        rows = _tidy_rows(source)
    except InputError:
        return None
    if len(set(map(len, rows))) != 1:
        return None
    reader = _count_reader(rows, source.separator, notation)
    if _is_whole_table(source, rows) or reader.notes:
        return None
    return [[_as_entry(cell, reader) for cell in row] for row in rows]


def _is_one_cell(text: str) -> bool:
    """Return whether the text is a single number, or a single word without separators or markup."""
    if len(text.split()) != 1 or "\t" in text:
        return False
    has_structure = any(mark in text for mark in (",", ";", "|", "\\", "</"))
    return is_number(text.strip()) or not has_structure


def _tidy_rows(source: Source) -> list[list[str]]:
    """Return the rows with their cells tidied. An empty line is a row of one blank cell."""
    return [[tidy(cell) for cell in cells] or [""] for _, cells in source.rows(TaskControl())]


def _count_reader(rows: list[list[str]], separator: str | None, notation: Notation) -> CountReader:
    """Return a reader for these cells. The user's locale settles a decimal comma where the cells could not."""
    cells = [cell for row in rows for cell in row]
    reader = CountReader(cells, separator)
    if reader.notes and notation.has_comma and separator != ",":
        return CountReader(cells, separator, ",")
    return reader


def _is_whole_table(source: Source, rows: list[list[str]]) -> bool:
    """Return whether the rows have labels or totals. If the reader refuses them, their edges decide."""
    try:
        reading = read_summary(source, ReadOptions(), TaskControl())
    except InputError:
        first_row, first_column = rows[0], [row[0] for row in rows]
        has_blank_corner = not first_row[0]
        return _is_mostly_text(first_row) or _is_mostly_text(first_column) or has_blank_corner
    return reading.is_labelled or "total" in reading.roles.values()


def _is_mostly_text(cells: list[str]) -> bool:
    return len(cells) > 1 and 2 * sum(map(is_text, cells)) > len(cells)


def _as_entry(cell: str, reader: CountReader) -> str:
    value = reader.value(cell)
    return cell if value is None else count_text(value)
