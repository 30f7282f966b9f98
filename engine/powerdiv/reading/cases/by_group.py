"""Counting many variables of raw data, each against the same groups."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from powerdiv.basics.arrays import Floats
from powerdiv.basics.errors import InputError
from powerdiv.basics.hints import Hint, HintedMessage
from powerdiv.basics.task_control import TaskControl
from powerdiv.reading.cases.loading import Cases
from powerdiv.reading.cases.tabulation import Sorter, categories, tabulate
from powerdiv.reading.counts import shorten
from powerdiv.reading.options import ReadOptions
from powerdiv.statistic.survey import Survey
from powerdiv.statistic.table import Table

# A variable with more categories is likelier an ID or a measurement, so it is compared only if it is named.
MOST_UNASKED = 20


@dataclass(frozen=True, eq=False)
class Crossed:
    """`table` is what the variable's own test reads. `counts` has a column for every group, even an empty one.

    So has its `survey`, if there is one. Then `missing` counts cases, without their weights.
    """

    name: str
    table: Table
    counts: Floats
    missing: Floats
    survey: Survey | None = None


@dataclass(frozen=True)
class LeftOut:
    name: str
    reason: str


@dataclass(frozen=True, eq=False)
class Grouping:
    """The groups are the categories of `options.columns`. `left_out` has categories by their column's key."""

    cases: Cases
    options: ReadOptions
    order: Sorter | None = None
    left_out: Mapping[str, Collection[str]] = field(default_factory=dict)

    def _table(self, rows: str | None) -> Table:
        left_out = [self.left_out.get(key, ()) for key in (rows, self.options.columns) if key]
        return tabulate(self.cases, replace(self.options, rows=rows), left_out, self.order)

    @cached_property
    def sizes(self) -> Table:
        sizes = self._table(None)
        if sizes.survey:  # A group's size is its number of cases.
            sizes = replace(sizes, counts=np.array(sizes.survey.cases), survey=None)
        if np.count_nonzero(sizes.counts) < 2:
            raise InputError(
                f"The column “{self.options.columns}” has only one group, “{shorten(sizes.column_labels[0])}”, "
                "and a comparison needs two or more."
            )
        return sizes

    def variables(self, names: Sequence[str] | None, control: TaskControl) -> list[Crossed | LeftOut]:
        """Those that are named, or else all but the groups, the weight and a survey's design."""
        header, sizes = self.cases.header, self.sizes
        (groups,), weight = header.chosen(self.options)
        if design := header.survey_places(self.options):
            weight = design[0]
        if names is None:
            places = [place for place in range(len(header.names)) if place not in (groups, weight, *design)]
        else:
            places = list(dict.fromkeys(map(header.place, names)))
        found: list[Crossed | LeftOut] = []
        for place in places:
            control.check()
            if place in (groups, weight):
                role = "groups" if place == groups else "weight"
                raise InputError(
                    f"The column “{header.key(place)}” holds the {role}, so it cannot also be compared."
                )
            try:
                found.append(self._crossed(place, sizes, is_asked=names is not None))
            except InputError as error:
                found.append(LeftOut(header.key(place), str(error)))
        return found

    def _crossed(self, place: int, sizes: Table, is_asked: bool) -> Crossed:
        name, levels = self.cases.header.key(place), categories(self.cases, place, self.options.keep_na)
        if not is_asked and (levels is None or len(levels) > MOST_UNASKED):
            raise InputError(
                HintedMessage(
                    f"It has more than {MOST_UNASKED} categories, like an ID or a measurement",
                    Hint("--bands"),
                    ".",
                )
            )
        table = self._table(name)
        own = {group: [place] for place, group in enumerate(table.column_labels)}
        groups = [own.get(group, []) for group in sizes.column_labels]
        counts = np.column_stack([table.counts[:, group].sum(axis=1) for group in groups])
        survey = table.survey and table.survey.regrouped(columns=groups)
        cases = np.array(survey.cases) if survey else counts
        if not is_asked and self.options.weight is None and cases.sum(axis=1).max() == 1:
            raise InputError("Every case has a category of its own, like an ID.")
        # Fractional weights are added in another order for the groups' sizes.
        missing = np.maximum(sizes.counts[0] - cases.sum(axis=0), 0).round(6)
        return Crossed(name, table, counts, missing, survey)
