"""This module stores, extends and joins the network algorithm's lists of partial tables.

Each node has a list of entries, and an entry is a score with the probability weight of the partial tables that have
it. An entry's key holds the node in its high bits and the score in its low bits, so one sorted array holds every
node's list. Each list ends with an entry at LIMIT, which carries the weight of the partial tables that count toward
p however they are completed. Partial tables that cannot count are dropped. Every p-value is therefore a sum of
positive terms.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from powerdiv.basics.arrays import Floats, Ints
from powerdiv.basics.indexing import SortedIndex, ranges, starts_of
from powerdiv.exact.arithmetic import Arithmetic
from powerdiv.exact.enumeration.scores import LIMIT, SCORE_BITS
from powerdiv.exact.segments import suffix_sums

# Scores that should be equal can differ by the rounding of their terms. Entries this close are merged, and take the
# highest of their scores.
_SAME = 8


@dataclass(frozen=True, eq=False)
class Entries:
    """Partial tables, as parallel arrays of keys (a node packed with a score) and probability weights."""

    keys: Ints
    weights: Floats


@dataclass(frozen=True, eq=False)
class Edges:
    """Edges of the network, as parallel arrays. `Extension` needs them sorted by `target`.

    An edge extends the partial tables at the node `source` to the node `target`. It adds `score` to their scores,
    and multiplies their weights by `weight`.
    """

    source: Ints
    target: Ints
    score: Ints
    weight: Floats


def sorting_order(keys: Ints) -> Ints:
    """Return a stable argsort of non-negative keys, found quickly by sorting each key packed with its position.

    If a key and a position do not fit in 63 bits, the keys' lowest bits are ignored.
    """
    bits = len(keys).bit_length()
    dropped = max(int(keys.max(initial=0)).bit_length() + bits - 63, 0)
    order = keys >> dropped
    order <<= bits
    order |= np.arange(len(keys))
    order.sort()
    order &= (1 << bits) - 1
    return order


def sort_entries(entries: Entries, arithmetic: Arithmetic) -> Entries:
    """Return the entries sorted by key, with ties merged if a sample shows enough to repay the work."""
    order = sorting_order(entries.keys)
    keys = entries.keys.take(order)
    # The keys can be out of order only in the bits that `sorting_order` ignored, so this second sort is quick.
    if (keys[1:] < keys[:-1]).any():
        again = keys.argsort(kind="stable")
        keys, order = keys.take(again), order.take(again)
    weights = entries.weights.take(order)
    sample = keys[len(keys) // 2 :][:2000]
    if np.count_nonzero(np.diff(sample) <= _SAME) < len(sample) / 8:
        return Entries(keys, weights)
    last = np.flatnonzero(np.append((np.diff(keys) > _SAME) | (np.diff(keys >> SCORE_BITS) > 0), True))
    return Entries(keys.take(last), arithmetic.plus.reduceat(weights, np.append(0, last[:-1] + 1)))


class Partials:
    """The sorted lists of partial tables at nodes 0, 1, 2, …, each with a final entry at LIMIT.

    `starts` holds the position at which each list starts. `tails` holds the weight from each entry to the end of
    its list.
    """

    def __init__(self, entries: Entries, arithmetic: Arithmetic) -> None:
        self.keys, self.weights, self.arithmetic = entries.keys, entries.weights, arithmetic
        nodes = (int(self.keys[-1]) >> SCORE_BITS) + 1
        self.starts = np.append(self.keys.searchsorted(np.arange(nodes) << SCORE_BITS), len(self.keys))
        self.tails = suffix_sums(self.weights, self.starts, arithmetic)

    @classmethod
    def start(cls, arithmetic: Arithmetic) -> "Partials":
        """Return the initial lists: a single node that holds the empty table."""
        return cls(Entries(np.array([0, LIMIT]), np.array([arithmetic.one, arithmetic.zero])), arithmetic)

    @cached_property
    def index(self) -> SortedIndex:
        """Return an index of the keys, for searching for many at once."""
        return SortedIndex(self.keys)

    def find(self, node: Ints, score: Ints) -> Ints:
        """Return, for each node and score, the position of the node's first entry with at least that score."""
        queries = node.astype(np.int64) << SCORE_BITS | np.clip(score, 0, LIMIT)
        return (
            self.index.find(queries) if 8 * len(queries) > len(self.keys) else self.keys.searchsorted(queries)
        )

    def join(self, others: Entries) -> float:
        """Return the log weight of the complete tables whose scores reach LIMIT.

        A complete table pairs one of these entries with one of `others` at the same node.
        """
        tails = self.tails.take(self.index.find(others.keys ^ LIMIT))  # The XOR makes LIMIT − score.
        return self.arithmetic.log_sum(self.arithmetic.times(tails, others.weights, out=tails))


