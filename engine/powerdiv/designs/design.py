"""What every design has: the counts that its null hypothesis expects, and the words to say so."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar, Literal, Self

import numpy as np

from powerdiv.basics.arrays import Floats, Ints
from powerdiv.basics.notes import Note
from powerdiv.statistic.table import Table

FollowUp = Literal["pairs", "parts"]


@dataclass(frozen=True)
class Working:
    """A rule in LaTeX, and the same rule with a # in the place of each of its `numbers`."""

    rule: str
    template: str
    numbers: tuple[float, ...]


@dataclass(frozen=True, eq=False)
class Design(ABC):
    """A table made ready for testing against one null hypothesis.

    The arrays have two dimensions, and cover the `rows` and `columns` of `table` that were kept.
    `deviation` is O − E, correct to the last bit even where E is too large to hold its fraction.
    """

    # The test's name, and what a significant result is evidence of.
    title: ClassVar[str]
    finding: ClassVar[str]
    # Exact tests list and draw tables with the observed margins if this is true, and else with its total.
    fixes_margins: ClassVar[bool]
    follow_ups: ClassVar[tuple[FollowUp, ...]]

    table: Table
    rows: Ints
    columns: Ints
    observed: Floats
    expected: Floats
    deviation: Floats
    df: int
    estimated: int
    notes: tuple[Note, ...]

    @property
    def n(self) -> float:
        return float(self.observed.sum())

    @property
    def is_one_way(self) -> bool:
        return 1 in self.observed.shape

    @property
    def is_integer(self) -> bool:
        return bool((self.observed == np.floor(self.observed)).all())

    @property
    def row_labels(self) -> list[str]:
        return [self.table.row_labels[row] for row in self.rows]

    @property
    def column_labels(self) -> list[str]:
        return [self.table.column_labels[column] for column in self.columns]

    def in_table_shape(self, values: Floats) -> Floats:
        """Per-cell values laid out like the original table, with NaN in the cells left out."""
        whole = np.full(self.table.counts.shape, np.nan)
        whole[np.ix_(self.rows, self.columns)] = values
        return whole

    @classmethod
    @abstractmethod
    def suits(cls, table: Table) -> bool:
        """Whether the design can be used on a table of this shape."""

    @classmethod
    @abstractmethod
    def of(cls, table: Table, weights: Sequence[float] | None, estimated: int) -> Self: ...

    @property
    @abstractmethod
    def subject(self) -> str:
        """What was looked for, to follow "showed a significant"."""

    @property
    @abstractmethod
    def hypotheses(self) -> tuple[str, str]:
        """The null hypothesis and its alternative, each as a sentence."""

    @property
    @abstractmethod
    def fisher_name(self) -> str:
        """The name of the exact test that orders tables by their probability."""

    @property
    @abstractmethod
    def expected_working(self) -> Working:
        """How the first cell's expected count is found."""

    @property
    @abstractmethod
    def df_working(self) -> Working: ...

    @property
    @abstractmethod
    def residual_variance(self) -> Floats:
        """The variance of each (O − E)/√E under the null (Haberman, 1973)."""


def share_of_others(totals: Floats) -> Floats:
    """1 − total/n for each total, summed from the others so that a dominant category does not cancel."""
    flat = totals.ravel()
    return np.asarray(((1 - np.eye(flat.size)) * flat).sum(axis=1) / flat.sum()).reshape(totals.shape)
