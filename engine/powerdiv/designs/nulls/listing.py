"""Every table with given totals, for when there are few."""

from collections.abc import Sequence

import numpy as np

from powerdiv.basics.arrays import Ints
from powerdiv.basics.indexing import ranges
from powerdiv.basics.task_control import TaskControl


def every_table(rows: Ints, room: Ints, most_cells: float, control: TaskControl) -> tuple[Ints, Ints] | None:
    """All tables whose rows sum to `rows` and whose columns fit in `room`, or None past `most_cells`.

    Both are (categories, cases). The result is each table's case, and the tables as (cells, tables).
    """
    case, spare = np.arange(rows.shape[1]), room
    tables = np.zeros((0, len(case)), dtype=np.int64)
    for row_totals in rows:
        need = row_totals.take(case)
        for j in range(len(room)):
            control.check()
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


def combinations(parts: Sequence[Ints], numbers: Ints) -> Ints:
    """Some of the ways to take one table from each part, numbered from 0. All are (cells, tables)."""
    chosen = []
    for part in parts:
        numbers, place = np.divmod(numbers, part.shape[1])
        chosen.append(part.take(place, axis=1))
    return np.vstack(chosen)
