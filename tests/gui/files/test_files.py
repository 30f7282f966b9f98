"""Opening, saving, exporting, and losing nothing."""

import re
import subprocess
import sys

import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QTimer, QUrl
from PySide6.QtGui import QDropEvent
from PySide6.QtWidgets import QApplication

from powerdiv.documents.file.document_file import load_document
from powerdiv_gui.application import report_faults
from powerdiv_gui.importing.preview import Preview
from powerdiv_gui.plots import fonts
from powerdiv_gui.tasks import Runner

CASES = "id,sex,ill\n" + "".join(
    f"{k},{pair}\n" for k, pair in enumerate(["M,y"] * 5 + ["M,n", "F,y", "F,n", "F,n", "F,"])
)


def open_file(app, path, content=None):
    if content is not None:
        path.write_text(content, encoding="utf-8")
    app.will_choose_file(path)
    app.press("Ctrl+O")
    app.settle()
    return app.window.findChild(Preview)


def test_a_plain_table_opens_at_once_and_is_remembered(app, tmp_path):
    assert open_file(app, tmp_path / "a & b.csv", ",A,B\nx,20,30\ny,35,15\n") is None
    assert app.text("statistic") == "Pearson X² = 9.091"
    app.press("Ctrl+N")
    app.menu("File", "Open recent", str(tmp_path / "a  b.csv"))
    app.until(lambda: app.session.name == "a & b")


def test_a_dropped_file_opens(app, tmp_path):
    (tmp_path / "t.csv").write_text("20,30\n35,15\n")
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(tmp_path / "t.csv")])
    app.window.dropEvent(
        QDropEvent(
            QPointF(9, 9),
            Qt.DropAction.CopyAction,
            data,
            Qt.MouseButton.LeftButton,
            Qt.KeyboardModifier.NoModifier,
        )
    )
    app.until(lambda: app.cells == [["20", "30"], ["35", "15"]])


def test_raw_data_is_cross_tabulated(app, tmp_path):
    preview = open_file(app, tmp_path / "cases.csv", CASES)
    assert [preview.choices[key].currentText() for key in ("rows", "columns")] == ["sex", "ill"]
    app.click(preview.ok)
    app.settle()
    assert app.cells == [["2", "1"], ["1", "5"]]
    assert "Left out 1 of 10 rows" in app.text("notes")


@pytest.mark.parametrize(
    ("content", "words"), [("{", "damaged"), ('{"format": "powerdiv", "version": 9}', "newer")]
)
def test_a_bad_document_is_left_alone_and_so_is_the_table(app, tmp_path, content, words):
    app.type("7\n")
    open_file(app, tmp_path / "bad.powerdiv", content)
    assert words in app.window.banner.message.text()
    assert ((tmp_path / "bad.powerdiv").read_text(), app.cells[0][0], app.session.path) == (
        content,
        "7",
        None,
    )


def test_every_page_is_saved_with_the_entry_being_typed(app, tmp_path):
    app.tab("Distribution")
    app.enter(app.window.page("distribution").df_field, "7")
    app.tab("Test")
    app.click_cell(0, 0)
    app.type("99")
    app.will_choose_file(tmp_path / "work.powerdiv")
    app.press("Ctrl+S")
    saved = app.session.document
    assert (saved.table.cells[0][0], saved.distribution.df, app.window.isWindowModified()) == ("99", 7, False)
    app.press("Ctrl+N")
    open_file(app, tmp_path / "work.powerdiv")
    assert app.session.document == saved


def test_unsaved_changes_are_asked_about(app, tmp_path):
    app.drag(app.page.delta.slider, 0)
    assert not app.session.is_modified
    app.click_cell(0, 0)
    app.type("7\n")
    asked = app.will_answer("Cancel")
    assert not app.window.close() and asked
    app.will_choose_file(tmp_path / "absent" / "work.powerdiv")
    app.will_answer("Save")
    assert not app.window.close()
    assert "Could not save" in app.window.banner.message.text() and app.session.is_modified
    app.will_choose_file(tmp_path / "work.powerdiv")
    app.will_answer("Save")
    assert app.window.close()
    assert load_document(tmp_path / "work.powerdiv").table.cells[0][0] == "7"
    assert not list((tmp_path / "home" / "recovery").iterdir())


@pytest.mark.skipif(sys.platform == "darwin", reason="macOS has no access keys")
def test_alt_n_declines_to_save(app):
    app.type("7\n")
    QTimer.singleShot(0, lambda: press_in_question(app, "Alt+N"))
    app.press("Ctrl+N")
    assert app.session.document.table.is_blank


def press_in_question(app, key):
    box = QApplication.activeModalWidget()
    box.activateWindow()
    app.until(box.isActiveWindow)
    app.press(key)
    QTimer.singleShot(5000, box, box.reject)  # Or a key that did nothing would hang the test.


TYPE_AND_WAIT = """
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication
from powerdiv_gui import tasks
from powerdiv_gui.main_window import MainWindow
application = QApplication([])
window = MainWindow()
window.show()
QTest.qWaitForWindowActive(window)
for key in "77\\t8":
    QTest.keyClicks(application.focusWidget(), key)
while not tasks.is_idle():
    application.processEvents()
print("typed", flush=True)
application.exec()
"""


def test_work_survives_a_kill_in_the_middle_of_an_edit(app):
    with subprocess.Popen([sys.executable, "-c", TYPE_AND_WAIT], stdout=subprocess.PIPE, text=True) as other:
        try:
            assert other.stdout.readline() == "typed\n"
            assert app.window.recovery.orphan() is None
        finally:
            other.kill()
    app.window.recover()
    assert app.cells == [["77", "8"], ["3", "13"]] and app.session.is_modified
    assert "did not close properly" in app.window.banner.message.text()
    assert app.window.recovery.orphan() is None


def test_an_unexpected_error_is_logged_and_shown(app, tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "excepthook", sys.excepthook)
    report_faults()
    app.type("7\n")
    Runner(app.window).start(lambda _: 1 / 0, print)
    app.until(app.window.banner.isVisible)
    assert "ZeroDivisionError" in (tmp_path / "home" / "powerdiv.log").read_text()
    assert app.cells[0][0] == "7"


def test_copying_the_sentence_a_table_and_a_plot(app):
    app.settle()
    app.press("Ctrl+Shift+C")
    assert "χ²(1, N = 51) = 8.55, p = .003" in app.clipboard.text()
    app.click_cell(0, 1, app.page.details.methods)
    app.press("Ctrl+C")
    assert re.search(r"Hoaglin E\t0.00402078\d+\t16.2383\d+%", app.clipboard.text())
    app.page.plots.p.setFocus()
    app.press("Ctrl+C")
    app.until(lambda: app.clipboard.image().width() > 1500)


@pytest.mark.parametrize(("kind", "start"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF")])
def test_saving_a_plot(app, tmp_path, kind, start):
    app.settle()
    app.will_choose_file(tmp_path / f"plot.{kind}")
    app.page.plots.p.save(kind)
    app.settle()
    assert (tmp_path / f"plot.{kind}").read_bytes().startswith(start)


def test_a_character_with_no_font_becomes_a_box():
    assert fonts.drawable("aδ\U0010fffd") == "aδ□"
