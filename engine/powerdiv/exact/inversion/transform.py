"""This module evaluates the Laplace transform M(s) = E exp(−sS) of one block's statistic S, by Fourier sums.

The method follows Baglivo, Olivier and Pagano (1988). The cells are independent Poisson counts, conditioned on
their totals. Averaging over a row's angle extracts that row's total, and leaves a function of the columns' angles.
Averaging the product of the rows' functions over those angles then extracts the column totals.
"""

import math
from dataclasses import dataclass
from functools import cached_property, reduce

import numpy as np
from numpy.typing import NDArray

from powerdiv.basics.arrays import Floats, Ints
from powerdiv.basics.indexing import ranges, starts_of
from powerdiv.basics.task_control import TaskControl
from powerdiv.designs.design import Design
from powerdiv.exact.inversion.grids import Goal, grid_sizes
from powerdiv.exact.ordering import cell_terms
from powerdiv.statistic.poisson import log_poisson

Complexes = NDArray[np.complex128]
# For each column but the last, how many of its angles on each side of 0 are summed.
GridWindow = tuple[int, ...]

# A cell's counts extend _REACH standard deviations from the mean, plus _SKEW counts above it for the skewness of a
# small count.
_REACH, _SKEW = 7.5, 14
_NEGLIGIBLE = 1e-17
# A safety factor for the windows. Their widths are measured along the axes, but the product's ridge is oblique.
_ASKEW = 1.25
# The number of array elements that fit in the processor's cache.
_CHUNK = 40_000
# What each piece of work costs, in the unit of an enumeration's budget.
_MULTIPLICATION, _ELEMENT, _EXPONENTIAL, _CALL = 3.5e-10, 4e-9, 8e-8, 2e-4


