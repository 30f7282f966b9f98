"""Inserting, removing, moving and merging a draft's rows, each with its label and expected share.

Columns are reshaped as the rows of the transposed draft.
"""

from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np

from powerdiv.basics.errors import InputError
from powerdiv.documents.sheet.editable_table import Draft, padded
from powerdiv.documents.sheet.entries import sum_of_shares
from powerdiv.reading.counts import count_text
from powerdiv.statistic.table import default_label


def height(draft: Draft) -> int:
    """The rows in use. A share can be typed ahead of its count."""
    return max(draft.shape[0], len(draft.row_shares) * draft.is_one_column)


def _arranged(draft: Draft, order: Sequence[int]) -> Draft:
    """The rows in this order. A place past the end gives a blank row."""
    size, width = max(order) + 1, draft.shape[1]
    labels, shares = padded(draft.row_labels, size), padded(draft.row_shares, size)
    arranged = replace(
        draft,
        cells=tuple(draft.cells[i] if i < len(draft.cells) else ("",) * width for i in order),
        row_labels=tuple(labels[i] for i in order),
        row_shares=tuple(shares[i] for i in order),
    ).trimmed()
    return arranged.with_survey(draft.survey.regrouped([[i] for i in order])) if draft.survey else arranged


def with_row_inserted(draft: Draft, place: int) -> Draft:
    size = height(draft)
    return (
        draft
        if place >= size
        else _arranged(draft, [*range(place), size + len(draft.row_shares), *range(place, size)])
    )


def without_rows(draft: Draft, rows: Collection[int]) -> Draft:
    size = height(draft)
    if not (kept := [i for i in range(size) if i not in rows]):
        raise InputError("A table needs at least one row and one column.")
    return draft if len(kept) == size else replace(_arranged(draft, kept), source="", notes=())


def with_rows_moved(draft: Draft, rows: Collection[int], place: int) -> Draft:
    """Move some rows so that the first of them lies at `place`, or as near as the table allows."""
    size = height(draft)
    others, place = [i for i in range(size) if i not in rows], max(place, 0)
    return _arranged(draft, [*others[:place], *sorted(i for i in rows if i < size), *others[place:]])


def with_rows_merged(draft: Draft, rows: Collection[int], kind: str = "Row") -> Draft:
    """Add some rows together, in the place of the first. Two of several equal shares make a double one."""
    chosen = sorted(i for i in rows if i < draft.shape[0])
    if len(chosen) < 2:
        raise InputError(f"Select two or more {kind.lower()}s to merge.")
    first, *others = chosen
    sums = draft.counts[chosen].sum(axis=0)
    if np.isnan(sums).any():
        raise InputError("Correct the marked cells before merging them.")
    merged = replace(draft, survey=None)
    if shares := draft.row_shares or ("1",) * draft.span[0].stop * draft.is_one_column:
        parts = [padded(shares, draft.shape[0])[i] for i in chosen]
        share = sum_of_shares(parts) if all(parts) else ""
        if draft.is_one_column and not share:
            raise InputError("Correct the expected shares before merging them.")
        merged = replace(merged, row_shares=shares).with_row_share(first, share)
    texts = {
        (first, j): count_text(sums[j].item())
        for j in range(len(sums))
        if any(draft.cells[i][j] for i in chosen)
    }
    label = " + ".join(draft.row_labels[i] or default_label(kind, i) for i in chosen)
    merged = (merged.with_cells(texts) if texts else merged).with_row_label(first, label)
    merged = replace(without_rows(merged, others), source=draft.source, notes=draft.notes)
    if not draft.survey:
        return merged
    groups = [chosen if i == first else [i] for i in range(height(draft)) if i not in others]
    return replace(merged.with_survey(draft.survey.regrouped(groups)), subgroup=draft.subgroup)
