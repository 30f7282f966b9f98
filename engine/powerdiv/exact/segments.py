"""This module works on segments, which are short arrays stored end to end, without a Python loop over them."""

from itertools import pairwise

import numpy as np

from powerdiv.basics.arrays import Floats, Ints
from powerdiv.basics.indexing import starts_of
from powerdiv.exact.arithmetic import Arithmetic

_LONG = 1024


def batches(sizes: Ints, batch: int) -> list[slice]:
    """Split segments of these `sizes` into consecutive slices that hold about `batch` values each."""
    number = starts_of(sizes)[:-1] // batch
    cuts = [0, *(np.flatnonzero(np.diff(number)) + 1).tolist(), len(sizes)]
    return [slice(start, stop) for start, stop in pairwise(cuts) if stop > start]


def scattered(parts: list[slice]) -> list[slice]:
    """Return the batches in a fixed pseudo-random order.

    Neighbouring batches have similar costs, so shuffling keeps progress reports steady and cost forecasts
    representative.
    """
    return [parts[place] for place in np.random.default_rng(0).permutation(len(parts))]


def suffix_sums(weights: Floats, starts: Ints, arithmetic: Arithmetic) -> Floats:
    """Return, for each weight, the sum of it and all later weights in its segment.

    Differences of a single cumulative sum would lose small tails to cancellation, so each segment is summed
    separately. Short segments of similar size are summed together, as the columns of one matrix.
    """
    sums, sizes, accumulate = weights.copy(), np.diff(starts), arithmetic.plus.accumulate
    long = sizes >= _LONG
    for start, stop in zip(starts[:-1][long].tolist(), starts[1:][long].tolist(), strict=True):
        accumulate(weights[start:stop][::-1], out=sums[start:stop][::-1])
    short = np.flatnonzero(~long & (sizes > 1))
    classes = np.frexp(sizes[short] - 1)[1]
    for size_class in np.flatnonzero(np.bincount(classes)):
        chosen = short[classes == size_class]
        # Each column runs backward from its segment's end. Entries past the segment's start belong to other
        # segments, and are discarded.
        backward = np.arange(1, sizes[chosen].max() + 1)[:, None]
        places = starts.take(chosen + 1) - backward
        inside = np.flatnonzero(backward <= sizes.take(chosen))
        sums[places.take(inside)] = accumulate(weights.take(places, mode="clip"), axis=0).take(inside)
    return sums
