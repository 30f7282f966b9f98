"""When the chi-squared p-value can be trusted. The rules see the expected counts and δ, never the result."""

import math

from powerdiv.basics.arrays import Floats
from powerdiv.basics.formatting import format_number
from powerdiv.basics.notes import Note
from powerdiv.designs.design import Design
from powerdiv.statistic.family import member

SPARSE_BELOW = 5

# An expected count of exactly 5 passes, whichever way its last bit was rounded.
_ROUNDING = 1 + 1e-12


def broken_rules(expected: Floats) -> list[str]:
    """The rules of thumb for counts that a table fails, each with what it asks (reviewed by Altun, 2024)."""
    expected = expected * _ROUNDING
    smallest, share = expected.min(), (expected < 5).mean()
    rules = {
        "Cochran's rule (none below 1, and at most 20% below 5)": smallest < 1 or share > 0.2,
        "Yarnold's rule (the smallest is at least 5 × the share below 5)": smallest < 5 * share,
        "Fienberg's rule (at least 4 on average)": expected.mean() < 4,
    }
    return [name for name, broken in rules.items() if broken]


def is_delta_reliable(expected: Floats, df: int, delta: float) -> bool:
    """Whether Cressie and Read's (1984) correction to the statistic's mean is under a tenth of its spread."""
    shift = (delta - 1) * (3 * delta - 2) / 12 * float((1 / expected).sum())
    return abs(shift) <= 0.1 * math.sqrt(2 * df)


def adequacy_notes(design: Design, delta: float) -> list[Note]:
    notes, expected = [], design.expected
    if rules := broken_rules(expected):
        small = int((expected * _ROUNDING < 5).sum())
        message = (
            f"Expected counts are too small for the chi-squared p-value: {small:,} of {expected.size:,} are "
            f"below 5, and the smallest is {format_number(expected.min(), 3)}. That breaks {rules[0]}."
        )
        notes.append(Note("small-expected", message))
    if not is_delta_reliable(expected, design.df, delta):
        message = (
            f"At δ = {member(delta).written}, the chi-squared p-value needs larger counts than these. "
            "It is most accurate for δ from 2/3 to 1."
        )
        notes.append(Note("unreliable-delta", message))
    if (index := design.n / expected.size) < SPARSE_BELOW:
        message = (
            f"The table is sparse: its mean count per cell (the sparseness index) is "
            f"{format_number(index, 3)}, under {SPARSE_BELOW}."
        )
        notes.append(Note("sparse", message))
    return notes
