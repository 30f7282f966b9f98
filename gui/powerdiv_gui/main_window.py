"""The window: its pages, its messages, and the actions that span them."""

from pathlib import Path

from PySide6.QtCore import QMargins, QSize, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QIcon, QKeyEvent
from PySide6.QtWidgets import QMainWindow, QScrollArea, QStackedWidget, QTabBar, QWidget

from powerdiv import InputError
from powerdiv.answer.result import Result
from powerdiv.documents.document import PAGES, Page
from powerdiv.documents.document_file import load_document
from powerdiv.documents.questions import which_delta
from powerdiv_gui import tasks
from powerdiv_gui.clipboard import copy_text
from powerdiv_gui.files.documents import Documents
from powerdiv_gui.files.exporting import Exporter
from powerdiv_gui.files.recovery import Recovery
from powerdiv_gui.pages.table.calculation import Calculation
from powerdiv_gui.pages.table.page import TablePage
from powerdiv_gui.session import Session
from powerdiv_gui.theme import theme
from powerdiv_gui.widgets.banner import Banner
from powerdiv_gui.widgets.basics import button, column, holder, live_label, row
from powerdiv_gui.widgets.grid import Grid
from powerdiv_gui.widgets.progress import Progress
from powerdiv_resources import EXAMPLES, ICON

