"""This module inverts the Laplace transform by Euler summation (Abate and Whitt, 1995), and estimates the error.

The estimate adds the truncation error of the Euler sum, the aliasing and truncation errors of the Fourier grids,
the error from the statistic's discreteness (see `lumps`), and rounding error.
"""

import math

import numpy as np

from powerdiv.basics.arrays import Floats
from powerdiv.basics.errors import OutOfReach, OutOfTime
from powerdiv.basics.parallel import in_order
from powerdiv.basics.pvalue import DIGITS, Numerical
from powerdiv.basics.task_control import TaskControl
from powerdiv.designs.design import Design
from powerdiv.exact.inversion.grids import Goal
from powerdiv.exact.inversion.lumps import Lumps, RandomTables
from powerdiv.exact.inversion.transform import Complexes, GridWindow, Transform
from powerdiv.exact.ordering import Ordering, log_observed_probability, observed_statistic, require_exact

# Abate and Whitt's A. The aliasing error of the inversion is about e^−A times the tail beyond three times the
# statistic. A larger A magnifies rounding error.
_A = 14
_AVERAGED = 10
_BINOMIAL = np.array([math.comb(_AVERAGED, k) for k in range(_AVERAGED + 1)]) / 2**_AVERAGED
# The number of terms at each stage. Stages continue until the error is small enough, or more terms could not help.
_TERMS = (22, 30, 40, 56, 80, 120, 200, 320, 500)
# Empirical safety factors for the truncation error of the Euler sum and for the discreteness error.
_WAVERING, _LUMPS = 3, 2
_ROUNDING = 2e-11
_WORST_ERROR = 0.05
# Beyond _REMOTE standard deviations p can seldom be more than bounded, and a bound tighter than _LOOSE_BOUND is not
# worth seconds of work.
_REMOTE, _LOOSE_BOUND = 25, 1e-6
# After _PATIENCE units of work, no terms are added if discreteness dominates the error, or if the sum has not
# converged in _AMPLE terms.
_AMPLE, _PATIENCE = 80, 0.6
# Array elements in one batch of terms, which is 128 MB for each thread.
_MOST_ELEMENTS = 8e6
_MOST_COLUMNS = 9
# A batch that costs less than this is not worth a thread.
_SMALL_BATCH = 0.01
_TOO_LARGE = "The table's shorter side has too many categories, or too many cases in them."

MOST_WORK = 60.0


class Inverter:
    """A calculator of numerical p-values for one design, which reuses its random tables for every ordering."""

    def __init__(self, design: Design) -> None:
        require_exact(design)
        self._design, self._sample = design, RandomTables(design)

    def p(
        self, ordering: Ordering, control: TaskControl, budget: float = MOST_WORK, digits: int = DIGITS
    ) -> Numerical:
        """Return the p-value with its estimated error, aiming for `digits` significant digits.

        `budget` is in the units of an enumeration's `Budget`, and each stage's cost is known before it starts.
        Raise `OutOfTime` if the first stage would exceed the budget. Raise `OutOfReach` if the table is too large
        for any budget, or if the statistic takes too few values.
        """
        design, aim = self._design, 10.0**-digits
        if any(min(block.observed.shape) > _MOST_COLUMNS for block in design.blocks):
            raise OutOfReach(_TOO_LARGE)
        x, log_own = observed_statistic(design, ordering), log_observed_probability(design)
        if design.df == 1:
            raise OutOfReach("With one degree of freedom, the exact test is quicker and has no error.")
        if not 1e-6 < x < 1e100:
            raise OutOfReach("The statistic is zero, or too large to invert at.")
        # Check the cost before any random table is drawn.
        _Series(design, Goal(ordering, x, aim)).require(budget)
        lumps, share = self._sample.look(ordering, x, control.part(0, 0))
        is_remote = not share and x > lumps.middle + _REMOTE * lumps.spread
        tolerance = _LOOSE_BOUND / 100 if is_remote else max(aim * share / 25, _ROUNDING)
        series, found = _Series(design, Goal(ordering, x, tolerance / len(design.blocks))), None
        # The observed table ties with itself, and smoothing counts only half of that.
        floor = _ROUNDING + tolerance + _LUMPS * math.exp(log_own)
        # The Euler sums cannot converge until the terms pass the frequencies of the bulk of the distribution.
        least = min(_AVERAGED + 1.3 * min(x / lumps.spread, lumps.middle / lumps.spread + 6), _TERMS[-1])
        for stage, count in enumerate(count for count in _TERMS if count >= least):
            if not series.extend(count, budget, control.part(1 - 0.5**stage, 1 - 0.5 ** (stage + 1))):
                break
            p, truncation_error, other = series.inverted(lumps)
            log_p = max(math.log(p), log_own) if p else log_own
            found = Numerical.of(log_p, truncation_error + other + floor + math.exp(-_A) * p)
            # The sum has converged. What remains is mostly the discreteness error, which falls only slowly.
            if truncation_error <= max(floor, other / 4):
                hope = Numerical.of(log_p, floor + other * series.hope(lumps))
                if found.digits >= digits or hope.digits < digits or series.spent > _PATIENCE:
                    break
            elif found.error <= aim * p and found.digits >= digits:
                break
            if (count >= _AMPLE and series.spent > _PATIENCE) or (is_remote and found.high < _LOOSE_BOUND):
                break
        if found is None or (found.error > _WORST_ERROR and len(series) < count):
            raise _too_dear(budget)
        if found.error > _WORST_ERROR:
            raise OutOfReach("The statistic takes too few values.")
        return found


