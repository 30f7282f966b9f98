"""This module recognises rows that hold the size of each group, such as the 35 in "22 of 35"."""

import re
from collections.abc import Iterator

import numpy as np

from powerdiv.basics.arrays import Floats
from powerdiv.reading.layouts import words
from powerdiv.reading.layouts.block import CountBlock
from powerdiv.reading.layouts.derived import is_rate_of, odd_rows
from powerdiv.reading.layouts.evidence import NAME_ODDS, Belief, RoleProposal, belief_from, log_odds

_SIZES = "the groups' sizes"


def _covers(sizes: Floats, events: Floats) -> bool:
    """Return whether every size is at least its number of events, and some size is greater."""
    events = np.nan_to_num(events)
    return bool((sizes >= events).all() and (sizes > events).any())


def _is_size_name(name: str) -> bool:
    return words.is_size(name) or words.is_total(name)


def sizes_by_a_rate(block: CountBlock) -> Iterator[RoleProposal]:
    """Propose one of two rows of whole numbers as group sizes, if a printed rate is the other row divided by it.

    The rate is proposed as derived. The evidence is arithmetic, so it holds in any language.
    """
    rates = odd_rows(block) or block.named(words.is_derived)
    rows = [row for row in block.others(rates) if not np.isnan(block.values[row]).all()]
    if len(rows) != 2 or len(block.column_keys) < 2:
        return
    for events, size in (rows, rows[::-1]):
        printed = [([row], block.cells["value"][row], block.cells["step"][row]) for row in rates]
        printed.append(([], block.cells["beside"][events], block.cells["beside_step"][events]))
        for place, values, steps in printed if _covers(block.values[size], block.values[events]) else ():
            if is_rate_of(values, steps, block.values[events], block.values[size]):
                digits = np.round(values / steps)
                odds = log_odds(digits, digits) + NAME_ODDS * _is_size_name(block.names[size])
                belief = max(belief_from(odds), Belief.LIKELY)
                yield RoleProposal(belief, [size], "size", _SIZES)
                yield RoleProposal(Belief.KNOWN if odd_rows(block) else belief, place, "derived", "rates")
                return


def sizes_beside_events(block: CountBlock) -> Iterator[RoleProposal]:
    """Propose one of two rows as group sizes, if it has a name such as N and the other row never exceeds it."""
    if len(block.keys) != 2:
        return
    for events, size in ((0, 1), (1, 0)):
        name, other = block.names[size], block.names[events]
        is_pair = words.is_other_category(other) or (_is_size_name(other) and other != "n")
        if _is_size_name(name) and not is_pair and _covers(block.values[size], block.values[events]):
            yield RoleProposal(Belief.LIKELY, [size], "size", _SIZES)
            return


def sizes_of_arms(block: CountBlock) -> Iterator[RoleProposal]:
    """Propose every second row as group sizes, where events and sizes alternate, as for the arms in a
    meta-analysis.
    """

    def has_size_word(row: int) -> bool:
        parts = re.split(r"[\s._:,()-]+|(?<=^[Nn])(?=\d|[ect]$)", block.names[row])
        return any(map(_is_size_name, [block.names[row], *parts]))

    if len(block.keys) < 4 or len(block.keys) % 2:
        return
    for events, sizes in ((block.rows[::2], block.rows[1::2]), (block.rows[1::2], block.rows[::2])):
        is_named = all(map(has_size_word, sizes)) and all(
            block.names[k] == "n" or not (has_size_word(k) or words.is_other_category(block.names[k]))
            for k in events
        )
        if is_named and all(
            _covers(block.values[s], block.values[e]) for e, s in zip(events, sizes, strict=True)
        ):
            yield RoleProposal(Belief.LIKELY, list(sizes), "size", _SIZES)
            return


def sizes_beside_several(block: CountBlock) -> Iterator[RoleProposal]:
    """Propose a row with a name such as N as group sizes, if it is never less than the sum of the other rows.

    The proposal is likely if the row equals that sum in some column, and otherwise only possible.
    """
    named = block.named(words.is_size)
    if len(block.keys) < 3 or len(named) != 1:
        return
    sizes, sums = block.values[named[0]], np.nansum(block.values[block.others(named)], axis=0)
    if (sizes >= sums).all():
        yield RoleProposal(Belief.LIKELY if (sizes == sums).any() else Belief.POSSIBLE, named, "size", _SIZES)
