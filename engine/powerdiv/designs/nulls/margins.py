"""This module defines the null model of independence in a two-way table, and draws tables with fixed margins."""

from __future__ import annotations  # Annotations then do not import np.random.

import math
from fractions import Fraction
from typing import Self

import numpy as np

from powerdiv.basics.arrays import Floats, Ints
from powerdiv.basics.parallel import in_order
from powerdiv.basics.task_control import TaskControl
from powerdiv.designs.nulls import hypergeometric
from powerdiv.designs.nulls.hypergeometric import Tabulated
from powerdiv.designs.nulls.listing import every_table
from powerdiv.designs.nulls.null import Draw, Null
from powerdiv.statistic.poisson import log_poisson

_CASES_PER_CELL_TO_SHUFFLE = 3
_PILOT = 150
_MOST_TABULATED = 2_000_000


class Margins(Null):
    """The multivariate hypergeometric distribution of a two-way table, given its row and column totals."""

    fixes_columns = True

    def draw(self, random: np.random.Generator, count: int, control: TaskControl) -> Ints:
        return _Urns(self.observed)(random, count, control)

    def way_to_draw(self, draws: int, batch: int, control: TaskControl) -> Draw:
        urns, df = _Urns(self.observed), math.prod(size - 1 for size in self.observed.shape)
        if draws >= 20_000 and batch >= 5000 and self.n > df:
            return urns.tabulated_for(draws, control)
        return urns

    @property
    def log_normaliser(self) -> float:
        margins = np.concatenate([self.observed.sum(axis=0), self.observed.sum(axis=1)])
        return float(log_poisson(margins, margins).sum()) - float(log_poisson(self.n, self.n))

    def exact_expected(self, cell: int) -> Fraction:
        row, column = divmod(cell, self.observed.shape[1])
        return Fraction(int(self.observed[row].sum()) * int(self.observed[:, column].sum()), int(self.n))

    def tables(self, most_cells: float, control: TaskControl) -> Ints | None:
        rows, columns = (self.observed.sum(axis=axis).astype(np.int64)[:, None] for axis in (1, 0))
        listed = every_table(rows, columns, most_cells, control)
        return None if listed is None else listed[1]

    @property
    def step(self) -> Ints:
        return np.array([1, -1, -1, 1])


def draw_with_margins(
    random: np.random.Generator,
    rows: Ints,
    columns: Ints,
    control: TaskControl,
    tabulated: dict[tuple[int, int], Tabulated] | None = None,
) -> Ints:
    """Draw one table for each set of margins, by a random permutation if they are sparse and otherwise cell by
    cell.

    The margins have the shape (categories, tables), and must all have the same n. The result has the shape (rows,
    columns, tables).
    """
    if not tabulated and rows[:, 0].sum() <= _CASES_PER_CELL_TO_SHUFFLE * (len(rows) - 1) * (
        len(columns) - 1
    ):
        return _shuffle(random, rows, columns)
    return draw_from_urns(random, rows, columns, control, tabulated)


def draw_from_urns(
    random: np.random.Generator,
    rows: Ints,
    columns: Ints,
    control: TaskControl,
    tabulated: dict[tuple[int, int], Tabulated] | None = None,
) -> Ints:
    """Draw one table for each set of margins, taking each cell as hypergeometric given the totals that remain.

    The shapes are those of `draw_with_margins`, but the tables may differ in n. Cells on one antidiagonal do not
    depend on each other, so they are drawn together. `tabulated` holds quicker samplers for some cells, by (row,
    column).
    """
    r, c = len(rows), len(columns)
    tables = np.empty((r, c, rows.shape[1]), dtype=np.int64)
    left, need = rows.copy(), columns.copy()
    below = np.cumsum(columns[::-1], axis=0)[::-1].copy()
    for diagonal in range(r + c - 3):
        control.check()
        down = range(max(0, diagonal - c + 2), min(r - 1, diagonal + 1))
        # Along an antidiagonal, the row index rises as the column index falls.
        i, j = slice(down[0], down[-1] + 1), slice(diagonal - down[-1], diagonal - down[0] + 1)
        good, bad, sample = left[i], below[j][::-1], need[j][::-1]
        bad -= good
        if tabulated:
            for place, row in enumerate(down):
                draw = (
                    tabulated[row, diagonal - row].draw
                    if (row, diagonal - row) in tabulated
                    else hypergeometric.draw
                )
                tables[row, diagonal - row] = x = draw(random, good[place], bad[place], sample[place])
                good[place] -= x
                sample[place] -= x
        else:
            tables[down, diagonal - np.array(down)] = x = hypergeometric.draw(random, good, bad, sample)
            good -= x
            sample -= x
    tables[-1, :-1], tables[:-1, -1] = need[:-1], left[:-1]
    tables[-1, -1] = left[-1] - need[:-1].sum(axis=0)
    return tables


def _shuffle(random: np.random.Generator, rows: Ints, columns: Ints) -> Ints:
    """Draw tables by randomly permuting the cases' column labels, and counting the cases in each cell."""
    (r, count), c = rows.shape, len(columns)
    labels = np.repeat(np.tile(np.arange(c) * count, count), columns.T.ravel()).reshape(count, -1)
    random.permuted(labels, axis=1, out=labels)
    places = np.repeat(np.add.outer(np.arange(count), np.arange(r) * c * count), rows.T.ravel())
    places += labels.ravel()
    return np.bincount(places, minlength=r * c * count).reshape(r, c, count)


class _Urns:
    """A `Draw` function for tables with the margins of `observed`."""

    def __init__(self, observed: Floats) -> None:
        totals = [observed.sum(axis=axis).astype(np.int64) for axis in (1, 0)]
        # Small margins go first, which keeps the distinct urns few and leaves the large cells to be found by
        # subtraction.
        rows, columns = (np.argsort(margin, kind="stable") for margin in totals)
        self._cells = np.argsort(np.add.outer(rows * len(columns), columns).ravel())
        self._margins = [np.sort(margin)[:, None] for margin in totals]
        self._tabulated: dict[tuple[int, int], Tabulated] = {}

    def __call__(self, random: np.random.Generator, count: int, control: TaskControl) -> Ints:
        return self._sorted_tables(random, count, control).reshape(-1, count).take(self._cells, axis=0)

    def _sorted_tables(self, random: np.random.Generator, count: int, control: TaskControl) -> Ints:
        rows, columns = (np.repeat(margin, count, axis=1) for margin in self._margins)
        return draw_with_margins(random, rows, columns, control, self._tabulated)

    def tabulated_for(self, draws: int, control: TaskControl) -> Self:
        """Tabulate the urns seen in a pilot run, for each cell where that saves time over `draws` tables. Return
        self.
        """
        pilot = self._sorted_tables(np.random.default_rng(0), _PILOT, control)
        boxes, room = {}, _MOST_TABULATED
        for i, j in np.ndindex(pilot.shape[0] - 1, pilot.shape[1] - 1):
            urns = np.array(
                [pilot[i, j:].sum(axis=0), pilot[i + 1 :, j:].sum(axis=(0, 1)), pilot[i:, j].sum(axis=0)]
            )
            low, shape = urns.min(axis=1), np.ptp(urns, axis=1) + 1
            size = shape.prod(dtype=np.float64) * Tabulated.width(low, shape)
            if low.sum() < 10_000 and size <= min(draws / 2, 500_000, room):
                boxes[i, j], room = (low, shape), room - int(size)
        for cell, table in zip(
            boxes, in_order(lambda box: Tabulated(*box), list(boxes.values())), strict=True
        ):
            control.check()
            self._tabulated[cell] = table
        return self
