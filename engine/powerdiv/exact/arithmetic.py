"""Probabilities as plain floats or, where those would underflow, as logarithms."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from powerdiv.basics.arrays import Floats, Ints


@dataclass(frozen=True)
class Arithmetic:
    """The operations on weights, so that one algorithm serves both representations."""

    plus: np.ufunc
    times: np.ufunc
    zero: float
    one: float
    from_log: Callable[[Floats], Floats]
    to_log: Callable[[float], float]

    def log_sum(self, weights: Floats) -> float:
        return self.to_log(float(self.plus.reduce(weights, initial=self.zero)))

    def sum_by(self, groups: Ints, weights: Floats, count: int) -> Floats:
        sums = np.full(count, self.zero)
        self.plus.at(sums, groups, weights)
        return sums


PLAIN = Arithmetic(np.add, np.multiply, 0.0, 1.0, np.exp, lambda x: math.log(x) if x else -math.inf)
LOGARITHMIC = Arithmetic(np.logaddexp, np.add, -math.inf, 0.0, np.asarray, float)
