"""This module uses the numbers in category labels as a trend test's scores, while the labels are all numeric."""

from dataclasses import replace
from typing import Any

from powerdiv.basics.parsing import split_list
from powerdiv.designs.options import OPTIONS
from powerdiv.designs.registry import options_of
from powerdiv.designs.scores import has_numeric_labels
from powerdiv.documents.model.document import TableAnalysis
from powerdiv.documents.model.settings import TestState
from powerdiv.documents.question.category_settings import (
    BY_LABELS,
    SIDES,
    Renaming,
    field_name,
    variable_keys,
)
from powerdiv.documents.sheet.editable_table import EditableTable
from powerdiv.documents.sheet.edits import Axis
from powerdiv.reading.cases.scales import numbers_in_label
from powerdiv.reading.counts import count_text


def with_first_scores(editable: EditableTable, state: TestState) -> TestState:
    """Return the settings for a design that has just been chosen, with scores from any numeric labels.

    Scores that the user typed stay as they are.
    """
    changes: dict[str, Any] = {}
    for side in SIDES:
        name = field_name("scores", side)
        if name in options_of(state.design) and getattr(state, name).strip().lower() in ("", BY_LABELS):
            changes[name] = BY_LABELS if _numbers(editable, side) else ""
    return replace(state, **changes)


def rescored(before: TableAnalysis, after: TableAnalysis, renaming: Renaming) -> tuple[TestState, list[str]]:
    """Return the settings of `after` with its scores updated for its new labels, and a remark on each change."""
    old_keys = {
        renaming.variable(key): (side, key) for side, key in zip(SIDES, variable_keys(before), strict=True)
    }
    changes: dict[str, Any] = {}
    for side, key in zip(SIDES, variable_keys(after), strict=True):
        if (name := field_name("scores", side)) not in options_of(after.test.design):
            continue
        old: dict[str | None, str] = {}
        if key in old_keys:
            old_side, old_key = old_keys[key]
            found = _numbers(before.table, old_side)
            old = {renaming.category(old_key, label): number for label, number in found.items()}
            old = old if len(old) == len(found) else {None: ""}  # A merged category has no one number.
        text = getattr(after.test, name)
        if (scores := _scores(text, old, after.table, side)) != text:
            changes[name] = scores
    words = {BY_LABELS: "the numbers in the labels", "": "1, 2, 3, …"}
    messages = [f"{OPTIONS[name].title} are now {words.get(text, text)}" for name, text in changes.items()]
    return replace(after.test, **changes) if changes else after.test, messages


def _scores(text: str, old: dict[str | None, str], editable: EditableTable, side: Axis) -> str:
    """Return the text of one side's scores after its labels have changed, given the present `text`.

    `old` maps each category's new name to the number in its old label, and is empty if those were not numeric.
    """
    new, names = _numbers(editable, side), _names(editable, side)
    if old and not new and text.strip().lower() == BY_LABELS:
        # A category that is only renamed keeps its score.
        return ", ".join(old[name] for name in names) if old.keys() >= {*names} else ""
    if new and not old:
        # When a typing error in one label is corrected, go back from the scores kept above to the labels.
        entries = split_list(text)
        differing = sum(entry != number for entry, number in zip(entries, new.values(), strict=False))
        if not entries or (len(entries) == len(new) > 2 and differing <= 1):
            return BY_LABELS
    return text


def _names(editable: EditableTable, side: Axis) -> list[str]:
    if side == Axis.COLUMNS:
        return [editable.column_name(column) for column in editable.span[1]]
    return list(dict.fromkeys(editable.row_name(row) for row in editable.table_rows))


def _numbers(editable: EditableTable, side: Axis) -> dict[str, str]:
    """Return the number in each label, or an empty dictionary unless every label is numeric."""
    names = _names(editable, side)
    return (
        {name: count_text(numbers_in_label(name)[0]) for name in names} if has_numeric_labels(names) else {}
    )
