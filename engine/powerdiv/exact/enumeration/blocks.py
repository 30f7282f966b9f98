"""This module computes exact p-values when the statistic is a sum over independent blocks.

A block is, for example, one layer or one pair of mirror cells.
"""

import math
from collections.abc import Iterator

import numpy as np

from powerdiv.basics.arrays import Ints
from powerdiv.basics.task_control import TaskControl
from powerdiv.designs.design import Design
from powerdiv.designs.nulls.listing import combinations
from powerdiv.exact.enumeration import network
from powerdiv.exact.enumeration.budget import BLOCK, CELL, COPIED_CELL, VALUE, Budget
from powerdiv.exact.enumeration.one_by_one import BlockTables, Tables
from powerdiv.exact.enumeration.scores import MOST_CELLS, ScoredTable, Whole, too_large
from powerdiv.exact.ordering import Ordering, log_observed_probability, observed_statistic

_MOST_VALUES = 3_000_000
_CELLS_IN_A_BATCH = 300_000


def _scored(
    design: Design, ordering: Ordering, control: TaskControl, budget: Budget, strict: bool = False
) -> list[ScoredTable]:
    if design.observed.size > MOST_CELLS:
        raise too_large()
    budget.spend(len(design.blocks) * BLOCK + design.observed.size * CELL)
    whole = Whole(observed_statistic(design, ordering), log_observed_probability(design))
    tables, values = [], 0
    for block in design.blocks:
        control.check()
        tables.append(table := ScoredTable(block, ordering, strict=strict, whole=whole))
        budget.spend(table.values * VALUE)
        if (values := values + table.values) > _MOST_VALUES:
            raise too_large()
    return tables


def by_scores(
    design: Design, ordering: Ordering, control: TaskControl, budget: Budget, strict: bool = False
) -> float:
    """Return ln p by the network algorithm, with the blocks' networks joined in series.

    The largest blocks go at the two ends, where the lists of partial tables are still short.
    """
    tables = _scored(design, ordering, control, budget, strict)
    tables.sort(key=lambda table: (table.expected.size, table.values), reverse=True)
    return network.log_p_of_sum(tables[::2] + tables[1::2][::-1], control, budget)


class BlockListing(Tables):
    """The tables of a design with several blocks, as the Cartesian product of the blocks' own tables."""

    def __init__(self, design: Design, ordering: Ordering, control: TaskControl, budget: Budget) -> None:
        self._design, self._listings, self._counts = design, [], []
        for block, table in zip(design.blocks, _scored(design, ordering, control, budget), strict=True):
            control.check()
            self._listings.append(listing := BlockTables(block, table))
            self._counts.append(max(listing.cells / block.observed.size, 1))
        self.cells = math.prod(self._counts) * design.observed.size

    def tables(self, control: TaskControl, budget: Budget) -> Iterator[Ints]:
        """Yield all the combined tables in batches.

        Only the block with the most tables can have too many to store, so its tables are generated a batch at a
        time.
        """
        largest, step = int(np.argmax(self._counts)), max(_CELLS_IN_A_BATCH // self._design.observed.size, 1)
        others = self._listings[:largest] + self._listings[largest + 1 :]
        kept = [np.hstack(list(listing.tables(control, budget))) for listing in others]
        for batch in self._listings[largest].tables(control, budget):
            parts = [*kept[:largest], batch, *kept[largest:]]
            count = math.prod(part.shape[1] for part in parts)
            for first in range(0, count, step):
                tables = combinations(parts, np.arange(first, min(first + step, count)))
                budget.spend(2 * tables.size * COPIED_CELL)
                yield tables
