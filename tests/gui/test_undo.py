"""Undo covers every change, and Play and typing leave no trace."""

import threading

import pytest
from PySide6.QtWidgets import QApplication

from powerdiv.documents.file.document_file import load_document
from powerdiv_gui import tasks


def delta(app):
    return app.session.document.test.delta


def play(app):
    app.click(app.page.delta.play)
    app.until(lambda: delta(app) != app.session.committed.test.delta)


def test_each_drag_is_one_step_and_a_round_trip_is_none(app):
    app.type("7\n")
    slider, history = app.page.delta.slider, app.session.undo_stack
    app.drag(slider, 100, 40, 0)
    app.drag(slider, 0, -70, -100)
    app.drag(slider, -100, -150, -100)
    assert (history.count(), history.undoText()) == (3, "changing δ")
    app.press("Right", "Right", "Right")
    for earlier in (-1, 0, 1):
        app.press("Ctrl+Z")
        assert (delta(app), app.cells[0][0]) == (earlier, "7")
    app.press("Ctrl+Y")
    assert delta(app) == 0


def test_undo_works_from_a_field_and_drops_an_unfinished_entry_first(app):
    field = app.page.answer.alpha
    app.enter(field, "0.01")
    app.enter(field, "0.02")
    app.enter(field, "7")
    for text in ("0.02", "0.01", "0.05"):
        app.press("Ctrl+Z")
        assert field.text() == text and not field.property("invalid")
    assert app.session.document.test.alpha == 0.05


def test_undo_shows_its_page_and_leaves_the_view(app):
    app.tab("Simulation")
    sizes, before = app.window.page("simulation").sizes, app.session.document.simulation
    app.enter(sizes, "10, 20")
    app.tab("Test")
    app.session.adjust("test", view="expected")
    app.press("Ctrl+Z")
    document = app.session.document
    assert (document.page, document.simulation, document.test.view) == ("simulation", before, "expected")
    assert sizes.text() == before.sizes


def test_which_delta_offers_to_bring_back_an_edited_simulation(app):
    app.session.adjust("simulation", sizes="11, 12", replications=500)
    before = app.session.document.simulation
    app.click(app.page.delta.which)
    assert app.session.document.simulation.sizes == "51"
    app.click(app.window.banner.offer)
    assert app.session.document.simulation == before


def test_play_leaves_no_trace(app, tmp_path):
    app.will_choose_file(tmp_path / "work.powerdiv")
    play(app)
    app.press("Ctrl+S")
    saved_at = delta(app)
    app.until(lambda: delta(app) != saved_at)
    assert load_document(tmp_path / "work.powerdiv").test.delta == 1 and not app.session.is_modified
    app.tab("Power")
    assert (delta(app), app.session.undo_stack.count(), app.page.delta.play.text()) == (1, 0, "Play")


def test_grabbing_the_slider_takes_over_from_play_as_one_step(app):
    play(app)
    app.drag(app.page.delta.slider, 40, 0)
    assert (delta(app), app.session.undo_stack.count(), app.page.delta.play.text()) == (0, 1, "Play")
    app.press("Ctrl+Z")
    assert delta(app) == 1


def test_a_pasted_table_starts_afresh_in_one_step(app):
    app.session.adjust("test", delta=0.0, yates=True, alpha=0.01, basis="fisher")
    before = app.session.document
    app.enter(app.page.answer.alpha, "7")
    play(app)
    app.click_cell(0, 0)
    app.paste("\tA\tB\nx\t20\t30\ny\t35\t15")
    app.until(lambda: app.cells[0] == ["20", "30"])
    state = app.session.document.test
    assert (state.delta, state.yates, state.basis, state.alpha) == (1, False, "auto", 0.01)
    assert app.page.answer.alpha.text() == "0.01" and not app.session.is_playing
    app.press("Ctrl+Z")
    assert (app.session.document, app.session.name) == (before, "Kidney transplants")


def test_a_new_table_has_the_focus(app):
    app.tab("Power")
    app.menu("File", "New table")
    assert QApplication.focusWidget() is app.grid and app.session.document.table.is_blank


def test_only_urgent_work_runs_during_typing_and_a_delta_step_ends_the_wait(app):
    app.settle()
    pause, ran = tasks._courier().pause, threading.Event()
    usual = pause.interval()
    pause.setInterval(600_000)
    try:
        app.type("7\n")
        tasks.Runner(app.window, urgent=True).start(lambda _: ran.set(), lambda _: None)
        app.until(ran.is_set)
        assert app.window.calculation.sweep is None and not tasks.is_idle()
        app.drag(app.page.delta.slider, 0)
        app.until(lambda: app.window.calculation.sweep)
    finally:
        pause.setInterval(usual)


def test_a_small_table_has_its_exact_verdict_on_the_spot(app):
    app.settle()
    app.session.adjust("test", basis="fisher")
    app.type("9\n")
    # R: fisher.test(matrix(c(9, 3, 13, 13), 2))$p.value
    assert app.window.calculation.result.p_values["fisher"].p == pytest.approx(0.1779502)
