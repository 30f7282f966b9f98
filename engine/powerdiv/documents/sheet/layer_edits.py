"""This module inserts, removes, merges, moves and renames the rows of a layered sheet.

An edit to a heading applies to its whole layer. An edit to any other row applies to that category in every layer.
"""

from collections.abc import Callable, Collection
from dataclasses import replace

from powerdiv.basics.errors import InputError
from powerdiv.documents.sheet import reshaping
from powerdiv.documents.sheet.editable_table import EditableTable
from powerdiv.documents.sheet.layer_rows import unused_name
from powerdiv.documents.sheet.layers import categories_of, parts_of, plain, stacked, summed
from powerdiv.reading.source import tidy


def layer_at(editable: EditableTable, row: int) -> int:
    """Return the index of the layer that a row of the sheet belongs to, or else of the layer above it."""
    return max(sum(layer.start <= row for layer in editable.sections) - 1, 0)


def layers_at(editable: EditableTable, rows: Collection[int]) -> list[int]:
    """Return the indices of the layers whose headings are among these rows of the sheet."""
    return [k for k, layer in enumerate(editable.sections) if layer.heading in rows]


def categories_at(editable: EditableTable, rows: Collection[int]) -> list[int]:
    """Return the indices in `categories_of` of the row categories that these rows of the sheet hold."""
    keys = {
        editable.row_name(row).casefold() for layer in editable.sections for row in layer.rows if row in rows
    }
    return [place for place, key in enumerate(categories_of(editable)) if key in keys]


def _in_every_layer(editable: EditableTable, edit: Callable[[EditableTable], EditableTable]) -> EditableTable:
    parts = [(name, edit(table)) for name, table in parts_of(editable)]
    height = max((table.shape[0] for _, table in parts), default=1)
    return stacked(editable, [(name, table.grown(height, 1)) for name, table in parts])


def with_row_inserted(editable: EditableTable, place: int) -> EditableTable:
    """Return the sheet with a blank row inserted in every layer, or a new layer if `place` is a heading."""
    if layers := layers_at(editable, [place]):
        parts = parts_of(editable)
        labels, width = parts[0][1].row_labels, editable.shape[1]
        empty = plain(editable, [("",) * width] * len(labels), labels)
        parts.insert(layers[0], (unused_name([name for name, _ in parts]), empty))
        return stacked(editable, parts)
    if categories := categories_at(editable, [place]):
        return _in_every_layer(editable, lambda table: reshaping.with_row_inserted(table, categories[0]))
    return editable


def without_rows(editable: EditableTable, rows: Collection[int]) -> EditableTable:
    """Return the sheet without the layers of any selected headings, or else without these rows in every layer.

    Layers are removed without matching their rows to one another, so that a faulty layer can be removed too.
    """
    if layers := layers_at(editable, rows):
        if len(layers) == len(editable.sections):
            raise InputError("A table needs at least one layer.")
        return reshaping.without_rows(
            editable, [row for row in range(editable.shape[0]) if layer_at(editable, row) in layers]
        )
    if categories := categories_at(editable, rows):
        shorter = _in_every_layer(editable, lambda table: reshaping.without_rows(table, categories))
        return replace(shorter, source="", notes=())
    return reshaping.without_rows(editable, rows)


def with_rows_merged(editable: EditableTable, rows: Collection[int], kind: str = "Row") -> EditableTable:
    """Return the sheet with the layers of any selected headings added together, or else these rows in every layer.

    `kind` is "Row" or "Column", for messages and default labels.
    """
    if not (layers := layers_at(editable, rows)):
        categories = categories_at(editable, rows)
        return _in_every_layer(editable, lambda table: reshaping.with_rows_merged(table, categories, kind))
    if len(layers) < 2:
        raise InputError(
            "Select two or more headings to merge layers, or rows within one layer to merge them."
        )
    parts = parts_of(editable)
    parts[layers[0]] = " + ".join(parts[k][0] for k in layers), summed([parts[k][1] for k in layers])
    return stacked(editable, [part for k, part in enumerate(parts) if k not in layers[1:]])


def with_rows_moved(editable: EditableTable, rows: Collection[int], place: int) -> tuple[EditableTable, int]:
    """Return the sheet with rows or layers moved towards row `place`, and the new index of the first."""
    first = min(rows)
    if layers := layers_at(editable, rows):
        parts, here = parts_of(editable), layers[0]
        there = layer_at(editable, place)
        there = min(here + (place > first) if there == here else there, len(parts) - len(layers))
        others = [part for k, part in enumerate(parts) if k not in layers]
        moved = stacked(editable, [*others[:there], *(parts[k] for k in layers), *others[there:]])
        return moved, there * (parts[0][1].shape[0] + 1)
    if not (categories := categories_at(editable, rows)):
        return editable, first
    size = len(categories_of(editable))
    there = min(max(categories[0] + place - first, 0), size - len(categories))
    moved = _in_every_layer(editable, lambda table: reshaping.with_rows_moved(table, categories, there))
    return moved, layer_at(editable, first) * (size + 1) + 1 + there


def with_row_renamed(editable: EditableTable, row: int, label: str) -> EditableTable:
    """Return the sheet with a row's category renamed in every layer.

    If another category has that label already, the user is taken to be correcting this one row, and only it
    changes.
    """
    names = {
        each: name.casefold()
        for layer in editable.sections
        for each, name in zip(layer.rows, layer.labels, strict=True)
    }
    own = names.get(row)
    taken = {"", *names.values()} - {own}
    is_renaming = own is not None and any(editable.cells[row]) and tidy(label).casefold() not in taken
    others = [
        each for each, name in names.items() if is_renaming and name == own and editable.row_labels[each]
    ]
    for each in (row, *others):
        editable = editable.with_row_label(each, label)
    return editable
