"""This module shows a file's cells, each marked with the role that the reader gave it."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, QPoint, Qt
from PySide6.QtGui import QColor, QContextMenuEvent, QFont, QKeyEvent, QPainter, QPen
from PySide6.QtWidgets import (
    QAbstractItemView,
    QApplication,
    QHeaderView,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
)

from powerdiv.reading.counts import is_number
from powerdiv.reading.options import ReadOptions
from powerdiv.reading.preview import VARIABLES, Attempt
from powerdiv_gui.theme import theme
from powerdiv_gui.widgets.basics import tooltip
from powerdiv_gui.widgets.whole_cells import WholeCells

NAMES = {
    "count": "Counts",
    "label": "Labels",
    "total": "Total",
    "size": "Group size",
    "expected": "Expected",
    "derived": "Derived",
    "missing": "Missing",
    "ignored": "Ignored",
    "rows": "Rows",
    "columns": "Columns",
    "layers": "Layers",
    "weight": "Weight",
}
STRUCK = ("total", "derived", "missing", "ignored")
SLANTED = ("size", "expected")
_FIGURES = ("count", "total", "size", "expected", "derived", "missing", "weight")
_LONGEST_WORDS = 26
_Index = QModelIndex | QPersistentModelIndex
_Data = Qt.ItemDataRole
_TOP = QModelIndex()


class _Cells(QAbstractTableModel):
    def __init__(self, parent: QTableView) -> None:
        super().__init__(parent)
        self.attempt, self.width = Attempt("", ReadOptions()), 0
        self._chosen: dict[int, str] = {}

    def show(self, attempt: Attempt) -> None:
        self.beginResetModel()
        self.attempt, self.width = attempt, max((len(cells) for _, cells in attempt.head), default=0)
        uses = {getattr(attempt.options, use): use for use in VARIABLES}
        uses[attempt.options.any_weight] = "weight"
        self._chosen = {k: uses[key] for k, (key, _) in enumerate(attempt.columns, 1) if key in uses}
        self.endResetModel()

    def rowCount(self, parent: _Index = _TOP) -> int:
        return len(self.attempt.head)

    def columnCount(self, parent: _Index = _TOP) -> int:
        return self.width

    def role(self, row: int, column: int) -> str:
        """Return the role of a cell, given its row and column numbers in the file, which start at 1.

        It is blank for an unused column of raw data, and where the reader gave up before assigning a role.
        """
        attempt = self.attempt
        if not attempt.options.is_raw_data:
            return attempt.roles.get((row, column), "ignored" if attempt.table else "")
        if row < attempt.names_row or row in attempt.options.row_roles:
            return "ignored"
        return "label" if row == attempt.names_row else self._chosen.get(column, "")

    def _line_role(self, axis: int, number: int) -> str:
        attempt = self.attempt
        if attempt.options.is_raw_data:
            return self._chosen.get(number, "") if axis else self.role(number, 0)
        return attempt.line_roles[axis].get(number, "ignored" if attempt.table else "")

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _Data.DisplayRole) -> Any:
        if role != _Data.DisplayRole:
            return None
        axis, options = int(orientation == Qt.Orientation.Horizontal), self.attempt.options
        number = section + 1 if axis else self.attempt.head[section][0]
        mark = " ✓" if number in (options.row_roles, options.column_roles)[axis] else ""
        gap = "\n" if axis else "  "
        return f"{number}{gap}{NAMES.get(self._line_role(axis, number), '')}{mark}"

    def data(self, index: _Index, role: int = _Data.DisplayRole) -> Any:
        number, cells = self.attempt.head[index.row()]
        text = str(cells[index.column()]) if index.column() < len(cells) else ""
        taken, look = self.role(number, index.column() + 1), theme().look
        if role == _Data.DisplayRole:
            return _shown(text)
        if role == _Data.BackgroundRole:
            return QColor(look.tint(taken))
        if role == _Data.ForegroundRole:
            return QColor(look.colours.muted if taken in (*STRUCK, "") else look.colours.ink)
        if role == _Data.FontRole:
            font = QFont(QApplication.font())
            font.setStrikeOut(taken in STRUCK)
            font.setItalic(taken in SLANTED)
            return font
        if role == _Data.TextAlignmentRole:
            is_right = is_number(text) or self._line_role(1, index.column() + 1) in _FIGURES
            side = Qt.AlignmentFlag.AlignRight if is_right else Qt.AlignmentFlag.AlignLeft
            return side | Qt.AlignmentFlag.AlignVCenter
        if role == _Data.ToolTipRole and text != _shown(text):
            return tooltip(text[:500])
        return NAMES.get(taken) if role == _Data.AccessibleDescriptionRole else None


def _shown(text: str) -> str:
    """Return a cell's text for display. Long text is shortened between words, so that no number is cut."""
    if len(text) <= _LONGEST_WORDS or is_number(text):
        return text
    end = text.find(" ", _LONGEST_WORDS - 6)
    if 0 <= end < 2 * _LONGEST_WORDS:
        return text[:end] + " …"
    return text if len(text) < 2 * _LONGEST_WORDS else text[:_LONGEST_WORDS].rstrip("0123456789.,") + "…"


