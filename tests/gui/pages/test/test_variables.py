"""What is said of a variable stays with it. The counts are checked against pandas."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QInputDialog

from powerdiv.documents.file.document_file import load_document, save_document

DOSES = ["Low", "Medium", "High"]


@pytest.fixture
def frame():
    random, n = np.random.default_rng(2), 600
    columns = {"dose": DOSES, "cured": ["no", "yes"], "site": ["east", "west"], "sex": ["F", "M"]}
    frame = pd.DataFrame({name: random.choice(values, n) for name, values in columns.items()})
    return frame.assign(age=random.uniform(18, 90, n).round(1))


@pytest.fixture
def pickers(app, frame, tmp_path):
    frame.to_csv(path := tmp_path / "trial.csv", index=False)
    app.window.documents.open(path)
    app.until(QApplication.activeModalWidget)
    app.click(QApplication.activeModalWidget().ok)
    app.reactivate()
    app.settle()
    assert (app.session.committed.tabulation.rows, app.session.committed.tabulation.columns) == (
        "dose",
        "cured",
    )
    return app.page.table.pickers


def pick(app, choice, text):
    """From the open list, so that the entries on the way are not chosen."""
    choice.setFocus()
    choice.showPopup()
    app.qtbot.keyClick(choice.view(), Qt.Key.Key_Home)
    for _ in range(choice.findText(text)):
        app.qtbot.keyClick(choice.view(), Qt.Key.Key_Down)
    app.qtbot.keyClick(choice.view(), Qt.Key.Key_Return)
    app.reactivate()
    assert choice.currentText() == text


def merge_first_two(app):
    app.click_cell(0, 0)
    app.click_cell(1, 0, modifier=Qt.KeyboardModifier.ShiftModifier)
    app.menu("Edit", "Table", "Merge rows")


def counts(app):
    return app.window.calculation.design.table.counts.tolist()


def crossed(*columns):
    return pd.crosstab(*columns).to_numpy().tolist()


def test_a_merge_holds_through_a_change_of_picker(app, pickers, frame):
    merge_first_two(app)
    assert pickers.rows.isEnabled()
    pick(app, pickers.columns, "site")
    assert app.session.committed.table.row_labels == ("Low + Medium", "High")
    assert counts(app) == crossed(frame.dose == "High", frame.site)


def test_the_columns_keep_their_order_when_the_rows_change(app, pickers, frame):
    app.click_cell(0, 0)
    app.press("Alt+Shift+Right")
    pick(app, pickers.rows, "sex")
    assert app.session.committed.table.column_labels == ("yes", "no")
    assert counts(app) == crossed(frame.sex, frame.cured == "no")


def test_a_merge_reaches_the_other_analyses_only_with_a_click(app, pickers, frame):
    app.tab("Compare")
    app.pick(app.window.page("compare").by, "dose")
    app.settle()
    app.tab("Test")
    app.menu("Tables", "Duplicate table")
    pick(app, pickers.columns, "site")
    first, _, comparison = app.session.committed.analyses
    merge_first_two(app)
    assert (merged := app.session.committed).analyses[::2] == (first, comparison)
    app.click(pickers.share)
    assert app.session.committed.analyses[2].counted.groups == ("Low + Medium", "High")
    assert not pickers.share.isVisible()
    app.tab("dose × cured")
    assert counts(app) == crossed(frame.dose == "High", frame.cured)
    app.press("Ctrl+Z")
    assert app.session.committed == merged
    app.press("Ctrl+Z")
    assert not pickers.share.isVisible()


def test_a_deleted_category_is_left_out_and_named(app, pickers, frame):
    app.click_cell(1, 0)
    app.menu("Edit", "Table", "Remove rows")
    pick(app, pickers.columns, "sex")
    assert app.window.calculation.design.n == (frame.dose != "Medium").sum()
    app.press("Ctrl+Shift+C")
    app.until(lambda: app.clipboard.text().startswith("Among the cases where dose is not Medium, a "))
    app.menu("Medium", start=pickers.leave_out.menu())
    assert list(app.session.committed.table.row_labels) == DOSES


def test_a_changed_count_says_nothing_of_the_variable(app, pickers):
    app.click_cell(0, 0)
    app.type("7\n")
    merge_first_two(app)
    assert app.session.committed.tabulation.is_detached and not app.session.committed.tabulation.codings


def test_a_number_is_cut_into_bands_and_found_again_with_the_file(app, pickers, frame, tmp_path):
    assert pickers.rows.findText("age") < 0
    for text in ("65, 40", "40, 65"):
        app.menu("Cut age into bands…", start=pickers.leave_out.menu())
        app.dialog(QInputDialog)
        app.type(text + "\n")
        app.reactivate()
        assert ("must be finite, and rise" in pickers.problem.text()) == (text == "65, 40")
    assert pickers.rows.currentText() == "dose"
    pick(app, pickers.rows, "age")
    bands = pd.cut(frame.age, [0, 40, 65, 99], right=False)
    assert counts(app) == crossed(bands, frame.cured)
    save_document(app.session.committed, path := tmp_path / "study.powerdiv")
    app.session.datasets.clear()
    app.session.begin(load_document(path), "study", path)
    app.until(pickers.columns.isEnabled)
    pick(app, pickers.columns, "site")
    assert counts(app) == crossed(bands, frame.site)


def test_a_variable_can_be_restored(app, pickers):
    merge_first_two(app)
    app.menu("Restore dose in this analysis", start=pickers.leave_out.menu())
    assert (
        list(app.session.committed.table.row_labels) == DOSES and not app.session.committed.tabulation.codings
    )


def test_the_choice_of_test_stays(app, pickers):
    app.choose(app.page.answer.basis, "Fisher's p")
    pick(app, pickers.rows, "sex")
    assert app.window.calculation.result.verdict.test == "fisher"


def test_layers_can_combine_two_variables(app, pickers):
    pick(app, pickers.layers, "site")
    pick(app, pickers.layers, "site,sex")
    assert app.window.calculation.design.names == ("east, F", "east, M", "west, F", "west, M")


def test_expected_shares_stay_with_their_categories(app, pickers):
    pick(app, pickers.columns, "None")
    app.put(replace(app.session.committed.table, column_shares=("1", "2", "3")))
    app.menu("Tables", "Duplicate table")
    before = app.window.calculation.analysis.statistic
    app.click_cell(0, 0)
    app.press("Alt+Shift+Right")
    assert app.session.committed.tabulation.codings and app.session.committed.table.shares == ("2", "1", "3")
    for _ in range(2):
        assert app.window.calculation.analysis.statistic == pytest.approx(before)
        app.press("Ctrl+PgUp")


def test_a_subgroup_and_all_cases_again_leave_the_question_as_it_was(app, pickers):
    pick(app, pickers.rows, "sex")
    app.menu("Edit", "Table", "Name the variables")
    app.type("Sex \\ Cure\n")
    app.click(app.page.table.yates)
    app.session.adjust("test", alternative="less")
    before = app.session.committed
    app.menu("site", "east", start=pickers.cases.menu())
    assert (app.session.committed.test, app.session.committed.table.column_title) == (before.test, "Cure")
    app.menu("All cases", start=pickers.cases.menu())
    assert app.session.committed == before


def test_what_lapses_is_said_until_it_is_undone(app, pickers):
    pick(app, pickers.rows, "sex")
    app.session.adjust("test", alternative="less")
    pick(app, pickers.rows, "site")
    assert app.window.banner.isVisible() and "now two-sided" in app.window.banner.message.text()
    app.press("Ctrl+Z")
    assert not app.window.banner.isVisible() and app.window.calculation.result.side == "less"


def test_a_missing_code_is_marked_once_for_every_table(app, pickers, frame):
    app.menu("Tables", "Duplicate table")
    app.menu("Missing codes", "dose…", start=pickers.leave_out.menu())
    app.dialog(QInputDialog)
    app.type("medium, 99\n")
    app.reactivate()
    assert [each.table.row_labels for each in app.session.committed.analyses] == [("Low", "High")] * 2


def test_a_refused_choice_or_name_leaves_no_step(app, pickers):
    app.menu("site", "east", start=pickers.cases.menu())
    before, steps = app.session.committed, app.session.undo_stack.count()
    pick(app, pickers.columns, "site")
    assert "only one category" in pickers.problem.text()
    app.click_cell(0, 0)
    app.menu("Edit", "Table", "Rename row")
    app.type("High\n")
    assert "already names" in app.window.banner.message.text()
    assert (app.session.committed, app.session.undo_stack.count()) == (before, steps)


def test_a_new_table_keeps_the_pickers_until_counts_are_typed(app, pickers, frame):
    app.press("Shift+F11")
    assert app.cells == [[""]] and pickers.isVisible() and app.session.name == "trial"
    pick(app, pickers.rows, "sex")
    pick(app, pickers.columns, "site")
    assert (app.session.committed.shown.name, counts(app)) == ("sex × site", crossed(frame.sex, frame.site))
    app.press("Shift+F11")
    app.type("3\t4\n")
    assert app.cells == [["3", "4"]] and not pickers.isVisible()


def test_recovery_finds_data_that_moved_with_its_document(app, pickers, tmp_path):
    (folder := tmp_path / "moved").mkdir()
    save_document(app.session.committed, path := folder / "study.powerdiv")
    (tmp_path / "trial.csv").rename(folder / "trial.csv")
    app.window.documents.open(path)
    app.settle()
    assert not app.session.is_modified
    pick(app, pickers.columns, "site")
    app.settle()
    (copy,) = (tmp_path / "home" / "recovery").glob("*.powerdiv")
    (orphan := copy.with_stem("orphan")).write_bytes(copy.read_bytes())
    app.session.datasets.clear()
    app.window.recovery.restore(orphan)
    app.settle()
    assert app.session.path is None and pickers.columns.isEnabled()


def test_the_same_file_opened_again_has_its_names(app, pickers, tmp_path):
    app.put(replace(app.session.committed.table, row_labels=("L", "M", "H")))
    app.window.documents.open(tmp_path / "trial.csv")
    app.until(QApplication.activeModalWidget)
    app.click(QApplication.activeModalWidget().ok)
    app.reactivate()
    app.settle()
    assert [each.table.row_labels for each in app.session.committed.analyses] == [("L", "M", "H")] * 2
