"""Random tables under the null hypothesis, with the totals that the design holds fixed."""

from __future__ import annotations  # So that naming np.random does not load it.

import math
from collections.abc import Callable, Iterator
from typing import Self, TypeVar

import numpy as np

from powerdiv.basics.arrays import Ints
from powerdiv.basics.limits import check_seed, check_whole
from powerdiv.basics.parallel import in_order
from powerdiv.basics.watch import Watch
from powerdiv.designs.design import Design, Fixed
from powerdiv.exact.conditioning import allele_counts, unwrapped
from powerdiv.exact.sampling import hypergeometric
from powerdiv.exact.sampling.hypergeometric import Tabulated

Result = TypeVar("Result")
# Makes a number of tables, in the shape (cells, tables).
Draw = Callable[["np.random.Generator", int, Watch], Ints]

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
    """Tables of shape (r, c, tables) for margins of shape (categories, tables), all with one n."""
    if not tabulated and rows[:, 0].sum() <= _CASES_PER_CELL_TO_SHUFFLE * (len(rows) - 1) * (
        len(columns) - 1
    ):
        return _shuffle(random, rows, columns)
    return _from_urns(random, rows, columns, watch, tabulated)


def _from_urns(
    random: np.random.Generator,
    rows: Ints,
    columns: Ints,
    watch: Watch,
    tabulated: dict[tuple[int, int], Tabulated] | None = None,
) -> Ints:
    """Each cell takes a hypergeometric share of what its column still needs. The tables may differ in n.

    Cells on one antidiagonal do not depend on each other, so they are drawn together.
    """
    r, c = len(rows), len(columns)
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


class _Margins:
    def __init__(self, design: Design) -> None:
        totals = [design.observed.sum(axis=axis).astype(np.int64) for axis in (1, 0)]
        # Small margins go first, which keeps the urns few and leaves the large cells to subtraction.
        rows, columns = (np.argsort(margin, kind="stable") for margin in totals)
        self._cells = np.argsort(np.add.outer(rows * len(columns), columns).ravel())
        self._margins = [np.sort(margin)[:, None] for margin in totals]
        self._tabulated: dict[tuple[int, int], Tabulated] = {}

    def __call__(self, random: np.random.Generator, count: int, watch: Watch) -> Ints:
        return self._sorted_tables(random, count, watch).reshape(-1, count).take(self._cells, axis=0)

    def _sorted_tables(self, random: np.random.Generator, count: int, watch: Watch) -> Ints:
        rows, columns = (np.repeat(margin, count, axis=1) for margin in self._margins)
        return draw_with_margins(random, rows, columns, watch, self._tabulated)

    def tabulated_for(self, draws: int, watch: Watch) -> Self:
        """Tabulate the urns that a pilot run meets, for each cell where that costs less than it saves."""
        pilot = self._sorted_tables(np.random.default_rng(0), _PILOT, watch)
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
            watch.check()
            self._tabulated[cell] = table
        return self


class _Total:
    def __init__(self, design: Design) -> None:
        self._n, self._shares = int(design.n), design.expected.ravel() / design.n

    def __call__(self, random: np.random.Generator, count: int, watch: Watch) -> Ints:
        return random.multinomial(self._n, self._shares, count).T.copy()


class _Alleles:
    """Deal each case one allele, and then a second from those that are left."""

    def __init__(self, design: Design) -> None:
        self._alleles = allele_counts(design)

    def __call__(self, random: np.random.Generator, count: int, watch: Watch) -> Ints:
        first, second = (np.full(count, alleles) for alleles in self._alleles)
        n = (first + second) // 2
        once = hypergeometric.draw(random, first, second, n)
        twice = hypergeometric.draw(random, once, n - once, first - once)
        return np.array([twice, first - 2 * twice, n - first + twice])


class _Blocks:
    """Blocks of one kind and shape are drawn together."""

    def __init__(self, design: Design) -> None:
        alike: dict[tuple[bool, tuple[int, ...]], list[int]] = {}
        start = 0
        for block in design.blocks:
            alike.setdefault((block.fixes_margins, block.observed.shape), []).append(start)
            start += block.observed.size
        self._design = design
        # Each group's places among the design's cells have the shape (rows, columns, blocks).
        self._groups = [
            (fixes_margins, np.add.outer(np.arange(math.prod(shape)).reshape(shape), starts))
            for (fixes_margins, shape), starts in alike.items()
        ]

    def __call__(self, random: np.random.Generator, count: int, watch: Watch) -> Ints:
        tables = np.empty((self._design.observed.size, count), dtype=np.int64)
        for fixes_margins, cells in self._groups:
            watch.check()
            counts = self._design.observed.take(cells).astype(np.int64)
            if fixes_margins:
                rows, columns = (np.repeat(counts.sum(axis=axis), count, axis=1) for axis in (1, 0))
                drawn = _from_urns(random, rows, columns, watch)
            else:
                totals = counts.sum(axis=(0, 1))[:, None]
                shares = self._design.expected.take(cells).reshape(-1, len(totals)).T / totals
                drawn = np.moveaxis(random.multinomial(totals, shares[:, None], (len(totals), count)), -1, 0)
            tables[cells] = drawn.reshape(*cells.shape, count)
        return tables


_WAYS: dict[Fixed | None, Callable[[Design], Draw]] = {
    "margins": _Margins,
    "total": _Total,
    "alleles": _Alleles,
    "blocks": _Blocks,
}


class Sampler:
    """Draws in fixed batches, each from its own stream, so the number of threads changes nothing."""

    def __init__(self, design: Design, draws: int, seed: int) -> None:
        self.draws = check_whole(draws, "The number of draws", 1, MAX_DRAWS)
        self.seed = check_seed(seed)
        self._design = design
        most = min(_CELLS_IN_A_BATCH // design.observed.size, _MOST_IN_A_BATCH)
        self._batch = max(min(most, self.draws // 8 + 1), most // 4)  # Enough batches to keep the cores even.

    def map(self, work: Callable[[Ints], Result], watch: Watch) -> Iterator[Result]:
        """`work` applied to each batch of tables, which has the shape (cells, tables)."""
        draw, starts = self._way_to_draw(watch), range(0, self.draws, self._batch)

        def work_on(first: int) -> Result:
            random = np.random.default_rng([self.seed, first])
            return work(draw(random, min(self._batch, self.draws - first), watch))

        for start, result in zip(starts, in_order(work_on, starts), strict=True):
            watch.report((start + self._batch) / self.draws)
            yield result

    def _way_to_draw(self, watch: Watch) -> Draw:
        design = unwrapped(self._design)
        if design.fixes_margins and self.draws >= 20_000 and self._batch >= 5000 and design.n > design.df:
            return _Margins(design).tabulated_for(self.draws, watch)
        return _WAYS[design.fixed](design)
