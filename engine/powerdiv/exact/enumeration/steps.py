"""This module defines the stages of the network algorithm, each of which fills one free cell of the table.

A node is the totals that remain to be placed, packed into one integer.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from itertools import accumulate

import numpy as np

from powerdiv.basics.arrays import Floats, Ints
from powerdiv.exact.enumeration.scores import CellScores, ScoredTable, too_large
from powerdiv.statistic.poisson import log_poisson_of_counts


@dataclass(frozen=True, eq=False)
class Quantity:
    """A count that equals `base` + `way`·x at each node, where x is the count in the free cell.

    Its Poisson probability with this `mean` is a factor of P(x). If it is the count of a completed cell, `cell`
    gives its score. If it is the remainder of a row, `future` gives the least score that the remainder will add.
    Otherwise both are None.
    """

    base: Ints
    way: int
    mean: float
    cell: CellScores | None
    future: CellScores | None = None


@dataclass(frozen=True, eq=False)
class Choices:
    """The conditional distribution of the free cell's count x at each node, from `low` to `high`.

    P(x) is the product of the Poisson probabilities of the `quantities`, divided by exp(`log_total`). `other_rows`
    is the least score that the rows outside the quantities will add. The count x leads to the node `next_node` +
    x·`next_node_per_count`.
    """

    low: Ints
    high: Ints
    mean: Floats
    variance: Floats
    other_rows: Ints
    quantities: list[Quantity]
    log_total: Floats
    next_node: Ints
    next_node_per_count: int


class Step(ABC):
    """One stage of the network, which fills one free cell."""

    @abstractmethod
    def choices(self, nodes: Ints) -> Choices:
        """Return the distribution of this step's cell at each node, and the nodes that its counts lead to."""

    def canonical(self, nodes: Ints) -> Ints:
        """Map the nodes after this step to canonical ones, so that nodes with equivalent completions merge."""
        return nodes


def _rests(cells: list[CellScores]) -> list[CellScores]:
    """Return, for each position in a row, the cells from there to the end merged into one."""
    return list(accumulate(reversed(cells), CellScores.merged))[::-1]


def _rest(base: Ints, way: int, rest: CellScores, is_finished: bool) -> Quantity:
    return Quantity(base, way, rest.expected, *((rest, None) if is_finished else (None, rest)))


class _CategoryStep(Step):
    """A step for goodness of fit, in which one category's count is binomial given the cases that remain."""

    def __init__(self, cell: CellScores, rest: CellScores, is_last: bool) -> None:
        self._cell, self._rest, self._is_last = cell, rest, is_last

    def choices(self, nodes: Ints) -> Choices:
        cell, zero, both = self._cell, np.zeros_like(nodes), self._cell.expected + self._rest.expected
        mean = nodes.astype(np.float64) * (cell.expected / both)
        return Choices(
            low=zero + cell.low,
            high=np.minimum(nodes, cell.high),
            mean=mean,
            variance=mean * (self._rest.expected / both),
            other_rows=zero,
            quantities=[Quantity(zero, 1, cell.expected, cell), _rest(nodes, -1, self._rest, self._is_last)],
            log_total=log_poisson_of_counts(nodes, both),
            next_node=zero if self._is_last else nodes,
            next_node_per_count=0 if self._is_last else -1,
        )


