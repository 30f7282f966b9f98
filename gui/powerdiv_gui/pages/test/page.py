"""This module lays out the Test page, both in the ordinary window and in a presentation."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QMenu, QSizePolicy, QWidget

from powerdiv_gui.conventions import in_own_keys
from powerdiv_gui.pages.test.answer.answer_card import AnswerCard
from powerdiv_gui.pages.test.calculation import Calculation
from powerdiv_gui.pages.test.input.delta_card import DeltaCard
from powerdiv_gui.pages.test.input.table_card import TableCard
from powerdiv_gui.widgets.basics import card, column, holder, menu_button, side_by_side, stacked
from powerdiv_gui.widgets.lazy import WhenShown
from powerdiv_gui.widgets.overflow_panel import OverflowPanel
from powerdiv_gui.widgets.small_table import SmallTable
from powerdiv_gui.widgets.stage import Stage, card_of
from powerdiv_resources import EXAMPLES

_UNLIMITED = 100_000


class TablePage(Stage):
    """The Test page, with the table and δ on the left, the answer and its details on the right, and plots below.

    It is built with only the table, δ and the answer, so that they appear sooner. `complete` adds the rest.
    `glance` is a small copy of the table, shown when an enlarged plot hides the grid. `example_wanted` carries the
    title of the example that the user chose from the presentation's bar.
    """

    example_wanted = Signal(str)

    def __init__(self, calculation: Calculation, ask_which_delta: Callable[[], None]) -> None:
        super().__init__()
        self._calculation = calculation
        self.table, self.delta = TableCard(calculation), DeltaCard(calculation, ask_which_delta)
        self.answer = AnswerCard(calculation)
        self._details_place, self._plots_place = column(), column()
        self.glance = SmallTable("The table")
        self._glance_card = card((self.glance, 1), margins=(12, 3, 10, 3))
        self._glance_card.hide()
        left = column((self.table, 1), self.delta, (self._glance_card, 1), spacing=8)
        right = column(self.answer, (holder(self._details_place), 1), spacing=8)
        for side, panel in ((left, self.delta), (right, self.answer)):
            panel.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Maximum)
            side.addStretch(0)  # The stretch takes spare room only while the table or the details are hidden.
        # The answer's side is added first, so that Tab and a screen reader come to it first.
        self._lower = holder(self._plots_place)
        self._answer_side = OverflowPanel(holder(right), self._room_above_plots)
        self._upper = upper = side_by_side((self._answer_side, 57), (table_side := holder(left), 43))
        upper.insertWidget(0, table_side)
        self._answer_side.lower()
        self._rows = stacked((upper, 61), (self._lower, 39))
        upper.lower()
        self.setLayout(column(self._rows))
        self.rearranged.connect(self._follow_stage)
        # Queued, because the window first gives the grid the focus.
        calculation.session.begun.connect(self._begin, Qt.ConnectionType.QueuedConnection)

    def complete(self) -> None:
        """Build the parts that were put off for a quick start: the details, the plots and the presentation's
        bar.
        """
        from powerdiv_gui.pages.test.answer.details import Details
        from powerdiv_gui.pages.test.plots.plot_tabs import Plots
        from powerdiv_gui.plots.presenter import Presenter

        self.details, self.plots = Details(self._calculation), Plots(self._calculation, self)
        if view := self.parentWidget():
            view.installEventFilter(self._answer_side)
        self.give_way(self._lower, self.details.tabs, self.details.steps)
        self._follow_steps()  # The document may have opened with the Steps tab in front.
        self._details_place.addWidget(self.details)
        self._plots_place.addWidget(self.plots)
        self.examples = menu_button(in_own_keys("Examples (Alt+X)"), "Open an example", self._offer_examples)
        panels = {"Table": self.table, "Details": card_of(self.details.tabs)}
        self.presenter = Presenter(self, panels, self.examples)
        self._calculation.updated.connect(self.presenter.follow_cards)
        self._calculation.updated.connect(WhenShown(self.glance, self._show_glance).request)
        self._show_glance()
        self.presenter.add_key("Alt+X", self.examples.showMenu)

    def _room_above_plots(self) -> int:
        """Return the greatest height for the answer and its details.

        With large text they scroll within it, so that the plots stay in the window.
        """
        view = self.parentWidget()
        if view is None or self.filled is not None:
            return _UNLIMITED
        plots = 0 if self._lower.isHidden() else self._lower.minimumSizeHint().height() + 8
        return max(view.height() - plots, view.height() // 2)

    def _offer_examples(self, menu: QMenu) -> None:
        for title in EXAMPLES:
            menu.addAction(title, partial(self.example_wanted.emit, title))

    def first_view(self) -> QWidget:
        """Return the plot that a presentation starts with, which `Plots.leading` chooses."""
        return self.plots.leading

    def _show_glance(self) -> None:
        design = self._calculation.design
        self.glance.display(design.table if design else None)

    def make_room(self, panel: QWidget) -> Sequence[QWidget]:
        """Return the cards that stay visible beside the enlarged `panel`. For a plot, also move the splitters."""
        if self._lower.isAncestorOf(panel):
            self._rows.setSizes([1, _UNLIMITED])
            self._upper.setSizes([3600, 6400])
        elif self.details.isAncestorOf(panel):
            return [self.answer] if self.leader else []
        elif self.table.isAncestorOf(panel):
            return [self.delta, self.answer, self.details] if self.leader else [self.delta]
        return [self.delta, self.answer]

    def _follow_stage(self) -> None:
        """Shorten the answer while an enlarged panel hides the grid, and show the small table beside a plot."""
        is_brief = self.filled is not None and not self.table.isVisibleTo(self)
        self.answer.set_brief(is_brief)
        self._answer_side.updateGeometry()
        self._glance_card.setVisible(is_brief and self.delta.isVisibleTo(self))
        if is_brief and self.leader and self.delta.isVisible() and not self.presenter.tabs.hasFocus():
            self.delta.slider.setFocus()

    def _begin(self) -> None:
        """Choose the view and the focus for a newly opened document, so that keys never go to a hidden grid."""
        if self.filled is None or not self.isVisible():
            return
        if self.leader is None:
            self.fill(None)
        elif self._calculation.design is None:
            self.presenter.show_view(self.table)
        elif self._lower.isAncestorOf(self.filled):
            self.presenter.show_view(self.first_view())
        if self.table.isVisible():
            self.table.grid.setFocus()
        else:
            (self.delta.slider if self.delta.isVisible() else self.presenter.tabs).setFocus()
