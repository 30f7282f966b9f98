"""This module computes tail probabilities of a linear statistic, Σ weight × count, given both margins.

It is a network algorithm that fills two sets of columns separately and joins them in the middle. A node is the
totals that remain in the rows, packed as the digits of a mixed-radix key. The top digit is the count placed so far
in the current column. The last row needs no digit, since it takes the remainder. Paths that reach a node with equal
sums are merged.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from powerdiv.basics.arrays import Floats, Ints
from powerdiv.basics.task_control import TaskControl
from powerdiv.exact.enumeration.budget import Budget
from powerdiv.exact.enumeration.draws import OUTCOME, Draws, batches
from powerdiv.exact.enumeration.scores import too_large
from powerdiv.exact.ordering import log_total

_MOST_EDGES = 1_500_000
_MOST_TRIED = 10 * _MOST_EDGES
_MOST_ENTRIES = 6_000_000
_MOST_IN_A_NODE = 1_000_000

# The cost of each unit of work, in the units of `Budget`.
_BATCH = 4e-4
_NODE = 4e-6
_FOLLOWED_ENTRY = 25e-9
_MERGED_ENTRY = 50e-9
_JOINED_ENTRY = 130e-9


@dataclass(frozen=True, eq=False)
class _Half:
    """The nodes reached after filling some cells, sorted by key.

    Each node has a run of increasing `sums`, located by `starts` and `sizes`. `logs` holds the joint log
    probability of the node and the sum. `unfilled` is the total of the columns that are not yet complete.
    """

    keys: Ints
    starts: Ints
    sizes: Ints
    sums: Ints
    logs: Floats
    unfilled: int


class _Edges(NamedTuple):
    """The possible counts of one cell, as edges.

    Each has a source node, the key of its target, the amount that it adds to the sum, and a conditional log
    probability.
    """

    sources: Ints
    keys: Ints
    gains: Ints
    logs: Floats


class ScoreSums:
    """The null distribution of Σ weight × count over the tables with the same margins as `counts`.

    Paths with a probability below e^floor are omitted. The algorithm is quickest with few rows, of which the
    largest is last.
    """

    def __init__(
        self, counts: Ints, weights: Ints, floor: float, control: TaskControl, budget: Budget
    ) -> None:
        self._rows, self._columns = counts.sum(axis=1).tolist(), counts.sum(axis=0).tolist()
        self._strides = [math.prod(total + 1 for total in self._rows[:row]) for row in range(len(counts))]
        if len(counts) > 2 and self._strides[-1] * (max(self._columns) + 1) >= 2**63:
            raise too_large()
        self._full = self._strides[-1] - 1
        self._weights, self._floor, self._control, self._budget = weights, floor, control, budget

    def log_outside(self, low: int, high: int) -> float:
        """Return ln P(sum ≤ low or sum ≥ high), for low < high."""
        zero = np.zeros(1, np.int64)
        small = large = _Half(zero + self._full, zero, zero + 1, zero, np.zeros(1), sum(self._rows))
        *columns, middle = range(len(self._columns))
        free_rows = range(len(self._rows) - 1)
        for column in columns:
            for row in free_rows:
                small = self._filled(small, row, column)
            if len(small.sums) > len(large.sums):
                small, large = large, small
            self._control.report((column + 1) / len(columns) / 2)
        for row in free_rows[:-1]:
            small = self._filled(small, row, middle)
        return self._joined(small, middle, large, low, high)

    def _edges(self, half: _Half, row: int, column: int, is_last: bool = False) -> Iterator[_Edges]:
        stride, top = self._strides[row], self._strides[-1]
        taken, keys = np.divmod(half.keys, top)
        below = half.unfilled - taken
        for earlier in range(row + 1):
            self._spend(len(keys) * _FOLLOWED_ENTRY)
            own = keys // self._strides[earlier] % (self._rows[earlier] + 1)
            below = below - own
        draws = Draws(own, below, self._columns[column] - taken)
        depths = np.maximum.reduceat(half.logs, half.starts) - self._floor
        least, sizes = draws.likely(depths)
        total, done = float(sizes.sum(dtype=np.float64)), 0
        if not is_last and total > _MOST_TRIED:
            raise too_large()
        self._budget.foresee(total * OUTCOME)
        for sources, offsets in batches(sizes):
            self._spend(len(sources) * OUTCOME)
            counts, done = least[sources] + offsets, done + len(sources)
            logs = draws[sources].log_probability(counts)
            kept = logs >= -depths[sources]
            sources, counts = sources[kept], counts[kept]
            targets, gains = keys[sources] - counts * stride, counts * self._weights[row, column]
            if row == len(self._rows) - 2:
                gains += (draws.drawn[sources] - counts) * self._weights[-1, column]
            else:
                targets += (taken[sources] + counts) * top
            yield _Edges(sources, targets, gains, logs[kept])
            if is_last:
                self._control.report((1 + done / total) / 2)

    def _paths(self, half: _Half, edges: _Edges) -> Iterator[tuple[Ints, Ints, Floats]]:
        """Extend each entry along each edge from its node, and yield batches of (edge, sum, log probability)."""
        sizes = half.sizes[edges.sources]
        self._budget.foresee(int(sizes.sum()) * _FOLLOWED_ENTRY)
        for which, offsets in batches(sizes):
            self._spend(len(which) * _FOLLOWED_ENTRY)
            entries = half.starts[edges.sources[which]] + offsets
            logs = half.logs[entries] + edges.logs[which]
            if len(kept := np.flatnonzero(logs >= self._floor)):
                yield which[kept], half.sums[entries[kept]] + edges.gains[which[kept]], logs[kept]

    def _sorted_edges(self, half: _Half, row: int, column: int) -> _Edges:
        parts, count = [], 0
        for part in self._edges(half, row, column):
            parts.append(part)
            if (count := count + len(part.keys)) > _MOST_EDGES:
                raise too_large()
        order = np.concatenate([part.keys for part in parts]).argsort()
        self._spend(count * 2 * _MERGED_ENTRY)
        sources, keys, gains, logs = (np.concatenate(field)[order] for field in zip(*parts, strict=True))
        return _Edges(sources, keys, gains, logs)

    def _filled(self, half: _Half, row: int, column: int) -> _Half:
        """Return the half with one more cell filled, and the column's last cell too if that is then determined."""
        edges = self._sorted_edges(half, row, column)
        is_new = np.append(True, edges.keys[1:] != edges.keys[:-1])
        targets, keys = is_new.cumsum() - 1, edges.keys[is_new]
        sizes, count = np.zeros(len(keys), np.int64), 0
        # Pages that are never written take no memory.
        all_sums, all_logs = np.empty(_MOST_ENTRIES, np.int64), np.empty(_MOST_ENTRIES)
        for which, sums, logs in self._paths(half, edges):
            # A batch may begin partway through a node. That node's earlier entries are then merged again with it.
            first = targets[which[0]]
            again = slice(count - sizes[first], count)
            self._spend((len(which) + int(sizes[first])) * _MERGED_ENTRY)
            nodes, sums, logs = _merged(
                np.append(np.zeros(sizes[first], np.int64), targets[which] - first),
                np.append(all_sums[again], sums),
                np.append(all_logs[again], logs),
            )
            if (count := again.start + len(sums)) > _MOST_ENTRIES or len(sums) > _MOST_IN_A_NODE:
                raise too_large()
            all_sums[again.start : count], all_logs[again.start : count] = sums, logs
            sizes[first : first + nodes[-1] + 1] = np.bincount(nodes)
        keys, sizes = keys[sizes > 0], sizes[sizes > 0]
        unfilled = half.unfilled - (self._columns[column] if row == len(self._rows) - 2 else 0)
        return _Half(keys, sizes.cumsum() - sizes, sizes, all_sums[:count], all_logs[:count], unfilled)

    def _joined(self, half: _Half, column: int, other: _Half, low: int, high: int) -> float:
        """Fill the last free cell, and return the log probability that both halves' sums add up to a tail value."""
        lower, upper = self._tails(other)
        parts = []
        for edges in self._edges(half, len(self._rows) - 2, column, is_last=True):
            wanted = self._full - edges.keys
            nodes = np.searchsorted(other.keys, wanted).clip(max=len(other.keys) - 1)
            logs = np.where(other.keys[nodes] == wanted, edges.logs, -np.inf)
            for which, sums, paths in self._paths(half, edges._replace(logs=logs)):
                self._spend(len(which) * _JOINED_ENTRY)
                node = nodes[which]
                for tails, bound in (lower, low + 1), (upper, high):
                    places = _first_at_least(other.sums, other.starts[node], other.sizes[node], bound - sums)
                    parts.append(log_total(paths + tails[places + node]))
        return log_total(parts)

    def _tails(self, half: _Half) -> tuple[Floats, Floats]:
        """Return, for each entry, ln P(a smaller sum | node) and ln P(this sum or a larger one | node).

        Each node has one extra position, after its last entry.
        """
        lower, upper = np.full((2, len(half.sums) + len(half.keys)), -np.inf)
        for node, (start, size) in enumerate(zip(half.starts, half.sizes, strict=True)):
            self._budget.spend(_NODE + int(size) * _MERGED_ENTRY)
            self._control.check()
            logs, place = half.logs[start : start + size], start + node
            rising = np.logaddexp.accumulate(logs - (peak := logs.max()))
            lower[place + 1 : place + size + 1] = rising - rising[-1]
            upper[place : place + size] = np.logaddexp.accumulate(logs[::-1] - peak)[::-1] - rising[-1]
        return lower, upper

    def _spend(self, work: float) -> None:
        self._budget.spend(_BATCH + work)
        self._control.check()


