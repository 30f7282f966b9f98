"""This module provides a slider that jumps to the pointer and snaps to labelled marks."""

from collections.abc import Mapping

from PySide6.QtCore import QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QSizePolicy, QSlider

from powerdiv_gui.theme import theme

_SNAP_PIXELS = 5


class Slider(QSlider):
    """A horizontal slider that paints itself. `marks` maps the values that it snaps to onto their labels."""

    def __init__(self, name: str, marks: Mapping[int, str] | None = None) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self.setAccessibleName(name)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.marks = dict(marks or {})

    def sizeHint(self) -> QSize:
        labels = self.fontMetrics().height() if self.marks else 0
        return QSize(160, theme().look.size(26) + labels)

    def minimumSizeHint(self) -> QSize:
        return self.sizeHint()

    def place(self, value: int, low: int, high: int) -> None:
        """Set the range and the value without emitting signals, so that the change is not sent back to the
        document.
        """
        self.blockSignals(True)
        self.setRange(low, high)
        self.setValue(value)
        self.blockSignals(False)

    def x_of(self, value: float) -> float:
        """Return the x coordinate of a value on the track, in the widget's pixels."""
        margin = theme().look.size(14)
        return margin + (self.width() - 2 * margin) * (value - self.minimum()) / max(
            self.maximum() - self.minimum(), 1
        )

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self.setSliderDown(True)
            # A click on a label should select its mark, so the snapping distance is larger among the labels.
            on_labels = event.position().y() > theme().look.size(26)
            self._follow(event.position().x(), _SNAP_PIXELS * (4 if on_labels else 1))

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self.isSliderDown():
            self._follow(event.position().x(), _SNAP_PIXELS)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self.setSliderDown(False)

    def _follow(self, x: float, snap: float) -> None:
        low, high = self.x_of(self.minimum()), self.x_of(self.maximum())
        value = round(self.minimum() + (x - low) / max(high - low, 1) * (self.maximum() - self.minimum()))
        nearest = min(self.marks, key=lambda mark: abs(mark - value), default=value)
        self.setValue(nearest if abs(self.x_of(nearest) - x) <= snap else value)

    def paintEvent(self, event: QPaintEvent) -> None:
        look = theme().look
        colours, y = look.colours, look.size(13)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QPen(QColor(colours.border), look.size(5), c=Qt.PenCapStyle.RoundCap))
            painter.drawLine(QPointF(self.x_of(self.minimum()), y), QPointF(self.x_of(self.maximum()), y))
            free_from = -1e9
            for mark, text in self.marks.items():
                x, width = self.x_of(mark), self.fontMetrics().horizontalAdvance(text) + 3
                painter.setPen(QPen(QColor(colours.accent if mark == self.value() else colours.muted), 1.5))
                painter.drawLine(QPointF(x, y - look.size(6)), QPointF(x, y + look.size(8)))
                left = min(max(x - width / 2, 0), self.width() - width)
                if left >= free_from:
                    painter.drawText(QRectF(left, 2 * y, width, y * 2), Qt.AlignmentFlag.AlignHCenter, text)
                    free_from = left + width
            handle = QPointF(self.x_of(self.value()), y)
            if self.hasFocus():
                painter.setPen(QPen(QColor(colours.accent), 1.5))
                painter.drawEllipse(handle, look.size(11), look.size(11))
            painter.setPen(QPen(QColor(colours.card), 2))
            painter.setBrush(QColor(colours.accent))
            painter.drawEllipse(handle, look.size(9), look.size(9))
