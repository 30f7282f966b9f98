"""This module has the commands that copy the Test page's result, report it, and ask which δ suits its table."""

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Qt, Signal

from powerdiv import InputError
from powerdiv.answer.result import Result
from powerdiv.answer.scheduling import is_settled, settle
from powerdiv.documents.model.settings import SimulationState
from powerdiv_gui.files.documents import Documents
from powerdiv_gui.pages.test.calculation import Calculation
from powerdiv_gui.tasks import Runner
from powerdiv_gui.widgets.banner import Banner

if TYPE_CHECKING:
    from powerdiv_gui.exporting.reporting import Report

_REPLACED = "“Which δ?” replaced the design and settings that you had on the Simulation page."


class ResultCommands(QObject):
    """The window's commands that act on the Test page's result.

    `copier` finds the p-values that the APA sentence is waiting for. `waiting` carries a status message that
    applies until `copier` finishes.
    """

    waiting = Signal(str)

    def __init__(self, calculation: Calculation, documents: Documents, banner: Banner) -> None:
        super().__init__(calculation)
        self._calculation, self._session = calculation, calculation.session
        self._documents, self._banner = documents, banner
        self.copier = Runner(self, urgent=True)
        self._asked: SimulationState | None = None

    def copy_sentence(self) -> None:
        """Copy the APA sentence to the clipboard, once every p-value that could change it has been found."""
        from powerdiv.report.prose.apa import apa_sentence
        from powerdiv_gui.clipboard import copy_text

        def copy(result: Result) -> None:
            sentence = apa_sentence(result)
            copy_text(sentence.text, sentence.html)
            self._session.told.emit("Copied the APA sentence")

        self.copier.cancel()
        if result := self._result():
            if is_settled(result):
                copy(result)
            else:
                self.waiting.emit("The sentence will be copied when its exact p-value is found…")
                self.copier.start(partial(settle, result), copy)

    def report(self) -> "Report | None":
        """Return the report of the current table. If it has no result, say so in the banner and return None."""
        from powerdiv_gui.pages.test.report import table_report

        return table_report(self._calculation) if self._result() else None

    def _result(self) -> Result | None:
        """Commit any typing, stop Play and return the result. If there is none, say so in the banner."""
        self._documents.finish_typing()
        self._session.play(None)  # What is reported is at the δ that the user chose.
        if self._calculation.result is None:
            self._banner.say("There is no result to report until the Test page's table can be tested.")
        return self._calculation.result

    def ask_which_delta(self) -> None:
        """Run a simulation of this table's null hypothesis, to show which δ holds the test's level.

        It opens the Simulation page. If that replaces settings that the user made there, the banner offers Undo.
        """
        from powerdiv.documents.question.studies import which_delta

        session, design = self._session, self._calculation.design
        assert design
        try:
            null, settings = which_delta(design, session.committed.test)
        except InputError as error:
            self._banner.say(str(error))
            return
        before = session.committed.simulation
        was_edited = before != self._asked and replace(before, shown_n=0) != SimulationState(shown_n=0)
        session.replace_table("simulation", null, "asking which δ", **settings)
        session.show_page("simulation")
        self._asked = session.committed.simulation
        if was_edited and self._asked != before:
            self._banner.say(_REPLACED, "Undo", session.undo_stack.undo)
            session.undo_stack.indexChanged.connect(self._withdraw, Qt.ConnectionType.SingleShotConnection)
        session.simulation_wanted.emit()

    def _withdraw(self) -> None:
        """Hide the banner's offer of Undo once the undo stack moves, since it would then undo a different step."""
        if self._banner.message.text() == _REPLACED:
            self._banner.hide()
