"""Many tables with the same margins, ready to be scored at any δ."""

import numpy as np

from powerdiv.basics.arrays import Floats, Ints
from powerdiv.basics.indexing import ranges, starts_of
from powerdiv.designs.design import Design
from powerdiv.exact.ordering import Ordering, cell_terms


class TableStack:
    """Tables of shape (cells, tables). A cell takes few distinct counts, so each term is computed once.

    That saving is lost where the null model fits each table again.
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
        """The work of one scoring, in look-ups. A term takes about thirty times as long."""
        return int(self._places.size + 30 * self._counts.size)

    def tables(self, which: Ints) -> Ints:
        return np.asarray(self._counts.take(self._places.take(which, axis=1)), dtype=np.int64)

    def statistics(self, ordering: Ordering) -> Floats:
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
        for places in self._places[1:]:  # Cell by cell, the running sum stays in the processor's cache.
            total += terms.take(places)
        return total
