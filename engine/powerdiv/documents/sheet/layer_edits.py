"""Reshaping a sheet of layers. A heading stands for its whole layer, and any other row for that row in every layer."""

from collections.abc import Callable, Collection
from dataclasses import replace

from powerdiv.basics.errors import InputError
from powerdiv.documents.sheet import reshaping
from powerdiv.documents.sheet.editable_table import Draft
from powerdiv.documents.sheet.layer_rows import unused_name
from powerdiv.documents.sheet.layers import categories_of, parts_of, plain, stacked, summed
from powerdiv.reading.source import tidy


def layer_at(draft: Draft, row: int) -> int:
    return max(sum(layer.start <= row for layer in draft.sections) - 1, 0)


def layers_at(draft: Draft, rows: Collection[int]) -> list[int]:
    return [k for k, layer in enumerate(draft.sections) if layer.heading in rows]


def categories_at(draft: Draft, rows: Collection[int]) -> list[int]:
    keys = {draft.row_name(row).casefold() for layer in draft.sections for row in layer.rows if row in rows}
    return [place for place, key in enumerate(categories_of(draft)) if key in keys]


def _in_every_layer(draft: Draft, edit: Callable[[Draft], Draft]) -> Draft:
    parts = [(name, edit(table)) for name, table in parts_of(draft)]
    height = max((table.shape[0] for _, table in parts), default=1)
    return stacked(draft, [(name, table.grown(height, 1)) for name, table in parts])


def with_row_inserted(draft: Draft, place: int) -> Draft:
    """Above a heading goes a new layer."""
    if layers := layers_at(draft, [place]):
        parts = parts_of(draft)
        labels, width = parts[0][1].row_labels, draft.shape[1]
        empty = plain(draft, [("",) * width] * len(labels), labels)
        parts.insert(layers[0], (unused_name([name for name, _ in parts]), empty))
        return stacked(draft, parts)
    if categories := categories_at(draft, [place]):
        return _in_every_layer(draft, lambda table: reshaping.with_row_inserted(table, categories[0]))
    return draft


def without_rows(draft: Draft, rows: Collection[int]) -> Draft:
    """Only a heading's rows go with it, and layers need not match for that, so that a faulty one can go."""
    if layers := layers_at(draft, rows):
        if len(layers) == len(draft.sections):
            raise InputError("A table needs at least one layer.")
        return reshaping.without_rows(
            draft, [row for row in range(draft.shape[0]) if layer_at(draft, row) in layers]
        )
    if categories := categories_at(draft, rows):
        shorter = _in_every_layer(draft, lambda table: reshaping.without_rows(table, categories))
        return replace(shorter, source="", notes=())
    return reshaping.without_rows(draft, rows)


def with_rows_merged(draft: Draft, rows: Collection[int], kind: str = "Row") -> Draft:
    if not (layers := layers_at(draft, rows)):
        categories = categories_at(draft, rows)
        return _in_every_layer(draft, lambda table: reshaping.with_rows_merged(table, categories, kind))
    if len(layers) < 2:
        raise InputError(
            "Select two or more headings to merge layers, or rows within one layer to merge them."
        )
    parts = parts_of(draft)
    parts[layers[0]] = " + ".join(parts[k][0] for k in layers), summed([parts[k][1] for k in layers])
    return stacked(draft, [part for k, part in enumerate(parts) if k not in layers[1:]])


def with_rows_moved(draft: Draft, rows: Collection[int], place: int) -> tuple[Draft, int]:
    """The sheet with the rows moved towards `place`, and where the first of them then lies."""
    first = min(rows)
    if layers := layers_at(draft, rows):
        parts, here = parts_of(draft), layers[0]
        there = layer_at(draft, place)
        there = min(here + (place > first) if there == here else there, len(parts) - len(layers))
        others = [part for k, part in enumerate(parts) if k not in layers]
        moved = stacked(draft, [*others[:there], *(parts[k] for k in layers), *others[there:]])
        return moved, there * (parts[0][1].shape[0] + 1)
    if not (categories := categories_at(draft, rows)):
        return draft, first
    size = len(categories_of(draft))
    there = min(max(categories[0] + place - first, 0), size - len(categories))
    moved = _in_every_layer(draft, lambda table: reshaping.with_rows_moved(table, categories, there))
    return moved, layer_at(draft, first) * (size + 1) + 1 + there


def with_row_renamed(draft: Draft, row: int, label: str) -> Draft:
    """A category's new name holds in every layer. A label that the sheet has already only mends this one row."""
    names = {
        each: name.casefold()
        for layer in draft.sections
        for each, name in zip(layer.rows, layer.labels, strict=True)
    }
    own = names.get(row)
    taken = {"", *names.values()} - {own}
    is_renaming = own is not None and any(draft.cells[row]) and tidy(label).casefold() not in taken
    others = [each for each, name in names.items() if is_renaming and name == own and draft.row_labels[each]]
    for each in (row, *others):
        draft = draft.with_row_label(each, label)
    return draft
