"""The grid, with its views and the options that belong to the table."""

from PySide6.QtWidgets import QCheckBox, QWidget

from powerdiv.basics.limits import MAX_CATEGORIES, check_whole
from powerdiv_gui.pages.table.calculation import Calculation
from powerdiv_gui.pages.table.cell_views import VIEWS, cell_view, explanation
from powerdiv_gui.theme import theme
from powerdiv_gui.widgets.basics import Choice, card, column, holder, label, live_label, row, tooltip
from powerdiv_gui.widgets.field import Problem, TextField, number_field
from powerdiv_gui.widgets.grid import Grid
from powerdiv_gui.widgets.grid_tools import grid_tools


class TableCard(QWidget):
    def __init__(self, calculation: Calculation) -> None:
        super().__init__()
        self._calculation, session = calculation, calculation.session
        self._shown: object = None
        self.grid = Grid(session, "test", "Table of counts")
        self.grid.setObjectName("grid")
        self.view = Choice("What the grid shows", VIEWS, lambda view: session.adjust("test", view=view))
        self.problem = Problem()
        self.yates = QCheckBox("Yates' correction")
        self.yates.setAccessibleName("Yates' correction")
        self.yates.clicked.connect(lambda checked: session.adjust("test", yates=checked))
        self.expected = TextField(
            "Expected proportions",
            "equal, or such as 9:3:3:1",
            lambda text: session.adjust("test", expected=text),
        )
        self.estimated = number_field(
            "Estimated parameters",
            lambda count: check_whole(count, "The number of estimated parameters", 0, MAX_CATEGORIES),
            lambda count: session.adjust("test", estimated=count),
            self.problem,
            2,
        )
        self._fit_options = holder(
            row(label("Expected"), self.expected, label("Estimated parameters"), self.estimated)
        )
        self._variables, self._caption, self._tools = (
            live_label("title"),
            live_label("quiet"),
            grid_tools(self.grid),
        )
        top, bottom = row(self.view, (self._variables, 1), self._tools), row((self._caption, 1), self.yates)
        self.setLayout(column(card(top, (self.grid, 1), self.problem, self._fit_options, bottom)))
        calculation.updated.connect(self._refresh)
        theme().changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        calculation = self._calculation
        draft, state, analysis = (
            calculation.session.document.table,
            calculation.session.document.test,
            calculation.analysis,
        )
        view = state.view if analysis else "observed"  # A table with a problem must be open to editing.
        shown = (draft, view, None if view == "observed" else analysis)
        if shown != self._shown:
            self._shown = shown
            self.grid.refresh(cell_view(view, analysis) if analysis else None)
        self.view.select(view)
        self.view.setEnabled(analysis is not None)
        self.problem.report(calculation.problem)
        self._variables.setText(" by ".join(filter(None, (draft.row_title, draft.column_title))))
        caption = (
            explanation(view, calculation.design) or draft.source or "Double-click a label to rename it."
        )
        self._caption.setText(caption)
        self._caption.setToolTip(tooltip(caption))
        self.yates.setChecked(state.yates)
        self.yates.setVisible(state.yates or bool(analysis and analysis.df == 1))
        self.expected.display(state.expected)
        self.estimated.display(state.estimated)
        self._fit_options.setVisible(min(draft.shape) == 1)
        self._tools.setVisible(not theme().look.presenting)
