"""This module creates, opens, pastes into and saves documents, and asks before any work would be lost."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Qt
from PySide6.QtWidgets import QLineEdit, QMessageBox, QWidget

from powerdiv import InputError
from powerdiv.basics.atomic import write_atomically
from powerdiv.basics.task_control import TaskControl
from powerdiv.documents import editing
from powerdiv.documents.file.document_file import SUFFIX, decode, encode, is_document, load_document
from powerdiv.documents.model import analyses
from powerdiv.documents.model.document import Document, TableAnalysis
from powerdiv.documents.model.settings import OWN_TABLE
from powerdiv.documents.model.sources import SavedReading
from powerdiv.documents.model.tabulation import Tabulation
from powerdiv.documents.question.choosing import for_tabulation
from powerdiv.documents.sheet.editable_table import EditableTable
from powerdiv.reading.source import read_bytes
from powerdiv_gui.files import dialogs
from powerdiv_gui.session import GridPage, ReadFrom, Session
from powerdiv_gui.storage import preferences
from powerdiv_gui.tasks import Runner
from powerdiv_resources import EXAMPLES

if TYPE_CHECKING:
    from powerdiv.reading.preview import Attempt
    from powerdiv_gui.importing.asking import Asker

_PASTED = "the pasted text"
_MOST_RECENT = 8
# This callback takes a table that was read, and for raw data, how the cases were counted and read.
_Put = Callable[[EditableTable, Tabulation, SavedReading | None], None]
_Button = QMessageBox.StandardButton


def recent_files() -> list[Path]:
    """Return the paths of the files that were last opened or saved, newest first."""
    return [Path(line) for line in str(preferences().value("recent", "")).splitlines()]


def _remember(path: Path) -> None:
    paths = dict.fromkeys([path.absolute(), *recent_files()])
    preferences().setValue("recent", "\n".join(map(str, list(paths)[:_MOST_RECENT])))


def _load(path: Path) -> tuple[Document, bytes]:
    from powerdiv.documents.data.loading import with_data_located

    content = read_bytes(path)
    return with_data_located(decode(content), path), content


class Documents(QObject):
    """One window's commands for creating, opening, pasting and saving.

    `reader` is the runner that reads files and pasted text in the background.
    """

    def __init__(self, session: Session, window: QWidget) -> None:
        super().__init__(window)
        self._session, self._window = session, window
        self.reader = Runner(self, urgent=True)
        self._on_disk = b""  # The document's file, as it was when this window last opened or saved it.
        session.rereading_wanted.connect(self._read_again)

    def may_discard(self) -> bool:
        """Offer to save any unsaved changes, and return whether the document may be closed.

        The answer is False if the user cancels, or if saving fails.
        """
        self.finish_typing()
        if not self._session.is_modified:
            return True
        self._window.raise_()
        question = f"Save your changes to “{self._session.name}”?"
        box = QMessageBox(
            QMessageBox.Icon.Question,
            "Unsaved changes",
            question,
            _Button.Save | _Button.Discard | _Button.Cancel,
            self._window,
        )
        box.setTextFormat(Qt.TextFormat.PlainText)
        for choice, text in ((_Button.Save, "&Save"), (_Button.Discard, "Do&n't save")):
            box.button(choice).setText(text)  # Qt's own have no keys, and these are Excel's.
        answer = box.exec()
        box.deleteLater()
        return self.save() if answer == _Button.Save else answer == _Button.Discard

    def finish_typing(self) -> None:
        """Commit any text that is still being typed in a field or cell, by taking the focus from it."""
        if isinstance(typing := self._window.focusWidget(), QLineEdit):
            typing.clearFocus()

    def _begin(self, document: Document, name: str, path: Path | None = None) -> None:
        if self.may_discard():
            self.reader.cancel()
            self._session.begin(document, name, path)

    def new(self) -> None:
        """Start an untitled document with a blank table, after offering to save any unsaved changes."""
        self._begin(Document.of(EditableTable.blank(1, 1), OWN_TABLE), "Untitled")

    def open_example(self, title: str) -> None:
        """Open an example by its title. If the window has the user's own work, add it as another table."""
        example = load_document(EXAMPLES[title])
        if self._holds_nothing_of_the_users():
            self._begin(example, title)
        else:
            table = replace(example.front, name=title, is_renamed=True)
            self._add("opening an example", lambda document: analyses.with_table_opened(document, table))

    def _holds_nothing_of_the_users(self) -> bool:
        """Return whether the window has only a blank table or an untouched example, and so nothing to lose."""
        self.finish_typing()
        session = self._session
        is_untouched = session.path is None and not session.is_modified
        return is_untouched and (session.name in EXAMPLES or session.committed.table.is_blank)

    def _add(self, description: str, change: Callable[[Document], Document]) -> None:
        self.reader.cancel()
        self._session.rearrange(description, change, "Untitled" if self._session.name in EXAMPLES else "")

    def open(self, path: Path | None = None) -> None:
        """Open a document or import a data file in the background, asking for the file if `path` is None.

        The current document is not given up until the file has been read.
        """
        if not (path := path or dialogs.ask_open_path(self._window)):
            return
        if is_document(path):
            self.reader.start(
                lambda _: _load(path), partial(self._opened, path), partial(self._refuse, path.name)
            )
        else:
            self._asker(path, partial(self._imported, path)).read(partial(read_bytes, path))

    def _opened(self, path: Path, loaded: tuple[Document, bytes]) -> None:
        _remember(path)
        was_modified = self._session.is_modified
        if self.may_discard():
            # The answer may have been to save over this very file.
            is_same = was_modified and path == self._session.path
            document, self._on_disk = _load(path) if is_same else loaded
            self._session.begin(document, path.stem, path)

    def _imported(
        self, path: Path | None, editable: EditableTable, tabulation: Tabulation, reading: SavedReading | None
    ) -> None:
        """Add an imported table as one more analysis, so that none of the user's is lost.

        If the window has nothing of the user's, a table from a file starts a new document instead.
        """

        def with_table(document: Document) -> Document:
            document, own = analyses.with_reading(document, tabulation, reading)
            state = for_tabulation(reading, own, replace(OWN_TABLE, alpha=document.test.alpha))
            return analyses.with_table_opened(document, TableAnalysis(editable, state, own))

        if path:
            _remember(path)
        if path and self._holds_nothing_of_the_users():
            self._begin(with_table(Document.of(EditableTable.blank(1, 1))), path.stem)
        else:
            self._add("opening a table", with_table)

    def drop(self, text: str) -> None:
        """Read a table from text that was dropped on the window.

        The drop is not aimed at a grid, so it adds a table, and does not replace one of the user's.
        """
        if self._holds_nothing_of_the_users():
            self.paste("test", text)
        else:
            self._asker(None, partial(self._imported, None)).read(lambda: text)

    def paste(self, page: GridPage, text: str) -> None:
        """Read a whole table from text into a page's grid, as one undo step."""

        def put(editable: EditableTable, tabulation: Tabulation, reading: SavedReading | None) -> None:
            self._session.replace_table(page, editable, "pasting", tabulation, reading)

        self._asker(None, put).read(lambda: text)

    def _read_again(self) -> None:
        def put(editable: EditableTable, tabulation: Tabulation, reading: SavedReading | None) -> None:
            change = partial(editing.read_again, editable=editable, tabulation=tabulation, reading=reading)
            self._session.change("reading the table another way", change)

        if read_from := self._session.reading:
            self._asker(read_from.path, put).read_again(read_from)

    def _asker(self, path: Path | None, put: _Put) -> "Asker":
        from powerdiv_gui.importing.asking import Asker

        name = path.name if path else _PASTED
        return Asker(
            self._window, self.reader, name, partial(self._take, path, put), partial(self._refuse, name)
        )

    def _take(self, path: Path | None, put: _Put, attempt: "Attempt", had_choice: bool) -> None:
        """Pass the table of an accepted reading to `put`.

        Raw data is first loaded with all its columns, so that the variable pickers can count any of them.
        """
        from powerdiv.documents.data.dataset import Dataset
        from powerdiv.documents.data.loading import first_load

        def keep(editable: EditableTable, tabulation: Tabulation, reading: SavedReading | None) -> None:
            if editable.notes or had_choice:
                self._session.readings[editable] = ReadFrom(attempt.content, path, attempt.options)
            put(editable, tabulation, reading)

        table, source = attempt.table, attempt.source
        assert table and source
        if not attempt.options.is_raw_data:
            keep(EditableTable.of(table, path.name if path else ""), Tabulation(), None)
            return

        sources = self._session.committed.sources

        def load(control: TaskControl) -> tuple[EditableTable, Tabulation, Dataset]:
            tabulation, dataset = first_load(attempt.content, path, source, attempt.options, control)
            # The document may have these very data already, with names and missing codes.
            same = next((each for each in sources if each.reading == dataset.source.reading), dataset.source)
            return dataset.described_by(same).counted(tabulation), tabulation, dataset

        def loaded(result: tuple[EditableTable, Tabulation, Dataset]) -> None:
            editable, tabulation, dataset = result
            self._session.datasets[dataset.source.reading] = dataset
            keep(editable, tabulation, dataset.source.reading)

        self.reader.start(load, loaded, partial(self._refuse, path.name if path else _PASTED))

    def _refuse(self, name: str, reason: object) -> None:
        self._session.warned.emit(f"Could not read {name}. {reason}")

    def save(self, ask: bool = False) -> bool:
        """Save the document and return whether it was saved. Ask for a path if it has none, or if `ask` is true."""
        self.finish_typing()
        session, path = self._session, self._session.path
        if ask or path is None:
            path = dialogs.ask_save_path(
                self._window, "Save", session.name, {SUFFIX[1:]: "PowerDiv document"}
            )
        if path is None:
            return False
        content = encode(session.committed)
        if self._would_erase_changes(path, content):
            answer = dialogs.ask_about_changed_file(self._window, path)
            if answer != "replace":
                return answer == "rename" and self.save(ask=True)
            content = encode(session.committed)  # A paste may have arrived while the question was open.
        try:
            write_atomically(path, content)
        except OSError as error:
            session.warned.emit(f"Could not save {path.name}: {error.strerror}. Your work is still here.")
            return False
        _remember(path)
        self._on_disk = content
        session.mark_saved(path)
        session.told.emit(f"Saved {path.name}")
        return True

    def _would_erase_changes(self, path: Path, content: bytes) -> bool:
        """Return whether `path` is this document's file, and has been changed by another window or program."""
        try:
            is_own = self._session.path is not None and path.samefile(self._session.path)
            return is_own and read_bytes(path) not in (self._on_disk, content)
        except InputError:  # It is there, but can no longer be read.
            return True
        except OSError:
            return False
