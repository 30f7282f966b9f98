"""This module draws a dot plot, with one dot for each value.

As the values grow in number, the dots shrink and pack closer, until they are drawn as a histogram.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from PySide6.QtCore import QEasingCurve, QPointF, QRectF, Qt, QVariantAnimation, Signal
from PySide6.QtGui import QColor, QKeyEvent, QMouseEvent, QPainter, QPen

from powerdiv.basics.arrays import Bools, Floats, Ints
from powerdiv_gui.look import Look
from powerdiv_gui.plots.chart import Band, Line, Mark, Rule, bars
from powerdiv_gui.plots.marks import DrawnChart, paint_marks
from powerdiv_gui.plots.view import Plot
from powerdiv_gui.session import Session

# The dots' sizes are in pixels. Bars are drawn instead if the dots would be smaller than the smallest, or too many
# to paint within one frame.
_LARGEST_DOT, _SMALLEST_DOT, _MOST_DOTS = 15, 2.5, 2000
_RARE_DOT = 6
_FALL_MS = 280
_STEPS = {Qt.Key.Key_Left: -1, Qt.Key.Key_Right: 1, Qt.Key.Key_Home: -(10**9), Qt.Key.Key_End: 10**9}


@dataclass(frozen=True, eq=False)
class Piles:
    """The values of a dot plot, sorted into equal bins, with the reference curve to draw over them.

    A value beyond the `edges` goes in the bin at that end. `in_tail` flags the values that are at least as extreme
    as the observed one. `curve` is the density that the values should follow, and the y axis reaches at least the
    density `ceiling`. The tail starts at the `observed` rule, and lies to its left if `is_left` is true.
    """

    values: Floats
    in_tail: Bools
    edges: Floats
    curve: tuple[Floats, Floats]
    ceiling: float
    observed: Rule
    is_left: bool

    @property
    def width(self) -> float:
        """Return the width of one bin, in the units of the values."""
        return float(self.edges[1] - self.edges[0])

    @cached_property
    def bins(self) -> Ints:
        """Return the index of the bin that each value falls in."""
        return np.asarray(
            np.clip((self.values - self.edges[0]) / self.width, 0, len(self.edges) - 2), np.int64
        )

    @cached_property
    def counts(self) -> Ints:
        """Return a row for each bin, with the number of its values outside the tail and the number in the tail."""
        return np.bincount(2 * self.bins + self.in_tail, minlength=2 * len(self.edges) - 2).reshape(-1, 2)

    @cached_property
    def levels(self) -> Ints:
        """Return each value's position in its bin's pile, from 0 at the bottom. Values in the tail lie on top."""
        keys = (2 * self.bins + self.in_tail).astype(np.int16)  # NumPy sorts short integers in linear time.
        order, sizes = np.argsort(keys, kind="stable"), self.counts.sum(axis=1)
        levels = np.empty_like(order)
        levels[order] = np.arange(len(order)) - np.repeat(sizes.cumsum() - sizes, sizes)
        return levels

    @property
    def tallest(self) -> float:
        """Return the top of the y axis as a count of values, which holds both the tallest pile and `ceiling`."""
        return max(1.06 * float(self.counts.sum(axis=1).max()), self.ceiling * self.width * len(self.values))

    def bars(self, unit: float) -> list[Mark]:
        """Return the histogram's bars, with the tail's part stacked on top in its own colour.

        `unit` is the height of one value, as a fraction of the plot's height.
        """
        body, whole = unit * self.counts[:, 0], unit * self.counts.sum(axis=1)
        steps = np.repeat(self.edges, 2)[1:-1]
        return [
            bars(self.edges, body, "guide"),
            Band(steps, body.repeat(2), whole.repeat(2), "exact", opacity=0.9),
        ]

    def guides(self, unit: float) -> list[Mark]:
        """Return the tail's shading, the reference curve and the observed rule. `unit` is as for `bars`."""
        x, density = self.curve
        end = self.edges[0 if self.is_left else -1]
        start = float(np.clip(self.observed.value, self.edges[0], self.edges[-1]))
        shade = Band([start, end], 0, 1, "exact", opacity=0.1)
        return [shade, Line(x, unit * density * self.width * len(self.values), "reference"), self.observed]


def figure_marks(piles: Piles | None) -> list[Mark]:
    """Return the marks for a saved or copied figure, which has bars and not dots however few the values are."""
    return [*piles.bars(1 / piles.tallest), *piles.guides(1 / piles.tallest)] if piles else []


