"""What a document opens on, and that nothing moves or leaves the window as it is used."""

import pytest
from PySide6.QtCore import QEvent, QObject, QPoint, QRect
from PySide6.QtWidgets import QScrollBar, QWidget

from driver import lay_out
from powerdiv.designs.registry import design_for
from powerdiv.documents.file.document_file import decode, encode, load_document
from powerdiv_gui.pages.test.plots.count_charts import bar_chart
from powerdiv_gui.theme import theme
from powerdiv_gui.widgets.overflow_panel import OverflowPanel
from powerdiv_resources import EXAMPLES


def place_of(widget):
    return QRect(widget.mapTo(widget.window(), QPoint()), widget.size())


def is_in_view(widget):
    return widget.isVisible() and widget.visibleRegion().boundingRect() == widget.rect()


@pytest.fixture(autouse=True)
def usual_look(app):
    yield
    theme().present(None)
    theme().zoom_by(None)


def test_the_first_screen_and_then_a_table_of_ones_own(app):
    details, plots = app.page.details, app.page.plots
    assert all(each.isVisible() for each in (app.grid, details.methods, plots.p, plots.bars))
    app.paste("\tYes\tNo\nDrug\t30\t10\nPlacebo\t18\t22")
    app.until(lambda: app.text("percentages") == "“Yes” is 75.0% for Drug and 45.0% for Placebo.")
    assert plots.bars.isVisible() and not app.session.document.test.curves and not app.text("tip")
    app.settle()
    table = details.effects.table
    assert (
        table.rowCount() == 5
        and table.verticalScrollBar().maximum() == table.horizontalScrollBar().maximum() == 0
    )


def test_the_effects_of_pairs_need_no_scrolling(app):
    app.window.documents.new()
    app.type("30\t12\n25\t33\n")
    app.pick(app.page.table.design, "Same cases twice")
    app.until(
        lambda: app.text("percentages") == "“Category 1” is 42.0% for the rows and 55.0% for the columns."
    )
    app.settle()
    assert not any(bar.maximum() for bar in app.page.details.effects.findChildren(QScrollBar))


def test_an_exact_p_is_not_offered_where_there_is_none(app):
    app.menu("Examples", "Poisson: alpha particles")
    app.until(app.page.answer.harder.isVisible)
    assert app.page.answer.harder.text() == "Draw more"


def test_a_document_keeps_its_tabs(app):
    app.window.documents.new()
    app.type("5\t6\n7\t8\n")
    for title in ("Family", "Statistic", "Mosaic"):
        app.tab(title)
    app.paste("\tA\tB\nx\t3\t9\ny\t8\t2")
    app.until(lambda: app.cells[0][0] == "3")
    saved = encode(app.session.committed)
    app.session.begin(load_document(EXAMPLES["A coin"]), "")
    assert app.page.plots.shuffle.isVisible()
    app.session.begin(decode(saved), "")
    assert all(
        each.isVisible()
        for each in (app.page.details.family, app.page.plots.statistic, app.page.plots.mosaic)
    )


def test_each_example_opens_on_the_tabs_that_it_names(app):
    for title in EXAMPLES:
        app.window.documents.open_example(title)
        state, tabs = app.session.document.test, app.page.details.tabs
        plots = {
            each.name for each in app.page.plots.findChildren(type(app.page.plots.p)) if each.isVisible()
        }
        assert (
            state.tip == app.text("tip") != "" and tabs.tabText(tabs.currentIndex()).lower() == state.details
        )
        wanted = {"shuffle"} if state.left_plot == "shuffle" else {state.left_plot, state.right_plot}
        assert {title.lower().replace(" ", "-") for title in plots} == wanted


def test_simpsons_paradox_shows_each_layer_beside_the_pooled_table(app):
    app.menu("Examples", "Layers: Simpson's paradox")
    app.until(lambda: app.page.plots.bars.is_current)
    # Charig and others' own percentages.
    assert [each.texts for each in app.page.plots.bars.picture.chart.layers] == [
        ["93%", "73%", "78%"],
        ["87%", "69%", "83%"],
    ]


