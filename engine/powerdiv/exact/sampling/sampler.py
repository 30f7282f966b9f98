"""This module draws random tables from a design's null model, in parallel batches."""

from collections.abc import Callable, Iterator
from typing import TypeVar

import numpy as np

from powerdiv.basics.arrays import Ints
from powerdiv.basics.limits import check_seed, check_whole
from powerdiv.basics.parallel import in_order
from powerdiv.basics.task_control import TaskControl
from powerdiv.designs.design import Design

_Result = TypeVar("_Result")

MAX_DRAWS = 10**10

_CELLS_IN_A_BATCH = 2_000_000
_MOST_IN_A_BATCH = 50_000


class Sampler:
    """A reproducible sample of `draws` random tables.

    The batches are fixed and each has its own random stream, so the tables do not depend on the number of threads.
    """

    def __init__(self, design: Design, draws: int, seed: int) -> None:
        self.draws = check_whole(draws, "The number of draws", 1, MAX_DRAWS)
        self.seed = check_seed(seed)
        self._null = design.null
        most = min(_CELLS_IN_A_BATCH // design.observed.size, _MOST_IN_A_BATCH)
        # Make enough batches to spread the work evenly over the cores.
        self._batch = max(min(most, self.draws // 8 + 1), most // 4)

    def map(self, work: Callable[[Ints], _Result], control: TaskControl) -> Iterator[_Result]:
        """Yield the result of `work` for each batch of tables, in order. A batch has the shape (cells, tables)."""
        draw = self._null.way_to_draw(self.draws, self._batch, control)
        starts = range(0, self.draws, self._batch)

        def work_on(first: int) -> _Result:
            random = np.random.default_rng([self.seed, first])
            return work(draw(random, min(self._batch, self.draws - first), control))

        for start, result in zip(starts, in_order(work_on, starts), strict=True):
            control.report((start + self._batch) / self.draws)
            yield result
