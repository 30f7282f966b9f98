"""This module draws a small read-only table of counts, in the largest font that fits."""

from collections.abc import Sequence
from itertools import product

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPaintEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from powerdiv.basics.formatting import format_count, format_weighted
from powerdiv.statistic.table import Table
from powerdiv_gui.theme import theme

# Font sizes, in pixels. Labels are shortened before the font goes below _SMALL_TYPE.
_SMALL_TYPE, _SMALLEST_TYPE = 10, 9
# In multiples of the font size: a row's height, the gap before a column, and the width of the widest label that is
# kept whole.
_ROW, _GAP, _LABEL = 1.35, 0.8, 9
# The largest font, as a multiple of the widget's own font size.
_LARGEST = 1.25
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
    """A read-only table of counts that scales its font to fit the widget.

    When space is short, labels are shortened, but numbers never are. If the table is still too large, its top left
    corner is shown, with ellipses for the rest.
    """

    def __init__(self, name: str, like: QWidget | None = None) -> None:
        """Create an empty table, which is fitted to the width of the widget `like` if that is given.

        This makes two tables that stand side by side look alike, though their widths can differ by a pixel.
        """
        super().__init__()
        self._like = like
        self.setAccessibleName(name)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.table: Table | None = None
        self._lines: list[list[str]] = []

    def display(self, table: Table | None) -> None:
        """Show this table, or nothing for None, and describe it for screen readers."""
        if table is not self.table:
            self.table, self._lines = table, _lines(table) if table else []
            self.setAccessibleDescription(". ".join(", ".join(filter(None, line)) for line in self._lines))
            self.update()

    def _widths(self, lines: Sequence[Sequence[str]], font: QFont, label: float) -> list[float]:
        """Return each column's width in pixels. `label` caps a heading's width, in multiples of the font size."""
        measure, gap = QFontMetricsF(font).horizontalAdvance, _GAP * font.pixelSize()
        names, *columns = zip(*lines, strict=True)
        widest = label * font.pixelSize()
        numbers = [max(min(measure(head), widest), *map(measure, cells)) + gap for head, *cells in columns]
        return [min(max(map(measure, names)), 1.6 * widest) + 1, *numbers]

    def type_size_in(self, width: float, height: float) -> float:
        """Return the largest font size at which the whole table fits this width and height, all in pixels."""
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
