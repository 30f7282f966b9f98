"""This module stores the columns of raw data compactly, each as its distinct texts and an integer code per case."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from powerdiv.basics.arrays import Floats
from powerdiv.basics.errors import InputError
from powerdiv.basics.limits import MAX_CASES
from powerdiv.reading.cases.header import Header
from powerdiv.reading.counts import shorten
from powerdiv.reading.source import Row, tidy

Codes = NDArray[np.integer[Any]]

# This prefix marks text that was copied down from a merged cell. It counts as a label, but never as a frequency.
LENT = "\0"
# A column with more texts than this is an identifier or a measurement, and is held only if an option needs it.
MOST_TEXTS = 5000
_TEXTS_AT_ONCE = 1000


@dataclass(frozen=True, eq=False)
class Column:
    """One column of raw data, as a list of texts and an integer code for each case.

    Each of the `codes` is an index into `found`, the texts as they were written. When a column is loaded, only a
    column of weights can have the same text in `found` twice.
    """

    found: list[str]
    codes: Codes
    _numbers: dict[str, Floats] = field(default_factory=dict, init=False, repr=False)

    @cached_property
    def texts(self) -> list[str]:
        """Return the texts in `found`, in the same order, without invisible characters or surplus space."""
        return [tidy(text) for text in self.found]

    def plain_numbers(self, mark: str) -> Floats:
        """Return the value of each text that has only digits and this decimal mark, and NaN for the others."""
        if mark not in self._numbers:
            parts = (self.found[k : k + _TEXTS_AT_ONCE] for k in range(0, len(self.found), _TEXTS_AT_ONCE))
            self._numbers[mark] = np.array([value for part in parts for value in _plain_numbers(part, mark)])
        return self._numbers[mark]


def _plain_numbers(texts: list[str], mark: str) -> list[float]:
    if mark == "." and "".join(texts).replace(".", "").isdecimal():
        with suppress(ValueError):
            return list(map(float, texts))
    return [
        float(text.replace(mark, ".")) if text.replace(mark, "", 1).isdecimal() else np.nan for text in texts
    ]


def case_rows(rows: Iterable[Row], header: Header, dropped: Collection[int]) -> Iterator[Row]:
    """Yield the rows under the header that are cases, skipping blank rows, repeated headers and those in `dropped`."""
    return (
        (number, cells)
        for number, cells in rows
        if number > header.number and any(cells) and cells != header.names and number not in dropped
    )


class Coder:
    """A builder that encodes the columns at `places` from batches of rows.

    A column with more than `MOST_TEXTS` distinct texts is discarded unless it is in `held`, and `wide` then has the
    texts that it began with. The `weight` column is kept, but past that limit its texts are not matched with
    earlier ones, which would take most of the time. `dropped` has the numbers of the rows to skip, and `recodes` a
    function to apply to the texts of some columns.
    """

    def __init__(
        self,
        header: Header,
        places: Iterable[int],
        held: Collection[int | None],
        dropped: frozenset[int],
        recodes: Mapping[int, Callable[[str], str]] | None = None,
        weight: int | None = None,
    ) -> None:
        self.header, self._held, self._dropped = header, held, dropped
        self._known: dict[int, dict[str, int]] = {place: {} for place in places}
        self._parts: dict[int, list[Codes]] = {place: [np.zeros(0, np.uint8)] for place in self._known}
        self._cases, self._recodes = 0, recodes or {}
        self._weight = weight
        self._more_weights: list[str] = []
        self.wide: dict[int, list[str]] = {}

    @property
    def places(self) -> list[int]:
        """Return the indices of the columns that are still being encoded."""
        return list(self._known)

    def takes_all(self, numbers: range) -> bool:
        """Return whether all the rows with these numbers are below the header, and none is to be skipped."""
        return numbers.start > self.header.number and not any(number in numbers for number in self._dropped)

    def add_rows(self, rows: Iterable[Row]) -> None:
        """Encode a batch of rows of text cells, skipping those that are not cases."""
        width = len(self.header.names)
        cases = [
            cells if len(cells) == width else _fit(number, cells, width)
            for number, cells in case_rows(rows, self.header, self._dropped)
        ]
        self.add({place: coded([cells[place] for cells in cases]) for place in self._known}, len(cases))

    def add(self, columns: dict[int, Column], cases: int) -> None:
        """Append a batch of `cases` rows that is already encoded, translating its codes to the coder's own."""
        self._cases += cases
        if self._cases > MAX_CASES:
            raise InputError(f"The data has more rows than the limit of {MAX_CASES // 10**6} million.")
        for place, column in columns.items():
            known = self._known[place]
            if place == self._weight and len(known) > MOST_TEXTS:
                self._parts[place].append(column.codes + len(known) + len(self._more_weights))
                self._more_weights += column.found
                continue
            texts = map(self._recodes[place], column.found) if place in self._recodes else column.found
            codes = [known.setdefault(text, len(known)) for text in texts]
            if len(known) > MOST_TEXTS and place not in self._held:
                self.wide[place] = list(known)[:MOST_TEXTS]
                del self._known[place], self._parts[place]
            else:
                self._parts[place].append(np.array(codes, np.min_scalar_type(len(known)))[column.codes])

    def columns(self) -> dict[int, Column]:
        """Return the finished columns by their indices, with all the batches joined."""
        return {
            k: Column(
                [*known, *(self._more_weights if k == self._weight else ())], np.concatenate(self._parts[k])
            )
            for k, known in self._known.items()
        }


def coded(texts: Sequence[str]) -> Column:
    """Return the texts as a `Column`, with the codes numbered in order of first appearance."""
    places = {text: place for place, text in enumerate(dict.fromkeys(texts))}
    return Column(list(places), np.fromiter(map(places.__getitem__, texts), np.intp, len(texts)))


def _fit(number: int, cells: list[str], width: int) -> list[str]:
    """Return a row's cells padded to at least the header's width. Text beyond that width is an `InputError`."""
    if any(cell.strip() for cell in cells[width:]):
        raise InputError(
            f"Row {number} has {len(cells)} cells, but the header has {width}: “{shorten(' '.join(cells))}”."
        )
    # A lone cell is a footnote or a broken row, and not a case.
    return [""] * width if len(cells) == 1 else cells + [""] * (width - len(cells))
