"""This module draws many random tables at once, and analyses them by the same rules as a single table."""

from __future__ import annotations  # So that naming np.random does not load it.

from functools import cached_property

import numpy as np

from powerdiv.basics.arrays import Bools, Floats, Ints
from powerdiv.planning.population import Population


class Batch:
    """A batch of `count` multinomial tables of `n` cases each, drawn from a population.

    `tables` has the shape (rows, columns, tables), and `rows` and `columns` hold each table's margins. Empty rows
    and columns of a two-way table are left out, so each table has its own `df`, which is 0 if it cannot be tested.
    """

    def __init__(self, population: Population, n: int, count: int, random: np.random.Generator) -> None:
        shares = population.probabilities
        drawn = random.multinomial(n, shares.ravel() / shares.sum(), count)
        self.tables: Ints = drawn.T.copy().reshape(*shares.shape, count)
        self.rows: Ints = self.tables.sum(axis=1)
        self.columns: Ints = self.tables.sum(axis=0)
        self._observed = self.tables.astype(np.float64)
        if population.is_one_way:
            self._expected = np.broadcast_to(n * population.null[:, :, None], self.tables.shape)
            self.df: Ints = np.full(count, population.df)
        else:
            self._expected = self.rows[:, None] / n * self.columns.astype(np.float64)
            self.df = (np.count_nonzero(self.rows, axis=0) - 1) * (np.count_nonzero(self.columns, axis=0) - 1)

    @cached_property
    def _log_ratio(self) -> Floats:
        """Return ln(O/E) for each cell, or 0 where O is 0."""
        ones = np.ones_like(self._observed)
        return np.asarray(np.log(np.divide(self._observed, self._expected, out=ones, where=self.tables > 0)))

    @cached_property
    def _expected_in_zeros(self) -> Floats:
        return _dot(self._expected, self._observed == 0)

    def statistics(self, delta: float) -> Floats:
        """Return CR(δ) for each table.

        This is the sum of `divergence.contributions` without the terms in O − E, which cancel in the sum. It is
        several times quicker, and its absolute error of about n·1e-16 cannot move a rejection rate.
        """
        power, weights, divisor = (
            (delta, self._observed, delta + 1) if delta > -0.5 else (delta + 1, self._expected, delta)
        )
        if abs(power) < 1e-100:
            total = _dot(weights, self._log_ratio)
        else:
            total = _dot(weights, np.expm1(power * self._log_ratio)) / power
        if delta <= -1:
            return np.where(self._expected_in_zeros > 0, np.inf, 2 * total / divisor)
        if delta <= -0.5:
            total -= self._expected_in_zeros / power
        return 2 * total / divisor


def _dot(a: Floats, b: Floats | Bools) -> Floats:
    return np.asarray(np.einsum("ijk,ijk->k", a, b))
