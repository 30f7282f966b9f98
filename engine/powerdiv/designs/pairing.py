"""This module matches each row of a table of pairs with the column that stands for the same category."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from powerdiv.basics.arrays import Ints
from powerdiv.basics.errors import InputError
from powerdiv.basics.notes import Note
from powerdiv.designs.design import few_of
from powerdiv.designs.scores import is_alphabetical
from powerdiv.reading.cases.labels import natural
from powerdiv.reading.cases.scales import known_scale, without_shared_words
from powerdiv.statistic.table import Table, default_label


@dataclass(frozen=True, eq=False)
class Pairing:
    """A match between the rows and the columns of a table of pairs.

    `rows` and `columns` give each category's index in the table, or −1 where that axis lacks it. `sides` name the
    two occasions or raters, and are blank where the table does not. `is_by_place` is true if the categories were
    matched by position instead of by label.
    """

    categories: tuple[str, ...]
    rows: Ints
    columns: Ints
    sides: tuple[str, str]
    notes: tuple[Note, ...] = ()
    is_by_place: bool = False


def required_pairing(table: Table) -> Pairing:
    """Return the match between the table's rows and columns, or raise `InputError` if there is none."""
    if pairing := pairing_of(table):
        return pairing
    height, width = table.counts.shape
    raise InputError(
        f"A table of pairs must be square, with the same categories in the same order on both sides. "
        f"This one is {height}×{width}, and its labels do not match up."
    )


def pairing_of(table: Table) -> Pairing | None:
    """Match the rows with the columns by label, or failing that by position. Return None if neither works.

    Words that all the labels of one axis share, such as "Before", are ignored if that matches more labels.
    """
    rows, columns = list(table.row_labels), list(table.column_labels)
    sides, notes = (table.row_title, table.column_title), []
    if table.counts.size < 2:
        return None
    is_bare = _is_bare(rows, "Row"), _is_bare(columns, "Column")
    if any(is_bare):
        return _by_place(table, is_quiet=all(is_bare))
    (own_rows, first), (own_columns, second) = without_shared_words(rows), without_shared_words(columns)
    if len(_shared(own_rows, own_columns)) > max(len(_shared(rows, columns)), 1):
        rows, columns, sides = own_rows, own_columns, (first or sides[0], second or sides[1])
    shared = _shared(rows, columns)
    down, across = _folded(rows), _folded(columns)
    if down == across:
        categories = rows
        row_of = column_of = np.arange(len(rows))
    else:
        is_unique = len(set(down)) == len(down) and len(set(across)) == len(across)
        # One label in common may be chance. It counts as a match only if the table is not square, was counted from
        # raw data, or has labels from one known scale.
        is_matched = len(shared) > 1 or (
            shared and (len(rows) != len(columns) or table.orders or known_scale(_union(rows, columns)))
        )
        if not (is_matched and is_unique):
            is_aligned = all(a == b for a, b in zip(down, across, strict=False) if shared & {a, b})
            return _by_place(table, is_quiet=False) if is_aligned and len(shared) < 2 else None
        categories = _in_common_order(rows, columns)
        row_of, column_of = (
            np.array([side.index(name) if name in side else -1 for name in _folded(categories)])
            for side in (down, across)
        )
        message = "The rows and columns were matched by their labels, which are not in the same places."
        if alone := [f"“{name}”" for name in categories if name.casefold() not in shared]:
            message = f"The rows and columns were matched by their labels. On one side only: {few_of(alone)}."
        notes.append(Note("matched-by-label", message))
    return Pairing(tuple(categories), row_of, column_of, sides, tuple(notes))


def _by_place(table: Table, is_quiet: bool) -> Pairing | None:
    """Match rows with columns by position, with a note unless `is_quiet`. Return None if the table is not square."""
    rows, columns = table.row_labels, table.column_labels
    if len(rows) != len(columns):
        return None
    pairs = few_of([f"“{row}” with “{column}”" for row, column in zip(rows, columns, strict=True)])
    message = (
        f"The labels differ, so they were paired by place: {pairs}. Each count must be a number of pairs. "
        "The totals of two occasions, side by side, are not pairs, and cannot be tested as pairs."
    )
    notes = () if is_quiet else (Note("paired-by-place", message),)
    categories = columns if _is_bare(rows, "Row") else rows
    if is_quiet:
        categories = tuple(default_label("Category", place) for place in range(len(rows)))
    places = np.arange(len(rows))
    return Pairing(categories, places, places, (table.row_title, table.column_title), notes, is_by_place=True)


def _in_common_order(rows: list[str], columns: list[str]) -> list[str]:
    """Merge both lists of labels, keeping the order of each if possible, since weighted κ depends on it."""
    fuller, other = sorted((rows, columns), key=len, reverse=True)
    union = _union(fuller, other)
    if len(union) == len(fuller):
        return fuller
    scale = known_scale(union)
    for order in (scale, scale[::-1]):
        if all(_keeps(order, side) for side in (rows, columns)):
            return order
    if is_alphabetical(rows) and is_alphabetical(columns):
        return sorted(union, key=natural)
    merged, place = list(fuller), 0
    for label in other:
        if label.casefold() not in _folded(merged):
            merged.insert(place, label)
        place = _folded(merged).index(label.casefold()) + 1
    return merged


def _keeps(order: Sequence[str], side: Sequence[str]) -> bool:
    own = _folded(side)
    return [name for name in _folded(order) if name in own] == own


def _union(first: Sequence[str], second: Sequence[str]) -> list[str]:
    known = set(_folded(first))
    return [*first, *(label for label in second if label.casefold() not in known)]


def _folded(labels: Sequence[str]) -> list[str]:
    return [label.casefold() for label in labels]


def _shared(rows: Sequence[str], columns: Sequence[str]) -> set[str]:
    return set(_folded(rows)) & set(_folded(columns))


def _is_bare(labels: Sequence[str], kind: str) -> bool:
    return all(label == default_label(kind, place) for place, label in enumerate(labels))
