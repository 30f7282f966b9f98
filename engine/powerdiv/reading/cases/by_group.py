"""This module cross-tabulates many variables of raw data against the same groups, for a comparison."""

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
    """One variable, cross-tabulated against the groups.

    `table` is what the variable's own test reads. `counts` has a column for every group, even an empty one, and so
    has `survey`, if there is one. `missing` has the number of each group's cases that are not in `counts`. For a
    survey, that number is unweighted.
    """

    name: str
    table: Table
    counts: Floats
    missing: Floats
    survey: Survey | None = None


@dataclass(frozen=True)
class LeftOut:
    """A variable that could not be compared, with the reason as a message for the user."""

    name: str
    reason: str


@dataclass(frozen=True, eq=False)
class Grouping:
    """Cases divided into groups, which are the categories of the column `options.columns`.

    `order` rearranges the categories that have no coded order. `left_out` has the categories to omit, by their
    column's key.
    """

    cases: Cases
    options: ReadOptions
    order: Sorter | None = None
    left_out: Mapping[str, Collection[str]] = field(default_factory=dict)

    def _table(self, rows: str | None) -> Table:
        left_out = [self.left_out.get(key, ()) for key in (rows, self.options.columns) if key]
        return tabulate(self.cases, replace(self.options, rows=rows), left_out, self.order)

    @cached_property
    def sizes(self) -> Table:
        """Return a one-row table of the number of cases in each group. Fewer than two groups are an `InputError`."""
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
        """Cross-tabulate each named variable against the groups, or give the reason that it is left out.

        If `names` is None, take every column but the groups, the weight and a survey's design.
        """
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
        # The groups' sizes add fractional weights in another order, so the difference has rounding error.
        missing = np.maximum(sizes.counts[0] - cases.sum(axis=0), 0).round(6)
        return Crossed(name, table, counts, missing, survey)
