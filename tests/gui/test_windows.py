"""Several windows, which never cost each other any work."""

import threading

import pytest
from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QApplication

from driver import Driver
from powerdiv.documents.file.document_file import load_document, save_document
from powerdiv_gui.main_window import WINDOWS
from powerdiv_gui.tasks import Runner


def another(app):
    app.press("Ctrl+Shift+N")
    other = Driver(WINDOWS.open[-1], app.qtbot, app.monkeypatch)
    other.reactivate()
    return other


@pytest.mark.parametrize(
    ("answer", "on_disk"), [("Cancel", "8"), ("Replace", "9"), ("Save under another name…", "8")]
)
def test_saving_over_another_windows_changes_asks_first(app, tmp_path, answer, on_disk):
    path, copy = tmp_path / "work.powerdiv", tmp_path / "copy.powerdiv"
    app.will_choose_file(path)
    app.press("Ctrl+S")
    other = another(app)
    other.press("Ctrl+O")
    other.until(lambda: other.session.path)
    other.type("8\n")
    other.press("Ctrl+S")
    app.reactivate()
    app.click_cell(0, 0)
    app.type("9\n")
    app.will_choose_file(copy)
    asked = app.will_answer(answer)
    app.press("Ctrl+S")
    assert asked and load_document(path).table.cells[0][0] == on_disk
    assert (copy.exists(), app.session.is_modified) == (answer.startswith("Save"), answer == "Cancel")


def test_closing_a_window_leaves_the_others_work_and_recovery_copy(app, tmp_path):
    app.type("7\n")
    app.settle()
    go, found = threading.Event(), []
    Runner(app.window).start(lambda _: go.wait(30), found.append)
    another(app).press("Ctrl+W")
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    go.set()
    app.until(lambda: found)
    assert QApplication.topLevelWidgets().count(app.window) == len(WINDOWS.open) == 1
    (copy,) = (tmp_path / "home" / "recovery").glob("*.powerdiv")
    assert load_document(copy).table.cells[0][0] == "7"


def test_quit_asks_about_each_window(app):
    app.type("7\n")
    other = another(app)
    asked = app.will_answer("Cancel")
    other.press("Ctrl+Q")
    assert "Kidney" in asked[0] and WINDOWS.open == [app.window]


def test_each_window_of_a_crash_comes_back(app, tmp_path):
    (folder := tmp_path / "home" / "recovery").mkdir(parents=True, exist_ok=True)
    for name in "ab":
        save_document(app.session.document, folder / f"{name}.powerdiv")
    app.window.recover()
    assert [window.session.name for window in WINDOWS.open] == ["Recovered work"] * 2
