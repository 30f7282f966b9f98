"""This module presents an EditableTable as a Qt table model, with totals, expected shares and spare cells."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import product
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QObject, QPersistentModelIndex, Qt

from powerdiv.basics.arrays import Floats
from powerdiv.basics.formatting import UNDEFINED, format_count, format_weighted
from powerdiv.basics.limits import MAX_CATEGORIES, MAX_LAYERED_ROWS, MAX_LAYERS
from powerdiv.documents.sheet.editable_table import EditableTable
from powerdiv.documents.sheet.entries import problem, share_problem, sum_of_shares
from powerdiv_gui.conventions import notation
from powerdiv_gui.look import Look
from powerdiv_gui.widgets.basics import tooltip
from powerdiv_gui.widgets.grid.places import FOOTER, LABELS, Place, entry_at, is_share

Index = QModelIndex | QPersistentModelIndex
_Role = Qt.ItemDataRole

SPARE = "·"

_ROOT = QModelIndex()
# Qt asks a header for many roles, and comparing with an enum's member is slow.
_DISPLAY, _TIP = int(_Role.DisplayRole), int(_Role.ToolTipRole)


@dataclass(frozen=True, eq=False)
class CellView:
    """Read-only values, such as residuals, that the grid shows in place of the counts.

    `text` gives the text for a row and column of the table. `shades` colours the cells on the scale of a residual.
    """

    text: Callable[[int, int], str]
    shades: Floats | None = None


def _changed_cells(before: EditableTable, after: EditableTable) -> list[Place]:
    rows = [
        (i, old, new)
        for i, (old, new) in enumerate(zip(before.cells, after.cells, strict=True))
        if old != new
    ]
    return [(i, j) for i, old, new in rows for j in range(len(old)) if old[j] != new[j]]


def _places_of(editable: EditableTable) -> dict[int, int]:
    """Return a map from each sheet row that is part of the table to its row number in the table."""
    return {row: place for place, row in enumerate(editable.table_rows)}


class GridModel(QAbstractTableModel):
    """The Qt table model of an EditableTable.

    Along each axis come the rows or columns in use, then a spare one (or as many as reach the cursor), and then a
    footer, which holds the totals or the expected shares. `size` is the number of rows and of columns without the
    footers. `view`, if it is set, is shown in place of the counts.
    """

    def __init__(self, editable: EditableTable, parent: QObject) -> None:
        super().__init__(parent)
        self.editable = editable
        self.view: CellView | None = None
        self.has_shares = True
        self._table_rows = _places_of(editable)
        self._reach = (0, 0)
        self.size = list(self._wanted_size())

    @property
    def shares(self) -> tuple[str, ...] | None:
        """Return the expected shares as they were typed, or None if the grid shows none."""
        return self.editable.shares if self.has_shares else None

    def is_share(self, place: Place) -> bool:
        """Return whether this place is a footer cell that currently shows an expected share."""
        return self.has_shares and is_share(self.editable, place)

    def is_editable(self, place: Place) -> bool:
        """Return whether the user can type at this place, which is true everywhere but in the totals."""
        return FOOTER not in place or self.is_share(place)

    @property
    def limits(self) -> tuple[int, int]:
        """Return the greatest numbers of rows and of columns that the sheet may grow to."""
        return MAX_LAYERED_ROWS + MAX_LAYERS if self.editable.is_layered else MAX_CATEGORIES, MAX_CATEGORIES

    def _in_table(self, place: Place) -> Place | None:
        row, columns = self._table_rows.get(place[0]), self.editable.span[1]
        return (row, place[1] - columns.start) if row is not None and place[1] in columns else None

    @property
    def extent(self) -> tuple[int, int]:
        """Return the numbers of rows and columns in use, including those with an expected share but no count yet."""
        editable = self.editable
        (rows, columns), shares = editable.shape, len(self.shares or ())
        return (rows, max(columns, shares)) if editable.is_one_row else (max(rows, shares), columns)

    def _wanted_size(self) -> tuple[int, ...]:
        return tuple(
            min(max(used, reach) + 1, limit)
            for used, reach, limit in zip(self.extent, self._reach, self.limits, strict=True)
        )

    def reach(self, place: Place) -> None:
        """Grow or shrink the sheet so that it holds the cursor's place. A footer leaves the size along its axis
        alone.
        """
        row, column = (old if new == FOOTER else new for old, new in zip(self._reach, place, strict=True))
        self._reach = row, column
        self._resize()

    def _resize(self) -> None:
        for side, size in enumerate(self._wanted_size()):
            if size > (before := self.size[side]):
                (self.beginInsertRows, self.beginInsertColumns)[side](_ROOT, before, size - 1)
                self.size[side] = size
                (self.endInsertRows, self.endInsertColumns)[side]()
            elif size < before:
                (self.beginRemoveRows, self.beginRemoveColumns)[side](_ROOT, size, before - 1)
                self.size[side] = size
                (self.endRemoveRows, self.endRemoveColumns)[side]()

    def display(self, editable: EditableTable, view: CellView | None, has_shares: bool) -> list[Place] | None:
        """Replace the table and the view, and tell Qt which cells and labels have changed.

        If only one count has changed, return its place and the places of its totals. Otherwise return None.
        """
        before, outline = self.editable, self._outline()
        self.editable, self.view, self.has_shares, self._table_rows = (
            editable,
            view,
            has_shares,
            _places_of(editable),
        )
        self._resize()
        rows, columns = self.size
        is_alike = self._outline() == outline
        touched = None
        if is_alike and view is None and len(changed := _changed_cells(before, editable)) == 1:
            touched = list(product((changed[0][0], FOOTER), (changed[0][1], FOOTER)))
            for index in map(self.index_of, touched):
                self.dataChanged.emit(index, index)
        else:
            self.dataChanged.emit(self.index(0, 0), self.index(rows, columns))
        if not is_alike or (editable.row_labels, editable.column_labels) != (
            before.row_labels,
            before.column_labels,
        ):
            self.headerDataChanged.emit(Qt.Orientation.Vertical, 0, rows)
            self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, columns)
        return touched

    def _outline(self) -> object:
        editable = self.editable
        return editable.shape, editable.span, editable.sections, self.shares, self.view is None

    def rowCount(self, parent: Index = _ROOT) -> int:
        return self.size[0] + 1

    def columnCount(self, parent: Index = _ROOT) -> int:
        return self.size[1] + 1

    def place_of(self, row: int, column: int) -> Place:
        """Return the place for a row and column of the Qt model, in which the last of each becomes FOOTER."""
        return FOOTER if row == self.size[0] else row, FOOTER if column == self.size[1] else column

    def index_of(self, place: Place) -> QModelIndex:
        """Return the model index of a place. A label has no index, so it gets that of the nearest cell."""
        row, column = (min(max(at, 0), size) for at, size in zip(place, self.size, strict=True))
        return self.index(row, column)

    def text(self, place: Place) -> str:
        """Return a cell's entry, total or `view` value as text, before any change of decimal mark."""
        editable, (row, column), rows, columns = self.editable, place, self._table_rows, self.editable.span[1]
        if self.view:
            return self.view.text(*cell) if (cell := self._in_table(place)) else ""
        if self.is_editable(place):
            return entry_at(editable, place)
        if place == (FOOTER, FOOTER) and self.shares is not None:
            return sum_of_shares(self.shares)
        if editable.is_blank or not (
            (row == FOOTER or row in rows) and (column == FOOTER or column in columns)
        ):
            return ""
        total = self._count_at(place)
        return UNDEFINED if math.isnan(total) else format_count(total)

    def shown(self, place: Place) -> str:
        """Return a cell's text as it is displayed: with the local decimal mark, and rounded if it is a survey's
        count.
        """
        text, is_count = self.text(place), not (self.view or LABELS in place or self.is_share(place))
        if self.editable.survey and is_count and text and not (place == (FOOTER, FOOTER) and self.shares):
            text = format_weighted(self._count_at(place))
        return notation().show(text)

    def _count_at(self, place: Place) -> float:
        """Return the count at this place, or the total if the place is in a footer."""
        row, column = (min(at, size) for at, size in zip(place, self.editable.shape, strict=True))
        return float(self.editable.with_totals[row, column])

    def hint(self, place: Place) -> str:
        """Return the placeholder text that this cell shows faintly while it is empty."""
        if self.view or place[0] in self.editable.headings:
            return ""
        if self.is_share(place):
            is_category = min(place) < self.editable.span[self.editable.is_one_row].stop
            return "equal" if is_category and not self.editable.shares else SPARE
        is_spare = any(at not in span for at, span in zip(place, self.editable.span, strict=True))
        return SPARE if is_spare and FOOTER not in place else ""

    def fault(self, place: Place) -> str | None:
        """Return the message that says what is wrong with the count or share at this place, or None if it is valid."""
        if self.is_share(place):
            return share_problem(entry_at(self.editable, place))
        (row, column), (rows, columns) = place, self.editable.shape
        is_marked = row < rows and column < columns and math.isnan(self.editable.counts[row, column])
        return problem(self.editable.cells[row][column]) if is_marked else None

    def colours(self, place: Place, look: Look) -> tuple[str, str]:
        """Return the background colour and the text colour of the cell at this place."""
        colours = look.colours
        if self.fault(place):
            return colours.danger_tint, colours.danger
        if place[0] in self.editable.headings:
            return colours.window, colours.ink
        if FOOTER in place and (self.view or not self.is_share(place)):
            return colours.raised, colours.muted
        shades, cell = self.view.shades if self.view else None, self._in_table(place)
        if shades is not None and cell and not math.isnan(shades[cell]):
            return look.shade(shades[cell]), colours.ink
        if self.view and self.text(place) == UNDEFINED:
            return colours.card, colours.muted
        return colours.card, colours.ink

    def name(self, side: int, at: int) -> str:
        """Return the heading of a row (`side` 0) or a column (`side` 1): its label, or a placeholder for one."""
        editable = self.editable
        if at == FOOTER:
            return (
                ""
                if self.view
                else "Expected share"
                if self.has_shares and (editable.is_one_row, editable.is_one_column)[side]
                else "Total"
            )
        is_between = not side and editable.is_layered and at not in self._table_rows
        if at >= self.extent[side] or (is_between and not editable.row_labels[at]):
            return SPARE
        return editable.column_name(at) if side else editable.row_name(at)

    def describe(self, place: Place) -> str:
        """Return a description of this place in words, for a screen reader."""
        row, column = place
        if row == column == LABELS:
            return "Names of the variables, as rows \\ columns"
        if LABELS in place:
            return f"Label of column {column + 1}" if row == LABELS else f"Label of row {row + 1}"
        names = self.editable.row_name, self.editable.column_name
        return ", ".join(
            self.name(side, at) if at == FOOTER else names[side](at) for side, at in enumerate(place)
        )

    def data(self, index: Index, role: int = _DISPLAY) -> Any:
        place = self.place_of(index.row(), index.column())
        if role == _TIP:
            return tooltip(fault) if (fault := self.fault(place)) else None
        return self.shown(place) if role == _DISPLAY else None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _DISPLAY) -> Any:
        if role not in (_DISPLAY, _TIP):
            return None
        side = int(orientation == Qt.Orientation.Horizontal)
        name = self.name(side, self.place_of(section, section)[side])
        return name if role == _DISPLAY else tooltip(name) if len(name) > 12 else None
