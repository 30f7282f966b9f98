"""This module tells a screen reader about changes that happen away from the keyboard focus."""

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QWidget

_REST_MS = 600


def announce(widget: QWidget, text: str) -> None:
    """Ask the screen reader to speak `text` on behalf of `widget`. Empty text is ignored."""
    from PySide6.QtGui import QAccessible, QAccessibleAnnouncementEvent

    if text:
        QAccessible.updateAccessibility(QAccessibleAnnouncementEvent(widget, text))


class Announcer(QTimer):
    """A timer that announces a changing text to a screen reader once the text has stopped changing.

    Nothing is announced if the text is the same as the last announcement, or if the widget is not visible.
    """

    def __init__(self, widget: QWidget) -> None:
        super().__init__(widget, singleShot=True, interval=_REST_MS)
        self._widget, self._text, self._said = widget, "", ""
        self.timeout.connect(self._say)

    def follow(self, text: str) -> None:
        """Record the latest text, and restart the delay after which it is announced."""
        self._text = text
        self.start()

    def _say(self) -> None:
        if self._text != self._said and self._widget.isVisible():
            self._said = self._text
            announce(self._widget, self._text)
