"""Survey weights in the window. The p-values are those of R's svychisq, as in the engine's tests."""

import numpy as np
import pytest
from PySide6.QtWidgets import QApplication

from survey_samples import households


def preview_of(app, path, text):
    path.write_text(text)
    app.window.documents.open(path)
    app.until(QApplication.activeModalWidget)
    return QApplication.activeModalWidget()


def accept(app, preview):
    app.until(preview.ok.isEnabled)
    app.click(preview.ok)
    app.reactivate()
    app.settle()
    return app.page.table.pickers


@pytest.fixture
def pickers(app, tmp_path):
    pickers = accept(app, preview_of(app, tmp_path / "homes.csv", households()))
    app.pick(pickers.rows, "tenure")
    app.pick(pickers.columns, "travel")
    assert not pickers.weighting.isVisible()
    app.pick(pickers.weight, "weight")
    return pickers


@pytest.fixture
def survey(app, pickers):
    app.pick(pickers.weighting.kind, "A survey weight")
    app.pick(pickers.weighting.strata, "region")
    app.pick(pickers.weighting.clusters, "village")
    app.settle()
    return pickers


def test_a_weight_is_asked_about(app, pickers):
    assert pickers.weighting.kind.currentText() == "Say which…" and not pickers.weighting.strata.isVisible()
    assert "No verdict" in app.text("verdict")
    app.pick(pickers.weighting.kind, "A number of cases")
    assert app.text("verdict").startswith("Evidence") and not app.text("notes")


def test_the_answer_follows_delta_and_shows_no_plain_test(app, survey):
    assert app.text("companionP") == "p = 0.660" and "F(1.99, 39.79) = 0.418" in app.text("statistic")
    assert not app.page.answer.tiles["exact"].isVisible() and not app.page.table.yates.isVisible()
    app.tab("Survey")
    assert app.page.details.survey.table.report_table.rows[0][4] == "22.3 to 33.8"
    app.enter(app.page.delta.field, "-2")
    assert "F(1.99, 39.79)" in app.text("statistic") and "0.418" not in app.text("statistic")


def test_counts_cannot_be_typed_over_and_other_designs_refuse(app, survey):
    before = app.session.document
    app.click_cell(0, 0)
    app.type("7\n")
    assert "cannot be changed" in app.window.banner.message.text()
    app.pick(app.page.table.design, "Groups in layers")
    assert "Survey weights cannot be used with layers" in app.window.banner.message.text()
    assert app.session.document == before


def test_a_merge_holds_in_the_comparison_and_without_the_file(app, survey, tmp_path):
    app.click_cell(0, 2)
    app.press("Alt+Shift+Left")
    app.click_cell(0, 0)
    app.press("Shift+Right")
    app.menu("Edit", "Table", "Merge columns")
    assert app.text("companionP") == "p = 0.547" and not app.session.document.tabulation.is_detached
    app.session.show_page("compare")
    page = app.window.page("compare")
    app.pick(page.by, "tenure")
    app.settle()
    app.will_choose_file(tmp_path / "homes.powerdiv")
    app.press("Ctrl+S")
    (tmp_path / "homes.csv").unlink()
    app.window.documents.new()
    app.window.documents.open(tmp_path / "homes.powerdiv")
    app.settle()
    assert page.comparison.variables[0].conclusion.p == pytest.approx(0.5473567196273)
    assert app.text("companionP") == "p = 0.547"


def test_the_editor_takes_the_design(app, tmp_path):
    preview = preview_of(app, tmp_path / "homes.csv", households())
    for choice, text in (
        (preview.choices["rows"], "tenure"),
        (preview.choices["columns"], "travel"),
        (preview.choices["weight"], "weight"),
        (preview.weight_kind, "A survey weight"),
        (preview.choices["strata"], "region"),
        (preview.choices["clusters"], "village"),
    ):
        app.pick(choice, text)
        app.settle()
    assert accept(app, preview).weighting.clusters.currentText() == "village"
    assert app.text("companionP") == "p = 0.660"


def test_a_column_of_thousands_of_weights_is_read_when_chosen(app, tmp_path):
    weights = np.random.default_rng(1).lognormal(0, 0.5, 7000)
    text = "a,b,w\n" + "".join(f"{'xy'[k % 2]},{'pqr'[k % 3]},{w}\n" for k, w in enumerate(weights))
    pickers = accept(app, preview_of(app, tmp_path / "many.csv", text))
    app.pick(pickers.weight, "w")
    app.settle()
    assert app.window.calculation.design.n == pytest.approx(weights.sum())
