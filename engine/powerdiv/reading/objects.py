"""This module reads the tables and expected proportions that a Python program passes in, as a file is read."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from powerdiv.basics.errors import InputError
from powerdiv.basics.hints import without_hints
from powerdiv.basics.notes import Note
from powerdiv.reading.counts import count_text, shorten
from powerdiv.reading.layouts.assembly import repeat_notes
from powerdiv.reading.layouts.evidence import Belief
from powerdiv.reading.layouts.numeric_labels import label_belief
from powerdiv.reading.layouts.summary import without_totals
from powerdiv.reading.layouts.totals import suspect_totals
from powerdiv.reading.layouts.words import first_repeated, is_total
from powerdiv.reading.source import tidy
from powerdiv.statistic.cells import numbers_in
from powerdiv.statistic.labelled import AxisLabels, Labelled, labelled
from powerdiv.statistic.table import Table, default_label

TableLike = Table | ArrayLike | Mapping[Any, Any]
Weights = ArrayLike | Mapping[Any, float]


def read_objects(table: TableLike, expected: Weights | None) -> tuple[Table, list[float] | None]:
    """Return the input as a `Table`, with the expected proportions in the order of its categories, or None."""
    stated = None if expected is None else labelled(expected, "expected proportions", flat=True)
    if not isinstance(table, Table):
        # Proportions ask for goodness of fit, where a pair such as (round, yellow) is one category.
        given = labelled(table, flat=stated is not None)
        if given.has_labels:
            return _without_totals(given, stated)
        table = Table(given.cells)
    own = list(table.expected) if table.expected else None
    return _as_given(table), own if stated is None else _weights(stated, _own_labels(table))


def _own_labels(table: Table) -> Labelled:
    """Return the table's counts and labels, leaving out the default labels of an axis that was given none."""

    def side(labels: Sequence[str], kind: str) -> AxisLabels:
        is_bare = all(label == default_label(kind, place) for place, label in enumerate(labels))
        return AxisLabels(() if is_bare else tuple(labels))

    return Labelled(table.counts, side(table.row_labels, "Row"), side(table.column_labels, "Column"))


def _labels(given: Labelled) -> tuple[tuple[str, ...], tuple[str, ...]]:
    return given.rows.padded(given.cells.shape[0]), given.columns.padded(given.cells.shape[1])


def _as_given(table: Table) -> Table:
    """Return the table with every row and column kept, adding a warning if one looks like a total."""
    if table.alternatives or table.survey:  # The reader has raised the question, or counted the cases.
        return table
    suspects = [
        note for note in suspect_totals(table.counts, *_labels(_own_labels(table))) if note not in table.notes
    ]
    return replace(table, notes=(*table.notes, *suspects)) if suspects else table


def _without_totals(given: Labelled, stated: Labelled | None) -> tuple[Table, list[float] | None]:
    """Return a labelled table without its totals, and the expected proportions of the categories that remain."""
    counts, (row_labels, column_labels) = given.counts(), _labels(given)
    with np.errstate(over="ignore", invalid="ignore"):  # The table refuses counts that are so large.
        rows, columns, found = without_totals(counts, list(zip(row_labels)), list(zip(column_labels)))
    titles: dict[str, Any] = {"row_title": given.rows.title, "column_title": given.columns.title}
    notes = [*given.notes, *_doubts(given)]
    table = Table(
        counts[np.ix_(rows, columns)],
        [row_labels[i] for i in rows],
        [column_labels[j] for j in columns],
        notes=[replace(note, message=without_hints(note.message)) for note in notes + found],
        **titles,
    )
    if stated is None or 1 not in counts.shape or stated.cells.size != counts.size:
        return table, _weights(stated, _own_labels(table))
    # The proportions cover every category, so they show whether what was taken for a total is one.
    weights, kept = _matched(stated, given), columns if len(counts) == 1 else rows
    shares = [weights[place] for place in kept]
    if all(
        is_total(given.categories.labels[place]) or math.isclose(weight, sum(shares), rel_tol=0.005)
        for place, weight in enumerate(weights)
        if place not in kept
    ):
        return table, shares
    return _as_given(Table(counts, row_labels, column_labels, notes=notes, **titles)), weights


def _doubts(given: Labelled) -> list[Note]:
    """Return notes on repeated labels, and on a first column of numbers that would be read as labels in a file."""
    notes = repeat_notes("row", given.rows.labels) + repeat_notes("column", given.columns.labels)
    if not given.rows.labels and min(given.cells.shape) > 1:
        corner, *header = given.columns.labels
        if (
            label_belief(list(map(count_text, given.counts()[:, 0].tolist())), corner, header)
            >= Belief.LIKELY
        ):
            message = (
                f"The first column, “{corner}”, was read as counts. If it holds labels, make it the index."
            )
            notes.append(Note("header-guessed", message))
    return notes


def _weights(stated: Labelled | None, table: Labelled) -> list[float] | None:
    if stated is None:
        return None
    # A two-way table has no categories to match, and its design says why it takes no proportions.
    return _matched(stated, table) if 1 in table.cells.shape else []


def _matched(stated: Labelled, table: Labelled) -> list[float]:
    """Return the expected proportions in the order of the table's categories.

    They are matched by label where both have labels. A table without labels has its categories numbered from 0, as
    in Python. Otherwise they are taken in the order given.
    """
    if 1 not in stated.cells.shape:
        raise InputError("The expected proportions must be a single row or column.")
    weights: list[float] = numbers_in(
        stated.cells.reshape(1, -1),
        lambda _, place: f"The expected proportion of category {stated.categories.name(place)}",
    )[0].tolist()
    keys, categories = ([_plain(label) for label in side.categories.labels] for side in (stated, table))
    if keys and not categories:
        places = [str(place) for place in range(table.cells.size)]
        if set(keys) == set(places):
            categories = places
    if categories and set(stated.categories.numbers) == set(categories):
        keys = list(stated.categories.numbers)
    if not (keys and categories):
        return weights
    for labels, others, fault in (
        (keys, categories, "has an expected proportion, but no count"),
        (categories, keys, "has a count, but no expected proportion"),
    ):
        if alone := [label for label in labels if label not in others]:
            raise InputError(f"The category “{shorten(alone[0])}” {fault}.")
    if keys == categories:
        return weights
    if repeated := first_repeated(keys) or first_repeated(categories):
        raise InputError(f"More than one category is labelled “{repeated}”, so they cannot be matched.")
    return [weights[keys.index(label)] for label in categories]


def _plain(label: str) -> str:
    """Return a tidy label with 1.0 written as 1, since a column of codes with a missing value is stored as floats."""
    return re.sub(r"^(-?\d+)\.0$", r"\1", tidy(label))
