"""This module draws arrays of hypergeometric variates, each from its own urn.

`draw` accepts counts of any size, and `Tabulated` is quicker for small ones.
"""

from __future__ import annotations  # Annotations then do not import np.random.

from functools import lru_cache

import numpy as np

from powerdiv.basics.arrays import Floats, Ints
from powerdiv.basics.indexing import SortedIndex
from powerdiv.basics.special import special

_NUMPY_LIMIT = 10**9
_CDF_BITS = 44


def draw(random: np.random.Generator, good: Ints, bad: Ints, sample: Ints) -> Ints:
    """Draw, for each urn of `good` and `bad` items, the number of good ones in a `sample` without replacement."""
    if (good + bad).max(initial=0) >= _NUMPY_LIMIT:
        return _draw_by_thinning(random, good, bad, sample)
    return np.asarray(random.hypergeometric(good, bad, sample))


@lru_cache(maxsize=4)
def _log_factorials(size: int) -> Floats:
    """Return a table with ln k! at index k + 1. Index 0 is infinite, which gives negative counts no probability."""
    return np.asarray(special.gammaln(np.arange(size + 2)))


def _draw_by_thinning(random: np.random.Generator, good: Ints, bad: Ints, sample: Ints) -> Ints:
    # Keeping each item with the same chance gives a fair sample of nearly the right size. The few
    # items too many, or too few, are then a smaller draw of the same kind.
    result, sign = np.zeros_like(sample), np.ones_like(sample)
    while sample.any():
        chance = sample / np.maximum(good + bad, 1)
        good_kept, bad_kept = random.binomial(good, chance), random.binomial(bad, chance)
        result += sign * good_kept
        surplus = good_kept + bad_kept - sample
        good = np.where(surplus > 0, good_kept, good - good_kept)
        bad = np.where(surplus > 0, bad_kept, bad - bad_kept)
        sign, sample = np.where(surplus > 0, -sign, sign), np.abs(surplus)
    return result


class Tabulated:
    """A hypergeometric sampler that inverts tabulated distribution functions by look-up.

    It tabulates every urn (good, bad, sample) in the box of parameters that starts at `low` and has this `shape`.
    """

    def __init__(self, low: Ints, shape: Ints) -> None:
        self._low, self._shape = low.tolist(), shape.tolist()
        good, bad, sample = (np.indices(self._shape).reshape(3, -1) + low[:, None])[:, :, None]
        x = np.arange(self.width(low, shape))
        table = _log_factorials(1 << int((low + shape).sum()).bit_length())
        sample = np.minimum(sample, good + bad)
        logs = -sum(
            table.take(count + 1, mode="clip") for count in (x, good - x, sample - x, bad - sample + x)
        )
        cdf = np.cumsum(np.exp(logs - np.max(logs, axis=1, keepdims=True)), axis=1)
        ticks = np.rint(cdf / cdf[:, -1:] * 2.0**_CDF_BITS).astype(np.int64)
        urn, self._values = np.nonzero(np.diff(ticks, prepend=0))
        self._index = SortedIndex((urn << _CDF_BITS) + ticks[urn, self._values] - 1)

    @staticmethod
    def width(low: Ints, shape: Ints) -> int:
        """Return the number of outcomes that are tabulated for each urn in such a box."""
        return int((low + shape)[[0, 2]].min())

    def draw(self, random: np.random.Generator, good: Ints, bad: Ints, sample: Ints) -> Ints:
        """Draw one variate for each urn, falling back on the module's `draw` for urns outside the box."""
        urn, outside = np.zeros_like(good), np.zeros(len(good), dtype=np.bool_)
        for values, low, size in zip((good, bad, sample), self._low, self._shape, strict=True):
            place = values - low
            outside |= place.view(np.uint64) >= size
            urn *= size
            urn += place
        strays = np.flatnonzero(outside)
        urn[strays] = 0
        urn <<= _CDF_BITS
        urn |= (random.bit_generator.random_raw(len(urn)) >> (64 - _CDF_BITS)).view(np.int64)
        result = self._values.take(self._index.find(urn))
        result[strays] = draw(random, good[strays], bad[strays], sample[strays])
        return result