def _too_dear(budget: float) -> OutOfReach:
    return OutOfTime(_TOO_LARGE) if budget < MOST_WORK else OutOfReach(_TOO_LARGE)


class _Series:
    """The transform M(s) at s = (A + 2πik)/2x for k = 0, 1, …, with an error estimate for each value.

    The transform of independent blocks is the product of their transforms.
    """

    def __init__(self, design: Design, goal: Goal) -> None:
        self._goal, self.spent = goal, 0.0
        self._transforms = [Transform(block, goal, _A / (2 * goal.x)) for block in design.blocks]
        self._size = max(each.size for each in self._transforms)
        self._values, self._doubts = np.empty(0, dtype=np.complex128), np.empty(0)

    def __len__(self) -> int:
        return len(self._values)

    def _s(self, start: int, stop: int) -> Complexes:
        return np.asarray((_A + 2j * np.pi * np.arange(start, stop)) / (2 * self._goal.x))

    def _gain(self, s: Complexes) -> Floats:
        """Return the factor by which an error in M(s) is multiplied in the p-value."""
        return np.asarray(math.exp(_A / 2) / (self._goal.x * np.abs(s)))

    def require(self, budget: float) -> None:
        if self._size > _MOST_ELEMENTS:
            raise OutOfReach(_TOO_LARGE)
        if _TERMS[0] * sum(each.least_cost for each in self._transforms) > budget:
            raise _too_dear(budget)

    def extend(self, count: int, budget: float, control: TaskControl) -> bool:
        """Extend the series to `count` terms and return True, or add none and return False if they cost too much."""
        if self._size > _MOST_ELEMENTS:
            return False
        s, most = self._s(len(self), count), int(_MOST_ELEMENTS / self._size)
        floors = self._goal.tolerance / self._gain(s)
        windows = list(zip(*(each.windows(s, floors, control) for each in self._transforms), strict=True))
        cost = sum(map(self._cost, windows))
        # A batch shares its tables of complex exponentials, but every term in it pays for the widest window, so
        # batches are no larger than their overhead requires.
        overhead = sum(each.overhead for each in self._transforms)
        step = min(most, math.ceil(len(s) * min(10 * overhead / cost, 0.5 if cost > _SMALL_BATCH else 1)))
        batches = [slice(start, start + step) for start in range(0, len(s), step)]
        cost += overhead * (len(batches) + 1)
        if self.spent + cost > min(budget, MOST_WORK):
            return False
        self.spent += cost
        for values, doubts in in_order(lambda part: self._at(s[part], windows[part], control), batches):
            self._values, self._doubts = np.append(self._values, values), np.append(self._doubts, doubts)
            control.report(1 - (count - len(self)) / len(s))
        return True

    def _cost(self, windows: tuple[GridWindow, ...]) -> float:
        return sum(each.cost(window) for each, window in zip(self._transforms, windows, strict=True))

    def _at(
        self, s: Complexes, windows: list[tuple[GridWindow, ...]], control: TaskControl
    ) -> tuple[Complexes, Floats]:
        values, doubts = np.ones_like(s), np.zeros(len(s))
        for each, own in zip(self._transforms, zip(*windows, strict=True), strict=True):
            block, doubt = each.at(s, tuple(map(max, zip(*own, strict=True))), control)
            values, doubts = values * block, doubts * (np.abs(block) + doubt) + doubt * np.abs(values)
        return values, doubts

    def _euler(self, transform: Complexes) -> Floats:
        """Return the successive Euler sums for the inverse transform at x, each with one more term."""
        terms = transform.real * (-1.0) ** np.arange(len(transform))
        sums = math.exp(_A / 2) / self._goal.x * (np.cumsum(terms) - terms[0] / 2)
        return np.convolve(sums, _BINOMIAL, "valid")

    def _resolved(self, count: int) -> tuple[int, float]:
        """Return the index of the first Euler sum that is assumed to have converged, and its frequency."""
        sums = count - _AVERAGED
        settled = min(sums * 2 // 3, sums // 2 + 2)
        return settled, math.pi * settled / self._goal.x

    def hope(self, lumps: Lumps) -> float:
        """Return the fraction of the discreteness error that would remain with the largest number of terms."""
        return lumps.width(self._resolved(_TERMS[-1])[1]) / lumps.width(self._resolved(len(self))[1])

    def inverted(self, lumps: Lumps) -> tuple[float, float, float]:
        """Return the p-value, the truncation error of the Euler sum, and the sum of two other errors.

        Those are the truncation error of the Fourier windows, and the error from discreteness that is too fine to
        be resolved.
        """
        s = self._s(0, len(self))
        # The whole series for 1/s sums to 1/(1 − e^−A).
        sums = 1 / -math.expm1(-_A) - self._euler(self._values / s)
        p, (settled, frequency) = float(np.clip(sums[-1], 0, 1)), self._resolved(len(self))
        truncation_error = _WAVERING * float(np.abs(sums[settled:] - p).max())
        density = max(abs(float(self._euler(self._values)[-1])), min(p, 1 - p) / lumps.spread)
        lumpiness = _LUMPS * density * lumps.width(frequency)
        return p, truncation_error, lumpiness + float(self._doubts @ self._gain(s))
