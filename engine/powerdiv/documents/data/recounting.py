"""This module counts an analysis again from its cases, and carries over what the user stated about it."""

from dataclasses import replace

from powerdiv.basics.task_control import TaskControl
from powerdiv.documents.data.comparing import count
from powerdiv.documents.data.dataset import Dataset
from powerdiv.documents.model.coding import values_by_label
from powerdiv.documents.model.document import AnyAnalysis, ComparisonAnalysis, TableAnalysis
from powerdiv.documents.model.settings import Lapse, lapsed, titles_of_lost
from powerdiv.documents.model.tabulation import Tabulation
from powerdiv.documents.question.carrying_over import Outcome, followed
from powerdiv.documents.question.category_settings import (
    NumberKind,
    Renaming,
    column_of,
    key_of,
    renamed_numbers,
    variable_keys,
)
from powerdiv.documents.question.choosing import for_tabulation
from powerdiv.documents.sheet.editable_table import EditableTable
from powerdiv.documents.sheet.edits import Links

ALL_NUMBERS: tuple[NumberKind, ...] = ("scores", "shares", "margins")


def counted_again(
    analysis: AnyAnalysis, tabulation: Tabulation, dataset: Dataset, earlier: Dataset
) -> Outcome[AnyAnalysis]:
    """Return a table or a comparison counted from `dataset` by a new tabulation.

    `earlier` is the dataset with the facts that the analysis was last counted with.
    """
    if isinstance(analysis, ComparisonAnalysis):
        counted = count(dataset, tabulation, TaskControl()) if tabulation.rows else analysis.counted
        return Outcome(
            replace(analysis, tabulation=tabulation, counted=counted),
            (),
            filter_lapses(analysis.tabulation, tabulation),
        )
    outcome = table_counted_again(analysis, tabulation, dataset, earlier)
    return Outcome(outcome.value, outcome.remarks, outcome.warnings)


def table_counted_again(
    analysis: TableAnalysis, tabulation: Tabulation, dataset: Dataset, earlier: Dataset
) -> Outcome[TableAnalysis]:
    """Return the table counted by `tabulation`, with its question still about the same categories."""
    if not tabulation.rows:
        return Outcome(replace(analysis, tabulation=tabulation))
    state = analysis.test
    rankings = state.direction.rankings if state.direction else ()
    keys = {
        *variable_keys(analysis),
        *(each.variable for each in state.set_aside),
        *(each.variable for each in rankings),
    }
    links = {
        key: _links(earlier.labels(analysis.tabulation, column), dataset.labels(tabulation, column))
        for key in keys
        if (column := column_of(key))
    }
    renaming = Renaming({}, links)
    editable = dataset.counted(tabulation, _with_shares(analysis, tabulation, dataset, renaming))
    if (
        tabulation.id
        and tabulation.is_transposed == analysis.tabulation.is_transposed
        and _is_turned(analysis.table, editable)
    ):
        editable, tabulation = (
            editable.transposed(),
            tabulation.transposed(),
        )  # The occasions stay where the user saw them.
    if editable.cells != analysis.table.cells:
        state = lapsed(state, Lapse.WITH_QUESTION)
    if {*tabulation.roles[:2]} != {*analysis.tabulation.roles[:2]}:
        state = for_tabulation(dataset.source.reading, tabulation, lapsed(state, Lapse.WITH_VARIABLES))
    outcome = followed(
        analysis, replace(analysis, table=editable, test=state, tabulation=tabulation), renaming, ALL_NUMBERS
    )
    lost = titles_of_lost(analysis.test, state, Lapse.WITH_VARIABLES)
    lapses = [
        f"What you stated for {title} was about another variable, and no longer applies." for title in lost
    ]
    return replace(
        outcome, warnings=(*filter_lapses(analysis.tabulation, tabulation), *outcome.warnings, *lapses)
    )


def _links(before: dict[str, str], after: dict[str, str]) -> Links:
    """Return the new label of each old category whose values are all still counted under one label."""
    targets = {
        label: {after.get(value) for value in values} for label, values in values_by_label(before).items()
    }
    return {label: new for label, found in targets.items() if len(found) == 1 and (new := found.pop())}


def _with_shares(
    analysis: TableAnalysis, tabulation: Tabulation, dataset: Dataset, renaming: Renaming
) -> set[str]:
    """Return the categories of a one-way table that must be shown because they have an expected share.

    Such a category is part of the hypothesis, even in a subgroup where it has no cases.
    """
    if tabulation.columns:
        return set()
    stated = renamed_numbers(analysis, renaming, ["shares"]).get(("shares", key_of(tabulation.rows)), {})
    labels = dataset.labels(tabulation, tabulation.rows)
    values = next((each.values for each in tabulation.where if each.column == tabulation.rows), tuple(labels))
    passing = {labels[value] for value in values if value in labels}
    return (passing & stated.keys()) - dataset.left_out(tabulation, tabulation.rows)


def _is_turned(before: EditableTable, after: EditableTable) -> bool:
    return (before.row_title, before.column_title) == (after.column_title, after.row_title)


def filter_lapses(before: Tabulation, after: Tabulation) -> tuple[str, ...]:
    """Return a warning for each filter condition that was dropped because its variable has new bands."""
    return tuple(
        f"The subgroup no longer goes by {each.column}, since its categories are now other ones."
        for each in before.where
        if after.coding(each.column).bands != before.coding(each.column).bands
    )