@dataclass(frozen=True)
class _Packing:
    """The arrangement of the dots: `abreast` of them side by side in a bin, each in a square of `size` pixels."""

    abreast: int
    size: float

    @classmethod
    def of(cls, piles: Piles, area: QRectF, zoom: float) -> "_Packing":
        room = area.width() / (len(piles.edges) - 1)
        abreast = max(round(math.sqrt(piles.tallest * room / area.height())), 1)
        size = min(room / abreast, area.height() / math.ceil(piles.tallest / abreast), _LARGEST_DOT * zoom)
        if size < _SMALLEST_DOT or len(piles.values) > _MOST_DOTS:
            return cls(1, area.height() / piles.tallest)
        return cls(abreast, size)

    def centres(self, piles: Piles, area: QRectF) -> tuple[Floats, Floats]:
        up, across = np.divmod(piles.levels, self.abreast)
        middles = area.left() + (piles.bins + 0.5) * area.width() / (len(piles.edges) - 1)
        x = middles + (across - (self.abreast - 1) / 2) * self.size
        # If the tail starts within a bin, keep each dot on its own side of the observed rule.
        share = (piles.observed.value - piles.edges[0]) / (piles.edges[-1] - piles.edges[0])
        if 0 < share < 1:
            rule, is_right = area.left() + share * area.width(), piles.in_tail != piles.is_left
            x = np.where(is_right, np.maximum(x, rule), np.minimum(x, rule))
        return x, area.bottom() - (up + 0.5) * self.size


def _paint_dots(painter: QPainter, x: Floats, y: Floats, colour: str, size: float) -> None:
    painter.setPen(QPen(QColor(colour), size, c=Qt.PenCapStyle.RoundCap))
    painter.drawPoints(list(map(QPointF, x.tolist(), y.tolist())))


class DotPlot(Plot):
    """A plot that paints the values of `piles` as dots, and rings the one whose index is `chosen`.

    A click picks the nearest dot, and the arrow keys step through the dots in the order of their values. `picked`
    is emitted with the dot's index.
    """

    picked = Signal(int)

    def __init__(self, session: Session, name: str) -> None:
        super().__init__(session, name)
        self.piles: Piles | None = None
        self.chosen: int | None = None
        self._fall = QVariantAnimation(self, startValue=0.0, endValue=1.0, duration=_FALL_MS)
        self._fall.setEasingCurve(QEasingCurve.Type.InQuad)
        self._fall.valueChanged.connect(lambda: self.update())

    def drop(self) -> None:
        """Start the animation in which the chosen dot falls from the top of the plot to its place."""
        self._fall.stop()
        self._fall.start()

    def place_of(self, dot: int) -> QPointF:
        """Return the centre of the dot with this index, in the widget's pixels."""
        x, y = self._centres()
        return QPointF(x[dot], y[dot])

    def _centres(self) -> tuple[Floats, Floats]:
        assert self.piles and self.picture
        return _Packing.of(self.piles, self.picture.area, self.look().zoom).centres(
            self.piles, self.picture.area
        )

    def paint_over(self, painter: QPainter, picture: DrawnChart, look: Look) -> None:
        if not (piles := self.piles):
            return
        area, packing = picture.area, _Packing.of(piles, picture.area, look.zoom)
        unit, has_dots = packing.size / packing.abreast / area.height(), packing.size >= _SMALLEST_DOT
        paint_marks(painter, picture, [*([] if has_dots else piles.bars(unit)), *piles.guides(unit)], look)
        x, y = packing.centres(piles, area)
        if self.chosen is not None and self._fall.state() == QVariantAnimation.State.Running:
            y[self.chosen] = area.top() + self._fall.currentValue() * (y[self.chosen] - area.top())
        painter.setClipping(False)
        if has_dots:
            _paint_dots(
                painter, x[~piles.in_tail], y[~piles.in_tail], look.pen("guide")[0], 0.9 * packing.size
            )
            _paint_dots(painter, x[piles.in_tail], y[piles.in_tail], look.pen("exact")[0], 0.9 * packing.size)
        else:  # A bar of the tail that is too low to see keeps a dot.
            is_top = piles.in_tail & (piles.levels == piles.counts.sum(axis=1)[piles.bins] - 1)
            is_low = is_top & (piles.counts[piles.bins, 1] * packing.size < look.size(_RARE_DOT) / 2)
            _paint_dots(painter, x[is_low], y[is_low], look.pen("exact")[0], look.size(_RARE_DOT))
        if self.chosen is not None:
            radius = max(packing.size / 2, look.size(3)) + 2
            painter.setPen(QPen(QColor(look.colours.accent), look.size(2)))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawEllipse(QPointF(x[self.chosen], y[self.chosen]), radius, radius)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if self.piles and self.is_current and event.button() == Qt.MouseButton.LeftButton:
            x, y = self._centres()
            self.picked.emit(int(np.hypot(x - event.position().x(), y - event.position().y()).argmin()))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if not (self.piles and self.chosen is not None and event.key() in _STEPS):
            super().keyPressEvent(event)
            return
        order = np.argsort(self.piles.values, kind="stable").tolist()
        place = order.index(self.chosen) + _STEPS[Qt.Key(event.key())]
        self.picked.emit(order[min(max(place, 0), len(order) - 1)])
