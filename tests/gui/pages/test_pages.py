"""The Distribution, Power and Simulation pages, and the window around them."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QAccessible, QGuiApplication, QPalette
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractScrollArea,
    QComboBox,
    QHeaderView,
    QLineEdit,
    QScrollArea,
    QSlider,
    QWidget,
)

from powerdiv import tail
from powerdiv.basics.task_control import TaskControl
from powerdiv.chisquared.methods import METHODS
from powerdiv.report.model import Formula
from powerdiv.report.prose.method_guide import quantile_guide, tail_guide
from powerdiv.report.steps.tail_steps import tail_steps
from powerdiv_gui.help import Help
from powerdiv_gui.look import Look
from powerdiv_gui.plots.formulas import typeset
from powerdiv_gui.plots.view import Plot
from powerdiv_gui.theme import theme
from powerdiv_gui.widgets.grid.grid import Grid


def open_page(app, name):
    app.tab(name.title())
    return app.window.page(name)


def test_typing_and_dragging_x_and_df(app):
    page = open_page(app, "distribution")
    app.enter(page.df_field, "1")
    app.enter(page.x_field, "2000")
    assert app.text("tailP") == "Chi-squared p = 9.052e-437"
    app.drag(page.df_slider, 5, 9)
    app.drag(page.x_slider, 300, 500)
    state = app.session.document.distribution
    assert (state.df, state.x) == (10, pytest.approx(15.7, abs=0.1))
    assert app.text("tailP").endswith(f"{tail(state.x, 10).p:.4f}")
    app.tab("Critical value")
    assert page.quantiles.report_table.rows[0][:2] == ["Reference", "18.3070"]
    app.tab("Maximum error")
    app.until(lambda: ["Canal", "7.8e-05"] in page.errors.report_table.rows)


def test_the_largest_df_is_answered_in_the_background(app):
    page = open_page(app, "distribution")
    app.enter(page.df_field, "1e9")
    app.enter(page.x_field, "1e9")
    assert app.text("tailP").endswith("…")
    app.until(lambda: app.text("tailP").endswith("0.5000") and page.density.is_current)


def test_the_table_of_critical_values_prints(app, tmp_path):
    page = open_page(app, "distribution")
    app.tab("Printable table")
    app.will_choose_file(tmp_path / "table.pdf")
    app.click(page.save_table)
    app.settle()
    assert (tmp_path / "table.pdf").read_bytes().startswith(b"%PDF")


def test_power(app):
    page = open_page(app, "power")
    app.enter(page.fields["w"], "0.2564")
    app.enter(page.fields["df"], "12")
    app.until(lambda: app.text("planAnswer") == "Sample size n = 264")
    app.enter(page.fields["w"], "0")
    app.until(lambda: "unreachable" in page.problem.text())
    app.choose(page.solve_for, "Power")
    app.choose(page.effect_from, "The Test page's table")
    app.enter(page.fields["n"], "51")
    app.until(lambda: app.text("planAnswer") == "Power = 0.8324")
    assert page.warning.isVisible()
    app.choose(page.effect_from, "A probability matrix")
    assert page.fields["w"].text() == "0.4341"


def test_a_bad_matrix_is_explained_and_can_be_rescaled(app):
    editor = open_page(app, "simulation").editor
    app.click_cell(0, 0, editor.grid)
    app.type("-0.1\n")
    assert "negative" in editor.problem.text() and not editor.rescale.isVisible()
    app.click_cell(0, 0, editor.grid)
    app.type("0.53\n")
    assert "sum to 1.5" in editor.problem.text()
    app.click(editor.rescale)
    assert not editor.problem.isVisible()
    app.menu("Altun (2024), 4×5 with no effect", start=editor.fill.menu())
    assert app.session.document.simulation.design.shape == (4, 5)


def test_a_simulation_fills_in_exports_and_is_dropped_when_its_inputs_change(app, tmp_path):
    page = open_page(app, "simulation")
    app.enter(page.sizes, "30, 60")
    app.enter(page.replications, "500")
    app.click(page.fisher)
    app.click(page.start)
    app.until(lambda: page.results.study and page.start.isEnabled())
    assert page.results.study.sizes == [30, 60] and app.text("conclusion").startswith("At n = 30")
    app.will_choose_file(tmp_path / "rates.csv")
    app.click(page.results.export)
    app.settle()
    lines = (tmp_path / "rates.csv").read_text(encoding="utf-8-sig").splitlines()
    assert len(lines) == 1 + 2 * 2 * 7 and lines[-1].startswith("Power,Fisher (Monte Carlo),60,,")
    app.enter(page.seed, "2")
    assert page.results.study is None
    app.enter(page.seed, "1")
    assert page.results.study


def test_a_long_simulation_can_be_cancelled(app):
    page = open_page(app, "simulation")
    app.enter(page.replications, "1e9")
    app.click(page.start)
    app.click(page.progress.cancel)
    app.settle()
    assert page.start.isEnabled() and page.results.study is None


def test_which_delta_offers_its_answer_to_the_slider(app):
    app.click(app.page.delta.which)
    results = app.window.page("simulation").results
    app.until(lambda: results.use.isVisible() and results.level.is_current)
    assert results.study.sizes == [51] and not results.study.powers
    offered = results.use.text()
    app.click(results.use)
    assert app.page.isVisible() and offered == f"Use δ = {app.page.delta.field.text()}"


def test_themes_zoom_and_presentation(app):
    app.menu("View", "Theme", "Dark")
    plot = app.page.plots.p
    app.until(lambda: plot.is_current and plot.picture.image.pixelColor(0, 0).lightness() < 60)
    app.menu("View", "Theme", "Follow the system")
    app.monkeypatch.setattr(type(QGuiApplication.styleHints()), "colorScheme", lambda _: Qt.ColorScheme.Dark)
    QGuiApplication.styleHints().colorSchemeChanged.emit(Qt.ColorScheme.Dark)
    assert app.window.palette().color(QPalette.ColorRole.Window).lightness() < 60
    usual = app.grid.font().pixelSize()
    app.press("Ctrl+=")
    assert app.grid.font().pixelSize() > usual
    app.press("Ctrl+0", "F5")
    assert app.window.isFullScreen() and theme().look.line_width > 1.5 * Look().line_width
    app.press("Esc")
    assert not app.window.isFullScreen() and app.grid.font().pixelSize() == usual


@pytest.mark.parametrize("name", ["test", "distribution", "power", "simulation"])
def test_every_control_has_a_name_and_is_reached_by_tab(app, name):
    page = open_page(app, name)
    kinds = (QAbstractButton, QComboBox, QLineEdit, QSlider, QAbstractScrollArea, Plot)
    controls = {
        widget
        for widget in page.findChildren(QWidget)
        if isinstance(widget, kinds) and not isinstance(widget, QHeaderView | QScrollArea)
        if widget.isVisible() and widget.isEnabled() and not isinstance(widget.parent(), QAbstractScrollArea)
    }
    assert all(
        QAccessible.queryAccessibleInterface(widget).text(QAccessible.Text.Name) for widget in controls
    )
    for _ in range(70):
        app.press("F6" if isinstance(app.window.focusWidget(), Grid) else "Tab")
        controls.discard(app.window.focusWidget())
    assert not controls


def test_help(app):
    app.press("F1")
    help = app.window.findChild(Help)
    assert "McNemar" in help.pages.currentWidget().toPlainText()
    app.click(help.lesson)
    assert app.window.lesson.isVisible() and not help.isVisible()


def test_every_formula_typesets():
    steps = [block for id in METHODS for x in (2, 3000) for block in tail_steps(tail(x, 13), id, 0.05)]
    formulas = [
        block.latex for block in (*steps, *tail_guide(), *quantile_guide()) if isinstance(block, Formula)
    ]
    assert all(typeset(latex, Look(), 1, TaskControl()).startswith("<img") for latex in formulas)
