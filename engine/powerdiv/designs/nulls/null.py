"""What every null model can do. Many tables at once have the shape (cells, tables)."""

from __future__ import annotations  # So that naming np.random does not load it.

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import ClassVar

import numpy as np

from powerdiv.basics.arrays import Floats, Ints
from powerdiv.basics.task_control import TaskControl

# Makes a number of tables.
Draw = Callable[["np.random.Generator", int, TaskControl], Ints]


@dataclass(frozen=True, eq=False)
class Null(ABC):
    """Independent Poisson counts with the means `expected`, given some totals of `observed`.

    Every model can draw tables. All but one that `refits` can also weigh and list them, as exact tests need.
    """

    # Whether each column keeps its total, as well as each row. Otherwise all the cells make one row.
    fixes_columns: ClassVar[bool] = False
    # Whether it is made of the design's `blocks`, each with a model of its own.
    is_split: ClassVar[bool] = False
    # Whether it still holds when `expected` rests on a parameter that was estimated from the counts.
    allows_for_estimate: ClassVar[bool] = False
    # Whether each drawn table is compared with expected counts that are `fitted` to it.
    refits: ClassVar[bool] = False

    observed: Floats
    expected: Floats
    deviation: Floats

    @property
    def n(self) -> float:
        return float(self.observed.sum())

    @abstractmethod
    def draw(self, random: np.random.Generator, count: int, control: TaskControl) -> Ints: ...

    def way_to_draw(self, draws: int, batch: int, control: TaskControl) -> Draw:
        """`draw`, or a quicker way that pays for its preparation over so many tables, `batch` at a time."""
        return self.draw

    def fitted(self, tables: Ints) -> tuple[Floats, Floats]:
        """The tested counts of some drawn tables, and their expected counts."""
        return tables.astype(np.float64), np.broadcast_to(self.expected.reshape(-1, 1), tables.shape)

    def first_deviations(self, tables: Ints) -> Floats:
        """The first cell's O − E in each table."""
        return np.asarray(tables[0] - self.observed.flat[0] + self.exact_deviation.flat[0])

    @property
    def log_normaliser(self) -> float:
        """ln P(these totals) for independent Poisson cells. A table's probability is their product over this."""
        raise NotImplementedError

    def exact_expected(self, cell: int) -> Fraction:
        """A cell's E without rounding, or that times a factor which all cells share."""
        raise NotImplementedError

    @property
    def exact_deviation(self) -> Floats:
        """O − E to the last bit, which ties need."""
        return self.deviation

    def tables(self, most_cells: float, control: TaskControl) -> Ints | None:
        """Every possible table, or None if they cannot be listed in `most_cells` cells."""
        return None

    @property
    def step(self) -> Ints:
        """With one df: the change from each table to the next."""
        raise NotImplementedError

    @property
    def line(self) -> tuple[Ints, int, int]:
        """With one df: the `step`, and the fewest and most such steps from the observed table."""
        step = self.step
        room = self.observed.ravel().astype(np.int64) // np.abs(step)
        return step, -int(room[step > 0].min()), int(room[step < 0].min())


def as_written(value: float) -> Fraction:
    """The simple fraction, such as 2/3, that a float stands for, or else the float itself."""
    fractions = (Fraction(value).limit_denominator(10**digits) for digits in range(8))
    return next((each for each in fractions if math.isclose(each, value, rel_tol=5e-16)), Fraction(value))
