"""Exporting each page's report."""

import re
import zlib

import docx
import numpy as np
import pytest
from PySide6.QtWidgets import QApplication

from powerdiv.basics.task_control import TaskControl
from powerdiv.report.model import Paragraph, ReportTable
from powerdiv_gui.exporting.pdf import to_pdf


@pytest.fixture
def exported(app, tmp_path):
    def export(*toggled):
        app.will_choose_file(path := tmp_path / "report.html")
        path.unlink(missing_ok=True)
        app.press("Ctrl+E")
        chooser = QApplication.activeModalWidget()
        for name in toggled:
            app.click(next(box for box in chooser.boxes.values() if box.text() == name))
        app.qtbot.keyClick(chooser, "\r")
        app.reactivate()
        app.until(path.exists)
        return path.read_text(encoding="utf-8")

    return export


def headings(html):
    return re.findall("<h2>(.*?)</h2>", html)


def test_it_leads_with_the_conclusion_and_remembers_the_chosen_sections(app, exported):
    html = exported("Bar chart", "Further tests")
    assert headings(html)[:3] == ["Evidence of association at α = 0.05", "Counts", "Percentages"]
    assert "0.005864" in html and "Monte Carlo seed" in html and "Pearson K" in html
    assert "62.9%" in html and "1. Hypotheses" in html and "Figure 1" not in html
    assert headings(exported("Steps")) == [name for name in headings(html) if name != "Steps"]


def test_a_word_file_has_the_reports_tables_figures_and_equations(app, tmp_path):
    app.will_choose_file(path := tmp_path / "report.docx")
    app.press("Ctrl+E")
    app.qtbot.keyClick(QApplication.activeModalWidget(), "\r")
    app.reactivate()
    app.until(path.exists)
    document = docx.Document(path)
    assert document.paragraphs[1].text == "Evidence of association at α = 0.05"
    assert [cell.text for cell in document.tables[1].rows[1].cells] == ["Male", "22", "13", "35"]
    assert len(document.inline_shapes) == 1 and "<m:f>" in document.element.xml


@pytest.mark.parametrize(
    ("title", "cited"),
    [
        ("Kidney transplants", "Fisher RA"),
        ("Smoking at work", "Freeman GH"),
        ("Pairs: approval, asked twice", "McNemar Q"),
        ("Layers: Simpson's paradox", "Mantel N, Haenszel W"),
    ],
)
def test_a_default_report_is_short_and_cites_what_it_used(app, title, cited):
    app.window.documents.open_example(title)
    report = app.window.report()
    extras = [section.id for section in report.sections if section.is_extra]
    pages = re.findall(rb"/Type /Page\b", report.make(title, extras, "pdf", TaskControl()))
    html = report.make(title, extras, "html", TaskControl()).decode()
    assert 2 <= len(pages) <= 3 and cited in html and "Hoaglin" not in html


def test_it_is_self_contained_and_labels_stay_text(app, exported):
    app.paste("\t<b>Yes</b>\t$x^$\n<script>\t22\t13\n=1+1\t3\t13")
    app.until(lambda: "<script>" in app.session.document.table.row_labels)
    html = exported("More figures")
    assert "&lt;script&gt;" in html and "<script>" not in html and "<b>" not in html
    assert html.count("<img") == html.count("src=") == html.count('src="data:image/png') > 5
    assert html.count("<i>Figure ") == 5 and "PowerDiv 1." in html


@pytest.mark.parametrize(
    ("key", "words"),
    [("Ctrl+2", "its p-value is 0.02925"), ("Ctrl+3", "Sample size n = 133"), ("Ctrl+4", "At n = 50, ")],
)
def test_each_page_reports_itself(app, exported, key, words):
    app.press(key)
    html = exported()
    assert 0 < html.index(words) < html.index("<table") and "Figure 1" in html and "8.548" not in html


def test_a_page_with_no_answer_says_so(app):
    app.press("Ctrl+4")
    app.enter(app.window.page("simulation").sizes, "many")
    app.press("Ctrl+E")
    assert "nothing to report" in app.window.banner.message.text() and not QApplication.activeModalWidget()


def test_many_pairs_are_counted_and_those_that_differ_are_listed(app):
    """The count is from SciPy's chi2_contingency on each pair, with Holm's adjustment."""
    table = np.random.default_rng(1).poisson(40, (30, 12))
    table[0, 0] = 400
    app.paste("\n".join("\t".join(map(str, row)) for row in table))
    app.until(lambda: len(app.cells) == 30)
    blocks = app.window.report().blocks(["Figures"], TaskControl())
    (place,) = [
        k
        for k, block in enumerate(blocks)
        if isinstance(block, Paragraph) and "435 pairs, 30 differ" in block.text
    ]
    assert isinstance(blocks[place + 1], ReportTable) and len(blocks[place + 1].rows) == 30


def test_a_pdf_keeps_a_last_paragraph_that_ends_in_a_colon(qapp):
    def letters_drawn(*texts):
        pdf = to_pdf("", [Paragraph(text) for text in texts], TaskControl())
        streams = re.findall(rb"/FlateDecode\s*>>\s*stream\n(.*?)endstream", pdf, re.DOTALL)
        return sum(zlib.decompress(stream).count(b" Tj") for stream in streams)

    assert letters_drawn("First.", "Source:") == letters_drawn("First.") + len("Source:")
