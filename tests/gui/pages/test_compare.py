"""The Compare page and the choice of a subgroup, checked against pandas and the Test page."""

import docx
import numpy as np
import pandas as pd
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from powerdiv import compare, conclude
from powerdiv.documents.file.document_file import encode, load_document, save_document


@pytest.fixture
def frame():
    random, n = np.random.default_rng(3), 240
    arm = random.choice(["active", "control"], n)
    return pd.DataFrame(
        {
            "arm": arm,
            "cough": np.where(random.random(n) < np.where(arm == "active", 0.6, 0.3), "yes", "no"),
            "site": random.choice(["east", "north", "west"], n),
            "rash": random.choice(["no", "yes", None], n, p=[0.92, 0.03, 0.05]),
            "id": [f"person-{k}" for k in range(n)],
        }
    )


@pytest.fixture
def data(app, frame, tmp_path):
    frame.to_csv(path := tmp_path / "trial.csv", index=False)
    assert not app.window.tabs.isTabVisible(1)
    app.window.documents.open(path)
    app.until(QApplication.activeModalWidget)
    app.click(QApplication.activeModalWidget().ok)
    app.reactivate()
    app.settle()
    return path


@pytest.fixture
def page(app, data):
    app.tab("Compare")
    page = app.window.page("compare")
    assert "Choose the groups" in page.caption.text()
    app.choose(page.by, "arm")
    app.settle()
    return page


def column(page, title):
    report_table = page.table.report_table
    return [row[report_table.header.index(title)] for row in report_table.rows if row[0]]


def test_the_page_lists_what_the_function_finds(app, page, frame):
    found = compare(frame, "arm")
    assert column(page, "Variable") == ["cough", "site", "rash"] and "“id”" in page.remarks.text()
    assert column(page, "Remark") == ["chi-squared", "chi-squared", "exact"]
    assert [each.holm.p for each in page.comparison.variables] == [each.holm.p for each in found.variables]
    app.choose(page.adjustment, "False discovery")
    assert [*map(float, column(page, "FDR"))] == pytest.approx(
        [each.fdr.p for each in found.variables], rel=0.01
    )


def test_percentages_are_of_the_group_or_of_the_row(app, page, frame):
    counts = pd.crosstab(frame.cough, frame.arm).to_numpy()
    for text, whole in (("% of row", counts[0].sum()), ("% of group", counts[:, 0].sum())):
        app.choose(page.percents, text)
        assert page.table.report_table.rows[0][2] == f"{counts[0, 0]} ({counts[0, 0] / whole:.1%})"


def test_a_hidden_variable_leaves_the_adjustment_until_undone(app, page):
    p = page.comparison.variables[0].conclusion.p
    app.menu("site", start=page.variables.menu())
    app.settle()
    assert column(page, "Variable") == ["cough", "rash"]
    assert page.comparison.variables[0].holm.p == pytest.approx(2 * p)
    app.press("Ctrl+Z")
    app.settle()
    assert page.comparison.variables[0].holm.p == pytest.approx(3 * p)


def test_a_variable_opens_on_the_test_page_with_its_subgroup_and_delta(app, page, frame):
    app.enter(page.delta, "0")
    page.cases.menu().aboutToShow.emit()
    app.menu("site", "east", start=page.cases.menu())
    app.settle()
    own = page.comparison.variables[0].conclusion
    app.click_cell(1, 1, page.table)
    QTest.keyClick(page.table, Qt.Key.Key_Return)
    app.settle()
    east, result = frame[frame.site == "east"], app.window.calculation.result
    assert app.session.document.page == "test" and result.verdict.p.p == own.p
    assert own.p == conclude(pd.crosstab(east.cough, east.arm), 0).p
    assert "Only the cases where site is east" in app.text("notes")
    app.press("Ctrl+Shift+C")
    app.until(lambda: app.clipboard.text() == own.sentence)
    assert own.sentence.startswith("Among the cases where site is east, a ")


