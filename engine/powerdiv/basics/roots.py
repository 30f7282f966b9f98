"""This module finds the threshold of a monotone condition by bisection."""

from collections.abc import Callable


def least_enough(is_enough: Callable[[float], bool]) -> float:
    """Return the smallest positive float for which `is_enough` is true, by bisection to the last bit.

    The condition must be false below some threshold and true above it.
    """
    low, high = 0.0, 1.0
    while not is_enough(high):
        low, high = high, 4 * high
    while low < (middle := (low + high) / 2) < high:
        low, high = (low, middle) if is_enough(middle) else (middle, high)
    return high
