"""A labelled table of counts."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from powerdiv.basics.arrays import Floats
from powerdiv.basics.errors import InputError
from powerdiv.basics.limits import MAX_TOTAL, MIN_POSITIVE_COUNT, check_shape
from powerdiv.basics.notes import Note


@dataclass(frozen=True, eq=False, init=False)
class Table:
    """Checked, read-only counts in two dimensions. A flat list becomes one row.

    The titles name the two variables. `notes` says what was assumed when the table was read.
    """

    counts: Floats
    row_labels: tuple[str, ...]
    column_labels: tuple[str, ...]
    row_title: str
    column_title: str
    notes: tuple[Note, ...]

    def __init__(
        self,
        counts: ArrayLike,
        row_labels: Sequence[str] | None = None,
        column_labels: Sequence[str] | None = None,
        *,
        row_title: str = "",
        column_title: str = "",
        notes: Sequence[Note] = (),
    ) -> None:
        array = _as_counts(counts)
        vars(self).update(
            counts=array,
            row_labels=_labels(row_labels, array.shape[0], "Row"),
            column_labels=_labels(column_labels, array.shape[1], "Column"),
            row_title=row_title,
            column_title=column_title,
            notes=tuple(notes),
        )


def as_table(table: Table | ArrayLike) -> Table:
    return table if isinstance(table, Table) else Table(table)


def default_label(kind: str, index: int) -> str:
    """The label of an unnamed "Row" or "Column"."""
    return f"{kind} {index + 1}"


def _labels(labels: Sequence[str] | None, size: int, kind: str) -> tuple[str, ...]:
    if labels is None:
        labels = [""] * size
    if len(labels) != size:
        raise InputError(f"There are {len(labels)} {kind.lower()} labels for {size} {kind.lower()}s.")
    return tuple(str(label) or default_label(kind, index) for index, label in enumerate(labels))


def _as_counts(counts: ArrayLike) -> Floats:
    try:
        array = np.array(counts, dtype=np.float64, ndmin=2, order="C") + 0.0
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError("The counts must be numbers, in rows of equal length.") from error
    if array.ndim != 2 or array.size == 0:
        raise InputError("The table needs at least one count, and at most two dimensions.")
    check_shape(*array.shape)
    for faulty, reason in (
        (~np.isfinite(array), "is not a finite number"),
        (array < 0, "is negative"),
        (array > MAX_TOTAL, "passes the limit of 10^15 on the total"),
        ((array > 0) & (array < MIN_POSITIVE_COUNT), f"is under the limit of {MIN_POSITIVE_COUNT:g}"),
    ):
        if faulty.any():
            row, column = np.argwhere(faulty)[0]
            raise InputError(
                f"The count in row {row + 1}, column {column + 1} {reason}: {array[row, column]:.16g}."
            )
    if array.sum() > MAX_TOTAL:
        raise InputError(f"The total is {array.sum():.16g}, and the limit is 10^15.")
    array.setflags(write=False)
    return array
