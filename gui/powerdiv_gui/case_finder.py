"""This module loads the raw data again, in the background, for a document that was opened with only its counts."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject

from powerdiv.documents.data.dataset import Dataset
from powerdiv.documents.data.loading import load_again
from powerdiv.documents.model.sources import SavedReading
from powerdiv.documents.model.tabulation import Tabulation
from powerdiv_gui.session import Session
from powerdiv_gui.tasks import Runner


class CaseFinder:
    """A background loader of the cases behind one page's analysis.

    `status` tells the user why the cases are not available, and ends with `consequence` if they cannot be read.
    `show` is called when loading succeeds or fails.
    """

    def __init__(self, session: Session, parent: QObject, consequence: str, show: Callable[[], None]) -> None:
        self._session, self._loader = session, Runner(parent)
        self._consequence, self._show = consequence, show
        self._sought: SavedReading | None = None
        self.status = ""

    def forget(self) -> None:
        """Cancel any loading, and let `seek` try the same data again."""
        self._sought = None
        self._loader.cancel()

    def seek(self, tabulation: Tabulation) -> None:
        """Start loading a tabulation's cases into `Session.datasets`, unless they were the last to be tried."""
        if (reading := self._session.committed.source_of(tabulation).reading) == self._sought:
            return
        self._sought, self.status = reading, f"Reading {reading.file_name or 'the cases'}…"

        def found(dataset: Dataset) -> None:
            self._session.datasets[reading] = dataset
            self._show()

        def lost(reason: Exception) -> None:
            self.status = f"{reason} {self._consequence}"
            self._show()

        self._loader.start(partial(load_again, reading, tabulation, self._session.path), found, lost)
