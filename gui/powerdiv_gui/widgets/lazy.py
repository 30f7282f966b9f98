"""Views that cost nothing while they are hidden."""

from collections.abc import Callable, Mapping

from PySide6.QtCore import QEvent, QObject
from PySide6.QtWidgets import QFrame, QTabWidget, QWidget

from powerdiv_gui.widgets.basics import card, holder, row
from powerdiv_gui.widgets.stage import FillButton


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


def tab_card(name: str, tabs: Mapping[str, QWidget], *buttons: QWidget) -> tuple[QFrame, QTabWidget]:
    widget = QTabWidget()
    widget.setAccessibleName(name)
    widget.tabBar().setAccessibleName(name)
    for title, tab in tabs.items():
        widget.addTab(tab, title)
    widget.setCornerWidget(holder(row(*buttons, FillButton(name), spacing=4)))
    return card(widget, margins=(6, 2, 6, 6)), widget


class KeptTabs:
    """Tabs whose front one is a setting. While that one does not apply, the `usual` one stands in for it."""

    def __init__(self, tabs: QTabWidget, usual: str, choose: Callable[[str], object]) -> None:
        self._tabs, self._usual, self._is_following = tabs, usual, False
        tabs.currentChanged.connect(lambda place: None if self._is_following else choose(tabs.tabText(place)))

    def follow(self, front: str, applying: Mapping[QWidget, bool]) -> None:
        tabs, self._is_following = self._tabs, True
        for tab, applies in applying.items():
            if applies != tabs.isTabVisible(place := tabs.indexOf(tab)):
                tabs.setTabVisible(place, applies)
        places = {tabs.tabText(place): place for place in range(tabs.count()) if tabs.isTabVisible(place)}
        tabs.setCurrentIndex(places.get(front, places[self._usual]))
        self._is_following = False
