"""This module gives exact p-values for the pairwise comparisons whose chi-squared p-value cannot be trusted."""

import math

import numpy as np

from powerdiv.basics.arrays import Floats
from powerdiv.basics.errors import OutOfReach
from powerdiv.basics.task_control import TaskControl
from powerdiv.designs.design import Design
from powerdiv.designs.registry import design_for

# The work is bounded by size and never by the clock, so that every machine gives the same verdicts.
MOST_EXACT_PAIRS = 200
_MOST_TABLES = 10**9
_MOST_EDGES = 10**6


def exact_log_p(observed: Floats, weights: Floats | None, delta: float, control: TaskControl) -> float:
    """Return the exact ln p for the table of one pair, or NaN if it is too large to enumerate.

    `weights` are the pair's expected proportions in a goodness-of-fit test, and None in a test of independence.
    """
    # Imported here, so that the window starts without the enumeration.
    from powerdiv.exact.enumeration.p_values import exact_p

    def poll() -> bool:
        control.check()
        return False

    pair = design_for(observed, None if weights is None else weights.ravel().tolist())
    if not _is_cheap(pair):
        return math.nan
    try:
        return exact_p(
            pair, delta, TaskControl(cancel=poll)
        ).log_p  # One pair's progress is not the caller's.
    except OutOfReach:
        control.check()
        return math.nan


def _is_cheap(pair: Design) -> bool:
    """Return whether a pair is quick to enumerate, from bounds on the ways to fill the smaller of its two rows."""
    if pair.df == 1:
        return True
    cases = int(pair.observed.sum(axis=1).min())
    # The largest column takes what the others leave.
    choices = [min(int(total), cases) + 1 for total in np.sort(pair.observed.sum(axis=0))[:-1]]
    tables = min(math.prod(choices), math.comb(cases + pair.df, pair.df))
    return tables <= _MOST_TABLES and min(tables, cases * sum(choices)) <= _MOST_EDGES
