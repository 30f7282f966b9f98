"""Copying from the sheet, and working out what a paste onto it means."""

import re
from collections.abc import Sequence

from powerdiv.documents.sheet.layer_pasting import corner_of
from powerdiv.report.model import ReportTable
from powerdiv_gui.conventions import notation
from powerdiv_gui.widgets.grid.model import GridModel
from powerdiv_gui.widgets.grid.places import FOOTER, LABELS, Place, entry_at


def whole_table(sheet: GridModel) -> ReportTable:
    """The table as it is shown, with its labels, and with the totals of its counts."""
    if sheet.editable.layers:
        return _layers(sheet)
    rows, columns = (
        [*span, FOOTER] if len(span) > 1 and sheet.view is None else span for span in sheet.editable.span
    )
    lines = [[sheet.name(0, i), *(sheet.text((i, j)) for j in columns)] for i in rows]
    return ReportTable.of("", [sheet.editable.row_title, *(sheet.name(1, j) for j in columns)], lines)


def _layers(sheet: GridModel) -> ReportTable:
    """Each layer under its name. Totals are left out, since a last row of them would pass for the last layer's."""
    columns, lines = sheet.editable.span[1], []
    for layer in sheet.editable.layers:
        lines.append([layer.name, *[""] * len(columns)])
        lines += [[sheet.name(0, i), *(sheet.text((i, j)) for j in columns)] for i in layer.rows]
    return ReportTable.of("", [corner_of(sheet.editable), *(sheet.name(1, j) for j in columns)], lines)


def block(sheet: GridModel, rows: Sequence[int], columns: Sequence[int]) -> ReportTable:
    lines = [
        [entry_at(sheet.editable, (i, j)) if LABELS in (i, j) else sheet.text((i, j)) for j in columns]
        for i in rows
    ]
    return ReportTable.of("", [""] * len(columns), lines, len(columns) * (LABELS in (*rows, *columns)))


def with_counts_read(text: str) -> str:
    """Copied cells with a point for this computer's decimal mark. The first row and column are labels."""
    header, end, body = text.lstrip("\r\n").partition("\n")
    local = notation()
    return header + end + re.sub(r"\t.*", lambda counts: local.read(counts[0]), body)


def along_edge(text: str, start: Place) -> dict[Place, str] | None:
    """One line of text laid along the labels or the shares, however it was turned. None for a whole table."""
    text = text.strip("\r\n")
    if "\t" in text and "\n" in text:
        return None
    parts, (row, column) = re.split(r"\t|\r?\n", text), start
    runs_across = "\t" in text if start == (LABELS, LABELS) else row in (LABELS, FOOTER)
    return {(row, column + k) if runs_across else (row + k, column): part for k, part in enumerate(parts)}


def laid_out(cells: Sequence[Sequence[str]], start: Place) -> dict[Place, str]:
    return {(start[0] + i, start[1] + j): cell for i, line in enumerate(cells) for j, cell in enumerate(line)}
