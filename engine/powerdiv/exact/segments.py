"""Many short arrays stored end to end, worked on without a Python loop over each."""

from itertools import pairwise

import numpy as np

from powerdiv.basics.arrays import Floats, Ints
from powerdiv.exact.arithmetic import Arithmetic

_LONG = 1024


def starts_of(sizes: Ints) -> Ints:
    """Where each segment starts, and then where the last one ends."""
    starts = np.zeros(len(sizes) + 1, dtype=np.int64)
    np.cumsum(sizes, out=starts[1:])
    return starts


def ranges(first: Ints, sizes: Ints) -> Ints:
    """first[0], first[0] + 1, … for sizes[0] values, then the same from first[1], and so on."""
    starts = starts_of(sizes)
    values = np.repeat(first - starts[:-1], sizes)
    values += np.arange(len(values))
    return values


def batches(sizes: Ints, batch: int) -> list[slice]:
    """Runs of consecutive segments that hold about `batch` values each."""
    number = starts_of(sizes)[:-1] // batch
    cuts = [0, *(np.flatnonzero(np.diff(number)) + 1).tolist(), len(sizes)]
    return [slice(start, stop) for start, stop in pairwise(cuts) if stop > start]


def scattered(parts: list[slice]) -> list[slice]:
    """Batches in a fixed shuffled order. Neighbours cost alike, so this keeps progress and forecasts even."""
    return [parts[place] for place in np.random.default_rng(0).permutation(len(parts))]


def suffix_sums(weights: Floats, starts: Ints, arithmetic: Arithmetic) -> Floats:
    """Each weight plus those after it in its segment.

    Differences of one running sum would lose a small tail, so each segment is summed by itself.
    Short segments of like size become the columns of one matrix.
    """
    sums, sizes, accumulate = weights.copy(), np.diff(starts), arithmetic.plus.accumulate
    long = sizes >= _LONG
    for start, stop in zip(starts[:-1][long].tolist(), starts[1:][long].tolist(), strict=True):
        accumulate(weights[start:stop][::-1], out=sums[start:stop][::-1])
    short = np.flatnonzero(~long & (sizes > 1))
    classes = np.frexp(sizes[short] - 1)[1]
    for size_class in np.flatnonzero(np.bincount(classes)):
        chosen = short[classes == size_class]
        # Columns run backward from each segment's end. Past its start they hold others' weights, unused.
        backward = np.arange(1, sizes[chosen].max() + 1)[:, None]
        places = starts.take(chosen + 1) - backward
        inside = np.flatnonzero(backward <= sizes.take(chosen))
        sums[places.take(inside)] = accumulate(weights.take(places, mode="clip"), axis=0).take(inside)
    return sums


class SortedIndex:
    """`searchsorted` for many queries at a fifth of its cost, by jumping to a bucket first.

    Keys and queries are not negative, and no query passes the last key.
    """

    def __init__(self, keys: Ints) -> None:
        self._keys = keys
        self._shift = int(keys[-1] // (3 * len(keys))).bit_length()
        counts = np.bincount(keys >> self._shift)
        self._first = starts_of(counts)

    def find(self, queries: Ints) -> Ints:
        """The position of the first key that is at least each query."""
        places = self._first.take(queries >> self._shift)
        places += self._keys.take(places) < queries
        behind = np.flatnonzero(self._keys.take(places) < queries)
        for _ in range(3):
            ahead = places.take(behind) + 1
            places[behind] = ahead
            behind = behind.compress(self._keys.take(ahead) < queries.take(behind))
        places[behind] = self._keys.searchsorted(queries.take(behind))
        return places