def test_the_test_page_names_its_subgroup_until_all_cases_return(app, data, frame):
    pickers, plot = app.page.table.pickers, app.page.plots.p
    for value in ("west", "north"):
        app.menu("site" if value == "west" else "site: west", value, start=pickers.cases.menu())
    app.settle()
    assert app.window.calculation.design.n == (frame.site != "east").sum()
    assert plot._chart[1].title == "p-value against δ (where site is west or north)"
    app.menu("All cases", start=pickers.cases.menu())
    app.settle()
    assert (app.window.calculation.design.n, plot._chart[1].title) == (240, "p-value against δ")


def test_a_filter_that_leaves_one_group_is_refused_and_changes_nothing(app, page):
    before = app.session.committed
    app.menu("arm", "active", start=page.cases.menu())
    app.settle()
    assert "only one group" in page.problem.text() and app.session.committed == before


def test_it_reopens_and_exports_without_the_data_file(app, page, data, tmp_path):
    before = page.table.report_table
    assert b"person-" not in encode(app.session.committed)
    save_document(app.session.committed, path := tmp_path / "study.powerdiv")
    data.unlink()
    app.session.datasets.clear()
    app.session.begin(load_document(path), "study", path)
    app.enter(page.alpha, "0.01")
    app.press("Ctrl+Z")
    app.settle()
    assert page.table.report_table == before and "no longer there" in page.caption.text()
    assert not page.by.isEnabled()
    app.will_choose_file(word := tmp_path / "study.docx")
    app.press("Ctrl+E")
    app.qtbot.keyClick(QApplication.activeModalWidget(), "\r")
    app.reactivate()
    app.until(word.exists)
    rows = docx.Document(word).tables[0].rows
    assert [[cell.text.replace("\xa0", " ") for cell in row.cells] for row in rows] == [
        before.header,
        *before.rows,
    ]


def test_other_data_is_not_shown_with_the_old_comparison(app, page):
    app.tab("Test")
    app.grid.setFocus()
    app.paste("sex\tpet\n" + "F\tcat\nM\tdog\nF\tdog\nM\tcat\n" * 30)
    app.until(QApplication.activeModalWidget)
    app.click(QApplication.activeModalWidget().ok)
    app.reactivate()
    app.settle()
    app.tab("Compare")
    assert page.comparison is None and page.by.findText("pet") > 0 > page.by.findText("arm")


def test_each_comparison_has_its_own_weights_and_cases(app, frame, tmp_path):
    frame.assign(n=2).drop(columns="id").to_csv(path := tmp_path / "weighted.csv", index=False)
    app.window.documents.open(path)
    app.until(QApplication.activeModalWidget)
    app.click(QApplication.activeModalWidget().ok)
    app.reactivate()
    app.settle()
    app.tab("Compare")
    page = app.window.page("compare")
    for choice, text in ((page.by, "arm"), (page.weight, "n")):
        app.pick(choice, text)
        app.settle()
    app.menu("Tables", "Duplicate comparison")
    app.menu("site", "east", start=page.cases.menu())
    app.settle()
    app.tab("Test")
    app.pick(app.page.table.pickers.weight, "None")
    app.grid.setFocus()
    app.paste("a,Yes,No\nx,1,2\ny,3,4")
    app.settle()
    for name, cases in (("Compare by arm", frame), ("Compare by arm (2)", frame[frame.site == "east"])):
        app.tab(name)
        app.settle()
        assert page.comparison.sizes.sum() == 2 * len(cases)


def test_an_opened_variable_replaces_no_table_and_is_not_opened_twice(app, page):
    first = app.session.committed.front
    for _ in range(2):
        app.tab("Compare")
        app.settle()
        app.click_cell(2, 0, page.table)
        app.press("Return")
        assert [each.name for each in app.session.committed.analyses] == [
            "arm × cough",
            "Compare by arm",
            "site × arm",
        ]
        assert (app.session.committed.analyses[0], app.session.committed.page) == (first, "test")


def test_an_entry_that_ends_as_the_page_is_left_goes_to_its_own_comparison(app, page):
    page.alpha.setFocus()
    app.press("Ctrl+A")
    app.type("0.01")
    app.press("Ctrl+1")
    assert (app.session.committed.page, len(app.session.committed.analyses)) == ("test", 2)
    assert app.session.committed.analyses[1].compare.alpha == 0.01
