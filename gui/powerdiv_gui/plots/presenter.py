"""This module provides the bar of tabs that shows one plot or panel at a time during a presentation."""

from collections.abc import Callable, Mapping
from functools import partial

from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QBoxLayout, QSplitter, QTabBar, QTabWidget, QWidget

from powerdiv_gui.conventions import in_own_keys
from powerdiv_gui.plots.view import plot_in
from powerdiv_gui.theme import theme
from powerdiv_gui.widgets.basics import label, row
from powerdiv_gui.widgets.stage import FillButton, Stage, card_of, lineage


def _tabs_of(plot: QWidget) -> QTabWidget:
    return next(each for each in lineage(plot) if isinstance(each, QTabWidget))


class Presenter(QWidget):
    """The bar that chooses which plot or panel fills a page during a presentation. It is hidden at other times.

    It adds itself to the bottom of `stage`. It has a tab for each of the stage's plots, and then one for each of
    `panels`, which maps titles to widgets. The `extras` are placed at its right end.
    """

    def __init__(self, stage: Stage, panels: Mapping[str, QWidget], *extras: QWidget) -> None:
        super().__init__()
        self._stage = stage
        cards = sorted(stage.findChildren(QTabWidget), key=_place)
        tabs = [
            (tab, card.tabText(i)) for card in cards for i in range(card.count()) if (tab := card.widget(i))
        ]
        plots = {tab: title for tab, title in tabs if plot_in(tab)}
        self._plots = list(plots)
        self._views: list[QWidget] = [*self._plots, *panels.values()]
        self.tabs = QTabBar(drawBase=False, expanding=False)
        self.tabs.setAccessibleName("What to show")
        for place, title in enumerate([*plots.values(), *panels]):
            self.tabs.addTab(title)
            if place < 9:
                self.add_key(f"Alt+{place + 1}", partial(self._go, place))
        self.add_key("PgDown", partial(self._step, 1))
        self.add_key("PgUp", partial(self._step, -1))
        keys = label(in_own_keys(f"PgUp, PgDn, Alt+1…{min(len(self._views), 9)}"), "quiet")
        self.setLayout(row((self.tabs, 1), keys, *extras, spacing=10))
        layout = stage.layout()
        assert isinstance(layout, QBoxLayout)
        layout.setStretch(0, 1)
        layout.addWidget(self)
        self.hide()
        self.follow_cards()
        self.tabs.currentChanged.connect(self._show)
        theme().changed.connect(self._follow)
        self._follow()

    def add_key(self, key: str, action: Callable[[], object]) -> None:
        """Add a keyboard shortcut that works throughout the window, but only while the bar is
        visible.
        """
        QShortcut(QKeySequence(key), self).activated.connect(action)

    def show_view(self, view: QWidget) -> None:
        """Select the tab of this plot or panel, and enlarge it if a presentation is under way."""
        self.tabs.setCurrentIndex(self._views.index(view))
        self._show()

    def follow_cards(self) -> None:
        """Match the bar's plot tabs to those in the page's cards: which are visible, and which is in front."""
        for place, plot in enumerate(self._plots):
            tabs = _tabs_of(plot)
            if (applies := tabs.isTabVisible(tabs.indexOf(plot))) != self.tabs.isTabVisible(place):
                self.tabs.setTabVisible(place, applies)
        # Another table, or an undo, can bring another plot to the front of the card on show.
        if self._stage.leader is self and (shown := self._views[self.tabs.currentIndex()]) in self._plots:
            self.tabs.setCurrentIndex(self._views.index(_tabs_of(shown).currentWidget()))

    def _offered(self) -> list[int]:
        return [place for place in range(self.tabs.count()) if self.tabs.isTabVisible(place)]

    def _go(self, number: int) -> None:
        if number < len(offered := self._offered()):
            self.tabs.setCurrentIndex(offered[number])

    def _step(self, step: int) -> None:
        offered = self._offered()
        self._go((offered.index(self.tabs.currentIndex()) + step) % len(offered))

    def _follow(self) -> None:
        """Enter or leave the presentation's layout, according to the theme."""
        stage, presenting = self._stage, theme().look.presenting
        if presenting == (stage.leader is self):
            return
        if presenting and not stage.filled and (first := stage.first_view()):
            self.show_view(first)
        if stage.filled and presenting:  # A panel that is already enlarged stays on show.
            for place, view in enumerate(self._views):
                if view.isVisibleTo(stage) and stage.filled in lineage(view):
                    self.tabs.setCurrentIndex(place)
        stage.fill(None)
        stage.leader = self if presenting else None
        self.setVisible(presenting)
        for tabs in {_tabs_of(plot) for plot in self._plots}:
            tabs.tabBar().setHidden(presenting)
            tabs.cornerWidget().setHidden(presenting)
        for button in stage.findChildren(FillButton):
            button.setHidden(presenting)
        self._show()

    def _show(self) -> None:
        if self._stage.leader is not self:
            return
        view = self._views[self.tabs.currentIndex()]
        if view in self._plots:
            _tabs_of(view).setCurrentWidget(view)
            view = card_of(view)
        self._stage.fill(view)


def _place(tabs: QTabWidget) -> int:
    """Return the index of the tabs' card in its splitter, or 0 if it is not in a splitter."""
    card = card_of(tabs)
    parent = card.parentWidget()
    return parent.indexOf(card) if isinstance(parent, QSplitter) else 0
