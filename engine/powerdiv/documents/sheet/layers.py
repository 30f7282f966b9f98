"""This module splits a layered sheet into one table for each layer, and stacks such tables into a sheet."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from powerdiv.basics.errors import InputError
from powerdiv.basics.limits import MAX_LAYERS
from powerdiv.documents.sheet.editable_table import EditableTable, padded
from powerdiv.documents.sheet.layer_rows import unused_name
from powerdiv.reading.counts import count_text

# A layer's name and its own table.
NamedLayer = tuple[str, EditableTable]


def categories_of(editable: EditableTable) -> dict[str, str]:
    """Return the row categories of all the layers, in order of first appearance.

    Each key is a case-folded name, and its value is the label as typed, or a blank if none was.
    """
    found: dict[str, str] = {}
    for layer in editable.sections:
        for row, label in zip(layer.rows, layer.labels, strict=True):
            found[label.casefold()] = found.get(label.casefold()) or editable.row_labels[row]
    return found


def plain(editable: EditableTable, cells: Sequence[tuple[str, ...]], labels: Sequence[str]) -> EditableTable:
    """Return a table without layers that has these rows under the columns of `editable`."""
    return replace(editable, cells=tuple(cells), row_labels=tuple(labels), row_shares=(), is_layered=False)


def parts_of(editable: EditableTable) -> list[NamedLayer]:
    """Return each layer's name and its own table, all with the same rows in the same order.

    Raise InputError if a layer has two rows with the same label.
    """
    categories, blank = categories_of(editable) or {"": ""}, padded((), editable.shape[1])
    parts = []
    for layer in editable.sections:
        cells: dict[str, tuple[str, ...]] = {}
        for row, label in zip(layer.rows, layer.labels, strict=True):
            if label.casefold() in cells:
                raise InputError(f"The layer “{layer.name}” has two rows called “{label}”.")
            cells[label.casefold()] = editable.cells[row]
        rows = [cells.get(key, blank) for key in categories]
        parts.append((layer.name, plain(editable, rows, list(categories.values()))))
    return parts


def _check_count(layers: int) -> None:
    if layers > MAX_LAYERS:
        raise InputError(f"That makes {layers:,} layers, and the limit is {MAX_LAYERS}.")


def stacked(editable: EditableTable, parts: Sequence[NamedLayer]) -> EditableTable:
    """Return a layered sheet that has the parts one under another, with the columns and titles of `editable`.

    An empty row in a layer with counts is filled with zeros, since a blank row would end that layer.
    """
    if not parts:
        raise InputError("A table needs at least one layer.")
    _check_count(len(parts))
    width = max(editable.shape[1], *(part.shape[1] for _, part in parts))
    cells, labels = [], []
    for name, part in parts:
        zeros = () if part.is_blank else ("0",) * part.span[1].stop
        cells += [padded((), width), *(padded(row if any(row) else zeros, width) for row in part.cells)]
        labels += [name, *part.row_labels]
    return replace(
        editable,
        cells=tuple(cells),
        row_labels=tuple(labels),
        column_labels=padded(editable.column_labels, width),
        row_shares=(),
        is_layered=True,
    ).trimmed()


def summed(tables: Sequence[EditableTable]) -> EditableTable:
    """Return the cell-by-cell sum of tables of the same shape. A cell that is blank in all of them stays blank."""
    sums = np.sum([table.counts for table in tables], axis=0)
    if np.isnan(sums).any():
        raise InputError("Correct the marked cells before adding layers together.")
    cells = [
        tuple(count_text(total) * any(table.cells[i][j] for table in tables) for j, total in enumerate(row))
        for i, row in enumerate(sums.tolist())
    ]
    return replace(tables[0], cells=tuple(cells))


def pooled(editable: EditableTable) -> EditableTable:
    """Return the marginal table, which is the sum of all the layers."""
    tables = [table for _, table in parts_of(editable)] or [replace(editable, is_layered=False)]
    return replace(summed(tables), layer_title="").trimmed()


def layered(editable: EditableTable) -> EditableTable:
    """Return a plain sheet as a layered one.

    A heading is inserted above the first row, and wherever the row labels start to repeat, unless one is there
    already.
    """
    blank = padded((), editable.shape[1])
    names: list[str] = []
    rows: list[tuple[str, tuple[str, ...]]] = []
    seen: set[str] | None = None
    for label, cells in zip(editable.row_labels, editable.cells, strict=True):
        if any(cells) or editable.is_blank:
            if seen is None or label.casefold() in seen:
                names.append(unused_name(names))
                rows.append((names[-1], blank))
                seen = set()
            seen |= {label.casefold()} - {""}
        elif label:
            names.append(label)
            seen = set()
        else:
            seen = None if seen or (rows and any(rows[-1][1])) else seen
        rows.append((label, cells))
    labels, sheet = zip(*rows, strict=True)
    return replace(editable, cells=sheet, row_labels=labels, row_shares=(), is_layered=True).trimmed()


def with_layer_added(editable: EditableTable) -> EditableTable:
    """Return the sheet with a new heading at its end, followed by the same row labels as the other layers.

    If the last layer has no rows yet, room is left for them.
    """
    sections, labels = editable.sections, list(categories_of(editable).values())
    _check_count(len(sections) + 1)
    end = editable.shape[0] + (max(len(labels), 2) if sections and not sections[-1].rows else 0)
    added = (unused_name([layer.name for layer in sections]), *labels)
    grown = editable.grown(end + len(added), 1)
    return replace(grown, row_labels=(*grown.row_labels[:end], *added)).trimmed()


def swapped(editable: EditableTable) -> EditableTable:
    """Return the sheet with its rows and columns exchanged, within each layer if there are layers."""
    if not editable.is_layered or not (parts := parts_of(editable)):
        return editable.transposed()
    turned = [(name, table.transposed()) for name, table in parts]
    return stacked(turned[0][1], turned)
