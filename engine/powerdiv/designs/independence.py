"""This module defines the test of independence for a two-way table, and its expected counts."""

from collections.abc import Sequence
from functools import cached_property
from typing import Self

import numpy as np

from powerdiv.basics.arrays import Floats
from powerdiv.basics.errors import InputError
from powerdiv.basics.notes import Note
from powerdiv.designs.design import Design, FollowUp, Working, few_of, share_of_others
from powerdiv.designs.nulls.margins import Margins
from powerdiv.designs.nulls.null import Null
from powerdiv.designs.options import DesignOptions, Orientation
from powerdiv.statistic.table import Table


class Independence(Design):
    """The test that a table's rows and columns are independent. Empty rows and columns are left out."""

    title = "test of independence"
    finding = "of association"
    given = "row and column totals"
    has_two_way_effects = True
    is_plain_table = True

    @classmethod
    def suits(cls, table: Table) -> bool:
        return 1 not in table.counts.shape

    @classmethod
    def of(cls, table: Table, stated: DesignOptions) -> Self:
        filled_rows, filled_columns = table.counts.any(axis=1), table.counts.any(axis=0)
        rows, columns = np.flatnonzero(filled_rows), np.flatnonzero(filled_columns)
        if min(len(rows), len(columns)) < 2:
            kind = "row" if len(rows) < 2 else "column"
            raise InputError(
                f"Only one {kind} has counts, and a test of independence needs at least two. "
                f"For goodness of fit, remove the empty {kind}s."
            )
        observed = table.counts[np.ix_(rows, columns)]
        df = (len(rows) - 1) * (len(columns) - 1)
        empty = [f"row “{table.row_labels[i]}”" for i in np.flatnonzero(~filled_rows)]
        empty += [f"column “{table.column_labels[j]}”" for j in np.flatnonzero(~filled_columns)]
        notes: tuple[Note, ...] = ()
        if empty:
            notes = (
                Note("empty-dropped", f"Left out because empty: {few_of(empty)}. That makes df = {df}."),
            )
        expected, deviation = expected_under_independence(observed)
        return cls(table, rows, columns, observed, expected, deviation, df, 0, notes)

    @cached_property
    def null(self) -> Null:
        return Margins(self.observed, self.expected, self.deviation)

    @property
    def follow_ups(self) -> tuple[FollowUp, ...]:
        return ("fourfold" if self.df == 1 else "pairs", "parts")

    @property
    def subject(self) -> str:
        return association_in(self.table)

    @property
    def hypotheses(self) -> tuple[str, str]:
        both = variables_of(self.table)
        return f"{both} are independent.", f"{both} are associated."

    def direction(self, is_greater: bool) -> str:
        return more_common(self.column_labels[0], self.row_labels, is_greater)

    @property
    def orientation(self) -> Orientation:
        return Orientation("association", self.row_labels, self.column_labels)

    @property
    def fisher_name(self) -> str:
        return "Fisher" if self.df == 1 else "Fisher-Freeman-Halton"

    @property
    def expected_working(self) -> Working:
        return Working(
            r"\frac{\mathrm{row\ total} \times \mathrm{column\ total}}{n}",
            r"\frac{# \times #}{#}",
            (self.observed[0].sum(), self.observed[:, 0].sum(), self.n),
        )

    @property
    def df_working(self) -> Working:
        return Working(r"(\mathrm{rows} - 1)(\mathrm{columns} - 1)", "(# - 1)(# - 1)", self.observed.shape)

    @property
    def residual_variance(self) -> Floats:
        rows, columns = (self.observed.sum(axis=axis, keepdims=True) for axis in (1, 0))
        return share_of_others(rows) * share_of_others(columns)


def association_in(table: Table) -> str:
    """Return the phrase "association between A and B", or just "association" unless both variables have titles."""
    rows, columns = table.row_title, table.column_title
    return f"association between {rows} and {columns}" if rows and columns else "association"


def more_common(outcome: str, groups: Sequence[str], is_greater: bool) -> str:
    """Return a clause that says the outcome is more, or less, common in the first group than in the second."""
    return f"“{outcome}” is {'more' if is_greater else 'less'} common for {groups[0]} than for {groups[1]}"


def variables_of(table: Table) -> str:
    """Return the names of both variables joined by "and", worded to begin a sentence."""
    return f"{table.row_title or 'The row variable'} and {table.column_title or 'the column variable'}"


def expected_under_independence(observed: Floats) -> tuple[Floats, Floats]:
    """Return E = row total × column total / n, and O − E, for a table or a stack of tables."""
    row_totals = observed.sum(axis=-1, keepdims=True)
    column_totals = observed.sum(axis=-2, keepdims=True)
    n = row_totals.sum(axis=-2, keepdims=True)
    # When O ≈ E, O·n and the product of the margins nearly cancel, so the rounding error of each is kept.
    scaled, scaled_error = _two_product(observed, n)
    product, product_error = _two_product(row_totals, column_totals)
    return product / n, ((scaled - product) + (scaled_error - product_error)) / n


def _two_product(a: Floats, b: Floats) -> tuple[Floats, Floats]:
    """Return the rounded product a·b and its exact rounding error (Dekker, 1971)."""

    def halves(x: Floats) -> tuple[Floats, Floats]:
        spread = x * (2**27 + 1)
        high = spread - (spread - x)
        return high, x - high

    (a_high, a_low), (b_high, b_low) = halves(a), halves(b)
    product = a * b
    return product, a_high * b_high - product + a_high * b_low + a_low * b_high + a_low * b_low
