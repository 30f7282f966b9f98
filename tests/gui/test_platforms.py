"""The window in another locale, on a Mac, and after a crash."""

import os
import subprocess
import sys

import pytest
from PySide6.QtCore import QLocale
from PySide6.QtWidgets import QApplication

from powerdiv.basics.task_control import TaskControl
from powerdiv.documents.file.document_file import load_document, save_document
from powerdiv_gui import storage
from powerdiv_gui.application import Opener
from powerdiv_gui.clipboard import copy_text
from powerdiv_gui.conventions import in_own_keys
from powerdiv_gui.main_window import WINDOWS
from powerdiv_gui.widgets.grid.places import FOOTER
from powerdiv_resources import EXAMPLES, HELP


@pytest.fixture
def german():
    QLocale.setDefault(QLocale("de_DE"))
    yield
    QLocale.setDefault(QLocale.c())


def test_typing_follows_the_locale_and_the_document_does_not(german, app):
    app.press("Ctrl+N")
    app.type("1.204\t2,125\n3\t4\n")
    assert app.cells == [["1204", "2.125"], ["3", "4"]]
    assert [app.grid.sheet.index(0, j).data() for j in (1, 3)] == ["2,125", "1.206,125"]
    app.click_cell(0, 1)
    app.press("F2", "Return")
    app.click_cell(0, 1)
    app.press("Ctrl+C", "Down", "Ctrl+V")
    assert app.cells == [["1204", "2.125"], ["3", "2.125"]]
    app.enter(app.page.delta.field, "1,250")
    assert app.session.document.test.delta == 1.25 and app.page.answer.alpha.text() == "0,05"


def test_one_delta_with_a_comma_is_not_two(german, app):
    app.press("Ctrl+4")
    field = app.window.page("simulation").deltas
    assert field.text() == "-1/2; 0; 0,2; 0,4; 2/3; 1"
    app.enter(field, "0,4")
    assert (app.session.document.simulation.deltas, field.text()) == ("0.4", "0,4")


def test_a_copied_view_has_every_digit(german, app):
    app.choose(app.page.table.view, "Expected")
    app.click_cell(0, 0)
    app.press("Ctrl+C")
    assert app.clipboard.text().strip() == f"{35 * 25 / 51:.15g}".replace(".", ",")


def test_a_copied_column_is_not_split_at_its_decimal_commas(german, app):
    app.press("Ctrl+N")
    app.type("1,5\t2\n2,5\t4\n")
    app.click_cell(0, 0)
    app.press("Shift+Down", "Ctrl+C")
    app.click_cell(0, 1)
    app.press("Ctrl+V")
    assert app.cells == [["1.5", "1.5"], ["2.5", "2.5"]]


def test_a_spreadsheet_s_column_is_not_split_at_its_thousands(app):
    app.press("Ctrl+N")
    copy_text("1,204\n2,500\n", "<table><tr><td>1,204</td></tr><tr><td>2,500</td></tr></table>")
    app.press("Ctrl+V")
    app.until(QApplication.activeModalWidget)
    app.click(QApplication.activeModalWidget().cards[0])
    assert app.cells == [["1204"], ["2500"]]


def test_copied_layers_keep_their_decimals_and_labels(german, app):
    app.window.documents.open_example("Layers: Simpson's paradox")
    app.grid.rename((1, -1))
    app.type("1,5 mg\n")
    app.click_cell(1, 0)
    app.type("2,125\n")
    before = app.session.document.table
    app.press("Ctrl+A", "Ctrl+C", "Ctrl+V")
    after = app.session.document.table
    assert (after.cells, after.row_labels) == (before.cells, before.row_labels)
    assert (after.cells[1][0], after.row_labels[1]) == ("2.125", "1,5 mg")


def test_a_copied_percentage_share_keeps_its_decimals(german, app):
    app.press("Ctrl+N")
    app.type("5\t6\t7\n")
    app.grid.select(FOOTER, 0)
    app.type("33,333%\n")
    app.grid.select(FOOTER, 0)
    app.press("Ctrl+C", "Right", "Ctrl+V")
    assert app.session.document.table.shares == ("33.333%", "33.333%")


