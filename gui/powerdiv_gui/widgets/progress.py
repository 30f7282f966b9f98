"""This module shows the progress of a background task, with a button that cancels it."""

from PySide6.QtWidgets import QProgressBar, QWidget

from powerdiv_gui.tasks import Runner
from powerdiv_gui.widgets.basics import button, row


class ProgressBar(QWidget):
    """A progress bar and a Cancel button for a task runner, visible only while the runner is busy."""

    def __init__(self, runner: Runner, name: str) -> None:
        super().__init__()
        self._runner = runner
        self._bar = QProgressBar(maximum=1000, textVisible=False)
        self._bar.setAccessibleName(name)
        self._bar.setFixedWidth(110)
        self.cancel = button("Cancel", runner.cancel)
        self.setLayout(row(self._bar, self.cancel))
        self.hide()
        runner.progressed.connect(self._advance)
        runner.state_changed.connect(self._follow)

    def _advance(self, fraction: float) -> None:
        self._bar.setValue(round(1000 * fraction))

    def _follow(self) -> None:
        self._bar.setValue(0)
        self.setVisible(self._runner.is_busy)