class _Cursor(QStyledItemDelegate):
    """A delegate that draws a frame round the current cell, since a highlight would hide its colour."""

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: _Index) -> None:
        super().paint(painter, option, index)
        if option.state & QStyle.StateFlag.State_HasFocus:
            painter.save()
            painter.setPen(QPen(QColor(theme().look.colours.accent), 2))
            painter.drawRect(option.rect.adjusted(1, 1, -1, -1))
            painter.restore()


class SourceView(WholeCells, QTableView):
    """A table view of a file's first rows, with each cell coloured by its role.

    A click or the Space key calls `ask` with the row number, the column number and a global position for a menu.
    For a click on a header, the other number is None.
    """

    def __init__(self, ask: Callable[[int | None, int | None, QPoint], None]) -> None:
        super().__init__()
        self._ask, self.cells = ask, _Cells(self)
        self._widths: list[int] = []
        self.setModel(self.cells)
        self.setAccessibleName("The file's cells. Press Space to say what a row or column holds")
        self.setSelectionMode(QAbstractItemView.SelectionMode.NoSelection)
        self.setTabKeyNavigation(False)
        self.setCornerButtonEnabled(False)
        self.setWordWrap(False)
        self.setTextElideMode(Qt.TextElideMode.ElideNone)
        self.setItemDelegate(_Cursor(self))
        top, side = self.horizontalHeader(), self.verticalHeader()
        for header in (top, side):
            header.setProperty("role", "labels")
            header.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
            header.setCursor(Qt.CursorShape.PointingHandCursor)
        top.setDefaultAlignment(Qt.AlignmentFlag.AlignHCenter | Qt.AlignmentFlag.AlignTop)
        side.setDefaultSectionSize(theme().look.size(23))
        top.sectionClicked.connect(self._ask_about_column)
        side.sectionClicked.connect(self._ask_about_row)
        self.clicked.connect(self._ask_about_cell)

    def display(self, attempt: Attempt) -> None:
        """Show an attempt's cells and roles. If the cells are the same, keep the cursor and scroll position."""
        is_same = attempt.head is self.cells.attempt.head
        place = self.currentIndex().row(), self.currentIndex().column()
        scrolled = [(bar, bar.value()) for bar in (self.horizontalScrollBar(), self.verticalScrollBar())]
        self.cells.show(attempt)
        self.ensurePolished()
        if not is_same:
            self._widths = [self._width(j) for j in range(self.cells.width)]
        for j, width in enumerate(self._widths):
            self.setColumnWidth(j, max(width, self.horizontalHeader().sectionSizeHint(j) + 8))
        if is_same:
            self.setCurrentIndex(self.cells.index(*place))
            self.updateGeometries()
            for bar, value in scrolled:
                bar.setValue(value)

    def _width(self, j: int) -> int:
        texts = {cells[j] for _, cells in self.cells.attempt.head if j < len(cells)}
        longest = [_shown(text) for text in sorted(texts, key=len)[-30:]]
        return max(map(self.fontMetrics().horizontalAdvance, longest), default=0) + theme().look.size(22)

    def _ask_about_column(self, j: int) -> None:
        self._ask(None, j + 1, self.viewport().mapToGlobal(QPoint(max(self.columnViewportPosition(j), 0), 0)))

    def _ask_about_row(self, i: int) -> None:
        at = self.viewport().mapToGlobal(QPoint(0, self.rowViewportPosition(i)))
        self._ask(self.cells.attempt.head[i][0], None, at)

    def _ask_about_cell(self, index: QModelIndex) -> None:
        if index.isValid():
            at = self.viewport().mapToGlobal(self.visualRect(index).bottomLeft())
            self._ask(self.cells.attempt.head[index.row()][0], index.column() + 1, at)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        self._ask_about_cell(self.currentIndex())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Space:
            self._ask_about_cell(self.currentIndex())
        else:
            super().keyPressEvent(event)
