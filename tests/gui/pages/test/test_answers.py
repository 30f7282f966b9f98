"""δ, the exact test, and the views that follow them."""

import zipfile

import pytest
from PySide6.QtWidgets import QLineEdit, QScrollArea, QSlider, QTabWidget

from driver import lay_out
from powerdiv import Numerical, Table, conclude
from powerdiv.answer.scheduling import is_settled
from powerdiv.basics.task_control import TaskControl
from powerdiv.documents.sheet.editable_table import EditableTable
from powerdiv.statistic.family import MEMBERS
from powerdiv_gui.pages.test.report import table_report
from powerdiv_gui.plots.view import Plot
from powerdiv_resources import EXAMPLES


def delta(app):
    return app.session.document.test.delta


def test_a_drag_snaps_exactly_to_each_named_member(app):
    slider = app.window.findChild(QSlider, "deltaSlider")
    for named in MEMBERS:
        app.drag(slider, -130, round(100 * named.delta) + 1)
        assert delta(app) == named.delta
        assert app.text("statistic").startswith(named.name)
    app.drag(slider, -200, -150)
    assert delta(app) == pytest.approx(-1.5, abs=0.011)


def test_the_keyboard_steps_and_the_field_widens_the_range(app):
    slider, field = app.page.delta.slider, app.window.findChild(QLineEdit, "deltaInput")
    slider.setFocus()
    app.press("Left")
    assert delta(app) == 0.95
    app.press("PgDown")
    assert (delta(app), field.text()) == (2 / 3, "2/3")
    app.enter(field, "-1/2")
    assert app.text("statistic") == "Freeman-Tukey T² = 9.547"
    app.enter(field, "4.5")
    assert (slider.value(), slider.maximum()) == (450, 500)
    app.enter(field, "11")
    assert delta(app) == 4.5 and field.property("invalid")
    app.press("Esc")
    assert field.text() == "4.5" and not field.property("invalid")


def test_play_sweeps_until_paused(app):
    app.click(app.page.delta.play)
    app.until(lambda: delta(app) < 0.97)
    app.click(app.page.delta.play)
    assert app.page.delta.play.text() == "Play"


def test_alpha_moves_the_verdict_and_marks_the_approximations_that_differ(app):
    app.enter(app.page.answer.alpha, "0.0034")
    assert app.text("verdict") == "No evidence of association at α = 0.0034"
    rows = app.page.details.methods.report_table.rows
    assert [row[0] for row in rows if "other side" in row[3]] == [
        "Canal",
        "Fisher square root",
        "Normal",
        "Goria",
    ]


def test_a_slider_step_moves_the_marker_without_a_redraw(app):
    plot = app.page.plots.p
    app.until(lambda: app.window.calculation.exact.curve and plot.is_current)
    app.settle()
    picture, before = plot.picture, plot.grab().toImage()
    app.drag(app.page.delta.slider, -100)
    assert plot.grab().toImage() != before
    app.settle()
    assert plot.picture is picture


def test_ticking_a_method_adds_its_curve(app):
    app.tab("Error")
    app.click_cell(5, 0, app.page.details.methods)
    plot = app.page.plots.error
    app.until(lambda: plot.is_current)
    assert plot.picture.chart.layers[-1].label == "Fisher square root"
    app.press("Space")
    assert "fisher-sqrt" not in app.session.document.test.curves


def test_a_small_tables_verdict_follows_the_slider_at_once(app):
    app.menu("Examples", "A verdict that changes with δ")
    app.until(lambda: "0.0399" in app.text("exactP"))
    assert app.text("verdict").startswith("Evidence of association")
    app.drag(app.page.delta.slider, 0)
    assert (app.text("exactP"), app.text("pValue")) == ("p = 0.0528", "p = 0.0465")
    assert app.text("verdict") == "No evidence of association at α = 0.05 (borderline)"
    assert [test for test, tile in app.page.answer.tiles.items() if "▶" in tile.name.text()] == ["exact"]


def test_the_basis_can_be_chosen(app):
    app.paste("3\t11\n12\t9")
    app.until(lambda: app.text("fisherP") == "p = 0.0461")
    app.choose(app.page.answer.basis, "Exact p")
    assert app.text("verdict").startswith("No evidence") and "by X², as you chose" in app.text("grounds")
    assert app.session.document.test.basis == "exact"


@pytest.mark.parametrize("ending", ["\n", ""])
def test_a_sentence_copied_straight_after_typing_waits_for_its_basis(app, ending):
    app.paste("5\t2\n0\t9")
    app.click_cell(1, 1)
    app.type("4" + ending)
    app.press("Ctrl+Shift+C")
    app.until(lambda: "test of independence" in app.clipboard.text())
    assert app.clipboard.text() == conclude([[5, 2], [0, 4]]).sentence


