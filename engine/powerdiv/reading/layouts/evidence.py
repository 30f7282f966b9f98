"""This module defines what a recogniser reports, and turns the odds against a chance match into a degree of belief."""

import math
from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from powerdiv.basics.arrays import Floats
from powerdiv.basics.notes import Note
from powerdiv.reading.roles import Role

# A fitting name adds this to the log odds against chance. It is too little to make anything likely by itself.
NAME_ODDS = math.log(100)


class Belief(IntEnum):
    """How sure a recogniser is of a finding.

    What is known or likely is used, and what is only possible is not. For a likely or a possible finding, the other
    reading is offered.
    """

    NONE = 0
    POSSIBLE = 1
    LIKELY = 2
    KNOWN = 3


_LEAST_ODDS = {Belief.KNOWN: 100_000, Belief.LIKELY: 300, Belief.POSSIBLE: 30}


@dataclass(frozen=True)
class RoleProposal:
    """A recogniser's finding that some rows of a block have a role other than counts.

    `rows` are indices in the block that it was shown. `meaning` names the role in a message, as in "subtotals", and
    `remark` is a further note, which is shown if the proposal is accepted.
    """

    belief: Belief
    rows: list[int]
    role: Role
    meaning: str
    remark: Note | None = None


def belief_from(log_odds: float) -> Belief:
    """Return the strongest belief whose threshold is reached by these log odds against chance."""
    return next((belief for belief, odds in _LEAST_ODDS.items() if log_odds >= math.log(odds)), Belief.NONE)


def log_odds(matched: Floats, counts: Floats) -> float:
    """Return the natural logarithm of the odds against the `matched` numbers following from the counts by chance.

    Each number is taken to be equally likely to have been anything from 0 up to itself. Made-up tables are round
    and repeat themselves, so a common factor and a repeated number add nothing.
    """
    distinct = np.unique(np.abs(np.nan_to_num(matched)))
    every = np.append(distinct, np.nan_to_num(counts))
    unit = 1 if (every % 1).any() else max(math.gcd(*map(int, np.unique(every).tolist())), 1)
    return float(np.log1p(distinct / unit).sum())
