"""The window in another locale, on a Mac, and after a crash."""

import pytest
from PySide6.QtCore import QLocale

from powerdiv.basics.watch import Watch
from powerdiv.documents.document_file import load_document, save_document
from powerdiv_gui import storage
from powerdiv_gui.application import Opener
from powerdiv_gui.conventions import in_own_keys
from powerdiv_gui.main_window import WINDOWS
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


def test_a_figure_has_no_type_3_font(app):
    app.until(lambda: app.page.plots.p.is_current)
    pdf = app.page.plots.p.maker()("pdf", Watch())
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
