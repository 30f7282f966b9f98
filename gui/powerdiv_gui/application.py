"""This module sets up the process, its error log and the Qt application, and opens the first window."""

import argparse
import contextlib
import faulthandler
import gc
import os
import sys
import time
import traceback
from collections.abc import Callable
from pathlib import Path
from types import TracebackType
from typing import TextIO

from PySide6.QtCore import QEvent, QObject, QTimer
from PySide6.QtGui import QFileOpenEvent
from PySide6.QtWidgets import QApplication, QWidget

from powerdiv import __version__
from powerdiv_gui import storage, tasks
from powerdiv_gui.main_window import WINDOWS, MainWindow

# The main thread may wait this long for a worker to release the GIL, and needs the GIL many times in each frame.
# Windows counts such waits in milliseconds, and would spin on a shorter one.
_SWITCH_SECONDS = 0.001 if sys.platform == "win32" else 0.0002
_LONGEST_WAIT_MS = 300
_LOG, _LARGEST_LOG = "powerdiv.log", 1_000_000


class Opener:
    """The handler of files that the operating system asks PowerDiv to open.

    It never displaces unsaved or recovered work. Requests that arrive during start-up wait until `start` is called.
    """

    def __init__(self) -> None:
        self._early: list[Path] | None = []

    def start(self, window: MainWindow, path: Path | None) -> None:
        """Finish starting the first window, and open `path` and any waiting files, each in its own window."""
        paths = [path] if path else []
        paths += self._early or []
        self._early = None
        window.start(paths[0] if paths else None)
        for other in paths[1:]:
            window.new_window().documents.open(other)

    def open(self, path: Path) -> None:
        """Open a file in the front window, or in a new one if that has unsaved work or is reading a file."""
        if self._early is not None:
            self._early.append(path)
        elif window := WINDOWS.front():
            is_taken = window.session.is_modified or window.documents.reader.is_busy
            (window.new_window() if is_taken else window).documents.open(path)


class Application(QApplication):
    """The Qt application, which handles the `QFileOpenEvent` that macOS sends in place of an argument."""

    def __init__(self) -> None:
        self.opener = Opener()
        super().__init__(sys.argv[:1])

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QFileOpenEvent):
            self.opener.open(Path(event.file()))
        return super().event(event)


class _AfterFirstPaint(QObject):
    """An event filter that calls `then` once, just after a widget's first paint.

    A timer calls it soon anyway, in case the window starts minimised.
    """

    def __init__(self, widget: QWidget, then: Callable[[], None]) -> None:
        super().__init__(widget)
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(then)
        self._timer.start(_LONGEST_WAIT_MS)
        widget.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Paint:
            watched.removeEventFilter(self)
            if self._timer.isActive():
                self._timer.start(0)
        return False


def prepare_process() -> None:
    """Shorten Python's thread switch interval, and in a frozen build, choose matplotlib's cache folder."""
    sys.setswitchinterval(_SWITCH_SECONDS)
    if getattr(sys, "frozen", False):
        # A font cache that lasts between starts, and is not shared with another version of matplotlib.
        os.environ["MPLCONFIGDIR"] = str(storage.folder() / "fonts")


def _open_log(log: Path) -> TextIO:
    log.parent.mkdir(parents=True, exist_ok=True)
    if log.exists() and log.stat().st_size > _LARGEST_LOG:
        log.write_bytes(b"")
    file = log.open("a", encoding="utf-8", errors="replace")
    print(time.strftime("%Y-%m-%d %H:%M:%S"), "PowerDiv", __version__, sys.platform, file=file, flush=True)
    return file


def log_crashes() -> None:
    """Have `faulthandler` write the traceback of any crash in native code to the log.

    No Python can run after such a crash, so the log is opened in advance, and its heading has the time of start-up.
    """
    with contextlib.suppress(OSError):
        faulthandler.enable(_open_log(storage.folder() / _LOG))


def report_faults() -> None:
    """Install a `sys.excepthook` that logs an unexpected error and reports it in the front window's banner.

    The document is immutable, so no error can leave it half changed.
    """
    log = storage.folder() / _LOG

    def report(kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        with contextlib.suppress(OSError), _open_log(log) as file:
            traceback.print_exception(kind, error, trace, file=file)
        if not (window := WINDOWS.front()):
            return
        window.banner.say(
            f"Something went wrong ({kind.__name__}: {str(error)[:200]}). Your table is safe, but the results "
            f"shown may be incomplete. The details are in {log}."
        )

    sys.excepthook = report


def run() -> int:
    """Parse the command line, run the window or the self-test, and return the exit status."""
    parser = argparse.ArgumentParser(
        prog="powerdiv-gui", description="Power-divergence tests on tables of counts."
    )
    parser.add_argument(
        "file", nargs="?", type=Path, metavar="FILE", help="a table, workbook or .powerdiv document"
    )
    parser.add_argument(
        "--self-test", action="store_true", help="check this installation, and exit 1 on a failure"
    )
    parser.add_argument("--version", action="version", version=f"PowerDiv {__version__}")
    options = parser.parse_args()
    application = Application()
    application.setApplicationName("PowerDiv")
    application.setDesktopFileName("powerdiv")
    prepare_process()
    if options.self_test:
        from powerdiv_gui.self_test import self_test

        gc.enable()
        return self_test()
    log_crashes()
    tasks.hold_for_start(True)
    window = MainWindow()
    report_faults()

    def finish_starting() -> None:
        if os.environ.get("POWERDIV_ANNOUNCE_START"):  # For the start-up benchmark.
            print("The answer is on the screen.", flush=True)
        tasks.hold_for_start(False)
        application.opener.start(window, options.file)
        gc.freeze()  # Or a full collection, walking every imported object, would drop a frame now and then.
        gc.enable()

    _AfterFirstPaint(window.table_page.answer.verdict, finish_starting)
    window.show()
    return application.exec()
