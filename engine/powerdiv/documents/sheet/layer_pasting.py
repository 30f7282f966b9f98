"""This module recognises a layered sheet that was copied as text, and pastes counts or tables into one."""

import csv
from collections.abc import Sequence
from dataclasses import replace

from powerdiv.basics.errors import InputError
from powerdiv.documents.sheet.editable_table import EditableTable
from powerdiv.documents.sheet.entries import entered
from powerdiv.documents.sheet.layer_edits import layer_at
from powerdiv.documents.sheet.layer_rows import unused_name
from powerdiv.documents.sheet.layers import layered, parts_of, stacked
from powerdiv.reading.source import tidy

_UNNAMED = ("Rows", "Columns", "Layers")


def corner_of(editable: EditableTable) -> str:
    """Return the text of the corner cell for copying a layered sheet: its row, column and layer titles.

    `copied_layers` recognises a layered sheet by the three titles in its corner.
    """
    titles = editable.row_title, editable.column_title, editable.layer_title
    return " \\ ".join(title.replace("\\", "/") or word for title, word in zip(titles, _UNNAMED, strict=True))


def copied_layers(text: str) -> EditableTable | None:
    """Return the layered sheet that was copied as this tab-separated text, or None if it is other text."""
    lines = text.strip("\r\n").splitlines()
    if len(lines) < 3 or "\t" not in lines[0] or lines[0].partition("\t")[0].count(" \\ ") != 2:
        return None
    try:
        header, *body = ([tidy(cell) for cell in row] for row in csv.reader(lines, "excel-tab"))
    except csv.Error:
        return None
    titles = header[0].split(" \\ ")
    if len(titles) != 3 or {len(row) for row in body} != {len(header)} or any(body[0][1:]):
        return None
    rows, columns, layers = (title * (title != word) for title, word in zip(titles, _UNNAMED, strict=True))
    cells, labels = tuple(tuple(map(entered, row[1:])) for row in body), tuple(row[0] for row in body)
    return EditableTable(cells, labels, tuple(header[1:]), rows, columns, is_layered=True, layer_title=layers)


def with_block(sheet: EditableTable, cells: Sequence[Sequence[str]], row: int, column: int) -> EditableTable:
    """Return the sheet with a block of unlabelled counts pasted at a cell.

    If that cell is in a heading, several rows of counts start just under it. Raise InputError if they would
    overwrite another heading.
    """
    row += row in sheet.headings and len(cells) > 1 and any(cells[0])
    for layer in sheet.layers:
        if row < layer.start < row + len(cells) and any(cells[layer.start - row]):
            raise InputError(
                f"The pasted counts would run into the layer “{layer.name}”. Paste one at a time."
            )
    return sheet.with_cells(
        {(row + i, column + j): text for i, line in enumerate(cells) for j, text in enumerate(line)}
    )


def _in_columns_of(sheet: EditableTable, block: EditableTable) -> EditableTable | None:
    """Return the block with its columns in the sheet's order, or None if the columns do not match."""
    ours, theirs = ([label.casefold() for label in each.column_labels] for each in (sheet, block))
    if len(ours) == len(theirs) and (ours == theirs or not any(ours) or not any(theirs)):
        return block if any(theirs) and not any(ours) else replace(block, column_labels=sheet.column_labels)
    if sorted(ours) != sorted(theirs) or len(set(ours)) < len(ours):
        return None
    cells = tuple(tuple(row[theirs.index(label)] for label in ours) for row in block.cells)
    return replace(block, cells=cells, column_labels=sheet.column_labels)


def pasted_into(sheet: EditableTable, block: EditableTable, row: int | None) -> EditableTable:
    """Return the layered sheet with the labelled table `block` pasted into it.

    A table without layers replaces the layer at `row`, or becomes a new layer if `row` is past the end. The layers
    of a layered table replace those with the same names, and the rest are added.

    The block replaces the whole sheet if `row` is None, if the sheet is blank, or if the sheet has other columns
    and is unedited from its `source`, such as an example.
    """
    fitted = _in_columns_of(sheet, block)
    if row is None or sheet.is_blank or (fitted is None and sheet.source):
        whole = block if block.is_layered else layered(block)
        if sheet.is_blank and len(whole.sections) == 1 and sheet.sections and not block.is_layered:
            return whole.with_row_label(0, sheet.sections[0].name)
        return whole
    if fitted is None:
        raise InputError(
            "The pasted table has other columns than the layers. To replace them all, select everything first."
        )
    parts = parts_of(sheet)
    for k, (name, table) in enumerate(parts_of(fitted if fitted.is_layered else layered(fitted))):
        names = [name for name, _ in parts]
        if block.is_layered:
            place = names.index(name) if name in names else len(parts)
        else:
            is_inside = row < sheet.shape[0] or not sheet.sections[-1].rows
            place = layer_at(sheet, row) if is_inside and not k else len(parts)
            name = names[place] if place < len(names) else unused_name(names)
        parts[place : place + 1] = [(name, table)]
    # Rows that have no labels yet take those that were pasted.
    labels = next((table.row_labels for _, table in parts if any(table.row_labels)), ())
    for k, (name, table) in enumerate(parts):
        if not any(table.row_labels) and table.shape[0] == len(labels):
            parts[k] = name, replace(table, row_labels=labels)
    return stacked(
        replace(sheet, column_labels=fitted.column_labels, source="", notes=(), subgroup=""), parts
    )
