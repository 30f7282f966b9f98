"""A panel that scrolls only when the page could not otherwise fit the window."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QObject, QSize, Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QFrame, QScrollArea, QScrollBar, QWidget


class Yielding(QScrollArea):
    """It asks for its content's least size, but for no more height than `room` gives.

    Its scroll bar lies over the content's margin. Qt's own would take width from the content, whose text would
    wrap anew and might then need no bar, and so on without end.
    """

    def __init__(self, content: QWidget, room: Callable[[], int]) -> None:
        super().__init__(widgetResizable=True)
        self._content, self._room = content, room
        self._asked = QSize()
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.bar, own = QScrollBar(Qt.Orientation.Vertical, self), self.verticalScrollBar()
        self.bar.hide()
        self.bar.valueChanged.connect(own.setValue)
        own.valueChanged.connect(self.bar.setValue)
        own.rangeChanged.connect(self._place_bar)
        self.setWidget(content)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._place_bar()

    def _place_bar(self) -> None:
        width, most = self.bar.sizeHint().width(), self.verticalScrollBar().maximum()
        self.bar.setGeometry(self.width() - width, 0, width, self.height())
        self.bar.setRange(0, most)
        self.bar.setPageStep(self.height())
        self.bar.setVisible(most > 0)

    def minimumSizeHint(self) -> QSize:
        least = self._content.minimumSizeHint()
        return QSize(least.width(), min(least.height(), self._room()))

    def sizeHint(self) -> QSize:
        return self.minimumSizeHint()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Qt has it watch its content. It can also be set to watch whatever decides its room.

        Asking for a layout brings another such event, so it asks only when its size has changed.
        """
        is_layout = event.type() in (QEvent.Type.LayoutRequest, QEvent.Type.Resize)
        if is_layout and (size := self.minimumSizeHint()) != self._asked:
            self._asked = size
            self.updateGeometry()
        return super().eventFilter(watched, event)
