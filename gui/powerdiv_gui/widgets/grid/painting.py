"""This module paints the grid's cells, its row and column labels, and its top left corner."""

from collections.abc import Callable
from functools import lru_cache

from PySide6.QtCore import QRect, QSize, Qt, Signal
from PySide6.QtGui import QColor, QFontMetrics, QMouseEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import (
    QHeaderView,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QWidget,
)

from powerdiv_gui.theme import theme
from powerdiv_gui.widgets.grid.cursor import Cursor, moved
from powerdiv_gui.widgets.grid.model import SPARE, GridModel, Index
from powerdiv_gui.widgets.grid.places import FOOTER, LABELS, Place, entry_at

PADDING = 5
MOST_LINES = 4

_LEFT = (Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter).value
_RIGHT = (Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter).value
_CORNER = (LABELS, LABELS)
_GRIP = 4
_SELECTED = QStyle.StateFlag.State_Selected


@lru_cache(maxsize=256)
def _colour(name: str) -> QColor:
    return QColor(name)  # Caching the class itself would make PySide load all its signatures at the start.


def wrapping(metrics: QFontMetrics, text: str, width: int) -> tuple[int, int]:
    """Return the Qt text flag that wraps a label in a cell of this width, and the height that the label then needs."""
    room, flag = max(width - 2 * PADDING, 1), Qt.TextFlag.TextWordWrap.value
    if metrics.horizontalAdvance(text) <= room:
        return 0, metrics.height()
    if metrics.boundingRect(0, 0, room, 0, flag, text).width() > room:
        flag = Qt.TextFlag.TextWrapAnywhere.value
    return flag, metrics.boundingRect(0, 0, room, 0, flag, text).height()


def corner_text(sheet: GridModel) -> str:
    """Return the variables' names for the grid's corner, or a placeholder if they have none."""
    return entry_at(sheet.editable, _CORNER).removeprefix("\\ ") or "Variables"


def _paint_cursor(painter: QPainter, area: QRect, is_active: bool) -> None:
    colours = theme().look.colours
    painter.setPen(
        QPen(QColor(colours.accent if is_active else colours.border), 2, j=Qt.PenJoinStyle.MiterJoin)
    )
    painter.drawRect(area.adjusted(1, 1, -1, -1))


