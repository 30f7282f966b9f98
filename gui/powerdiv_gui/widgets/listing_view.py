"""A read-only table of results that can be copied."""

from collections.abc import Callable, Collection

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QContextMenuEvent, QIcon, QKeyEvent, QPainter, QPixmap
from PySide6.QtWidgets import QAbstractItemView, QHeaderView, QMenu, QTableWidget, QTableWidgetItem

from powerdiv.chisquared.methods import METHODS, in_registry_order
from powerdiv.report.blocks import Listing
from powerdiv.report.distribution_tables import FLIPS
from powerdiv_gui.clipboard import add_copy_actions, copy_table
from powerdiv_gui.plots.marks import qt_pen
from powerdiv_gui.theme import theme

_MOST_ROWS = 300


class ListingView(QTableWidget):
    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.listing = Listing("", [], [])
        self._emphasised: Collection[int] = ()
        self._longest: list[int] = []
        self.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.setTabKeyNavigation(False)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.verticalHeader().hide()
        self.verticalHeader().setMinimumSectionSize(10)
        self.horizontalHeader().setHighlightSections(False)
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        theme().changed.connect(self.restyle)

    def display(self, listing: Listing | None, emphasised: Collection[int] = ()) -> None:
        """Only cells that differ are touched, and columns only grow, so that a drag does not shake the table."""
        listing = listing or Listing("", self.listing.header, [])
        rows = listing.rows[:_MOST_ROWS]
        if len(listing.rows) > len(rows):
            rows = [
                *rows,
                [f"Copy the table for all {len(listing.rows):,} rows"] + [""] * (len(listing.header) - 1),
            ]
        is_new = (len(rows), list(listing.header)) != (self.rowCount(), list(self.listing.header))
        before, was_emphasised = [] if is_new else self.listing.rows, self._emphasised
        self.listing, self._emphasised = listing, emphasised
        if is_new:
            self._build(len(rows))
        colours, is_wider = theme().look.colours, is_new
        for i, cells in enumerate(rows):
            if i < len(before) and cells == before[i] and (i in emphasised) == (i in was_emphasised):
                continue
            ink = QColor(
                colours.danger if FLIPS in cells[-1] else colours.accent if i in emphasised else colours.ink
            )
            for j, text in enumerate(cells):
                item = self.cell(i, j)
                item.setText(self._inset(j) + text)
                item.setForeground(ink)
                if len(text) > self._longest[j]:
                    self._longest[j], is_wider = len(text), True
        if is_wider:
            self._fit_columns()

    def _inset(self, column: int) -> str:
        """Keeps words clear of the numbers on their left."""
        return "    " if column >= self.listing.label_columns and self.listing.holds_words(column) else ""

    def cell(self, row: int, column: int) -> QTableWidgetItem:
        item = self.item(row, column)
        assert item is not None
        return item

    def _build(self, rows: int) -> None:
        header = self.listing.header
        self.setRowCount(rows)
        self.setColumnCount(len(header))
        self.verticalHeader().setDefaultSectionSize(theme().look.size(22))
        self._longest = [0] * len(header)
        for j, title in enumerate(header):
            is_words = self.listing.holds_words(j)
            side = (
                Qt.AlignmentFlag.AlignLeft if is_words else Qt.AlignmentFlag.AlignRight
            ) | Qt.AlignmentFlag.AlignVCenter
            items = [QTableWidgetItem(text) for text in [self._inset(j) + title] + [""] * rows]
            for item in items:
                item.setTextAlignment(side)
            self.setHorizontalHeaderItem(j, items[0])
            for i, item in enumerate(items[1:]):
                self.setItem(i, j, item)
        self.horizontalHeader().setStretchLastSection(header[-1:] == ["Remark"])

    def _fit_columns(self) -> None:
        look = theme().look
        for j, title in enumerate(self.listing.header):
            width = max(
                self.sizeHintForColumn(j), self.fontMetrics().horizontalAdvance(title) + look.size(12)
            )
            self.setColumnWidth(j, min(width + look.size(14), look.size(380)))

    def restyle(self) -> None:
        listing, self.listing = self.listing, Listing("", [], [])
        self.display(listing, self._emphasised)

    def copy(self) -> None:
        copy_table(self.listing)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        add_copy_actions(menu, lambda: self.listing)
        menu.popup(event.globalPos())


class MethodsView(ListingView):
    """A row for each approximation. Ticking one draws its curve, in the line style shown beside it."""

    def __init__(self, name: str, choose: Callable[[tuple[str, ...]], object]) -> None:
        super().__init__(name)
        self._choose = choose
        self._curves: tuple[str, ...] = ()
        self.cellPressed.connect(self._toggle)

    def tick(self, curves: tuple[str, ...]) -> None:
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
