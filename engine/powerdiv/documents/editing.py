"""This module makes the user's changes to the analysis that is showing.

Each public function returns an `Outcome`, which holds the new document and any messages for the user.
"""

import math
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from powerdiv.basics.errors import InputError
from powerdiv.designs.options import OPTIONS
from powerdiv.documents.model.analyses import on_page, with_analysis, with_comparison, with_reading
from powerdiv.documents.model.comparison_counts import Counted
from powerdiv.documents.model.document import Document, Page, TableAnalysis
from powerdiv.documents.model.settings import Lapse, TestState, lapsed, titles_of_lost
from powerdiv.documents.model.sources import SavedReading
from powerdiv.documents.model.tabulation import Tabulation
from powerdiv.documents.question import choosing
from powerdiv.documents.question.carrying_over import Outcome, followed, order_remarks
from powerdiv.documents.question.category_settings import Renaming, variable_keys
from powerdiv.documents.question.direction import with_direction_followed, with_direction_recorded
from powerdiv.documents.sheet import edits
from powerdiv.documents.sheet.editable_table import EditableTable
from powerdiv.documents.sheet.edits import Edit

if TYPE_CHECKING:  # The readers are slow to import, and the window starts without them.
    from powerdiv.documents.data.dataset import Dataset

_NO_RENAMING = Renaming({}, {})
# These settings choose which test is run, and so decide what the direction of H₁ means.
_CHOICE_OF_TEST = {"design", "basis"}
_PARTS_OF_THE_QUESTION = {*_CHOICE_OF_TEST, "estimated", *OPTIONS}


def with_settings(document: Document, page: Page, settings: dict[str, Any]) -> Outcome[Document]:
    """Return the document with new values for some settings of one page, given by their field names."""
    if page == "compare":
        # A text field can commit its value just after the user has left the Compare page.
        shown = on_page(document, page)
        comparison = replace(shown.comparison, compare=replace(shown.comparison.compare, **settings))
        return Outcome(on_page(with_comparison(shown, comparison), document.page))
    if page != "test":
        return Outcome(replace(document, **{page: replace(getattr(document, page), **settings)}))
    return _in_front(document, _with_state(document.front, replace(document.test, **settings)))


def _with_state(before: TableAnalysis, state: TestState) -> Outcome[TableAnalysis]:
    changed = {name for name, value in vars(state).items() if value != getattr(before.test, name)}
    after = replace(before, test=lapsed(state, Lapse.WITH_QUESTION) if changed & _CHOICE_OF_TEST else state)
    if "alternative" in changed:
        return Outcome(replace(after, test=with_direction_recorded(after)))
    if not changed & _PARTS_OF_THE_QUESTION:
        return Outcome(after)
    state, lapses = with_direction_followed(before, after, _NO_RENAMING)
    return Outcome(replace(after, test=state), (), tuple(lapses))


def with_design(document: Document, change: choosing.DesignChange) -> Outcome[Document]:
    """Return the document with another design, and with any change that it makes to the table."""
    before = document.front
    if change.editable == before.table:
        outcome = _with_state(before, change.state)
    else:
        state = replace(
            change.state, direction=before.test.direction or with_direction_recorded(before).direction
        )
        outcome = _by_hand(replace(before, test=state), edits.typed(before.table, change.editable))
    return _in_front(
        document, replace(outcome, remarks=(change.message,) if change.message else outcome.remarks)
    )


def edited(document: Document, edit: Edit, dataset: "Dataset | None") -> Outcome[Document]:
    """Return the document after an edit of the Test page's grid.

    `dataset` holds the table's cases, if they are loaded. A table of raw data stays attached to its cases if some
    way of counting them gives the edited table.
    """
    before = document.front
    if edit.editable == before.table:
        return Outcome(document)
    outcome = None
    if before.tabulation.is_attached and edit.keeps_counts and not edit.is_transposed:
        outcome = _as_recoding(document, edit, dataset)
    outcome = outcome or _in_front(document, _by_hand(before, edit))
    after = outcome.value.front
    is_same_data = edit.is_rearrangement and math.isclose(before.table.counts.sum(), after.table.counts.sum())
    return (
        replace(outcome, remarks=(*outcome.remarks, *order_remarks(before, after)))
        if is_same_data
        else outcome
    )


