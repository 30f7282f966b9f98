"""This module suggests another design that fits a table's labels, or a merge of a fitted law's sparse classes."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from powerdiv.designs.classes import class_of
from powerdiv.designs.design import Design, Merging
from powerdiv.designs.fitted import categories_of
from powerdiv.designs.genotypes import are_genotypes
from powerdiv.designs.laws import first_digits_of
from powerdiv.documents.question.choosing import TableKind
from powerdiv.documents.sheet.editable_table import EditableTable, padded
from powerdiv.documents.sheet.edits import Axis, Edit, regrouped
from powerdiv.documents.sheet.entries import sum_of_shares
from powerdiv.reading.counts import count_text, readings

# Amounts span orders of magnitude, where ratings and counts of events do not.
_LEAST_AMOUNTS, _LEAST_SPAN = 20, 100
_LEADING_NUMBER = re.compile(r"[<>≤≥=\s]*(\d+(?:[.,]\d+)?)")


@dataclass(frozen=True)
class Suggestion:
    """A hint about a table, with the change that is made if the user accepts it.

    `text` is the hint, and `action` is the text of its button. Accepting applies the edit `merged`, if there is
    one, and chooses the design `kind`.
    """

    text: str
    action: str
    kind: TableKind
    merged: Edit | None = None


def suggestion(editable: EditableTable, kind: TableKind, design: Design | None) -> Suggestion | None:
    """Return the first hint that applies to a table, or None. `design` is None if it cannot be tested yet."""
    if design and (merging := design.merging):
        action = f"Merge into {' and '.join(merging.made)}"
        return Suggestion(merging.reason, action, kind, _regrouped(editable, design, merging))
    if kind != "auto" or design is None or editable.survey:
        return None
    rows, columns = (
        [labels[k] for k in span]
        for labels, span in zip((editable.row_labels, editable.column_labels), editable.span, strict=True)
    )
    if editable.shares is None:
        return _for_two_ways(editable, rows, columns)
    if editable.shares:
        return None
    return _for_amounts(editable, design) or _for_one_way(columns if editable.is_one_row else rows)


def _for_two_ways(editable: EditableTable, rows: list[str], columns: list[str]) -> Suggestion | None:
    down, across = ([label.casefold() for label in side if label] for side in (rows, columns))
    if len(set(down)) < len(down):
        return Suggestion("The row labels repeat. Are these layers?", "Test within layers", "layers")
    named = [i for i, label in enumerate(rows) if label and not any(editable.cells[i])]
    if len(named) > 1 and named[0] == 0:
        return Suggestion("Do the rows with no counts name layers?", "Test within layers", "layers")
    if len(down) == len(rows) == len(columns) and sorted(down) == sorted(across):
        return Suggestion("The labels match. Same cases twice?", "Test as pairs", "paired")
    if _are_ordered(rows) or _are_ordered(columns):
        return Suggestion("These labels have an order.", "Test for trend", "trend")
    return None


def _are_ordered(labels: Sequence[str]) -> bool:
    values = [float(found[1].replace(",", ".")) for found in map(_LEADING_NUMBER.match, labels) if found]
    steps = {later > earlier for earlier, later in pairwise(values) if later != earlier}
    return len(values) == len(labels) > 2 and len(steps) == 1


def _for_one_way(labels: list[str]) -> Suggestion | None:
    if labels == list("123456789"):
        return Suggestion("First digits?", "Fit Benford's law", "benford")
    if are_genotypes(labels):
        return Suggestion("Genotypes?", "Test Hardy-Weinberg", "hardy-weinberg")
    classes = [each for each in map(class_of, labels) if each]
    # Numbers that start at 1 are more often a die's faces or a rating than counts of events.
    if len(classes) == len(labels) > 2 and min(classes).low == 0:
        return Suggestion("Numbers of events?", "Fit a Poisson law", "poisson")
    return None


def _for_amounts(editable: EditableTable, design: Design) -> Suggestion | None:
    values = [abs(value) for label in categories_of(design.table) if (value := readings(label)[0])]
    if len(values) < _LEAST_AMOUNTS or max(values) < _LEAST_SPAN * min(values):
        return None
    if (digits := first_digits_of(design.table)) is None:
        return None
    labels = categories_of(digits)
    merging = Merging(labels, digits.counts.ravel().tolist(), [()] * len(labels), labels, "Amounts?")
    return Suggestion(
        merging.reason, "Fit Benford's law to first digits", "benford", _regrouped(editable, design, merging)
    )


def _regrouped(editable: EditableTable, design: Design, merging: Merging) -> Edit:
    """Return the edit that merges the classes of a one-way table as `merging` says.

    Expected shares are merged too, even if the design does not use them, so that they still belong to their
    classes.
    """
    is_row = len(design.observed) == 1
    line = editable.transposed() if is_row else editable
    given = padded(line.row_shares, line.shape[0])
    merged = replace(
        line,
        cells=tuple((count_text(count),) for count in merging.counts),
        row_labels=tuple(merging.labels),
        column_labels=(line.column_labels[line.span[1].start],),
        row_shares=tuple(sum_of_shares([given[k] for k in group]) for group in merging.places),
    ).trimmed()
    if is_row:
        return regrouped(editable, merged.transposed(), Axis.COLUMNS, merging.places)
    return regrouped(editable, merged, Axis.ROWS, merging.places)
