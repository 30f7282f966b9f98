"""This module defines `Design`, the base class of every null hypothesis that a table can be tested against.

A design supplies the observed and expected counts, the degrees of freedom, the null model for exact tests, and the
phrases that reports use. The statistic, the p-values and the verdict are computed elsewhere from those.

To add a design:

1. Subclass `Design`. `GoodnessOfFit` is the shortest example. To fit a distribution to one row or column of
   counts, subclass `fitted.FittedLaw` instead, which does most of the work.
2. Set `title` and `finding`, and implement the abstract members, which come last in the class.
3. Override either `null` or `blocks`, since the defaults cannot give a null model by themselves.
4. Override `places` if the tested cells are not simply some rows and columns of the table.
5. Add a key to `registry.DesignKey`, and an entry to `registry.OFFERS`.
"""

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
    """The counts of the groups whose percentages are compared, with one row for each group.

    `names` label the groups and `categories` the columns, and `title` and `category_title` name those two
    variables. `kind` says what a group is in the table: a "row" or a "margin". If the groups come in panels, such
    as layers, `panels` names the panel of each group.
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
    """A formula and its numbers, for showing a calculation step by step.

    `rule` is the general formula in LaTeX. `template` is the same formula with a # in place of each of the
    `numbers`.
    """

    rule: str
    template: str
    numbers: tuple[float, ...]


@dataclass(frozen=True)
class Merging:
    """A proposal to merge neighbouring classes of a one-way table.

    `labels`, `counts` and `places` have an entry for each class after merging, where `places` lists the indices of
    the table's categories that it holds. `made` lists the labels of the merged classes, and `reason` is a sentence
    that tells the user why merging is advised.
    """

    labels: Sequence[str]
    counts: Sequence[float]
    places: Sequence[Sequence[int]]
    made: Sequence[str]
    reason: str


@dataclass(frozen=True, eq=False)
class Design(ABC):
    """A table prepared for testing against one null hypothesis.

    Build one with `registry.design_for`, which calls the subclass's `of`. A design is immutable, and does not
    depend on δ. The module's docstring says how to write a subclass.

    `observed`, `expected` and `deviation` share one two-dimensional shape, and hold only the *tested cells*, which
    are the cells that enter the statistic. Their shape may differ from the table's: `places` says where each lies
    in the table, and `in_table_shape` puts values back there. The *first cell* is `observed[0, 0]`, to which
    one-sided tests and the worked example refer.

    Attributes
    ----------
    table
        The whole table, with its labels and any cells that are not tested.
    rows, columns
        The indices of the table's rows and columns that were kept. Empty ones may be left out. Unless a
        subclass overrides `places`, the tested cells are those in these rows and columns.
    observed
        The observed counts, O.
    expected
        The expected counts under the null hypothesis, E, which must be positive.
    deviation
        O − E. It is stored so that it can be correct to the last bit even where E is too large for a float to
        hold its fractional part.
    df
        The degrees of freedom of the chi-squared test.
    estimated
        The number of parameters that were estimated from the counts, apart from the totals.
    notes
        What the user should know about how the table was prepared, such as which rows were left out.
    """

    # `title` is the test's name, such as "test of independence". `finding` completes the word "evidence" in the
    # conclusion, as "of association" or "against the expected shares" does.
    title: ClassVar[str]
    finding: ClassVar[str]
    # Whether `observed` is one two-way table of independent cases, so that V and the odds ratio describe it.
    has_two_way_effects: ClassVar[bool] = False
    # Whether the tested cells are one multinomial sample, as simulation studies and pairwise comparisons require.
    is_plain_table: ClassVar[bool] = False
    # Whether the user can state expected proportions and a number of estimated parameters, which reports list.
    takes_proportions: ClassVar[bool] = False
    # The keys of `options.OPTIONS` that this design accepts.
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
    # The correction for a survey's weights, strata and clusters, or None for a simple random sample.
    rao_scott: RaoScott | None = field(default=None, init=False)

    @property
    def design_effect(self) -> float:
        """Return the survey design effect that divides the statistic, which is 1 for a simple random sample."""
        return self.rao_scott.design_effect if self.rao_scott else 1.0

    @property
    def n(self) -> float:
        """Return the sample size, which by default is the total of the tested cells."""
        return float(self.observed.sum())

    @property
    def takes_yates(self) -> bool:
        """Return whether Yates' correction can be used, which needs one df and no survey weights."""
        return self.df == 1 and not self.rao_scott

    @property
    def is_one_way(self) -> bool:
        """Return whether the table is a single row or column of counts."""
        return 1 in self.table.counts.shape

    @cached_property
    def null(self) -> Null:
        """Return the null model, whose tables exact tests enumerate and Monte Carlo tests draw.

        The default joins the null models of the `blocks`. A design that does not override `blocks` must override
        this property, which would otherwise call itself without end.
        """
        return Blocks(self.observed, self.expected, self.deviation, tuple(each.null for each in self.blocks))

    @property
    def why_not_exact(self) -> str | None:
        """Return a message that says why no exact test is possible, or None if one is."""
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
        """Return a message that says why no Monte Carlo test is possible, or None if one is.

        A Monte Carlo test may be possible where an exact one is not, since each drawn table can be fitted again.
        """
        return None if self.is_integer and self.null.refits else self.why_not_exact

    @property
    def merging(self) -> Merging | None:
        """Return a proposal to merge tail classes with small expected counts, or None if there is none to make."""
        return None

    @property
    def blocks(self) -> tuple["Design", ...]:
        """Return the parts of this design that are independent under the null, such as its layers.

        Their tested cells, taken in order, are this design's tested cells. By default a design is its own only
        block.
        """
        return (self,)

    @property
    def unwrapped(self) -> "Design":
        """Return this design's block if it has only one, and otherwise the design itself.

        A single block has the same cells and the same exact tests as the whole design.
        """
        return self.blocks[0] if len(self.blocks) == 1 else self

    @property
    def follow_ups(self) -> tuple[FollowUp, ...]:
        """Return the keys of the follow-up analyses that apply to this design.

        They are "pairs" for pairwise comparisons, "parts" for the partition of the statistic, "fourfold" for the
        further tests of a 2×2 table, and "forest" for the forest plot of the layers' odds ratios.
        """
        return ()

    @property
    def linear_test(self) -> LinearTest | None:
        """Return the trend or Mantel-Haenszel test that is reported beside CR(δ), or None if there is none."""
        return None

    @property
    def rests_on_linear_test(self) -> bool:
        """Return whether the automatic verdict comes from `linear_test` instead of CR(δ).

        It does where the linear test is the one that people expect of the design, as Mantel-Haenszel's is for
        layers.
        """
        return False

    @property
    def mean_shift(self) -> float:
        """Return the known excess of the null mean of X² over df, where more cases would not remove it.

        Many small layers are an example. The shift counts against trusting the chi-squared p-value.
        """
        return 0.0

    @property
    def can_vary(self) -> bool:
        """Return whether the null model allows any table but the observed one. If not, every p-value is 1."""
        return True

    def direction(self, is_greater: bool) -> str:
        """Return a clause that words a one-sided alternative with the table's labels, for a design with one df.

        The alternative is that the first cell's count is too large if `is_greater`, and otherwise that it is too
        small.
        """
        return f"“{self.first_cell}” is {'more' if is_greater else 'less'} common than expected"

    @property
    def orientation(self) -> Orientation:
        """Return the categories that `direction` refers to, for a design with one df.

        The default names no categories, which suits a fitted distribution because it orders its own classes.
        """
        return Orientation(self.title)

    @property
    def estimate(self) -> tuple[str, float] | None:
        """Return the name and value of the parameter that was estimated from the counts, or None if none was."""
        return None

    @property
    def eponym(self) -> str:
        """Return the name by which the test is known at δ = 1, such as "McNemar", or "" if it is Pearson's."""
        return ""

    @property
    def sources(self) -> tuple[str, ...]:
        """Return the citations that reports add for this design's own methods."""
        return ()

    @property
    def kept(self) -> Floats:
        """Return the table's counts in the rows and columns that were kept."""
        return self.table.counts.take(self.rows, axis=0).take(self.columns, axis=1)

    @property
    def groups(self) -> Groups:
        """Return the groups whose percentages are compared, which by default are the kept rows."""
        table = self.table
        return Groups(self.kept, self.row_labels, self.column_labels, table.row_title, table.column_title)

    def notes_at(self, alpha: float) -> tuple[Note, ...]:
        """Return the design's `notes`, with any further ones that depend on the significance level."""
        return self.notes

    @property
    def places(self) -> Ints:
        """Return each tested cell's index in the flattened table, in the shape of `observed`.

        The index is −1 for a cell that the table does not list, whose count is zero.
        """
        return np.asarray(self.rows[:, None] * self.table.counts.shape[1] + self.columns)

    @property
    def same_residual_as(self) -> Ints:
        """Return, for each tested cell, the flat index of the first one whose adjusted residual is the same test.

        Holm's adjustment counts such cells once. With one df, all the cells are one test.
        """
        cells = np.arange(self.observed.size).reshape(self.observed.shape)
        if self.df == 1:
            return np.zeros_like(cells)
        # With only two rows or columns, the second one's residuals are the negatives of the first one's.
        rows, columns = (1 if size == 2 else size for size in self.observed.shape)
        return np.broadcast_to(cells[:rows, :columns], cells.shape)

    @property
    def first_cell(self) -> str:
        """Return the label of the first tested cell, for use in a sentence."""
        row, column = divmod(int(self.places.flat[0]), self.table.counts.shape[1])
        return f"{self.table.row_names[row]}, {self.table.column_labels[column]}"

    @property
    def is_integer(self) -> bool:
        """Return whether every tested count is a whole number."""
        return bool((self.observed == np.floor(self.observed)).all())

    @property
    def row_labels(self) -> list[str]:
        """Return the labels of the kept rows, each preceded by its layer's name if there are layers."""
        return [self.table.row_names[row] for row in self.rows]

    @property
    def column_labels(self) -> list[str]:
        """Return the labels of the kept columns."""
        return [self.table.column_labels[column] for column in self.columns]

    @property
    def one_way_labels(self) -> list[str]:
        """Return the category labels of a one-way table, whether it is a row or a column."""
        return self.column_labels if len(self.rows) == 1 else self.row_labels

    @property
    def one_way_title(self) -> str:
        """Return the name of a one-way table's variable, whether it is a row or a column."""
        return self.table.column_title if len(self.rows) == 1 else self.table.row_title

    def table_of(self, cells: Floats | Ints) -> Table:
        """Return a copy of the table with the flat array `cells`, such as a random draw, in its tested cells."""
        counts = self.in_table_shape(np.reshape(cells, self.observed.shape).astype(np.float64))
        return replace(self.table, counts=np.where(np.isnan(counts), self.table.counts, counts))

    def in_table_shape(self, values: Floats) -> Floats:
        """Lay out one value per tested cell in the shape of the whole table, with NaN in the untested cells."""
        whole = np.full(self.table.counts.shape, np.nan)
        places = self.places
        whole.put(places[places >= 0], values[places >= 0])
        return whole

    @classmethod
    @abstractmethod
    def suits(cls, table: Table) -> bool:
        """Return whether this design can be used on a table with this shape and these labels."""

    @classmethod
    @abstractmethod
    def of(cls, table: Table, stated: DesignOptions) -> Self:
        """Build the design from a table and the options that the user stated.

        Raise `InputError` if the table cannot be tested. `design_for` does not call `suits` for a design that the
        user asked for by name, so check the table's shape here too.
        """

    @property
    @abstractmethod
    def given(self) -> str:
        """Return the words for what the `null` model holds fixed, such as "row and column totals"."""

    @property
    @abstractmethod
    def subject(self) -> str:
        """Return a noun phrase for what the test looks for, to follow the words "showed a significant"."""

    @property
    @abstractmethod
    def hypotheses(self) -> tuple[str, str]:
        """Return the null hypothesis and its alternative, each as a sentence."""

    @property
    @abstractmethod
    def fisher_name(self) -> str:
        """Return the name of the exact test that orders tables by their probability, such as "Fisher"."""

    @property
    @abstractmethod
    def expected_working(self) -> Working:
        """Return the formula and the numbers that give the first cell's expected count."""

    @property
    @abstractmethod
    def df_working(self) -> Working:
        """Return the formula and the numbers that give the degrees of freedom."""

    @property
    @abstractmethod
    def residual_variance(self) -> Floats:
        """Return the null variance of each Pearson residual (O − E)/√E (Haberman, 1973), or NaN where unknown."""


def few_of(names: Sequence[str]) -> str:
    """Join up to four names with commas for a message, and say how many more there are."""
    return ", ".join(names[:4]) + (f" and {len(names) - 4} more" if len(names) > 4 else "")


def share_of_others(totals: Floats) -> Floats:
    """Return 1 − total/n for each total, where n is their sum.

    It is computed by adding the other totals, which avoids cancellation when one category holds nearly every case.
    """
    flat = totals.ravel()
    return np.asarray(((1 - np.eye(flat.size)) * flat).sum(axis=1) / flat.sum()).reshape(totals.shape)
