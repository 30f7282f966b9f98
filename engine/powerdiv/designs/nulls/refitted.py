"""A law whose parameter was estimated: draw from the fitted law, and fit each draw again.

This is the parametric bootstrap (Stute, González Manteiga and Presedo Quindimil, 1993). It holds only n fixed.
"""

from __future__ import annotations  # So that naming np.random does not load it.

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from powerdiv.basics.arrays import Floats, Ints
from powerdiv.basics.task_control import TaskControl
from powerdiv.designs.nulls.null import Null

# The law is tabulated at 2^10 + 1 values of its natural parameter, which crowd about the estimate.
_HALVINGS = 10
_CENTRE = 2 ** (_HALVINGS - 1)
# They reach this many standard errors each way, or this far, where nearly every case is in an end class.
_MOST_ERRORS, _MOST_SHIFT = 40, 20
_LEAST_CHANCE = 1e-290
# The score of a class whose chance underflows, which only has to outweigh the others.
_STEEP = 1e100
# Expected counts are interpolated, so statistics within this share of each other are ties.
TIE = 1e-4


@dataclass(frozen=True, eq=False)
class Refitted(Null):
    """Its tables can be drawn, but not weighed or listed, and each has expected counts of its own.

    `law` gives the classes' chances and their slopes, by class and by shift of the natural parameter from the
    estimate, whose standard error is `error`. The law can have more classes than the table, for values past the
    last label, and drawn tables have rows for those too. They inform the fit, and are tested with the last class.

    A table that `ends_at_largest` value always has a case in its last class, however unlikely that class is. So must
    each draw end at its own largest value, or a true law would be rejected twice as often as α allows.
    """

    refits = True

    law: Callable[[Floats], tuple[Floats, Floats]]
    error: float
    ends_at_largest: bool

    @cached_property
    def _tabulated(self) -> tuple[Floats, Floats]:
        """The logarithm of each class's chance, and its derivative, which is the score of one case there."""
        reach = math.asinh(min(_MOST_ERRORS, _MOST_SHIFT / self.error))
        chances, slopes = self.law(self.error * np.sinh(reach * np.arange(-_CENTRE, _CENTRE + 1) / _CENTRE))
        is_lost, kept = chances < _LEAST_CHANCE, np.maximum(chances, _LEAST_CHANCE)
        side = np.sign(np.arange(len(chances))[:, None] - chances.argmax(axis=0))
        return np.log(kept), np.where(is_lost, _STEEP * side, slopes / kept)

    def draw(self, random: np.random.Generator, count: int, control: TaskControl) -> Ints:
        chances = np.exp(self._tabulated[0][:, _CENTRE])
        return random.multinomial(int(self.n), chances / chances.sum(), count).T.copy()

    def fitted(self, tables: Ints) -> tuple[Floats, Floats]:
        """The likelihood is log-concave, so bisection finds the two tabulated values about its peak."""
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
        """One that only the interpolation sets apart from the observed table's is given as a tie."""
        (counts, expected), own = self.fitted(tables), self.deviation.flat[0]
        deviations = counts[0] - expected[0]
        return np.where(np.abs(deviations - own) <= TIE * max(abs(own), 1), own, deviations)


def _to_largest(counts: Floats, expected: Floats) -> tuple[Floats, Floats]:
    """Each table's last filled class takes the tail. Those after it get O = E = 1, which adds nothing to CR(δ)."""
    last = len(counts) - 1 - (counts[::-1] > 0).argmax(axis=0)
    tails = np.cumsum(expected[::-1], axis=0)[::-1]
    used = int(last.max()) + 1
    past = np.arange(used)[:, None] - last
    expected = np.where(past == 0, tails[:used], expected[:used])
    return np.where(past > 0, 1.0, counts[:used]), np.where(past > 0, 1.0, expected)
