"""Word documents, read back with python-docx."""

import io
import re
from xml.etree import ElementTree

import docx
import pytest

from powerdiv import Table
from powerdiv.answer.result import Settings, answer
from powerdiv.basics.task_control import TaskControl
from powerdiv.chisquared.methods import METHODS
from powerdiv.designs.registry import design_for
from powerdiv.documents.model.document import Document
from powerdiv.documents.sheet.editable_table import EditableTable
from powerdiv.report.model import Formula, Heading, Paragraph, ReportTable
from powerdiv.report.prose.apa import apa_sentence
from powerdiv.report.table_report import full_report
from powerdiv.report.worked_test import analysis_steps
from powerdiv.report.writers.office_math import office_math
from powerdiv.report.writers.word import to_word
from tables import CLINICS, layered

HOSTILE = '<w:b/> & "=1+1" *x* \\frac'


def opened(*blocks):
    return docx.Document(io.BytesIO(to_word("Title", blocks, TaskControl())))


def cells(table):
    return [[cell.text for cell in row.cells] for row in table.rows]


def test_headings_and_tables_are_real_and_text_stays_text():
    report_table = ReportTable.of(HOSTILE, ["", HOSTILE], [[HOSTILE, "1,204"], ["bell\a", "2"]])
    document = opened(Heading(HOSTILE, 1), Paragraph(HOSTILE), report_table)
    assert [(each.style.name, each.text) for each in document.paragraphs[:3]] == [
        ("Heading 1", HOSTILE),
        ("Normal", HOSTILE),
        ("Caption", HOSTILE),
    ]
    assert cells(document.tables[0]) == [["", HOSTILE], [HOSTILE, "1,204"], ["bell\ufffd", "2"]]
    assert (document.core_properties.title, document.core_properties.author) == ("Title", "")


def test_a_table_wider_than_the_page_is_split_and_loses_no_number():
    numbers = [str(1000 + k) for k in range(200)]
    parts = [
        cells(table) for table in opened(ReportTable.of("Wide", ["", *numbers], [["Row", *numbers]])).tables
    ]
    assert all(len(header) <= 20 and row[0] == "Row" for header, row in parts)
    assert [text for _, row in parts for text in row[1:]] == numbers


@pytest.mark.parametrize(("columns", "is_turned"), [(8, False), (20, True), (200, False)])
def test_the_page_is_turned_only_if_that_keeps_the_main_table_whole(columns, is_turned):
    document = opened(ReportTable.of("", ["", *["Yes"] * columns], [["Row", *["1000"] * columns]]))
    (page,) = document.sections
    assert (page.page_width > page.page_height, len(document.tables) == 1) == (is_turned, columns < 200)


def outline(latex):
    """Each element as name(children), and each run as its text."""

    def written(element):
        name = element.tag.partition("}")[2]
        if name == "r":
            return "".join(element.itertext())
        return "" if name.endswith("Pr") else f"{name}({''.join(map(written, element))})"

    return "".join(map(written, ElementTree.fromstring(f'<all xmlns:m="m">{office_math(latex)}</all>')))


@pytest.mark.parametrize(
    ("latex", "structure"),
    [
        (r"\frac{(O - E)^{2}}{E}", "f(num(sSup(e(d(e(O−E)))sup(2)))den(E))"),
        (r"-\sqrt{X^{2}} < 1.5", "−rad(deg()e(sSup(e(X)sup(2))))<1.5"),
        (r"\int_{x}^{\infty} \ln t", "sSubSup(e(∫)sub(x)sup(∞))lnt"),
        (r"\mathrm{row\ total} \times \left[\delta\right]", "row total×d(e(δ))"),
    ],
)
def test_an_equation_has_words_own_structure(latex, structure):
    assert outline(latex) == structure


def test_every_formula_of_the_steps_keeps_its_numbers_in_order():
    plain = design_for([[2200, 13], [3, 130_000]])
    results = [answer(plain, Settings(delta)) for delta in (0, -0.5, -1, -2, 2 / 3)]
    results += [
        answer(design_for(layered(CLINICS)), Settings(alternative="less")),
        answer(design_for([[20, 9], [21, 14]], key="paired"), Settings(yates=True)),
        answer(design_for([30, 41, 22, 9], key="poisson"), Settings()),
        answer(design_for(layered(CLINICS), key="trend"), Settings()),
    ]
    blocks = [block for result in results for block in analysis_steps(result, "reference")]
    for method in ("integral", *METHODS):
        blocks += analysis_steps(answer(design_for([[22, 13, 9], [3, 13, 8]]), Settings()), method)
    formulas = {block.latex for block in blocks if isinstance(block, Formula)}
    assert len(formulas) > 50
    for latex in formulas:
        found = outline(latex)
        assert re.findall(r"\d", found) == re.findall(r"\d", latex) and not {*found} & {*"\\{}^_"}, latex


def test_a_reports_sentence_keeps_its_italics_and_a_label_gets_none():
    table = Table([[22, 13], [3, 13]], ["*a*", "b"], ["Yes", "No"])
    result = answer(design_for(table), Settings())
    blocks = full_report(Document.of(EditableTable.of(table)), result, (list, list), (), TaskControl())
    sentence = next(each for each in opened(*blocks).paragraphs if each.text == apa_sentence(result).text)
    assert [run.text for run in sentence.runs if run.italic] == ["N", "p"] and "*a*" in sentence.text
