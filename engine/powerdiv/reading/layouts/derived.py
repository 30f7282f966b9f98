"""This module recognises rows that are worked out from the counts, such as percentages, running sums and residuals."""

import math
from collections.abc import Iterator

import numpy as np

from powerdiv.basics.arrays import Floats
from powerdiv.reading.layouts import words
from powerdiv.reading.layouts.block import CountBlock
from powerdiv.reading.layouts.evidence import NAME_ODDS, Belief, RoleProposal, belief_from, log_odds
from powerdiv.reading.layouts.recomputing import Formulas, agree
from powerdiv.reading.layouts.totals import totals

_DERIVED = "percentages or other derived values"
# The most lines that a statistics package prints in one cell.
_LONGEST_PERIOD = 6
# About this many formulas are tried for each row of counts, and each is a chance to match.
_FORMULAS_TO_A_ROW = 4


def odd_rows(block: CountBlock) -> list[int]:
    """Return the rows in which most figures are not written as counts: they have decimals, signs or brackets.

    Each such cell is blamed on its row only if they make up a larger share of that row than of its column.
    """
    values = block.values
    is_filled = (values != 0) & ~np.isnan(values)
    is_no_count = (values % 1 > 0) | (values < 0) | block.cells["is_marked"]
    is_odd = is_filled & (is_no_count | (block.cells["step"] < 1))
    down, across = (
        is_odd.sum(axis, keepdims=True) / np.maximum(is_filled.sum(axis, keepdims=True), 1) for axis in (0, 1)
    )
    blamed = (is_odd & (across > down)).sum(axis=1)
    rows = np.flatnonzero(2 * blamed > is_filled.sum(axis=1))
    return list(rows.tolist()) if is_no_count[rows].any() else []  # Counts may be written 22.0.


def _without_totals(block: CountBlock) -> list[int]:
    """Return the indices of the rows that are neither likely nor known to be totals."""
    return block.others(
        [row for found in totals(block) if found.belief >= Belief.LIKELY for row in found.rows]
    )


def counts_beside(block: CountBlock, rows: list[int]) -> tuple[CountBlock, CountBlock]:
    """Return the counts that would be left without these rows or any totals, and these rows in the same columns."""
    block = block.within(block.turned().others(odd_rows(block.turned())))
    rest = block.only(block.others(rows))
    columns = _without_totals(rest.turned())
    return rest.only(_without_totals(rest)).within(columns), block.only(rows).within(columns)


def follow(counts: CountBlock, printed: CountBlock) -> Iterator[bool]:
    """Yield, for each printed row, whether it can be recomputed from the counts.

    Besides the usual `Formulas`, it may be the ratio of two rows, or be worked out without the missing answers.
    """
    values = np.nan_to_num(counts.values)
    valid = counts.turned().others(
        counts.turned().named(lambda x: words.is_missing_mark(x) or words.may_be_missing(x))
    )
    every, answered = Formulas(values.T), Formulas(values.T[valid])
    return (
        every.give(row["value"], row["step"])
        or (bool(valid) and answered.give(row["value"][valid], row["step"][valid]))
        or (
            len(values) == 2
            and any(is_rate_of(row["value"], row["step"], *pair) for pair in (values, values[::-1]))
        )
        for row in printed.cells
    )


def is_rate_of(printed: Floats, steps: Floats, events: Floats, sizes: Floats) -> bool:
    """Return whether the printed figures are the events as percentages of the sizes, to within their rounding.

    Figures with decimals may also be proportions, or rates per 1,000.
    """
    if np.isnan(printed).all() or not ((events <= sizes) & (sizes > 0)).all():
        return False
    scales = (1, 100, 1000) if (steps < 1).any() else (100,)
    return any(agree(printed, steps, scale * events / sizes).all() for scale in scales)


