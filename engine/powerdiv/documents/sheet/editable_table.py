"""This module defines `EditableTable`, which is a table as the user is typing it.

The table lies on an open sheet, as in a spreadsheet. Blank rows and columns after the last count belong to the
sheet, but not to the table that is tested.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from powerdiv.basics.arrays import Floats
from powerdiv.basics.errors import InputError
from powerdiv.basics.limits import MAX_LAYERS, check_shape
from powerdiv.basics.notes import Note
from powerdiv.basics.parsing import parse_number
from powerdiv.documents.sheet.entries import BLANK, entered, problem, row_values, share_problem
from powerdiv.documents.sheet.layer_rows import Layer, sections_in, sheet_rows, with_counts
from powerdiv.reading.counts import blank_note, count_text
from powerdiv.reading.source import tidy
from powerdiv.statistic.survey import Survey
from powerdiv.statistic.table import Table, default_label


def padded(texts: Sequence[str], size: int) -> tuple[str, ...]:
    """Return the texts with blanks added at the end, so that there are at least `size` of them."""
    return (*texts, *[""] * (size - len(texts)))


def _used(texts: Sequence[object]) -> int:
    """Return the length of a sequence without the blanks at its end."""
    return next((place + 1 for place in reversed(range(len(texts))) if texts[place]), 0)


def _put(texts: Sequence[str], place: int, text: str) -> tuple[str, ...]:
    return (*padded(texts[:place], place), tidy(text), *texts[place + 1 :])


@dataclass(frozen=True)
class EditableTable:
    """A frozen sheet with text in every cell, whether or not that text is a valid count yet.

    Each edit returns a new `EditableTable`. `notes`, `source` and `subgroup` describe where the counts came from,
    and are cleared when a count is changed.

    `row_shares` and `column_shares` are the expected shares as typed, and each moves with its category. They are
    used only while the counts fill a single row or column. An empty tuple means equal shares, and a share that has
    not been typed is blank.

    If `is_layered` is true, a row with no counts is a heading that starts a layer, and its label is the layer's
    name. The cells of a `survey` line up with the sheet from its first row and column, and its counts cannot be
    typed over.
    """

    cells: tuple[tuple[str, ...], ...]
    row_labels: tuple[str, ...]
    column_labels: tuple[str, ...]
    row_title: str = ""
    column_title: str = ""
    source: str = ""
    notes: tuple[Note, ...] = ()
    row_shares: tuple[str, ...] = ()
    column_shares: tuple[str, ...] = ()
    is_layered: bool = False
    layer_title: str = ""
    subgroup: str = ""
    survey: Survey | None = None

    def __post_init__(self) -> None:
        rows, columns = self.shape
        if not rows or not columns or [len(row) for row in self.cells] != [columns] * rows:
            raise InputError("A table needs at least one cell, and a label for each row and column.")
        self._check_size(rows, columns)

    def _check_size(self, rows: int, columns: int) -> None:
        """Raise InputError if a sheet of this size would pass the limits on a table.

        A layered sheet is allowed extra rows for its headings. Its longer side is taken as the rows, because the
        sheet is transposed while a column is edited.
        """
        if self.is_layered:
            rows, columns = max(rows, columns) - MAX_LAYERS, min(rows, columns)
        check_shape(rows, columns, self.is_layered)

    @classmethod
    def blank(cls, rows: int, columns: int) -> "EditableTable":
        """Return a sheet of this size whose cells and labels are all empty."""
        return cls((("",) * columns,) * rows, ("",) * rows, ("",) * columns)

    @classmethod
    def of(cls, table: Table, source: str = "") -> "EditableTable":
        """Return a `Table` as a sheet, with default labels left blank and a heading above each layer."""
        shares = tuple(map(count_text, table.expected or ()))
        cells = [tuple(map(count_text, row)) for row in table.counts.tolist()]
        labels = ["" if text == default_label("Row", i) else text for i, text in enumerate(table.row_labels)]
        rows = sheet_rows(table.layers) or range(len(cells))
        return cls(
            tuple(padded((), len(cells[0])) if isinstance(row, str) else cells[row] for row in rows),
            tuple(row if isinstance(row, str) else labels[row] for row in rows),
            tuple(
                "" if text == default_label("Column", j) else text
                for j, text in enumerate(table.column_labels)
            ),
            table.row_title,
            table.column_title,
            source,
            table.notes,
            row_shares=shares if len(table.counts) > 1 else (),
            column_shares=shares if len(table.counts) == 1 else (),
            is_layered=bool(table.layers),
            layer_title=table.layer_title,
            subgroup=table.subgroup,
            survey=table.survey,
        )

    @property
    def shape(self) -> tuple[int, int]:
        """Return the numbers of rows and columns in the sheet, including blank ones and headings."""
        return len(self.row_labels), len(self.column_labels)

    def row_name(self, row: int) -> str:
        """Return a row's label, or else its label in the first layer, or else a default such as "Row 2"."""
        label = "".join(self.row_labels[row : row + 1])
        return label or self._names_in_layers.get(row) or default_label("Row", row)

    def column_name(self, column: int) -> str:
        """Return a column's label, or else a default such as "Column 2"."""
        return "".join(self.column_labels[column : column + 1]) or default_label("Column", column)

    @cached_property
    def _values(self) -> Floats:
        return np.array([row_values(row) for row in self.cells])

    @cached_property
    def counts(self) -> Floats:
        """Return the whole sheet as numbers, with 0 for a blank cell and NaN for an invalid one."""
        return np.maximum(self._values, 0)

    @cached_property
    def with_totals(self) -> Floats:
        """Return the counts with an extra last column and last row that hold the totals."""
        wide = np.column_stack([self.counts, self.counts.sum(axis=1)])
        return np.vstack([wide, wide.sum(axis=0)])

    @property
    def is_blank(self) -> bool:
        """Return whether every cell is blank, whatever the labels are."""
        return bool((self._values == BLANK).all())

    @cached_property
    def _filled(self) -> tuple[list[int], list[int]]:
        """Return the indices of the rows and of the columns that have a cell that is not blank."""
        typed = self._values != BLANK
        return np.flatnonzero(typed.any(axis=1)).tolist(), np.flatnonzero(typed.any(axis=0)).tolist()

    @property
    def is_just_begun(self) -> bool:
        """Return whether the sheet has at most one count, so that it is too early to report an error."""
        return tuple(map(len, self.span)) == (1, 1) and not np.isnan(self._values).any()

    @property
    def is_one_row(self) -> bool:
        """Return whether this is a one-way table laid out as a row.

        With fewer than two counts, it is one only if its columns have expected shares.
        """
        rows, columns = map(len, self._filled)
        return rows <= 1 and (columns > 1 or bool(self.column_shares)) and not self.is_layered

    @property
    def is_one_column(self) -> bool:
        """Return whether this is a one-way table laid out as a column.

        With fewer than two counts, it is one only if its rows have expected shares.
        """
        rows, columns = map(len, self._filled)
        return (
            columns <= 1 and (rows > 1 or bool(self.row_shares)) and not (self.is_one_row or self.is_layered)
        )

    @property
    def shares(self) -> tuple[str, ...] | None:
        """Return the expected shares of a one-way table as typed, or None if the table is not one-way."""
        return self.column_shares if self.is_one_row else self.row_shares if self.is_one_column else None

    @cached_property
    def span(self) -> tuple[range, range]:
        """Return the ranges of the sheet's rows and columns that make up the table.

        Each runs from 0 to the last filled row or column. If only one is filled, the range holds that one alone.
        """
        rows, columns = (
            range(lines[0] if len(lines) == 1 else 0, lines[-1] + 1 if lines else 1) for lines in self._filled
        )
        return rows, columns

    @cached_property
    def sections(self) -> list[Layer]:
        """Return all of the sheet's layers, including any that have no counts yet."""
        return sections_in(self.row_labels, self._filled[0]) if self.is_layered else []

    @cached_property
    def layers(self) -> list[Layer]:
        """Return the layers that are tested, which end at the sheet's last row with counts."""
        return with_counts(self.sections, max(self._filled[0], default=-1))

    @cached_property
    def headings(self) -> frozenset[int]:
        """Return the indices of the rows that hold a layer's name."""
        return frozenset(layer.heading for layer in self.sections if layer.heading is not None)

    @cached_property
    def _names_in_layers(self) -> dict[int, str]:
        return {row: name for each in self.sections for row, name in zip(each.rows, each.labels, strict=True)}

    @cached_property
    def table_rows(self) -> Sequence[int]:
        """Return the index in the sheet of each row of the table that is tested."""
        return [row for layer in self.layers for row in layer.rows] or self.span[0]

    def _cell_name(self, row: int, column: int) -> str:
        layer = "".join(f"{layer.name}, " for layer in self.layers if row in layer.rows)
        return f"{layer}{self.row_name(row)}, {self.column_name(column)}"

    def table(self) -> Table:
        """Return the `Table` to be tested, with notes on any blank cells and doubtful labels.

        Raise InputError if a cell is not a valid count, or if two layers have the same name.
        """
        if len(faults := np.argwhere(np.isnan(self._values))):
            i, j = faults[0]
            more = f" In all, {len(faults):,} cells are marked." if len(faults) > 1 else ""
            raise InputError(f"{self._cell_name(i, j)}: {problem(self.cells[i][j])}.{more}")
        names = [layer.name for layer in self.layers]
        if len(set(names)) < len(names):
            raise InputError(f"Two layers are called “{max(names, key=names.count)}”. Rename one of them.")
        notes = [note for note in self.notes if note.code != "possible-totals"]
        rows, columns = self.table_rows, self.span[1]
        part = np.ix_(rows, columns)
        counts, blanks = self.counts[part], self._values[part] == BLANK
        if min(counts.shape) > 1:  # A row or column that is all blank is left out, with a note of its own.
            blanks &= counts.any(axis=1, keepdims=True) & counts.any(axis=0)
        if blanks.any():
            i, j = np.argwhere(blanks)[0]
            notes.append(blank_note(int(blanks.sum()), self._cell_name(rows[i], columns[j])))
        return Table(
            counts,
            [label for layer in self.layers for label in layer.labels] or [self.row_name(i) for i in rows],
            [self.column_name(j) for j in columns],
            row_title=self.row_title,
            column_title=self.column_title,
            notes=[*notes, *self._label_notes()],
            layers=[layer.name for layer in self.layers for _ in layer.rows] or None,
            layer_title=self.layer_title,
            subgroup=self.subgroup,
            survey=self.survey and self.survey.regrouped([[i] for i in rows], [[j] for j in columns]),
        )

    def _label_notes(self) -> list[Note]:
        """Return notes on labels that suggest that the user meant another table than the one tested."""
        rows = {*self.table_rows, *(layer.heading for layer in self.layers if layer.heading is not None)}
        sides = [(self.row_labels, rows), (self.column_labels, set(self.span[1]))]
        notes = []
        if idle := [
            text for labels, span in sides for k, text in enumerate(labels) if text and k not in span
        ]:
            named = ", ".join(f"“{text}”" for text in idle[:3]) + (" and others" if len(idle) > 3 else "")
            notes.append(
                Note("empty-dropped", f"Left out for having no counts: {named}. Type 0 for a count of none.")
            )
        if self.shares is None and any(
            labels[k].lower().startswith("expected") for labels, span in sides for k in span
        ):
            message = (
                "“Expected” is being tested as a second sample. For goodness of fit, remove it, and type its "
                "values as the expected shares that then appear."
            )
            notes.append(Note("possible-expected", message))
        return notes

    def weights(self) -> list[float] | None:
        """Return the expected shares as numbers, or None if they are equal or do not apply.

        Raise InputError if a share is invalid or missing, or if its category has no count.
        """
        if not (shares := self.shares):
            return None
        name, size = (
            (self.column_name, self.span[1].stop) if self.is_one_row else (self.row_name, self.span[0].stop)
        )
        for place, text in enumerate(padded(shares, size)):
            if fault := share_problem(text):
                raise InputError(f"The expected share of {name(place)}: {fault}.")
            if not text:
                raise InputError(
                    f"{name(place)} has no expected share. Type one, or clear them all for equal shares."
                )
            if place >= size:
                raise InputError(
                    f"{name(place)} has an expected share, but no count. Type 0 for a count of none."
                )
        return [parse_number(text, "A share") for text in shares]

    def with_cells(self, texts: Mapping[tuple[int, int], str]) -> "EditableTable":
        """Return a copy with text entered at each (row, column), growing the sheet if necessary.

        Raise InputError if this would type over some of a survey's counts, but not all of them.
        """
        grown = self.grown(*(max(place[k] + 1 for place in texts) for k in (0, 1)))
        changed = {i: list(grown.cells[i]) for i in {i for i, _ in texts}}
        for (i, j), text in texts.items():
            changed[i][j] = entered(text)
        cells = tuple(tuple(changed[i]) if i in changed else row for i, row in enumerate(grown.cells))
        if cells == grown.cells:
            return self
        if self.survey and not texts.keys() >= {(i, j) for i, j in np.argwhere(self.counts).tolist()}:
            raise InputError(
                "A survey's weighted counts come from its cases, so they cannot be changed one by one. "
                "Categories can be merged, moved or left out."
            )
        return replace(grown, cells=cells, source="", notes=(), subgroup="", survey=None).trimmed()

    def with_survey(self, survey: Survey) -> "EditableTable":
        """Return a copy with this survey attached, and its counts in every cell that is not blank."""
        counts = survey.counts.tolist()
        cells = tuple(
            tuple(text and count_text(counts[i][j]) for j, text in enumerate(row))
            for i, row in enumerate(self.cells)
        )
        return replace(self, cells=cells, survey=survey)

    def grown(self, rows: int, columns: int) -> "EditableTable":
        """Return the sheet padded with blanks to at least this many rows and columns."""
        rows, columns = max(rows, self.shape[0]), max(columns, self.shape[1])
        if (rows, columns) == self.shape:
            return self
        self._check_size(rows, columns)
        cells = tuple(padded(row, columns) for row in (*self.cells, *[()] * (rows - self.shape[0])))
        return replace(
            self,
            cells=cells,
            row_labels=padded(self.row_labels, rows),
            column_labels=padded(self.column_labels, columns),
        )

    def trimmed(self) -> "EditableTable":
        """Return a copy without the rows, columns and shares at the end that are completely empty."""
        rows = max(_used(self.row_labels), _used([any(row) for row in self.cells]), 1)
        columns = max(_used(self.column_labels), *map(_used, self.cells), 1)
        return replace(
            self,
            cells=tuple(row[:columns] for row in self.cells[:rows]),
            row_labels=self.row_labels[:rows],
            column_labels=self.column_labels[:columns],
            row_shares=self.row_shares[: _used(self.row_shares)],
            column_shares=self.column_shares[: _used(self.column_shares)],
        )

    def transposed(self) -> "EditableTable":
        """Return a copy with the rows and columns exchanged, along with their labels, titles and shares.

        This takes no account of layers. `layers.swapped` transposes within each layer.
        """
        return replace(
            self,
            cells=tuple(zip(*self.cells, strict=True)),
            row_labels=self.column_labels,
            column_labels=self.row_labels,
            row_title=self.column_title,
            column_title=self.row_title,
            row_shares=self.column_shares,
            column_shares=self.row_shares,
            survey=self.survey and self.survey.transposed(),
        )

    # To edit a column, transpose the table, edit the row, and transpose it back.

    def with_row_label(self, row: int, label: str) -> "EditableTable":
        """Return a copy with one row's label replaced, growing the sheet to reach that row."""
        grown = self.grown(row + 1, 1)
        return replace(grown, row_labels=_put(grown.row_labels, row, label)).trimmed()

    def with_row_share(self, row: int, share: str) -> "EditableTable":
        """Return a copy with the text of one row's expected share replaced."""
        check_shape(row + 1, 1)
        return replace(self, row_shares=_put(self.row_shares, row, share)).trimmed()

    def rescaled(self) -> "EditableTable":
        """Return a copy with each count divided by the total, so that the cells sum to 1."""
        if not self.table().counts.any():
            raise InputError("The table is empty, so it has no proportions.")
        shares = self.counts / self.counts.sum()
        return self.with_cells(
            {(i, j): f"{share:.12g}" for (i, j), share in np.ndenumerate(shares) if self.cells[i][j]}
        )
