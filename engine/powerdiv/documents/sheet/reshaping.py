"""This module inserts, removes, moves and merges the rows of a table, each with its label and expected share.

To reshape columns, apply these functions to the transposed table.
"""

from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np

from powerdiv.basics.errors import InputError
from powerdiv.documents.sheet.editable_table import EditableTable, padded
from powerdiv.documents.sheet.entries import sum_of_shares
from powerdiv.reading.counts import count_text
from powerdiv.statistic.table import default_label


def height(editable: EditableTable) -> int:
    """Return the number of rows in use, including any that have an expected share but no count yet."""
    return max(editable.shape[0], len(editable.row_shares) * editable.is_one_column)


def _arranged(editable: EditableTable, order: Sequence[int]) -> EditableTable:
    """Return the table with its rows in this order. An index past the end gives a blank row."""
    size, width = max(order) + 1, editable.shape[1]
    labels, shares = padded(editable.row_labels, size), padded(editable.row_shares, size)
    arranged = replace(
        editable,
        cells=tuple(editable.cells[i] if i < len(editable.cells) else ("",) * width for i in order),
        row_labels=tuple(labels[i] for i in order),
        row_shares=tuple(shares[i] for i in order),
    ).trimmed()
    return (
        arranged.with_survey(editable.survey.regrouped([[i] for i in order])) if editable.survey else arranged
    )


def with_row_inserted(editable: EditableTable, place: int) -> EditableTable:
    """Return the table with a blank row before row `place`, or unchanged if that is past the end."""
    size = height(editable)
    return (
        editable
        if place >= size
        else _arranged(editable, [*range(place), size + len(editable.row_shares), *range(place, size)])
    )


def without_rows(editable: EditableTable, rows: Collection[int]) -> EditableTable:
    """Return the table without the rows at these indices. Raise InputError if no row would be left."""
    size = height(editable)
    if not (kept := [i for i in range(size) if i not in rows]):
        raise InputError("A table needs at least one row and one column.")
    return editable if len(kept) == size else replace(_arranged(editable, kept), source="", notes=())


def with_rows_moved(editable: EditableTable, rows: Collection[int], place: int) -> EditableTable:
    """Return the table with some rows moved so that the first lies at `place`, or as near as possible."""
    size = height(editable)
    others, place = [i for i in range(size) if i not in rows], max(place, 0)
    return _arranged(editable, [*others[:place], *sorted(i for i in rows if i < size), *others[place:]])


def with_rows_merged(editable: EditableTable, rows: Collection[int], kind: str = "Row") -> EditableTable:
    """Return the table with some rows added together, in the place of the first.

    Their expected shares are added too, so merging two of several equal shares gives a double share. `kind` is
    "Row" or "Column", for messages and default labels.
    """
    chosen = sorted(i for i in rows if i < editable.shape[0])
    if len(chosen) < 2:
        raise InputError(f"Select two or more {kind.lower()}s to merge.")
    first, *others = chosen
    sums = editable.counts[chosen].sum(axis=0)
    if np.isnan(sums).any():
        raise InputError("Correct the marked cells before merging them.")
    merged = replace(editable, survey=None)
    if shares := editable.row_shares or ("1",) * editable.span[0].stop * editable.is_one_column:
        parts = [padded(shares, editable.shape[0])[i] for i in chosen]
        share = sum_of_shares(parts) if all(parts) else ""
        if editable.is_one_column and not share:
            raise InputError("Correct the expected shares before merging them.")
        merged = replace(merged, row_shares=shares).with_row_share(first, share)
    texts = {
        (first, j): count_text(sums[j].item())
        for j in range(len(sums))
        if any(editable.cells[i][j] for i in chosen)
    }
    label = " + ".join(editable.row_labels[i] or default_label(kind, i) for i in chosen)
    merged = (merged.with_cells(texts) if texts else merged).with_row_label(first, label)
    merged = replace(without_rows(merged, others), source=editable.source, notes=editable.notes)
    if not editable.survey:
        return merged
    groups = [chosen if i == first else [i] for i in range(height(editable)) if i not in others]
    return replace(merged.with_survey(editable.survey.regrouped(groups)), subgroup=editable.subgroup)
