"""This module defines the interface of every null model. A batch of tables has the shape (cells, tables)."""

from __future__ import annotations  # Annotations then do not import np.random.

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import ClassVar

import numpy as np

from powerdiv.basics.arrays import Floats, Ints
from powerdiv.basics.task_control import TaskControl

# A function that draws a given number of random tables.
Draw = Callable[["np.random.Generator", int, TaskControl], Ints]


@dataclass(frozen=True, eq=False)
class Null(ABC):
    """A null model: independent Poisson counts with the means `expected`, conditioned on some totals of `observed`.

    `deviation` is O − E. Every model can draw random tables. Unless it `refits`, it can also enumerate tables and
    give their probabilities, as exact tests need.
    """

    # Whether the column totals are fixed as well as the row totals. Otherwise all the cells are treated as one row.
    fixes_columns: ClassVar[bool] = False
    # Whether it is made of the design's `blocks`, each with a model of its own.
    is_split: ClassVar[bool] = False
    # Whether the model is still exact when `expected` depends on a parameter that was estimated from the counts.
    allows_for_estimate: ClassVar[bool] = False
    # Whether each drawn table is compared with expected counts that are `fitted` to it.
    refits: ClassVar[bool] = False

    observed: Floats
    expected: Floats
    deviation: Floats

    @property
    def n(self) -> float:
        """Return the total of the observed counts."""
        return float(self.observed.sum())

    @abstractmethod
    def draw(self, random: np.random.Generator, count: int, control: TaskControl) -> Ints:
        """Draw `count` random tables under the null hypothesis, in the shape (cells, tables)."""

    def way_to_draw(self, draws: int, batch: int, control: TaskControl) -> Draw:
        """Return the best function for drawing `draws` tables, `batch` at a time.

        It is `draw`, unless a quicker sampler repays its set-up over that many tables.
        """
        return self.draw

    def fitted(self, tables: Ints) -> tuple[Floats, Floats]:
        """Return the counts that are tested in each drawn table, and their expected counts."""
        return tables.astype(np.float64), np.broadcast_to(self.expected.reshape(-1, 1), tables.shape)

    def first_deviations(self, tables: Ints) -> Floats:
        """Return the first cell's O − E in each table."""
        return np.asarray(tables[0] - self.observed.flat[0] + self.exact_deviation.flat[0])

    @property
    def log_normaliser(self) -> float:
        """Return the log probability that independent Poisson cells have the fixed totals.

        A table's log probability is the sum of its cells' Poisson log probabilities, minus this.
        """
        raise NotImplementedError

    def exact_expected(self, cell: int) -> Fraction:
        """Return a cell's expected count as an exact fraction, up to a factor that all cells share."""
        raise NotImplementedError

    @property
    def exact_deviation(self) -> Floats:
        """Return O − E to full floating-point precision, which is needed to recognise ties."""
        return self.deviation

    def tables(self, most_cells: float, control: TaskControl) -> Ints | None:
        """Return every possible table, or None if they cannot be enumerated within `most_cells` cells in all."""
        return None

    @property
    def step(self) -> Ints:
        """Return the change in each cell from one possible table to the next, for a model with one df."""
        raise NotImplementedError

    @property
    def line(self) -> tuple[Ints, int, int]:
        """Return `step`, and the lowest and highest multiple of it that can be added to the observed table.

        This applies only to a model with one df.
        """
        step = self.step
        room = self.observed.ravel().astype(np.int64) // np.abs(step)
        return step, -int(room[step > 0].min()), int(room[step < 0].min())


def as_written(value: float) -> Fraction:
    """Return the simple fraction, such as 2/3, that a float stands for, or else the float's exact value."""
    fractions = (Fraction(value).limit_denominator(10**digits) for digits in range(8))
    return next((each for each in fractions if math.isclose(each, value, rel_tol=5e-16)), Fraction(value))
