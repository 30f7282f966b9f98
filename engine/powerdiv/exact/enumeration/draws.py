"""This module evaluates many hypergeometric distributions at once, omitting their negligible outcomes."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from powerdiv.basics.arrays import Floats, Ints
from powerdiv.statistic.poisson import log_poisson

# The work for one outcome's probability, in the units of `Budget`.
OUTCOME = 400e-9

_BATCH = 1 << 16


def batches(sizes: Ints) -> Iterator[tuple[Ints, Ints]]:
    """Yield every pair (i, j) with j < sizes[i], in order, as two arrays of limited length at a time."""
    ends = sizes.cumsum()
    starts, total = ends - sizes, int(sizes.sum())
    for start in range(0, total, _BATCH):
        stop = min(start + _BATCH, total)
        first, last = np.searchsorted(ends, [start, stop - 1], side="right")
        within = np.minimum(ends[first : last + 1], stop) - np.maximum(starts[first : last + 1], start)
        owners = np.arange(first, last + 1).repeat(within)
        yield owners, np.arange(start, stop) - starts[owners]


@dataclass(frozen=True, eq=False)
class Draws:
    """An array of hypergeometric distributions.

    Each is the number of good items among `drawn` items taken without replacement from `good` and `bad` ones.
    """

    good: Ints
    bad: Ints
    drawn: Ints

    def __getitem__(self, which: Ints) -> "Draws":
        return Draws(self.good[which], self.bad[which], self.drawn[which])

    def likely(self, depth: Floats | float) -> tuple[Ints, Ints]:
        """Return each distribution's lowest non-negligible count, and the number of such counts.

        A tail is negligible if Bernstein's inequality puts its probability below e^−depth.
        """
        total = np.maximum(self.good + self.bad, 1)
        share, rate = self.good / total, self.drawn / total
        variance = total * share * (self.bad / total) * np.minimum(rate, 1 - rate)
        mean, reach = share * self.drawn, depth / 3 + np.sqrt(depth**2 / 9 + 2 * depth * variance) + 1
        low = np.maximum(np.maximum(self.drawn - self.bad, 0), (mean - reach).astype(np.int64))
        high = np.minimum(np.minimum(self.drawn, self.good), (mean + reach).astype(np.int64))
        return low, high - low + 1

    def log_probability(self, counts: Ints) -> Floats:
        """Return the log probability of each count under its own distribution.

        It is computed from three binomial probabilities at the sampling fraction, which avoids cancellation for
        large counts.
        """
        total = self.good + self.bad
        taken, left = (
            np.maximum(part, 1e-30) / np.maximum(total, 1) for part in (self.drawn, total - self.drawn)
        )

        def log_binomial(hits: Ints, trials: Ints) -> Floats:
            mean = np.maximum(trials, 1e-30)
            both = log_poisson(hits, mean * taken) + log_poisson(trials - hits, mean * left)
            return both - log_poisson(trials, mean)

        both = log_binomial(counts, self.good) + log_binomial(self.drawn - counts, self.bad)
        return both - log_binomial(self.drawn, total)
