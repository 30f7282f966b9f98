"""This module enumerates every table with given totals, for designs that have few tables."""

from collections.abc import Sequence

import numpy as np

from powerdiv.basics.arrays import Ints
from powerdiv.basics.indexing import ranges
from powerdiv.basics.task_control import TaskControl


def every_table(rows: Ints, room: Ints, most_cells: float, control: TaskControl) -> tuple[Ints, Ints] | None:
    """Enumerate the tables whose row totals are `rows` and whose column totals are at most `room`.

    Both arguments have the shape (categories, cases), where a case is one set of totals. Return each table's case,
    and the tables in the shape (cells, tables). Return None if they would have more than `most_cells` cells in all.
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
    """Return the elements with these `numbers`, counted from 0, of the Cartesian product of the parts' tables.

    Each part, and the result, has the shape (cells, tables).
    """
    chosen = []
    for part in parts:
        numbers, place = np.divmod(numbers, part.shape[1])
        chosen.append(part.take(place, axis=1))
    return np.vstack(chosen)
