"""This module provides the banner, which shows a message across the top of the window without blocking it."""

from collections.abc import Callable

from PySide6.QtWidgets import QFrame

from powerdiv_gui.widgets.announce import announce
from powerdiv_gui.widgets.basics import button, row
from powerdiv_gui.widgets.text import Text


class Banner(QFrame):
    """A strip with a message, an optional action button (`offer`) and a Dismiss button. It starts hidden."""

    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("banner")
        self.message = Text()
        self._action: Callable[[], object] | None = None
        self.offer = button("Act", self._act)
        layout = row((self.message, 1), self.offer, button("Dismiss", self.hide))
        layout.setContentsMargins(10, 4, 6, 4)
        self.setLayout(layout)
        self.hide()

    def say(self, message: str, offer: str = "", action: Callable[[], object] | None = None) -> None:
        """Show the banner with this message, and announce the message to a screen reader.

        If there is an `action`, a button labelled `offer` hides the banner and calls it.
        """
        self.message.setText(message)
        self.offer.setText(offer)
        self.offer.setAccessibleName(offer)
        self.offer.setVisible(bool(action))
        self._action = action
        self.show()
        self.message.relax()
        announce(self, message)

    def _act(self) -> None:
        self.hide()
        if self._action:
            self._action()
