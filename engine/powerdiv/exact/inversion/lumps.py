"""This module measures how far the statistic is from continuous, for the error estimate of the inversion.

Inversion smooths away the atoms ("lumps") of a discrete distribution, so they are measured on random tables
instead. Values that lie near a lattice show as peaks ("echoes") in the modulus of the characteristic function.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from powerdiv.basics.arrays import Floats
from powerdiv.basics.errors import OutOfReach
from powerdiv.basics.task_control import TaskControl
from powerdiv.designs.design import Design
from powerdiv.exact.ordering import Ordering, cell_terms, log_probabilities
from powerdiv.exact.sampling.sampler import Sampler
from powerdiv.exact.stack import TableStack
from powerdiv.statistic.poisson import log_poisson

_DRAWS = 4000
_BINS = 2**16
# An empirical characteristic function is this many standard errors from 0 by chance with probability e^−16.
_NOISE = 4
# Empirical factors for the error from irregularly spaced values, and for the heights found by `_faint_echoes`.
_SCATTER, _FAINT = 0.2, 0.7
# The number of frequencies that `_faint_echoes` scans, and the largest expected count that can cause a peak there.
_SCANNED, _LARGEST_MEAN = 500, 400
# The most tables that are assumed to tie by symmetry, if the sample shows no ties.
_ALIKE = 50


@dataclass(frozen=True, eq=False)
class Lumps:
    """A summary of the discreteness of the statistic's null distribution.

    `middle` is the median, and `spread` a standard deviation estimated from the interquartile range. `gap` is the
    distance that the statistic's values would have if they were evenly spaced, and `scattered` is that distance for
    the values that are not on a lattice. `echoes` holds the modulus of the characteristic function at the
    `frequencies` where it is not negligible.
    """

    middle: float
    spread: float
    gap: float
    scattered: float
    frequencies: Floats
    echoes: Floats

    def width(self, resolved: float) -> float:
        """Return the width of the range of the statistic whose probability the inversion leaves in doubt.

        `resolved` is the highest frequency that the inversion has resolved. Values close to a lattice do not tie,
        but the characteristic function peaks at the lattice's frequency. Peaks too small to detect leave an error
        like that of scattering the values at random within the unresolved scale.
        """
        unseen = self.frequencies > resolved
        heard = 2 * float((self.echoes[unseen] / self.frequencies[unseen]).max(initial=0))
        return self.gap + heard + _SCATTER * math.sqrt(self.scattered / resolved)


class RandomTables:
    """A sample of tables that is drawn on first use. Its seed is fixed, so the error estimate is reproducible."""

    def __init__(self, design: Design) -> None:
        self._design = design
        self._stacks: list[TableStack] = []
        self._likeness = 0.0

    def _draw(self, control: TaskControl) -> None:
        design = self._design
        batches = list(Sampler(design, _DRAWS, 0).map(lambda drawn: drawn, control))
        self._likeness = float(np.exp(log_probabilities(design, batches[0][:, :200])).mean())
        control.check()
        self._stacks = [TableStack(design, drawn) for drawn in batches]

    def look(self, ordering: Ordering, x: float, control: TaskControl) -> tuple[Lumps, float]:
        """Return the statistic's `Lumps`, and an approximate lower confidence bound on the p-value at `x`."""
        if not self._stacks:
            self._draw(control)
        values = np.sort(np.concatenate([stack.statistics(ordering) for stack in self._stacks]))
        hits = np.count_nonzero(values >= x)
        control.check()
        lumps = _lumps(values[values < 1e200], self._likeness)
        frequencies, echoes = _faint_echoes(self._design, ordering, lumps.spread, control)
        lumps = replace(
            lumps,
            frequencies=np.append(lumps.frequencies, frequencies),
            echoes=np.append(lumps.echoes, echoes),
        )
        return lumps, max(hits - 2 * math.sqrt(hits), 0) / _DRAWS


def _lumps(values: Floats, likeness: float) -> Lumps:
    """Measure the discreteness of sorted sample `values`. `likeness` is the probability that two draws are the same
    table.
    """
    low, middle, high = np.percentile(values, [25, 50, 75]) if len(values) >= _DRAWS / 4 else (0, 0, 0)
    if not (spread := (high - low) / 1.35) > 1e-6 * middle:
        raise OutOfReach("The statistic takes too few finite values.")
    ties = np.searchsorted(values, values * (1 + 1e-10), side="right") - np.arange(1, len(values) + 1)
    pairs = math.comb(len(values), 2)
    # Two normal draws fall within a gap of each other with the chance gap/(2√π·spread).
    gap = 2 * math.sqrt(math.pi) * spread * (ties.sum() + 0.5) / pairs
    # Many different tables tie only on a lattice, and a lattice's values are not scattered.
    scattered = min(gap, 2 * math.sqrt(math.pi) * spread * max(_ALIKE * likeness, ties.sum() / pairs))
    step = 32 * spread / _BINS
    counts = np.bincount(((values - middle) / step % _BINS).astype(np.int64) % _BINS, minlength=_BINS)
    echoes = np.abs(np.fft.rfft(counts)) / len(values)
    heard = np.flatnonzero(echoes > _NOISE / math.sqrt(len(values)))
    frequencies = heard.astype(np.float64) * (2 * np.pi / (_BINS * step))
    return Lumps(middle, spread, float(gap), float(scattered), frequencies, echoes[heard])


def _faint_echoes(
    design: Design, ordering: Ordering, spread: float, control: TaskControl
) -> tuple[Floats, Floats]:
    """Return the frequencies and heights of peaks in the characteristic function too small for a sample to show.

    A height is estimated from the product of the largest modulus that each cell can have alone at that frequency.
    Cells with small, similar expected counts peak together, after a range of frequencies in which the Euler sum
    seems to have converged.
    """
    frequencies, echoes = np.linspace(1.5, 1.5 * _SCANNED, _SCANNED) / spread, np.full(_SCANNED, _FAINT)
    live = np.arange(len(echoes))
    for mean in np.sort(design.expected, axis=None)[::-1].tolist():
        control.check()
        if mean > _LARGEST_MEAN:
            echoes[live] *= (1 + 4 * frequencies[live] ** 2) ** -0.25
        else:
            reach = 4 * math.sqrt(mean)
            counts = np.arange(max(math.floor(mean - reach), 0), mean + reach + 3, dtype=np.float64)
            means = np.full(len(counts), mean)
            terms = cell_terms(counts, means, counts - mean, ordering)
            counts, means, terms = (each[terms < 1e200] for each in (counts, means, terms))
            # Single precision is ample here, and far quicker.
            phases = (np.outer(frequencies[live], terms) % (2 * np.pi)).astype(np.float32)
            chances = np.exp(log_poisson(counts, means)).astype(np.float32)
            weights = chances * (np.cos(phases) + 1j * np.sin(phases))
            size = 2 ** math.ceil(math.log2(1.5 * len(counts)))
            echoes[live] *= np.abs(np.fft.fft(weights, size)).max(axis=1)
        if not len(live := live[echoes[live] > 1e-7]):
            break
    # The initial decay belongs to the smooth part of the distribution, which the Euler sum already resolves.
    rises = np.flatnonzero(np.diff(echoes) > 0)
    live = live[live > rises[0]] if len(rises) else live[:0]
    return np.asarray(frequencies[live]), echoes[live]
