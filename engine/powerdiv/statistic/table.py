"""This module defines `Table`, a labelled table of counts."""

from collections.abc import Mapping, Sequence, Sized
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from powerdiv.basics.arrays import Floats
from powerdiv.basics.errors import InputError
from powerdiv.basics.limits import MAX_LAYERS, MAX_TOTAL, MIN_POSITIVE_COUNT, check_shape, describe
from powerdiv.basics.notes import Note
from powerdiv.basics.other_readings import OtherReading
from powerdiv.statistic.labelled import labelled
from powerdiv.statistic.survey import Survey

# Where raw data's categories got their order: by sorting, from a list of frequencies, or from the file's codes.
OrderSource = Literal["sorted", "listed", "coded"]


@dataclass(frozen=True, eq=False, init=False)
class Table:
    """A labelled, read-only table of counts, which is checked when it is made.

    Parameters
    ----------
    counts : array_like, mapping, Series or DataFrame
        Counts that are finite and not negative, in at most two dimensions. A flat list becomes one row. A data
        frame, series or mapping brings its own labels and titles, unless others are given.
    row_labels, column_labels : sequence of str, optional
        The names of the categories. The defaults are "Row 1", "Column 1" and so on.
    row_title, column_title : str, optional
        The names of the two variables.
    notes : sequence of Note, optional
        What was assumed when the table was read.
    expected : sequence of float, optional
        The expected values that stood beside a single row or column of counts, for a goodness-of-fit test.
    layers : sequence of str, optional
        The layer (stratum) of each row. A three-way table has its layers one under another in `counts`.
    layer_title : str, optional
        The name of the layer variable.
    alternatives : sequence, optional
        The other tables that the file may mean, likeliest first. Each has a `description`, and the `options` of
        `read_table` that give it.
    orders : mapping, optional
        For a table counted from raw data, where the "row" and the "column" order came from: "sorted", "listed"
        or "coded".
    subgroup : str, optional
        Which cases of the raw data were counted, as in "site is east or west".
    survey : Survey, optional
        The design of a table with survey weights, as `read_table` makes it. The counts must then be the weighted
        shares times the number of cases.

    Attributes
    ----------
    counts : ndarray
        The counts as a read-only, two-dimensional array of floats. Every other parameter is also an attribute.
    row_names : tuple of str
        The row labels, each preceded by its layer's name if there are layers.

    Raises
    ------
    InputError
        If a count is missing, negative or not a number, the labels do not fit, or the table is too large.

    Examples
    --------
    >>> import powerdiv
    >>> table = powerdiv.Table([[30, 10], [20, 40]], ["Drug", "Placebo"], ["Better", "Same"])
    >>> table.counts.shape, table.row_labels
    ((2, 2), ('Drug', 'Placebo'))
    """

    counts: Floats
    row_labels: tuple[str, ...]
    column_labels: tuple[str, ...]
    row_title: str
    column_title: str
    notes: tuple[Note, ...]
    expected: tuple[float, ...] | None
    layers: tuple[str, ...]
    layer_title: str
    alternatives: tuple[OtherReading, ...]
    orders: Mapping[str, OrderSource]
    subgroup: str
    survey: Survey | None

    def __init__(
        self,
        counts: ArrayLike | Mapping[Any, Any],
        row_labels: Sequence[str] | None = None,
        column_labels: Sequence[str] | None = None,
        *,
        row_title: str = "",
        column_title: str = "",
        notes: Sequence[Note] = (),
        expected: Sequence[float] | None = None,
        layers: Sequence[str] | None = None,
        layer_title: str = "",
        alternatives: Sequence[OtherReading] = (),
        orders: Mapping[str, OrderSource] | None = None,
        subgroup: str = "",
        survey: Survey | None = None,
    ) -> None:
        given = labelled(counts)
        layers = None if isinstance(layers, tuple) and not layers else layers
        array = _checked(given.counts(layers is not None), layers is not None)
        rows, columns = array.shape
        layers = () if layers is None else _layers(layers, rows)
        if survey and not (survey.shape == array.shape and np.allclose(survey.counts, array, 1e-9, 0)):
            raise InputError("These are not the survey's weighted counts, so its design does not fit them.")
        vars(self).update(
            counts=array,
            row_labels=_labels(given.rows.padded(rows) if row_labels is None else row_labels, rows, "Row"),
            column_labels=_labels(
                given.columns.padded(columns) if column_labels is None else column_labels, columns, "Column"
            ),
            row_title=row_title or given.rows.title,
            column_title=column_title or given.columns.title,
            notes=(*given.notes, *notes),
            expected=None if expected is None else tuple(expected),
            layers=layers,
            layer_title=layer_title,
            alternatives=tuple(alternatives),
            orders=dict(orders or {}),
            subgroup=subgroup,
            survey=survey,
        )

    @property
    def row_names(self) -> tuple[str, ...]:
        """Return the row labels, each preceded by its layer's name if there are layers."""
        if not self.layers:
            return self.row_labels
        return tuple(f"{layer}: {label}" for layer, label in zip(self.layers, self.row_labels, strict=True))


def default_label(kind: str, index: int) -> str:
    """Return the label of an unnamed category, such as "Row 1" for the kind "Row" and the index 0."""
    return f"{kind} {index + 1}"


def _labels(labels: Sequence[str], size: int, kind: str) -> tuple[str, ...]:
    if not isinstance(labels, Sized) or isinstance(labels, set | frozenset):
        raise InputError(f"The {kind.lower()} labels must be a list, not {describe(labels)}.")
    if len(labels) != size:
        raise InputError(f"There are {len(labels)} {kind.lower()} labels for {size} {kind.lower()}s.")
    return tuple(str(label) or default_label(kind, index) for index, label in enumerate(labels))


def _layers(layers: Sequence[str], rows: int) -> tuple[str, ...]:
    if isinstance(layers, str) or not isinstance(layers, Sized) or len(layers) != rows:
        raise InputError(f"The layers must be a list that names the layer of each of the {rows:,} rows.")
    names = tuple(map(str, layers))
    if len(set(names)) > MAX_LAYERS:
        raise InputError(f"There are {len(set(names)):,} layers, and the limit is {MAX_LAYERS}.")
    return names


def _checked(counts: Floats, is_layered: bool) -> Floats:
    array = np.ascontiguousarray(counts) + 0.0
    check_shape(len(array), array.shape[1], is_layered)
    for faulty, reason in (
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
