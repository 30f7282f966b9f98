"""A table as the user is typing it: text in every cell, whether or not it is a count yet."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from powerdiv.basics.arrays import Floats
from powerdiv.basics.errors import InputError
from powerdiv.basics.limits import MAX_TOTAL, check_shape
from powerdiv.basics.notes import Note
from powerdiv.reading.counts import CountReader, blank_note, count_text, is_blank, why_not_a_count
from powerdiv.reading.layouts.totals import suspect_totals
from powerdiv.reading.source import tidy
from powerdiv.statistic.table import Table, default_label

_READER = CountReader(())
_BLANK = -1.0


def problem(text: str) -> str | None:
    """Why a cell's text is not a count."""
    if is_blank(text):
        return None
    if (value := _READER.value(text)) is None:
        return why_not_a_count(text)
    return "it passes the limit of 10^15 on the total" if value > MAX_TOTAL else None


def _entered(text: str) -> str:
    """A count is rewritten plainly, which shows how it was read. Other text is kept as typed."""
    text = tidy(re.sub(r"[\t\r\n]+", "; ", text.strip()))  # Two cells must not pass for 22 130.
    return "" if is_blank(text) else text if problem(text) else count_text(_READER.value(text) or 0.0)


def _value(text: str) -> float:
    if text.isdecimal() and len(text) < 16:
        return float(text)
    return _BLANK if is_blank(text) else np.nan if problem(text) else _READER.value(text) or 0.0


@lru_cache(maxsize=1000)
def _row_values(texts: tuple[str, ...]) -> Floats:
    """Cached by row, so that an edit to a large table reads one row again."""
    return np.array([_value(text) for text in texts])


