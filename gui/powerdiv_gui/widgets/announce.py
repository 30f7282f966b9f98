"""Telling a screen reader of something that changed away from the focus."""

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QWidget

_REST_MS = 600


def announce(widget: QWidget, text: str) -> None:
    from PySide6.QtGui import QAccessible, QAccessibleAnnouncementEvent

    if text:
        QAccessible.updateAccessibility(QAccessibleAnnouncementEvent(widget, text))


class Announcer(QTimer):
    """Announces a changing text once it has rested, if it is new and its widget is in view."""

    def __init__(self, widget: QWidget) -> None:
        super().__init__(widget, singleShot=True, interval=_REST_MS)
        self._widget, self._text, self._said = widget, "", ""
        self.timeout.connect(self._say)

    def follow(self, text: str) -> None:
        self._text = text
        self.start()

    def _say(self) -> None:
        if self._text != self._said and self._widget.isVisible():
            self._said = self._text
            announce(self._widget, self._text)