def test_a_figure_has_no_type_3_font(app):
    app.until(lambda: app.page.plots.p.is_current)
    pdf = app.page.plots.p.maker()("pdf", TaskControl())
    assert b"/FontFile2" in pdf and b"/Type3" not in pdf


def test_control_u_edits_a_cell(app):
    app.click_cell(0, 0)
    app.press("Meta+U")
    app.type("5\n")
    assert app.cells[0][0] == "225"


def test_the_help_names_a_mac_s_own_keys(monkeypatch):
    keys = HELP["Keys"].read_text(encoding="utf-8")
    monkeypatch.setattr("sys.platform", "linux")
    assert in_own_keys(keys) == keys
    monkeypatch.setattr("sys.platform", "darwin")
    own = in_own_keys(keys)
    assert "⌃U, Esc" in own and "fn F6, ⌃Tab" in own and "⌘⇧Z" in own
    assert not any(name in own for name in ("Ctrl", "Alt", "Page Up", "Home"))


_START_SCROLLING_BY_PIXELS = """
from PySide6.QtWidgets import QApplication, QProxyStyle, QStyle
from powerdiv_gui.main_window import MainWindow

class ByPixels(QProxyStyle):
    def styleHint(self, hint, *rest):
        return 1 if hint == QStyle.StyleHint.SH_ItemView_ScrollMode else super().styleHint(hint, *rest)

application = QApplication([])
application.setStyle(ByPixels())
MainWindow().close()
"""


def test_it_starts_where_the_system_s_style_scrolls_by_pixels(tmp_path, monkeypatch):
    """As macOS's does. The style is set once, so this takes a process of its own."""
    monkeypatch.setenv("POWERDIV_HOME", str(tmp_path))
    subprocess.run([sys.executable, "-c", _START_SCROLLING_BY_PIXELS], check=True, timeout=60)


def crashed_with(title, lock=None):
    (folder := storage.folder() / "recovery").mkdir(parents=True, exist_ok=True)
    save_document(document := load_document(EXAMPLES[title]), folder / "old.powerdiv")
    if lock is not None:
        (folder / "old.lock").write_bytes(lock)
    return document


@pytest.mark.parametrize("lock", [b"", bytes(40)])
def test_a_blank_lock_does_not_hide_recovered_work(app, lock):
    document = crashed_with("A coin", lock)
    app.window.recover()
    assert app.session.document == document


def test_a_document_from_finder_comes_in_front_of_recovered_work(app):
    document, opener = crashed_with("A coin"), Opener()
    opener.start(app.window, None)
    opener.open(EXAMPLES["Mendel's peas"])
    app.until(lambda: WINDOWS.open[-1].session.name == "peas")
    assert app.session.document == document and len(WINDOWS.open) == 2


def test_one_that_arrives_before_the_start_is_opened_and_recovery_is_offered(app):
    crashed_with("A coin")
    (opener := Opener()).open(EXAMPLES["Mendel's peas"])
    opener.start(app.window, None)
    app.until(lambda: app.session.name == "peas")
    assert "did not close properly" in app.window.banner.message.text() and len(WINDOWS.open) == 1


def test_on_windows_the_font_library_loads_before_any_worker_runs(tmp_path):
    script = """
import sys, threading
from PySide6.QtWidgets import QApplication
from powerdiv_gui.main_window import MainWindow
application, window = QApplication([]), MainWindow()
sys.modules["powerdiv_gui.main_window"].sys = type("Windows", (), {"platform": "win32"})
before = "matplotlib.ft2font" in sys.modules
window.start(None)
print(before, "matplotlib.ft2font" in sys.modules, threading.active_count(), flush=True)
__import__("os")._exit(0)
"""
    environment = os.environ | {"POWERDIV_HOME": str(tmp_path)}
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, env=environment)
    assert run.stdout.split() == ["False", "True", "1"], run.stderr
