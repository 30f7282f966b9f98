"""This module defines the test of symmetry for cases that are classified twice (McNemar, 1947; Bowker, 1948)."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from powerdiv.basics import sources
from powerdiv.basics.arrays import Floats, Ints
from powerdiv.basics.notes import Note
from powerdiv.designs.design import Design, Groups, Working
from powerdiv.designs.goodness_of_fit import GoodnessOfFit
from powerdiv.designs.options import DesignOptions, Orientation
from powerdiv.designs.pairing import pairing_of, required_pairing
from powerdiv.designs.scores import places_for
from powerdiv.statistic.table import Table


@dataclass(frozen=True, eq=False)
class Paired(Design):
    """The test that a square table of matched pairs is symmetric.

    Each row of `observed` holds an off-diagonal cell and its mirror image, unless both are empty. `mirrors` has
    their indices in the flattened table, or −1 for a cell that the table does not list.

    `square` is the whole table, with the same `categories` in the same order on both axes. `steps` are the
    categories' positions on their scale, for weighted κ. `sides` name the two occasions, or are blank. `first_move`
    is the row and column in `square` of the first tested cell.
    """

    title = "test of symmetry"
    finding = "of a difference within pairs"
    given = "number of discordant pairs"

    square: Floats
    categories: tuple[str, ...]
    mirrors: Ints
    sides: tuple[str, str]
    steps: Floats
    first_move: tuple[int, int]

    @classmethod
    def suits(cls, table: Table) -> bool:
        """Return whether the table is two-way, with no layers, and its rows can be matched with its columns."""
        return 1 not in table.counts.shape and not table.layers and pairing_of(table) is not None

    @classmethod
    def of(cls, table: Table, stated: DesignOptions) -> Self:
        pairing = required_pairing(table)
        rows, columns, width = pairing.rows, pairing.columns, table.counts.shape[1]
        places = np.where((rows[:, None] < 0) | (columns < 0), -1, np.add.outer(rows * width, columns))
        square = np.where(places < 0, 0, table.counts.take(places))
        i, j = np.nonzero(np.triu(square + square.T, 1))
        notes = list(pairing.notes)
        if not len(i):
            # A cell on the diagonal is its own mirror image, and gives a statistic of 0 at every δ.
            i = j = np.array([square.diagonal().argmax()])
            message = (
                "Every pair agrees, so nothing speaks against symmetry. It is κ that describes this table."
            )
            notes.append(Note("all-pairs-agree", message))
        elif empty := len(square) * (len(square) - 1) // 2 - len(i):
            message = f"For {empty:,} of the pairs of categories, no case has one of each. That makes df = {len(i):,}."
            notes.append(Note("empty-dropped", message))
        mirrors = np.column_stack([places[i, j], places[j, i]])
        is_turned = mirrors[:, 0] < 0
        mirrors = np.where(is_turned[:, None], mirrors[:, ::-1], mirrors)
        first_move = (int(j[0]), int(i[0])) if is_turned[0] else (int(i[0]), int(j[0]))
        observed = np.where(mirrors < 0, 0, table.counts.take(mirrors))
        expected, deviation = (observed + observed[:, ::-1]) / 2, (observed - observed[:, ::-1]) / 2
        steps, order_notes = _steps(pairing.categories, stated)
        return cls(
            table=table,
            rows=np.flatnonzero(table.counts.any(axis=1)),
            columns=np.flatnonzero(table.counts.any(axis=0)),
            observed=observed,
            expected=expected,
            deviation=deviation,
            df=len(i),
            estimated=0,
            notes=(*notes, *order_notes),
            square=square,
            categories=pairing.categories,
            mirrors=mirrors,
            sides=pairing.sides,
            steps=steps,
            first_move=first_move,
        )

    @property
    def is_one_way(self) -> bool:
        return False

    @property
    def all_agree(self) -> bool:
        """Return whether every pair lies on the diagonal, so that there are no discordant pairs."""
        return self.first_move[0] == self.first_move[1]

    @property
    def can_vary(self) -> bool:
        return not self.all_agree

    def direction(self, is_greater: bool) -> str:
        more, less = self.groups.names if is_greater else self.groups.names[::-1]
        return f"“{self.categories[self.first_move[0]]}” is more common for {more} than for {less}"

    @property
    def orientation(self) -> Orientation:
        """Return the row and column labels of the first tested cell, each followed by that of its mirror image."""
        cells = [divmod(int(place), self.table.counts.shape[1]) for place in self.mirrors[0] if place >= 0]
        rows = [self.table.row_labels[row] for row, _ in cells]
        columns = [self.table.column_labels[column] for _, column in cells]
        return Orientation("change", rows, columns, moves_together=True)

    @property
    def n(self) -> float:
        """Return the number of pairs, including the concordant ones on the diagonal."""
        return float(self.square.sum())

    @property
    def places(self) -> Ints:
        return self.mirrors

    def table_of(self, cells: Floats | Ints) -> Table:
        square, pairs = self.square.copy(), np.reshape(cells, (-1, 2))
        i, j = np.nonzero(np.triu(square + square.T, 1))
        is_turned = square[i, j] != self.observed[:, 0]
        square[i, j], square[j, i] = np.where(is_turned[:, None], pairs[:, ::-1], pairs).T
        return Table(square, self.categories, self.categories)

    @property
    def same_residual_as(self) -> Ints:
        return np.arange(self.observed.size).reshape(-1, 2) // 2 * 2

    @cached_property
    def blocks(self) -> tuple[Design, ...]:
        """Return a test of equal proportions for each cell and its mirror image.

        Only the blocks' arrays are used, so they share one placeholder table, which makes thousands quick to build.
        """
        even, arrays = (
            GoodnessOfFit.of(Table([1, 1]), DesignOptions()),
            (self.observed, self.expected, self.deviation),
        )
        return tuple(
            replace(even, observed=observed, expected=expected, deviation=deviation)
            for observed, expected, deviation in zip(*(each[:, None] for each in arrays), strict=True)
        )

    @property
    def eponym(self) -> str:
        return "McNemar" if len(self.square) == 2 else "Bowker"

    @property
    def sources(self) -> tuple[str, ...]:
        return (sources.MCNEMAR if len(self.square) == 2 else sources.BOWKER, sources.COHEN_KAPPA)

    @property
    def groups(self) -> Groups:
        """Return the row totals and the column totals as two groups, one for each occasion."""
        names = self.sides[0] or "the rows", self.sides[1] or "the columns"
        return Groups(
            np.array([self.square.sum(axis=1), self.square.sum(axis=0)]),
            names,
            self.categories,
            kind="margin",
        )

    @property
    def subject(self) -> str:
        rows, columns = self.sides
        both = f"{rows} and {columns}" if rows and columns else "the paired responses"
        return f"{'difference' if len(self.square) == 2 else 'asymmetry'} between {both}"

    @property
    def hypotheses(self) -> tuple[str, str]:
        if len(self.square) == 2:
            share, (first, second) = f"The share of “{self.categories[0]}”", self.groups.names
            return f"{share} is the same for {first} as for {second}.", "The two shares differ."
        return (
            "A pair is as likely to differ one way as the other, for every two categories.",
            "For some two categories, pairs differ one way more often than the other.",
        )

    @property
    def fisher_name(self) -> str:
        return "Binomial"

    @property
    def expected_working(self) -> Working:
        return Working(r"\frac{O_{ij} + O_{ji}}{2}", r"\frac{# + #}{2}", tuple(self.observed[0]))

    @property
    def df_working(self) -> Working:
        k, rule = len(self.square), r"\frac{\mathrm{categories} \times (\mathrm{categories} - 1)}{2}"
        if not (unused := k * (k - 1) // 2 - self.df):
            return Working(rule, r"\frac{# \times #}{2}", (k, k - 1))
        return Working(
            rule + r" - \mathrm{pairs\ with\ no\ cases}", r"\frac{# \times #}{2} - #", (k, k - 1, unused)
        )

    @property
    def residual_variance(self) -> Floats:
        return np.full(self.observed.shape, 0.5)


def _steps(categories: tuple[str, ...], stated: DesignOptions) -> tuple[Floats, list[Note]]:
    """Return the categories' positions on their scale, with notes on any order that was guessed.

    Only weighted κ uses the order, and it is not computed for two categories.
    """
    everyone = np.arange(len(categories))
    if stated.ordered or len(categories) == 2:
        return everyone.astype(np.float64), []
    steps, notes = places_for("row", categories, everyone, stated)
    return steps, [replace(note, message=f"{note.message} Only weighted κ depends on it.") for note in notes]
