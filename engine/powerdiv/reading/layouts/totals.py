"""This module recognises rows of totals, by a name together with their sums, or by their sums alone."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from itertools import takewhile

import numpy as np

from powerdiv.basics.arrays import Bools, Floats
from powerdiv.basics.formatting import format_count
from powerdiv.basics.notes import Note
from powerdiv.reading.layouts import words
from powerdiv.reading.layouts.block import CountBlock, LabelKey
from powerdiv.reading.layouts.evidence import NAME_ODDS, Belief, RoleProposal, belief_from, log_odds

# A level is a place in the key, with a label there. Layers and lists have a whole set of totals under one label.
_Level = tuple[int, str]


def _agree(stated: Floats, sums: Floats) -> Bools:
    """Return, for each stated total, whether it equals the sum but for floating-point error. A blank always agrees."""
    return np.asarray(np.isnan(stated) | (np.abs(stated - sums) <= np.minimum(1e-9 * sums, 0.5)))


class _Sums:
    """The sums that the rows with any of some `levels` would hold, if they were totals of the other rows.

    `parts` has the indices of those other rows.
    """

    def __init__(self, block: CountBlock, levels: Collection[_Level]) -> None:
        self._keys, self._levels, self._values = block.keys, levels, np.nan_to_num(block.values)
        self.parts = {
            row for row, key in enumerate(block.keys) if not any(x in levels for x in enumerate(key))
        }
        self._stated = block.values
        self._groups: dict[tuple[int, ...], dict[LabelKey, list[int]]] = {}

    def _alike(self, row: int) -> list[int]:
        """Return the parts that share this row's other labels, such as those in the same layer."""
        places = tuple(
            k for k, label in enumerate(self._keys[row]) if label and (k, label) not in self._levels
        )
        if places not in self._groups:
            self._groups[places] = defaultdict(list)
            for part in self.parts:
                self._groups[places][tuple(self._keys[part][k] for k in places)].append(part)
        return self._groups[places][tuple(self._keys[row][k] for k in places)]

    def _spans(self, row: int) -> Iterator[list[int]]:
        """Yield the sets of parts that a row may total: those like it, the run before it, the run after it, and
        all.
        """
        yield self._alike(row)
        yield list(takewhile(self.parts.__contains__, range(row - 1, -1, -1)))
        yield list(takewhile(self.parts.__contains__, range(row + 1, len(self._keys))))
        yield list(self.parts)

    def nearest(self, row: int, fewest_parts: int) -> Floats:
        """Return the sum of whichever of the row's spans matches it best, or NaNs if none has `fewest_parts` rows."""
        sums = []
        for span in self._spans(row):
            if len(span) >= fewest_parts:
                sums.append(self._values[span].sum(axis=0))
                if _agree(self._stated[row], sums[-1]).all():
                    break
        blank = np.full(self._values.shape[1], np.nan)
        return max(sums, key=lambda each: int(_agree(self._stated[row], each).sum()), default=blank)


def _rows_of(block: CountBlock, level: _Level) -> list[int]:
    return [row for row, key in enumerate(block.keys) if key[level[0]] == level[1]]


def _compared(block: CountBlock, level: _Level, sums: _Sums) -> tuple[Floats, Floats]:
    """Return the figures in a level's rows, and the sums that they would be if they were totals.

    A row that merely equals one other row is its total only if it is named Total, or both margins share its name.
    """
    rows, label = _rows_of(block, level), level[1]
    is_margin = label == block.column_keys[-1][-1] != "" and block.cells.shape != (2, 2)
    fewest = 1 if words.is_total(label) or (is_margin and label == block.keys[-1][-1]) else 2
    return block.values[rows], np.array([sums.nearest(row, fewest) for row in rows])


def _adds_up(block: CountBlock, level: _Level, sums: _Sums) -> bool:
    """Return whether a level's rows equal their sums in every column, and hold some figure above zero."""
    stated, real = _compared(block, level, sums)
    return bool((stated > 0).any() and _agree(stated, real).all())


