"""This module keeps a table view from showing part of a cell, because a clipped number reads as a wrong one."""

from typing import TYPE_CHECKING

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QAbstractItemView, QHeaderView, QLabel, QTableView, QWidget

if TYPE_CHECKING:
    _Table = QTableView
else:
    _Table = object


class WholeCells(_Table):
    """A mixin for a QTableView that scrolls by whole cells, and covers a row or column that the edge would clip.

    It must come before Qt's class among the table's bases.
    """

    def __init__(self) -> None:
        super().__init__()
        # Supply our own viewport. To find the class of Qt's default one, PySide would load every widget class,
        # which slows start-up.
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
    """Return how many pixels show of the row or column that the far edge clips, or 0 if none is clipped.

    This also aligns the section `first` with the near edge.
    """
    if 0 <= first < header.count():
        header.setOffsetToSectionPosition(first)  # At the end of its range, Qt would cut the first section.
    if (last := header.logicalIndexAt(room - 1)) < 0:
        return 0
    shown = room - header.sectionViewportPosition(last)
    return shown if shown < header.sectionSize(last) else 0