def _by_hand(
    before: TableAnalysis, edit: Edit, tabulation: Tabulation | None = None
) -> Outcome[TableAnalysis]:
    """Put the edited table in the analysis as it is, without counting any cases, and carry the question over.

    Expected shares need no carrying over, because they are part of the table and have moved with their rows.
    """
    if tabulation is None and edit.is_transposed:
        tabulation = before.tabulation.transposed()
    elif tabulation is None:
        tabulation = replace(before.tabulation, is_detached=True) if before.tabulation.rows else Tabulation()
    state = before.test if edit.is_rearrangement else lapsed(before.test, Lapse.WITH_QUESTION)
    after = replace(before, table=edit.editable, test=state, tabulation=tabulation)
    old, new = variable_keys(before), variable_keys(after)
    variables = dict(zip(old, new[::-1] if edit.is_transposed else new, strict=True))
    links = dict(zip(old, edit.links, strict=False))
    if before.tabulation.rows:  # Categories that the table does not show still exist in the data.
        rankings = before.test.direction.rankings if before.test.direction else ()
        unseen = [(each.variable, name) for each in rankings for name in each.categories]
        unseen += [(each.variable, each.category) for each in before.test.set_aside]
        links = {
            key: {name: name for owner, name in unseen if owner == key} | {**links[key]} for key in links
        }
    return followed(before, after, Renaming(variables, links), ("scores", "margins"))


def _as_recoding(document: Document, edit: Edit, dataset: "Dataset | None") -> Outcome[Document] | None:
    """Apply an edit as a recoding of the raw data, or return None if no recoding gives the edited table."""
    from powerdiv.documents.data import recoding, recounting, sharing

    before = document.front
    if not (
        found := recoding.recoded(
            document.source_of(before.tabulation), before.tabulation, before.table, edit, dataset
        )
    ):
        return None
    source, tabulation = found
    only_shares = replace(
        before.table, row_shares=edit.editable.row_shares, column_shares=edit.editable.column_shares
    )
    if dataset is None or edit.editable == only_shares:
        return _in_front(document, _by_hand(before, edit, tabulation))
    if edit.editable.shares and not before.table.shares:  # Merging two equal shares has made a double one.
        table, ones = before.table, ("1",) * max(before.table.shape)
        table = replace(table, column_shares=ones) if table.is_one_row else replace(table, row_shares=ones)
        before = replace(before, table=table)
    own = None
    with suppress(InputError):
        own = recounting.table_counted_again(before, tabulation, dataset.described_by(source), dataset)
    if own is None or not (tabulation.id or _has_same_counts(own.value.table, edit.editable)):
        return None
    others = sharing.with_source(document, dataset, source, skipped=document.table_index)
    return _in_front(others.value, replace(own, warnings=(*own.warnings, *others.warnings)))


def _has_same_counts(first: EditableTable, second: EditableTable) -> bool:
    """Return whether two tables have the same positive counts in the same order, apart from rounding error.

    Weights that are summed in another order differ in their last bits. Zeros are ignored because a recount may add
    or drop an empty category.
    """
    old, new = (each.counts[each.counts > 0].tolist() for each in (first, second))
    return len(old) == len(new) and all(map(math.isclose, old, new))


def recounted(document: Document, tabulation: Tabulation, dataset: "Dataset") -> Outcome[Document]:
    """Return the document with the Test page's table counted again from `dataset`, by a new tabulation."""
    from powerdiv.documents.data.recounting import table_counted_again

    return _in_front(document, table_counted_again(document.front, tabulation, dataset, dataset))


def compared(document: Document, tabulation: Tabulation, counted: Counted) -> Outcome[Document]:
    """Return the document with a new tabulation and its counts in the Compare page's comparison."""
    from powerdiv.documents.data.recounting import filter_lapses

    before = document.comparison
    after = with_comparison(document, replace(before, tabulation=tabulation, counted=counted))
    return Outcome(after, (), filter_lapses(before.tabulation, tabulation))


def replaced(
    document: Document, editable: EditableTable, tabulation: Tabulation, reading: SavedReading | None = None
) -> Outcome[Document]:
    """Return the document with a whole new table in place of the Test page's table.

    The settings that belonged to the old table are reset. A table of raw data comes with its `reading`.
    """
    before = document.front
    document, tabulation = with_reading(document, tabulation, reading)
    state = choosing.for_new_table(editable, choosing.for_tabulation(reading, tabulation, before.test))
    lost = [] if before.test.tip else titles_of_lost(before.test, state, *Lapse)
    remarks = (f"Reset for the new table: {', '.join(lost)}.",) if lost else ()
    return _in_front(
        document, Outcome(replace(before, table=editable, test=state, tabulation=tabulation), remarks)
    )


def read_again(
    document: Document, editable: EditableTable, tabulation: Tabulation, reading: SavedReading | None = None
) -> Outcome[Document]:
    """Return the document with the Test page's table replaced by another reading of the same file or text.

    A category that keeps its label is taken to be the same category, so it keeps its score and stated proportion.
    """
    before = document.front
    document, tabulation = with_reading(document, tabulation, reading)
    after = replace(
        before,
        table=editable,
        test=choosing.for_tabulation(reading, tabulation, before.test),
        tabulation=tabulation,
    )
    return _in_front(document, followed(before, after, _NO_RENAMING, ("scores", "margins")))


def _in_front(document: Document, outcome: Outcome[TableAnalysis]) -> Outcome[Document]:
    """Put a changed analysis in place of the Test page's table, and pass its messages on."""
    return Outcome(
        with_analysis(document, document.table_index, outcome.value), outcome.remarks, outcome.warnings
    )
