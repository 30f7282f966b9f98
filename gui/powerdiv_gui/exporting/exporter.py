"""This module asks where to save an export, and writes the file on a worker thread."""

from collections import deque
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, cast

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QMessageBox, QWidget

from powerdiv.basics.atomic import write_atomically
from powerdiv.basics.task_control import TaskControl
from powerdiv_gui.conventions import notation
from powerdiv_gui.files import dialogs
from powerdiv_gui.session import Session
from powerdiv_gui.tasks import Runner

if TYPE_CHECKING:
    from powerdiv.report.model import ReportTable
    from powerdiv_gui.exporting.reporting import Report

# A function that returns a file's content, given the suffix that the user chose.
FileMaker = Callable[[str, TaskControl], bytes]


class Exporter(QObject):
    """A window's queue of exports, which are written one at a time.

    Each window has only one, so that a new export never cancels another, and closing the window can wait for them.
    """

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._session, self._window = session, cast(QWidget, session.parent())
        self.runner = Runner(self, urgent=True)
        self._queue: deque[tuple[Path, Callable[[TaskControl], bytes]]] = deque()
        self._has_failed = False
        self.runner.state_changed.connect(self._write_next)

    @staticmethod
    def of(session: Session) -> "Exporter":
        """Return the session's exporter, creating it on first use."""
        return session.findChild(Exporter) or Exporter(session)

    def save(self, name: str, kinds: Mapping[str, str], make: FileMaker) -> None:
        """Ask the user for a path, queue the file to be made and written, and report whether that succeeds.

        `name` is the suggested file name, and `kinds` maps suffixes to their descriptions in the file dialog.
        """
        if path := dialogs.ask_save_path(self._window, "Export", name, kinds):
            self._queue.append((path, partial(make, path.suffix[1:].lower())))
            self._write_next()

    def _write_next(self) -> None:
        if self.runner.is_busy or not self._queue:
            return
        path, make = self._queue.popleft()

        def write(control: TaskControl) -> None:
            content = make(control)
            control.check()
            write_atomically(path, content)

        def failed(error: Exception) -> None:
            self._has_failed = True
            self._session.warned.emit(f"Could not save {path.name}: {getattr(error, 'strerror', error)}.")

        self._session.told.emit(f"Writing {path.name}…")
        self.runner.start(write, lambda _: self._session.told.emit(f"Saved {path.name}"), failed)

    def may_close(self) -> bool:
        """Wait in a dialog for any unfinished exports, and return whether the window may close.

        It may not if an export fails meanwhile, or if the user chooses to keep the window open.
        """
        if not self.runner.is_busy:
            return True
        self._has_failed = False
        box = QMessageBox(
            QMessageBox.Icon.Information,
            "Still exporting",
            "An export is still being written. The window will close when it is done.",
            parent=self._window,
        )
        box.addButton("&Stop it and close", QMessageBox.ButtonRole.DestructiveRole)
        stay = box.addButton("&Keep the window open", QMessageBox.ButtonRole.RejectRole)
        box.setDefaultButton(stay)

        def close_when_done() -> None:
            if not self.runner.is_busy:
                box.accept()

        self.runner.state_changed.connect(close_when_done)
        box.exec()
        self.runner.state_changed.disconnect(close_when_done)
        box.deleteLater()
        if self._has_failed or box.clickedButton() is stay:
            return False
        self._queue.clear()
        return True

    def report(self, report: "Report") -> None:
        """Ask which sections the report should have and where to save it, and then export it."""
        from powerdiv_gui.exporting.reporting import KINDS, SectionChooser

        page = self._session.document.page
        name = self._session.name if page == "test" else f"{self._session.name} {page}"

        def chosen(left_out: list[str]) -> None:
            self.save(name, KINDS, partial(report.make, name, left_out))

        SectionChooser(self._window, page, report, chosen).open()

    def table_as_pdf(self, report_table: "ReportTable") -> None:
        """Ask where to save a table of critical values, and export it as a PDF document."""
        from powerdiv_gui.exporting.pdf import to_pdf

        self.save(
            "Critical values",
            {"pdf": "PDF document"},
            lambda _, control: to_pdf(report_table.caption, [report_table], control),
        )

    def table(self, report_table: "ReportTable") -> None:
        """Ask where to save a table, and export it as an Excel workbook or a CSV file."""
        from powerdiv.report.writers.spreadsheet import to_csv, to_workbook

        local = notation()
        self.save(
            report_table.caption,
            {"xlsx": "Excel workbook", "csv": "CSV table"},
            lambda kind, _: to_csv(report_table, local) if kind == "csv" else to_workbook(report_table),
        )