def _is_mistaken(block: CountBlock, level: _Level, sums: _Sums) -> bool:
    """Return whether a level's rows are totals with a mistake in them, because most of their figures add up.

    If the level is named Total, it is enough that half of them add up, or that no part exceeds it in any column.
    """
    stated, real = _compared(block, level, sums)
    share = (stated == real).mean()
    if not (words.is_total(level[1]) and sums.parts):
        return bool(share > 0.5 and (stated > 0).all())
    largest = np.nan_to_num(block.values[list(sums.parts)]).max(axis=0)
    return bool(share >= 0.5 or not (stated.max(axis=0) < largest).any())


def named_totals(block: CountBlock) -> Iterator[RoleProposal]:
    """Propose the rows that have a name such as Total or All, and that add up or nearly do.

    A row with no label among labelled ones counts as named. A named row that does not add up is a category, and so
    is one of the parts when the other totals are checked.
    """
    is_labelled = any(key[-1] for key in block.keys)
    levels = [
        (place, label)
        for place, label in dict.fromkeys(level for key in block.keys for level in enumerate(key))
        if words.may_be_total(label) or (is_labelled and not label and place == len(block.keys[0]) - 1)
    ]
    levels = [level for level in levels if len(_rows_of(block, level)) < len(block.keys)]
    while levels:
        sums = _Sums(block, levels)
        failed = [x for x in levels if not (_adds_up(block, x, sums) or _is_mistaken(block, x, sums))]
        if not failed:
            break
        levels.remove(min(failed, key=lambda level: words.is_total(level[1])))
    for level in levels:
        rows, (stated, real) = _rows_of(block, level), _compared(block, level, sums)
        if len(wrong := np.argwhere(~_agree(stated, real))):
            i, j = wrong[0]
            message = (
                f"A total does not add up, so check the counts: in {block.turned().describe(j)}, "
                f"{block.describe(rows[i])} states {format_count(stated[i, j])} "
                f"for a sum of {format_count(real[i, j])}."
            )
            yield RoleProposal(Belief.LIKELY, rows, "total", "totals", Note("totals-mismatch", message))
        elif words.is_total(level[1]):
            yield RoleProposal(Belief.KNOWN, rows, "total", "totals")
        else:
            belief = belief_from(log_odds(stated, block.values) + NAME_ODDS + _other_edge(block))
            yield RoleProposal(max(belief, Belief.LIKELY), rows, "total", "totals")


def _last_is_sum(values: Floats) -> bool:
    """Return whether the last row is the sum of the others, of which at least two are not all zero."""
    parts = np.nan_to_num(values[:-1])
    return bool(
        parts.any(axis=1).sum() > 1 and (values[-1] > 0).any() and _agree(values[-1], parts.sum(axis=0)).all()
    )


def _other_edge(block: CountBlock) -> float:
    """Return the log odds that a last column of totals adds to the evidence for a row of totals, or 0 without one."""
    return log_odds(block.values[:-1, -1], block.values) if _last_is_sum(block.values.T) else 0.0


def last_totals(block: CountBlock) -> Iterator[RoleProposal]:
    """Propose the last category of a variable as a total if it is the sum of the others, whatever language names
    it.
    """
    if (block.values % 1 > 0).any():  # Among probabilities, 0.5 is often 0.2 + 0.3.
        return
    if not any(block.names):
        odds = log_odds(block.values[-1], block.values) + _other_edge(block)
        if _last_is_sum(block.values):
            most = Belief.KNOWN if _other_edge(block) else Belief.POSSIBLE
            yield RoleProposal(min(belief_from(odds), most), [block.rows[-1]], "total", "totals")
        return
    for level in enumerate(block.keys[-1]):
        sums, rows = _Sums(block, [level]), _rows_of(block, level)
        is_filled = np.nan_to_num(block.values[list(sums.parts)]).any(axis=1)
        has_parts = is_filled.sum() > len(rows) or level[1] == block.column_keys[-1][-1] != ""
        if not words.may_be_total(level[1]) and has_parts and _adds_up(block, level, sums):
            belief = belief_from(log_odds(block.values[rows], block.values) + _other_edge(block))
            if level[1] == block.column_keys[-1][-1]:  # Both margins have the same name.
                belief = max(belief, Belief.LIKELY)
            most = Belief.POSSIBLE if level[1].lower() in ("other", "others") else Belief.KNOWN
            yield RoleProposal(min(belief, most), rows, "total", "totals")


