"""This module defines the null model for goodness of fit to known proportions."""

from __future__ import annotations  # Annotations then do not import np.random.

from fractions import Fraction

import numpy as np

from powerdiv.basics.arrays import Ints
from powerdiv.basics.task_control import TaskControl
from powerdiv.designs.nulls.listing import every_table
from powerdiv.designs.nulls.null import Null, as_written
from powerdiv.statistic.poisson import log_poisson


class Total(Null):
    """The multinomial distribution of one row or column of counts, given its total."""

    def draw(self, random: np.random.Generator, count: int, control: TaskControl) -> Ints:
        return random.multinomial(int(self.n), self.expected.ravel() / self.n, count).T.copy()

    @property
    def log_normaliser(self) -> float:
        return float(log_poisson(self.n, self.n))

    def exact_expected(self, cell: int) -> Fraction:
        return as_written(float(self.expected.flat[cell] / self.expected.min()))

    def tables(self, most_cells: float, control: TaskControl) -> Ints | None:
        room = np.full((self.observed.size, 1), int(self.n))
        listed = every_table(room[:1], room, most_cells, control)
        return None if listed is None else listed[1]

    @property
    def step(self) -> Ints:
        return np.array([1, -1])
