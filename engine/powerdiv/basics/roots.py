"""Solving for a positive number."""

from collections.abc import Callable


def least_enough(is_enough: Callable[[float], bool]) -> float:
    """The least positive number that is enough, to the last bit, by bisection."""
    low, high = 0.0, 1.0
    while not is_enough(high):
        low, high = high, 4 * high
    while low < (middle := (low + high) / 2) < high:
        low, high = (low, middle) if is_enough(middle) else (middle, high)
    return high
