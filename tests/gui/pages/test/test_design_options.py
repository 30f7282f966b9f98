"""What choosing a design sets, and the fields and pickers that it brings."""

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from powerdiv import Table
from powerdiv.basics.task_control import TaskControl
from powerdiv.documents.data.loading import load_again
from powerdiv.documents.sheet.editable_table import EditableTable

DOSES = [[10, 40], [15, 35], [30, 20]]


def put(app, *table, **options):
    app.put(EditableTable.of(Table(*table, **options)))


def pick(app, text):
    chooser = app.page.table.design
    app.click(chooser)
    for key in (Qt.Key.Key_Home, *[Qt.Key.Key_Down] * chooser.findText(text), Qt.Key.Key_Return):
        QTest.keyClick(chooser.view(), key)
    app.reactivate()
    assert chooser.currentText() == text


def scores(app):
    return app.window.calculation.design.row_scores.tolist()


def test_an_order_makes_the_trend_the_verdict_and_numbers_the_scores(app):
    put(app, DOSES, ["0", "10", "50"], ["Ill", "Well"])
    before = app.session.committed
    pick(app, "Ordered categories")
    assert app.window.calculation.result.verdict.test == "trend" and scores(app) == [0, 10, 50]
    app.press("Ctrl+Z")
    assert app.session.committed == before


def test_the_scores_follow_the_labels_as_they_are_edited(app):
    put(app, DOSES, ["0", "10", "50"], ["Ill", "Well"])
    pick(app, "Ordered categories")
    for label, wanted in (("Lots", [0, 10, 50]), ("70", [0, 10, 70])):
        app.click_cell(2, 0)
        app.press("Left")
        app.type(label + "\n")
        assert scores(app) == wanted
    app.press("Ctrl+Z", "Ctrl+Z")
    assert scores(app) == [0, 10, 50]


def test_a_paste_leaves_no_stale_scores(app):
    app.menu("Examples", "Trend: drinking in pregnancy")
    app.grid.setFocus()
    app.paste("Dose\tIll\tWell\n1 mg\t10\t40\n2 mg\t15\t35\n8 mg\t30\t21")
    app.until(lambda: len(app.cells) == 3)
    assert app.window.calculation.result.verdict.test == "trend"
    assert scores(app) == [1, 2, 8]


def test_layers_are_ordered_without_being_pooled(app):
    put(app, DOSES * 2, ["0", "10", "50"] * 2, layers=np.repeat(["A", "B"], 3).tolist())
    table = app.session.committed.table
    for text, test in (("Ordered, in layers", "trend"), ("Groups in layers", "mantel-haenszel")):
        pick(app, text)
        assert (app.session.committed.table, app.window.calculation.result.verdict.test) == (table, test)


def test_a_law_has_a_field_for_its_parameter(app):
    field = app.page.table.options.fields["parameter"]
    assert not field.isVisible()
    app.menu("Examples", "Poisson: alpha particles")
    df = app.window.calculation.design.df
    app.enter(field, "x")
    assert "parameter" in app.page.table.problem.text() and field.isVisible()
    app.enter(field, "3.9")
    assert app.window.calculation.design.df == df + 1


def test_amounts_become_first_digits_and_benford_in_one_step(app):
    put(app, [2] * 30, column_labels=[str(round(13 * 1.37**k)) for k in range(30)])
    before = app.session.committed
    app.click(app.page.table.suggested)
    assert (app.page.table.design.value, len(app.cells[0])) == ("benford", 9)
    app.press("Ctrl+Z")
    assert app.session.committed == before


def test_long_data_is_paired_by_its_id(app, tmp_path):
    answers = [("Yes", "Yes")] * 20 + [("Yes", "No")] * 15 + [("No", "Yes")] * 5 + [("No", "No")] * 70
    lines = [
        f"{when},{answer},p{k}"
        for k, pair in enumerate(answers)
        for when, answer in zip(("Before", "After"), pair, strict=True)
    ]
    (tmp_path / "long.csv").write_text("\n".join(["when,answer,person", *lines]))
    app.window.documents.open(tmp_path / "long.csv")
    app.until(QApplication.activeModalWidget)
    app.click(QApplication.activeModalWidget().ok)
    app.reactivate()
    app.settle()
    pickers = app.page.table.pickers
    assert not pickers.id.isVisible()
    pick(app, "Same cases twice")
    app.choose(pickers.id, "person")
    assert app.window.calculation.analysis.statistic == (15 - 5) ** 2 / 20
    app.menu("Edit", "Table", "Transpose")
    assert pickers.rows.currentText() == "when"
    app.press("Ctrl+Z", "Ctrl+Z")
    assert pickers.id.currentText() == "None"


def test_a_ledger_is_counted_by_first_digit_and_found_again(app, tmp_path):
    amounts = 10 ** np.random.default_rng(0).uniform(0, 5, 6000)
    lines = [f"{amount},{'AB'[k % 2]}" for k, amount in enumerate(amounts)]
    (tmp_path / "ledger.csv").write_text("\n".join(["amount,branch", *lines]))
    app.window.documents.open(tmp_path / "ledger.csv")
    app.until(QApplication.activeModalWidget)
    dialog = QApplication.activeModalWidget()
    for key, text in (
        ("rows", "amount"),
        ("columns", "None (goodness of fit)"),
        ("weight", "None (one per row)"),
    ):
        app.choose(dialog.choices[key], text)
        app.settle()
    app.until(dialog.first_digits.isVisible)
    dialog.first_digits.setFocus()
    QTest.keyClick(dialog.first_digits, Qt.Key.Key_Space)
    app.until(dialog.ok.isEnabled)
    app.click(dialog.ok)
    app.reactivate()
    app.until(lambda: app.page.table.design.value == "benford")
    digits = np.bincount((amounts / 10 ** np.floor(np.log10(amounts))).astype(int))[1:].tolist()
    assert app.window.calculation.design.observed[0].tolist() == digits
    tabulation = app.session.committed.tabulation.with_rows("branch")
    reading = app.session.committed.sources[0].reading
    assert load_again(reading, tabulation, None, TaskControl()).variables == {
        "amount": list("123456789"),
        "branch": ["A", "B"],
    }
