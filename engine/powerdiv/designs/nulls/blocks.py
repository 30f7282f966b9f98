"""This module defines the null model of independent blocks of cells, such as layers or pairs of mirror cells."""

from __future__ import annotations  # Annotations then do not import np.random.

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np

from powerdiv.basics.arrays import Ints
from powerdiv.basics.task_control import TaskControl
from powerdiv.designs.nulls.listing import combinations
from powerdiv.designs.nulls.margins import draw_from_urns
from powerdiv.designs.nulls.null import Draw, Null


@dataclass(frozen=True, eq=False)
class Blocks(Null):
    """A product of independent null models, each conditioned on its own margins or total.

    The cells are those of the `parts`, in order.
    """

    is_split = True

    parts: tuple[Null, ...]

    @cached_property
    def _groups(self) -> list[tuple[bool, Ints]]:
        """Group the parts by kind and shape, so that each group can be drawn at once.

        Each group has its `fixes_columns`, and its cells' positions in the shape (rows, columns, parts).
        """
        alike: dict[tuple[bool, tuple[int, ...]], list[int]] = {}
        start = 0
        for part in self.parts:
            alike.setdefault((part.fixes_columns, part.observed.shape), []).append(start)
            start += part.observed.size
        return [
            (fixes_columns, np.add.outer(np.arange(math.prod(shape)).reshape(shape), starts))
            for (fixes_columns, shape), starts in alike.items()
        ]

    def draw(self, random: np.random.Generator, count: int, control: TaskControl) -> Ints:
        tables = np.empty((self.observed.size, count), dtype=np.int64)
        for fixes_columns, cells in self._groups:
            control.check()
            counts = self.observed.take(cells).astype(np.int64)
            if fixes_columns:
                rows, columns = (np.repeat(counts.sum(axis=axis), count, axis=1) for axis in (1, 0))
                drawn = draw_from_urns(random, rows, columns, control)
            else:
                totals = counts.sum(axis=(0, 1))[:, None]
                shares = self.expected.take(cells).reshape(-1, len(totals)).T / totals
                drawn = np.moveaxis(random.multinomial(totals, shares[:, None], (len(totals), count)), -1, 0)
            tables[cells] = drawn.reshape(*cells.shape, count)
        return tables

    def way_to_draw(self, draws: int, batch: int, control: TaskControl) -> Draw:
        return self.parts[0].way_to_draw(draws, batch, control) if len(self.parts) == 1 else self.draw

    @property
    def log_normaliser(self) -> float:
        return math.fsum(part.log_normaliser for part in self.parts)

    def exact_expected(self, cell: int) -> Fraction:
        for part in self.parts:
            if cell < part.observed.size:
                break
            cell -= part.observed.size
        if part.fixes_columns:
            return part.exact_expected(cell)
        shares = [part.exact_expected(each) for each in range(part.observed.size)]
        return int(part.n) * shares[cell] / sum(shares)

    def tables(self, most_cells: float, control: TaskControl) -> Ints | None:
        listed, most_tables = [], most_cells / self.observed.size
        for part in self.parts:
            if (tables := part.tables(most_tables * part.observed.size, control)) is None:
                return None
            listed.append(tables)
            most_tables /= tables.shape[1]
        return combinations(listed, np.arange(math.prod(each.shape[1] for each in listed)))

    @property
    def step(self) -> Ints:
        return self.parts[0].step
