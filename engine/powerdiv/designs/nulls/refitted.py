"""This module defines the null model for goodness of fit to a distribution whose parameter was estimated.

It draws tables from the fitted distribution, and estimates the parameter again from each. This is the parametric
bootstrap (Stute, González Manteiga and Presedo Quindimil, 1993). It holds only n fixed.
"""

from __future__ import annotations  # Annotations then do not import np.random.

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from powerdiv.basics.arrays import Floats, Ints
from powerdiv.basics.task_control import TaskControl
from powerdiv.designs.nulls.null import Null

# The distribution is tabulated at 2^10 + 1 values of its natural parameter, which are densest near the estimate.
_HALVINGS = 10
_CENTRE = 2 ** (_HALVINGS - 1)
# The grid extends _MOST_ERRORS standard errors each way, but no further than _MOST_SHIFT, at which nearly every
# case is in an end class.
_MOST_ERRORS, _MOST_SHIFT = 40, 20
_LEAST_CHANCE = 1e-290
# The score (the derivative of the log probability) of a class whose probability underflows. It only has to outweigh
# the other scores.
_STEEP = 1e100
# Expected counts are interpolated, so statistics within this relative tolerance count as ties.
TIE = 1e-4


@dataclass(frozen=True, eq=False)
class Refitted(Null):
    """A parametric bootstrap model, in which each drawn table has expected counts of its own.

    Its tables cannot be enumerated or given exact probabilities.

    `law` maps shifts of the natural parameter from its estimate to the class probabilities and their derivatives,
    each in the shape (classes, shifts). `error` is the estimate's standard error. The law can have more classes
    than the table, for values past the last label, and drawn tables have rows for those too. They are used in the
    fit, and are merged into the last class for the test.

    `ends_at_largest` means that the table ends at the largest observed value, so its last class always has a case,
    however improbable that class is. Each draw must then end at its own largest value too, or a true distribution
    would be rejected twice as often as α allows.
    """

    refits = True

    law: Callable[[Floats], tuple[Floats, Floats]]
    error: float
    ends_at_largest: bool

    @cached_property
    def _tabulated(self) -> tuple[Floats, Floats]:
        """Return each class's log probability on the grid, and its derivative, which is the score of one case."""
        reach = math.asinh(min(_MOST_ERRORS, _MOST_SHIFT / self.error))
        chances, slopes = self.law(self.error * np.sinh(reach * np.arange(-_CENTRE, _CENTRE + 1) / _CENTRE))
        is_lost, kept = chances < _LEAST_CHANCE, np.maximum(chances, _LEAST_CHANCE)
        side = np.sign(np.arange(len(chances))[:, None] - chances.argmax(axis=0))
        return np.log(kept), np.where(is_lost, _STEEP * side, slopes / kept)

    def draw(self, random: np.random.Generator, count: int, control: TaskControl) -> Ints:
        chances = np.exp(self._tabulated[0][:, _CENTRE])
        return random.multinomial(int(self.n), chances / chances.sum(), count).T.copy()

    def fitted(self, tables: Ints) -> tuple[Floats, Floats]:
        """Return each table's tested counts, and its expected counts at its own maximum-likelihood estimate.

        The likelihood is log-concave, so bisection finds the two grid points around its maximum, and the fit is
        interpolated between them.
        """
        (logs, scores), counts = self._tabulated, tables.astype(np.float64)

        def score_at(places: Ints) -> Floats:
            total = np.zeros(len(places))
            for own, cases in zip(scores, counts, strict=True):
                total += own.take(places) * cases
            return total

        below = np.zeros(tables.shape[1], dtype=np.int64)
        for halving in reversed(range(_HALVINGS)):
            below += 2**halving * (score_at(below + 2**halving) > 0)
        rise, fall = np.maximum(score_at(below), 0), np.maximum(-score_at(below + 1), 0)
        share = np.divide(rise, rise + fall, out=np.zeros_like(rise), where=rise > 0)
        chances = np.exp(logs.take(below, axis=1) * (1 - share) + logs.take(below + 1, axis=1) * share)
        expected = chances * (self.n / chances.sum(axis=0))
        if self.ends_at_largest:
            return _to_largest(counts, expected)
        return self._tested(counts), self._tested(expected)

    def _tested(self, values: Floats) -> Floats:
        last = self.observed.size - 1
        return np.vstack([values[:last], values[last:].sum(axis=0)])

    def first_deviations(self, tables: Ints) -> Floats:
        """Return the first cell's O − E in each table, set to the observed value if within interpolation error of
        it.
        """
        (counts, expected), own = self.fitted(tables), self.deviation.flat[0]
        deviations = counts[0] - expected[0]
        return np.where(np.abs(deviations - own) <= TIE * max(abs(own), 1), own, deviations)


def _to_largest(counts: Floats, expected: Floats) -> tuple[Floats, Floats]:
    """Return the counts and expected counts with each table's upper tail merged into its last non-empty class.

    Later classes get O = E = 1, which adds nothing to CR(δ).
    """
    last = len(counts) - 1 - (counts[::-1] > 0).argmax(axis=0)
    tails = np.cumsum(expected[::-1], axis=0)[::-1]
    used = int(last.max()) + 1
    past = np.arange(used)[:, None] - last
    expected = np.where(past == 0, tails[:used], expected[:used])
    return np.where(past > 0, 1.0, counts[:used]), np.where(past > 0, 1.0, expected)
