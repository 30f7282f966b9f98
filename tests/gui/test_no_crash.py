"""Updates that Qt interrupts, views that no longer apply, and work that outlasts a click."""

import os
import subprocess
import sys
import threading

import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QTimer
from PySide6.QtGui import QDropEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QComboBox, QFileDialog, QLineEdit

from powerdiv.documents.file.document_file import decode, encode
from powerdiv.report.model import ReportTable
from powerdiv_gui.main_window import WINDOWS
from powerdiv_gui.widgets.report_table_view import ReportTableView
from powerdiv_resources import EXAMPLES

TABLE = ReportTable.of("Rates", ["Group", "Count"], [["a", "1"], ["b", "2"]])


def test_a_listing_survives_a_resize_while_it_loses_columns(qtbot):
    """Losing rows takes the scroll bar away, and Qt resizes the table at once."""
    view = ReportTableView("Results")
    qtbot.addWidget(view)
    view.resize(300, 150)
    view.show()
    view.display(
        ReportTable.of("", ["Measure", "Value", "Low", "High"], [["Odds ratio " * 9, "1", "2", "3"]] * 20)
    )
    QApplication.processEvents()
    view.model().columnsRemoved.connect(lambda: view.resize(200, 150))
    view.display(TABLE)
    assert [view.cell(1, j).text() for j in range(view.columnCount())] == ["b", "2"]


def test_quick_undo_and_redo_from_the_effects_of_layers(app):
    app.menu("Examples", next(title for title in EXAMPLES if "Simpson" in title))
    app.settle()
    app.tab("Effects")
    start = app.session.committed
    app.page.table.design.setFocus()
    app.press("Home")  # Pool the layers.
    app.click_cell(0, 0)
    app.type("x\n")
    for keys in [("Ctrl+Z", "Ctrl+Z"), ("Ctrl+Y", "Ctrl+Y")] * 3 + [("Ctrl+Z", "Ctrl+Z")]:
        app.press(*keys)
        QApplication.processEvents()
    assert app.session.committed == start


def test_a_change_made_during_an_update_waits_its_turn(app):
    """Leaving the page hides the field, which then finishes its entry."""
    seen = []
    app.session.changed.connect(
        lambda: seen.append((app.session.committed.page, app.session.committed.test.alpha))
    )
    app.page.answer.alpha.setFocus()
    app.press("Ctrl+A")
    app.type("0.01")
    app.press("Ctrl+2")
    assert seen == [("distribution", 0.05), ("distribution", 0.01)]


def test_leaving_the_page_keeps_the_count_being_typed(app):
    app.type("7")
    app.press("Ctrl+2")
    assert (app.cells[0][0], app.session.committed.page) == ("7", "distribution")


def test_a_tab_that_no_longer_applies_does_no_work(app):
    app.paste(",A,B\nx,20,30\ny,35,15\nz,9,9")
    app.settle()
    app.tab("Pairwise")
    app.settle()
    pairs = app.page.details.pairs
    assert pairs.table.rowCount() == 3
    app.choose(app.page.table.design, "Groups in layers")
    app.settle()
    assert not pairs.isVisible() and pairs.table.rowCount() == 0


def test_a_native_crash_leaves_its_traceback_in_the_log(tmp_path):
    script = (
        "import faulthandler\nfrom powerdiv_gui.application import log_crashes\n"
        "def doomed(): faulthandler._sigsegv()\nlog_crashes()\ndoomed()"
    )
    environment = os.environ | {"POWERDIV_HOME": str(tmp_path)}
    assert subprocess.run([sys.executable, "-c", script], env=environment, capture_output=True).returncode
    assert "in doomed" in (tmp_path / "powerdiv.log").read_text()


@pytest.fixture
def slow_export(app, tmp_path):
    """Starts an export that waits until the event is set."""
    may_finish = threading.Event()

    def start(name):
        def make(kind, control):
            while not may_finish.wait(0.01):
                control.check()
            return kind.encode()

        app.will_choose_file(tmp_path / name)
        app.window.exporter.save("Table", {"csv": "CSV table"}, make)

    yield start, may_finish
    may_finish.set()


def test_closing_waits_for_every_export(app, tmp_path, slow_export):
    start, may_finish = slow_export
    for name in ("1.csv", "2.csv", "3.csv"):
        start(name)
    QTimer.singleShot(50, may_finish.set)
    assert app.window.close()
    assert [path.read_text() for path in sorted(tmp_path.glob("*.csv"))] == ["csv"] * 3


def test_an_export_that_fails_keeps_the_window_open(app, slow_export):
    start, may_finish = slow_export
    start("no such folder/1.csv")
    QTimer.singleShot(50, may_finish.set)
    assert not app.window.close() and "Could not save 1.csv" in app.window.banner.message.text()


@pytest.mark.parametrize(("answer", "stays"), [("Keep the window open", True), ("Stop it and close", False)])
def test_the_user_need_not_wait_for_an_export(app, tmp_path, slow_export, answer, stays):
    start, _ = slow_export
    start("1.csv")
    app.will_answer(answer)
    app.window.close()
    assert (app.window in WINDOWS.open) == stays and not (tmp_path / "1.csv").exists()


def export_as(app, path, kind):
    """Type a name in the real file dialog, and choose a kind of file."""

    def fill_in():
        dialog = app.window.findChild(QFileDialog)
        QTest.keyClicks(dialog.findChild(QComboBox, "fileTypeCombo"), kind)
        dialog.findChild(QLineEdit, "fileNameEdit").setText(str(path))
        dialog.accept()

    QTimer.singleShot(0, fill_in)
    app.window.exporter.table(TABLE)
    app.settle()


@pytest.fixture
def own_dialogs():
    QApplication.setAttribute(Qt.ApplicationAttribute.AA_DontUseNativeDialogs)
    yield
    QApplication.setAttribute(Qt.ApplicationAttribute.AA_DontUseNativeDialogs, False)


@pytest.mark.parametrize(
    ("typed", "saved", "start"),
    [("Table 2.1", "Table 2.1.csv", b"Group"), ("Table", "Table.csv", b"Group"), ("t.XLSX", "t.XLSX", b"PK")],
)
def test_a_file_gets_the_suffix_of_its_kind(app, own_dialogs, tmp_path, typed, saved, start):
    export_as(app, tmp_path / typed, "CSV")
    assert start in (tmp_path / saved).read_bytes()[:8]


def test_an_added_suffix_replaces_nothing_unasked(app, own_dialogs, tmp_path):
    (tmp_path / "Table 2.1.csv").write_text("mine")
    asked = app.will_answer("No")
    export_as(app, tmp_path / "Table 2.1", "CSV")
    assert asked and (tmp_path / "Table 2.1.csv").read_text() == "mine"


def test_a_drop_uses_its_html_as_a_paste_does(app):
    data = QMimeData()
    data.setText("20\n30\n35\n15")
    data.setHtml("<table><tr><td>20</td><td>30</td></tr><tr><td>35</td><td>15</td></tr></table>")
    buttons = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
    app.window.dropEvent(QDropEvent(QPointF(9, 9), Qt.DropAction.CopyAction, data, *buttons))
    app.settle()
    assert app.cells == [["20", "30"], ["35", "15"]]


def test_cells_pasted_into_a_list_reopen_as_they_were_saved(app):
    app.tab("Simulation")
    app.window.page("simulation").sizes.setFocus()
    app.press("Ctrl+A")
    app.paste("20\t30\n40")
    assert app.session.committed.simulation.sizes == "20 30 40"
    assert decode(encode(app.session.committed)) == app.session.committed
