"""Random tables under the null hypothesis, with the observed margins."""

from __future__ import annotations  # So that naming np.random does not load it.

from collections.abc import Callable, Iterator
from typing import TypeVar

import numpy as np

from powerdiv.basics.arrays import Ints
from powerdiv.basics.limits import check_seed, check_whole
from powerdiv.basics.parallel import in_order
from powerdiv.basics.watch import Watch
from powerdiv.designs.design import Design
from powerdiv.exact.sampling import hypergeometric
from powerdiv.exact.sampling.hypergeometric import Tabulated

Result = TypeVar("Result")

MAX_DRAWS = 10**10

_CELLS_IN_A_BATCH = 2_000_000
_MOST_IN_A_BATCH = 50_000
_CASES_PER_CELL_TO_SHUFFLE = 3
_PILOT = 150
_MOST_TABULATED = 2_000_000


def draw_with_margins(
    random: np.random.Generator,
    rows: Ints,
    columns: Ints,
    watch: Watch,
    tabulated: dict[tuple[int, int], Tabulated] | None = None,
) -> Ints:
    """Tables of shape (r, c, tables) for margins of shape (categories, tables), all with one n.

    Each cell takes a hypergeometric share of what its column still needs. Cells on one antidiagonal do
    not depend on each other, so they are drawn together.
    """
    r, c = len(rows), len(columns)
    if not tabulated and rows[:, 0].sum() <= _CASES_PER_CELL_TO_SHUFFLE * (r - 1) * (c - 1):
        return _shuffle(random, rows, columns)
    tables = np.empty((r, c, rows.shape[1]), dtype=np.int64)
    left, need = rows.copy(), columns.copy()
    below = np.cumsum(columns[::-1], axis=0)[::-1].copy()
    for diagonal in range(r + c - 3):
        watch.check()
        down = range(max(0, diagonal - c + 2), min(r - 1, diagonal + 1))
        # The rows run down as the columns run back.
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
    """Give the cases their column labels in random order, and count."""
    (r, count), c = rows.shape, len(columns)
    labels = np.repeat(np.tile(np.arange(c) * count, count), columns.T.ravel()).reshape(count, -1)
    random.permuted(labels, axis=1, out=labels)
    places = np.repeat(np.add.outer(np.arange(count), np.arange(r) * c * count), rows.T.ravel())
    places += labels.ravel()
    return np.bincount(places, minlength=r * c * count).reshape(r, c, count)


class Sampler:
    """Draws in fixed batches, each from its own stream, so the number of threads changes nothing."""

    def __init__(self, design: Design, draws: int, seed: int) -> None:
        self.draws = check_whole(draws, "The number of draws", 1, MAX_DRAWS)
        self.seed = check_seed(seed)
        self._design = design
        most = min(_CELLS_IN_A_BATCH // design.observed.size, _MOST_IN_A_BATCH)
        self._batch = max(min(most, self.draws // 8 + 1), most // 4)  # Enough batches to keep the cores even.
        totals = [design.observed.sum(axis=axis).astype(np.int64) for axis in (1, 0)]
        # Small margins go first, which keeps the urns few and leaves the large cells to subtraction.
        self._orders = [np.argsort(margin, kind="stable") for margin in totals]
        self._margins = [np.sort(margin)[:, None] for margin in totals]
        self._tabulated: dict[tuple[int, int], Tabulated] = {}

    def map(self, work: Callable[[Ints], Result], watch: Watch) -> Iterator[Result]:
        """`work` applied to each batch of tables, which has the shape (cells, tables)."""
        if (
            self._design.fixes_margins
            and self.draws >= 20_000
            and self._batch >= 5000
            and self._design.n > self._design.df
        ):
            self._tabulate(watch)
        starts = range(0, self.draws, self._batch)
        for start, result in zip(
            starts, in_order(lambda first: work(self._draw(first, watch)), starts), strict=True
        ):
            watch.report((start + self._batch) / self.draws)
            yield result

    def _draw(self, first: int, watch: Watch) -> Ints:
        random, count = np.random.default_rng([self.seed, first]), min(self._batch, self.draws - first)
        design = self._design
        if not design.fixes_margins:
            return random.multinomial(int(design.n), design.expected.ravel() / design.n, count).T.copy()
        cells = np.argsort(np.add.outer(self._orders[0] * len(self._orders[1]), self._orders[1]).ravel())
        return self._sorted_tables(random, count, watch).reshape(-1, count).take(cells, axis=0)

    def _sorted_tables(self, random: np.random.Generator, count: int, watch: Watch) -> Ints:
        rows, columns = (np.repeat(margin, count, axis=1) for margin in self._margins)
        return draw_with_margins(random, rows, columns, watch, self._tabulated)

    def _tabulate(self, watch: Watch) -> None:
        """Tabulate the urns that a pilot run meets, for each cell where that costs less than it saves."""
        self._tabulated = {}
        pilot = self._sorted_tables(np.random.default_rng(0), _PILOT, watch)
        boxes, room = {}, _MOST_TABULATED
        for i, j in np.ndindex(pilot.shape[0] - 1, pilot.shape[1] - 1):
            urns = np.array(
                [pilot[i, j:].sum(axis=0), pilot[i + 1 :, j:].sum(axis=(0, 1)), pilot[i:, j].sum(axis=0)]
            )
            low, shape = urns.min(axis=1), np.ptp(urns, axis=1) + 1
            size = shape.prod(dtype=np.float64) * Tabulated.width(low, shape)
            if low.sum() < 10_000 and size <= min(self.draws / 2, 500_000, room):
                boxes[i, j], room = (low, shape), room - int(size)
        for cell, table in zip(
            boxes, in_order(lambda box: Tabulated(*box), list(boxes.values())), strict=True
        ):
            watch.check()
            self._tabulated[cell] = table
