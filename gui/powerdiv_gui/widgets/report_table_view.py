"""This module shows a ReportTable in a read-only widget, from which it can be copied."""

from collections.abc import Callable, Collection

from PySide6.QtCore import QPointF, QSignalBlocker, QSize, Qt
from PySide6.QtGui import QColor, QContextMenuEvent, QIcon, QKeyEvent, QPainter, QPixmap, QResizeEvent
from PySide6.QtWidgets import QAbstractItemView, QHeaderView, QMenu, QTableWidget, QTableWidgetItem

from powerdiv.chisquared.methods import METHODS, in_registry_order
from powerdiv.report.model import ColumnKind, ReportTable
from powerdiv_gui.clipboard import add_copy_actions, copy_table
from powerdiv_gui.plots.marks import qt_pen
from powerdiv_gui.theme import theme
from powerdiv_gui.widgets.text import breakable, with_zeros, wrapped_size
from powerdiv_gui.widgets.whole_cells import WholeCells

_MOST_ROWS = 300
_ROW_HEIGHT, _PADDING = 22, 20
# A column of words wraps if it would be wider than the second width. The last column also wraps to fit the room that
# is left, provided that this is at least the first width.
_WORDS_WIDTHS = (170, 380)


class ReportTableView(WholeCells, QTableWidget):
    """A read-only view of a ReportTable, in which columns of words wrap and numbers are never cut off.

    It shows at most `most_rows` rows. `report_table` is the whole table, which is what gets copied.
    """

    def __init__(self, name: str, most_rows: int = _MOST_ROWS) -> None:
        super().__init__()
        self._most_rows = most_rows
        self.setAccessibleName(name)
        self.report_table = ReportTable.of("", [], [])
        self._emphasised: Collection[int] = ()
        self._measured: set[tuple[int, str]] = set()
        # For each column, its widest text and its widest word.
        self._widest: list[int] = []
        self._least: list[int] = []
        self._wrapped: list[int] = []
        self._is_updating = self._needs_fitting = False
        self.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.setTabKeyNavigation(False)
        self.setShowGrid(False)
        self.setTextElideMode(Qt.TextElideMode.ElideNone)
        self.verticalHeader().hide()
        self.verticalHeader().setMinimumSectionSize(10)
        self.horizontalHeader().setHighlightSections(False)
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        theme().changed.connect(self.restyle)

    def display(self, report_table: ReportTable | None, emphasised: Collection[int] = ()) -> None:
        """Show a table, or only the current headings if it is None. The `emphasised` rows get the accent colour.

        Qt resizes the view and moves its selection as its shape changes. So fitting the columns and signalling a
        new selection both wait until every cell is filled.
        """
        selected, self._is_updating = self._selection(), True
        try:
            with QSignalBlocker(self):
                changed = self._fill(
                    report_table or ReportTable("", self.report_table.columns, []), emphasised
                )
        finally:
            self._is_updating = False
        if self._needs_fitting:
            self._fit_columns()
        elif self._wrapped:
            self._fit_rows(changed)
        if selected != self._selection():
            self.itemSelectionChanged.emit()

    def _selection(self) -> set[int]:
        return {index.row() for index in self.selectedIndexes()}

    def _fill(self, report_table: ReportTable, emphasised: Collection[int]) -> list[int]:
        """Write the table into the cells, and return the indices of the rows that changed.

        Only those rows are touched, and columns only grow, so that the layout holds still while a slider is
        dragged.
        """
        rows = report_table.rows[: self._most_rows]
        if len(report_table.rows) > len(rows):
            rows = [
                *rows,
                [f"Copy the table for all {len(report_table.rows):,} rows"]
                + [""] * (len(report_table.header) - 1),
            ]
        is_new = (len(rows), list(report_table.header)) != (self.rowCount(), list(self.report_table.header))
        before, was_emphasised = [] if is_new else self.report_table.rows, self._emphasised
        self.report_table, self._emphasised = report_table, emphasised
        if is_new:
            self._build(len(rows))
        colours, changed = theme().look.colours, []
        for i, cells in enumerate(rows):
            if i < len(before) and cells == before[i] and (i in emphasised) == (i in was_emphasised):
                continue
            ink = QColor(colours.accent if i in emphasised else colours.ink)
            if i in report_table.warned_rows:
                ink = QColor(colours.danger)
            changed.append(i)
            for j, text in enumerate(cells):
                item, shown = self.cell(i, j), self._inset(j) + breakable(text)
                item.setText(shown)
                item.setForeground(ink)
                self._needs_fitting |= self._measure(j, shown)
        return changed

    def _measure(self, column: int, text: str) -> bool:
        """Record a text's width, and return whether the column needs more room for it than for any text before."""
        shape = with_zeros(text)
        if (column, shape) in self._measured:
            return False
        self._measured.add((column, shape))
        metrics, around = self.fontMetrics(), self._around(column)
        width = least = metrics.horizontalAdvance(shape) + around
        if self.report_table.holds_words(column):
            least = wrapped_size(metrics, shape).width() + around
        before = self._widest[column], self._least[column]
        self._widest[column], self._least[column] = after = max(before[0], width), max(before[1], least)
        return after != before

    def _around(self, column: int) -> int:
        """Return the width that a cell of this column needs in addition to its text."""
        return theme().look.size(_PADDING)

    def _inset(self, column: int) -> str:
        """Return the spaces that indent a column of words, to keep it clear of the numbers on its left."""
        return (
            "    "
            if column >= self.report_table.label_columns and self.report_table.holds_words(column)
            else ""
        )

    @property
    def whole_width(self) -> int:
        """Return the width in pixels that would show every column without wrapping, with a scroll bar."""
        return sum(self._widest) + self.verticalScrollBar().sizeHint().width()

    def cell(self, row: int, column: int) -> QTableWidgetItem:
        """Return the item of a cell that is known to exist. Unlike `item`, this never returns None."""
        item = self.item(row, column)
        assert item is not None
        return item

    def _build(self, rows: int) -> None:
        header, self._needs_fitting = self.report_table.header, True
        self.setRowCount(rows)
        self.setColumnCount(len(header))
        self.ensurePolished()
        self.verticalHeader().setDefaultSectionSize(theme().look.size(_ROW_HEIGHT))
        self._measured = set()
        self._least = [
            self.fontMetrics().horizontalAdvance(self._inset(j) + title) + theme().look.size(_PADDING)
            for j, title in enumerate(header)
        ]
        self._widest = self._least.copy()
        for j, title in enumerate(header):
            is_words = self.report_table.holds_words(j)
            side = (
                Qt.AlignmentFlag.AlignLeft if is_words else Qt.AlignmentFlag.AlignRight
            ) | Qt.AlignmentFlag.AlignVCenter
            items = [QTableWidgetItem(text) for text in [self._inset(j) + title] + [""] * rows]
            for item in items:
                item.setTextAlignment(side)
            self.setHorizontalHeaderItem(j, items[0])
            for i, item in enumerate(items[1:]):
                self.setItem(i, j, item)

    def _fit_columns(self) -> None:
        """Set the column widths. Numbers get all the width that they need, and words wrap if room is short."""
        self._needs_fitting = self._is_updating
        if self._is_updating:
            return
        narrow, wide = map(theme().look.size, _WORDS_WIDTHS)
        room = self.width() - self.verticalScrollBar().sizeHint().width()
        widths = [
            max(min(most, wide, room), least) for most, least in zip(self._widest, self._least, strict=True)
        ]
        if widths and self.report_table.holds_words(len(widths) - 1):
            left = room - sum(widths[:-1])
            if left >= max(min(narrow, widths[-1]), self._least[-1]):
                is_remark = self.report_table.columns[-1].kind == ColumnKind.REMARK
                widths[-1] = left if is_remark else min(left, self._widest[-1])
        for j, width in enumerate(widths):
            self.setColumnWidth(j, width)
        self._wrapped = [j for j, width in enumerate(widths) if width < self._widest[j]]
        self._fit_rows(range(self.rowCount()), may_shrink=True)

    def _fit_rows(self, rows: Collection[int], may_shrink: bool = False) -> None:
        metrics, usual = self.fontMetrics(), self.verticalHeader().defaultSectionSize()
        for i in rows:
            heights = [
                wrapped_size(
                    metrics, self.cell(i, j).text(), self.columnWidth(j) - self._around(j) + 2
                ).height()
                + usual
                - metrics.height()
                for j in self._wrapped
            ]
            self.setRowHeight(i, max([usual if may_shrink else self.rowHeight(i), *heights]))
        # There is always room for one whole cell.
        bar, tallest = (
            self.verticalScrollBar().sizeHint().width(),
            max(map(self.rowHeight, range(self.rowCount())), default=0),
        )
        least = QSize(
            max(self._least, default=0) + bar,
            self.horizontalHeader().sizeHint().height() + max(tallest, 2 * usual) + bar,
        )
        if least != self.minimumSize():
            self.setMinimumSize(least)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if event.size().width() != event.oldSize().width():
            self._fit_columns()

    def restyle(self) -> None:
        """Rebuild every cell with the current theme's colours and sizes."""
        report_table, self.report_table = self.report_table, ReportTable.of("", [], [])
        self.display(report_table, self._emphasised)

    def copy(self) -> None:
        """Copy the whole table to the clipboard, including any rows that are not shown."""
        copy_table(self.report_table)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        add_copy_actions(menu, lambda: self.report_table)
        menu.popup(event.globalPos())


