"""This module prepares the grid's cells for copying, and works out where pasted text should go."""

import re
from collections.abc import Sequence

from powerdiv.documents.sheet.layer_pasting import corner_of
from powerdiv.report.model import ReportTable
from powerdiv_gui.conventions import notation
from powerdiv_gui.widgets.grid.model import GridModel
from powerdiv_gui.widgets.grid.places import FOOTER, LABELS, Place, entry_at


def whole_table(sheet: GridModel) -> ReportTable:
    """Return the whole table as it is shown, with its labels, and with totals if it shows unlayered counts."""
    if sheet.editable.layers:
        return _layers(sheet)
    rows, columns = (
        [*span, FOOTER] if len(span) > 1 and sheet.view is None else span for span in sheet.editable.span
    )
    lines = [[sheet.name(0, i), *(sheet.text((i, j)) for j in columns)] for i in rows]
    return ReportTable.of("", [sheet.editable.row_title, *(sheet.name(1, j) for j in columns)], lines)


def _layers(sheet: GridModel) -> ReportTable:
    """Return a layered table with each layer's rows under its name.

    Totals are left out, since a final row of totals would be mistaken for those of the last layer.
    """
    columns, lines = sheet.editable.span[1], []
    for layer in sheet.editable.layers:
        lines.append([layer.name, *[""] * len(columns)])
        lines += [[sheet.name(0, i), *(sheet.text((i, j)) for j in columns)] for i in layer.rows]
    return ReportTable.of("", [corner_of(sheet.editable), *(sheet.name(1, j) for j in columns)], lines)


def block(sheet: GridModel, rows: Sequence[int], columns: Sequence[int]) -> ReportTable:
    """Return the cells in these rows and columns as a table with blank headings and no added labels or totals."""
    lines = [
        [entry_at(sheet.editable, (i, j)) if LABELS in (i, j) else sheet.text((i, j)) for j in columns]
        for i in rows
    ]
    return ReportTable.of("", [""] * len(columns), lines, len(columns) * (LABELS in (*rows, *columns)))


def with_counts_read(text: str) -> str:
    """Return tab-separated text with the local decimal mark in its counts replaced by a point.

    The first row and the first column are labels, and are left as they are.
    """
    header, end, body = text.lstrip("\r\n").partition("\n")
    local = notation()
    return header + end + re.sub(r"\t.*", lambda counts: local.read(counts[0]), body)


def along_edge(text: str, start: Place) -> dict[Place, str] | None:
    """Return the entries for a single row or column of text pasted along the labels or the expected shares.

    The entries run along that edge from `start`, whether they were copied as a row or as a column. Return None if
    the text has both several rows and several columns.
    """
    text = text.strip("\r\n")
    if "\t" in text and "\n" in text:
        return None
    parts, (row, column) = re.split(r"\t|\r?\n", text), start
    runs_across = "\t" in text if start == (LABELS, LABELS) else row in (LABELS, FOOTER)
    return {(row, column + k) if runs_across else (row + k, column): part for k, part in enumerate(parts)}


def laid_out(cells: Sequence[Sequence[str]], start: Place) -> dict[Place, str]:
    """Return each text of a block of cells by its place in the grid, with the top left cell at `start`."""
    return {(start[0] + i, start[1] + j): cell for i, line in enumerate(cells) for j, cell in enumerate(line)}
