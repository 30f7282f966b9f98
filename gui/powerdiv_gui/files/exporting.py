"""Writing results to files, in the background."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QWidget

from powerdiv.basics.atomic import write_atomically
from powerdiv.basics.watch import Watch
from powerdiv_gui.conventions import notation
from powerdiv_gui.files import dialogs
from powerdiv_gui.session import Session
from powerdiv_gui.tasks import Runner

if TYPE_CHECKING:
    from powerdiv.report.blocks import Listing
    from powerdiv_gui.files.reporting import Report

# Makes a file's content, given the suffix that the user chose.
Maker = Callable[[str, Watch], bytes]


class Exporter:
    def __init__(self, session: Session, parent: QWidget) -> None:
        self._session, self._parent = session, parent
        self.runner = Runner(parent, finishes=True, urgent=True)

    def save(self, name: str, kinds: Mapping[str, str], make: Maker) -> None:
        """Ask where, then make the file and say how it went. `kinds` maps suffixes to descriptions."""
        if not (path := dialogs.ask_save_path(self._parent, "Export", name, kinds)):
            return
        suffix = path.suffix[1:].lower()
        kind = suffix if suffix in kinds else next(iter(kinds))
        self._session.told.emit(f"Writing {path.name}…")
        self.runner.start(
            lambda watch: write_atomically(path, make(kind, watch)),
            lambda _: self._session.told.emit(f"Saved {path.name}"),
            lambda error: self._session.warned.emit(
                f"Could not save {path.name}: {getattr(error, 'strerror', error)}."
            ),
        )

    def report(self, report: "Report") -> None:
        """Ask for its sections, and then for its file."""
        from powerdiv_gui.files.reporting import KINDS, SectionChooser

        page = self._session.document.page
        name = self._session.name if page == "test" else f"{self._session.name} {page}"

        def chosen(left_out: list[str]) -> None:
            self.save(name, KINDS, partial(report.make, name, left_out))

        SectionChooser(self._parent, page, report.sections, chosen).open()

    def table_as_pdf(self, listing: "Listing") -> None:
        from powerdiv_gui.files.pdf import to_pdf

        self.save(
            "Critical values",
            {"pdf": "PDF document"},
            lambda _, watch: to_pdf(listing.caption, [listing], watch),
        )

    def table(self, listing: "Listing") -> None:
        from powerdiv.report.spreadsheet import to_csv, to_workbook

        local = notation()
        self.save(
            listing.caption,
            {"xlsx": "Excel workbook", "csv": "CSV table"},
            lambda kind, _: to_csv(listing, local) if kind == "csv" else to_workbook(listing),
        )
