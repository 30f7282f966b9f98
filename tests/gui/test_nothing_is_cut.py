"""No number or warning is elided or clipped, however little room there is."""

from dataclasses import replace

import pytest
from PySide6.QtWidgets import QSplitter, QTabBar, QTableWidget

from cut_text import cut_texts
from driver import lay_out
from powerdiv import Table
from powerdiv.basics.pvalue import Approximate
from powerdiv.documents.sheet.editable_table import EditableTable
from powerdiv_gui.theme import theme

LONG = "Patients who were followed up for at least 120 months after their second transplant"
# Counts, δ, and what must then be somewhere in the answer. The third has many notes, and the last is estimated.
HARD = [
    ([[583, 0], [0, 583]], 1, "e-255"),
    ([[4e14, 1], [1, 4e14]], 1, "800,000,000,000,002"),
    ([[5, 2], [0, 4]], -2, "∞"),
    ([[9000, 10, 7], [10, 9000, 3], [1, 2, 900]], 1, "e-"),
]
# The window's size, the zoom, whether it is a presentation, and the side that the dividers are pushed to.
ROOMS = [
    ((1366, 738), 1.0, False, 1),
    ((1920, 1050), 0.8, False, -1),
    ((1366, 738), 3.0, False, 1),
    ((1366, 768), 1.29, True, 1),
]


def put(app, counts, delta=1):
    editable = EditableTable.of(Table(counts), "")
    labels = (LONG, "x" * 90, *editable.row_labels[2:])
    app.put(replace(editable, row_labels=labels, row_title=LONG))
    app.session.adjust("test", delta=delta)


def arrange(app, size, zoom, presenting):
    if presenting:
        theme().present(zoom)
    else:
        theme().zoom_by(zoom - theme().look.zoom)
    app.window.resize(*size)


def walk(app, side):
    """The texts that are cut on this page, under any of its tabs of details."""
    page = app.window.page(app.session.document.page)
    lay_out()
    for splitter in page.findChildren(QSplitter):
        splitter.setSizes([100_000, 1][::side])
    cut = cut_texts(app.window)
    for name in ("What to show", "Details"):
        for bar in page.findChildren(QTabBar):
            if bar.accessibleName() != name or not bar.isVisible():
                continue
            for place in filter(bar.isTabVisible, range(bar.count())):
                # The steps are a document that wraps and scrolls, and one plot is laid out like another.
                if bar.tabText(place) == "Steps" or (name == "What to show" and 0 < place < bar.count() - 2):
                    continue
                bar.setCurrentIndex(place)
                if bar.tabText(place) in ("Pairwise", "Maximum error"):
                    app.settle()
                cut += cut_texts(app.window)
    return cut


@pytest.mark.parametrize("room", ROOMS, ids=str)
def test_nothing_is_cut(app, room, monkeypatch):
    monkeypatch.setattr("powerdiv_gui.plots.view.Plot._prepare", lambda _: None)  # Pictures are slow to draw.
    app.session.adjust("distribution", x=1166, df=1)
    app.session.adjust("power", w=1e-4)
    app.session.adjust("simulation", replications=200)
    arrange(app, *room[:-1])
    cut, answer = [], app.page.answer
    for counts, delta, shown in HARD:
        put(app, counts, delta)
        app.until(lambda: app.window.calculation.sweep)
        texts = (answer.statistic, answer.sizes, answer.notes, answer.tiles["chi-squared"].value)
        assert shown in " ".join(each.text() for each in texts)
        cut += walk(app, room[-1])
    app.until(lambda: isinstance(app.window.calculation.result.p_values["exact"], Approximate))
    cut += walk(app, room[-1])
    put(app, [[1, 2], [3, 4]])
    app.put(app.session.editable("test").with_cells({(0, 0): LONG}))
    app.window.banner.say(f"{LONG} {'/folder' * 40} {LONG}")
    cut += walk(app, room[-1])
    for name in ("distribution", "power", "simulation"):
        app.session.show_page(name)
        if name == "simulation":
            app.window.page(name).run()
        app.settle()
        cut += walk(app, room[-1])
    assert sorted(set(cut)) == []


def test_a_text_with_too_little_room_is_found(app):
    app.settle()
    assert cut_texts(app.window) == []
    app.page.answer.tiles["chi-squared"].setFixedWidth(40)
    assert "p = 0.00346" in cut_texts(app.window)


def test_every_cell_can_be_scrolled_into_view_whole(app):
    theme().zoom_by(1)
    app.settle()
    app.tab("Family")
    lay_out()
    view = next(each for each in app.page.findChildren(QTableWidget) if each.isVisible())
    across, down = view.horizontalScrollBar(), view.verticalScrollBar()
    assert across.maximum() and down.maximum()
    for bar in (across, down):
        bar.setValue(bar.maximum())
    lay_out()
    last = view.model().index(view.rowCount() - 1, view.columnCount() - 1)
    assert view.viewport().rect().contains(view.visualRect(last)) and not cut_texts(app.window)
