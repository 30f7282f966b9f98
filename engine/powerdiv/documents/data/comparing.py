"""This module counts a comparison from its cases, and turns the saved counts into tables to be tested."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from powerdiv.basics.hints import without_hints
from powerdiv.basics.task_control import TaskControl
from powerdiv.documents.data.dataset import Dataset, read_options_of
from powerdiv.documents.model.comparison_counts import Counted, CountedVariable
from powerdiv.documents.model.tabulation import Tabulation
from powerdiv.reading.cases.by_group import Crossed, Grouping, LeftOut
from powerdiv.reading.cases.scales import in_scale_order
from powerdiv.reading.preview import for_the_window
from powerdiv.statistic.table import Table


def count(dataset: Dataset, tabulation: Tabulation, control: TaskControl) -> Counted:
    """Return the counts of every variable against the grouping variable, which is `tabulation.rows`."""
    options = replace(read_options_of(dataset.source.reading, tabulation), rows=None, columns=tabulation.rows)
    left_out = {coding.column: dataset.left_out(tabulation, coding.column) for coding in tabulation.codings}
    keys = [
        key for key in dataset.keys if key not in (tabulation.weight, tabulation.strata, tabulation.clusters)
    ]
    cases = dataset.as_coded(tabulation, options, {*keys, *tabulation.variables})
    grouping = Grouping(cases, options, in_scale_order, left_out)
    sizes, variables = for_the_window(grouping.sizes), tuple(map(_saved, grouping.variables(None, control)))
    totals = tuple(sizes.counts[0].tolist())
    return Counted(sizes.column_title, sizes.column_labels, totals, sizes.subgroup, sizes.notes, variables)


def _saved(each: Crossed | LeftOut) -> CountedVariable:
    if isinstance(each, LeftOut):
        return CountedVariable(each.name, without_hints(each.reason))
    table, counts = for_the_window(each.table), tuple(map(tuple, each.counts.tolist()))
    return CountedVariable(
        each.name,
        "",
        table.row_title,
        table.row_labels,
        counts,
        tuple(each.missing.tolist()),
        table.notes,
        table.subgroup,
        each.survey,
    )


def tables_of(counted: Counted, hidden: Collection[str]) -> tuple[Table, list[Crossed | LeftOut]]:
    """Return a one-row table of the groups' sizes, and the table of each variable that is not `hidden`.

    A variable that could not be counted is returned as a `LeftOut`, with the reason.
    """

    def table(counts: object, labels: tuple[str, ...], title: str = "") -> Table:
        return Table(
            np.array(counts, np.float64),
            labels,
            counted.groups,
            row_title=title,
            column_title=counted.title,
            subgroup=counted.subgroup,
        )

    found: list[Crossed | LeftOut] = []
    for each in counted.variables:
        if each.reason:
            found.append(LeftOut(each.name, each.reason))
        elif each.name not in hidden:
            own = table(each.counts, each.labels, each.title)
            own = replace(own, notes=each.notes, subgroup=each.subgroup, survey=each.survey)
            found.append(Crossed(each.name, own, own.counts, np.array(each.missing), each.survey))
    return replace(table([counted.sizes], ("Count",)), notes=counted.notes), found
