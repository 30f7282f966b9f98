"""Telling a block of cells, which goes in at the cursor, from a whole table, which goes to the reader."""

from powerdiv.basics.errors import InputError
from powerdiv.basics.notation import Notation
from powerdiv.basics.task_control import TaskControl
from powerdiv.reading.counts import CountReader, count_text, is_number, is_text
from powerdiv.reading.formats.text.delimited import text_source
from powerdiv.reading.layouts.summary import read_summary
from powerdiv.reading.options import ReadOptions
from powerdiv.reading.source import tidy

# More than this would hold up the window, so it is left to the reader, which works in the background.
_MOST_CHARACTERS = 30_000
_POINT = Notation()


def bare_block(text: str, notation: Notation = _POINT) -> list[list[str]] | None:
    """The cells of pasted text that has no labels, totals or doubtful numbers. A bad entry stays in its place."""
    whole, text = text, text.strip("\r\n")
    if len(text) > _MOST_CHARACTERS:
        return None
    if (
        len(text.split()) == 1
        and "\t" not in text
        and (is_number(text.strip()) or not (set(text) & set(",;|\\") or "</" in text))
    ):
        return [[notation.read(text)]]
    try:
        source = text_source(text)
        # The blank line over R's one-way table is what shows that its first numbers are labels.
        if source.notes or (whole.startswith(("\r", "\n")) and text_source(whole).notes):
            return None
        rows = [[tidy(cell) for cell in cells] or [""] for _, cells in source.rows(TaskControl())]
    except InputError:
        return None
    if len({len(row) for row in rows}) != 1:
        return None
    cells = [cell for row in rows for cell in row]
    reader = CountReader(cells, source.separator)
    if reader.notes and notation.has_comma and source.separator != ",":
        reader = CountReader(cells, source.separator, ",")  # The locale settles what the cells could not.
    try:
        reading = read_summary(source, ReadOptions(), TaskControl())
        is_table = reading.is_labelled or "total" in reading.roles.values()
    except InputError:
        edges = (rows[0], [row[0] for row in rows])
        is_table = (
            any(2 * sum(map(is_text, edge)) > len(edge) for edge in edges if len(edge) > 1) or not rows[0][0]
        )
    if is_table or reader.notes:
        return None
    return [
        [cell if (value := reader.value(cell)) is None else count_text(value) for cell in row] for row in rows
    ]
