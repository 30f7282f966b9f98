"""How sure a recogniser is, and what it found."""

import math
from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from powerdiv.basics.arrays import Floats
from powerdiv.basics.notes import Note
from powerdiv.reading.roles import Role

# What a fitting name adds to the odds against chance. It is too little to make anything likely by itself.
NAME_ODDS = math.log(100)


class Belief(IntEnum):
    """What is likely is used, and what is only possible is not. Either way, the other reading is offered."""

    NONE = 0
    POSSIBLE = 1
    LIKELY = 2
    KNOWN = 3


_LEAST_ODDS = {Belief.KNOWN: 100_000, Belief.LIKELY: 300, Belief.POSSIBLE: 30}


@dataclass(frozen=True)
class RoleProposal:
    """Some rows of a block seem to have a role. `meaning` says so in words, and `remark` adds to it."""

    belief: Belief
    rows: list[int]
    role: Role
    meaning: str
    remark: Note | None = None


def belief_from(log_odds: float) -> Belief:
    return next((belief for belief, odds in _LEAST_ODDS.items() if log_odds >= math.log(odds)), Belief.NONE)


def log_odds(matched: Floats, counts: Floats) -> float:
    """Against these numbers following from the counts by chance, where each could have been any up to itself.

    Made-up tables are round and repeat themselves, so a common factor and a repeated number add nothing.
    """
    distinct = np.unique(np.abs(np.nan_to_num(matched)))
    every = np.append(distinct, np.nan_to_num(counts))
    unit = 1 if (every % 1).any() else max(math.gcd(*map(int, np.unique(every).tolist())), 1)
    return float(np.log1p(distinct / unit).sum())
