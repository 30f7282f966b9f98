"""The Test page's layout."""

from collections.abc import Callable

from PySide6.QtWidgets import QWidget

from powerdiv_gui.pages.table.answer_card import AnswerCard
from powerdiv_gui.pages.table.calculation import Calculation
from powerdiv_gui.pages.table.delta_card import DeltaCard
from powerdiv_gui.pages.table.details import Details
from powerdiv_gui.pages.table.plots import Plots
from powerdiv_gui.pages.table.table_card import TableCard
from powerdiv_gui.widgets.basics import column, holder, side_by_side, stacked
from powerdiv_gui.widgets.lazy import add_enlarge_button


class TablePage(QWidget):
    def __init__(self, calculation: Calculation, ask_which_delta: Callable[[], None]) -> None:
        super().__init__()
        self.table, self.delta = TableCard(calculation), DeltaCard(calculation, ask_which_delta)
        self.answer, self.details = AnswerCard(calculation), Details(calculation)
        self.plots = Plots(calculation)
        add_enlarge_button(self.details.tabs, self.plots, self.details.steps)
        left = holder(column((self.table, 1), self.delta, spacing=8))
        right = holder(column(self.answer, (self.details, 1), spacing=8))
        self.setLayout(column(stacked((side_by_side((left, 43), (right, 57)), 60), (self.plots, 40))))
