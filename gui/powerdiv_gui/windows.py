"""This module keeps track of the open windows, each of which has its own document."""

from typing import Generic, TypeVar

from PySide6.QtWidgets import QWidget

_Window = TypeVar("_Window", bound=QWidget)


class Windows(Generic[_Window]):
    """The list of open windows.

    It keeps a reference to each window until Qt has deleted it, so that Python's garbage collector never deletes
    one on another thread.
    """

    def __init__(self) -> None:
        self.open: list[_Window] = []
        self._held: dict[int, _Window] = {}

    def add(self, window: _Window) -> None:
        """List a window as open, and keep a reference to it until it is destroyed."""
        key = id(window)
        self.open.append(window)
        self._held[key] = window
        window.destroyed.connect(lambda: self._held.pop(key))

    def remove(self, window: _Window) -> None:
        """Take a window off the list, and schedule its deletion."""
        self.open.remove(window)
        window.deleteLater()

    def front(self) -> _Window | None:
        """Return the active window, or else the newest, or None if none is open."""
        return max(reversed(self.open), key=lambda window: window.isActiveWindow(), default=None)

    def close_all(self) -> None:
        """Close the windows in turn, each asking about its unsaved work, and stop if one stays open."""
        while (window := self.front()) and window.close() and window not in self.open:
            pass
