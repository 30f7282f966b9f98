"""Taking an edit of a table's categories as something said of its variables, which then holds in every table."""

from contextlib import suppress
from dataclasses import replace
from functools import reduce

import numpy as np

from powerdiv.basics.errors import InputError
from powerdiv.basics.watch import Watch
from powerdiv.documents.comparing import count
from powerdiv.documents.dataset import Dataset
from powerdiv.documents.document import Document, NamedTable
from powerdiv.documents.draft import Draft
from powerdiv.documents.origin import Origin
from powerdiv.statistic.table import Table


def recoded_by(dataset: Dataset, origin: Origin, before: Draft, after: Draft) -> tuple[Draft, Origin] | None:
    """For an edit that moved, renamed, merged or deleted one variable's categories.

    It is None for any other edit. The proof is that counting the cases again gives the edited table.
    """
    if origin.is_detached or origin.id:
        return None
    with suppress(InputError):
        old, new = before.table(), after.table()
        keys = (origin.rows, origin.columns) if origin.columns else ("", origin.rows)
        sides = zip(keys, _categories(old), _categories(new), strict=True)
        changed = [(key, was, now) for key, was, now in sides if was != now]
        if len(changed) != 1 or not changed[0][0]:
            return None
        key, was, now = changed[0]
        everything = dataset.categories(origin, key)
        if any(label in everything and label not in was for label in now):
            return None  # It would swallow a category that is not shown.
        origin = origin.with_coding(origin.coding(key).edited(was, now, everything))
        draft = dataset.counted(origin)
        if _is_same(draft.table(), new):
            return replace(after, source=draft.source, notes=draft.notes, subgroup=draft.subgroup), origin
    return None


def _categories(table: Table) -> tuple[list[str], list[str]]:
    return list(dict.fromkeys(table.row_labels)), list(table.column_labels)


def _is_same(first: Table, second: Table) -> bool:
    """Weights that are added in another order differ in their last bits."""
    has_labels = (first.row_names, first.column_labels) == (second.row_names, second.column_labels)
    return has_labels and np.allclose(first.counts, second.counts, 1e-12, 0)


def following(dataset: Dataset, document: Document, origin: Origin) -> Document:
    """The document's other tables of the same cases, and its comparison, counted again with the origin's codings.

    One that cannot be counted so is left as it was, with the codings that explain its counts. So is one whose test
    rests on something that was typed for its categories as they stood.
    """
    changed = {coding.column for coding in {*document.origin.codings} ^ {*origin.codings}}

    def wanted(own: Origin) -> Origin | None:
        recoded = reduce(Origin.with_coding, map(origin.coding, changed), own)
        is_same_data = own.rows and own.reading == origin.reading and not own.is_detached
        return recoded if is_same_data and recoded.where == own.where else None

    def recounted(each: NamedTable) -> NamedTable:
        with suppress(InputError):
            if own := wanted(each.origin):
                if changed.isdisjoint(own.variables):
                    return replace(each, origin=own)
                if not _goes_by_place(each):
                    return replace(each, table=dataset.counted(own), origin=own)
        return each

    compare = document.compare
    with suppress(InputError):
        if groups := wanted(compare.counted.origin):
            compare = replace(compare, counted=count(dataset, groups, Watch()))
    before, after = (tuple(map(recounted, each)) for each in (document.tables_before, document.tables_after))
    return replace(document, tables_before=before, tables_after=after, compare=compare)


def _goes_by_place(each: NamedTable) -> bool:
    scores = {each.test.row_scores.strip(), each.test.column_scores.strip()} - {"", "labels"}
    return bool(each.table.shares or scores or each.test.alternative != "two-sided")
