"""This module defines the main window, with its pages, its messages, and the actions that span several pages."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, cast

from PySide6.QtCore import QMargins, QPoint, QSignalBlocker, QSize, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QIcon, QKeyEvent
from PySide6.QtWidgets import QMainWindow, QScrollArea, QStackedWidget, QTabBar, QWidget

from powerdiv.documents.file.document_file import load_document
from powerdiv.documents.model.document import PAGES, Page
from powerdiv_gui import tasks
from powerdiv_gui.analysis_tabs import AnalysisTabs
from powerdiv_gui.exporting.exporter import Exporter
from powerdiv_gui.files.documents import Documents
from powerdiv_gui.files.recovery import Recovery
from powerdiv_gui.pages.test.calculation import Calculation
from powerdiv_gui.pages.test.commands import ResultCommands
from powerdiv_gui.pages.test.page import TablePage
from powerdiv_gui.session import Session
from powerdiv_gui.theme import theme
from powerdiv_gui.widgets.banner import Banner
from powerdiv_gui.widgets.basics import button, column, holder, row
from powerdiv_gui.widgets.field import Field
from powerdiv_gui.widgets.grid.grid import Grid
from powerdiv_gui.widgets.lesson import Lesson
from powerdiv_gui.widgets.progress import ProgressBar
from powerdiv_gui.widgets.text import Text
from powerdiv_gui.windows import Windows
from powerdiv_resources import EXAMPLES, ICON

if TYPE_CHECKING:
    from powerdiv_gui.exporting.reporting import Report, Reporter

_STATUS_MS = 5000
# A presentation's text is as large as fits a screen of this size, scaled to the real one.
_PRESENTATION_SIZE = (1060, 590)
_CASCADE = QPoint(32, 32)

WINDOWS: "Windows[MainWindow]" = Windows()


class MainWindow(QMainWindow):
    """One window, which holds one document's `Session` and the pages that show it.

    The constructor builds only what is needed to show the first example's answer, and `start` builds the rest.
    """

    def __init__(self) -> None:
        super().__init__()
        theme()  # It sets the style. Under macOS's own, a table would be laid out before it is fully built.
        title, example = next(iter(EXAMPLES.items()))
        self.session = session = Session(load_document(example), title, self)
        self.recovery, self.documents = Recovery(session), Documents(session, self)
        self.calculation, self.exporter = Calculation(session), Exporter.of(session)
        self._stack, self.banner, self.status = QStackedWidget(), Banner(), Text("quiet")
        self.lesson = Lesson()
        self.commands = commands = ResultCommands(self.calculation, self.documents, self.banner)
        self.table_page = TablePage(self.calculation, commands.ask_which_delta)
        self.table_page.example_wanted.connect(self.documents.open_example)
        self.table_tabs = AnalysisTabs(session, self.documents)
        self._is_presenting = self._is_full = False
        self._lapse = ""
        self._pages: dict[Page, QWidget] = {}
        self.status.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self._status_timer = QTimer(self, singleShot=True, interval=_STATUS_MS)
        self._status_timer.timeout.connect(self._clear_status)
        self.tabs = QTabBar(drawBase=False, expanding=False)
        self.tabs.setObjectName("pages")
        self.tabs.setAccessibleName("Pages")
        for page in PAGES:
            self.tabs.addTab(page.title())
        self.tabs.currentChanged.connect(lambda place: session.show_page(PAGES[place]))
        self._copy = button("Copy APA sentence", commands.copy_sentence)
        self._export = button("Export report…", self.export_report)
        self.present = button("Present", self.toggle_presentation, "Full screen, with large type (F5)")
        waits = [
            ProgressBar(self.documents.reader, "Progress of reading"),
            ProgressBar(commands.copier, "Progress of the sentence"),
            ProgressBar(self.exporter.runner, "Progress of the export"),
        ]
        for wait in waits:
            wait.cancel.clicked.connect(self._clear_status)
        layout = column(
            row(self.tabs, (self.status, 1), *waits, self._copy, self._export, self.present),
            self.banner,
            self.lesson,
            (self._stack, 1),
            self.table_tabs,
            spacing=6,
        )
        layout.setContentsMargins(8, 2, 8, 8)
        self.setCentralWidget(holder(layout))
        self.setAcceptDrops(True)
        self.resize(self.screen().availableSize().shrunkBy(QMargins(2, 30, 2, 0)).boundedTo(QSize(1400, 860)))
        session.changed.connect(self._refresh)
        session.begun.connect(self._begun)
        session.analysis_shown.connect(self._enter_table)
        session.interrupted.connect(self._restore_fields)
        commands.waiting.connect(self._show_status)
        theme().changed.connect(self._follow_presentation)
        session.told.connect(self._tell)
        session.warned.connect(self.banner.say)
        session.lapsed.connect(self._say_lapsed)
        session.undo_stack.indexChanged.connect(self._forget_lapse)
        self._refresh()
        if not WINDOWS.open:
            theme().load()  # Last, because Qt styles a widget again each time that it is put inside another.
        WINDOWS.add(self)
        self.menuBar().addMenu("&File")  # This holds the menu bar's room until `start` fills it.
        self.table_page.table.grid.setFocus()

    def page(self, name: Page) -> QWidget:
        """Return a page's widget. It is imported and built on first use, which keeps start-up quick."""
        if name not in self._pages:
            self._pages[name] = page = self._build(name)
            scroll = QScrollArea(widgetResizable=True)
            scroll.setFocusPolicy(Qt.FocusPolicy.NoFocus)
            scroll.setWidget(page)
            self._stack.addWidget(scroll)
            for grid in page.findChildren(Grid):
                grid.table_pasted.connect(self.documents.paste)
        return self._pages[name]

    def _build(self, name: Page) -> QWidget:
        if name == "compare":
            from powerdiv_gui.pages.compare import ComparePage

            return ComparePage(self.session)
        if name == "distribution":
            from powerdiv_gui.pages.distribution import DistributionPage

            return DistributionPage(self.session)
        if name == "power":
            from powerdiv_gui.pages.power import PowerPage

            return PowerPage(self.session)
        if name == "simulation":
            from powerdiv_gui.pages.simulation import SimulationPage

            return SimulationPage(self.session)
        return self.table_page

    def report(self) -> "Report | None":
        """Return the report of the current page, or None after saying in the banner why there is none."""
        if (name := self.session.document.page) == "test":
            return self.commands.report()
        self.documents.finish_typing()
        report = cast("Reporter", self.page(name)).report()
        if report is None:
            self.banner.say("There is nothing to report until this page has an answer.")
        return report

    def export_report(self) -> None:
        """Start exporting the report of the current page, if it has one."""
        if report := self.report():
            self.exporter.report(report)

    def export_all(self) -> None:
        """Show the Test page, and start exporting one report on all of the document's tables."""
        from powerdiv_gui.pages.test.report import report_of_all

        self.documents.finish_typing()
        self.session.show_page("test")
        self.exporter.report(report_of_all(self.session.committed))

    def current_grid(self) -> Grid:
        """Return the grid that is visible on the current page, or else the Test page's grid."""
        grid = self.page(self.session.document.page).findChild(Grid)
        return grid if grid and grid.isVisible() else self.table_page.table.grid

    def _refresh(self) -> None:
        name = self.session.document.page
        self.page(name)
        self._stack.setCurrentIndex(list(self._pages).index(name))
        document, place = self.session.document, PAGES.index("compare")
        has_comparison = any(each.kind == "comparison" for each in document.analyses)
        applies = bool(name == "compare" or document.tabulation.source or has_comparison)
        with QSignalBlocker(self.tabs):
            if applies != self.tabs.isTabVisible(place):
                self.tabs.setTabVisible(place, applies)
                self.tabs.updateGeometry()
            self.tabs.setCurrentIndex(PAGES.index(name))
        self._copy.setVisible(name == "test" and not theme().look.presenting)
        self._copy.setEnabled(self.calculation.analysis is not None)
        self._export.setVisible(not theme().look.presenting)
        self._export.setEnabled(name != "test" or self._copy.isEnabled())
        self.setWindowTitle(f"{self.session.name}[*] – PowerDiv")
        if self.isWindowModified() != self.session.is_modified:  # Qt tells the window system every time.
            self.setWindowModified(self.session.is_modified)

    def _say_lapsed(self, message: str) -> None:
        """Show a warning about the last step in the banner, with an Undo button.

        It stays until the next step is made, or that one is undone.
        """
        self._lapse = message
        self.banner.say(message, "Undo", self.session.undo_stack.undo)

    def _forget_lapse(self) -> None:
        if self._lapse and self.banner.message.text() == self._lapse:
            self.banner.hide()
        self._lapse = ""

    def _begun(self) -> None:
        self.banner.hide()
        self.table_page.table.grid.setFocus()

    def _enter_table(self) -> None:
        """Give the grid the focus, so that counts can be typed, unless the user is stepping through the tabs."""
        if self.session.committed.page != "test":
            return
        self.table_page.table.grid.start_afresh()
        if not self.table_tabs.bar.hasFocus() or not self.table_tabs.isVisible():
            self.table_page.table.grid.setFocus()

    def _restore_fields(self) -> None:
        for field in self.findChildren(Field):
            if field.is_edited or field.property("invalid"):
                field.restore()

    def _tell(self, message: str) -> None:
        self._show_status(message)
        self._status_timer.start()

    def _show_status(self, message: str) -> None:
        self._status_timer.stop()
        self.status.setText(message)
        self.status.relax()

    def _clear_status(self) -> None:
        self._show_status("")

    def start(self, path: Path | None) -> None:
        """Build the menus and the rest of the Test page, open `path`, and recover any work that a crash left."""
        if sys.platform == "win32":
            # This library takes the GIL while Windows holds its loader lock. On a worker thread, that can
            # deadlock with any thread that needs them in the other order, so it loads before there is one.
            import matplotlib.ft2font  # noqa: F401
        self._complete()
        if path:
            self.documents.open(path)
        self.recover(offer_only=path is not None)

    def _complete(self) -> None:
        from powerdiv_gui.menus import Commands, build_menus

        self.table_page.complete()
        self.menuBar().clear()
        commands = Commands(
            self.commands.copy_sentence,
            self.export_report,
            self.export_all,
            self.toggle_presentation,
            self.lesson.start,
            self.current_grid,
            self.new_window,
            WINDOWS.close_all,
        )
        build_menus(self, self.session, self.documents, self.table_tabs, commands)
        self.setWindowIcon(QIcon(str(ICON)))

    def new_window(self) -> "MainWindow":
        """Open and return another window with a blank document, ending any presentation first."""
        if theme().look.presenting:
            self.toggle_presentation()
        window = MainWindow()
        window._complete()
        window.documents.new()
        if self.screen().availableGeometry().contains(self.frameGeometry().translated(_CASCADE)):
            window.resize(self.size())
            window.move(self.pos() + _CASCADE)
        window.show()
        window.activateWindow()
        return window

    def recover(self, offer_only: bool = False) -> None:
        """Restore any unsaved work that a crash left, with a window for each recovery copy.

        With `offer_only`, just offer the newest copy in the banner, once the next document has been opened.
        """
        if not (orphan := self.recovery.orphan()):
            return
        if offer_only:
            self.session.begun.connect(
                lambda: self._offer_recovery(orphan), Qt.ConnectionType.SingleShotConnection
            )
        else:
            self.recovery.restore(orphan)
            self.banner.say("PowerDiv did not close properly last time. This is the work that was unsaved.")
            if self.recovery.orphan():  # Each window left a copy of its own.
                self.new_window().recover()

    def _offer_recovery(self, orphan: Path) -> None:
        message = "PowerDiv did not close properly last time, and kept the work that was unsaved."
        self.banner.say(
            message,
            "Recover it",
            lambda: self.recovery.restore(orphan) if self.documents.may_discard() else None,
        )

    def toggle_presentation(self) -> None:
        """Start or end presentation mode, which is full screen with the text scaled to fit."""
        self._is_presenting, screen = not theme().look.presenting, self.screen().size()
        zoom = min(screen.width() / _PRESENTATION_SIZE[0], screen.height() / _PRESENTATION_SIZE[1])
        theme().present(round(max(zoom, 1.1), 2) if self._is_presenting else None)

    def _follow_presentation(self) -> None:
        """Enter or leave full screen to match the theme.

        All windows share the theme, so any of them can end the presentation that one is giving.
        """
        is_on, full = theme().look.presenting, Qt.WindowState.WindowFullScreen
        self._is_presenting &= is_on
        self.present.setText("End (Esc)" if is_on else "Present")
        if self._is_full != self._is_presenting:
            self._is_full = self._is_presenting
            self.menuBar().setVisible(not self._is_presenting)
            self.setWindowState(self.windowState() | full if is_on else self.windowState() & ~full)
        self._refresh()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape and theme().look.presenting:
            self.toggle_presentation()
        else:
            super().keyPressEvent(event)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        data = event.mimeData()
        if data.hasUrls() or data.hasText() or data.hasHtml():
            event.setDropAction(Qt.DropAction.CopyAction)
            event.accept()

    def dropEvent(self, event: QDropEvent) -> None:
        from powerdiv_gui.clipboard import table_text, with_column_whole

        data = event.mimeData()
        event.setDropAction(Qt.DropAction.CopyAction)  # A move would take the cells out of the spreadsheet.
        event.accept()
        if files := [url.toLocalFile() for url in data.urls() if url.isLocalFile()]:
            self.documents.open(Path(files[0]))
        else:
            self.documents.drop(with_column_whole(table_text(data), data))

    def closeEvent(self, event: QCloseEvent) -> None:
        if self not in WINDOWS.open:
            return
        if not (self.documents.may_discard() and self.exporter.may_close()):
            event.ignore()
            return
        if self._is_presenting and len(WINDOWS.open) > 1:
            self.toggle_presentation()
        self.session.play(None)
        self.recovery.close()
        self.calculation.exact.follow(None, None)
        tasks.stop_all(within=self)
        WINDOWS.remove(self)
