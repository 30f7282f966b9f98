"""Setting up the process and starting the window."""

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

# The main thread waits this long for a worker each time it needs Python, which is often in one frame.
# Windows counts such waits in milliseconds, and would spin on a shorter one.
_SWITCH_SECONDS = 0.001 if sys.platform == "win32" else 0.0002
_LONGEST_WAIT_MS = 300
_LOG, _LARGEST_LOG = "powerdiv.log", 1_000_000


class Opener:
    """Shows the documents that the system hands over, without displacing unsaved or recovered work."""

    def __init__(self) -> None:
        self._early: list[Path] | None = []

    def start(self, window: MainWindow, path: Path | None) -> None:
        paths = [path] if path else []
        paths += self._early or []
        self._early = None
        window.start(paths[0] if paths else None)
        for other in paths[1:]:
            window.new_window().documents.open(other)

    def open(self, path: Path) -> None:
        if self._early is not None:
            self._early.append(path)
        elif window := WINDOWS.front():
            is_taken = window.session.is_modified or window.documents.reader.is_busy
            (window.new_window() if is_taken else window).documents.open(path)


class Application(QApplication):
    """macOS names the document to open in an event, and not on the command line."""

    def __init__(self) -> None:
        self.opener = Opener()
        super().__init__(sys.argv[:1])

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QFileOpenEvent):
            self.opener.open(Path(event.file()))
        return super().event(event)


class _AfterFirstPaint(QObject):
    """Calls `then` once, when a widget has been painted, or soon anyway if the window starts minimised."""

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
    """After a crash in native code no Python can run, so the log is opened now, and the start is its heading."""
    with contextlib.suppress(OSError):
        faulthandler.enable(_open_log(storage.folder() / _LOG))


def report_faults() -> None:
    """Log an unexpected error and say so. The document is frozen, so no error can leave it half changed."""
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
