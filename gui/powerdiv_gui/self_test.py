"""This module runs `powerdiv-gui --self-test`, which checks that an installation has every part that it needs."""

import io
import math
import os
import sys
import tempfile
import time
import traceback
import zipfile
from collections.abc import Iterator
from pathlib import Path

from PySide6.QtCore import QEventLoop, QTimer
from PySide6.QtWidgets import QTabWidget, QWidget

from powerdiv import InputError, exact_test, read_table
from powerdiv.answer.scheduling import settle
from powerdiv.basics.task_control import TaskControl
from powerdiv.designs.registry import design_for
from powerdiv.documents.model.document import PAGES
from powerdiv.exact.inversion.p_values import Inverter
from powerdiv.report.conclusion import conclusion_of
from powerdiv.report.count_tables import observed
from powerdiv.report.writers.spreadsheet import to_workbook
from powerdiv_gui import self_test_files as files
from powerdiv_gui import tasks
from powerdiv_gui.help import Help
from powerdiv_gui.main_window import MainWindow
from powerdiv_gui.pages.test.report import table_report
from powerdiv_gui.plots.view import Plot
from powerdiv_gui.widgets.prose import Prose

_PATIENCE_SECONDS = 120
# Each design's example, with its verdict's statistic by SciPy or R, and the key of its own measures.
_DESIGNS = {
    "Pairs: approval, asked twice": ("17.356", "paired"),
    "Trend: drinking in pregnancy": ("6.570", "trend"),
    "Layers: Simpson's paradox": ("2.434", "mantel_haenszel"),
    "Poisson: alpha particles": ("7.547", "fit"),
    "Hardy-Weinberg: tiger moths": ("0.831", "fit"),
}
_SIGNATURES = {"png": b"\x89PNG", "svg": b"<?xml", "pdf": b"%PDF"}


def self_test() -> int:
    """Run the checks in a real window and print each result. Return 0 if all pass, or 1 at the first failure."""
    faults: list[BaseException] = []
    sys.excepthook = lambda kind, error, trace: faults.append(error)
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as home:
        os.environ["POWERDIV_HOME"] = home  # The user's preferences and recovery copies are left alone.
        window = MainWindow()
        window.show()
        window.start(None)
        try:
            for name, holds in _checks(window, Path(home)):
                if not holds or faults:
                    raise faults[0] if faults else AssertionError(name)
                print(f"ok: {name}")
        except BaseException:
            print(f"FAILED: {traceback.format_exc()}")
            return 1
        finally:
            tasks.stop_all(5)
    print("The self-test passed.")
    return 0


def _settle(view: QWidget | None = None) -> bool:
    """Wait until all work is done, and `view` is drawn if it is a plot. Return False on a timeout."""
    deadline, loop, calm = time.monotonic() + _PATIENCE_SECONDS, QEventLoop(), 0
    while calm < 3 and time.monotonic() < deadline:
        QTimer.singleShot(15, loop.quit)
        loop.exec()
        calm = calm + 1 if tasks.is_idle() and (not isinstance(view, Plot) or view.is_current) else 0
    return calm == 3


def _refusal(path: Path) -> str:
    try:
        read_table(path, rows="a")
    except InputError as error:
        return str(error)
    return ""


def _checks(window: MainWindow, folder: Path) -> Iterator[tuple[str, bool]]:
    # The values are Beh and Wang's, and a full enumeration's.
    answer = window.table_page.answer
    yield (
        "the kidney example's answer",
        "8.548" in answer.statistic.text() and "0.00346" in answer.tiles["chi-squared"].value.text(),
    )
    window.session.adjust("test", alternative="greater")
    yield (
        "one side",
        "z = 2.924" in answer.statistic.text() and "0.00173" in answer.tiles["chi-squared"].value.text(),
    )
    window.session.undo_stack.undo()
    split = exact_test([[45, 32, 1], [85, 40, 2], [27, 34, 1]])
    yield (
        "an exact test",
        math.isclose(split.p, 0.03992147872358664)
        and _settle()
        and "0.00586" in answer.tiles["exact"].value.text(),
    )
    near = Inverter(design_for([[45, 32, 1], [85, 40, 2], [27, 34, 1]])).p(1.0, TaskControl())
    yield "a numerical p-value", near.low < split.p < near.high
    counts = [[22, 13], [3, 13]]
    (folder / "table.xlsx").write_bytes(files.workbook())
    yield "reading a workbook", read_table(folder / "table.xlsx").counts.tolist() == counts
    for kind, name, content in (
        ("an SPSS", "cases.sav", files.spss_file()),
        ("a Stata", "cases.dta", files.stata_file()),
    ):
        (folder / name).write_bytes(content)
        cases = read_table(folder / name, rows="a", columns="b", weight="n")
        yield f"reading {kind} file", cases.counts.tolist() == counts
    (folder / "damaged.sav").write_bytes(files.damaged_spss_file())
    yield "surviving a damaged file", "is damaged" in _refusal(folder / "damaged.sav")
    (folder / "written.xlsx").write_bytes(to_workbook(observed(cases)))
    yield "writing a workbook", read_table(folder / "written.xlsx").counts.tolist() == counts
    for name in PAGES:
        window.session.show_page(name)
        shown = [_settle()]
        for tabs in window.page(name).findChildren(QTabWidget):
            for place in reversed(range(tabs.count())):
                if tabs.isTabVisible(place):
                    tabs.setCurrentIndex(place)
                    shown.append(_settle(tabs.widget(place)))
        yield f"the {name} page", all(shown)
    window.session.show_page("test")
    window.session.adjust("test", left_plot="shuffle", shuffles=1000)
    shuffle = window.table_page.plots.shuffle
    yield "shuffling", _settle(shuffle.plot) and "of 1,000" in shuffle.count.text()
    help = Help(window, window.lesson.start)
    help.show()
    help.topics.setCurrentRow(help.topics.count() - 2)
    page = help.pages.currentWidget()
    yield "the help", _settle() and isinstance(page, Prose) and "Wilson-Hilferty" in page.toPlainText()
    help.close()
    make = window.table_page.plots.p.maker()
    for kind, signature in _SIGNATURES.items():
        yield (
            f"exporting {kind.upper()}",
            make is not None and make(kind, TaskControl()).startswith(signature),
        )
    yield "a figure's fonts", make is not None and b"/FontFile2" in make("pdf", TaskControl())
    window.session.show_page("test")
    report = table_report(window.calculation)
    pdf, html, word = (report.make("Report", (), kind, TaskControl()) for kind in ("pdf", "html", "docx"))
    yield "exporting a report", pdf.startswith(b"%PDF") and b"8.548" in html
    yield "exporting to Word", b"8.548" in zipfile.ZipFile(io.BytesIO(word)).read("word/document.xml")
    yield from _designs(window)


def _designs(window: MainWindow) -> Iterator[tuple[str, bool]]:
    for title, (statistic, measure) in _DESIGNS.items():
        window.documents.open_example(title)
        result = window.calculation.result if _settle() else None
        measures = conclusion_of(settle(result, TaskControl())).measures if result else {}
        yield (
            f"the example of {title.partition(':')[0]}",
            statistic in window.table_page.answer.statistic.text() and measure in measures,
        )
