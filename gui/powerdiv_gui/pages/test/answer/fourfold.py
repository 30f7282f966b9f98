"""This module provides the tab of further tests for a 2×2 table."""

from functools import partial

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QWidget

from powerdiv import Analysis, InputError, OutOfReach
from powerdiv.basics.pvalue import PValue
from powerdiv.exact.unconditional import is_fourfold, require_unconditional, unconditional_p
from powerdiv.report.tables.analysis_tables import two_sided
from powerdiv.report.tables.fourfold_tables import fourfold_tests
from powerdiv_gui.pages.test.calculation import Calculation
from powerdiv_gui.tasks import Runner
from powerdiv_gui.widgets.basics import button, column, row
from powerdiv_gui.widgets.progress import ProgressBar
from powerdiv_gui.widgets.report_table_view import ReportTableView
from powerdiv_gui.widgets.text import Text

# Up to this many cases the unconditional test takes about a tenth of a second, and starts by itself.
_QUICK_CASES = 5_000
_NOT_RUN = "With this many cases it runs only when asked."


class FourfoldTab(QWidget):
    """The tab of further tests for a 2×2 table, which runs the unconditional exact test on a worker thread.

    That test starts by itself for a small table. For a large one, it waits for the user to press `run`.
    """

    def __init__(self, calculation: Calculation) -> None:
        super().__init__()
        self._calculation = calculation
        self._analysis: Analysis | None = None
        # The counts and δ that the unconditional test is for. Labels and α make no difference to it.
        self._subject: tuple[bytes, float] | None = None
        self._outcome: PValue | str | None = None
        # Quick runs have a runner of their own, so that no progress bar flickers as δ is dragged.
        self._quick, self._slow = Runner(self), Runner(self)
        self._patience = QTimer(self, singleShot=True, interval=80)
        self.table, self.caption = ReportTableView("Further tests of a 2×2 table"), Text("quiet")
        self.run = button("Run the unconditional test", self._run)
        self.progress = ProgressBar(self._slow, "Progress of the unconditional test")
        layout = column((self.table, 1), row(self.run, self.progress, None), self.caption, spacing=3)
        layout.setContentsMargins(4, 0, 0, 0)
        self.setLayout(layout)
        self._patience.timeout.connect(self._refresh)
        self._slow.state_changed.connect(self._refresh)
        calculation.updated.connect(self._drop_outdated)
        self._refresh()

    def display(self, analysis: Analysis | None) -> None:
        """Show the tests of this analysis, or nothing if its table is not 2×2.

        The unconditional test's result is kept unless the counts or δ have changed.
        """
        self._analysis = analysis = analysis if analysis and is_fourfold(analysis.design) else None
        if (subject := _subject(analysis)) != self._subject:
            self._forget()
            self._subject = subject
            if analysis:
                self._begin(analysis)
        if not self._quick.is_busy or self._outcome is not None:
            self._refresh()
        elif not self._patience.isActive():
            # Keep the old table for a few frames to avoid flicker. The new p-value usually arrives by then.
            self._patience.start()

    def _drop_outdated(self) -> None:
        """Cancel a long unconditional test if the counts or δ have changed, even while the tab is hidden."""
        if self._slow.is_busy and _subject(self._calculation.analysis) != self._subject:
            self._analysis = None
            self._forget()

    def _forget(self) -> None:
        self._subject = self._outcome = None
        self._quick.cancel()
        self._slow.cancel()

    def _begin(self, analysis: Analysis) -> None:
        try:
            require_unconditional(analysis.design)
        except (InputError, OutOfReach) as error:
            self._outcome = str(error)
        else:
            if analysis.n <= _QUICK_CASES:
                self._quick.start(partial(unconditional_p, analysis.design, analysis.delta), self._found)

    def _run(self) -> None:
        if analysis := self._analysis:
            self.table.setFocus()
            self._slow.start(partial(unconditional_p, analysis.design, analysis.delta), self._found)

    def _found(self, p: PValue) -> None:
        self._outcome = p
        self._refresh()

    def _refresh(self) -> None:
        self._patience.stop()
        analysis = self._analysis
        is_offered = self._outcome is None and not (self._quick.is_busy or self._slow.is_busy)
        report_table = (
            fourfold_tests(analysis, _NOT_RUN if is_offered else self._outcome) if analysis else None
        )
        self.table.display(two_sided(report_table, self._calculation.result) if report_table else None)
        self.caption.setText(report_table.caption if report_table else "")
        self.run.setVisible(is_offered and analysis is not None)


def _subject(analysis: Analysis | None) -> tuple[bytes, float] | None:
    """Return the counts and δ that identify an unconditional test, or None if the table is not 2×2."""
    if analysis is None or not is_fourfold(analysis.design):
        return None
    return analysis.design.observed.tobytes(), analysis.delta
