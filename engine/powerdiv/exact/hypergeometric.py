"""Hypergeometric draws with a different urn for each, for any counts and quickly for small ones."""

from __future__ import annotations  # So that naming np.random does not load it.

from functools import lru_cache

import numpy as np
import scipy

from powerdiv.arrays import Floats, Ints
from powerdiv.exact.segments import SortedIndex

_NUMPY_LIMIT = 10**9
_MOST_FACTORIALS = 500_000
_CDF_BITS = 44


def draw(random: np.random.Generator, good: Ints, bad: Ints, sample: Ints) -> Ints:
    """How many of `sample` items, taken without replacement, are good."""
    largest = int((good + bad).max(initial=0))
    if largest >= _NUMPY_LIMIT:
        return _draw_by_thinning(random, good, bad, sample)
    if largest < _MOST_FACTORIALS and good.size > 2000 and good.flat[0] * sample.flat[0] > 2 * largest:
        return _draw_by_ratio(random, good.ravel(), bad.ravel(), sample.ravel(), largest).reshape(good.shape)
    return np.asarray(random.hypergeometric(good, bad, sample))


@lru_cache(maxsize=4)
def _log_factorials(size: int) -> Floats:
    """ln k! at place k + 1, after an infinite entry that gives every negative count no probability."""
    return np.asarray(scipy.special.gammaln(np.arange(size + 2)))


def _draw_by_ratio(random: np.random.Generator, good: Ints, bad: Ints, sample: Ints, largest: int) -> Ints:
    """Stadlober's (1990) ratio of uniforms, whose factorials NumPy works out afresh for each draw."""
    table = _log_factorials(1 << largest.bit_length())
    total = np.maximum(good + bad, 2.0)
    share = good / total
    centre = sample * share
    width = (
        1.7155277699214135 * np.sqrt(centre * (1 - share) * (total - sample) / (total - 1) + 0.5)
        + 0.8989161620588988
    )
    mode = ((sample + 1) * (good + 1) / (good + bad + 2)).astype(np.int64)
    # Places in the table for the four counts of the 2×2 table, when the first is 0.
    corners = [good + 1, sample + 1, bad - sample + 1]

    def log_denominator(x: Ints) -> Floats:
        places = (x + 1, corners[0] - x, corners[1] - x, corners[2] + x)
        a, b, c, d = (table.take(place, mode="clip") for place in places)
        return np.asarray(a + b + c + d)

    peak, result, waiting = log_denominator(mode), np.empty_like(good), np.arange(len(good))
    for _ in range(3):
        u, v = random.random((2, len(waiting)))
        u = 1 - u
        x = np.floor(centre + 0.5 + width * (v - 0.5) / u).clip(-1, largest + 1).astype(np.int64)
        result[waiting] = x
        again = np.flatnonzero(2 * np.log(u) > peak - log_denominator(x))
        waiting, centre, width, peak = (
            waiting.take(again),
            centre.take(again),
            width.take(again),
            peak.take(again),
        )
        corners = [corner.take(again) for corner in corners]
    result[waiting] = random.hypergeometric(good.take(waiting), bad.take(waiting), sample.take(waiting))
    return result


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
    """The distribution functions of all urns in a box of (good, bad, sample), inverted by look-up."""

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
        return int((low + shape)[[0, 2]].min())

    def draw(self, random: np.random.Generator, good: Ints, bad: Ints, sample: Ints) -> Ints:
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