class MethodsView(ReportTableView):
    """A table with a row for each approximation. Ticking a row draws its curve, in the line style shown beside it.

    `choose` is called with the ids that should be ticked, whenever the user toggles a row.
    """

    def __init__(self, name: str, choose: Callable[[tuple[str, ...]], object]) -> None:
        super().__init__(name)
        self._choose = choose
        self._curves: tuple[str, ...] = ()
        self.cellPressed.connect(self._toggle)

    def tick(self, curves: tuple[str, ...]) -> None:
        """Tick the approximations with these ids and clear the rest, without calling `choose`."""
        if curves != self._curves:
            self._curves = curves
            self._show_ticks()

    def _build(self, rows: int) -> None:
        super()._build(rows)
        for i, id in zip(range(rows), METHODS, strict=False):
            item = self.cell(i, 0)
            item.setFlags(item.flags() & ~Qt.ItemFlag.ItemIsUserCheckable)
            item.setIcon(self._swatch(id))
        self._show_ticks()

    def _around(self, column: int) -> int:
        """Return the width needed besides the text. The first column also has a check box and a sample line."""
        return super()._around(column) + (self.iconSize().width() + 30) * (column == 0)

    def _show_ticks(self) -> None:
        for i, id in zip(range(self.rowCount()), METHODS, strict=False):
            self.cell(i, 0).setCheckState(
                Qt.CheckState.Checked if id in self._curves else Qt.CheckState.Unchecked
            )

    def _swatch(self, id: str) -> QIcon:
        look, ratio = theme().look, self.devicePixelRatioF()
        picture = QPixmap(look.size(26 * ratio), look.size(8 * ratio))
        picture.setDevicePixelRatio(ratio)
        picture.fill(Qt.GlobalColor.transparent)
        with QPainter(picture) as painter:
            painter.setPen(qt_pen(look, id))
            painter.drawLine(QPointF(0, look.size(4)), QPointF(look.size(26), look.size(4)))
        self.setIconSize(picture.deviceIndependentSize().toSize())
        return QIcon(picture)

    def _toggle(self, row: int, column: int = 0) -> None:
        if column == 0 and row >= 0:
            chosen = {*self._curves} ^ {list(METHODS)[row]}
            self._choose(in_registry_order(chosen))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Space:
            self._toggle(self.currentRow())
        else:
            super().keyPressEvent(event)
