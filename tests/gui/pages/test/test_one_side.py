"""Choosing one side. R: prop.test(c(45, 32), c(100, 100), alternative = "greater", correct = FALSE)."""

import numpy as np
import pytest

from cut_text import cut_texts
from powerdiv import Table
from powerdiv.basics.task_control import TaskControl
from powerdiv.documents.sheet.editable_table import EditableTable
from powerdiv.report.tables.analysis_tables import exact_tests
from powerdiv.report.writers.text import to_text
from powerdiv_gui.pages.test.plots import charts
from powerdiv_gui.pages.test.plots.tail_charts import shaded_tail
from powerdiv_gui.pages.test.report import table_report


def put(app, counts, rows=("Drug", "Placebo")):
    app.put(EditableTable.of(Table(counts, rows, ["Yes", "No"])))
    app.settle()


def take(app, place):
    side = app.page.answer.side
    app.choose(side, side.itemText(place))
    app.settle()
    return app.window.calculation.result


def steps(app):
    app.tab("Steps")
    app.settle()
    return to_text(app.page.details.steps.text.make())


def test_a_side_is_one_step_and_moves_nothing(app):
    put(app, [[45, 55], [32, 68]])
    answer = app.page.answer
    assert app.text("verdict").startswith("No evidence") and answer.side.currentText() == "Differs either way"
    place = answer.side.mapTo(app.window, answer.side.rect().center())
    take(app, 1)
    assert answer.side.mapTo(app.window, answer.side.rect().center()) == place
    assert "Drug" in answer.side.currentText() and "Drug" in app.text("grounds")
    assert app.text("verdict").startswith("Evidence") and "z = 1.889" in app.text("statistic")
    assert app.text("pValue") == "p = 0.0294" and not cut_texts(app.window)
    app.press("Ctrl+Z")
    assert (app.text("pValue"), answer.side.value) == ("p = 0.0589", "two-sided")


@pytest.mark.parametrize(("place", "p", "comparison"), [(1, 0.029437, "≥ 1.645"), (2, 0.970563, "> −1.645")])
def test_the_steps_plots_and_report_take_the_side(app, place, p, comparison):
    put(app, [[45, 55], [32, 68]])
    result = take(app, place)
    assert comparison in steps(app).replace("-", "−") and "3.841" not in steps(app)
    sweep = app.window.calculation.sweep
    chart = charts.p_chart(result.design, sweep, (), 0.05, None, TaskControl(), charts.Focus.of(result))
    assert 10 ** np.interp(1, sweep.deltas, chart.layers[1].y) == pytest.approx(p, abs=1e-5)
    assert 10 ** charts.p_marks(result)[-1].y == pytest.approx(p, abs=1e-5)
    band = shaded_tail(result, (0, 10))[0]
    assert abs(np.trapezoid(band.high, band.x)) == pytest.approx(p, abs=1e-3)
    assert all("sided" in row[0].lower() for row in exact_tests(result).rows)
    report = table_report(app.window.calculation).make("", (), "html", TaskControl()).decode()
    assert "independence, one-sided" in report and "Two-sided p" in report


def test_the_chooser_shows_only_with_one_df_and_long_labels_widen_nothing(app):
    put(app, [[45, 55], [32, 68]], ["<b>A very long name</b> " * 4, "Placebo"])
    take(app, 1)
    assert app.window.width() == 1366 and not cut_texts(app.window)
    put(app, [[45, 55], [32, 68], [20, 20]], "abc")
    assert not app.page.answer.side.isVisible() and "z =" not in app.text("statistic")


def test_the_steps_for_layers_lead_with_the_verdicts_test(app):
    app.menu("Examples", "Layers: Simpson's paradox")
    text = steps(app)
    places = [text.index(part) for part in ("Mantel-Haenszel", "Conclusion", "Pearson X²")]
    assert places == sorted(places)
    take(app, 2)
    assert "z = " in steps(app)
