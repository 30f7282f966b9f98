"""This module computes exact p-values by complete enumeration, comparing each table with the observed one.

It is used when the network algorithm's integer scores are too coarse to tell near ties apart.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from powerdiv.basics.arrays import Ints
from powerdiv.basics.errors import OutOfReach
from powerdiv.basics.indexing import ranges
from powerdiv.basics.task_control import TaskControl
from powerdiv.designs.design import Design
from powerdiv.exact.enumeration.budget import CLOSE_CALL, COPIED_CELL, LISTED_CELL, Budget
from powerdiv.exact.enumeration.scores import ScoredTable
from powerdiv.exact.ordering import log_probabilities, log_total
from powerdiv.exact.segments import batches
from powerdiv.exact.stack import TableStack
from powerdiv.exact.threshold import Threshold

_MOST_CELLS = 500_000_000
_CELLS_IN_A_BATCH = 300_000
_PROBES = 300


def _too_many() -> OutOfReach:
    return OutOfReach(
        "At this δ a few cells dwarf the rest, so tables must be compared one by one, and there are too many."
    )


@dataclass(frozen=True, eq=False)
class _Beginnings:
    """Partial tables, filled row by row up to some cell. Tables run along axis 1.

    `room` holds the count that each column can still take.
    """

    counts: Ints
    room: Ints

    def continued(self, which: Ints, counts: Ints) -> "_Beginnings":
        room = self.room.take(which, axis=1)
        room[len(self.counts) % len(room)] -= counts
        return _Beginnings(np.vstack([self.counts.take(which, axis=1), counts]), room)


class Tables(ABC):
    """The set of tables in which no count is negligibly improbable.

    `cells` estimates the set's size, as the number of tables times the cells in each.
    """

    _design: Design
    cells: float

    @abstractmethod
    def tables(self, control: TaskControl, budget: Budget) -> Iterator[Ints]:
        """Yield all the tables in batches of shape (cells, tables), with the cells in the design's order."""

    def log_p(self, threshold: Threshold, control: TaskControl, budget: Budget) -> float:
        """Return the log probability of the tables that reach `threshold`. Raise `OutOfReach` if there are too
        many.
        """
        if self.cells > _MOST_CELLS:
            raise _too_many()
        budget.foresee(self.cells * (LISTED_CELL + 2 * COPIED_CELL))
        logs, cells = [], 0
        for tables in self.tables(control, budget):
            if (cells := cells + tables.size) > 2 * _MOST_CELLS:
                raise _too_many()
            stack = TableStack(self._design, tables)
            statistics = stack.statistics(threshold.ordering)
            close = len(threshold.close_calls(statistics))
            budget.spend(tables.size * LISTED_CELL + close * len(tables) * CLOSE_CALL)
            if (reached := threshold.reached(statistics, stack.tables)).any():
                logs.append(log_total(log_probabilities(self._design, tables.compress(reached, axis=1))))
            control.report(cells / max(self.cells, cells))
        return log_total(logs)


class BlockTables(Tables):
    """The tables of a single block, such as one layer, or of a design that is not split into blocks."""

    def __init__(self, design: Design, table: ScoredTable) -> None:
        self._design, self._table = design, table
        self._low = np.array([[cell.low for cell in row] for row in table.cells])
        self._high = np.array([[cell.high for cell in row] for row in table.cells])
        room = table.column_totals if design.null.fixes_columns else self._high[0]
        self._empty = _Beginnings(np.zeros((0, 1), dtype=np.int64), room[:, None])
        # With both margins fixed, the column totals determine the last row, so its cells are not chosen.
        self._chosen = self._low.size - len(room) * design.null.fixes_columns
        self.cells = self._estimate_cells()

    def _choices(self, begun: _Beginnings) -> tuple[Ints, Ints]:
        """Return the next cell's lowest possible count in each partial table, and its number of possible counts."""
        low, high, room = self._low, self._high, begun.room
        i, j = divmod(len(begun.counts), len(room))
        need = self._table.row_totals[i] - begun.counts[i * len(room) :].sum(axis=0)
        least = np.maximum(need - np.minimum(room[j + 1 :], high[i, j + 1 :, None]).sum(axis=0), low[i, j])
        most = np.minimum(need - low[i, j + 1 :].sum(), high[i, j])
        if self._design.null.fixes_columns:
            least = np.maximum(least, room[j] - high[i + 1 :, j].sum())
            most = np.minimum(most, room[j] - low[i + 1 :, j].sum())
        return least, np.maximum(most - least + 1, 0)

    def _estimate_cells(self) -> float:
        """Estimate `cells` by Knuth's (1975) method, from the branching along seeded random paths.

        It stops early once the estimate exceeds the limit.
        """
        random, ways = np.random.default_rng(0), np.full(_PROBES, self._low.size / _PROBES)
        begun = _Beginnings(np.zeros((0, _PROBES), dtype=np.int64), self._empty.room.repeat(_PROBES, axis=1))
        while len(begun.counts) < self._chosen and ways.sum() <= _MOST_CELLS:
            least, sizes = self._choices(begun)
            alive = np.flatnonzero(sizes)
            ways = (ways * sizes)[alive]
            begun = begun.continued(alive, least[alive] + random.integers(sizes[alive]))
        return float(ways.sum())

    def tables(self, control: TaskControl, budget: Budget) -> Iterator[Ints]:
        """Yield all the tables in batches, generating them depth first to save memory."""
        back, path = self._table.places.argsort(axis=None), [iter([self._empty])]
        while path:
            control.check()
            if (begun := next(path[-1], None)) is None:
                path.pop()
                continue
            budget.spend((begun.counts.size + begun.room.size) * COPIED_CELL)
            if len(begun.counts) < self._chosen:
                path.append(self._continuations(begun))
            else:
                yield np.vstack([begun.counts, begun.room]).take(back, axis=0)

    def _continuations(self, begun: _Beginnings) -> Iterator[_Beginnings]:
        least, sizes = self._choices(begun)
        for part in batches(sizes, _CELLS_IN_A_BATCH // self._low.size):
            if len(which := np.repeat(np.arange(part.start, part.stop), sizes[part])):
                yield begun.continued(which, ranges(least[part], sizes[part]))
