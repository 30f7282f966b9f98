"""How many angles pick out each total of a block.

A mean over K angles also lets in totals that are K away. Those do no harm if they are too unlikely to count, or
if their statistic is well beyond the observed one, since only the chance below that is inverted.
"""

import math
from dataclasses import dataclass

import numpy as np

from powerdiv.basics.arrays import Floats
from powerdiv.exact.ordering import FISHER, Ordering, cell_terms

# The sizes that are tried, in standard deviations. By Bernstein's inequality the last is always enough.
_REACHES = np.linspace(0.5, 9, 86)


@dataclass(frozen=True)
class Goal:
    """The chance that the statistic is below `x`, to within `tolerance` for each block."""

    ordering: Ordering
    x: float
    tolerance: float


def grid_sizes(rows: Floats, columns: Floats, goal: Goal) -> tuple[list[int], list[int]]:
    """For each row, and each column but the last, which is the largest and makes up for the others' straying."""
    totals = np.concatenate([rows, columns[:-1]])[:, None]
    sizes = np.ceil(np.sqrt(totals) * _REACHES + _REACHES**2 / 3)
    strays = np.array([sizes, -sizes])

    def distance(ordering: Ordering) -> Floats:
        """Merging cells cannot raise a divergence, so a table's is at least that of its totals."""
        own = _terms(totals, strays, ordering)
        if len(columns) > 1:
            own[:, len(rows) :] += _terms(columns[-1:], -strays[:, len(rows) :], ordering)
        return own

    ways = 2 * len(rows) + len(columns) ** 2
    is_unlikely = distance(FISHER) >= math.log(ways / goal.tolerance)
    # The margin keeps the start of their distribution from disturbing the inversion.
    is_beyond = distance(goal.ordering) >= 1.3 * goal.x + 10
    enough = (is_unlikely | is_beyond).all(axis=0).argmax(axis=1)
    chosen = sizes[np.arange(len(sizes)), enough].astype(np.int64).tolist()
    return chosen[: len(rows)], chosen[len(rows) :]


def _terms(totals: Floats, strays: Floats, ordering: Ordering) -> Floats:
    means, possible = np.broadcast_to(totals, strays.shape), np.maximum(strays, -totals)
    terms = cell_terms(means + possible, means, possible, ordering)
    return np.where(strays == possible, np.minimum(terms, 1e200), np.inf)
