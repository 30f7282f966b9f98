"""Several tables in one document."""

import json

import docx
from PySide6.QtWidgets import QApplication, QInputDialog

from powerdiv.cli import main
from powerdiv.documents.document_file import load_document

KIDNEY, COIN = [["22", "13"], ["3", "13"]], [["60", "40"]]


def names(app):
    bar = app.window.table_tabs.bar
    return [bar.tabText(place) for place in range(bar.count())]


def add_coin(app):
    app.press("Shift+F11")
    app.type("60\t40\n")


def rename(app, name):
    app.menu("Tables", "Rename table…")
    app.dialog(QInputDialog)
    app.type(name + "\n")
    app.reactivate()


def test_each_table_keeps_its_counts_and_settings(app):
    assert not app.window.table_tabs.isVisible()
    add_coin(app)
    app.enter(app.page.delta.field, "0")
    app.tab("Table 1")
    assert (app.cells, app.session.kept.test.delta, "8.548" in app.text("statistic")) == (KIDNEY, 1, True)
    app.press("Ctrl+PgDown")
    assert (app.cells, app.session.kept.test.delta) == (COIN, 0)


def test_an_entry_under_way_stays_in_its_own_table(app):
    add_coin(app)
    app.click_cell(0, 0)
    app.type("75")
    app.press("Ctrl+PgUp")
    assert app.cells == KIDNEY
    app.press("Ctrl+PgDown")
    assert app.cells == [["75", "40"]]


def test_undo_goes_to_the_table_that_it_changes(app):
    add_coin(app)
    app.tab("Table 1")
    app.press("Ctrl+Z")
    assert (app.session.kept.table_name, app.cells) == ("Table 2", [["60"]])
    assert [*map(list, app.session.kept.tables_before[0].table.cells)] == KIDNEY


def test_tables_are_duplicated_moved_renamed_and_deleted_and_all_is_undone(app):
    start = app.session.kept
    app.menu("Tables", "Duplicate table")
    rename(app, "Copy {1}")
    app.menu("Tables", "Move table left")
    app.menu("Tables", "Duplicate table")
    assert names(app) == ["Copy {1}", "Copy {1} (2)", "Table 1"]
    rename(app, "table 1")
    assert "already" in app.window.banner.message.text()
    app.tab("Table 1")
    app.menu("Tables", "Delete table")
    assert (names(app), app.cells) == (["Copy {1}", "Copy {1} (2)"], KIDNEY)
    app.tab("Copy {1}")
    app.press(*["Ctrl+Z"] * 5)
    assert app.session.kept == start and not app.window.table_tabs.isVisible()
    app.menu("Tables", "Delete table")
    assert app.session.kept == start and "at least one" in app.window.banner.message.text()


def test_they_are_saved_together_and_named_on_the_command_line(app, tmp_path, capsys):
    add_coin(app)
    app.will_choose_file(path := tmp_path / "lesson.powerdiv")
    app.press("Ctrl+S")
    assert load_document(path) == app.session.kept
    app.tab("Table 1")
    assert not app.session.is_modified
    for words, n in (([], 100), (["--table", "table 1"], 51)):
        assert main(["test", str(path), "--json", *words]) == 0
        assert json.loads(capsys.readouterr().out)["n"] == n
    assert main(["test", str(path), "--table", "Other"]) == 2
    assert "It has: Table 1, Table 2" in capsys.readouterr().err


def test_one_word_file_holds_them_all(app, tmp_path):
    add_coin(app)
    app.press("Shift+F11")
    app.will_choose_file(path := tmp_path / "all.docx")
    app.menu("Tables", "Export all tables…")
    chooser = QApplication.activeModalWidget()
    app.click(chooser.boxes["Bar chart"])
    app.qtbot.keyClick(chooser, "\r")
    app.reactivate()
    app.until(path.exists)
    assert [each.text for each in docx.Document(path).paragraphs if each.style.name == "Heading 1"] == [
        "Table 1: Chi-squared test of independence",
        "Table 2: Chi-squared goodness-of-fit test",
        "Table 3",
    ]