_STATUS_MS = 5000
# A presentation's text is as large as fits a screen of this size, scaled to the real one.
_PRESENTATION_SIZE = (1060, 590)


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        title, example = next(iter(EXAMPLES.items()))
        self.session = session = Session(load_document(example), title, self)
        self.recovery, self.documents = Recovery(session), Documents(session, self)
        self.calculation, self.exporter = Calculation(session), Exporter(session, self)
        self.table_page = TablePage(self.calculation, self._ask_which_delta)
        self._pages: dict[Page, QWidget] = {}
        self._stack, self.banner, self.status = QStackedWidget(), Banner(), live_label("quiet")
        self.status.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self._status_timer = QTimer(self, singleShot=True, interval=_STATUS_MS)
        self._status_timer.timeout.connect(self.status.clear)
        self.tabs = QTabBar(drawBase=False, expanding=False)
        self.tabs.setObjectName("pages")
        self.tabs.setAccessibleName("Pages")
        for page in PAGES:
            self.tabs.addTab(page.title())
        self.tabs.currentChanged.connect(lambda place: session.show_page(PAGES[place]))
        self._results = holder(
            row(button("Copy APA sentence", self.copy_sentence), button("Export report…", self.export_report))
        )
        self.present = button("Present", self.toggle_presentation, "Full screen, with large type (F5)")
        self._copier = tasks.Runner(self)
        waits = [
            Progress(self.documents.reader, "Progress of reading"),
            Progress(self._copier, "Progress of the sentence"),
            Progress(self.exporter.runner, "Progress of the report"),
        ]
        for wait in waits:
            wait.cancel.clicked.connect(self.status.clear)
        layout = column(
            row(self.tabs, (self.status, 1), *waits, self._results, self.present),
            self.banner,
            (self._stack, 1),
            spacing=6,
        )
        layout.setContentsMargins(8, 2, 8, 8)
        self.setCentralWidget(holder(layout))
        self.setAcceptDrops(True)
        self.resize(self.screen().availableSize().shrunkBy(QMargins(2, 30, 2, 0)).boundedTo(QSize(1400, 860)))
        session.changed.connect(self._refresh)
        session.begun.connect(self._begun)
        session.told.connect(self._tell)
        session.warned.connect(self.banner.say)
        self._refresh()
        theme().load()  # Last, because Qt styles a widget again each time that it is put inside another.
        self.menuBar().addMenu("&File")  # This holds the menu bar's room until `start` fills it.
        self.table_page.table.grid.setFocus()

    def page(self, name: Page) -> QWidget:
        """Each page is imported and built when it is first wanted, which keeps the start quick."""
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

    def current_grid(self) -> Grid:
        """The grid on this page, or else the Test page's."""
        grid = self.page(self.session.document.page).findChild(Grid)
        return grid if grid and grid.isVisible() else self.table_page.table.grid

    def _refresh(self) -> None:
        name = self.session.document.page
        self.page(name)
        self._stack.setCurrentIndex(list(self._pages).index(name))
        self.tabs.setCurrentIndex(PAGES.index(name))
        self._results.setVisible(name == "test" and not theme().look.presenting)
        self._results.setEnabled(self.calculation.analysis is not None)
        self.setWindowTitle(f"{self.session.name}[*] – PowerDiv")
        self.setWindowModified(self.session.is_modified)

    def _begun(self) -> None:
        self.banner.hide()
        self.table_page.table.grid.select(0, 0)
        self.table_page.table.grid.setFocus()

    def _tell(self, message: str) -> None:
        self.status.setText(message)
        self._status_timer.start()

    def start(self, path: Path | None) -> None:
        """Build all that the first answer did not need, open `path`, and bring back any work that a crash left."""
        from powerdiv_gui.menus import Commands, build_menus

        self.table_page.complete()
        self.menuBar().clear()
        commands = Commands(
            self.copy_sentence, self.export_report, self.toggle_presentation, self.current_grid
        )
        build_menus(self, self.session, self.documents, commands)
        self.setWindowIcon(QIcon(str(ICON)))
        if path:
            self.documents.open(path)
        self.recover(offer_only=path is not None)

    def recover(self, offer_only: bool = False) -> None:
        if not (orphan := self.recovery.orphan()):
            return
        if offer_only:
            self.session.begun.connect(
                lambda: self._offer_recovery(orphan), Qt.ConnectionType.SingleShotConnection
            )
        else:
            self.recovery.restore(orphan)
            self.banner.say("PowerDiv did not close properly last time. This is the work that was unsaved.")

    def _offer_recovery(self, orphan: Path) -> None:
        message = "PowerDiv did not close properly last time, and kept the work that was unsaved."
        self.banner.say(
            message,
            "Recover it",
            lambda: self.recovery.restore(orphan) if self.documents.may_discard() else None,
        )

    def copy_sentence(self) -> None:
        """The sentence waits for every p-value that could change it."""

        from powerdiv.report.apa import apa_sentence

        def copy(result: Result) -> None:
            sentence = apa_sentence(result)
            copy_text(sentence.text, sentence.html)
            self._tell("Copied the APA sentence")

        self._copier.cancel()
        if result := self._result():
            if result.is_settled:
                copy(result)
            else:
                self._status_timer.stop()
                self.status.setText("The sentence will be copied when its exact p-value is found…")
                self._copier.start(result.settled, copy)

    def export_report(self) -> None:
        from powerdiv_gui.pages.table import report

        if self._result():
            self.exporter.save(self.session.name, report.KINDS, lambda: report.report_maker(self.calculation))

    def _result(self) -> Result | None:
        self.documents.finish_typing()
        if self.calculation.result is None:
            self.banner.say("There is no result to report until the Test page's table can be tested.")
        return self.calculation.result

    def _ask_which_delta(self) -> None:
        assert self.calculation.design
        try:
            null, settings = which_delta(self.calculation.design, self.session.document.test)
        except InputError as error:
            self.banner.say(str(error))
            return
        self.session.edit("simulation", null, "asking which δ")
        self.session.adjust("simulation", **settings)
        self.session.show_page("simulation")
        self.session.simulation_wanted.emit()

    def toggle_presentation(self) -> None:
        is_starting, screen = not theme().look.presenting, self.screen().size()
        zoom = min(screen.width() / _PRESENTATION_SIZE[0], screen.height() / _PRESENTATION_SIZE[1])
        theme().present(round(max(zoom, 1.1), 2) if is_starting else None)
        self.menuBar().setVisible(not is_starting)
        self.present.setText("End (Esc)" if is_starting else "Present")
        full = Qt.WindowState.WindowFullScreen
        self.setWindowState(self.windowState() | full if is_starting else self.windowState() & ~full)
        self._refresh()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape and theme().look.presenting:
            self.toggle_presentation()
        else:
            super().keyPressEvent(event)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if event.mimeData().hasUrls() or event.mimeData().hasText():
            event.setDropAction(Qt.DropAction.CopyAction)
            event.accept()

    def dropEvent(self, event: QDropEvent) -> None:
        event.setDropAction(Qt.DropAction.CopyAction)  # A move would take the cells out of the spreadsheet.
        event.accept()
        if files := [url.toLocalFile() for url in event.mimeData().urls() if url.isLocalFile()]:
            self.documents.open(Path(files[0]))
        else:
            self.documents.paste("test", event.mimeData().text())

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self.isVisible():
            return
        if not self.documents.may_discard():
            event.ignore()
            return
        self.recovery.close()
        self.calculation.exact.follow(None, None)
        tasks.stop_all()
