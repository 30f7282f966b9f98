"""What every design has: the counts that its null hypothesis expects, and the words to say so."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import ClassVar, Literal, Self

import numpy as np

from powerdiv.basics.arrays import Floats, Ints
from powerdiv.basics.notes import Note
from powerdiv.designs.linear_test import LinearTest
from powerdiv.designs.nulls.blocks import Blocks
from powerdiv.designs.nulls.null import Null
from powerdiv.designs.options import DesignOptions, Orientation
from powerdiv.designs.rao_scott import RaoScott
from powerdiv.statistic.table import Table

FollowUp = Literal["pairs", "parts", "fourfold", "forest"]


@dataclass(frozen=True, eq=False)
class Groups:
    """The counts whose shares a reader compares, with a row for each group.

    Groups may come in `panels`, which then names the panel of each.
    """

    counts: Floats
    names: Sequence[str]
    categories: Sequence[str]
    title: str = ""
    category_title: str = ""
    kind: str = "row"
    panels: Sequence[str] = ()


@dataclass(frozen=True)
class Working:
    """A rule in LaTeX, and the same rule with a # in the place of each of its `numbers`."""

    rule: str
    template: str
    numbers: tuple[float, ...]


@dataclass(frozen=True)
class Merging:
    """A one-way table's new classes, each with the `places` of its old ones. `made` are the labels that are new."""

    labels: Sequence[str]
    counts: Sequence[float]
    places: Sequence[Sequence[int]]
    made: Sequence[str]
    reason: str


