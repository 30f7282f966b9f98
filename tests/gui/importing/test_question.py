"""Choosing among the tables that a file may mean, and coming back to that choice."""

import numpy as np
import pytest
from PySide6.QtWidgets import QApplication

from cut_text import cut_texts
from powerdiv import Table
from powerdiv.documents.file.document_file import encode
from powerdiv.reading.options import ReadOptions
from powerdiv.reading.preview import Attempt
from powerdiv_gui.importing.preview import Preview
from powerdiv_gui.importing.question import ReadingQuestion

EVENTS = "Arm,Events,N\nDrug,22,35\nPlacebo,3,16"
OTHERS, PLAIN = [["22", "13"], ["3", "13"]], [["22", "35"], ["3", "16"]]
ACROSS = "\tNorth\t\tSouth\t\n\tHealed\tNot\tHealed\tNot\nCream\t30\t10\t12\t28\nGel\t21\t19\t6\t34\n"


def asked(app, text=EVENTS):
    app.paste(text)
    return app.dialog(ReadingQuestion)


def closed(app):
    app.settle()
    assert QApplication.activeModalWidget() is None
    app.reactivate()


def shown(card):
    return [[line.name, *line.cells] for line in card.table.lines]


def question_of(app, *tables):
    chosen, readings = [], [("", Attempt("", ReadOptions(), table=table)) for table in tables]
    ReadingQuestion(
        app.window, "t.csv", readings, lambda each: chosen.append(each.table), lambda: None
    ).open()
    return app.dialog(ReadingQuestion), chosen


@pytest.mark.parametrize(
    ("keys", "cells"),
    [
        ("1", OTHERS),
        ("2", PLAIN),
        ("Return", OTHERS),
        ("Right Return", PLAIN),
        ("9 Right Left Space", OTHERS),
    ],
)
def test_one_key_chooses(app, keys, cells):
    asked(app)
    app.press(*keys.split())
    closed(app)
    assert app.cells == cells


def test_each_table_is_shown_as_it_would_be_tested_and_a_click_on_it_chooses(app):
    question = asked(app)
    first, second = question.cards[:2]
    assert (first.extent.text(), second.extent.text()) == ("2×2, n = 51", "2×2, n = 76")
    assert shown(second)[1:] == [["Drug", "22", "35"], ["Placebo", "3", "16"]]
    assert first.notes.text() and not cut_texts(question)
    app.click(second.table)
    closed(app)
    assert app.cells == PLAIN


def test_escape_loses_nothing(app):
    before = app.session.document
    asked(app)
    app.press("Esc")
    closed(app)
    assert app.session.document == before and not app.session.undo_stack.count()


def test_the_notes_lead_back_and_the_new_choice_is_one_step(app):
    link = app.page.answer.reread
    assert not link.isVisible()
    asked(app)
    app.press("1")
    closed(app)
    assert b"Drug,22" not in encode(app.session.committed)
    app.press("Ctrl+Z")
    assert not link.isVisible()
    app.press("Ctrl+Shift+Z")
    app.click(link)
    app.dialog(ReadingQuestion)
    app.press("2")
    closed(app)
    assert app.cells == PLAIN and app.session.undo_stack.count() == 2
    app.click(link)
    assert app.dialog(ReadingQuestion).cards[1].hasFocus()
    app.press("Esc")
    closed(app)
    app.press("Ctrl+Z")
    assert app.cells == OTHERS and link.isVisible()
    app.click_cell(0, 0)
    app.type("7\n")
    app.settle()
    assert not link.isVisible()


def test_a_note_with_no_alternative_leads_to_the_editor_though_the_file_has_gone(app, tmp_path):
    (path := tmp_path / "t.csv").write_text(",A,B,Total\nx,20,30,50\ny,35,15,50\nTotal,55,45,100\n")
    app.will_choose_file(path)
    app.press("Ctrl+O")
    closed(app)
    path.unlink()
    app.click(app.page.answer.reread)
    preview = app.dialog(Preview)
    app.click(preview.totals)
    app.until(preview.ok.isEnabled)
    app.click(preview.ok)
    closed(app)
    assert app.cells[2] == ["55", "45", "100"] and app.session.undo_stack.count() == 1


def test_the_editor_has_a_link_to_each_alternative_and_one_back(app):
    app.click(asked(app).none)
    preview = app.dialog(Preview)
    for total in ("76", "51"):
        app.click(preview.offers.links[0])
        app.settle()
        assert preview.result_table.report_table.rows[-1][-1] == total
    preview.reject()


def test_layers_are_shown_and_the_editor_can_do_without_them(app):
    question = asked(app, ACROSS)
    layered = next(card for card in question.cards if ["North"] in shown(card))
    assert layered.extent.text() == "2×2 in 2 layers, n = 160"
    app.click(question.none)
    preview = app.dialog(Preview)
    assert preview.choices["layers_in"].isVisible()
    app.choose(preview.choices["layers_in"], "No layers")
    app.until(preview.ok.isEnabled)
    app.click(preview.ok)
    assert app.cells[0] == ["30", "10", "12", "28"]


def test_a_fourth_table_is_seen_before_it_is_chosen(app):
    tables = [Table([[k, 2], [3, 4]]) for k in range(4)]
    question, chosen = question_of(app, *tables)
    assert question.more.isVisible() and not question.cards[3].isVisible()
    app.press("4")
    assert question.cards[3].hasFocus() and not chosen
    app.click(question.more)
    assert question.cards[0].hasFocus()
    app.press("Left", "4")
    assert chosen == tables[3:]


def test_large_tables_keep_their_edges_and_cut_no_number(app):
    wide = Table(np.arange(1600).reshape(40, 40) + 10**9, [f"<b>{'long ' * 30}{k}" for k in range(40)])
    question, _ = question_of(app, wide, Table([30, 10], expected=[3, 1]))
    lines = shown(question.cards[0])
    assert [lines[1][1], lines[-1][1]] == ["1,000,000,000", "1,000,001,560"]
    assert shown(question.cards[1])[-1][0] == "Expected share"
    assert not cut_texts(question)
    assert question.screen().availableSize().height() >= question.height()
    question.reject()
