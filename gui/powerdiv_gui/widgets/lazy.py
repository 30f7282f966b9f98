"""This module helps with tabs: it puts off refreshing hidden views, and ties the current tab to a setting."""

from collections.abc import Callable, Mapping

from PySide6.QtCore import QEvent, QObject
from PySide6.QtWidgets import QFrame, QTabWidget, QWidget

from powerdiv_gui.widgets.basics import card, holder, row
from powerdiv_gui.widgets.stage import FillButton


class WhenShown(QObject):
    """An event filter that puts off a widget's refresh until the widget is visible."""

    def __init__(self, widget: QWidget, refresh: Callable[[], None]) -> None:
        super().__init__(widget)
        self._widget, self._refresh = widget, refresh
        self._is_waiting = False

    def request(self) -> None:
        """Refresh the widget at once if it is visible, and otherwise once when it next appears."""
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
    """Return a card of tabs, and its QTabWidget. The corner has `buttons` and a button that enlarges the card."""
    widget = QTabWidget()
    widget.setAccessibleName(name)
    widget.tabBar().setAccessibleName(name)
    for title, tab in tabs.items():
        widget.addTab(tab, title)
    widget.setCornerWidget(holder(row(*buttons, FillButton(name), spacing=4)))
    return card(widget, margins=(6, 2, 6, 6)), widget


class KeptTabs:
    """A link between a QTabWidget's current tab and a setting, which names the tab by its id in `pages`.

    While the setting's tab is hidden, the `usual` tab is shown instead. `choose` is called with the id of a tab
    that the user selects.
    """

    def __init__(
        self, tabs: QTabWidget, pages: Mapping[str, QWidget], usual: str, choose: Callable[[str], object]
    ) -> None:
        self._tabs, self._pages, self._usual, self._choose = tabs, pages, usual, choose
        self._is_following = False
        tabs.currentChanged.connect(lambda _: self._report_choice())

    def _report_choice(self) -> None:
        if not self._is_following:
            self._choose(next(key for key, page in self._pages.items() if page is self._tabs.currentWidget()))

    def follow(self, front: str, applying: Mapping[QWidget, bool]) -> None:
        """Show or hide the tabs in `applying`, and bring the one with the id `front` forward if it is shown."""
        tabs, self._is_following = self._tabs, True
        for tab, applies in applying.items():
            if applies != tabs.isTabVisible(place := tabs.indexOf(tab)):
                tabs.setTabVisible(place, applies)
        shown = {key: page for key, page in self._pages.items() if tabs.isTabVisible(tabs.indexOf(page))}
        tabs.setCurrentWidget(shown.get(front, shown[self._usual]))
        self._is_following = False
