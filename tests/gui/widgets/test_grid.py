"""Typing, pasting and reshaping the table."""

from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QTableView

from powerdiv_gui.pages.test.input.cell_views import VIEWS
from powerdiv_gui.widgets.grid.painting import wrapping

KIDNEY = [["22", "13"], ["3", "13"]]


def shown(app, row, column, role=Qt.ItemDataRole.DisplayRole):
    return app.grid.model().index(row, column).data(role)


def test_it_opens_on_an_answered_example(app):
    assert app.window.findChild(QTableView, "grid") is app.grid
    assert (app.text("statistic"), app.text("pValue")) == ("Pearson X² = 8.548", "p = 0.00346")
    assert app.text("verdict") == "Evidence of association at α = 0.05"
    assert shown(app, 3, 3) == "51"


def test_a_bad_entry_is_marked_and_the_rest_is_kept(app):
    app.click_cell(1, 0)
    app.type("-4\n")
    assert app.cells == [["22", "13"], ["-4", "13"]]
    assert "negative" in shown(app, 1, 0, Qt.ItemDataRole.ToolTipRole)
    assert app.page.table.problem.text() == "Female, Yes: “-4” is negative."
    assert app.text("verdict") == "No answer yet"
    app.press("Ctrl+Z")
    assert (app.cells, app.text("statistic")) == (KIDNEY, "Pearson X² = 8.548")
    app.press("Ctrl+Y")
    assert app.cells[1][0] == "-4"


def test_a_block_is_pasted_at_the_cursor_in_one_step(app):
    app.click_cell(1, 1)
    app.paste("5\t6\r\n7\tl3x\r\n")
    assert app.cells == [["22", "13", ""], ["3", "5", "6"], ["", "7", "l3x"]]
    app.press("Ctrl+Z")
    assert app.cells == KIDNEY


def test_a_block_pasted_over_an_example_replaces_it_even_in_an_open_cell(app):
    app.type("1")
    app.paste("315\t108\t101\n")
    assert (app.cells, app.session.document.table.row_labels) == ([["315", "108", "101"]], ("",))


def test_a_labelled_table_replaces_the_grid_without_its_totals(app):
    app.paste("\tA\tB\tTotal\nx\t20\t30\t50\ny\t35\t15\t50\n")
    app.until(lambda: app.cells == [["20", "30"], ["35", "15"]])
    assert "Left out as totals" in app.text("notes")
    assert app.session.name == "Untitled"


def test_copying_gives_a_block_or_the_whole_table_which_pastes_back(app):
    app.click_cell(0, 1, modifier=Qt.KeyboardModifier.ShiftModifier)
    app.press("Ctrl+C")
    assert app.clipboard.text() == "22\t13\n"
    app.press("Ctrl+A", "Ctrl+C")
    assert (
        app.clipboard.text()
        == "Gender\tYes\tNo\tTotal\nMale\t22\t13\t35\nFemale\t3\t13\t16\nTotal\t25\t26\t51\n"
    )
    assert "<table" in app.clipboard.mimeData().html()
    app.press("Del")
    assert app.cells == [["", ""], ["", ""]]
    app.press("Ctrl+V")
    app.until(lambda: app.cells == KIDNEY)


def test_adding_renaming_merging_transposing_and_removing(app):
    app.menu("Edit", "Table", "Insert row")
    app.type("4\t6\n")
    header = app.grid.verticalHeader().viewport()
    QTest.mouseDClick(header, Qt.MouseButton.LeftButton, pos=QPoint(10, 10))
    app.type("<b>=1+1\n")
    app.click_cell(0, 0)
    app.click_cell(1, 0, modifier=Qt.KeyboardModifier.ShiftModifier)
    app.menu("Edit", "Table", "Merge rows")
    app.menu("Edit", "Table", "Transpose")
    assert app.cells == [["26", "3"], ["19", "13"]]
    assert app.session.document.table.column_labels == ("<b>=1+1 + Male", "Female")
    app.click_cell(1, 0)
    app.press("Ctrl+F2")
    app.type("First\n")
    app.press("Down")
    app.menu("Edit", "Table", "Remove rows")
    assert (app.cells, app.session.document.table.column_labels[0]) == ([["26", "3"]], "First")
    app.press(*["Ctrl+Z"] * 8)
    assert app.cells == KIDNEY and not app.session.is_modified


