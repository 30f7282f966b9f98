"""Every table with given totals, for when there are few."""

import math
from collections.abc import Sequence

import numpy as np

from powerdiv.basics.arrays import Ints
from powerdiv.basics.watch import Watch
from powerdiv.designs.design import Design
from powerdiv.exact.conditioning import line_of
from powerdiv.exact.segments import ranges


def every_table(rows: Ints, room: Ints, most_cells: float, watch: Watch) -> tuple[Ints, Ints] | None:
    """All tables whose rows sum to `rows` and whose columns fit in `room`, or None past `most_cells`.

    Both are (categories, cases). The result is each table's case, and the tables as (cells, tables).
    """
    case, spare = np.arange(rows.shape[1]), room
    tables = np.zeros((0, len(case)), dtype=np.int64)
    for row_totals in rows:
        need = row_totals.take(case)
        for j in range(len(room)):
            watch.check()
            counts = np.maximum(need - spare[j + 1 :].sum(axis=0), 0)
            sizes = np.minimum(need, spare[j]) - counts + 1
            if sizes.sum(dtype=np.float64) * len(rows) * len(room) > most_cells:
                return None
            counts = ranges(counts, sizes)
            tables = np.vstack([np.repeat(tables, sizes, axis=1), counts])
            case, need, spare = (
                np.repeat(case, sizes),
                np.repeat(need, sizes) - counts,
                np.repeat(spare, sizes, axis=1),
            )
            spare[j] -= counts
    return case, tables


def possible_tables(design: Design, most_cells: float, watch: Watch) -> Ints | None:
    """All tables that a design's exact test considers, as (cells, tables), or None past `most_cells`."""
    parts, most_tables = [], most_cells / design.observed.size
    for block in design.blocks:
        if (tables := _tables_of_block(block, most_tables * block.observed.size, watch)) is None:
            return None
        parts.append(tables)
        most_tables /= tables.shape[1]
    return combinations(parts, np.arange(math.prod(part.shape[1] for part in parts)))


def _tables_of_block(block: Design, most_cells: float, watch: Watch) -> Ints | None:
    if block.fixed == "alleles":
        step, fewest, most = line_of(block)
        if (most - fewest + 1) * len(step) > most_cells:
            return None
        return block.observed.reshape(-1, 1).astype(np.int64) + np.outer(step, np.arange(fewest, most + 1))
    observed = block.observed if block.fixes_margins else block.observed.reshape(1, -1)
    room = observed.sum(axis=0) if block.fixes_margins else np.full(observed.size, block.n)
    rows, room = (totals.astype(np.int64)[:, None] for totals in (observed.sum(axis=1), room))
    listed = every_table(rows, room, most_cells, watch)
    return None if listed is None else listed[1]


def combinations(parts: Sequence[Ints], numbers: Ints) -> Ints:
    """Some of the ways to take one table from each part, numbered from 0. All are (cells, tables)."""
    chosen = []
    for part in parts:
        numbers, place = np.divmod(numbers, part.shape[1])
        chosen.append(part.take(place, axis=1))
    return np.vstack(chosen)
