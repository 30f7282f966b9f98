"""A table of counts that is only looked at, in type as large as its room allows."""

from collections.abc import Sequence
from itertools import product

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPaintEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from powerdiv.basics.formatting import format_count, format_weighted
from powerdiv.statistic.table import Table
from powerdiv_gui.theme import theme

# In pixels. Labels are shortened before the type goes below the first.
_SMALL_TYPE, _SMALLEST_TYPE = 10, 9
# In heights of the type: a row, the gap before a column, and the widest that a label is kept whole.
_ROW, _GAP, _LABEL = 1.35, 0.8, 9
_LARGEST = 1.25  # Times the usual type.
_MOST_LINES = 14
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


def _lines(table: Table) -> list[list[str]]:
    write = format_weighted if table.survey else format_count
    counts = table.counts[:_MOST_LINES, :_MOST_LINES].tolist()
    names = table.row_names if len(counts) > 1 else [""]
    body = [[name, *map(write, row)] for name, row in zip(names, counts, strict=False)]
    return [["", *table.column_labels[:_MOST_LINES]], *body]


class SmallTable(QWidget):
    """Labels give way before numbers do. Of a table that is too large it shows the first corner, and an ellipsis."""

    def __init__(self, name: str, like: QWidget | None = None) -> None:
        """One that stands beside another is fitted `like` it, since their widths can differ by a pixel."""
        super().__init__()
        self._like = like
        self.setAccessibleName(name)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.table: Table | None = None
        self._lines: list[list[str]] = []

    def display(self, table: Table | None) -> None:
        if table is not self.table:
            self.table, self._lines = table, _lines(table) if table else []
            self.setAccessibleDescription(". ".join(", ".join(filter(None, line)) for line in self._lines))
            self.update()

    def _widths(self, lines: Sequence[Sequence[str]], font: QFont, label: float) -> list[float]:
        """`label` is the widest that a label may make its column."""
        measure, gap = QFontMetricsF(font).horizontalAdvance, _GAP * font.pixelSize()
        names, *columns = zip(*lines, strict=True)
        widest = label * font.pixelSize()
        numbers = [max(min(measure(head), widest), *map(measure, cells)) + gap for head, *cells in columns]
        return [min(max(map(measure, names)), 1.6 * widest) + 1, *numbers]

    def type_size_in(self, width: float, height: float) -> float:
        """The largest type, in pixels, in which the whole table would fit such a room."""
        if not self._lines:
            return 0
        font = self.font()
        width_per_pixel = sum(self._widths(self._lines, font, _LABEL)) / font.pixelSize()
        return min(width / width_per_pixel, height / _ROW / len(self._lines), _LARGEST * font.pixelSize())

    def _fitted(self, table: Table) -> tuple[list[list[str]], QFont, list[float]]:
        font, lines, room = QFont(self.font()), self._lines, (self._like or self).width()
        size = max(
            min(round(_LARGEST * font.pixelSize()), int(self.height() / _ROW / len(lines))), _SMALLEST_TYPE
        )
        if len(table.counts) >= (rows := min(max(int(self.height() / _ROW / size), 3), _MOST_LINES + 1)):
            lines = [*lines[: rows - 1], ["…"] * len(lines[0])]
        for least, label in product((min(size, _SMALL_TYPE), _SMALLEST_TYPE), (_LABEL, _LABEL / 3)):
            for pixels in range(size, least - 1, -1):
                font.setPixelSize(pixels)
                widths = self._widths(lines, font, label)
                if sum(widths) <= room and len(widths) > table.counts.shape[1]:
                    return lines, font, widths
        dots, kept = 2.0 * _SMALLEST_TYPE, len(widths) - 1
        while kept > 1 and sum(widths[:kept]) + dots > room:
            kept -= 1
        return [[*line[:kept], "…"] for line in lines], font, [*widths[:kept], dots]

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.table is None or self.height() < min(len(self._lines), 3) * _ROW * _SMALLEST_TYPE:
            return
        lines, font, widths = self._fitted(self.table)
        colours, metrics, height = theme().look.colours, QFontMetricsF(font), _ROW * font.pixelSize()
        with QPainter(self) as painter:
            painter.setFont(font)
            painter.fillRect(QRectF(0, height - 1, sum(widths), 1), QColor(colours.border))
            for i, line in enumerate(lines):
                for j, text in enumerate(line):
                    cell = QRectF(sum(widths[:j]), i * height, widths[j], height)
                    if not (i and j):
                        room = widths[j] + 1 - (_GAP * font.pixelSize() if j else 0)
                        text = metrics.elidedText(text, Qt.TextElideMode.ElideMiddle, room)
                    painter.setPen(QColor(colours.ink if i and j else colours.muted))
                    painter.drawText(cell, _RIGHT if j else _LEFT, text)
