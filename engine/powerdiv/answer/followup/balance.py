"""This module measures how much two groups differ in their distribution over a variable's categories."""

import math

import numpy as np

from powerdiv.basics.arrays import Floats


def standardised_difference(counts: Floats) -> float | None:
    """Return Yang and Dalton's (2012) standardised difference, from counts with a column for each group.

    Return None unless there are exactly two groups, both with cases.
    """
    totals = counts.sum(axis=0)
    if len(totals) != 2 or not totals.all():
        return None
    if not counts.all(
        axis=1
    ).any():  # The groups share no category, so no spread within them can measure the gap.
        return math.inf
    first, second = (counts / totals)[1:].T
    spread = sum(np.diag(shares) - np.outer(shares, shares) for shares in (first, second)) / 2
    gap = first - second
    return math.sqrt(max(float(gap @ np.linalg.pinv(spread, hermitian=True) @ gap), 0))