@dataclass(frozen=True)
class Draft:
    """Each edit gives a new draft. `notes` and `source` say where the counts came from, until one changes."""

    cells: tuple[tuple[str, ...], ...]
    row_labels: tuple[str, ...]
    column_labels: tuple[str, ...]
    row_title: str = ""
    column_title: str = ""
    source: str = ""
    notes: tuple[Note, ...] = ()

    def __post_init__(self) -> None:
        rows, columns = self.shape
        if not rows or not columns or [len(row) for row in self.cells] != [columns] * rows:
            raise InputError("A table needs at least one cell, and a label for each row and column.")
        check_shape(rows, columns)

    @classmethod
    def blank(cls, rows: int, columns: int) -> "Draft":
        return cls((("",) * columns,) * rows, ("",) * rows, ("",) * columns)

    @classmethod
    def of(cls, table: Table, source: str = "") -> "Draft":
        return cls(
            tuple(tuple(map(count_text, row)) for row in table.counts.tolist()),
            tuple("" if text == default_label("Row", i) else text for i, text in enumerate(table.row_labels)),
            tuple(
                "" if text == default_label("Column", j) else text
                for j, text in enumerate(table.column_labels)
            ),
            table.row_title,
            table.column_title,
            source,
            table.notes,
        )

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.row_labels), len(self.column_labels)

    def row_name(self, row: int) -> str:
        return self.row_labels[row] or default_label("Row", row)

    def column_name(self, column: int) -> str:
        return self.column_labels[column] or default_label("Column", column)

    @cached_property
    def _values(self) -> Floats:
        return np.array([_row_values(row) for row in self.cells])

    @cached_property
    def counts(self) -> Floats:
        """Zero for a blank, and NaN for a cell with a problem."""
        return np.maximum(self._values, 0)

    @cached_property
    def with_totals(self) -> Floats:
        """The counts with a last column and row of totals."""
        wide = np.column_stack([self.counts, self.counts.sum(axis=1)])
        return np.vstack([wide, wide.sum(axis=0)])

    @property
    def is_blank(self) -> bool:
        return bool((self._values == _BLANK).all())

    def table(self) -> Table:
        if len(faults := np.argwhere(np.isnan(self._values))):
            i, j = faults[0]
            more = f" {len(faults) - 1:,} more cells are marked." if len(faults) > 1 else ""
            raise InputError(f"{self.row_name(i)}, {self.column_name(j)}: {problem(self.cells[i][j])}.{more}")
        notes = [note for note in self.notes if note.code != "possible-totals"]
        counts = self.counts
        blanks = self._values == _BLANK
        if min(self.shape) > 1:  # A row or column that is all blank is left out, with a note of its own.
            blanks &= counts.any(axis=1, keepdims=True) & counts.any(axis=0)
        if blanks.any():
            i, j = np.argwhere(blanks)[0]
            notes.append(blank_note(int(blanks.sum()), f"{self.row_name(i)}, {self.column_name(j)}"))
        notes += suspect_totals(counts, self.row_labels, self.column_labels)
        titles = {"row_title": self.row_title, "column_title": self.column_title}
        return Table(counts, self.row_labels, self.column_labels, notes=notes, **titles)

    def with_cells(self, texts: Mapping[tuple[int, int], str]) -> "Draft":
        """Enter text in cells, growing the table to reach them."""
        rows, columns = (max(size, *(place[k] + 1 for place in texts)) for k, size in enumerate(self.shape))
        check_shape(rows, columns)
        more_rows, more_columns = ("",) * (rows - self.shape[0]), ("",) * (columns - self.shape[1])
        cells = [row + more_columns for row in self.cells] + [("",) * columns] * len(more_rows)
        changed = {i: list(cells[i]) for i in {i for i, _ in texts}}
        for (i, j), text in texts.items():
            changed[i][j] = _entered(text)
        cells = [tuple(changed[i]) if i in changed else row for i, row in enumerate(cells)]
        return self._recounted(cells, self.row_labels + more_rows, self.column_labels + more_columns)

    def _recounted(
        self, cells: Sequence[tuple[str, ...]], rows: Sequence[str], columns: Sequence[str]
    ) -> "Draft":
        if tuple(cells) == self.cells:
            return self
        return Draft(tuple(cells), tuple(rows), tuple(columns), self.row_title, self.column_title)

    def transposed(self) -> "Draft":
        cells = tuple(zip(*self.cells, strict=True))
        return Draft(
            cells,
            self.column_labels,
            self.row_labels,
            self.column_title,
            self.row_title,
            self.source,
            self.notes,
        )

    # Columns are edited as the rows of the transposed draft.

    def with_row_label(self, row: int, label: str) -> "Draft":
        return replace(self, row_labels=(*self.row_labels[:row], tidy(label), *self.row_labels[row + 1 :]))

    def with_row_inserted(self, place: int) -> "Draft":
        cells = (*self.cells[:place], ("",) * self.shape[1], *self.cells[place:])
        return self._recounted(
            cells, (*self.row_labels[:place], "", *self.row_labels[place:]), self.column_labels
        )

    def without_rows(self, rows: Collection[int]) -> "Draft":
        kept = [i for i in range(self.shape[0]) if i not in rows]
        if not kept:
            raise InputError("A table needs at least one row and one column.")
        return self._recounted(
            [self.cells[i] for i in kept], [self.row_labels[i] for i in kept], self.column_labels
        )

    def with_rows_merged(self, rows: Collection[int], kind: str = "Row") -> "Draft":
        """Add some rows together, in the place of the first."""
        first, *others = chosen = sorted(rows)
        if not others:
            raise InputError(f"Select two or more {kind.lower()}s to merge.")
        sums = self.counts[chosen].sum(axis=0)
        if np.isnan(sums).any():
            raise InputError("Correct the marked cells before merging them.")
        label = " + ".join(self.row_labels[i] or default_label(kind, i) for i in chosen)
        summed = self.with_cells({(first, j): count_text(value) for j, value in enumerate(sums.tolist())})
        return replace(
            summed.with_row_label(first, label).without_rows(others), source=self.source, notes=self.notes
        )

    def rescaled(self) -> "Draft":
        """The same proportions, summing to 1."""
        if not self.table().counts.any():
            raise InputError("The table is empty, so it has no proportions.")
        shares = self.counts / self.counts.sum()
        return self.with_cells({(i, j): f"{share:.12g}" for (i, j), share in np.ndenumerate(shares)})
