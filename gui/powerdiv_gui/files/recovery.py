"""This module keeps copies of unsaved work on disk, so that a crash loses nothing."""

import contextlib
import os
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject

from powerdiv import InputError
from powerdiv.documents.file.document_file import SUFFIX, load_document, save_document
from powerdiv.documents.model.document import Document
from powerdiv_gui import storage
from powerdiv_gui.session import Session
from powerdiv_gui.tasks import Runner


def _lock_for(copy: Path) -> QLockFile:
    lock = QLockFile(str(copy.with_suffix(".lock")))
    lock.setStaleLockTime(0)  # A lock is stale only once its process has gone, however old it is.
    return lock


def _remove_if_blank(lock: QLockFile) -> bool:
    """Remove a lock file that names no process, unless it is in use, and return whether it was removed.

    A power cut can leave such a file, which would never go stale.
    """
    try:
        is_blank = not Path(lock.fileName()).read_bytes().strip(b"\0 \r\n")
    except OSError:
        return False
    return is_blank and lock.removeStaleLockFile()


class Recovery(QObject):
    """The keeper of one window's recovery copy, which is rewritten after each unsaved change.

    The window holds a lock file on its copy. So a copy that can be locked was left by a window that did not close
    properly.
    """

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._session, self._writer = session, Runner(self, finishes=True, urgent=True)
        self._folder = storage.folder() / "recovery"
        self._copy = self._folder / f"{os.urandom(6).hex()}{SUFFIX}"
        self._lock = _lock_for(self._copy)
        self._kept: Document | None = None
        self._has_warned = False
        session.changed.connect(self._keep)
        session.typed.connect(self._keep)

    def _keep(self, being_typed: Document | None = None) -> None:
        document = being_typed or (self._session.committed if self._session.is_modified else None)
        if document is not self._kept:
            self._kept = document
            self._writer.start(lambda _: self._write(document), lambda _: None, self._warn)

    def _write(self, document: Document | None) -> None:
        if document is None:
            self._copy.unlink(missing_ok=True)
            return
        self._folder.mkdir(parents=True, exist_ok=True)
        if not self._lock.isLocked():
            self._lock.tryLock(0)
        save_document(document, self._copy)

    def _warn(self, error: Exception) -> None:
        if not self._has_warned:
            self._has_warned = True
            self._session.warned.emit(
                f"PowerDiv cannot keep a recovery copy, so save your work often. ({error})"
            )

    def orphan(self) -> Path | None:
        """Return the newest readable copy whose window did not close properly, or None if there is none."""
        for copy in sorted(self._folder.glob(f"*{SUFFIX}"), key=lambda path: -path.stat().st_mtime):
            lock = _lock_for(copy)
            if copy != self._copy and (lock.tryLock(0) or (_remove_if_blank(lock) and lock.tryLock(0))):
                lock.unlock()
                with contextlib.suppress(InputError):  # One from a newer PowerDiv is left for it.
                    load_document(copy)
                    return copy
        return None

    def restore(self, orphan: Path) -> None:
        """Open a recovery copy in this window as unsaved work.

        The old copy is deleted only after this window's own copy has been written.
        """
        document = load_document(orphan)
        self._writer.cancel()
        self._writer.join()
        self._write(document)
        orphan.unlink(missing_ok=True)
        self._session.begin(document, "Recovered work", is_saved=False)

    def close(self) -> None:
        """Stop keeping a recovery copy, delete it and release its lock, for a window that is closing."""
        self._session.changed.disconnect(self._keep)
        self._session.typed.disconnect(self._keep)
        self._writer.cancel()
        self._writer.join()
        with contextlib.suppress(OSError):
            self._write(None)
        self._lock.unlock()
