"""This module fills in frequency lists in outline form, whose outer labels are written once and then left blank."""

import numpy as np
from numpy.typing import NDArray

from powerdiv.basics.notes import Note
from powerdiv.reading.cases.coding import Column
from powerdiv.reading.cases.loading import Cases
from powerdiv.reading.counts import is_text


def filled_down(cases: Cases, place: int, weight: int) -> tuple[Column, Note | None]:
    """Return the column with its blanks filled from the label above, and a note if any were filled.

    The column is unchanged if its blanks look like missing values. `weight` is the index of the frequency column.
    """
    column = cases.columns[place]
    if "" not in column.texts:
        return column, None
    codes, is_written = column.codes, _is_written(column)
    if not is_written[0] or (is_written[1:] & (codes[1:] == codes[:-1])).any():
        return column, None
    # A row that continues a group has an inner label, which differs from that of the row above.
    has_label, is_new = np.zeros((2, len(codes)), bool)
    others = {k: other for k, other in cases.columns.items() if k not in (place, weight)}
    worded = [other for other in others.values() if any(map(is_text, other.texts))]
    for other in worded or others.values():
        written = _is_written(other)
        has_label |= written
        is_new[1:] |= written[1:] & (other.codes[1:] != other.codes[:-1])
    is_gap = ~is_written & has_label
    groups = (is_written[:-1] & is_gap[1:]).sum()
    if (is_gap & ~is_new).any() or 2 * groups < (is_written & has_label).sum():
        return column, None
    above = np.maximum.accumulate(np.where(is_written, np.arange(len(codes)), 0))
    message = (
        f"Blank cells of “{cases.header.key(place)}” took the label above ({int(is_gap.sum()):,} of them)."
    )
    note = Note("labels-filled", message) if is_gap.any() else None
    return Column(column.found, np.where(is_gap, codes[above], codes)), note


def _is_written(column: Column) -> NDArray[np.bool_]:
    return np.array([bool(text) for text in column.texts])[column.codes]
