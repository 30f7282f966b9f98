"""This module checks the rules of thumb for whether expected counts are large enough for a chi-squared p-value."""

import math

from powerdiv.basics.arrays import Floats

# An expected count of exactly 5 passes, whichever way its last bit was rounded.
ROUNDING = 1 + 1e-12


def broken_rules(expected: Floats) -> list[str]:
    """Return the name and requirement of each rule that the expected counts fail (reviewed by Altun, 2024)."""
    expected = expected * ROUNDING
    smallest, share = expected.min(), (expected < 5).mean()
    rules = {
        "Cochran's rule (none below 1, and at most 20% below 5)": smallest < 1 or share > 0.2,
        "Yarnold's rule (the smallest is at least 5 × the share below 5)": smallest < 5 * share,
        "Fienberg's rule (at least 4 on average)": expected.mean() < 4,
    }
    return [name for name, broken in rules.items() if broken]


def is_shift_slight(shift: float, df: int) -> bool:
    """Return whether a shift in the statistic's mean is at most a tenth of its standard deviation, √(2 df)."""
    return abs(shift) <= 0.1 * math.sqrt(2 * df)
