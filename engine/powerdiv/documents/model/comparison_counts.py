"""This module defines what a document saves of a comparison: each variable's counts by group, but no cases."""

from dataclasses import dataclass

import numpy as np

from powerdiv.basics.errors import InputError
from powerdiv.basics.notes import Note
from powerdiv.statistic.survey import Survey


@dataclass(frozen=True)
class CountedVariable:
    """One variable of a comparison, cross-tabulated against the groups.

    `counts` has a row for each of the `labels` and a column for each group, and `missing` has each group's count of
    missing answers. A variable that could not be counted has only its `name` and the `reason`.
    """

    name: str
    reason: str = ""
    title: str = ""
    labels: tuple[str, ...] = ()
    counts: tuple[tuple[float, ...], ...] = ()
    missing: tuple[float, ...] = ()
    notes: tuple[Note, ...] = ()
    subgroup: str = ""
    survey: Survey | None = None


@dataclass(frozen=True)
class Counted:
    """The counts of a whole comparison: the groups, their sizes, and each variable's counts in them.

    `title` is the title of the grouping variable, and `subgroup` describes any filter on the cases.
    """

    title: str = ""
    groups: tuple[str, ...] = ()
    sizes: tuple[float, ...] = ()
    subgroup: str = ""
    notes: tuple[Note, ...] = ()
    variables: tuple[CountedVariable, ...] = ()

    def __post_init__(self) -> None:
        tested = [each for each in self.variables if not each.reason]
        lines = [self.sizes, *(line for each in tested for line in (*each.counts, each.missing))]
        is_whole = all(each.labels and len(each.labels) == len(each.counts) for each in tested)
        if not is_whole or any(len(line) != len(self.groups) or np.less(line, 0).any() for line in lines):
            raise InputError("The comparison needs a count of 0 or more for each category and group.")
