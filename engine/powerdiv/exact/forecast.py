"""Telling from a few random tables that an enumeration of some seconds could not finish."""

import numpy as np

from powerdiv.basics.task_control import TaskControl
from powerdiv.designs.design import Design
from powerdiv.exact.ordering import Ordering, log_probabilities
from powerdiv.exact.sampling.sampler import Sampler
from powerdiv.exact.stack import TableStack

_DRAWS, _MOST_CELLS = 3000, 2000
# Lists that meet in the middle hold about the root of e^entropy partial sums, unless many of those are equal.
_MOST_ENTROPY = 45


def is_futile(design: Design, ordering: Ordering, control: TaskControl) -> bool:
    """Whether the likely tables are far too many, and no two are seen to share a value of the statistic."""
    if design.df == 1 or design.observed.size > _MOST_CELLS:
        return False
    tables = np.hstack(list(Sampler(design, _DRAWS, 0).map(lambda drawn: drawn, control)))
    if -log_probabilities(design, tables[:, :200]).mean() < _MOST_ENTROPY:
        return False
    values = np.sort(TableStack(design, tables).statistics(ordering))
    return not (values[1:] <= values[:-1] * (1 + 1e-12)).any()
