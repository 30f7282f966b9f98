"""Keeps a table from showing part of a cell, because a number cut short is a wrong number."""

from typing import TYPE_CHECKING

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QAbstractItemView, QHeaderView, QLabel, QTableView, QWidget

if TYPE_CHECKING:
    _Table = QTableView
else:
    _Table = object


class WholeCells(_Table):
    """The table scrolls by cells, and a row or column that the edge would cut is covered.

    It is a mixin, and goes before Qt's class among a table's bases.
    """

    def __init__(self) -> None:
        super().__init__()
        # To name the class of Qt's own viewport, PySide would load every kind of widget, which slows the start.
        self.setViewport(QWidget(autoFillBackground=True))
        self.viewport().setBackgroundRole(QPalette.ColorRole.Base)
        self._right, self._bottom = QLabel("›", self), QLabel(self)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerItem)
        self.setVerticalScrollMode(QAbstractItemView.ScrollMode.ScrollPerItem)
        self._right.setAlignment(Qt.AlignmentFlag.AlignHCenter | Qt.AlignmentFlag.AlignTop)
        for cover in (self._right, self._bottom):
            cover.setProperty("role", "cover")
            cover.hide()

    def updateGeometries(self) -> None:
        super().updateGeometries()
        self._place_covers()

    def scrollContentsBy(self, dx: int, dy: int) -> None:
        super().scrollContentsBy(dx, dy)
        self._place_covers()
        self.viewport().update()

    def _place_covers(self) -> None:
        area = self.viewport().geometry()
        across = _cut(self.horizontalHeader(), self.horizontalScrollBar().value(), area.width())
        down = _cut(self.verticalHeader(), self.verticalScrollBar().value(), area.height())
        self._right.setText("›" if across > self._right.fontMetrics().height() else "")
        for cover, rect in (
            (self._right, QRect(area.right() + 1 - across, 0, across, area.bottom() + 1)),
            (self._bottom, QRect(0, area.bottom() + 1 - down, area.right() + 1, down)),
        ):
            cover.setGeometry(rect)
            cover.setHidden(rect.isEmpty())
            cover.raise_()


def _cut(header: QHeaderView, first: int, room: int) -> int:
    """How much shows of the section that the far edge cuts."""
    if 0 <= first < header.count():
        header.setOffsetToSectionPosition(first)  # At the end of its range, Qt would cut the first section.
    if (last := header.logicalIndexAt(room - 1)) < 0:
        return 0
    shown = room - header.sectionViewportPosition(last)
    return shown if shown < header.sectionSize(last) else 0
