"""This module puts a table's categories in an order that the user states."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from powerdiv.basics.errors import InputError
from powerdiv.basics.limits import describe
from powerdiv.designs.design import few_of
from powerdiv.designs.pairing import Pairing, required_pairing
from powerdiv.statistic.table import Table

# The categories' labels, from first to last. A label that the table lacks stands for a category with no cases.
Order = Sequence[str | float]
_ABSENT = -1


def reordered(table: Table, rows: Order | None, columns: Order | None) -> Table:
    """Return the table with its rows and columns in the stated orders. None leaves an axis as it is.

    An order must name every category. A label that the table lacks adds an empty row or column, except in a one-way
    table, where it is an error.
    """
    if 1 in table.counts.shape and not table.layers:
        return _one_way(table, rows, columns)
    if rows is not None:
        names, layers = _names(rows, "row"), table.layers or ("",) * len(table.counts)
        labels = list(dict.fromkeys(table.row_labels))
        places = _places(names, [[label] for label in labels], "row")
        names = _labels_at(places, labels, names)
        row_of = {key: row for row, key in enumerate(zip(layers, table.row_labels, strict=True))}
        if len(row_of) < len(layers):
            raise InputError("Some rows have the same label, so an order cannot tell them apart.")
        keys = [(layer, name) for layer in dict.fromkeys(layers) for name in names]
        places = [row_of.get(key, _ABSENT) for key in keys]
        table = replace(
            table,
            counts=np.pad(table.counts, ((0, 1), (0, 0)))[places],
            survey=table.survey and table.survey.regrouped(rows=[[place] for place in places]),
            row_labels=tuple(name for _, name in keys),
            layers=tuple(layer for layer, _ in keys) if table.layers else (),
        )
    if columns is not None:
        names = _names(columns, "column")
        places = _places(names, [[label] for label in table.column_labels], "column")
        table = replace(
            table,
            counts=np.pad(table.counts, ((0, 0), (0, 1)))[:, places],
            survey=table.survey and table.survey.regrouped(columns=[[place] for place in places]),
            column_labels=tuple(_labels_at(places, table.column_labels, names)),
        )
    return table


def reordered_pairs(table: Table, rows: Order | None, columns: Order | None) -> Table:
    """Return a table of pairs with its categories in the stated order, which either argument sets for both axes.

    If the rows and columns were matched only by position, two orders say which labels belong together.
    """
    pairing = required_pairing(table)
    if pairing.is_by_place and rows is not None and columns is not None:
        return reordered(table, rows, columns)
    first, *others = (
        _square(table, pairing, _names(order, kind), kind)
        for kind, order in (("row", rows), ("column", columns))
        if order is not None
    )
    if any(other.row_labels != first.row_labels for other in others):
        raise InputError(
            "Pairs have one order for both sides, but the row order and the column order differ."
        )
    return first


def _square(table: Table, pairing: Pairing, names: list[str], kind: str) -> Table:
    row_labels = _labels_at(pairing.rows.tolist(), table.row_labels, pairing.categories)
    column_labels = _labels_at(pairing.columns.tolist(), table.column_labels, pairing.categories)
    places = _places(names, list(zip(pairing.categories, row_labels, column_labels, strict=True)), kind)
    rows, columns = (np.append(side, _ABSENT)[places] for side in (pairing.rows, pairing.columns))
    table = replace(
        table,
        counts=np.pad(table.counts, (0, 1))[np.ix_(rows, columns)],
        row_labels=tuple(_labels_at(places, row_labels, names)),
        column_labels=tuple(_labels_at(places, column_labels, names)),
    )
    if pairing.is_by_place or _ABSENT not in (*rows, *columns):
        return table
    # An added label would lack the word that the rest of its side shares, so that word becomes the title.
    labels, (first, second) = tuple(_labels_at(places, pairing.categories, names)), pairing.sides
    return replace(table, row_labels=labels, column_labels=labels, row_title=first, column_title=second)


def _one_way(table: Table, rows: Order | None, columns: Order | None) -> Table:
    """Reorder a one-way table by whichever order is given.

    An unknown label is refused, since adding a category would change the hypothesis.
    """
    if rows is not None and columns is not None:
        raise InputError("A single row or column has only one order.")
    kind, order = ("column", columns) if rows is None else ("row", rows)
    is_row = len(table.counts) == 1
    names, labels = _names(order, kind), table.column_labels if is_row else table.row_labels
    places = _places(names, [[label] for label in labels], kind)
    if _ABSENT in places:
        raise InputError(f"The {kind} order names “{names[places.index(_ABSENT)]}”, which is no category.")
    labels = tuple(labels[place] for place in places)
    table = replace(table, expected=table.expected and tuple(table.expected[place] for place in places))
    survey, moved = table.survey, [[place] for place in places]
    if is_row:
        survey = survey and survey.regrouped(columns=moved)
        return replace(table, counts=table.counts[:, places], column_labels=labels, survey=survey)
    survey = survey and survey.regrouped(rows=moved)
    return replace(table, counts=table.counts[places], row_labels=labels, survey=survey)


def _names(order: object, kind: str) -> list[str]:
    if isinstance(order, str | set | frozenset) or not isinstance(order, Iterable):
        raise InputError(f"The {kind} order must be a list of labels, not {describe(order)}.")
    return [str(name).strip() for name in order]


def _places(names: list[str], categories: Sequence[Sequence[str]], kind: str) -> list[int]:
    """Return the index of the category that each name refers to, or `_ABSENT` if there is none.

    A category can have several labels. Upper and lower case matter only where labels differ in nothing else.
    """
    exact = {label: place for place, labels in enumerate(categories) for label in labels}
    loose = {label.strip().casefold(): place for label, place in exact.items()}
    places = [exact.get(name, loose.get(name.casefold(), _ABSENT)) for name in names]
    for k, (name, place) in enumerate(zip(names, places, strict=True)):
        if not name:
            raise InputError(f"The {kind} order has a blank in place {k + 1}.")
        if name in names[:k] or (place != _ABSENT and place in places[:k]):
            raise InputError(f"The {kind} order names “{name}” twice.")
    if left := [f"“{labels[0]}”" for place, labels in enumerate(categories) if place not in places]:
        message = f"The {kind} order must name every category, and leaves out {few_of(left)}."
        if unknown := [f"“{name}”" for name, place in zip(names, places, strict=True) if place == _ABSENT]:
            message += f" The table has no {few_of(unknown)}."
        raise InputError(message)
    return places


def _labels_at(places: Sequence[int], labels: Sequence[str], otherwise: Sequence[str]) -> list[str]:
    return [
        name if place == _ABSENT else labels[place] for place, name in zip(places, otherwise, strict=True)
    ]
