"""This module convolves independent counts, using exponential tilting to keep a far tail of their sum accurate.

Tilting by t multiplies the probability of each value x by e^(tx) and renormalises. That moves the mean into the
tail of interest, where the convolution then neither underflows nor is truncated.
"""

import math
from collections.abc import Callable

import numpy as np

from powerdiv.basics.arrays import Floats, Ints
from powerdiv.basics.task_control import TaskControl
from powerdiv.exact.enumeration.budget import Budget

# Both are fractions of the largest tilted weight. Convolutions drop weights below _KEPT, and that truncation error
# affects only weights far below _TRUSTED, the smallest that are returned.
_KEPT = 1e-60
_TRUSTED = 1e-40

# The largest tilt that is tried. It bounds the log ratio of any two neighbouring hypergeometric probabilities.
_STEEPEST = 100.0
_HALVINGS = 36
_PRODUCTS_AT_ONCE = 5_000_000

# The cost of each unit of work, in the units of `Budget`.
_CALL = 30e-6
_TILTED_VALUE = 25e-9
_PRODUCT = 0.3e-9


class TiltedSum:
    """The distribution of a sum of independent counts.

    `values` holds the consecutive outcomes of each count, one count after another, and `logs` their log
    probabilities. `sizes` holds each count's number of outcomes.
    """

    def __init__(self, values: Ints, logs: Floats, sizes: Ints, control: TaskControl, budget: Budget) -> None:
        self._values, self._logs, self._sizes = values, logs, sizes
        self._starts = sizes.cumsum() - sizes
        self._control, self._budget = control, budget

    def mean(self, tilt: float) -> float:
        """Return the mean of the sum under this tilt. A tilt of 0 gives the true mean."""
        return float((self._tilted(tilt)[0] * self._values).sum())

    def tilt_to_mean(self, mean: float) -> float:
        """Return the tilt under which the sum has this mean (the saddlepoint), found by bisection."""
        return _bisect(lambda tilt: self.mean(tilt) >= mean, -_STEEPEST, _STEEPEST)

    def tilt_to_tail(self, log_p: float, side: int) -> float:
        """Return the tilt toward `side`, 1 or −1, at whose mean the Chernoff bound on the tail is e^log_p."""

        def is_beyond(size: float) -> bool:
            weights, log_scale = self._tilted(side * size)
            return log_scale - side * size * float((weights * self._values).sum()) <= log_p

        return side * _bisect(is_beyond, 0, _STEEPEST)

    def window(self, tilt: float) -> tuple[Ints, Floats]:
        """Return the values of the sum around this tilt's mean, and their untilted log probabilities."""
        weights, log_scale = self._tilted(tilt)
        first, total = 0, np.ones(1)
        for start, size in zip(self._starts, self._sizes, strict=True):
            skipped, own = _trimmed(weights[start : start + size], _KEPT)
            more, total = _trimmed(self._convolved(total, own), _KEPT)
            first += int(self._values[start]) + skipped + more
        skipped, total = _trimmed(total, _TRUSTED)
        sums = first + skipped + np.arange(len(total))
        return sums, np.log(total) + (log_scale - tilt * sums)

    def _tilted(self, tilt: float) -> tuple[Floats, float]:
        """Return each count's tilted probabilities, and the sum's cumulant generating function at `tilt`."""
        self._spend(len(self._logs) * _TILTED_VALUE)
        logs = self._logs + tilt * self._values
        peaks = np.maximum.reduceat(logs, self._starts)
        weights = np.exp(logs - peaks.repeat(self._sizes))
        totals = np.add.reduceat(weights, self._starts)
        return weights / totals.repeat(self._sizes), math.fsum(peaks + np.log(totals))

    def _convolved(self, first: Floats, second: Floats) -> Floats:
        self._budget.foresee(len(first) * len(second) * _PRODUCT)
        result, step = np.zeros(len(first) + len(second) - 1), max(_PRODUCTS_AT_ONCE // len(first), 1)
        for start in range(0, len(second), step):
            part = second[start : start + step]
            self._spend(len(first) * len(part) * _PRODUCT)
            result[start : start + len(first) + len(part) - 1] += np.convolve(first, part)
        return result

    def _spend(self, work: float) -> None:
        self._budget.spend(_CALL + work)
        self._control.check()


def _trimmed(weights: Floats, share: float) -> tuple[int, Floats]:
    kept = np.flatnonzero(weights >= share * weights.max())
    return int(kept[0]), weights[kept[0] : kept[-1] + 1]


def _bisect(is_enough: Callable[[float], bool], low: float, high: float) -> float:
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        low, high = (low, middle) if is_enough(middle) else (middle, high)
    return high
