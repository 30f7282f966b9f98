"""The Test page's layout."""

from collections.abc import Callable

from PySide6.QtWidgets import QWidget

from powerdiv_gui.pages.table.answer_card import AnswerCard
from powerdiv_gui.pages.table.calculation import Calculation
from powerdiv_gui.pages.table.delta_card import DeltaCard
from powerdiv_gui.pages.table.table_card import TableCard
from powerdiv_gui.widgets.basics import column, holder, side_by_side, stacked
from powerdiv_gui.widgets.lazy import add_enlarge_button


class TablePage(QWidget):
    """It starts with the table and the answer alone, so that they show sooner. `complete` adds the rest."""

    def __init__(self, calculation: Calculation, ask_which_delta: Callable[[], None]) -> None:
        super().__init__()
        self._calculation = calculation
        self.table, self.delta = TableCard(calculation), DeltaCard(calculation, ask_which_delta)
        self.answer = AnswerCard(calculation)
        self._details_place, self._plots_place = column(), column()
        left = holder(column((self.table, 1), self.delta, spacing=8))
        right = holder(column(self.answer, (holder(self._details_place), 1), spacing=8))
        self._lower = holder(self._plots_place)
        self.setLayout(column(stacked((side_by_side((left, 43), (right, 57)), 61), (self._lower, 39))))

    def complete(self) -> None:
        from powerdiv_gui.pages.table.details import Details
        from powerdiv_gui.pages.table.plots import Plots

        self.details, self.plots = Details(self._calculation), Plots(self._calculation)
        add_enlarge_button(self.details.tabs, self._lower, self.details.steps)
        self._details_place.addWidget(self.details)
        self._plots_place.addWidget(self.plots)