def _merged(nodes: Ints, sums: Ints, logs: Floats) -> tuple[Ints, Ints, Floats]:
    """Merge entries with the same node and sum, and return them sorted. `nodes` must be sorted and start at 0."""
    least = int(sums.min())
    span = int(sums.max()) - least + 1
    if (size := span * (int(nodes[-1]) + 1)) <= 8 * len(sums):
        # On a lattice each sum has its own slot, and nothing needs sorting.
        slots, peaks = nodes * span + (sums - least), np.full(size, -np.inf)
        np.maximum.at(peaks, slots, logs)
        totals = np.bincount(slots, np.exp(logs - peaks[slots]))
        used = np.flatnonzero(totals)
        return used // span, used % span + least, peaks[used] + np.log(totals[used])
    order = (
        (nodes * span + (sums - least)).argsort(kind="stable") if size < 2**63 else np.lexsort((sums, nodes))
    )
    sums, logs = sums[order], logs[order]
    starts = np.flatnonzero(np.append(True, (sums[1:] != sums[:-1]) | (nodes[1:] != nodes[:-1])))
    return nodes[starts], sums[starts], np.logaddexp.reduceat(logs, starts)


def _first_at_least(values: Ints, starts: Ints, sizes: Ints, bounds: Ints) -> Ints:
    """Return the position of the first value that reaches its bound, in each of many sorted runs of `values`.

    This is a vectorised binary search. If no value reaches the bound, the result is the run's end.
    """
    places, ends = starts.copy(), starts + sizes
    for power in reversed(range(int(sizes.max()).bit_length())):
        probes = np.minimum(places + (1 << power), ends)
        places = np.where(values[probes - 1] < bounds, probes, places)
    return places
