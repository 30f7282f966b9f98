"""The habits that people bring from a spreadsheet, with real key events."""

import random

import pytest
from PySide6.QtGui import QInputMethodEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from powerdiv_gui.widgets.grid.places import LABELS


def analysed(app):
    return app.window.calculation.design.table


def by_tabs(app, rows, ending="\n"):
    for row in rows:
        app.type("\t".join(row) + ending)


def by_tabs_with_one_too_many(app, rows):
    by_tabs(app, rows, "\t\n")


def by_right_arrows(app, rows):
    for row in rows:
        for text in row:
            app.type(text)
            app.press("Right")
        app.press("Down", *["Left"] * len(row))


def down_the_columns(app, rows):
    for column in zip(*rows, strict=True):
        app.type("\n".join(column) + "\n")
        app.press(*["Up"] * len(column), "Right")


def to_and_fro(app, rows):
    for place, row in enumerate(rows):
        *texts, last = row[:: -1 if place % 2 else 1]
        for text in texts:
            app.type(text)
            app.press("Shift+Tab" if place % 2 else "Tab")
        app.type(last)
        app.press("Down")


def with_slips(app, rows):
    for row in rows:
        for text in row:
            app.type("99")
            app.press("Esc")
            app.type("8")
            app.press("Backspace")
            app.type(text + "\t")
        app.press("Enter")


HABITS = [by_tabs, by_tabs_with_one_too_many, by_right_arrows, down_the_columns, to_and_fro, with_slips]


@pytest.mark.parametrize("habit", HABITS)
def test_a_new_table_is_typed_with_no_size_given(app, habit):
    app.press("Ctrl+N")
    assert app.text("grounds").startswith("Type the counts")
    rows = [["20", "5", "7", "12"], ["6", "18", "9", "7"], ["4", "7", "21", "9"]]
    habit(app, rows)
    assert app.cells == rows
    assert (app.text("sizes"), app.session.document.test.delta) == ("df = 6    n = 125", 1)
    assert QApplication.focusWidget() is app.grid


def test_random_tables_typed_by_random_habits_are_the_tables_tested(app, monkeypatch):
    monkeypatch.setattr(app.window.documents, "may_discard", lambda: True)
    chance = random.Random(11)
    for _ in range(25):
        height, width = chance.choice([(1, 3), (4, 1), (2, 2), (2, 4), (3, 3), (5, 2), (4, 5)])
        counts = [
            [
                chance.choice([0, 1, 7, 23, 1204]) or int(height - 1 in (i, 0) or j == width - 1)
                for j in range(width)
            ]
            for i in range(height)
        ]
        counts[0][0] += 1
        counts[-1][-1] += 1
        rows = [[str(count) if count else chance.choice(["0", ""]) for count in row] for row in counts]
        side, top = [f"r {i}" for i in range(height)], [f"{10 * j}" for j in range(width)]
        app.press("Ctrl+N")
        if is_labelled := chance.random() < 0.5:
            app.press("Up", "Left")
            rows = [["", *top], *([name, *row] for name, row in zip(side, rows, strict=True))]
        chance.choice(HABITS)(app, rows)
        assert analysed(app).counts.tolist() == counts
        assert not is_labelled or (list(analysed(app).row_labels), list(analysed(app).column_labels)) == (
            side,
            top,
        )


def test_labels_and_variables_are_typed_with_the_same_keys(app):
    app.press("Ctrl+N", "Up", "Left")
    app.type("Arm \\ Outcome\tYes\tNo\nDrug\t5\t2\nPlacebo\t0\t4\n")
    table = analysed(app)
    assert (table.row_title, table.column_title, table.counts.tolist()) == (
        "Arm",
        "Outcome",
        [[5, 2], [0, 4]],
    )
    assert (table.row_labels, table.column_labels) == (("Drug", "Placebo"), ("Yes", "No"))


def test_a_click_on_a_label_types_there_and_never_over_a_count(app):
    app.click(
        app.grid.verticalHeader().viewport(), app.grid.visualRect(app.grid.model().index(0, 0)).center()
    )
    app.type("Boys\nGirls\n")
    assert (analysed(app).row_labels, analysed(app).counts.tolist()) == (
        ("Boys", "Girls"),
        [[22, 13], [3, 13]],
    )
    app.press("Ctrl+Home", "Up")
    app.paste("Ill\r\nWell\r\n")
    assert analysed(app).column_labels == ("Ill", "Well")


@pytest.mark.parametrize(
    ("keys", "place"),
    [
        ("Ctrl+End", (4, 3)),
        ("Ctrl+End Home", (4, 0)),
        ("Ctrl+End Ctrl+Home", (0, 0)),
        ("Down End", (1, 3)),
        ("End Down", (4, 0)),
        ("Ctrl+Down Ctrl+Right Ctrl+Up", (0, 3)),
        ("Right Tab Tab Return", (1, 1)),
        ("Tab Tab Shift+Tab Return", (1, 0)),
        ("Tab Right Return", (1, 2)),
        ("Down Shift+Return", (0, 0)),
        ("Tab " * 9, (0, 9)),
        ("Return " * 9, (9, 0)),
        ("Shift+Tab Shift+Tab Up Up", (LABELS, LABELS)),
        ("PgDown PgUp", (0, 0)),
    ],
)
def test_keys_move_as_in_excel_and_stay_in_the_grid(app, keys, place):
    app.menu("Examples", "Smoking at work")
    app.press(*keys.split())
    assert (app.grid.place, QApplication.focusWidget()) == (place, app.grid)
    assert not app.session.is_modified


def test_f2_edits_and_escape_or_undo_drops_an_entry(app):
    app.press("F2", "Left")
    app.type("5\t7")
    app.press("Esc", "Down")
    app.type("8")
    app.press("Ctrl+Z", "Backspace")
    app.type("4\n")
    assert app.cells == [["252", "13"], ["3", "4"]]


@pytest.mark.parametrize("key", ["F6", "Ctrl+Tab"])
def test_leaving_the_grid_keeps_the_entry(app, key):
    app.type("7")
    app.press(key)
    assert app.cells[0][0] == "7" and not app.grid.hasFocus()
    app.press("F6")
    assert app.grid.hasFocus()


def test_typing_in_another_view_returns_to_the_counts(app):
    app.choose(app.page.table.view, "Expected")
    app.click_cell(1, 1)
    app.type("14\n")
    assert (app.cells[1], app.page.table.view.currentText()) == (["3", "14"], "Observed")


def test_keys_sent_to_the_grid_and_composed_letters_reach_the_entry(app):
    QTest.keyClicks(app.grid, "31\t")
    app.press("Up")
    letter = QInputMethodEvent()
    letter.setCommitString("É")
    QApplication.sendEvent(app.grid, letter)
    app.type("tat\n")
    assert (app.cells[0][0], analysed(app).column_labels[1]) == ("31", "État")


@pytest.mark.parametrize(("keys", "page"), [("Ctrl+3", "power"), ("Ctrl+4", "simulation")])
def test_the_other_pages_have_the_same_grid(app, keys, page):
    app.session.adjust("power", effect_from="matrix")
    app.press(keys, "F6")
    app.press("Ctrl+A", "Del")
    app.type(".4\t.1\n.1\t.4\n")
    assert app.session.editable(page).table().counts.tolist() == [[0.4, 0.1], [0.1, 0.4]]
