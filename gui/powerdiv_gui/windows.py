"""The windows that are open, each with a document of its own."""

from typing import Generic, TypeVar

from PySide6.QtWidgets import QWidget

_Window = TypeVar("_Window", bound=QWidget)


class Windows(Generic[_Window]):
    """Holds each window until Qt has deleted it, so that Python's collector never does so on another thread."""

    def __init__(self) -> None:
        self.open: list[_Window] = []
        self._held: dict[int, _Window] = {}

    def add(self, window: _Window) -> None:
        key = id(window)
        self.open.append(window)
        self._held[key] = window
        window.destroyed.connect(lambda: self._held.pop(key))

    def remove(self, window: _Window) -> None:
        self.open.remove(window)
        window.deleteLater()

    def front(self) -> _Window | None:
        """The window in use, or else the newest."""
        return max(reversed(self.open), key=lambda window: window.isActiveWindow(), default=None)

    def close_all(self) -> None:
        """Each window asks about its own unsaved work, and one that stays open ends the round."""
        while (window := self.front()) and window.close() and window not in self.open:
            pass
