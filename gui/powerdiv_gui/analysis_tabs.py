"""This module shows a document's tables and comparisons as tabs, like a workbook's sheets, and manages them."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QPoint, QSignalBlocker, Qt
from PySide6.QtWidgets import QMenu, QTabBar, QWidget

from powerdiv import InputError
from powerdiv.documents.model import analyses
from powerdiv.documents.model.document import Document
from powerdiv_gui.files.documents import Documents
from powerdiv_gui.session import Session
from powerdiv_gui.widgets.basics import ask_text, button, literal, row
from powerdiv_resources import EXAMPLES


class AnalysisTabs(QWidget):
    """The bar with a tab for each analysis, and the commands that add, rename, move and delete them.

    It is visible on the Test and Compare pages, and only if there are several analyses.
    """

    def __init__(self, session: Session, documents: Documents) -> None:
        super().__init__()
        self._session, self._documents = session, documents
        self._names = [""]
        self.bar = QTabBar(drawBase=False, expanding=False)
        self.bar.setAccessibleName("Tables")
        self.bar.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.bar.currentChanged.connect(self.show_table)
        self.bar.tabBarDoubleClicked.connect(lambda _: self.rename())
        self.bar.customContextMenuRequested.connect(self._offer_commands)
        self.setLayout(row(self.bar, button("Add table", self.add), None))
        self.hide()
        session.changed.connect(self._refresh)

    @property
    def commands(self) -> dict[str, Callable[[], None]]:
        """Return the commands for the Tables menu and the tabs' context menu, keyed by their menu text."""
        return {
            "&Add table": self.add,
            "Add &comparison": partial(self._change, analyses.with_comparison_added, "adding a comparison"),
            "D&uplicate table": partial(self._change, analyses.duplicated, "duplicating a {}"),
            "&Rename table…": self.rename,
            "Move table &left": partial(self._change, partial(analyses.moved, step=-1), "moving a {}"),
            "Move table r&ight": partial(self._change, partial(analyses.moved, step=1), "moving a {}"),
            "&Delete table": partial(self._change, analyses.deleted, "deleting a {}"),
        }

    def worded(self, command: str) -> str:
        """Return a command's text for the kind of analysis that is showing."""
        return (
            command
            if command.startswith("&Add")
            else command.replace("table", self._session.committed.shown.kind)
        )

    def add(self) -> None:
        """Add a blank table after the current analysis and show it, as one undo step."""
        self._change(analyses.with_table_added, "adding a table")

    def rename(self) -> None:
        """Ask the user for a new name for the current analysis, and apply it as one undo step."""

        def accept(name: str) -> None:
            self._change(partial(analyses.renamed, name=name), "renaming a {}")

        shown = self._session.committed.shown
        ask_text(self, f"Rename {shown.kind}", f"The {shown.kind}'s name", shown.name, accept)

    def step(self, step: int) -> None:
        """Show the analysis that is `step` tabs to the right, wrapping round at either end."""
        self.show_table((self._session.committed.index + step) % len(self._names))

    def show_table(self, place: int) -> None:
        """Show the table or comparison at index `place`, after committing any text that is being typed."""
        self._leave()
        self._session.show_analysis(place)

    def _leave(self) -> None:
        """Commit any text that is being typed and cancel any paste, so that neither lands in another table."""
        self._documents.finish_typing()
        self._documents.reader.cancel()

    def _change(self, change: Callable[[Document], Document], description: str) -> None:
        self._leave()
        # An example's name must not head a report on the user's own table.
        name = "Untitled" if self._session.name in EXAMPLES and change is analyses.with_table_added else ""
        try:
            self._session.rearrange(description.format(self._session.committed.shown.kind), change, name)
        except InputError as error:
            self._session.warned.emit(str(error))

    def _offer_commands(self, at: QPoint) -> None:
        if (place := self.bar.tabAt(at)) >= 0:
            self.show_table(place)
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        for text, command in self.commands.items():
            menu.addAction(self.worded(text), command)
        menu.popup(self.bar.mapToGlobal(at))

    def _refresh(self) -> None:
        document = self._session.committed
        names = [each.name for each in document.analyses]
        with QSignalBlocker(self.bar):
            if names != self._names:
                self._names = names
                while self.bar.count():
                    self.bar.removeTab(0)
                for name in names:
                    self.bar.addTab(literal(name))
            self.bar.setCurrentIndex(document.index)
        self.setVisible(len(names) > 1 and document.page in ("test", "compare"))