@dataclass(frozen=True, eq=False)
class Design(ABC):
    """A table made ready for testing against one null hypothesis.

    The arrays have two dimensions, and hold the cells that are tested. Unless a design has `places` of its
    own, those are the `rows` and `columns` of `table` that were kept.
    `deviation` is O − E, correct to the last bit even where E is too large to hold its fraction.
    """

    # The test's name, and what a significant result is evidence of or against, with that word.
    title: ClassVar[str]
    finding: ClassVar[str]
    # Whether `observed` is one two-way table of independent cases, so that V and the odds ratio describe it.
    has_two_way_effects: ClassVar[bool] = False
    # Whether its cells are one multinomial sample, which a study can simulate and whose groups can be compared.
    is_plain_table: ClassVar[bool] = False
    # Whether the user states its expected proportions and estimated parameters, which a report then lists.
    takes_proportions: ClassVar[bool] = False
    # The names of the `OPTIONS` that it takes.
    options: ClassVar[tuple[str, ...]] = ()

    table: Table
    rows: Ints
    columns: Ints
    observed: Floats
    expected: Floats
    deviation: Floats
    df: int
    estimated: int
    notes: tuple[Note, ...]
    # What allows for a survey's weights, strata and clusters.
    rao_scott: RaoScott | None = field(default=None, init=False)

    @property
    def design_effect(self) -> float:
        """What the statistic is divided by."""
        return self.rao_scott.design_effect if self.rao_scott else 1.0

    @property
    def n(self) -> float:
        return float(self.observed.sum())

    @property
    def takes_yates(self) -> bool:
        return self.df == 1 and not self.rao_scott

    @property
    def is_one_way(self) -> bool:
        return 1 in self.table.counts.shape

    @cached_property
    def null(self) -> Null:
        """The model that exact tests use. A design that is its own only block must say which."""
        return Blocks(self.observed, self.expected, self.deviation, tuple(each.null for each in self.blocks))

    @property
    def why_not_exact(self) -> str | None:
        if not self.is_integer:
            return "An exact test needs whole numbers, and this table has non-integer counts."
        instead = (
            " A Monte Carlo test, ordered by the statistic, takes its place." if self.null.refits else ""
        )
        if self.estimated and not self.null.allows_for_estimate:
            return f"There is no exact test when parameters were estimated from the data.{instead}"
        if self.null.refits:
            return f"An exact test needs classes that were fixed beforehand, with an open last one such as 4+.{instead}"
        return None

    @property
    def why_not_simulated(self) -> str | None:
        """A Monte Carlo test needs less than an exact one, since each draw can be fitted again."""
        return None if self.is_integer and self.null.refits else self.why_not_exact

    @property
    def merging(self) -> Merging | None:
        """Wider classes that would leave no thin tail, where neighbours can be merged."""
        return None

    @property
    def blocks(self) -> tuple["Design", ...]:
        """Designs that are independent under the null, and whose cells, in order, are this design's cells."""
        return (self,)

    @property
    def unwrapped(self) -> "Design":
        """Its only block, which has the same cells and the same exact tests, or else itself."""
        return self.blocks[0] if len(self.blocks) == 1 else self

    @property
    def follow_ups(self) -> tuple[FollowUp, ...]:
        return ()

    @property
    def linear_test(self) -> LinearTest | None:
        return None

    @property
    def rests_on_linear_test(self) -> bool:
        """Whether the companion is the test that people mean by this design, and so bears the automatic verdict."""
        return False

    @property
    def mean_shift(self) -> float:
        """How far the mean of X² is known to lie from df under the null, where that does not fade with n."""
        return 0.0

    @property
    def can_vary(self) -> bool:
        """Whether the null allows any table but the observed one. If not, every p-value is 1."""
        return True

    def direction(self, is_greater: bool) -> str:
        """With one df: what it means that the first cell is too large, or too small, as a clause with the labels."""
        return f"“{self.first_cell}” is {'more' if is_greater else 'less'} common than expected"

    @property
    def orientation(self) -> Orientation:
        """With one df: the categories that `direction` is about. A law orders its own classes, so it names none."""
        return Orientation(self.title)

    @property
    def estimate(self) -> tuple[str, float] | None:
        """The name and value of a parameter that was fitted to the counts."""
        return None

    @property
    def eponym(self) -> str:
        """Whose test this is at δ = 1, if it is known by a name other than Pearson's."""
        return ""

    @property
    def sources(self) -> tuple[str, ...]:
        """The citations of a test that is known by its own authors."""
        return ()

    @property
    def kept(self) -> Floats:
        """The counts of the table's kept rows and columns."""
        return self.table.counts.take(self.rows, axis=0).take(self.columns, axis=1)

    @property
    def groups(self) -> Groups:
        table = self.table
        return Groups(self.kept, self.row_labels, self.column_labels, table.row_title, table.column_title)

    def notes_at(self, alpha: float) -> tuple[Note, ...]:
        return self.notes

    @property
    def places(self) -> Ints:
        """Each cell's index in the flattened table, or −1 for a zero that the table leaves unwritten."""
        return np.asarray(self.rows[:, None] * self.table.counts.shape[1] + self.columns)

    @property
    def same_residual_as(self) -> Ints:
        """For each cell, the first cell whose adjusted residual is the same test, as a flat index."""
        cells = np.arange(self.observed.size).reshape(self.observed.shape)
        if self.df == 1:
            return np.zeros_like(cells)
        # The second of two rows or columns mirrors the first.
        rows, columns = (1 if size == 2 else size for size in self.observed.shape)
        return np.broadcast_to(cells[:rows, :columns], cells.shape)

    @property
    def first_cell(self) -> str:
        row, column = divmod(int(self.places.flat[0]), self.table.counts.shape[1])
        return f"{self.table.row_names[row]}, {self.table.column_labels[column]}"

    @property
    def is_integer(self) -> bool:
        return bool((self.observed == np.floor(self.observed)).all())

    @property
    def row_labels(self) -> list[str]:
        return [self.table.row_names[row] for row in self.rows]

    @property
    def column_labels(self) -> list[str]:
        return [self.table.column_labels[column] for column in self.columns]

    @property
    def one_way_labels(self) -> list[str]:
        """The categories of a single row or column."""
        return self.column_labels if len(self.rows) == 1 else self.row_labels

    @property
    def one_way_title(self) -> str:
        return self.table.column_title if len(self.rows) == 1 else self.table.row_title

    def table_of(self, cells: Floats | Ints) -> Table:
        """The table with other counts in its tested cells, which come in a flat list."""
        counts = self.in_table_shape(np.reshape(cells, self.observed.shape).astype(np.float64))
        return replace(self.table, counts=np.where(np.isnan(counts), self.table.counts, counts))

    def in_table_shape(self, values: Floats) -> Floats:
        """Per-cell values laid out like the original table, with NaN in the cells left out."""
        whole = np.full(self.table.counts.shape, np.nan)
        places = self.places
        whole.put(places[places >= 0], values[places >= 0])
        return whole

    @classmethod
    @abstractmethod
    def suits(cls, table: Table) -> bool:
        """Whether the design can be used on a table of this shape."""

    @classmethod
    @abstractmethod
    def of(cls, table: Table, stated: DesignOptions) -> Self: ...

    @property
    @abstractmethod
    def given(self) -> str:
        """What its `null` model holds fixed, in words."""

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
        """The variance of each (O − E)/√E under the null (Haberman, 1973), or NaN where it is unknown."""


def few_of(names: Sequence[str]) -> str:
    return ", ".join(names[:4]) + (f" and {len(names) - 4} more" if len(names) > 4 else "")


def share_of_others(totals: Floats) -> Floats:
    """1 − total/n for each total, summed from the others so that a dominant category does not cancel."""
    flat = totals.ravel()
    return np.asarray(((1 - np.eye(flat.size)) * flat).sum(axis=1) / flat.sum()).reshape(totals.shape)
