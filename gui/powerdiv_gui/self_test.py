"""`powerdiv-gui --self-test`: checks that an installation has every part that it needs."""

import io
import math
import os
import struct
import sys
import tempfile
import time
import traceback
import zipfile
from collections.abc import Iterator
from pathlib import Path

from PySide6.QtCore import QEventLoop, QTimer
from PySide6.QtWidgets import QTabWidget, QWidget

from powerdiv import exact_test, read_table
from powerdiv.basics.watch import Watch
from powerdiv.documents.document import PAGES
from powerdiv_gui import tasks
from powerdiv_gui.help import Help
from powerdiv_gui.main_window import MainWindow
from powerdiv_gui.pages.table.report import report_maker
from powerdiv_gui.plots.view import Plot
from powerdiv_gui.widgets.prose import Prose

_PATIENCE_SECONDS = 120
_SIGNATURES = {"png": b"\x89PNG", "svg": b"<?xml", "pdf": b"%PDF"}


def self_test() -> int:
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
    """Wait until all work is done, and `view` is drawn if it is a plot."""
    deadline, loop, calm = time.monotonic() + _PATIENCE_SECONDS, QEventLoop(), 0
    while calm < 3 and time.monotonic() < deadline:
        QTimer.singleShot(15, loop.quit)
        loop.exec()
        calm = calm + 1 if tasks.is_idle() and (not isinstance(view, Plot) or view.is_current) else 0
    return calm == 3


def _checks(window: MainWindow, folder: Path) -> Iterator[tuple[str, bool]]:
    # The values are Beh and Wang's, and a full enumeration's.
    answer = window.table_page.answer
    yield (
        "the kidney example's answer",
        "8.548" in answer.statistic.text() and "0.00346" in answer.tiles["chi-squared"].value.text(),
    )
    split = exact_test([[45, 32, 1], [85, 40, 2], [27, 34, 1]])
    yield (
        "an exact test",
        math.isclose(split.p, 0.03992147872358664)
        and _settle()
        and "0.00586" in answer.tiles["exact"].value.text(),
    )
    (folder / "table.xlsx").write_bytes(_workbook())
    yield "reading a workbook", read_table(folder / "table.xlsx").counts.tolist() == [[22, 13], [3, 13]]
    (folder / "cases.dta").write_bytes(_stata_file())
    cases = read_table(folder / "cases.dta", rows="a", columns="b", weight="n")
    yield "reading a Stata file", cases.counts.tolist() == [[22, 13], [3, 13]]
    for name in PAGES:
        window.session.show_page(name)
        shown = [_settle()]
        for tabs in window.page(name).findChildren(QTabWidget):
            for place in reversed(range(tabs.count())):
                if tabs.isTabVisible(place):
                    tabs.setCurrentIndex(place)
                    shown.append(_settle(tabs.widget(place)))
        yield f"the {name} page", all(shown)
    help = Help(window)
    help.show()
    help.topics.setCurrentRow(help.topics.count() - 2)
    page = help.pages.currentWidget()
    yield "the help", _settle() and isinstance(page, Prose) and "Wilson-Hilferty" in page.toPlainText()
    help.close()
    make = window.table_page.plots.p.maker()
    for kind, signature in _SIGNATURES.items():
        yield f"exporting {kind.upper()}", make is not None and make(kind, Watch()).startswith(signature)
    report = report_maker(window.calculation)
    yield (
        "exporting a report",
        report("pdf", Watch()).startswith(b"%PDF") and b"8.548" in report("html", Watch()),
    )


def _stata_file() -> bytes:
    """Four cases of three one-byte variables, in Stata's format 114."""
    header = struct.pack("<4BHI99x", 114, 2, 1, 0, 3, 4)
    names = struct.pack("33s33s33s", b"a", b"b", b"n")
    formats = struct.pack("49s", b"%8.0g") * 3
    cases = bytes([1, 1, 22, 1, 2, 13, 2, 1, 3, 2, 2, 13])
    return header + b"\xfb" * 3 + names + bytes(8) + formats + bytes(3 * (33 + 81) + 5) + cases


def _workbook() -> bytes:
    """The least that makes an xlsx file."""
    rows = "".join(
        f"<row>{''.join(f'<c><v>{count}</v></c>' for count in row)}</row>" for row in ((22, 13), (3, 13))
    )
    schema = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    link = '<Relationships><Relationship Id="a" Type="{}" Target="{}"/></Relationships>'.format
    sheets = '<sheets><sheet name="S" sheetId="1" r:id="a"/></sheets>'
    parts = {
        "_rels/.rels": link(f"{schema}/officeDocument", "xl/workbook.xml"),
        "xl/workbook.xml": f'<workbook xmlns:r="{schema}">{sheets}</workbook>',
        "xl/_rels/workbook.xml.rels": link(f"{schema}/worksheet", "worksheets/s.xml"),
        "xl/worksheets/s.xml": f"<worksheet><sheetData>{rows}</sheetData></worksheet>",
    }
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w") as archive:
        for name, xml in parts.items():
            archive.writestr(name, xml)
    return output.getvalue()
