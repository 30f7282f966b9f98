"""Counting an analysis again from its cases, with all that the user said of it."""

from dataclasses import replace

from powerdiv.basics.watch import Watch
from powerdiv.documents.data.comparing import count
from powerdiv.documents.data.dataset import Dataset
from powerdiv.documents.model.coding import values_by_label
from powerdiv.documents.model.document import AnyAnalysis, ComparisonAnalysis, TableAnalysis
from powerdiv.documents.model.settings import Lapse, lapsed, titles_of_lost
from powerdiv.documents.model.tabulation import Origin
from powerdiv.documents.question.carrying_over import Outcome, followed
from powerdiv.documents.question.category_settings import (
    Kind,
    Renaming,
    column_of,
    key_of,
    renamed_numbers,
    variable_keys,
)
from powerdiv.documents.question.choosing import for_origin
from powerdiv.documents.sheet.editable_table import Draft
from powerdiv.documents.sheet.edits import Links

ALL_NUMBERS: tuple[Kind, ...] = ("scores", "shares", "margins")


def counted_again(
    analysis: AnyAnalysis, origin: Origin, dataset: Dataset, earlier: Dataset
) -> Outcome[AnyAnalysis]:
    """Return a table or a comparison counted by `origin`. `earlier` has the facts that it was last counted with."""
    if isinstance(analysis, ComparisonAnalysis):
        counted = count(dataset, origin, Watch()) if origin.rows else analysis.counted
        return Outcome(
            replace(analysis, origin=origin, counted=counted), (), filter_lapses(analysis.origin, origin)
        )
    outcome = table_counted_again(analysis, origin, dataset, earlier)
    return Outcome(outcome.value, outcome.remarks, outcome.warnings)


def table_counted_again(
    analysis: TableAnalysis, origin: Origin, dataset: Dataset, earlier: Dataset
) -> Outcome[TableAnalysis]:
    """Return the table counted by `origin`, with its question still about the same categories."""
    if not origin.rows:
        return Outcome(replace(analysis, origin=origin))
    state = analysis.test
    rankings = state.direction.rankings if state.direction else ()
    keys = {
        *variable_keys(analysis),
        *(each.variable for each in state.set_aside),
        *(each.variable for each in rankings),
    }
    links = {
        key: _links(earlier.labels(analysis.origin, column), dataset.labels(origin, column))
        for key in keys
        if (column := column_of(key))
    }
    renaming = Renaming({}, links)
    draft = dataset.counted(origin, _with_shares(analysis, origin, dataset, renaming))
    if (
        origin.id
        and origin.is_transposed == analysis.origin.is_transposed
        and _is_turned(analysis.table, draft)
    ):
        draft, origin = draft.transposed(), origin.transposed()  # The occasions stay where the user saw them.
    if draft.cells != analysis.table.cells:
        state = lapsed(state, Lapse.WITH_QUESTION)
    if {*origin.roles[:2]} != {*analysis.origin.roles[:2]}:
        state = for_origin(dataset.source.reading, origin, lapsed(state, Lapse.WITH_VARIABLES))
    outcome = followed(
        analysis, replace(analysis, table=draft, test=state, origin=origin), renaming, ALL_NUMBERS
    )
    lost = titles_of_lost(analysis.test, state, Lapse.WITH_VARIABLES)
    lapses = [
        f"What you stated for {title} was about another variable, and no longer applies." for title in lost
    ]
    return replace(outcome, warnings=(*filter_lapses(analysis.origin, origin), *outcome.warnings, *lapses))


def _links(before: dict[str, str], after: dict[str, str]) -> Links:
    """A category lives on if all its values are still counted under one label."""
    targets = {
        label: {after.get(value) for value in values} for label, values in values_by_label(before).items()
    }
    return {label: new for label, found in targets.items() if len(found) == 1 and (new := found.pop())}


def _with_shares(analysis: TableAnalysis, origin: Origin, dataset: Dataset, renaming: Renaming) -> set[str]:
    """A category with an expected share is part of the hypothesis, even in a subgroup where it has no cases."""
    if origin.columns:
        return set()
    stated = renamed_numbers(analysis, renaming, ["shares"]).get(("shares", key_of(origin.rows)), {})
    labels = dataset.labels(origin, origin.rows)
    values = next((each.values for each in origin.where if each.column == origin.rows), tuple(labels))
    passing = {labels[value] for value in values if value in labels}
    return (passing & stated.keys()) - dataset.left_out(origin, origin.rows)


def _is_turned(before: Draft, after: Draft) -> bool:
    return (before.row_title, before.column_title) == (after.column_title, after.row_title)


def filter_lapses(before: Origin, after: Origin) -> tuple[str, ...]:
    """Return a sentence for each condition that has ended because its variable was cut anew."""
    return tuple(
        f"The subgroup no longer goes by {each.column}, since its categories are now other ones."
        for each in before.where
        if after.coding(each.column).bands != before.coding(each.column).bands
    )
