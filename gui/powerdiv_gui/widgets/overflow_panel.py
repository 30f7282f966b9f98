"""This module provides a panel that scrolls only when the page could not otherwise fit the window."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QObject, QSize, Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QFrame, QScrollArea, QScrollBar, QWidget


class OverflowPanel(QScrollArea):
    """A scroll area that asks for its content's minimum size, but for no more height than `room` returns.

    Its scroll bar, `bar`, is laid over the content's margin. Qt's own bar would take width from the content, whose
    text would then wrap differently and might need no bar, so that the layout would never settle.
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
        """Ask for a new layout when a watched widget changes this panel's minimum size.

        Qt installs this filter on the content. It can also be installed on any widget that affects `room`. Asking
        for a layout causes another layout event, so the request is made only when the size has changed.
        """
        is_layout = event.type() in (QEvent.Type.LayoutRequest, QEvent.Type.Resize)
        if is_layout and (size := self.minimumSizeHint()) != self._asked:
            self._asked = size
            self.updateGeometry()
        return super().eventFilter(watched, event)