class Extension:
    """The lists that result from following `edges`. Their `sizes` are counted first, and entries made on demand.

    At each target, only scores from `low` up to `high` are undecided: lower ones can never count toward p, and
    higher ones always do. Each edge contributes a run, which is a contiguous part of its source's list. Each target
    has one more run, for its entry at LIMIT.
    """

    def __init__(self, lists: Partials, edges: Edges, high: Ints, low: Ints | None = None) -> None:
        self._lists = lists
        arithmetic, targets = lists.arithmetic, np.arange(len(high))
        stop = lists.find(edges.source, high.take(edges.target) - edges.score)
        if low is None:
            first = lists.starts.take(edges.source)
        else:
            first = lists.find(edges.source, low.take(edges.target) - edges.score)
        sure = arithmetic.times(lists.tails.take(stop), edges.weight)
        overflow = arithmetic.sum_by(edges.target, sure, len(high))

        live = np.flatnonzero(stop > first)
        target = edges.target.take(live).astype(np.int64)
        ends = target.searchsorted(targets, side="right")
        shift = ((target - edges.source.take(live)) << SCORE_BITS) + edges.score.take(live)
        self._first = np.insert(first.take(live), ends, 0)
        self._shift = np.insert(shift, ends, (targets << SCORE_BITS | LIMIT) - lists.keys[0])
        self._weight = np.insert(edges.weight.take(live), ends, overflow)
        self.run_sizes: Ints = np.insert((stop - first).take(live), ends, 1)
        self._runs_of_target = np.append(0, ends + targets + 1)
        self._run_starts = starts_of(self.run_sizes)
        self.sizes: Ints = np.diff(self._run_starts.take(self._runs_of_target))

    def runs(self, runs: slice, first_node: int = 0) -> Entries:
        """Return the unsorted entries of a slice of the runs, renumbering the nodes so that `first_node` is 0."""
        sizes, lists = self.run_sizes[runs], self._lists
        places = ranges(self._first[runs], sizes)
        keys = np.repeat(self._shift[runs] - (first_node << SCORE_BITS), sizes)
        keys += lists.keys.take(places)
        weights = lists.weights.take(places)
        # A target's final run uses entry 0 only to form its key, so that entry's weight is replaced by one.
        after = self._runs_of_target
        finals = after[after.searchsorted(runs.start, "right") : after.searchsorted(runs.stop, "right")]
        weights[self._run_starts.take(finals - 1) - self._run_starts[runs.start]] = lists.arithmetic.one
        return Entries(
            keys, lists.arithmetic.times(weights, np.repeat(self._weight[runs], sizes), out=weights)
        )

    def of(self, targets: slice, first_node: int = 0) -> Entries:
        """Return the unsorted entries of a slice of the targets, renumbering the nodes so that `first_node` is 0."""
        return self.runs(slice(*self._runs_of_target[[targets.start, targets.stop]]), first_node)

    def everything(self) -> Entries:
        """Return the unsorted entries of all the targets at once."""
        return self.of(slice(0, len(self.sizes)))
