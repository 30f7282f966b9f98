"""This module computes indices into long integer arrays without a Python loop."""

import numpy as np

from powerdiv.basics.arrays import Ints


def starts_of(sizes: Ints) -> Ints:
    """Return the offset at which each of some consecutive segments starts, followed by their total size."""
    starts = np.zeros(len(sizes) + 1, dtype=np.int64)
    np.cumsum(sizes, out=starts[1:])
    return starts


def ranges(first: Ints, sizes: Ints) -> Ints:
    """Return the concatenation of `range(first[i], first[i] + sizes[i])` for every i."""
    starts = starts_of(sizes)
    values = np.repeat(first - starts[:-1], sizes)
    values += np.arange(len(values))
    return values


class SortedIndex:
    """An index of sorted keys that does the work of `searchsorted` for many queries at a fifth of its cost.

    It jumps to a bucket before it searches. Keys and queries must not be negative, and no query may exceed the last
    key.
    """

    def __init__(self, keys: Ints) -> None:
        self._keys = keys
        self._shift = int(keys[-1] // (3 * len(keys))).bit_length()
        counts = np.bincount(keys >> self._shift)
        self._first = starts_of(counts)

    def find(self, queries: Ints) -> Ints:
        """Return, for each query, the position of the first key that is at least as large."""
        places = self._first.take(queries >> self._shift)
        places += self._keys.take(places) < queries
        behind = np.flatnonzero(self._keys.take(places) < queries)
        for _ in range(3):
            ahead = places.take(behind) + 1
            places[behind] = ahead
            behind = behind.compress(self._keys.take(ahead) < queries.take(behind))
        places[behind] = self._keys.searchsorted(queries.take(behind))
        return places