def test_every_view(app):
    def painted(column):
        corner = app.grid.visualRect(app.grid.model().index(0, column)).topLeft()
        return app.grid.viewport().grab().toImage().pixelColor(corner + QPoint(4, 4))

    # By hand, from the kidney table.
    wanted = [
        "22",
        "17.16",
        "62.9%",
        "88.0%",
        "43.1%",
        "22 (62.9%)",
        "22 (88.0%)",
        "1.367",
        "1.17",
        "2.92*",
        "0.00346",
    ]
    found = []
    for title in VIEWS.values():
        app.choose(app.page.table.view, title)
        found.append(shown(app, 0, 0))
    assert found == wanted
    assert [colour.blue() > colour.red() for colour in map(painted, (0, 1))] == [True, False]


def test_goodness_of_fit_and_yates(app):
    app.click(app.page.table.yates)
    assert app.text("statistic") == "Pearson X² (Yates) = 6.874"
    app.menu("Examples", "Mendel's peas")
    assert (app.text("statistic"), app.text("sizes")) == ("Pearson X² = 0.470", "df = 3    n = 556")
    app.enter(app.page.table.estimated, "1")
    assert app.text("sizes").startswith("df = 2") and app.text("exactP") == "—"


def test_shares_are_typed_in_the_grid_and_follow_their_categories(app):
    app.press("Ctrl+N")
    app.type("315\t108\t101\t32\n")
    assert app.text("sizes") == "df = 3    n = 556" and app.text("verdict").startswith(
        "Evidence against the expected shares"
    )
    app.press("Down")
    app.type("9\t3\t3\t")
    assert "Column 4 has no expected share" in app.page.table.problem.text()
    app.type("1\n")
    assert (app.text("statistic"), shown(app, 2, 5)) == ("Pearson X² = 0.470", "16")
    app.press("Alt+Shift+Right")
    assert (app.cells, app.text("statistic")) == ([["108", "315", "101", "32"]], "Pearson X² = 0.470")
    app.press("Shift+Right")
    app.menu("Edit", "Table", "Merge columns")
    assert app.session.document.table.shares == ("3", "12", "1")
    app.press("Home")
    app.type("1:2:1\n")
    assert app.session.document.table.shares == ("1", "2", "1")


def test_moving_a_row_turns_the_odds_ratio_and_says_so(app):
    header = app.grid.verticalHeader()
    start, end = (QPoint(20, header.sectionViewportPosition(row) + y) for row, y in ((0, 5), (1, 20)))
    QTest.mousePress(header.viewport(), Qt.MouseButton.LeftButton, pos=start)
    for point in ((start + end) / 2, end - QPoint(0, 1), end):
        QTest.mouseMove(header.viewport(), point)
    QTest.mouseRelease(header.viewport(), Qt.MouseButton.LeftButton, pos=end)
    assert (app.cells, header.visualIndex(0)) == (KIDNEY[::-1], 0)
    assert "0.136 times as high for “Female” as for “Male”" in app.window.status.text()


def test_labels_wrap_and_numbers_always_fit(app):
    names = [
        f"Agrees with the statement that the {word} was too long to finish" for word in ("survey", "course")
    ]
    app.paste("\t".join(["", *names]) + f"\n{names[0]}\t400000000000000\t1\n{names[1]}\t2\t3")
    app.until(lambda: app.cells != KIDNEY)
    metrics, (rows, columns) = app.grid.fontMetrics(), app.grid.labels
    assert wrapping(metrics, names[0], columns.sectionSize(1))[1] <= columns.height()
    assert wrapping(metrics, names[1], rows.width())[1] <= rows.sectionSize(1)
    for header, x, change in ((columns, columns.sectionSize(0) - 1, -120), (rows, rows.width() - 2, -60)):
        before = rows.width()
        QTest.mousePress(header.viewport(), Qt.MouseButton.LeftButton, pos=QPoint(x, 10))
        QTest.mouseMove(header.viewport(), QPoint(x + change, 10))
        QTest.mouseRelease(header.viewport(), Qt.MouseButton.LeftButton, pos=QPoint(x + change, 10))
    assert rows.width() == before - 62
    assert columns.sectionSize(0) > metrics.horizontalAdvance(shown(app, 3, 0))
