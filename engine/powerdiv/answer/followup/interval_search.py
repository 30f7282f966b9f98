"""This module finds a confidence limit in few steps, for cases where each step must sum a distribution."""

import math
from collections.abc import Callable


def crossing(rising: Callable[[float], float], guess: float, step: float) -> float:
    """Return the root of a smooth, increasing function, by the Illinois method (Dowell and Jarratt, 1971).

    The root is first bracketed by moving from `guess` in steps that start at `step` and double.
    """
    new, at_new = guess, rising(guess)
    old, at_old, step = new, at_new, math.copysign(step, -at_new)
    while at_new and (at_new > 0) == (at_old > 0):
        old, at_old, new, step = new, at_new, new + step, 2 * step
        at_new = rising(new)
    while at_new and abs(new - old) > 1e-14 * max(1, abs(new)):
        point = new - (new - old) * (at_new / (at_new - at_old))
        at_point = rising(point)
        old, at_old = (old, at_old / 2) if (at_point > 0) == (at_new > 0) else (new, at_new)
        new, at_new = point, at_point
    return new
