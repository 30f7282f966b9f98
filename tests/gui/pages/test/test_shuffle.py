"""The Shuffle tab, as a teacher would use it."""

import numpy as np
import pytest
from PySide6.QtCore import Qt

from powerdiv.basics.task_control import TaskControl
from powerdiv.documents.file.document_file import decode, encode
from powerdiv_gui.theme import theme
from powerdiv_resources import EXAMPLES


@pytest.fixture
def panel(app):
    app.tab("Shuffle")
    return app.page.plots.shuffle


def shuffle(app, panel, count):
    app.click(panel.buttons[count])
    app.settle()
    app.until(lambda: panel.plot.is_current)


def test_dots_are_added_counted_and_chosen(app, panel):
    shuffle(app, panel, 1)
    assert app.text("shuffleCount") == "0 of 1 are at least as large"
    for count in (10, 100, 1000):
        shuffle(app, panel, count)
    hits = np.flatnonzero(panel.tally.values >= 8.5479)
    assert len(hits) and app.text("shuffleCount").startswith(f"{len(hits)} of 1,111 ")
    assert "Exact p = 0.00586" in app.text("shuffleTargets") and "p = 0.00346" in app.text("shuffleTargets")
    assert app.text("shuffleTitle").startswith("No. 1,111:")
    app.click(panel.plot, panel.plot.place_of(hits[-1]).toPoint())
    assert panel.plot.chosen in hits and panel.drawn.table.counts[0, 0] not in range(13, 22)
    assert panel.drawn.table.counts.sum(axis=1).tolist() == [35, 16]
    assert not app.session.is_modified and not app.session.undo_stack.canUndo()
    assert panel.plot.maker()("svg", TaskControl()).startswith(b"<?xml")
    app.click(panel.clear)
    assert app.text("shuffleCount") == "No shuffles yet" and panel.drawn.table is None


def test_delta_scores_the_same_tables_again(app, panel):
    shuffle(app, panel, 100)
    table, before = panel.drawn.table, panel.tally.values
    app.drag(app.page.delta.slider, 0)
    assert panel.drawn.table is table and panel.tally.name == "G²" and panel.plot.is_current
    assert (
        not np.allclose(before, panel.tally.values) and np.corrcoef(before, panel.tally.values)[0, 1] > 0.99
    )


def test_a_saved_seed_gives_the_same_lesson(app, panel):
    app.enter(panel.seed, "42")
    for count in (100, 10):
        shuffle(app, panel, count)
    values, saved = panel.tally.values, encode(app.session.committed)
    app.enter(panel.seed, "43")
    app.settle()
    assert panel.tally.values.tolist() != values.tolist()
    app.session.begin(decode(saved), "Lesson")
    app.settle()
    assert panel.isVisible() and panel.tally.values.tolist() == values.tolist()


def test_by_keyboard_in_a_presentation(app, panel):
    theme().present(1.29)
    try:
        assert panel.isVisible() and app.page.glance.isVisible()
        app.page.delta.slider.setFocus()
        app.press("F9", "F9", "Shift+F9")
        app.settle()
        panel.plot.setFocus()
        app.press("End")
        assert (
            len(panel.tally.values) == 1002
            and panel.tally.values[panel.plot.chosen] == panel.tally.values.max()
        )
        app.press("PgDown")
        assert app.page.plots.bars.isVisible() and not panel.isVisible()
    finally:
        theme().present(None)


def test_wide_tables_are_stacked_in_a_presentation(app):
    app.window.documents.open_example("Smoking at work")
    app.tab("Shuffle")
    shuffle(app, panel := app.page.plots.shuffle, 1)
    assert panel.own.y() == panel.drawn.y()
    app.window.resize(1366, 900)
    theme().present(1.29)
    try:
        app.settle()
        assert panel.own.x() == panel.drawn.x() and panel.own.y() < panel.drawn.y()
    finally:
        theme().present(None)


@pytest.mark.parametrize("title", [title for title in EXAMPLES if "Survey" not in title][5:])
def test_each_design_can_be_shuffled(app, title):
    app.menu("Examples", title)
    app.tab("Shuffle")
    shuffle(app, panel := app.page.plots.shuffle, 100)
    assert " of 100 " in app.text("shuffleCount") and panel.grab() and panel.drawn.table


def test_a_table_that_cannot_be_shuffled_says_why(app, panel):
    shuffle(app, panel, 10)
    app.click_cell(0, 0, modifier=Qt.KeyboardModifier.NoModifier)
    app.type("2.5\n")
    app.settle()
    assert not panel.buttons[1].isEnabled() and panel.tally is None and not app.text("shuffleCount")
    app.press("Ctrl+Z")
    app.settle()
    assert " of 10 " in app.text("shuffleCount")
