"""Views that cost nothing while they are hidden."""

from collections.abc import Callable, Mapping

from PySide6.QtCore import QEvent, QObject
from PySide6.QtWidgets import QFrame, QTabWidget, QWidget

from powerdiv_gui.widgets.basics import button, card


class WhenShown(QObject):
    """`request` refreshes a widget now if it is visible, and otherwise when it next appears."""

    def __init__(self, widget: QWidget, refresh: Callable[[], None]) -> None:
        super().__init__(widget)
        self._widget, self._refresh = widget, refresh
        self._is_waiting = False

    def request(self) -> None:
        if self._widget.isVisible():
            self._refresh()
        elif not self._is_waiting:
            self._is_waiting = True
            self._widget.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Show:
            self._is_waiting = False
            watched.removeEventFilter(self)
            self._refresh()
        return False


def tab_card(name: str, tabs: Mapping[str, QWidget]) -> tuple[QFrame, QTabWidget]:
    widget = QTabWidget()
    widget.setAccessibleName(name)
    widget.tabBar().setAccessibleName(name)
    for title, tab in tabs.items():
        widget.addTab(tab, title)
    return card(widget, margins=(6, 2, 6, 6)), widget


def add_enlarge_button(tabs: QTabWidget, plots: QWidget, steps: QWidget) -> None:
    """Let the tabs take the plots' room. The worked steps are long, so they take it unasked."""
    enlarge = button("Enlarge", lambda: None, "Hide the plots to make more room")
    enlarge.setCheckable(True)
    enlarge.toggled.connect(plots.setHidden)
    tabs.currentChanged.connect(lambda: enlarge.setChecked(tabs.currentWidget() is steps))
    tabs.setCornerWidget(enlarge)
