"""Keeps a table from showing part of a cell, because a number cut short is a wrong number."""

from PySide6.QtCore import QRect, Qt
from PySide6.QtWidgets import QAbstractItemView, QHeaderView, QLabel, QTableView


class WholeCells:
    """The table scrolls by cells, and a row or column that the edge would cut is covered.

    The table calls `place` after it scrolls or is laid out.
    """

    def __init__(self, view: QTableView) -> None:
        self._right, self._bottom = QLabel("›", view), QLabel(view)
        view.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerItem)
        view.setVerticalScrollMode(QAbstractItemView.ScrollMode.ScrollPerItem)
        self._right.setAlignment(Qt.AlignmentFlag.AlignHCenter | Qt.AlignmentFlag.AlignTop)
        for cover in (self._right, self._bottom):
            cover.setProperty("role", "cover")
            cover.hide()

    def place(self, view: QTableView) -> None:
        area = view.viewport().geometry()
        across = _cut(view.horizontalHeader(), view.horizontalScrollBar().value(), area.width())
        down = _cut(view.verticalHeader(), view.verticalScrollBar().value(), area.height())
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
