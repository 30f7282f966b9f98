"""The spreadsheet's feel: moving, typing, renaming and sizing."""

import re

from PySide6.QtCore import QEvent, QModelIndex, QObject, QRect, QSize, Qt, Signal
from PySide6.QtGui import QColor, QFocusEvent, QGuiApplication, QKeyEvent, QKeySequence, QPainter
from PySide6.QtWidgets import (
    QAbstractItemDelegate,
    QAbstractItemView,
    QHeaderView,
    QLineEdit,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
    QWidget,
)

from powerdiv_gui.theme import theme
from powerdiv_gui.widgets.grid_model import GridModel, Index

Key = Qt.Key

_ENTER = (Key.Key_Return, Key.Key_Enter)
_ARROWS = (Key.Key_Up, Key.Key_Down, Key.Key_Left, Key.Key_Right)
_SAMPLED_ROWS = 8
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


class _Typing(QStyledItemDelegate):
    """Enter and the arrows finish an entry and move on. After F2 or a double click, ← and → move the caret."""

    def __init__(self, grid: "GridView") -> None:
        super().__init__(grid)
        self._grid = grid

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        """Qt's own painting asks the model seven questions about each cell, which is too slow for a full grid."""
        cells, look, area, state = self._grid.cells, theme().look, option.rect, option.state
        row, column = index.row(), index.column()
        background, ink = cells.colours(row, column, look)
        is_selected = bool(state & QStyle.StateFlag.State_Selected)
        painter.fillRect(
            area, QColor(look.colours.selection if is_selected and cells.view is None else background)
        )
        if state & QStyle.StateFlag.State_HasFocus or (is_selected and cells.view):
            painter.setPen(QColor(look.colours.accent))
            painter.drawRect(area.adjusted(0, 0, -1, -1))
        painter.setPen(QColor(ink))
        text = option.fontMetrics.elidedText(
            cells.text(row, column), Qt.TextElideMode.ElideRight, area.width() - 8
        )
        painter.drawText(area.adjusted(0, 0, -5, 0), _RIGHT, text)

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        editor, place = QLineEdit(parent), (index.row(), index.column())
        editor.setAccessibleName("Count")
        editor.setAlignment(Qt.AlignmentFlag.AlignRight)
        editor.textEdited.connect(lambda text: self._grid.typing.emit({place: text}))
        return editor

    def destroyEditor(self, editor: QWidget, index: Index) -> None:
        self._grid.typing.emit({})
        super().destroyEditor(editor, index)

    def eventFilter(self, editor: QObject, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress:
            if event.matches(QKeySequence.StandardKey.Paste) and re.search(
                r"[\t\n]", QGuiApplication.clipboard().text().strip()
            ):
                self.closeEditor.emit(editor, QAbstractItemDelegate.EndEditHint.NoHint)
                self._grid.block_pasted.emit()
                return True
            moves = _ARROWS if self._grid.began_by_typing else _ARROWS[:2]
            if event.key() in (*_ENTER, *moves, Key.Key_Tab, Key.Key_Backtab):
                self.commitData.emit(editor)
                self.closeEditor.emit(editor, QAbstractItemDelegate.EndEditHint.NoHint)
                if event.key() in (Key.Key_Tab, Key.Key_Backtab):
                    self._grid.focusNextPrevChild(event.key() == Key.Key_Tab)
                else:
                    self._grid.keyPressEvent(event)
                return True
        return super().eventFilter(editor, event)


class GridView(QTableView):
    renamed = Signal(Qt.Orientation, int, str)
    typing = Signal(object)
    cleared = Signal()
    block_pasted = Signal()

    def __init__(self, cells: GridModel) -> None:
        super().__init__()
        self.cells = cells
        self.began_by_typing = False
        self._fitted: object = None
        self._tabbed_from: int | None = None
        self.setModel(cells)
        self.setItemDelegate(_Typing(self))
        self.setWordWrap(False)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        for header in (self.horizontalHeader(), self.verticalHeader()):
            header.setProperty("role", "labels")
            header.setTextElideMode(Qt.TextElideMode.ElideRight)
            header.setHighlightSections(False)
            header.setMinimumSectionSize(10)
            header.sectionDoubleClicked.connect(
                lambda section, h=header: self.rename(h.orientation(), section)
            )
        self.horizontalHeader().setDefaultAlignment(_RIGHT)
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.pressed.connect(self._forget_tabs)
        cells.modelReset.connect(self._forget_widths)

    def minimumSizeHint(self) -> QSize:
        return QSize(200, theme().look.size(75))

    def sizeHint(self) -> QSize:
        return self.minimumSizeHint()

    def fit(self) -> None:
        """Give every column the width that the widest of a sample needs."""
        look, cells, measure = theme().look, self.cells, self.fontMetrics().horizontalAdvance
        columns = range(cells.columnCount())
        rows = {*range(min(cells.rowCount(), _SAMPLED_ROWS)), cells.rowCount() - 1}
        longest = max(
            (cells.text(i, j) for i in rows for j in (*columns[:_SAMPLED_ROWS], columns[-1])), key=len
        )
        header = self.horizontalHeader()
        usual = max(min(measure(longest) + look.size(16), look.size(190)), look.size(68))
        if (fitted := (usual, look, cells.draft.column_labels, len(columns))) == self._fitted:
            return
        self._fitted = fitted
        for j in columns:
            named = min(measure(cells.name(Qt.Orientation.Horizontal, j)) + look.size(16), look.size(150))
            if header.sectionSize(j) != max(usual, named):
                header.resizeSection(j, max(usual, named))
        self.verticalHeader().setMaximumWidth(look.size(170))
        self.verticalHeader().setDefaultSectionSize(look.size(24))

    def _forget_widths(self) -> None:
        self._fitted = None

    def go_to(self, row: int, column: int) -> None:
        rows, columns = self.cells.draft.shape
        self.setCurrentIndex(self.cells.index(max(min(row, rows - 1), 0), max(min(column, columns - 1), 0)))

    def focusNextPrevChild(self, forward: bool) -> bool:
        """Tab walks the counts row by row, and leaves the grid at either end."""
        here, (rows, columns) = self.currentIndex(), self.cells.draft.shape
        place = here.row() * columns + min(here.column(), columns - 1) + (1 if forward else -1)
        if not 0 <= place < rows * columns:
            parent = self.parentWidget()
            return parent is not None and parent.focusNextPrevChild(forward)
        if self._tabbed_from is None or place % columns == 0:
            self._tabbed_from = here.column() if place % columns else 0
        self.select(*divmod(place, columns))
        return True

    def keyPressEvent(self, event: QKeyEvent) -> None:
        here, (rows, columns) = self.currentIndex(), self.cells.draft.shape
        if event.key() in _ENTER:
            # As in a spreadsheet, Enter after some tabs starts the next row. Otherwise it walks the columns.
            step = -1 if event.modifiers() & Qt.KeyboardModifier.ShiftModifier else 1
            if self._tabbed_from is not None and rows > 1:
                self.select(here.row() + step, self._tabbed_from)
            else:
                place = min(
                    max(here.column() * rows + min(here.row(), rows - 1) + step, 0), rows * columns - 1
                )
                self.select(place % rows, place // rows)
            self._forget_tabs()
        elif event.key() == Key.Key_F2 and event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
            self.rename(Qt.Orientation.Vertical, here.row())
        elif event.key() == Key.Key_F2 and event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self.rename(Qt.Orientation.Horizontal, here.column())
        elif event.key() in (Key.Key_Delete, Key.Key_Backspace):
            self.cleared.emit()
        else:
            if event.key() in _ARROWS:
                self._forget_tabs()
            self.began_by_typing = bool(event.text()) and event.text().isprintable()
            super().keyPressEvent(event)

    def select(self, row: int, column: int) -> None:
        self.go_to(row, column)
        self.selectionModel().select(self.currentIndex(), self.selectionModel().SelectionFlag.ClearAndSelect)

    def _forget_tabs(self, index: QModelIndex | None = None) -> None:
        self._tabbed_from, self.began_by_typing = None, False

    def rename(self, orientation: Qt.Orientation, section: int) -> None:
        """Open an editor over a row's or a column's label."""
        is_row = orientation == Qt.Orientation.Vertical
        labels = self.cells.draft.row_labels if is_row else self.cells.draft.column_labels
        if not 0 <= section < len(labels):
            return
        header = self.verticalHeader() if is_row else self.horizontalHeader()
        start, size, least = (
            header.sectionViewportPosition(section),
            header.sectionSize(section),
            theme().look.size(130),
        )
        area = (
            QRect(0, start, max(header.width(), least), size)
            if is_row
            else QRect(start, 0, max(size, least), header.height())
        )
        editor = _LabelEditor(labels[section], self)
        editor.setGeometry(area.translated(header.pos()))
        editor.finished.connect(lambda text: self.renamed.emit(orientation, section, text))
        editor.show()
        editor.setFocus()


class _LabelEditor(QLineEdit):
    finished = Signal(str)

    def __init__(self, text: str, grid: GridView) -> None:
        super().__init__(text, grid)
        self.setAccessibleName("Label")
        self.selectAll()
        self._grid, self._original = grid, text

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Key.Key_Escape:
            self.setText(self._original)
        if event.key() in (*_ENTER, Key.Key_Escape):
            self._close()
        else:
            super().keyPressEvent(event)
        event.accept()

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        if event.reason() != Qt.FocusReason.PopupFocusReason:
            self._close()

    def _close(self) -> None:
        if not self.isHidden():
            had_focus = self.hasFocus()
            self.hide()
            if had_focus:
                self._grid.setFocus()
            self.finished.emit(self.text())
            self.deleteLater()
