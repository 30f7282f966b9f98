"""This module decides whether tables are at least as extreme as the observed one, even in near ties.

Far from δ = 1, one rare cell can make up all but 1e-30 of CR(δ), and cells on the other side of their expected
counts add almost nothing. Floating-point statistics then cannot tell different tables apart. With n fixed, CR(δ)
increases with Σ O(O/E)^δ for δ > 0 or δ < −1, so near ties are settled by comparing that sum.
"""

import math
from collections.abc import Callable
from decimal import Context, Decimal, localcontext
from fractions import Fraction
from functools import cached_property

import numpy as np

from powerdiv.basics.arrays import Bools, Floats, Ints
from powerdiv.designs.design import Design
from powerdiv.designs.nulls import refitted
from powerdiv.designs.nulls.null import as_written
from powerdiv.exact.ordering import FISHER, Ordering, cutoff, observed_statistic, strict_cutoff

# Up to this statistic the absolute tolerance for ties is under 1e-6, which affects about that fraction of p.
_LARGE = 1e4
# A strong association makes G² large as well. CR(δ) exceeds G² by this factor only if high powers of a few cells
# dominate it.
_TIMES_G2 = 100
# A bound on the relative error of a sum of powers in floats.
_ROUNDING = 1e-13
# The decimal digits kept below the smallest power. The last ten absorb rounding error.
_SPARE_DIGITS = 50


class Threshold:
    """The observed statistic, as the threshold that a table must reach to count toward the p-value.

    `is_delicate` is true if tables with different statistics may fall within the tolerance for ties. `is_dominated`
    is true if the reason is that a few cells make up nearly all of the statistic.
    """

    def __init__(self, design: Design, ordering: Ordering) -> None:
        self._design, self.ordering = design, ordering
        statistic = observed_statistic(design, ordering)
        self._low, self._high = cutoff(statistic, ordering), strict_cutoff(statistic)
        if design.null.refits:
            self._low = statistic * (1 - refitted.TIE) - refitted.TIE**2
        self._delta = delta = 0.0 if ordering == FISHER else ordering
        has_powers = not -1.05 < delta < 0.05 and 0 < statistic < math.inf and not design.null.refits
        self.is_dominated = (
            has_powers and statistic > _LARGE and statistic > _TIMES_G2 * observed_statistic(design, 0.0)
        )
        self.is_delicate = self.is_dominated or (has_powers and not -3 <= delta <= 2)

    def reached(self, statistics: Floats, tables: Callable[[Ints], Ints]) -> Bools:
        """Return whether each statistic is at least the observed one, counting ties.

        `tables` is called only for near ties. Given positions in `statistics`, it returns those tables' counts in
        the shape (cells, tables).
        """
        reached = statistics >= self._low
        if self.is_delicate and len(close := self.close_calls(statistics)):
            reached[close] = self._by_cancelling(np.vstack([tables(close).T, self._observed]))
        return reached

    def close_calls(self, statistics: Floats) -> Ints:
        """Return the positions of the statistics that are within the tolerance for ties of the observed one."""
        return np.flatnonzero((statistics >= self._low) & (statistics <= self._high))

    @cached_property
    def _observed(self) -> Ints:
        return self._design.observed.ravel().astype(np.int64)

    def _by_cancelling(self, tables: Ints) -> Bools:
        """Return whether each table's Σ O(O/E)^δ is at least that of the last table. Each row is a table.

        The terms are sorted before they are subtracted, so that equal terms cancel exactly, whichever cells they
        are in.
        """
        with np.errstate(all="ignore"):
            powers = np.sort(tables * (tables / self._design.expected.ravel()) ** self._delta, axis=1)
            differences = powers[:-1] - powers[-1]
            error = _ROUNDING * np.where(differences == 0, 0, powers[:-1] + powers[-1]).sum(axis=1)
            excess = differences.sum(axis=1)
        reached: Bools = excess >= 0
        if len(unsure := np.flatnonzero(~(np.abs(excess) >= error))):
            reached[unsure] = self._by_long_arithmetic(tables[np.append(unsure, -1)])
        return reached

    def _by_long_arithmetic(self, tables: Ints) -> Bools:
        """Make the comparison of `_by_cancelling` in high-precision decimal arithmetic.

        This is needed when different terms have equal sums, as when a rare column takes the rows with 1 and 2 cases
        in one table, and the row with 3 cases in another.
        """
        _, firsts, kinds = np.unique(self._design.expected.ravel(), return_index=True, return_inverse=True)
        keys, places = np.unique((tables * len(firsts) + kinds).ravel(), return_inverse=True)
        counts, cells = keys // len(firsts), firsts[keys % len(firsts)]
        filled = counts > 0
        logs = (self._delta + 1) * np.log10(counts[filled])
        logs -= self._delta * np.log10(self._design.expected.take(cells[filled]))
        with localcontext(Context(int(np.ptp(logs)) + _SPARE_DIGITS)) as context:
            delta = _decimal(as_written(self._delta))
            powers = [
                count * _decimal(count / self._design.null.exact_expected(cell)) ** delta
                if count
                else Decimal(0)
                for count, cell in zip(counts.tolist(), cells.tolist(), strict=True)
            ]
            sums = np.array(powers, dtype=object).take(places).reshape(tables.shape).sum(axis=1)
            return np.asarray(sums[:-1] >= sums[-1] - sums[-1].scaleb(10 - context.prec), dtype=bool)


def _decimal(value: Fraction) -> Decimal:
    return Decimal(value.numerator) / value.denominator
