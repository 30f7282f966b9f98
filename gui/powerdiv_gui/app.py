"""The `powerdiv-gui` command."""

import argparse
import contextlib
import gc
import logging
import os
import sys
from logging.handlers import RotatingFileHandler
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QEvent
from PySide6.QtGui import QFileOpenEvent
from PySide6.QtWidgets import QApplication

from powerdiv import __version__
from powerdiv_gui import storage
from powerdiv_gui.main_window import MainWindow

# The main thread waits this long for a worker each time it needs Python, which is often in one frame.
_SWITCH_SECONDS = 0.0002


class Application(QApplication):
    """macOS names the document to open in an event, and not on the command line."""

    window: MainWindow | None = None

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QFileOpenEvent) and self.window:
            self.window.documents.open(Path(event.file()))
        return super().event(event)


def prepare_process() -> None:
    sys.setswitchinterval(_SWITCH_SECONDS)
    if getattr(sys, "frozen", False):
        # A font cache that lasts between starts, and is not shared with another version of matplotlib.
        os.environ["MPLCONFIGDIR"] = str(storage.folder() / "fonts")


def report_faults(window: MainWindow) -> None:
    """Log an unexpected error and say so. The document is frozen, so no error can leave it half changed."""
    log = storage.folder() / "powerdiv.log"
    with contextlib.suppress(OSError):
        log.parent.mkdir(parents=True, exist_ok=True)
        handler = RotatingFileHandler(log, maxBytes=500_000, backupCount=1, encoding="utf-8", delay=True)
        logging.basicConfig(
            handlers=[handler], format=f"%(asctime)s PowerDiv {__version__}: %(message)s", force=True
        )

    def report(kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        logging.error("Unexpected error", exc_info=(kind, error, trace))
        window.banner.say(
            f"Something went wrong ({kind.__name__}: {str(error)[:200]}). Your table is safe, but the results "
            f"shown may be incomplete. The details are in {log}."
        )

    sys.excepthook = report


def main() -> int:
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
    application = Application(sys.argv[:1])
    application.setApplicationName("PowerDiv")
    application.setDesktopFileName("powerdiv")
    prepare_process()
    if options.self_test:
        from powerdiv_gui.self_test import self_test

        return self_test()
    window = application.window = MainWindow()
    report_faults(window)
    window.show()
    window.start(options.file)
    gc.freeze()  # Or a full collection, walking every imported object, would drop a frame now and then.
    return application.exec()
