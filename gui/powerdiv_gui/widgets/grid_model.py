"""A draft, its totals and its derived views, as Qt's table model."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QObject, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QColor

from powerdiv.arrays import Floats
from powerdiv.draft import Draft, problem
from powerdiv.formatting import UNDEFINED, format_count
from powerdiv_gui.theme import theme
from powerdiv_gui.widgets.basics import tooltip

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole

_ROOT = QModelIndex()
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_FIXED = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
_EDITABLE = _FIXED | Qt.ItemFlag.ItemIsEditable
# Qt asks for seven roles for each cell that it paints, and comparing with an enum's member is slow.
_DISPLAY, _EDIT, _ALIGNMENT, _BACKGROUND, _FOREGROUND, _TIP = (
    int(role)
    for role in (
        Role.DisplayRole,
        Role.EditRole,
        Role.TextAlignmentRole,
        Role.BackgroundRole,
        Role.ForegroundRole,
        Role.ToolTipRole,
    )
)


@dataclass(frozen=True, eq=False)
class CellView:
    """Read-only text in place of the counts. `shades` colours the cells on the scale of a residual."""

    text: Callable[[int, int], str]
    shades: Floats | None = None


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
            self.draft, self.view = draft, view
            self.dataChanged.emit(self.index(0, 0), self.index(self.rowCount() - 1, self.columnCount() - 1))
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

    def fault(self, row: int, column: int) -> str | None:
        return None if self.is_total(row, column) else problem(self.draft.cells[row][column])

    def flags(self, index: Index) -> Qt.ItemFlag:
        return _FIXED if self.view or self.is_total(index.row(), index.column()) else _EDITABLE

    def data(self, index: Index, role: int = _DISPLAY) -> Any:
        if role in (_DISPLAY, _EDIT):
            return self.text(index.row(), index.column())
        if role == _ALIGNMENT:
            return _RIGHT
        if role not in (_BACKGROUND, _FOREGROUND, _TIP):
            return None
        row, column, look = index.row(), index.column(), theme().look
        if self.is_total(row, column):
            return {_BACKGROUND: QColor(look.colours.raised), _FOREGROUND: QColor(look.colours.muted)}.get(
                role
            )
        if fault := self.fault(row, column):
            marks = {_BACKGROUND: QColor(look.colours.danger_tint), _FOREGROUND: QColor(look.colours.danger)}
            return marks.get(role, tooltip(fault))
        if role == _BACKGROUND and self.view and self.view.shades is not None:
            shade = float(self.view.shades[row, column])
            return None if math.isnan(shade) else QColor(look.shade(shade))
        return None

    def setData(self, index: Index, value: Any, role: int = _EDIT) -> bool:
        if role != _EDIT or self.flags(index) != _EDITABLE:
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
