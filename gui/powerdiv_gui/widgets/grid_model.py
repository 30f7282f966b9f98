"""A draft, its totals and its derived views, as Qt's table model."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import product
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QObject, QPersistentModelIndex, Qt, Signal

from powerdiv.basics.arrays import Floats
from powerdiv.basics.formatting import UNDEFINED, format_count
from powerdiv.documents.draft import Draft, problem
from powerdiv_gui.look import Look
from powerdiv_gui.widgets.basics import tooltip

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole

_ROOT = QModelIndex()
_FIXED = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
_EDITABLE = _FIXED | Qt.ItemFlag.ItemIsEditable
# Qt asks a header for many roles, and comparing with an enum's member is slow.
_DISPLAY, _TIP = int(Role.DisplayRole), int(Role.ToolTipRole)


@dataclass(frozen=True, eq=False)
class CellView:
    """Read-only text in place of the counts. `shades` colours the cells on the scale of a residual."""

    text: Callable[[int, int], str]
    shades: Floats | None = None


def _changed_cells(before: Draft, after: Draft) -> list[tuple[int, int]]:
    rows = [
        (i, old, new)
        for i, (old, new) in enumerate(zip(before.cells, after.cells, strict=True))
        if old != new
    ]
    return [(i, j) for i, old, new in rows for j in range(len(old)) if old[j] != new[j]]


class GridModel(QAbstractTableModel):
    """The counts, with a last row and column of totals."""

    entered = Signal(int, int, str)

    def __init__(self, draft: Draft, parent: QObject) -> None:
        super().__init__(parent)
        self.draft = draft
        self.view: CellView | None = None

    def display(self, draft: Draft, view: CellView | None) -> None:
        before = self.draft
        if draft.shape != before.shape or (view is None) != (self.view is None):
            self.beginResetModel()
            self.draft, self.view = draft, view
            self.endResetModel()
        elif draft is not before or view is not self.view:
            is_one_entry = view is None and len(changed := _changed_cells(before, draft)) == 1
            self.draft, self.view = draft, view
            last = self.rowCount() - 1, self.columnCount() - 1
            if is_one_entry:  # Only it and its totals need painting.
                for i, j in product(*zip(changed[0], last, strict=True)):
                    self.dataChanged.emit(self.index(i, j), self.index(i, j))
            else:
                self.dataChanged.emit(self.index(0, 0), self.index(*last))
        if draft.row_labels != before.row_labels:
            self.headerDataChanged.emit(Qt.Orientation.Vertical, 0, draft.shape[0] - 1)
        if draft.column_labels != before.column_labels:
            self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, draft.shape[1] - 1)

    def rowCount(self, parent: Index = _ROOT) -> int:
        rows = len(self.draft.row_labels)
        return rows + (rows > 1 and self.view is None)

    def columnCount(self, parent: Index = _ROOT) -> int:
        columns = len(self.draft.column_labels)
        return columns + (columns > 1 and self.view is None)

    def is_total(self, row: int, column: int) -> bool:
        return row == len(self.draft.row_labels) or column == len(self.draft.column_labels)

    def text(self, row: int, column: int) -> str:
        if self.view:
            return self.view.text(row, column)
        if not self.is_total(row, column):
            return self.draft.cells[row][column]
        total = float(self.draft.with_totals[row, column])
        return UNDEFINED if math.isnan(total) else format_count(total)

    def flags(self, index: Index) -> Qt.ItemFlag:
        return _FIXED if self.view or self.is_total(index.row(), index.column()) else _EDITABLE

    def colours(self, row: int, column: int, look: Look) -> tuple[str, str]:
        """A cell's background and text."""
        if self.is_total(row, column):
            return look.colours.raised, look.colours.muted
        if math.isnan(self.draft.counts[row, column]):
            return look.colours.danger_tint, look.colours.danger
        shade = self.view.shades[row, column] if self.view and self.view.shades is not None else math.nan
        return look.colours.card if math.isnan(shade) else look.shade(shade), look.colours.ink

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        row, column = index.row(), index.column()
        if role in (Role.DisplayRole, Role.EditRole):
            return self.text(row, column)
        if role == Role.ToolTipRole and not self.is_total(row, column):
            return tooltip(fault) if (fault := problem(self.draft.cells[row][column])) else None
        return None

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        if role != Role.EditRole or self.flags(index) != _EDITABLE:
            return False
        self.entered.emit(index.row(), index.column(), str(value))
        return True

    def name(self, orientation: Qt.Orientation, section: int) -> str:
        is_row = orientation == Qt.Orientation.Vertical
        if section >= self.draft.shape[not is_row]:
            return "Total"
        return self.draft.row_name(section) if is_row else self.draft.column_name(section)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _DISPLAY) -> Any:
        if role == _TIP:
            return tooltip(f"{self.name(orientation, section)} (double-click to rename)")
        return self.name(orientation, section) if role == _DISPLAY else None
