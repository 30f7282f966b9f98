"""Events with the size of their group: in a line of its own, as 22/35, or as "(n = 35)" in a label."""

import re

import numpy as np

from powerdiv.basics.arrays import Floats
from powerdiv.basics.formatting import format_count
from powerdiv.reading.layouts.explanation import Explanation
from powerdiv.reading.layouts.totals import is_total_label
from powerdiv.reading.layouts.words import hint_of, may_be_size, stated_size

# Other names of sizes, such as Patients, can be categories too.
_ONLY_A_SIZE = re.compile(r"n|(group|sample|arm)[ _]size|denominator|out of", re.IGNORECASE)
_OPPOSITE = re.compile(r"un|no[nt]|control|health|staff", re.IGNORECASE)


def is_named_size(reading: Explanation, side: int, line: int) -> bool:
    """N is no size beside Y, or among other single letters, unless the other is n. Nor is Patients beside Controls."""
    names = reading.block.names[side]
    others = [names[k] for k in reading.lines(side, "count") if k != line]
    is_initial = names[line].lower() == "n" and any(len(name) == 1 and name.lower() != "n" for name in others)
    is_one_of_a_pair = names[line].lower() != "n" and any(
        hint_of(name) == "size" or _OPPOSITE.match(name) for name in others
    )
    is_larger_n = names[line] == "N" or "N" not in others
    return hint_of(names[line]) == "size" and is_larger_n and not (is_initial or is_one_of_a_pair)


def covers(reading: Explanation, side: int, line: int) -> bool:
    """Whether a line is at least every other count beside it, and somewhere more."""
    values = reading.block.own.values
    others = [reading.along(values, side, k) for k in reading.lines(side, "count") if k != line]
    own = reading.along(values, side, line)
    return bool(others) and bool((own >= np.nan_to_num(others)).all() and (own > np.nan_to_num(others)).any())


def find_size_beside_events(reading: Explanation, free: tuple[set[int], set[int]], has_totals: bool) -> None:
    """A "Total" beside one line of counts cannot be their sum, so it is their group's size."""
    for side, names in enumerate(reading.block.names):
        if len(lines := reading.lines(side, "count")) == 2:
            for line in reversed(lines):
                is_named = is_named_size(reading, side, line) or (has_totals and is_total_label(names[line]))
                other = names[sum(lines) - line]
                is_named |= may_be_size(names[line]) and not (may_be_size(other) or _OPPOSITE.match(other))
                if is_named and line in free[side] and covers(reading, side, line):
                    reading.roles[side][line] = "size"
                    if names[line].lower() != "n" and not is_total_label(names[line]):
                        settle = f"If it is a second category, say so ({reading.block.option(side, line, 'count')})."
                        reading.doubt(
                            f"{reading.block.describe(side, line)} was taken for the size of each group. {settle}",
                            0,
                        )
                    return


def apply_sizes(reading: Explanation, free: tuple[set[int], set[int]]) -> None:
    """Check each stated size against its group's counts, and complete the groups that show only their events."""
    block = reading.block
    for side in (0, 1):
        named = [
            k for k in reading.lines(side, "count") if k in free[side] and is_named_size(reading, side, k)
        ]
        if (
            len(named) > 1
            and len(named) < len(reading.lines(side, "count"))
            and block.names[side][named[0]] == block.names[side][named[1]]
        ):
            reading.refuse(
                f"{block.describe(side, named[0])} is one of several group sizes, so this is more than one table."
            )
        for line in named[-1:]:
            if _ONLY_A_SIZE.fullmatch(block.names[side][line]) and covers(reading, side, line):
                reading.roles[side][line] = "size"
    for side in (0, 1):
        for line in reading.lines(side, "size"):
            settle = block.how_to_count(side, line)
            _apply(reading, 1 - side, reading.along(block.own.values, side, line), settle)
        stated = [stated_size(block.names[side][line]) for line in reading.lines(side, "count")]
        if stated and None not in stated:
            _apply(reading, side, np.array(stated), "Check the counts.")
    out_of = reading.cells(block.sizes, "count")
    if not np.isnan(out_of).all():
        sides = [side for side in (0, 1) if (np.ptp(out_of, axis=1 - side) == 0).all()]
        if sides:
            side = min(sides, key=lambda side: out_of.shape[1 - side])
            _apply(reading, side, out_of.max(axis=1 - side), "Check the counts.")
        else:
            reading.refuse(
                "Cells such as 22/35 must fill one row or one column. Here they would make several tables."
            )


def _apply(reading: Explanation, side: int, sizes: Floats, settle: str) -> None:
    if reading.sizes:
        return
    counts = np.moveaxis(reading.counts(), side, 0)
    sums, groups = counts.sum(axis=1), reading.lines(side, "count")
    if not len(wrong := np.flatnonzero(sums != sizes)):
        reading.support += len(sizes)
        return
    is_over = ~(sums <= sizes)
    first = int(np.argmax(is_over)) if is_over.any() else int(wrong[0])
    if np.isnan(sizes[first]):
        reading.refuse(f"{reading.block.describe(side, groups[first])} has no group size.")
        return
    finding = (
        f"{reading.block.describe(side, groups[first])} has {format_count(sums[first])} cases, but a group size "
        f"of {format_count(sizes[first])}"
    )
    if is_over.any():
        reading.refuse(f"{finding}. A test needs each case to be counted once. {settle}")
    elif counts.shape[1] == 1:
        reading.sizes = side, sizes
    else:
        reading.doubt(f"{finding}. The rest are left out. {settle}", code="totals-mismatch")
