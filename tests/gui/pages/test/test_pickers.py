"""Choosing variables of raw data in the window. Counts are by construction."""

import pytest
from PySide6.QtWidgets import QApplication

from powerdiv_gui.importing.preview import Preview
from powerdiv_gui.importing.question import ReadingQuestion

CASES = "id,sex,dose,site\n" + "".join(
    f"secret{k},{'FM'[k % 2]},{['Low', 'Medium', 'High'][k % 3]},Leeds\n" for k in range(240)
)


def accept(app):
    app.until(QApplication.activeModalWidget)
    app.click(QApplication.activeModalWidget().ok)
    app.reactivate()
    app.settle()
    return app.page.table.pickers


@pytest.fixture
def pickers(app, tmp_path):
    assert app.page.table.pickers is None
    (tmp_path / "cases.csv").write_text(CASES)
    app.window.documents.open(tmp_path / "cases.csv")
    return accept(app)


def test_a_choice_is_one_step_that_keeps_delta(app, pickers):
    assert app.session.document.table.column_labels == ("Low", "Medium", "High")
    assert pickers.rows.findText("id") < 0
    app.enter(app.page.delta.field, "0.5")
    app.choose(pickers.columns, "None")
    assert (app.cells, app.session.document.test.delta) == ([["120", "120"]], 0.5)
    app.session.undo_stack.undo()
    assert (app.cells, pickers.columns.currentText()) == ([["40"] * 3] * 2, "dose")
    assert app.session.document.test.delta == 0.5


def test_leaving_out_and_a_refusal(app, pickers):
    app.menu("High", start=pickers.leave_out.menu())
    assert "“High” of “dose” (n = 80)" in app.text("notes")
    before = app.session.document
    pickers.columns.setFocus()
    app.press("End")
    assert "“site” has only one category" in pickers.problem.text()
    assert app.session.document == before


def test_editing_detaches_until_undone(app, pickers):
    app.click_cell(1, 1)
    app.type("7\n")
    assert not pickers.rows.isEnabled() and "Edited by hand" in pickers.state.text()
    app.press("Ctrl+Z")
    assert pickers.rows.isEnabled() and not pickers.state.isVisible()


@pytest.mark.parametrize(
    ("content", "words"), [(CASES, ""), (CASES + "x,F,Low,York", "changed"), (None, "no longer")]
)
def test_a_document_keeps_counts_and_choices_but_no_cases(app, pickers, tmp_path, content, words):
    app.will_choose_file(path := tmp_path / "study.powerdiv")
    assert app.window.documents.save()
    assert "secret" not in path.read_text() and "Leeds" not in path.read_text()
    app.window.documents.new()
    assert not pickers.isVisible()
    (tmp_path / "cases.csv").write_text(content) if content else (tmp_path / "cases.csv").unlink()
    app.window.documents.open(path)
    app.settle()
    assert (app.cells, pickers.columns.currentText()) == ([["40"] * 3] * 2, "dose")
    assert pickers.rows.isEnabled() == (not words) and words in pickers.state.text()
    assert not app.session.is_modified


def test_pasted_cases_have_pickers_until_undone(app):
    app.paste(CASES)
    pickers = accept(app)
    assert pickers.rows.isVisible() and pickers.rows.isEnabled()
    app.session.undo_stack.undo()
    assert not pickers.isVisible()


def test_a_list_with_no_frequency_chosen_is_doubted_in_the_window_s_own_words(app):
    app.paste(
        "sex,ill,site,n\n"
        + "".join(f"{a},{b},{c},{7 + ord(a) % ord(b)}\n" for a in "MF" for b in "12" for c in "xy")
    )
    app.settle()
    question = app.window.findChild(ReadingQuestion)
    app.click(question.none if question else app.page.answer.reread)
    preview = app.dialog(Preview)
    app.choose(preview.is_raw, "Raw data")
    app.until(preview.ok.isEnabled)
    app.choose(accept(app).weight, "None")
    assert "If “n” holds frequencies, choose it." in app.text("notes")
