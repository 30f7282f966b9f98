"""This module does arithmetic on probabilities, as plain floats or, if those would underflow, as logarithms."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from powerdiv.basics.arrays import Floats, Ints


@dataclass(frozen=True)
class Arithmetic:
    """The operations on probability weights, so that one algorithm serves both plain and logarithmic weights."""

    plus: np.ufunc
    times: np.ufunc
    zero: float
    one: float
    from_log: Callable[[Floats], Floats]
    to_log: Callable[[float], float]

    def log_sum(self, weights: Floats) -> float:
        """Return the natural logarithm of the total weight, in either representation."""
        return self.to_log(float(self.plus.reduce(weights, initial=self.zero)))

    def sum_by(self, groups: Ints, weights: Floats, count: int) -> Floats:
        """Return the total weight in each of `count` groups, where `groups` gives each weight's group."""
        sums = np.full(count, self.zero)
        self.plus.at(sums, groups, weights)
        return sums


PLAIN = Arithmetic(np.add, np.multiply, 0.0, 1.0, np.exp, lambda x: math.log(x) if x else -math.inf)
LOGARITHMIC = Arithmetic(np.logaddexp, np.add, -math.inf, 0.0, np.asarray, float)
