"""This module provides the editor for the probability matrix on the Power and Simulation pages."""

import re
from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QMenu, QWidget

from powerdiv import InputError, Table
from powerdiv.basics.formatting import format_number
from powerdiv.documents.sheet.editable_table import EditableTable
from powerdiv.planning.population import (
    ALTUN_ALTERNATIVES,
    ALTUN_NULLS,
    NotNormalised,
    Population,
    make_population,
)
from powerdiv_gui.session import GridPage, Session
from powerdiv_gui.widgets.basics import button, column, menu_button, row
from powerdiv_gui.widgets.field import Problem
from powerdiv_gui.widgets.grid.grid import Grid
from powerdiv_gui.widgets.text import Text

_SHOWN_NOTES = ("expected-rescaled", "empty-dropped")


class DesignEditor(QWidget):
    """A grid of cell probabilities, with a menu that fills it and a line that gives its effect size and df."""

    def __init__(self, session: Session, page: GridPage) -> None:
        super().__init__()
        self._session, self._page = session, page
        self.grid = Grid(session, page, "Probability matrix")
        self.problem, self._summary = Problem(), Text("quiet")
        self.rescale = button(
            "Rescale to 1", lambda: self.grid.change_in_place("rescaling", EditableTable.rescaled)
        )
        self.fill = menu_button(
            "Fill from", "Use the Test page's table, or one of Altun's designs", self._offer
        )
        top = row(self.fill, None, self.grid.tools())
        self.setLayout(column(top, (self.grid, 1), row((self.problem, 1), self.rescale), self._summary))

    def _offer(self, menu: QMenu) -> None:
        menu.addAction("The Test page's table", partial(self._fill, self._session.document.table.rescaled))
        for kind, matrices in (("with an effect", ALTUN_ALTERNATIVES), ("with no effect", ALTUN_NULLS)):
            menu.addSeparator()
            for size, matrix in matrices.items():
                name = f"Altun (2024), {size} {kind}"
                menu.addAction(name, partial(self._fill, partial(EditableTable.of, Table(matrix), name)))

    def _fill(self, make: Callable[[], EditableTable]) -> None:
        self.grid.change_in_place("filling", lambda _: make())

    def population(self) -> Population | None:
        """Refresh the editor from the document, and return the population that its matrix describes.

        If the matrix is not valid, show what is wrong with it and return None.
        """
        self.grid.refresh()
        editable, population, error = self._session.editable(self._page), None, None
        try:
            population = make_population(editable.table(), expected=editable.weights())
        except InputError as caught:
            error = caught
        self.problem.report(re.sub(r"\bcount\b", "probability", str(error or "")))
        self.rescale.setVisible(isinstance(error, NotNormalised))
        lines = [editable.source]
        if population:
            lines.insert(
                0, f"w = {format_number(population.w * population.has_effect, 4)}, df = {population.df}"
            )
            lines += [note.message for note in population.notes if note.code in _SHOWN_NOTES]
        self._summary.setText(". ".join(filter(None, lines)))
        return population
