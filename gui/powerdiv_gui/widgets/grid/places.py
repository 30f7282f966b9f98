"""This module defines places in the grid, and reads and writes a table's entries by place."""

from collections.abc import Mapping
from dataclasses import replace

from powerdiv.basics.parsing import split_list
from powerdiv.documents.sheet.editable_table import EditableTable
from powerdiv.documents.sheet.layer_edits import with_row_renamed
from powerdiv.reading.source import tidy
from powerdiv_gui.conventions import notation

# A place is a row and a column. Either may be LABELS, for the labels before the counts, or FOOTER, for the totals
# or the expected shares after them.
Place = tuple[int, int]
LABELS = -1
FOOTER = 10**6


def is_share(editable: EditableTable, place: Place) -> bool:
    """Return whether this place holds an expected share, as the footer along a table of one row or column does."""
    row, column = place
    if row == FOOTER:
        return editable.is_one_row and LABELS < column < FOOTER
    return column == FOOTER and editable.is_one_column and row > LABELS


def entry_at(editable: EditableTable, place: Place) -> str:
    """Return the text that was typed at this place: a count, a label, a share or the variables' names."""
    row, column = place
    if place == (LABELS, LABELS):
        if editable.is_layered and editable.layer_title:
            return f"{editable.row_title} \\ {editable.column_title} \\ {editable.layer_title}".strip()
        return (
            f"{editable.row_title} \\ {editable.column_title}".strip()
            if editable.column_title
            else editable.row_title
        )
    if row in (LABELS, FOOTER):
        line, along = editable.column_labels if row == LABELS else editable.column_shares, column
    elif column in (LABELS, FOOTER):
        line, along = editable.row_labels if column == LABELS else editable.row_shares, row
    else:
        line, along = editable.cells[row] if row < len(editable.cells) else (), column
    return line[along] if 0 <= along < len(line) else ""


def with_entries(editable: EditableTable, texts: Mapping[Place, str]) -> EditableTable:
    """Return a copy of the table with each text entered at its place. Texts at totals are ignored."""
    counts = {place: text for place, text in texts.items() if LABELS not in place and FOOTER not in place}
    others = {
        place: text
        for place, text in texts.items()
        if place not in counts and (FOOTER not in place or is_share(editable, place))
    }
    for (row, column), text in others.items():
        if row == column == LABELS:
            editable = _with_titles(editable, text)
        elif row in (LABELS, FOOTER):
            editable = _with_row_entry(editable.transposed(), column, row, text).transposed()
        elif column == LABELS and editable.is_layered:
            editable = with_row_renamed(editable, row, text)
        else:
            editable = _with_row_entry(editable, row, column, text)
    return editable.with_cells(counts) if counts else editable


def _with_titles(editable: EditableTable, text: str) -> EditableTable:
    r"""Return a copy of the table with its variables named from the corner's text.

    The text has the form "Rows \ Columns", followed by "\ Layers" for a layered table.
    """
    rows, mark, columns = (tidy(part) for part in text.partition("\\"))
    if editable.is_layered:
        columns, _, layers = (tidy(part) for part in columns.partition("\\"))
        editable = replace(editable, layer_title=layers)
    if not mark and editable.is_one_row:
        rows, columns = "", rows
    return replace(editable, row_title=rows, column_title=columns)


def _with_row_entry(editable: EditableTable, row: int, side: int, text: str) -> EditableTable:
    if side == LABELS:
        return editable.with_row_label(row, text)
    # A ratio such as 9:3:3:1 fills a share for each of its parts.
    for step, share in enumerate(split_list(text) if ":" in text else [text]):
        editable = editable.with_row_share(row + step, share)
    return editable


def as_typed(texts: Mapping[Place, str]) -> dict[Place, str]:
    """Return the entries with the local decimal mark replaced by a point, as an EditableTable stores them.

    Labels are left as they are.
    """
    return {place: text if LABELS in place else notation().read(text) for place, text in texts.items()}
