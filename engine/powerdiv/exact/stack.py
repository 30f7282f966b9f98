"""This module stores many tables with the same margins, so that their statistics are quick to compute at any δ."""

import numpy as np

from powerdiv.basics.arrays import Floats, Ints
from powerdiv.basics.indexing import ranges, starts_of
from powerdiv.designs.design import Design
from powerdiv.exact.ordering import Ordering, cell_terms


class TableStack:
    """A batch of tables, given in the shape (cells, tables), prepared for computing their statistics.

    A cell takes few distinct counts, so its term of the statistic is computed once for each count and then looked
    up. That saving is lost if the null model refits the expected counts to each table.
    """

    def __init__(self, design: Design, tables: Ints) -> None:
        self._own_expected: Floats | None = None
        if design.null.refits:
            fitted, self._own_expected = design.null.fitted(tables)
            self._counts, self._places = fitted.ravel(), np.arange(fitted.size).reshape(fitted.shape)
            return
        low = tables.min(axis=1)
        sizes = tables.max(axis=1) - low + 1
        if sizes.sum(dtype=np.float64) < tables.size:
            counts, self._places = ranges(low, sizes), tables + (starts_of(sizes)[:-1] - low)[:, None]
        else:
            sizes = np.full_like(low, tables.shape[1])
            counts, self._places = tables.ravel(), np.arange(tables.size).reshape(tables.shape)
        self._counts, self._sizes, self._design = counts.astype(np.float64), sizes, design

    @property
    def cost(self) -> int:
        """Return the work of one call of `statistics`, in look-ups. Computing a term costs about thirty."""
        return int(self._places.size + 30 * self._counts.size)

    def tables(self, which: Ints) -> Ints:
        """Return the counts of the tables at the positions `which`, in the shape (cells, tables)."""
        return np.asarray(self._counts.take(self._places.take(which, axis=1)), dtype=np.int64)

    def statistics(self, ordering: Ordering) -> Floats:
        """Return each table's value of the ordering statistic."""
        if (own := self._own_expected) is not None:
            counts = self._counts.reshape(own.shape)
            return np.asarray(cell_terms(counts, own, counts - own, ordering).sum(axis=0))
        design = self._design
        observed, expected, deviation = (
            np.repeat(values, self._sizes)
            for values in (design.observed, design.expected, design.null.exact_deviation)
        )
        terms = cell_terms(self._counts, expected, deviation + (self._counts - observed), ordering)
        if len(self._places) > 200:
            return np.asarray(terms.take(self._places).sum(axis=0))
        total: Floats = terms.take(self._places[0])
        # Adding one cell at a time keeps the running sum in the processor's cache.
        for places in self._places[1:]:
            total += terms.take(places)
        return total