@dataclass(frozen=True, eq=False)
class _Cell:
    """One cell's counts, as `steps` from the observed count, with each one's Poisson probability and statistic
    term.
    """

    steps: Ints
    chances: Floats
    terms: Floats

    def weights(self, s: Complexes) -> Complexes:
        return np.asarray(self.chances * np.exp(-s[:, None] * self.terms))

    def spectrum(self, weights: Complexes, size: int) -> Complexes:
        """Return Σ weight · exp(ikθ) over the steps k, at each of `size` equally spaced angles θ."""
        start = self.steps[0] % size
        padded = np.zeros((len(weights), -(-(start + len(self.steps)) // size) * size), dtype=np.complex128)
        padded[:, start : start + len(self.steps)] = weights
        return np.fft.ifft(padded.reshape(len(weights), -1, size).sum(axis=1), norm="forward")

    def turns(self, size: int, angles: Ints) -> Complexes:
        """Return the matrix of exp(ikθ) by step k and angle θ, where `angles` index a grid of this `size`."""
        return np.asarray(np.exp(2j * np.pi / size * np.arange(size))[np.outer(self.steps, angles) % size])


class Transform:
    """The Laplace transform of one block's statistic, for values of s whose real part is `damping`.

    The block is transposed if necessary, so that its longer side forms the rows.
    """

    def __init__(self, block: Design, goal: Goal, damping: float) -> None:
        self._goal, self._damping = goal, damping
        arrays = np.array([block.observed, block.expected, block.deviation])
        if not block.null.fixes_columns:
            arrays = arrays.reshape(3, 1, -1)
        elif arrays.shape[1] < arrays.shape[2]:
            arrays = arrays.transpose(0, 2, 1)
        self._arrays = arrays = arrays[:, :, np.argsort(arrays[1].sum(axis=0), kind="stable")]
        rows = arrays[0].sum(axis=1)
        columns = arrays[0].sum(axis=0) if block.null.fixes_columns else rows
        self._row_grids, self._grids = grid_sizes(rows, columns, goal)
        self._half = (len(self._grids) + 1) // 2
        self._widest = np.zeros(len(self._grids), dtype=np.int64)
        reach = _REACH * np.sqrt(arrays[1])
        self._least = np.maximum(np.floor(arrays[1] - reach), 0)
        most = np.minimum(np.floor(arrays[1] + reach + _SKEW), np.minimum.outer(rows, columns))
        self._lengths = most - self._least + 1
        # Each row is divided by the chance of its total, so that the product of many does not underflow.
        logs = log_poisson(rows, rows)
        self._row_scales = (np.exp(-logs) / self._row_grids).tolist()
        self._log_scale = float(logs.sum()) - block.null.log_normaliser

    @property
    def size(self) -> float:
        """Return the number of array elements that evaluating one value of s keeps in memory."""
        later = math.prod(map(float, self._grids[self._half :]))
        per_angle = later + sum(self._grids) + self._lengths.shape[1]
        widest = self._lengths.max() * (max(self._row_grids) if self._grids else 1)
        earlier = max(self._row_grids) * math.prod(map(float, self._grids[1 : self._half]))
        return float(
            sum(self._row_grids) * per_angle + widest + earlier + math.prod(map(float, self._grids[1:]))
        )

    def cost(self, window: GridWindow) -> float:
        """Return the work of evaluating one value of s over this window, in the units of `Budget`."""
        widths = [min(2.0 * half + 1, size) for half, size in zip(window, self._grids, strict=True)]
        angles, rows, width = sum(self._row_grids), len(self._row_grids), math.prod(widths)
        by_cell = self._row_grids @ self._lengths[:, : len(widths)]
        sides = math.prod(widths[: self._half]) + math.prod(widths[self._half :])
        return float(
            _MULTIPLICATION * (by_cell @ widths + angles * width)
            + _ELEMENT * (3 * by_cell.sum() + rows * width + angles * (sides + 10 * self._lengths.shape[1]))
            + _EXPONENTIAL * self._lengths.sum()
        )

    @property
    def least_cost(self) -> float:
        """Return a lower bound on the work for one value of s, which is its cost with the narrowest window."""
        return self.cost((0,) * len(self._grids))

    @property
    def overhead(self) -> float:
        """Return the fixed cost of a call of `at`, which does not depend on the number of values of s."""
        return float(_CALL * self._lengths.size)

    @cached_property
    def _cells(self) -> list[list[_Cell]]:
        lengths = self._lengths.astype(np.int64).ravel()
        counts = ranges(self._least.astype(np.int64).ravel(), lengths).astype(np.float64)
        observed, expected, deviation = (np.repeat(each, lengths) for each in self._arrays)
        steps = counts - observed
        chances = np.exp(log_poisson(counts, expected, deviation + steps))
        terms = np.minimum(cell_terms(counts, expected, deviation + steps, self._goal.ordering), 1e200)
        matters = chances * np.exp(-self._damping * terms) > _NEGLIGIBLE
        cells = []
        for start, length in zip(starts_of(lengths)[:-1].tolist(), lengths.tolist(), strict=True):
            kept = start + np.flatnonzero(matters[start : start + length])
            span = slice(kept[0], kept[-1] + 1) if len(kept) else slice(start, start + 1)
            cells.append(_Cell(steps[span].astype(np.int64), chances[span], terms[span]))
        columns = self._lengths.shape[1]
        return [cells[first : first + columns] for first in range(0, len(cells), columns)]

    def windows(self, s: Complexes, floors: Floats, control: TaskControl) -> list[GridWindow]:
        """Return, for each s, the window of column angles in which the rows' product exceeds its entry in `floors`.

        The product decays like a normal curve, which widens as the frequency rises. Once it loses that shape it may
        have peaks away from the axes, so no window is narrower than an earlier one.
        """
        if len(self._grids) < 2:
            return [tuple(self._grids)] * len(s)
        profiles = [np.full((len(s), size), math.exp(self._log_scale) / size) for size in self._grids]
        for cells, size, scale in zip(self._cells, self._row_grids, self._row_scales, strict=True):
            control.check()
            weights = [cell.weights(s) for cell in cells]
            spectra = [cell.spectrum(each, size) for cell, each in zip(cells, weights, strict=True)]
            for j, (cell, profile) in enumerate(zip(cells, profiles, strict=False)):
                others = np.fft.ifft(reduce(np.multiply, spectra[:j] + spectra[j + 1 :]), norm="forward")
                joint = scale * weights[j] * others[:, cell.steps % size]
                profile *= np.abs(cell.spectrum(joint, profile.shape[1]))
        control.check()
        halves = []
        for profile, size in zip(profiles, self._grids, strict=True):
            distances = np.minimum(np.arange(size), size - np.arange(size))
            halves.append(np.ceil(_ASKEW * np.where(profile > floors[:, None], distances + 1, 0).max(axis=1)))
        widest = np.maximum.accumulate(np.vstack([self._widest, np.array(halves, dtype=np.int64).T]))[1:]
        self._widest = widest[-1]
        return [tuple(window) for window in widest.tolist()]

    def at(self, s: Complexes, window: GridWindow, control: TaskControl) -> tuple[Complexes, Floats]:
        """Return M(s) summed over `window`, and an estimate of the truncation error, for each s.

        The estimate is the total modulus on the window's edges, which exceeds what lies outside them.
        """
        angles = [
            np.arange(size) if 2 * half + 1 >= size else np.arange(-half, half + 1)
            for half, size in zip(window, self._grids, strict=True)
        ]
        rows = [self._row(i, s, angles, control) for i in range(len(self._cells))]
        shape = [len(each) for each in angles]
        cut = [axis + 1 for axis, size in enumerate(self._grids) if shape[axis] < size]
        first = shape[0] if shape else 1
        step = max(_CHUNK * first // (len(s) * math.prod(shape)), 1)
        values, edges = np.zeros_like(s), np.zeros(len(s))
        for start in range(0, first, step):
            product = _product(rows, slice(start, start + step), control)
            values += product.sum(axis=(1, 2))
            for axis in cut:
                ends = [end - start for end in (0, first - 1) if start <= end < start + step]
                faces = product.reshape(len(s), -1, *shape[1:]).take(ends if axis == 1 else [0, -1], axis)
                edges += np.abs(faces).sum(axis=tuple(range(1, faces.ndim)))
        scale = math.exp(self._log_scale) / math.prod(self._grids)
        return scale * values, scale * edges

    def _row(self, i: int, s: Complexes, angles: list[Ints], control: TaskControl) -> list[Complexes]:
        """Return the factors of row `i`, each indexed by s, the row's angle and a column's angle.

        The last factor is the outer product for the later half of the columns.
        """
        size, factors = self._row_grids[i], []
        rest = np.full((len(s), size), self._row_scales[i], dtype=np.complex128)
        for j, cell in enumerate(self._cells[i]):
            control.check()
            weights = cell.weights(s)
            if j < len(angles):
                by_row = weights[:, None] * cell.turns(size, np.arange(size)).T
                factors.append(by_row @ cell.turns(self._grids[j], angles[j]))
            else:
                rest *= cell.spectrum(weights, size)
        return [*factors[: self._half], reduce(_every_pair, factors[self._half :], rest[..., None])]


def _every_pair(first: Complexes, second: Complexes) -> Complexes:
    return (first[..., None] * second[:, :, None]).reshape(*first.shape[:2], -1)


def _product(rows: list[list[Complexes]], part: slice, control: TaskControl) -> Complexes:
    """Return the product of the rows' functions, for a slice of the first column's angles.

    One matrix product sums each row over its own angle.
    """

    def summed(factors: list[Complexes]) -> Complexes:
        control.check()
        if len(factors) == 1:
            return np.asarray(factors[0].sum(axis=1, keepdims=True))
        earlier = reduce(_every_pair, factors[1:-1], factors[0][..., part])
        return earlier.transpose(0, 2, 1) @ factors[-1]

    product = summed(rows[0])
    for factors in rows[1:]:
        product *= summed(factors)
    return product
