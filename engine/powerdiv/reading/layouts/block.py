"""This module holds a layout's figures as an array with labels, before any of them is known to be a count."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import get_type_hints

import numpy as np
from numpy.typing import NDArray

from powerdiv.basics.arrays import Floats
from powerdiv.reading.counts import CountReader, shorten
from powerdiv.reading.layouts.figures import Figures, figures_of
from powerdiv.reading.layouts.recomputing import Formulas

# A key holds a row's or a column's labels, from the outermost tier to the innermost.
LabelKey = tuple[str, ...]

_CELL = np.dtype(list(get_type_hints(Figures).items()))


@dataclass(frozen=True, eq=False)
class CountBlock:
    """A rectangle of figures with the labels of its rows and columns, which is what a recogniser examines.

    `cells` is a structured array with the fields of `Figures`, and `keys` and `column_keys` have each row's and
    each column's labels. A recogniser looks only at rows, so for the columns it is shown the block again,
    transposed. `is_turned` says that the block's rows are the source's columns.
    """

    cells: NDArray[np.void]
    keys: list[LabelKey]
    column_keys: list[LabelKey]
    is_turned: bool = False

    @classmethod
    def of_counts(
        cls, counts: Floats, keys: Sequence[LabelKey], column_keys: Sequence[LabelKey]
    ) -> "CountBlock":
        """Return a block of counts that are numbers already, with nothing printed beside them."""
        cells = np.full(counts.shape, np.array(Figures(), _CELL))
        cells["value"] = counts
        return cls(cells, list(keys), list(column_keys))

    @classmethod
    def of_texts(
        cls, texts: list[list[str]], keys: list[LabelKey], column_keys: list[LabelKey], reader: CountReader
    ) -> "CountBlock":
        """Return a block parsed from the cells' texts. In a pair such as 62.9 (22), the count becomes the value."""
        cells = np.array([[figures_of(text, reader) for text in row] for row in texts], _CELL)
        return cls(_with_counts_first(cells), keys, column_keys)

    @property
    def values(self) -> Floats:
        """Return each cell's main figure, with NaN for a cell that has none."""
        return np.asarray(self.cells["value"], dtype=np.float64)

    @property
    def rows(self) -> range:
        """Return the indices of all the block's rows."""
        return range(len(self.keys))

    @property
    def kind(self) -> str:
        """Return what the block's rows are in the source, "row" or "column", for use in messages."""
        return "column" if self.is_turned else "row"

    @cached_property
    def names(self) -> list[str]:
        """Return each row's innermost label that is not blank."""
        return [next(filter(None, reversed(key)), "") for key in self.keys]

    def named(self, words: Callable[[str], bool]) -> list[int]:
        """Return the indices of the rows that have a label, in any tier, for which `words` is true."""
        return [row for row, key in enumerate(self.keys) if any(map(words, filter(None, key)))]

    def turned(self) -> "CountBlock":
        """Return the transposed block, whose rows are this one's columns."""
        return CountBlock(self.cells.T, self.column_keys, self.keys, not self.is_turned)

    def only(self, rows: Sequence[int]) -> "CountBlock":
        """Return a block of only these rows, with all the columns."""
        return replace(self, cells=self.cells[list(rows)], keys=[self.keys[row] for row in rows])

    def within(self, columns: Sequence[int]) -> "CountBlock":
        """Return a block of only these columns, with all the rows."""
        return self.turned().only(columns).turned()

    def others(self, rows: Sequence[int]) -> list[int]:
        """Return the indices of all the rows but these, in order."""
        return sorted({*self.rows} - {*rows})

    def describe(self, row: int) -> str:
        """Return a row's name for a message, such as: column “Total”, or: unlabelled row."""
        name = shorten(" ".join(filter(None, self.keys[row])))
        return f"{self.kind} “{name}”" if name else f"unlabelled {self.kind}"


def _with_counts_first(cells: NDArray[np.void]) -> NDArray[np.void]:
    """Return the cells with pairs such as 62.9 (22) read as 22 (62.9), if the counts are in the brackets.

    They are if the numbers in brackets are whole, and the others have decimals or can be recomputed from them.
    """
    is_paired = ~np.isnan(cells["beside"])
    pairs = cells[is_paired]
    if (
        not len(pairs)
        or (pairs["is_percent_beside"] | (pairs["beside_step"] < 1) | (pairs["value"] > 100)).any()
    ):
        return cells
    swapped = cells.copy()
    for own, other in (("value", "beside"), ("step", "beside_step")):
        swapped[own][is_paired], swapped[other][is_paired] = pairs[other], pairs[own]

    def follow(each: NDArray[np.void]) -> bool:
        return Formulas(np.nan_to_num(each["value"])).give_every_cell(each["beside"], each["beside_step"])

    return swapped if (pairs["step"] < 1).any() or (follow(swapped) and not follow(cells)) else cells
