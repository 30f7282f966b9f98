"""A panel that scrolls only when the page could not otherwise fit the window."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QObject, QSize, Qt
from PySide6.QtWidgets import QFrame, QScrollArea, QWidget


class Yielding(QScrollArea):
    """It asks for its content's least size, but for no more height than `room` gives."""

    def __init__(self, content: QWidget, room: Callable[[], int]) -> None:
        super().__init__(widgetResizable=True)
        self._content, self._room = content, room
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setWidget(content)

    def minimumSizeHint(self) -> QSize:
        least = self._content.minimumSizeHint()
        return QSize(
            least.width() + self.verticalScrollBar().sizeHint().width(), min(least.height(), self._room())
        )

    def sizeHint(self) -> QSize:
        return self.minimumSizeHint()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Qt has it watch its content. It can also be set to watch whatever decides its room."""
        if event.type() == QEvent.Type.LayoutRequest or (
            event.type() == QEvent.Type.Resize and watched is not self._content
        ):
            self.updateGeometry()
        return super().eventFilter(watched, event)
