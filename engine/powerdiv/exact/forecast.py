"""This module predicts, from a sample of random tables, whether an enumeration cannot finish in a few seconds."""

import numpy as np

from powerdiv.basics.task_control import TaskControl
from powerdiv.designs.design import Design
from powerdiv.exact.ordering import Ordering, log_probabilities
from powerdiv.exact.sampling.sampler import Sampler
from powerdiv.exact.stack import TableStack

_DRAWS, _MOST_CELLS = 3000, 2000
# A meet-in-the-middle enumeration stores about √(e^entropy) partial sums, unless many of them are equal. The
# entropy is that of the null distribution of the tables.
_MOST_ENTROPY = 45


def is_futile(design: Design, ordering: Ordering, control: TaskControl) -> bool:
    """Return whether enumeration is hopeless: the probable tables are far too many, and no two sampled ones tie."""
    if design.df == 1 or design.observed.size > _MOST_CELLS:
        return False
    tables = np.hstack(list(Sampler(design, _DRAWS, 0).map(lambda drawn: drawn, control)))
    if -log_probabilities(design, tables[:, :200]).mean() < _MOST_ENTROPY:
        return False
    values = np.sort(TableStack(design, tables).statistics(ordering))
    return not (values[1:] <= values[:-1] * (1 + 1e-12)).any()
