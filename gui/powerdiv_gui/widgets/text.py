"""Text that is never cut: it wraps, and claims the room that it then needs."""

from PySide6.QtCore import QEvent, QSize, Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QLabel, QSizePolicy


class Text(QLabel):
    """Always plain, since much of it is the user's own.

    It keeps the greatest height that it has needed until `relax`, so that a drag does not shake the page.
    """

    def __init__(self, role: str = "", name: str = "") -> None:
        super().__init__()
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setProperty("role", role)
        self.setObjectName(name)
        self.setWordWrap(True)
        self.setAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignTop)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)

    def setText(self, text: str) -> None:
        if text != self.text():
            super().setText(text)
            self._claim(self.minimumHeight())

    def relax(self) -> None:
        self._claim(0)

    def sizeHint(self) -> QSize:
        return self.minimumSize()

    def hasHeightForWidth(self) -> bool:
        """A splitter takes no notice of this, so the height is set outright."""
        return False

    def resizeEvent(self, event: QResizeEvent) -> None:
        if event.size().width() != event.oldSize().width():
            self.relax()

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.FontChange:
            self.relax()

    def _claim(self, least: int) -> None:
        metrics, text = self.fontMetrics(), self.text()
        longest = max(text.split(" "), key=len).split("\n")
        self.setMinimumWidth(min(max(map(metrics.horizontalAdvance, longest)), 24 * metrics.height()) + 2)
        needed = metrics.boundingRect(0, 0, self.width(), 0, Qt.TextFlag.TextWordWrap, text or " ").height()
        self.setFixedHeight(max(needed, least))
