"""This module paints marks with Qt over a picture that matplotlib has rendered."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPen

from powerdiv_gui.look import Look
from powerdiv_gui.plots.chart import Band, Chart, Dots, Line, Mark, Rule, Style, pointing


@dataclass(frozen=True, eq=False)
class DrawnChart:
    """A chart with its rendered image. `area` is the rectangle of its axes, in the widget's pixels."""

    chart: Chart
    image: QImage
    area: QRectF

    def points(self, x: ArrayLike, y: ArrayLike) -> list[QPointF]:
        """Convert data coordinates to points in the widget's pixels, and leave out any with a NaN."""
        shares = self.chart.x.share(x).clip(-9, 9), self.chart.y.share(y).clip(-9, 9)
        across, up = np.broadcast_arrays(*map(np.atleast_1d, shares))
        known = ~np.isnan(across + up)
        xs, ys = self.area.left() + across * self.area.width(), self.area.bottom() - up * self.area.height()
        return list(map(QPointF, xs[known].tolist(), ys[known].tolist()))


def qt_pen(look: Look, style: Style) -> QPen:
    """Return a QPen with the colour, dashes and width that `look` gives to this style."""
    colour, dashes, width = look.pen(style)
    pen = QPen(QColor(colour), width, c=Qt.PenCapStyle.FlatCap)
    if dashes:
        pen.setDashPattern(dashes)
    return pen


def paint_marks(painter: QPainter, picture: DrawnChart, marks: Iterable[Mark], look: Look) -> None:
    """Paint the marks over the picture, clipped to its axes. Every rule is painted as a vertical one."""
    for mark in marks:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, not _is_blocky(mark))
        pen = qt_pen(look, mark.style)
        overhang = look.size(7) if isinstance(mark, Dots) else 1
        painter.setClipRect(picture.area.adjusted(-overhang, -overhang, overhang, overhang))
        painter.setPen(pen)
        match mark:
            case Line(x, y):
                painter.drawPolyline(picture.points(x, y))
            case Dots(x, y):
                painter.setPen(QPen(QColor(look.colours.card), 1.2))
                painter.setBrush(pen.color())
                for point in picture.points(x, y):
                    _paint_dot(painter, point, picture.area, 4.2 * look.zoom)
            case Band(x, low, high):
                colour = pen.color()
                colour.setAlphaF(mark.opacity)
                painter.setPen(Qt.PenStyle.NoPen)
                painter.setBrush(colour)
                painter.drawPolygon(picture.points(x, high) + _lower_edge(picture, x, low))
            case Rule():
                _paint_upright(painter, picture, mark)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)


def _lower_edge(picture: DrawnChart, x: ArrayLike, low: ArrayLike) -> list[QPointF]:
    """Return the points of a band's lower edge, from right to left. A constant edge needs only its two ends."""
    places = np.asarray(x)
    if np.ndim(low) == 0:
        places = np.concatenate([places[:1], places[-1:]])
    return picture.points(places, low)[::-1]


def _is_blocky(mark: Mark) -> bool:
    """Return whether the mark is a band of upright rectangles. Antialiasing those is slow, and only blurs them."""
    if not isinstance(mark, Band):
        return False
    x, low, high = np.broadcast_arrays(mark.x, mark.low, mark.high)
    return bool(((x[1:] == x[:-1]) | ((low[1:] == low[:-1]) & (high[1:] == high[:-1]))).all())


def _paint_dot(painter: QPainter, point: QPointF, area: QRectF, radius: float) -> None:
    edge = min(max(point.y(), area.top()), area.bottom())
    if abs(edge - point.y()) < 0.5:
        painter.drawEllipse(point, radius, radius)
        return
    x, back = point.x(), edge + (2.6 if point.y() < edge else -2.6) * radius
    painter.drawPolygon([QPointF(x, edge), QPointF(x - 1.5 * radius, back), QPointF(x + 1.5 * radius, back)])


def _paint_upright(painter: QPainter, picture: DrawnChart, rule: Rule) -> None:
    """Paint a vertical rule, with its text in the strip above the axes."""
    area, points = picture.area, picture.points(rule.value, 0)
    if not points:
        return
    x = points[0].x()
    painter.drawLine(QPointF(x, area.top()), QPointF(x, area.bottom()))
    text, font = pointing(rule, picture.chart.x), painter.font()
    # The text must stop here, because the legend lies to the right of the axes.
    room = area.right() + 4
    painter.save()
    painter.setClipping(False)
    while (width := painter.fontMetrics().horizontalAdvance(text)) > room and font.pixelSize() > 6:
        font.setPixelSize(font.pixelSize() - 1)
        painter.setFont(font)
    centre = min(max(x, area.left()), area.right())
    left = max(min(centre - width / 2, room + 4 - width), 4)
    painter.drawText(QPointF(left, area.top() - painter.fontMetrics().descent() - 2), text)
    painter.restore()
