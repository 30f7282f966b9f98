"""Filling the window, presenting, and what a screen reader is told."""

import pytest
from PySide6.QtCore import QEvent, QObject
from PySide6.QtGui import QAccessible
from PySide6.QtWidgets import QApplication, QSplitter, QWidget

from powerdiv_gui.plots.view import Plot
from powerdiv_gui.theme import theme
from powerdiv_gui.widgets.stage import FillButton, card_of
from powerdiv_resources import EXAMPLES


def shown(page, kind):
    return [each for each in page.findChildren(kind) if each.isVisible()]


def area(widget):
    return widget.width() * widget.height()


@pytest.mark.parametrize("name", ["test", "distribution", "power", "simulation"])
def test_each_panel_fills_the_window_and_comes_back(app, name):
    app.session.show_page(name)
    page = app.window.page(name)
    app.settle()
    buttons, cards = (
        shown(page, FillButton),
        [each for each in shown(page, QWidget) if each.objectName() == "card"],
    )
    dividers = [each.sizes() for each in page.findChildren(QSplitter)]
    assert len(buttons) >= 3
    for button, key in zip(buttons, ["Esc", "Space"] * 3, strict=False):
        app.click(button)
        app.until(lambda button=button: area(card_of(button)) > 0.6 * area(page))
        app.press(key)
        assert all(each.isVisible() for each in cards) and not button.isChecked()
    app.until(lambda: [each.sizes() for each in page.findChildren(QSplitter)] == dividers)


def test_the_slider_and_verdict_stay_beside_a_filled_plot(app):
    app.click(card_of(app.page.plots.p).findChild(FillButton))
    assert app.page.delta.slider.isVisible() and app.page.answer.verdict.isVisible()
    app.enter(app.page.delta.field, "nonsense")
    app.press("Esc")  # The field has a use for this one.
    assert not app.grid.isVisible()
    app.press("Esc")
    assert app.grid.isVisible()


def test_the_steps_take_the_plots_room(app):
    app.tab("Steps")
    assert not shown(app.page, Plot)
    app.tab("Family")
    assert len(shown(app.page, Plot)) == 2


def test_a_presentation_shows_one_large_plot(app):
    page, wanted = app.page, []
    page.example_wanted.connect(wanted.append)
    theme().present(1.29)
    page.delta.slider.setFocus()
    seen, offered = [], set(page.findChildren(Plot)) - {page.plots.forest}
    for _ in offered:
        (plot,) = shown(page, Plot)
        app.until(lambda plot=plot: plot.height() > 330)
        seen.append(plot)
        app.press("PgDown")
    assert set(seen) == offered and app.session.document.test.delta == 1
    assert app.grid.isVisible() and page.answer.verdict.isVisible()
    app.grid.setFocus()
    app.press("Alt+1")
    assert shown(page, Plot) == [page.plots.p]
    title = list(EXAMPLES)[1]
    app.menu(title, start=page.examples.menu())
    assert wanted == [title]
    theme().present(None)
    assert len(shown(page, Plot)) == 2 and app.grid.isVisible() and not page.presenter.isVisible()


def test_a_new_document_never_takes_keys_unseen(app):
    theme().present(1.29)
    app.window.documents.open_example(list(EXAMPLES)[1])
    app.until(app.page.delta.slider.hasFocus)
    app.press("Ctrl+N")
    app.until(lambda: app.grid.isVisible() and app.grid.hasFocus())


def test_tabs_that_do_not_apply_are_hidden(app):
    details = app.page.details

    def offered():
        return [
            details.tabs.isTabVisible(details.tabs.indexOf(tab)) for tab in (details.pairs, details.parts)
        ]

    assert offered() == [False, True]
    app.tab("Parts")
    app.window.documents.new()
    app.type("9\t4\t7\n")
    assert offered() == [True, False] and details.effects.isVisible()


def test_the_conclusion_comes_first(app):
    app.window.tabs.setFocus()
    for _ in range(10):
        app.press("Tab")
        if app.page.isAncestorOf(QApplication.focusWidget()):
            break
    assert QApplication.focusWidget() is app.page.answer.verdict

    def texts(node):
        if node.role() == QAccessible.Role.StaticText:
            yield node.text(QAccessible.Text.Name)
        for place in range(node.childCount()):
            yield from texts(node.child(place))

    assert next(texts(QAccessible.queryAccessibleInterface(app.page))).split() == app.text("verdict").split()


def test_a_drag_lays_nothing_out_again(app):
    class Counter(QObject):
        count = 0

        def eventFilter(self, watched, event):
            self.count += event.type() == QEvent.Type.LayoutRequest
            return False

    def drag():
        for delta in (0.9, 0.8, 0.7):
            app.session.adjust("test", delta=delta)
            app.settle()

    drag()
    card_of(app.page.answer.verdict).installEventFilter(counter := Counter())
    drag()
    assert counter.count == 0


def test_a_screen_reader_is_told(app, monkeypatch):
    said = []
    monkeypatch.setattr(QAccessible, "updateAccessibility", lambda event: said.append(event.message()))
    app.page.delta.slider.setFocus()
    app.press("Left", "Left", "Left")
    assert not said
    app.until(lambda: said)
    assert len(said) == 1 and said[0].startswith(app.text("verdict")) and app.text("statistic") in said[0]
    app.click_cell(0, 0)
    app.type("-3\n")
    app.until(lambda: said[-1] == app.window.calculation.problem)
    app.window.banner.say("The file could not be read.")
    assert said[-1] == "The file could not be read."


def test_an_example_opens_from_a_presentation(app):
    app.press("F5")
    app.menu("Smoking at work", start=app.page.examples.menu())
    assert app.session.name == "Smoking at work"