class _CellStep(Step):
    """A step for independence, in which one cell's count is hypergeometric given the totals that remain.

    The node's digits are the remaining total of each row, and then that of the current column. The last row and the
    last column have no steps, since the margins determine them.
    """

    def __init__(
        self, table: ScoredTable, rests: list[list[CellScores]], radices: Ints, row: int, column: int
    ) -> None:
        self._table, self._radices, self._row, self._column = table, radices, row, column
        self._rests = rests
        self._places = np.append(1, np.cumprod(radices)[:-1])
        self._ends_column = row == len(table.row_totals) - 2
        self._ends_row = column == len(table.column_totals) - 2

    def _digits(self, nodes: Ints) -> Ints:
        return np.asarray(nodes // self._places[:, None] % self._radices[:, None])

    def choices(self, nodes: Ints) -> Choices:
        i, j, table, places = self._row, self._column, self._table, self._places
        digits = self._digits(nodes)
        own, below, need = digits[i], digits[i + 1 : -1].sum(axis=0), digits[-1]
        here, right = table.expected[i, j], table.expected[i, j + 1 :].sum()
        under, corner = table.expected[i + 1 :, j].sum(), table.expected[i + 1 :, j + 1 :].sum()
        log_total = (
            log_poisson_of_counts(own, here + right)
            + log_poisson_of_counts(below, under + corner)
            + log_poisson_of_counts(need, here + under)
            + log_poisson_of_counts(own + below - need, right + corner)
            - log_poisson_of_counts(own + below, here + right + under + corner)
        )
        if self._ends_row and self._ends_column:
            next_node, per_count = np.zeros_like(nodes), 0
        elif self._ends_row:
            next_node, per_count = nodes - own * places[i], -places[-1]
        elif self._ends_column:
            next_node = nodes - need * places[-2] + (table.column_totals[j + 1] - need) * places[-1]
            per_count = places[-2] - places[i]
        else:
            next_node, per_count = nodes, -places[i] - places[-1]
        rests, zero = self._rests, np.zeros_like(nodes)
        quantities = [
            Quantity(zero, 1, here, table.cells[i][j]),
            _rest(own, -1, rests[i][j + 1], self._ends_row),
            Quantity(need, -1, under, table.cells[-1][j] if self._ends_column else None),
            _rest(below - need, 1, rests[-1][j + 1], self._ends_row)
            if self._ends_column
            else Quantity(below - need, 1, corner, None),
        ]
        passed = [rests[k][j + 1].score(digits[k]) for k in range(0 if self._ends_row else i)]
        waiting = [rests[k][j].score(digits[k]) for k in range(i + 1, 0 if self._ends_column else len(rests))]
        pool = np.maximum(own + below, 2)
        mean = own * (need / np.maximum(own + below, 1))
        return Choices(
            low=np.maximum(need - below, table.cells[i][j].low),
            high=np.minimum(np.minimum(own, need), table.cells[i][j].high),
            mean=mean,
            variance=mean * (below / pool) * ((pool - need) / (pool - 1)),
            other_rows=sum(passed + waiting, zero),
            quantities=quantities,
            log_total=log_total,
            next_node=next_node,
            next_node_per_count=int(per_count),
        )

    def canonical(self, nodes: Ints) -> Ints:
        """Sort the remaining totals of interchangeable rows, among those already filled in this column."""
        totals = self._table.row_totals[: self._row + 1 + self._ends_column]
        classes = np.zeros_like(totals) if self._table.pooled else totals
        alike = [np.flatnonzero(classes == value) for value in set(classes[-2:].tolist())]
        alike = [rows for rows in alike if len(rows) > 1]
        if self._ends_row or not alike:
            return nodes
        digits = self._digits(nodes)
        for rows in alike:
            digits[rows] = np.sort(digits[rows], axis=0)
        return np.asarray(self._places @ digits)


def plan(table: ScoredTable) -> tuple[int, list[Step]]:
    """Return the network's initial node, and the steps that lead from it to a complete table."""
    rows, columns = table.expected.shape
    rests = [_rests(row) for row in table.cells]
    if rows == 1:
        return int(table.row_totals[0]), [
            _CategoryStep(table.cells[0][j], rests[0][j + 1], j == columns - 2) for j in range(columns - 1)
        ]
    digits = [*table.row_totals.tolist(), int(table.column_totals[0])]
    radices = np.append(table.row_totals, table.column_totals.max()) + 1
    if math.prod(radices.tolist()) >= 2**62:
        raise too_large()
    first = sum(digit * math.prod(radices[:place].tolist()) for place, digit in enumerate(digits))
    return first, [
        _CellStep(table, rests, radices, i, j) for j in range(columns - 1) for i in range(rows - 1)
    ]
