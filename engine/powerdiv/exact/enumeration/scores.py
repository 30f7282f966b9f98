"""This module scales each cell's term of the statistic to an integer score, so that partial sums are exact."""

import math
from dataclasses import dataclass

import numpy as np

from powerdiv.basics.arrays import Ints
from powerdiv.basics.errors import OutOfReach
from powerdiv.basics.indexing import ranges, starts_of
from powerdiv.designs.design import Design
from powerdiv.exact.arithmetic import LOGARITHMIC, PLAIN
from powerdiv.exact.ordering import (
    Ordering,
    cell_terms,
    cutoff,
    log_observed_probability,
    strict_cutoff,
)

# Terms are scaled so that a table counts toward p when its score reaches LIMIT. They are rounded
# up, by under 5e-13 of the statistic each, so a tie always counts.
SCORE_BITS = 41
LIMIT = (1 << SCORE_BITS) - 1
# Strict scores are rounded down to multiples of this, so that `sort_entries` never merges unequal sums.
_APART = 16

# Outcomes with less than e^−42 times the observed table's probability are omitted. The truncation error from
# millions of them stays below the eleventh digit of p.
NEGLIGIBLE = 42

_MOST_VALUES = 300_000
MOST_CELLS = 2500


def too_large() -> OutOfReach:
    """Return the error to raise when an enumeration would need too much memory."""
    return OutOfReach("The table is too large to enumerate within the memory ceiling.")


@dataclass(frozen=True, eq=False)
class CellScores:
    """One cell's expected count, and the score of each of its non-negligible counts, from `low` upward."""

    expected: float
    low: int
    scores: Ints

    @property
    def high(self) -> int:
        """Return the highest count that has a score."""
        return self.low + len(self.scores) - 1

    def score(self, counts: Ints) -> Ints:
        """Return the score of each count. A count outside the range takes the score at the nearer end."""
        return self.scores.take(counts - self.low, mode="clip")

    def merged(self, other: "CellScores") -> "CellScores":
        """Return the two cells as one, whose score for each total is the least that they can have together.

        This is a min-plus convolution. Scores are convex below LIMIT, so each further case goes greedily to the
        cell where it adds least.
        """
        low, scores = self.low + other.low, np.full(len(self.scores) + len(other.scores) - 1, LIMIT)
        mine, theirs = np.flatnonzero(self.scores < LIMIT), np.flatnonzero(other.scores < LIMIT)
        if len(mine) and len(theirs):
            a, b = self.scores[mine[0] : mine[-1] + 1], other.scores[theirs[0] : theirs[-1] + 1]
            least = a[0] + b[0] + starts_of(np.sort(np.append(np.diff(a), np.diff(b))))
            scores[mine[0] + theirs[0] :][: len(least)] = np.minimum(least, LIMIT)
        return CellScores(self.expected + other.expected, low, scores)


@dataclass(frozen=True)
class Whole:
    """The observed statistic and log probability of a design that has several blocks."""

    statistic: float
    log_probability: float


class ScoredTable:
    """The integer scores of a table's cells, with the shorter side as rows and both margins in ascending order.

    With `pooled`, Fisher's ordering is scored against each column's mean count. That orders the tables in the same
    way and gives every row the same scores, so the network algorithm can treat all rows as interchangeable.

    With `strict`, no tie counts toward p, nor any table that rounding might make a tie. The result is a lower bound
    on p.

    For one block of a design, `whole` sets the scale of the scores, so that the blocks' scores can be added.

    `places` holds each cell's position among the design's cells. `log_floor` is the log probability of the whole
    observed table, relative to which outcomes are judged negligible.
    """

    def __init__(
        self,
        design: Design,
        ordering: Ordering,
        pooled: bool = False,
        strict: bool = False,
        whole: Whole | None = None,
    ) -> None:
        if design.observed.size > MOST_CELLS:
            raise too_large()
        places = np.arange(design.observed.size).reshape(design.observed.shape)
        arrays = np.stack([design.observed, design.expected, design.deviation, places])
        if arrays.shape[1] > arrays.shape[2]:
            arrays = arrays.transpose(0, 2, 1)
        arrays = arrays[:, arrays[1].sum(axis=1).argsort()][:, :, arrays[1].sum(axis=0).argsort()]
        observed, expected, deviation = arrays[:3]
        self.places: Ints = arrays[3].astype(np.int64)
        self.expected = expected
        self.row_totals: Ints = observed.sum(axis=1).astype(np.int64)
        self.column_totals: Ints = observed.sum(axis=0).astype(np.int64)
        self.pooled = pooled
        self.log_floor = whole.log_probability if whole else log_observed_probability(design)
        self.arithmetic = PLAIN if self.log_floor > -500 else LOGARITHMIC

        low, high = self._count_ranges(design)
        sizes = (high - low + 1).ravel()
        if sizes.sum() > _MOST_VALUES:
            raise too_large()
        counts = ranges(low.ravel(), sizes).astype(np.float64)
        if pooled:
            expected = np.broadcast_to(expected.mean(axis=0), expected.shape)
            deviation = observed - expected
        deviations = np.repeat(deviation, sizes) + (counts - np.repeat(observed, sizes))
        terms = cell_terms(counts, np.repeat(expected, sizes), deviations, ordering)
        statistic = (
            whole.statistic if whole else float(cell_terms(observed, expected, deviation, ordering).sum())
        )
        limit = strict_cutoff(statistic) if strict else cutoff(statistic, ordering)
        if limit <= 0 or math.isinf(limit):
            scores = (terms >= limit) * LIMIT
        elif strict:
            scores = np.minimum(np.floor(np.minimum(terms / limit, 2) * LIMIT / _APART) * _APART, LIMIT)
        else:
            scores = np.ceil(np.minimum(terms, limit) / limit * LIMIT)
        tables = iter(np.split(scores.astype(np.int64), starts_of(sizes)[1:-1]))
        self.cells = [
            [CellScores(mean, first, next(tables)) for mean, first in zip(means, firsts, strict=True)]
            for means, firsts in zip(self.expected.tolist(), low.tolist(), strict=True)
        ]

    @property
    def values(self) -> int:
        """Return the number of scores stored for all the cells, which measures memory and work."""
        return sum(len(cell.scores) for row in self.cells for cell in row)

    def _count_ranges(self, design: Design) -> tuple[Ints, Ints]:
        """Return the lowest and highest non-negligible count of each cell, by Bernstein's inequality."""
        if self.pooled:
            high = np.broadcast_to(self.column_totals, self.expected.shape)
            return np.zeros_like(high), high
        depth = NEGLIGIBLE - self.log_floor
        spread = np.sqrt(2 * depth * self.expected)
        most = (
            np.minimum.outer(self.row_totals, self.column_totals) if design.null.fixes_columns else design.n
        )
        low = np.maximum(np.floor(self.expected - spread), 0)
        high = np.minimum(np.ceil(self.expected + spread + 2 * depth / 3), most)
        return low.astype(np.int64), high.astype(np.int64)
