"""Drawing marks with Qt over a picture that matplotlib made."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPen

from powerdiv_gui.look import Look
from powerdiv_gui.plots.chart import Band, Chart, Dots, Line, Mark, Rule, Style


@dataclass(frozen=True, eq=False)
class Picture:
    """A drawn chart. `area` is where its axes lie, in the widget's pixels."""

    chart: Chart
    image: QImage
    area: QRectF

    def points(self, x: ArrayLike, y: ArrayLike) -> list[QPointF]:
        shares = [
            ((np.asarray(values, dtype=np.float64) - low) / (high - low)).clip(-9, 9)
            for values, (low, high) in ((x, self.chart.x.limits), (y, self.chart.y.limits))
        ]
        across, up = np.broadcast_arrays(*map(np.atleast_1d, shares))
        known = ~np.isnan(across + up)
        xs, ys = self.area.left() + across * self.area.width(), self.area.bottom() - up * self.area.height()
        return list(map(QPointF, xs[known].tolist(), ys[known].tolist()))


def qt_pen(look: Look, style: Style) -> QPen:
    colour, dashes, width = look.pen(style)
    pen = QPen(QColor(colour), width, c=Qt.PenCapStyle.FlatCap)
    if dashes:
        pen.setDashPattern(dashes)
    return pen


def paint_marks(painter: QPainter, picture: Picture, marks: Iterable[Mark], look: Look) -> None:
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    for mark in marks:
        pen = qt_pen(look, mark.style)
        overhang = look.size(6) if isinstance(mark, Dots) else 1
        painter.setClipRect(picture.area.adjusted(-overhang, -overhang, overhang, overhang))
        painter.setPen(pen)
        match mark:
            case Line(x, y):
                painter.drawPolyline(picture.points(x, y))
            case Dots(x, y):
                painter.setPen(QPen(QColor(look.colours.card), 1.2))
                painter.setBrush(pen.color())
                for point in picture.points(x, y):
                    painter.drawEllipse(point, 4.2 * look.zoom, 4.2 * look.zoom)
            case Band(x, low, high):
                colour = pen.color()
                colour.setAlphaF(mark.opacity)
                painter.setPen(Qt.PenStyle.NoPen)
                painter.setBrush(colour)
                painter.drawPolygon(picture.points(x, high) + picture.points(x, low)[::-1])
            case Rule():
                _paint_upright(painter, picture, mark)


def _paint_upright(painter: QPainter, picture: Picture, rule: Rule) -> None:
    """A rule at a value of x. Its text points the way if it is off the chart."""
    area, points = picture.area, picture.points(rule.value, 0)
    if not points:
        return
    x = points[0].x()
    painter.drawLine(QPointF(x, area.top()), QPointF(x, area.bottom()))
    text = (
        f"{rule.text} →" if x > area.right() + 1 else f"← {rule.text}" if x < area.left() - 1 else rule.text
    )
    width = painter.fontMetrics().horizontalAdvance(text)
    left = max(x, area.left()) + 6 if x + width + 8 < area.right() else min(x, area.right()) - width - 6
    painter.drawText(QPointF(left, area.top() + painter.fontMetrics().ascent() + 1), text)