def totals(block: CountBlock) -> Iterator[RoleProposal]:
    """Propose the totals that are found by their name, and those that are found by coming last.

    One recogniser seeks both kinds, because the totals along each edge are evidence for those along the other.
    """
    yield from named_totals(block)
    yield from last_totals(block)


def subtotals(block: CountBlock) -> Iterator[RoleProposal]:
    """Propose as subtotals the labelled rows that are the sum of their neighbours, such as a region over its towns."""
    rows, across = block.others(block.named(words.is_total)), block.turned()
    values = np.nan_to_num(block.values[np.ix_(rows, across.others(across.named(words.is_total)))])
    if (
        len(rows) < 3
        or not all(block.names)
        or len(block.keys[0]) > 1
        or (values % 1).any()
        or not values.size
    ):
        return
    runs = dict(_runs(values))
    if not runs:
        return
    # A column that is a multiple of another matches whenever that one does.
    shapes = np.round(values / np.maximum(values.sum(axis=0), 1), 9)
    telling = values[:, np.unique(shapes, axis=1, return_index=True)[1]]
    places = math.log(2 * (len(rows) - 2))
    odds = {k: log_odds(telling[k], telling) - places for k in runs}
    likely = [k for k in runs if belief_from(odds[k] + NAME_ODDS * words.may_be_total(block.names[rows[k]]))]
    # Sums of sums are a pattern in the counts, as in 2, 3, 5, 8.
    most = Belief.POSSIBLE if any(other in runs[k] for k in likely for other in likely) else Belief.KNOWN
    belief = max(belief_from(sum(odds[k] for k in likely)), Belief.POSSIBLE)
    if any(not words.may_be_total(block.names[rows[k]]) for k in likely):
        yield RoleProposal(min(belief, most), [rows[k] for k in likely], "total", "subtotals")


def _runs(values: Floats) -> Iterator[tuple[int, range]]:
    """Yield each row that is the sum of two or more rows just before or after it, with the range of those rows.

    A last row that sums all the others is a grand total, and is not yielded.
    """
    before = np.vstack([np.zeros_like(values[:1]), values.cumsum(axis=0)]) + 0.0
    places = {sums.tobytes(): k for k, sums in enumerate(before)}
    is_filled = np.asarray(values.any(axis=1))
    for k in np.flatnonzero(is_filled).tolist():
        start = places.get((before[k] - values[k]).tobytes(), k)
        stop = places.get((before[k + 1] + values[k]).tobytes(), k)
        for run in (range(start, k), range(k + 1, stop)):
            is_whole = not (before[run.start].any() or is_filled[k + 1 :].any())
            if np.count_nonzero(is_filled[run.start : run.stop]) > 1 and not is_whole:
                yield k, run


def suspect_totals(counts: Floats, row_labels: Sequence[str], column_labels: Sequence[str]) -> list[Note]:
    """Return a warning if the last row or column looks like a total, for a table that is counted as it was given."""
    suspects = [
        f"{kind} “{labels[-1]}”" if labels[-1] else f"{kind} {len(values)}"
        for values, labels, kind in ((counts, row_labels, "row"), (counts.T, column_labels, "column"))
        if len(values) > 1
        and (words.is_total(labels[-1]) or (_last_is_sum(values) and values[-1].sum() >= 10))
    ]
    message = f"Counted as data, but like a total: {'; '.join(suspects)}. If it is one, remove it."
    return [Note("possible-totals", message)] if suspects else []
