"""Several tables in one document."""

import json

import docx
from PySide6.QtWidgets import QApplication, QInputDialog

from powerdiv.cli import main
from powerdiv.documents.file.document_file import load_document
from powerdiv_resources import EXAMPLES

KIDNEY, COIN = [["22", "13"], ["3", "13"]], [["60", "40"]]
FIRST = "Gender × Hydronephrosis"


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
    app.tab(FIRST)
    assert (app.cells, app.session.committed.test.delta, "8.548" in app.text("statistic")) == (
        KIDNEY,
        1,
        True,
    )
    app.press("Ctrl+PgDown")
    assert (app.cells, app.session.committed.test.delta) == (COIN, 0)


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
    app.tab(FIRST)
    app.press("Ctrl+Z")
    assert (app.session.committed.shown.name, app.cells) == ("Table 2", [["60"]])
    assert [*map(list, app.session.committed.analyses[0].table.cells)] == KIDNEY


def test_tables_are_duplicated_moved_renamed_and_deleted_and_all_is_undone(app):
    start = app.session.committed
    app.menu("Tables", "Duplicate table")
    rename(app, "Copy {1}")
    app.menu("Tables", "Move table left")
    app.menu("Tables", "Duplicate table")
    assert names(app) == ["Copy {1}", "Copy {1} (2)", FIRST]
    rename(app, "copy {1}")
    assert "already" in app.window.banner.message.text()
    app.tab(FIRST)
    app.menu("Tables", "Delete table")
    assert (names(app), app.cells) == (["Copy {1}", "Copy {1} (2)"], KIDNEY)
    app.tab("Copy {1}")
    app.press(*["Ctrl+Z"] * 5)
    assert app.session.committed == start and not app.window.table_tabs.isVisible()
    app.menu("Tables", "Delete table")
    assert app.session.committed == start and "at least one" in app.window.banner.message.text()


def test_they_are_saved_together_and_named_on_the_command_line(app, tmp_path, capsys):
    add_coin(app)
    app.will_choose_file(path := tmp_path / "lesson.powerdiv")
    app.press("Ctrl+S")
    assert load_document(path) == app.session.committed
    app.tab(FIRST)
    assert not app.session.is_modified
    for words, n in (([], 100), (["--table", FIRST.lower()], 51)):
        assert main(["test", str(path), "--json", *words]) == 0
        assert json.loads(capsys.readouterr().out)["n"] == n
    assert main(["test", str(path), "--table", "Other"]) == 2
    assert f"It has: {FIRST}, Table 2" in capsys.readouterr().err


def test_one_word_file_holds_them_all(app, tmp_path):
    add_coin(app)
    app.press("Shift+F11")
    app.will_choose_file(path := tmp_path / "all.docx")
    app.menu("Tables", "Export all tables…")
    chooser = QApplication.activeModalWidget()
    app.click(chooser.boxes["bars"])
    app.qtbot.keyClick(chooser, "\r")
    app.reactivate()
    app.until(path.exists)
    assert [each.text for each in docx.Document(path).paragraphs if each.style.name == "Heading 1"] == [
        f"{FIRST}: Chi-squared test of independence",
        "Table 2: Chi-squared goodness-of-fit test",
        "Table 3",
    ]


def test_a_new_table_starts_in_its_first_cell_and_is_named_for_its_variables(app):
    app.click_cell(1, 1)
    add_coin(app)
    assert app.cells == COIN
    app.menu("Edit", "Table", "Name the variables")
    app.type("Side\n")
    for _ in range(2):
        app.menu("Tables", "Duplicate table")
    assert names(app) == [FIRST, "Side", "Side (2)", "Side (3)"]


def test_an_example_joins_a_lesson_even_in_a_presentation(app, tmp_path):
    add_coin(app)
    app.will_choose_file(path := tmp_path / "lesson.powerdiv")
    app.press("Ctrl+S", "F5")
    lesson, title = app.session.committed, list(EXAMPLES)[3]
    app.page.example_wanted.emit(title)
    assert (names(app), app.session.path) == ([FIRST, "Table 2", title], path)
    app.press("Ctrl+Z", "Esc")
    assert app.session.committed == lesson and not app.session.is_modified


def test_an_untouched_example_gives_way_to_another(app):
    app.menu("Examples", title := list(EXAMPLES)[3])
    assert (len(app.session.committed.analyses), app.session.name, app.session.is_modified) == (
        1,
        title,
        False,
    )


def test_an_opened_table_joins_the_users_own_or_fills_a_blank_one(app, tmp_path):
    add_coin(app)
    (path := tmp_path / "votes.csv").write_text("Party,Yes,No\nLeft,10,20\nRight,30,5\n")
    app.will_choose_file(path)
    for keys, count in ((["Ctrl+O"], 3), (["Shift+F11", "Ctrl+O"], 4)):
        app.press(*keys)
        app.settle()
        assert (len(names(app)), app.cells) == (count, [["10", "20"], ["30", "5"]])
    assert [
        *map(list, app.session.committed.analyses[1].table.cells)
    ] == COIN and app.session.name == "Untitled"


def test_an_old_documents_earlier_answer_is_one_click_away(app, tmp_path):
    rows = [["", ""], ["30", "15"], ["15", "30"], ["", ""], ["17", "28"], ["30", "15"]]
    table = {"cells": rows, "row_labels": list("XabYab"), "column_labels": ["Yes", "No"], "is_layered": True}
    (path := tmp_path / "old.powerdiv").write_text(
        json.dumps({"format": "powerdiv", "version": 2, "table": table})
    )
    assert not app.page.answer.earlier.isVisible()
    app.window.documents.open(path)
    app.settle()
    assert app.text("verdict").startswith("No evidence") and "answer has changed" in app.text("notes")
    app.click(app.page.answer.earlier)
    assert app.text("verdict").startswith("Evidence") and "answer has changed" not in app.text("notes")
