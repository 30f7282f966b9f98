"""Seeing what each cell was taken to be, and correcting it."""

from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from powerdiv_gui.importing.preview import Preview
from powerdiv_gui.importing.question import ReadingQuestion

AGES = "Age,4,3,2\n5-7,7,3,4\n8-9,13,11,15\n10-11,7,11,23\n"
CASES = "sex,ill,town\n" + "M,y,A\n" * 3 + "M,n,B\nF,y,B\nF,n,A\nF,n,B\n"


def previewed(app, tmp_path, content):
    (path := tmp_path / "t.csv").write_text(content, encoding="utf-8")
    app.will_choose_file(path)
    app.press("Ctrl+O")
    app.settle()
    if app.window.findChild(ReadingQuestion):
        app.click(app.dialog(ReadingQuestion).none)
    return app.dialog(Preview)


def say(app, header, section, title):
    along = header.sectionViewportPosition(section) + 10
    app.click(header.viewport(), QPoint(along, 8) if is_top(header) else QPoint(8, along))
    menu = QApplication.activePopupWidget()
    action = next(action for action in menu.actions() if action.text() == title)
    QTest.mouseClick(menu, Qt.MouseButton.LeftButton, pos=menu.actionGeometry(action).center())
    app.settle()


def is_top(header):
    return header.orientation() == Qt.Orientation.Horizontal


def titles(header):
    texts = [header.model().headerData(k, header.orientation()) for k in range(header.count())]
    return [text.replace("\n", "  ").strip() for text in texts]


def test_a_click_gives_a_role_and_takes_it_back(app, tmp_path):
    preview = previewed(app, tmp_path, AGES)
    top, side = preview.sheet.horizontalHeader(), preview.sheet.verticalHeader()
    say(app, side, 3, "Ignored")
    assert titles(side) == ["1  Labels", "2  Counts", "3  Counts", "4  Ignored ✓"]
    assert titles(top) == ["1  Labels", "2  Counts", "3  Counts", "4  Counts"]
    assert preview.sheet.cells.index(3, 1).data(Qt.ItemDataRole.FontRole).strikeOut()
    assert preview.result_table.report_table.rows[-1][-1] == "53"
    say(app, side, 3, "Automatic")
    assert preview.result_table.report_table.rows[-1][-1] == "94"
    say(app, side, 3, "Ignored")
    app.click(preview.ok)
    assert app.cells == [["7", "3", "4"], ["13", "11", "15"]]


def test_a_menu_corrects_a_guess(app, tmp_path):
    preview = previewed(app, tmp_path, AGES)
    assert preview.notes.text() and not preview.choices["layers_in"].isVisible()
    app.choose(preview.choices["header"], "Data")
    app.until(preview.ok.isEnabled)
    app.click(preview.ok)
    assert app.cells[0] == ["4", "3", "2"]


def test_the_keyboard_gives_a_role_and_a_separator_resets_it(app, tmp_path):
    preview = previewed(app, tmp_path, AGES)
    app.press("Down", "Down", "Down", "Space", "R", "Up", "Return")
    app.settle()
    assert titles(preview.sheet.verticalHeader())[3] == "4  Ignored ✓"
    preview.activateWindow()
    app.until(preview.isActiveWindow)
    app.choose(preview.choices["separator"], "Comma")
    app.settle()
    assert titles(preview.sheet.verticalHeader())[3] == "4  Counts"
    preview.reject()


def test_clicks_choose_the_columns_of_raw_data_and_ignore_a_case(app, tmp_path):
    preview = previewed(app, tmp_path, CASES)
    top = preview.sheet.horizontalHeader()
    say(app, top, 2, "Columns")
    say(app, top, 2, "Rows")
    assert titles(top) == ["1  Columns", "2", "3  Rows"]
    say(app, preview.sheet.verticalHeader(), 1, "Ignored")
    app.click(preview.ok)
    app.settle()
    assert app.cells == [["1", "2"], ["2", "1"]]


def test_codes_can_be_declared_counts(app, tmp_path):
    preview = previewed(app, tmp_path, "a,b,people\n1,1,22\n1,2,13\n2,1,3\n2,2,13\n")
    app.choose(preview.is_raw, "Raw data")
    app.settle()
    assert preview.is_raw.value and preview.result_table.report_table.rows[-1][-1] == "51"
    app.choose(preview.is_raw, "A table of counts")
    app.settle()
    assert preview.ok.isEnabled() and titles(preview.sheet.horizontalHeader())[1] == "2  Counts"
    preview.reject()


def test_expected_shares_are_shown(app, tmp_path):
    preview = previewed(app, tmp_path, "Age,Seen,Model\n1,30,20\n2,10,20\n3,40,40\n")
    say(app, preview.sheet.horizontalHeader(), 2, "Expected")
    report_table = preview.result_table.report_table
    shown = [text for cells in (report_table.header, *report_table.rows) for text in cells]
    assert "Expected share" in shown and [float(text) for text in shown if "." in text] == [0.25, 0.25, 0.5]
    preview.reject()


def test_a_column_that_the_reader_ignores_is_marked_so_and_can_be_counted(app, tmp_path):
    preview = previewed(app, tmp_path, "Study,Year,Yes,No\nA,2004,22,13\nB,1998,3,13\n")
    top = preview.sheet.horizontalHeader()
    assert titles(top) == ["1  Labels", "2  Ignored", "3  Counts", "4  Counts"]
    say(app, top, 1, "Counts")
    app.click(preview.ok)
    assert app.cells[0] == ["2004", "22", "13"]


def test_a_column_chosen_just_after_leaving_raw_data_is_ignored(app, tmp_path):
    preview = previewed(app, tmp_path, CASES)
    app.choose(preview.is_raw, "A table of counts")
    preview.choices["columns"].setFocus()
    app.press("Down")
    app.settle()
    assert not preview.is_raw.value
    preview.reject()
