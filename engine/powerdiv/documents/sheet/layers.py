"""Taking a sheet of layers apart into plain tables, and putting such tables one under another."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from powerdiv.basics.errors import InputError
from powerdiv.basics.limits import MAX_LAYERS
from powerdiv.documents.sheet.editable_table import Draft, padded
from powerdiv.documents.sheet.layer_rows import unused_name
from powerdiv.reading.counts import count_text

# A layer's name and its own table.
Part = tuple[str, Draft]


def categories_of(draft: Draft) -> dict[str, str]:
    """The rows that the layers have between them: each one's key, and its label if that was typed."""
    found: dict[str, str] = {}
    for layer in draft.sections:
        for row, label in zip(layer.rows, layer.labels, strict=True):
            found[label.casefold()] = found.get(label.casefold()) or draft.row_labels[row]
    return found


def plain(draft: Draft, cells: Sequence[tuple[str, ...]], labels: Sequence[str]) -> Draft:
    """Other rows under the same columns."""
    return replace(draft, cells=tuple(cells), row_labels=tuple(labels), row_shares=(), is_layered=False)


def parts_of(draft: Draft) -> list[Part]:
    """Each layer's table, all with the same rows in the same order."""
    categories, blank = categories_of(draft) or {"": ""}, padded((), draft.shape[1])
    parts = []
    for layer in draft.sections:
        cells: dict[str, tuple[str, ...]] = {}
        for row, label in zip(layer.rows, layer.labels, strict=True):
            if label.casefold() in cells:
                raise InputError(f"The layer “{layer.name}” has two rows called “{label}”.")
            cells[label.casefold()] = draft.cells[row]
        rows = [cells.get(key, blank) for key in categories]
        parts.append((layer.name, plain(draft, rows, list(categories.values()))))
    return parts


def _check_count(layers: int) -> None:
    if layers > MAX_LAYERS:
        raise InputError(f"That makes {layers:,} layers, and the limit is {MAX_LAYERS}.")


def stacked(draft: Draft, parts: Sequence[Part]) -> Draft:
    """The parts under the draft's columns. An empty row gets zeros, since a blank one would end its layer."""
    if not parts:
        raise InputError("A table needs at least one layer.")
    _check_count(len(parts))
    width = max(draft.shape[1], *(part.shape[1] for _, part in parts))
    cells, labels = [], []
    for name, part in parts:
        zeros = () if part.is_blank else ("0",) * part.span[1].stop
        cells += [padded((), width), *(padded(row if any(row) else zeros, width) for row in part.cells)]
        labels += [name, *part.row_labels]
    return replace(
        draft,
        cells=tuple(cells),
        row_labels=tuple(labels),
        column_labels=padded(draft.column_labels, width),
        row_shares=(),
        is_layered=True,
    ).trimmed()


def summed(tables: Sequence[Draft]) -> Draft:
    sums = np.sum([table.counts for table in tables], axis=0)
    if np.isnan(sums).any():
        raise InputError("Correct the marked cells before adding layers together.")
    cells = [
        tuple(count_text(total) * any(table.cells[i][j] for table in tables) for j, total in enumerate(row))
        for i, row in enumerate(sums.tolist())
    ]
    return replace(tables[0], cells=tuple(cells))


def pooled(draft: Draft) -> Draft:
    """The one table that ignores the layers."""
    tables = [table for _, table in parts_of(draft)] or [replace(draft, is_layered=False)]
    return replace(summed(tables), layer_title="").trimmed()


def layered(draft: Draft) -> Draft:
    """A heading goes above the first row, and wherever the row labels start again, unless one is there."""
    blank = padded((), draft.shape[1])
    names: list[str] = []
    rows: list[tuple[str, tuple[str, ...]]] = []
    seen: set[str] | None = None
    for label, cells in zip(draft.row_labels, draft.cells, strict=True):
        if any(cells) or draft.is_blank:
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
    return replace(draft, cells=sheet, row_labels=labels, row_shares=(), is_layered=True).trimmed()


def with_layer_added(draft: Draft) -> Draft:
    """A heading, and the same row labels again. A layer that is still empty keeps the room for its rows."""
    sections, labels = draft.sections, list(categories_of(draft).values())
    _check_count(len(sections) + 1)
    end = draft.shape[0] + (max(len(labels), 2) if sections and not sections[-1].rows else 0)
    added = (unused_name([layer.name for layer in sections]), *labels)
    grown = draft.grown(end + len(added), 1)
    return replace(grown, row_labels=(*grown.row_labels[:end], *added)).trimmed()


def swapped(draft: Draft) -> Draft:
    """Rows for columns, within each layer if there are layers."""
    if not draft.is_layered or not (parts := parts_of(draft)):
        return draft.transposed()
    turned = [(name, table.transposed()) for name, table in parts]
    return stacked(turned[0][1], turned)
