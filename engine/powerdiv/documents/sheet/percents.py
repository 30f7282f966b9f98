"""A table's counts as percentages, for the grid."""

import numpy as np

from powerdiv.answer.followup.cells import percentages
from powerdiv.basics.arrays import Floats
from powerdiv.statistic.table import Table


def percents_of(table: Table, axis: int | None) -> Floats:
    """Of the row (axis 1), of the column within its layer (axis 0), or of the whole table (None)."""
    percents, layers = percentages(table.counts, axis), np.array(table.layers)
    for name in set(table.layers) if axis == 0 else ():
        percents[layers == name] = percentages(table.counts[layers == name], axis)
    return percents
