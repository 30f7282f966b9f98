"""This module translates an edit of a table of raw data into a recoding of its variables.

A title or a category's name is a fact about the variable, so it is stored in the data source. A merge, a move or a
removal belongs to this one analysis, so it is stored in the analysis's own coding.
"""

from collections.abc import Sequence
from dataclasses import replace

from powerdiv.basics.errors import InputError
from powerdiv.documents.data.dataset import Dataset
from powerdiv.documents.model.coding import Coding, values_by_label
from powerdiv.documents.model.sources import DataSource
from powerdiv.documents.model.tabulation import Tabulation
from powerdiv.documents.sheet.editable_table import EditableTable
from powerdiv.documents.sheet.edits import Axis, Edit, category_names
from powerdiv.reading.layouts.words import first_repeated


def recoded(
    source: DataSource, tabulation: Tabulation, before: EditableTable, edit: Edit, dataset: Dataset | None
) -> tuple[DataSource, Tabulation] | None:
    """Return the source and tabulation that give the edited table, or None if no way of counting the cases does.

    If `dataset` is None, no other analysis could be counted again, so new names and titles apply in this one alone.
    """
    after = edit.editable
    for layer in after.sections:
        if repeated := first_repeated(list(layer.labels)):
            raise _taken(repeated, tabulation.rows)
    for axis, key in zip(Axis, tabulation.roles, strict=True):
        old, new, links = category_names(before, axis), category_names(after, axis), edit.links[axis]
        is_retitled = _title(before, axis) != _title(after, axis)
        is_changed = [links.get(name) for name in old] != new or old != new
        if (not key and (is_retitled or is_changed)) or {*new} - {links.get(name) for name in old}:
            return None
        if is_changed:
            labels = (
                dataset.labels(tabulation, key)
                if dataset
                else _labels_of_shown(source, tabulation.coding(key), old)
            )
            if not {*old} <= {*labels.values()}:
                return None
            is_shared = dataset is not None and key in dataset.keys and not tabulation.coding(key).bands
            source, coding = _with_categories(
                source, tabulation.coding(key), labels, before, edit, axis, is_shared
            )
            tabulation = tabulation.with_coding(coding)
        if is_retitled and tabulation.id:
            titles = after.row_title, after.column_title
            tabulation = replace(
                tabulation, occasion_titles=titles[::-1] if tabulation.is_transposed else titles
            )
        elif is_retitled and dataset and key in dataset.keys:
            source = source.with_facts(replace(source.facts(key), title=_title(after, axis)))
            tabulation = tabulation.with_coding(replace(tabulation.coding(key), title=""))
        elif is_retitled:
            tabulation = tabulation.with_coding(replace(tabulation.coding(key), title=_title(after, axis)))
    return source, tabulation


def _taken(label: str, column: str) -> InputError:
    return InputError(
        f"“{label}” already names another category of {column}. To count the two together, merge them."
    )


def _title(editable: EditableTable, axis: Axis) -> str:
    return (editable.row_title, editable.column_title, editable.layer_title)[axis]


def _labels_of_shown(source: DataSource, coding: Coding, shown: Sequence[str]) -> dict[str, str]:
    """Return the labels of the values that the document names, and of those that the table shows as they are."""
    facts = source.facts(coding.column)
    named = [
        *(each.value for each in facts.names),
        *(value for each in coding.categories for value in each.values),
    ]
    known = coding.labels([*coding.order, *named], facts)
    values = values_by_label(known)
    return {value: label for label in shown for value in values.get(label, [label])} | known


def _with_categories(
    source: DataSource,
    coding: Coding,
    labels: dict[str, str],
    before: EditableTable,
    edit: Edit,
    axis: Axis,
    is_shared: bool,
) -> tuple[DataSource, Coding]:
    old, new, links = category_names(before, axis), category_names(edit.editable, axis), edit.links[axis]
    values, facts = values_by_label(labels), source.facts(coding.column)
    if gone := [value for name in old if name not in links for value in values[name]]:
        coding = coding.toggled(gone)
    groups = {
        name: [value for each in old if links.get(each) == name for value in values[each]] for name in new
    }
    for name, label in zip(new, _typed_labels(edit.editable, axis), strict=True):
        group = groups[name]
        if group == values.get(name):
            continue
        if label and (label != name or (name in values and name not in old)):
            raise _taken(label, coding.column)
        if len(group) == 1 and is_shared:
            facts, coding = facts.named(group[0], label or group[0]), coding.labelled(group, None)
        else:
            coding = coding.labelled(group, label or (" + ".join(group) if len(group) > 1 else None))
    if list(dict.fromkeys(links[name] for name in old if name in links)) != new:
        # The table may show only some of the categories, and the others keep their places among them.
        moved = iter(groups.values())
        order = [value for name in values for value in (next(moved, []) if name in links else values[name])]
        coding = replace(coding, order=tuple(order))
    return source.with_facts(facts), coding


def _typed_labels(editable: EditableTable, axis: Axis) -> Sequence[str]:
    """Return each category's label as it was typed. A blank label restores the file's own name."""
    if axis == Axis.COLUMNS:
        return editable.column_labels
    return category_names(editable, axis) if editable.is_layered else editable.row_labels