def test_a_rare_outcome_has_the_bars_to_itself(app):
    for title, series in (
        ("Trend: drinking in pregnancy", ["Present"]),
        ("Kidney transplants", ["Yes", "No"]),
    ):
        app.menu("Examples", title)
        app.until(lambda: app.page.plots.bars.is_current)
        assert [each.label for each in app.page.plots.bars.picture.chart.layers] == series


def test_a_bar_is_not_rounded_to_all_or_none():
    chart = bar_chart(design_for([[998, 2], [50, 0], [30, 30]]), 0.05)
    assert [each.texts for each in chart.layers] == [[">99%", "100%", "50%"], ["0.2%", "0%", "50%"]]


def test_add_layer_keeps_its_place_when_yates_box_comes(app):
    app.menu("Examples", "Layers: Simpson's paradox")
    lay_out()
    before = place_of(app.page.table.add_layer).right()
    app.click_cell(4, 0)
    app.type("0\t0\n")
    lay_out()
    assert app.page.table.yates.isVisible() and place_of(app.page.table.add_layer).right() == before


@pytest.mark.parametrize(
    "title", ["Kidney transplants", "A verdict that changes with δ", "Pneumonia vaccine"]
)
def test_play_does_not_move_a_presented_plot(app, title):
    app.window.documents.open_example(title)
    theme().present(1.29)
    app.settle()
    plot, places, notes = app.page.plots.leading, set(), set()
    for delta in (1, 0.4, 0, -0.35, -0.5, -1, -1.55, -2):
        app.session.play(float(delta))
        lay_out()
        places.add(place_of(plot).getRect())
        notes.add(app.text("notes"))
    assert len(places) == 1 and len(notes) > 1


@pytest.mark.parametrize("title", ["Kidney transplants", "Smoking at work", "Layers: Simpson's paradox"])
def test_at_150_percent_the_plots_stay_in_the_window(app, title):
    theme().zoom_by(0.5)
    app.window.documents.open_example(title)
    app.settle()
    tile = app.page.answer.tiles["chi-squared"].value
    assert all(map(is_in_view, (app.page.plots.p, app.page.delta.slider, tile)))
    assert tile.height() < 1.5 * tile.fontMetrics().height()


def test_the_answer_keeps_its_width_when_it_has_to_scroll(app):
    theme().zoom_by(0.5)
    app.window.documents.open_example("Layers: Simpson's paradox")
    app.settle()
    side = app.page.findChild(OverflowPanel)
    assert side.bar.isVisible() and side.widget().width() == side.width()
    app.click(side.bar, QPoint(5, side.bar.height() - 3))
    assert side.widget().y() < 0


def test_a_plot_that_loses_its_room_is_drawn_when_it_has_some_again(app):
    app.settle()
    plot, before = app.page.plots.p, app.page.plots.p.picture
    app.session.adjust("test", alpha=0.1)
    plot.grab()
    plot.setMaximumHeight(0)
    app.settle()
    plot.setMaximumHeight(1000)
    app.until(lambda: plot.is_current and plot.picture is not before)


class EventCounter(QObject):
    count = 0

    def eventFilter(self, watched, event):
        self.count += event.type() in (QEvent.Type.LayoutRequest, QEvent.Type.Paint)
        return False


@pytest.mark.parametrize("zoom", [0, 0.5])
def test_a_window_at_rest_is_not_laid_out_or_painted_again(app, zoom):
    theme().zoom_by(zoom)
    app.tab("Shuffle")
    app.press("Shift+F9")
    app.settle()
    counter = EventCounter()
    for widget in app.page.findChildren(QWidget):
        widget.installEventFilter(counter)
    lay_out()
    assert counter.count == 0


def test_the_lesson_leaves_the_controls_in_view(app):
    app.menu("Help", "A first lesson")
    lesson, seen = app.window.lesson, []
    while True:
        lay_out()
        seen.append(lesson.text.text())
        assert all(
            map(is_in_view, (lesson.text, app.page.table.view, app.page.delta.slider, app.page.plots.bars))
        )
        if not lesson.next.isEnabled():
            break
        app.click(lesson.next)
    assert len(seen) == 6 and "Shuffle once" in seen[2]