def test_a_report_is_the_same_however_soon_it_is_asked_for(app):
    app.paste("5\t2\t1\n0\t4\t3")
    early = table_report(app.window.calculation)
    assert not is_settled(app.window.calculation.result)
    app.until(lambda: app.window.calculation.exact.curve)
    app.settle()
    assert early.make("", (), "html", TaskControl()) == table_report(app.window.calculation).make(
        "", (), "html", TaskControl()
    )


def test_a_large_table_gets_a_numerical_p_value_and_never_an_old_answer(app):
    app.menu("Examples", "Smoking at work")
    app.until(lambda: app.page.answer.tiles["exact"].name.text() == "▶ Numerical, by X²")
    app.until(lambda: app.text("exactP") == "p ≈ 0.170")
    assert isinstance(app.window.calculation.result.verdict.p, Numerical)
    app.type("5\n")
    assert (app.text("exactP"), app.text("verdict")) == ("p = …", "Finding the exact p-value…")
    assert not app.page.plots.p.is_current


def test_the_dream_example_shows_its_p_value_unasked_and_can_still_be_enumerated(app):
    app.menu("Examples", "Boys' dreams")
    answer, calculation = app.page.answer, app.window.calculation
    app.until(lambda: answer.harder.isVisible() and app.text("exactP") == "p ≈ 0.00121")
    app.click(answer.harder)
    app.click(answer.progress.cancel)
    app.settle()
    assert isinstance(calculation.result.p_values["exact"], Numerical) and answer.harder.isVisible()
    assert "numerical" in calculation.exact.curve.methods


def test_the_details(app):
    details = app.page.details
    app.settle()
    app.tab("Family")
    assert details.family.table.report_table.rows[0][:6] == [
        "−2",
        "N²",
        "12.493",
        "0.0004084",
        "0.0004091",
        "0.17",
    ]
    app.tab("Exact")
    # R: fisher.test, with each alternative.
    assert [row[1] for row in details.exact.table.report_table.rows] == [
        "0.005864",
        "0.005864",
        "0.9996",
        "0.003766",
    ]
    app.tab("Effects")
    assert ["Odds ratio", "7.333", "1.754 to 30.657"] in details.effects.table.report_table.rows
    app.tab("Parts")
    app.enter(details.rows, "35:16")
    assert details.parts.table.report_table.rows[0][:2] == ["Rows", "0.000"]
    app.put(EditableTable.of(Table([[22, 13, 9], [3, 13, 9]]), ""))
    app.tab("Pairwise")
    app.choose(details.compare, "Each pair of columns")
    app.settle()
    assert details.pairs.table.report_table.rows[0][1] == "8.548"


def test_the_steps_cost_nothing_until_shown_and_can_be_copied(app, tmp_path):
    steps = app.page.details.steps
    app.settle()
    assert steps.text.document().isEmpty()
    app.tab("Steps")
    app.choose(steps.method, "Hoaglin E")
    app.until(lambda: "+16.24%" in steps.text.toPlainText())
    app.click(steps.copy_button)
    assert "= (35 × 25)/51 = 17.157" in app.clipboard.text() and "<m:f>" in app.clipboard.mimeData().html()
    assert "Observed counts" in app.clipboard.text()
    app.will_choose_file(path := tmp_path / "steps.docx")
    app.click(steps.save_button)
    app.until(path.exists)
    assert b"<m:f>" in zipfile.ZipFile(path).read("word/document.xml")


@pytest.mark.parametrize("title", EXAMPLES)
def test_every_example_has_a_source_and_fits_the_window(app, title):
    app.menu("Examples", title)
    lay_out()
    assert app.session.document.table.source and app.window.calculation.analysis
    scroll = next(area for area in app.window.findChildren(QScrollArea) if area.widget() is app.page)
    bars = [
        bar for view in (scroll, app.grid) for bar in (view.verticalScrollBar(), view.horizontalScrollBar())
    ]
    app.until(lambda: [bar.maximum() for bar in bars[:3]] == [0, 0, 0])


@pytest.mark.parametrize(
    ("text", "typed"),
    [
        ("2\t0\n5\t3", "-10"),
        ("5\t5\n5\t5", "10"),
        ("400000000000000\t1\n1\t400000000000000", "-2"),
        ("0.5\t7\t0\n0\t0\t0\n2\t3\t0", "0"),
        ("9\n0\n4", "-1"),
        ("\t$x$\t是\n50%_a\t9\t1\nنعم\t2\t8", "1"),
    ],
    ids=["infinite", "no-effect", "huge", "fractional", "column", "labels"],
)
def test_awkward_tables_draw_every_view(app, text, typed):
    before = app.cells
    app.paste(text)
    app.until(lambda: app.cells != before)
    app.enter(app.page.delta.field, typed)
    for tabs in app.page.findChildren(QTabWidget):
        for place in reversed(range(tabs.count())):
            app.tab(tabs.tabText(place))
            app.settle()
            plot = tabs.widget(place)
            if isinstance(plot, Plot) and plot.maker():
                app.until(lambda plot=plot: plot.is_current)
                assert plot.grab().width() == plot.width()
    assert app.page.plots.mosaic.is_current
