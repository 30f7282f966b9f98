"""This module chooses the sizes of the Fourier grids that condition on the totals of a block.

A mean over K equally spaced angles extracts one total, but aliases it with the totals that are multiples of K away.
The aliasing error is harmless if those totals are negligibly improbable, or if their statistic is well above the
observed one, since only the probability below that is inverted.
"""

import math
from dataclasses import dataclass

import numpy as np

from powerdiv.basics.arrays import Floats
from powerdiv.exact.ordering import FISHER, Ordering, cell_terms

# The grid sizes that are tried, in standard deviations of the total. By Bernstein's inequality the last is always
# enough.
_REACHES = np.linspace(0.5, 9, 86)


@dataclass(frozen=True)
class Goal:
    """The quantity to compute: P(ordering statistic < `x`), to within `tolerance` for each block."""

    ordering: Ordering
    x: float
    tolerance: float


def grid_sizes(rows: Floats, columns: Floats, goal: Goal) -> tuple[list[int], list[int]]:
    """Return the number of angles for each row total, and for each column total but the last.

    The last column, which is the largest, needs no grid. Its total absorbs any shift in the others.
    """
    totals = np.concatenate([rows, columns[:-1]])[:, None]
    sizes = np.ceil(np.sqrt(totals) * _REACHES + _REACHES**2 / 3)
    strays = np.array([sizes, -sizes])

    def distance(ordering: Ordering) -> Floats:
        """Return a lower bound on the statistic of a table with aliased totals.

        Merging cells cannot increase a divergence, so a table's divergence is at least that of its totals.
        """
        own = _terms(totals, strays, ordering)
        if len(columns) > 1:
            own[:, len(rows) :] += _terms(columns[-1:], -strays[:, len(rows) :], ordering)
        return own

    ways = 2 * len(rows) + len(columns) ** 2
    is_unlikely = distance(FISHER) >= math.log(ways / goal.tolerance)
    # The safety margin keeps the lower end of the aliased tables' distribution from disturbing the inversion at x.
    is_beyond = distance(goal.ordering) >= 1.3 * goal.x + 10
    enough = (is_unlikely | is_beyond).all(axis=0).argmax(axis=1)
    chosen = sizes[np.arange(len(sizes)), enough].astype(np.int64).tolist()
    return chosen[: len(rows)], chosen[len(rows) :]


def _terms(totals: Floats, strays: Floats, ordering: Ordering) -> Floats:
    means, possible = np.broadcast_to(totals, strays.shape), np.maximum(strays, -totals)
    terms = cell_terms(means + possible, means, possible, ordering)
    return np.where(strays == possible, np.minimum(terms, 1e200), np.inf)
