"""This module gives a table's counts as percentages, for the grid."""

import numpy as np

from powerdiv.answer.followup.cells import percentages
from powerdiv.basics.arrays import Floats
from powerdiv.statistic.table import Table


def percents_of(table: Table, axis: int | None) -> Floats:
    """Return each count as a percentage of its row (axis 1), its column (axis 0) or the whole table (None).

    Column percentages are taken within each layer.
    """
    percents, layers = percentages(table.counts, axis), np.array(table.layers)
    for name in set(table.layers) if axis == 0 else ():
        percents[layers == name] = percentages(table.counts[layers == name], axis)
    return percents