def _paint_label(
    painter: QPainter, area: QRect, text: str, is_given: bool, side: int, is_heading: bool = False
) -> None:
    """Paint a wrapped label. If it is still too long, its middle is elided so that both of its ends show."""
    font = painter.font()
    font.setBold(is_heading)
    painter.setFont(font)
    colours, metrics = theme().look.colours, painter.fontMetrics()
    painter.fillRect(area, QColor(colours.window if is_heading else colours.raised))
    painter.setPen(QColor(colours.border))
    painter.drawLine(area.bottomLeft(), area.bottomRight())
    painter.drawLine(area.topRight(), area.bottomRight())
    flag, height = wrapping(metrics, text, area.width())
    if height > area.height():
        room = (area.width() - 2 * PADDING - metrics.height()) * max(area.height() // metrics.height(), 1)
        flag, text = (
            Qt.TextFlag.TextWrapAnywhere.value,
            metrics.elidedText(text, Qt.TextElideMode.ElideMiddle, room),
        )
    painter.setPen(QColor(colours.ink if is_given else colours.muted))
    painter.drawText(area.adjusted(PADDING, 0, -PADDING, 0), flag | (_RIGHT if side else _LEFT), text)


class CellDelegate(QStyledItemDelegate):
    """The item delegate that paints each cell of the grid, with the selection and the cursor."""

    def __init__(self, sheet: GridModel, cursor: Cursor, grid: QWidget) -> None:
        super().__init__(grid)
        self._sheet, self._cursor, self._grid = sheet, cursor, grid

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        """Paint one cell directly. Qt's own delegate queries seven roles per cell, which is too slow for a full
        grid.
        """
        sheet, look, area = self._sheet, theme().look, option.rect
        place = sheet.place_of(index.row(), index.column())
        (background, ink), text = sheet.colours(place, look), sheet.shown(place)
        is_current = place == self._cursor.place
        if is_current or background != look.colours.card:
            painter.fillRect(area, _colour(background))
        if _SELECTED in option.state and not is_current:
            tint = QColor(look.colours.accent)
            tint.setAlpha(45)
            painter.fillRect(area, tint)
        if is_current:
            _paint_cursor(painter, area, self._grid.hasFocus())
        if ink == look.colours.danger:  # Columns are as wide as their numbers, but a stray sentence is cut.
            text = option.fontMetrics.elidedText(text, Qt.TextElideMode.ElideRight, area.width() - PADDING)
        painter.setPen(_colour(ink if text else look.colours.muted))
        painter.drawText(area.adjusted(0, 0, -PADDING, 0), _RIGHT, text or sheet.hint(place))


class Labels(QHeaderView):
    """The header that shows the labels of the rows (`side` 0) or the columns (`side` 1).

    `thickness` is the row header's width or the column header's height, in pixels. Dragging the row header's right
    edge emits `widened` with the width that the user wants.
    """

    widened = Signal(int)

    def __init__(self, side: int, sheet: GridModel, cursor: Cursor, grid: QWidget) -> None:
        super().__init__(Qt.Orientation.Horizontal if side else Qt.Orientation.Vertical, grid)
        self.side, self._sheet, self._cursor, self._grid = side, sheet, cursor, grid
        self.thickness = 0
        self._is_widening = False
        self.setSectionsClickable(True)
        self.setHighlightSections(False)
        self.setSectionsMovable(True)
        self.setMinimumSectionSize(10)

    def place_of(self, section: int) -> Place:
        """Return the place in the grid of the label in this section of the header."""
        return moved(_CORNER, self.side, self._sheet.place_of(section, section)[self.side])

    def sizeHint(self) -> QSize:
        return QSize(self.thickness, self.thickness)

    def paintSection(self, painter: QPainter, area: QRect, section: int) -> None:
        place = self.place_of(section)
        name, typed = self._sheet.name(self.side, place[self.side]), entry_at(self._sheet.editable, place)
        painter.setFont(self._grid.font())
        is_given = FOOTER in place or (bool(typed) and name != SPARE)
        _paint_label(painter, area, name, is_given, self.side, place[0] in self._sheet.editable.headings)
        if place == self._cursor.place:
            _paint_cursor(painter, area, self._grid.hasFocus())

    def _is_on_edge(self, event: QMouseEvent) -> bool:
        return not self.side and event.position().x() >= self.width() - _GRIP

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._is_widening = self._is_on_edge(event)
        if not self._is_widening:
            super().mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._is_widening and event.buttons():
            self.widened.emit(round(event.position().x()))
            return
        if self.cursor().shape() == Qt.CursorShape.SplitHCursor and not self.side:
            self.unsetCursor()
        super().mouseMoveEvent(event)
        if self._is_on_edge(event):
            self.setCursor(Qt.CursorShape.SplitHCursor)


class Corner(QWidget):
    """The grid's top left corner, where the variables are named.

    A click calls `chosen` with whether it was a double click.
    """

    def __init__(
        self, sheet: GridModel, cursor: Cursor, chosen: Callable[[bool], None], grid: QWidget
    ) -> None:
        super().__init__(grid)
        self._sheet, self._cursor, self._chosen, self._grid = sheet, cursor, chosen, grid
        self.setToolTip("Name the variables here, as in Treatment \\ Outcome")

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            _paint_label(
                painter,
                self.rect(),
                corner_text(self._sheet),
                bool(entry_at(self._sheet.editable, _CORNER)),
                0,
            )
            if self._cursor.place == _CORNER:
                _paint_cursor(painter, self.rect(), self._grid.hasFocus())

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._chosen(False)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self._chosen(True)
