"""This module adds the non-events to groups given as events and sizes, and refuses rates whose groups have no size."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from powerdiv.basics.arrays import Floats
from powerdiv.basics.errors import InputError
from powerdiv.basics.formatting import format_count
from powerdiv.basics.notes import Note
from powerdiv.reading.layouts import words
from powerdiv.reading.layouts.block import CountBlock, LabelKey
from powerdiv.reading.layouts.recomputing import Formulas, share_one_base

_REST = "Others"
_COMPLETED = Note(
    "groups-completed",
    "The counts are events within groups, so the rest of each group was added.",
)


def completed(counts: CountBlock, sizes: Floats) -> tuple[CountBlock, list[Note]]:
    """Return the counts, with a row of non-events under each row of events if the groups' sizes are known, and
    notes.

    Each column is a group. `sizes` has one row for all the rows of counts together, or one for each of them. If it
    has none, sizes are sought in labels such as "Drug (n = 35)" and in cells such as 22/35. Counts that fill their
    groups are returned as they are. So are several rows that fall short of one row of sizes, with a note. Counts
    that exceed their group's size raise InputError.
    """
    stated = [next(filter(None, map(words.stated_size, key)), None) for key in counts.column_keys]
    out_of, values = counts.cells["size"], np.nan_to_num(counts.values)
    if not len(sizes) and None not in stated:
        sizes = np.array([stated], dtype=float)
    elif (
        not len(sizes)
        and (out_of == out_of[0]).all()
        and (len(values) == 1 or (values.sum(axis=0) == out_of[0]).all())
    ):
        sizes = out_of[:1]
    if not len(sizes):
        return counts, []
    if len(sizes) not in (1, len(values)):
        raise InputError(f"There are {len(sizes)} {counts.kind}s of sizes for {len(values)} of events.")
    sums = values if len(sizes) == len(values) else values.sum(axis=0, keepdims=True)
    if (sums == sizes).all():
        return counts, []
    i, j = np.argwhere(~(sums <= sizes) if not (sums <= sizes).all() else sums != sizes)[0]
    finding = f"In {counts.turned().describe(j)} there are {format_count(sums[i, j])} cases, but "
    finding += "no group size" if np.isnan(sizes[i, j]) else f"a group size of {format_count(sizes[i, j])}"
    if not sums[i, j] <= sizes[i, j]:
        raise InputError(f"{finding}. A test needs each case to be counted once.")
    if len(sizes) < len(values):
        return counts, [Note("totals-mismatch", f"{finding}. The rest are left out.")]
    both = np.stack([values, sizes - values], axis=1).reshape(-1, values.shape[1])
    block = CountBlock.of_counts(both, list(_outcomes(counts)), counts.column_keys)
    return replace(block, is_turned=counts.is_turned), [_COMPLETED]


def _outcomes(counts: CountBlock) -> Iterator[LabelKey]:
    """Yield two keys for each row of events: one for the events, and one for the rest of the group.

    With several rows, the words that all their labels share name the events, and each label's other words name its
    arm.
    """
    if len(counts.keys) == 1:
        yield from ((counts.names[0],), (_REST if counts.names[0] else "",))
        return
    parts = [re.split(r"[\s._]+", " ".join(key).strip()) for key in counts.keys]
    shared = [word for word in parts[0] if all(word in each for each in parts)]
    for number, each in enumerate(parts, 1):
        arm = " ".join(word for word in each if word not in shared) or f"Arm {number}"
        yield from ((arm, " ".join(shared) or "Events"), (arm, _REST))


def arms_out_of(counts: CountBlock) -> Floats:
    """Return the group sizes in cells such as 22/35, when these fill several rows and columns.

    Each column of the source is an arm, and gives one row of the result. The result has no rows if there are no
    such cells, if they lie in one line, or if their sizes are only the table's margins. Raise InputError if some
    cells lack a size or every row has the same sizes, since the rows would then be several tables of the same
    cases.
    """
    out_of, values = counts.cells["size"], counts.values
    are_whole = any((values.sum(axis, keepdims=True) == out_of).all() for axis in (0, 1))
    if np.isnan(out_of).all() or are_whole or (1 in out_of.shape and not np.isnan(out_of).any()):
        return np.empty((0, len(out_of)))
    if np.isnan(out_of).any() or (out_of == out_of[0]).all():
        raise InputError(
            "Cells such as 22/35 would make several tables of the same cases here. Test one row at a time."
        )
    return np.asarray(out_of.T)


def check_rates(counts: CountBlock, rates: CountBlock) -> list[Note]:
    """Check the percentages beside one row of counts, and return a note if they sum to more than 100.

    Raise InputError if they have no common base. They are then rates within groups, and the rest of each group is
    missing.
    """
    values = np.nan_to_num(counts.values[0])
    named = rates.named(lambda x: words.has_percent_sign(x) or words.is_percent(x) or words.is_rate(x))
    printed = [
        (row["value"], row["step"])
        for k, row in enumerate(rates.cells)
        if k in named or row["is_marked"].any()
    ]
    for shares, steps in [*printed, (counts.cells["beside"][0], counts.cells["beside_step"][0])]:
        if np.isnan(shares).all() or Formulas(values[:, None]).give(shares, steps):
            continue
        if not share_one_base(values, shares, steps):
            raise InputError(
                "The percentages do not follow from the counts, so they seem to be rates within groups whose sizes "
                "are not given. Add those sizes as a column named N."
            )
        if np.nansum(shares) > 100 + steps.sum():
            message = (
                "The percentages sum to more than 100, so a case may be counted several times. "
                "If so, test one answer at a time."
            )
            return [Note("role-guessed", message)]
    return []