def fractions(block: CountBlock) -> Iterator[RoleProposal]:
    """Propose a role, as derived or expected values, for each row that is not written as counts.

    A fraction is not a count, so a name or a formula settles what it is. With neither, it may be a weighted count.
    """
    rows = odd_rows(block)
    if not rows:
        return
    counts, printed = counts_beside(block, rows)
    named, expected = printed.named(words.is_derived), printed.named(words.is_expected)
    for k, is_recomputed in enumerate(follow(counts, printed)):
        cells, values = block.cells[rows[k]], printed.values[k]
        is_declared = (cells["is_marked"] == ~np.isnan(cells["value"])).all()
        if k in expected:
            yield RoleProposal(Belief.KNOWN, [rows[k]], "expected", "expected values")
        elif is_declared or k in named or (is_recomputed and len(values) > 1):
            yield RoleProposal(Belief.KNOWN, [rows[k]], "derived", _DERIVED)
        elif len(counts.keys) == 1 and _are_shares(
            values, printed.cells["step"][k], np.nansum(counts.values)
        ):
            yield RoleProposal(Belief.LIKELY, [rows[k]], "expected", "expected values")
        elif len(values) > 1 and any(block.names) and not (values < 0).any():
            yield RoleProposal(
                Belief.LIKELY if not (values >= 1).any() else Belief.POSSIBLE, [rows[k]], "derived", _DERIVED
            )


def _are_shares(values: Floats, steps: Floats, n: float) -> bool:
    """Return whether the values are all positive and sum to n, 1 or 100, to within their rounding."""
    return bool((values > 0).all()) and any(abs(values.sum() - aim) <= steps.sum() / 2 for aim in (n, 1, 100))


def _patterns(block: CountBlock) -> Iterator[list[int]]:
    """Yield the sets of rows in which derived values are usually printed.

    They are named as such, or unlabelled, or lie after each row of counts, before it, or after them all.
    """
    rows = list(block.rows)
    yield block.named(words.is_derived)
    yield [row for row in rows if not block.keys[row][-1]]
    yield from ([row for row in rows if row % period] for period in range(2, _LONGEST_PERIOD + 1))
    yield rows[::2]
    yield from (rows[-size:] for size in (len(rows) // 2, 3, 2, 1))


def whole_numbers(block: CountBlock) -> Iterator[RoleProposal]:
    """Propose at most one set of rows that look like counts but are derived, such as whole percentages.

    Every row of the set must be recomputable from the others, in more numbers than would match by chance.
    """
    if not any(block.names) or len(block.column_keys) < 2:
        return
    found, named = [], block.named(words.is_derived)
    for rows in map(list, dict.fromkeys(map(tuple, _patterns(block)))):
        if not 0 < len(rows) < len(block.keys):
            continue
        counts, printed = counts_beside(block, rows)
        is_named = {*rows} <= {*named}
        is_fit = len(counts.keys) == 1 and printed.named(words.is_expected)
        if is_fit or not all(follow(counts, printed)):
            continue
        # A copy of a row of counts, as when groups have 100 cases, proves nothing. Nor do 0 and 100.
        is_copy = (printed.values[:, None] == counts.values).all(axis=2).any(axis=1)
        telling = np.setdiff1d(np.nan_to_num(printed.values[~is_copy | is_named]), [0, 100])
        odds = log_odds(telling, counts.values) - math.log(_FORMULAS_TO_A_ROW * len(counts.keys))
        if is_named and len(telling) > 1:
            found.append(
                RoleProposal(max(belief_from(odds + NAME_ODDS), Belief.LIKELY), rows, "derived", _DERIVED)
            )
        elif len(telling) > 2 or (len(telling) == 2 and rows == [block.rows[-1]]):
            # Two samples in exact proportion look just like one and its percentages, and teachers make those.
            is_in_proportion = np.allclose(printed.values[0] * counts.values.sum(), 100 * counts.values[0])
            belief = min(
                belief_from(odds), Belief.POSSIBLE if is_in_proportion or len(telling) == 2 else Belief.KNOWN
            )
            found.append(RoleProposal(belief, rows, "derived", _DERIVED))
    if found:
        yield max(found, key=lambda each: (each.belief >= Belief.LIKELY, len(each.rows), each.belief))


def percent_signs(block: CountBlock) -> Iterator[RoleProposal]:
    """Propose that rows with % in their label and no value over 100 are percentages, though their base is not
    shown.
    """
    rows = [row for row in block.named(words.has_percent_sign) if not (block.values[row] > 100).any()]
    yield RoleProposal(Belief.LIKELY, rows, "derived", "percentages")
