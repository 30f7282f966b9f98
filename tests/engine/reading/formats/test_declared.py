"""What a file declares, hides or never worked out, and the files that are only named. All by construction."""

import bz2
import datetime
import gzip
import io
import lzma
import struct
import zipfile

import openpyxl
import pandas as pd
import pyreadstat
import pytest
import xlwt

from powerdiv import InputError, read_table
from powerdiv.basics.task_control import TaskControl
from powerdiv.reading.cases.labels import is_missing
from powerdiv.reading.counts import Label
from powerdiv.reading.formats import appearance
from powerdiv.reading.formats.opening import open_source
from powerdiv.reading.formats.sheet_metadata import UNSAVED
from powerdiv.reading.formats.sheets import word, xls
from powerdiv.reading.options import ReadOptions
from powerdiv.reading.source import Source


def opened(content, **options):
    source = open_source(content, ReadOptions(**options))
    return source, [cells for _, cells in source.rows(TaskControl())]


def offered(source):
    return [offer.options for offer in source.offers]


def saved(book):
    book.save(output := io.BytesIO())
    return output.getvalue()


def zipped(parts):
    with zipfile.ZipFile(output := io.BytesIO(), "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return output.getvalue()


def with_formulas(values, is_stale):
    sheet = openpyxl.Workbook().active
    sheet.append([7, *["=A1"] * len(values)])
    sheet.parent.calculation.fullCalcOnLoad = is_stale
    archive = zipfile.ZipFile(io.BytesIO(saved(sheet.parent)))
    parts = {name: archive.read(name) for name in archive.namelist()}
    xml = parts["xl/worksheets/sheet1.xml"].replace(b"<v></v>", b"<v/>").replace(b"<v />", b"<v/>")
    for value in values:
        xml = xml.replace(b"<v/>", b"<v>%d</v>" % value, 1)
    return zipped(parts | {"xl/worksheets/sheet1.xml": xml})


@pytest.mark.parametrize(
    ("values", "is_stale", "cells"),
    [([0, 0], True, [UNSAVED] * 2), ([0, 0], False, ["0", "0"]), ([0, 5, 0], True, ["0", "5", "0"])],
)
def test_a_placeholder_is_no_zero(values, is_stale, cells):
    assert opened(with_formulas(values, is_stale))[1] == [["7", *cells]]


@pytest.mark.parametrize(("formula", "text"), [("10+12", UNSAVED), ('IF(A1>9;1;"")', "")])
def test_an_xls_formula_without_a_value(formula, text):
    sheet = (book := xlwt.Workbook()).add_sheet("S")
    for column, value in enumerate([7, xlwt.Formula(formula), 8]):
        sheet.write(0, column, value)
    assert opened(saved(book))[1] == [["7", text, "8"]]


def test_a_charts_records_are_passed_over():
    kinds = [0x809, 1, 0x809, 0x205, 0x0A, 2, 0x0A, 3]
    book = b"".join(struct.pack("<HH", kind, 0) for kind in kinds)
    assert [kind for kind, _ in xls._records(book, 0)] == [1, 2]


@pytest.mark.parametrize("style", ["[h]:mm:ss", "h:mm"])
def test_a_workbooks_durations_stay_apart(style):
    sheet = openpyxl.Workbook().active
    for row, hours in enumerate([1, 25, 49], 1):
        sheet.cell(row, 1, datetime.timedelta(hours=hours)).number_format = style
    assert len({text for (text,) in opened(saved(sheet.parent))[1]}) == 3


@pytest.mark.parametrize(
    ("kind", "style", "hour"),
    [("sav", "TIME8", 3600), ("xport", "TIME8", 3600), ("dta", "%tcHH:MM:SS", 3.6e6)],
)
def test_a_data_files_durations_stay_apart(tmp_path, kind, style, hour):
    cases = pd.DataFrame({"T": [0.0, hour, 25 * hour, None], "N": [1] * 4})
    getattr(pyreadstat, f"write_{kind}")(cases, tmp_path / "data", variable_format={"T": style})
    _, rows = opened((tmp_path / "data").read_bytes())
    assert [text for text, _ in rows[1:]] == ["00:00:00", "01:00:00", "25:00:00", ""]


@pytest.mark.parametrize("kind", ["sav", "xport", "dta"])
def test_a_data_file_in_a_code_page(tmp_path, kind):
    getattr(pyreadstat, f"write_{kind}")(pd.DataFrame({"A": ["MQnner", "Frauen"]}), tmp_path / "data")
    data = (tmp_path / "data").read_bytes().replace(b"MQnner", b"M\xe4nner")
    source, rows = opened(data)
    assert rows[1] == ["Männer"] and [note.code for note in source.notes] == ["encoding-guessed"]
    assert opened(data, **offered(source)[0])[1][1] == ["M‰nner"]
    with pytest.raises(InputError, match="--encoding"):
        opened(data, encoding="no such thing")


def test_text_in_a_code_page_offers_the_other():
    assert offered(opened("Männer,3\nFrauen,4".encode("cp1252"))[0]) == [{"encoding": "Mac-Roman"}]


def test_only_a_data_files_own_missing_values_are_missing(tmp_path):
    cases = pd.DataFrame({"a": [1, 2, 9], "b": ["NA", "EU", ""]})
    labels = {"a": {1: "NA", 2: "Yes", 9: "N/A"}}
    pyreadstat.write_sav(cases, tmp_path / "data", variable_value_labels=labels, missing_ranges={"a": [9]})
    source, rows = opened((tmp_path / "data").read_bytes())
    missing = [
        [is_missing(text, False, v) for text, v in zip(row, source.variables, strict=True)] for row in rows
    ]
    assert missing[1:] == [[False, False], [False, False], [True, True]]
    assert read_table(tmp_path / "data", rows="a", columns="b").counts.sum() == 2


def test_two_other_sheets_are_offered():
    book = openpyxl.Workbook()
    for sheet in [book.active, *map(book.create_sheet, "BCD")]:
        sheet.append([1, 2])
    assert offered(opened(saved(book))[0]) == [{"sheet": "B"}, {"sheet": "C"}]
    assert not opened(saved(book), sheet="B")[0].offers


@pytest.mark.parametrize(("rows", "offers"), [(500, 1), (501, 0)])
def test_too_many_hidden_rows_are_noted_but_not_offered(rows, offers):
    source = appearance.with_hidden(Source(lambda _: iter(())), list(range(1, rows + 1)), [])
    assert (len(source.notes), len(source.offers)) == (1, offers)


@pytest.mark.parametrize(
    ("html", "offers"),
    [
        ("<table><tr><td>1<td>2<tr style='DISPLAY: none'><td>3<td>4", [{"row_roles": {2: "ignored"}}]),
        ("<table><tbody hidden><tr><td>1<td>2</tbody><tr><td>3<td>4", [{"row_roles": {1: "ignored"}}]),
        ("<table><tr><td>1<td hidden>2<tr><td>3<td hidden>4", [{"column_roles": {2: "ignored"}}]),
        ("<table><col span=1><col hidden><tr><td>1<td>2<tr><td>3<td>4", [{"column_roles": {2: "ignored"}}]),
        (
            "<style>.x {display:none}</style><table><tr class=x><td>1<td>2<tr><td>3<td>4",
            [{"row_roles": {1: "ignored"}}],
        ),
        ("<table><tr><td>1<td hidden>2<tr><td>3<td>4", []),
    ],
)
def test_hidden_html_is_read_and_noted(html, offers):
    source, rows = opened(html + "</table>")
    assert rows == [["1", "2"], ["3", "4"]]
    assert ([note.code for note in source.notes], offered(source)) == (["hidden-cells"], offers)


def test_header_cells_are_labels_but_for_totals():
    _, rows = opened(
        "<table><tr><th>Dose<th>1<th>2<th>All<tr><th>Top<th>4<th>6<th>10<tr><th>10<td>1<td>2<th>3"
        "<tr><th>20<td>3<td>4<th>7<tr><th>All<th>4<th>6<th>10</table>"
    )
    labels = [[text for text in row if isinstance(text, Label)] for row in rows]
    assert labels == [["Dose", "1", "2", "All"], ["Top"], ["10"], ["20"], ["All"]]


RDS = b"X\n\0\0\0\3\0\4\3\1"


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b"PAR1\x15\4\0PAR1", "Parquet.*CSV"),
        *[(pack(RDS), r"rds.*write\.csv") for pack in (bytes, gzip.compress, bz2.compress, lzma.compress)],
        (gzip.compress(b"RDX3\n" + RDS), "RData"),
        (gzip.compress(b"1,2\n3,4"), "compressed.*Unpack"),
        (b"%PDF-1.7\n\0", "PDF.*paste"),
        (b"\xd0\xcf\x11\xe0" + "WordDocument\0".encode("utf-16-le"), "old Word.*docx"),
        (zipped({"table.csv": "1,2"}), "zip.*Unpack"),
        (zipped({"xdata.json": "", "data.bin": ""}), "jamovi.*CSV"),
        (zipped({"xdata.json": "", "analyses.json": ""}), "JASP.*CSV"),
        (zipped({"ppt/presentation.xml": ""}), "PowerPoint"),
        (zipped({"mimetype": "application/vnd.oasis.opendocument.text", "content.xml": ""}), "odt"),
        (zipped({"Index/Document.iwa": ""}), "Numbers"),
        (zipped({word.BODY: "<a>"}), "Word document is damaged"),
        (zipped({word.BODY: "<a/>"}), "Word document has no table"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_other_formats_are_named(data, words):
    with pytest.raises(InputError, match=words):
        opened(data)


@pytest.mark.parametrize("text", [b"PAR1,PAR2\n1,2", b"X\n1\n2", b"A\n2\n3\n4", b"BZh,x\n1,2"])
def test_text_that_starts_like_another_format_opens(text):
    assert opened(text)[1]


def cell(text, setting="", more=""):
    return f"<w:tc><w:tcPr>{setting}</w:tcPr><w:p><w:r><w:t>{text}</w:t></w:r>{more}</w:p></w:tc>"


def docx(*tables):
    body = "".join("<w:tbl>" + "".join(f"<w:tr>{row}</w:tr>" for row in rows) + "</w:tbl>" for rows in tables)
    space = "http://schemas.openxmlformats.org/wordprocessingml/2006/main"
    return zipped({word.BODY: f'<w:document xmlns:w="{space}"><w:body>{body}</w:body></w:document>'})


def test_a_word_table_opens_with_its_merges():
    mark = '<w:r><w:rPr><w:vertAlign w:val="superscript"/></w:rPr><w:t>1</w:t></w:r>'
    table = [
        cell("") + cell("Outcome", '<w:gridSpan w:val="2"/>'),
        cell("Drug", '<w:vMerge w:val="restart"/>') + cell(22, more=mark) + cell(13),
        cell("", "<w:vMerge/>") + cell(3, more="<w:del><w:r><w:t>9</w:t></w:r></w:del>") + cell(14),
        "<w:trPr><w:del/></w:trPr>" + cell("Gone") + cell(1) + cell(1),
        '<w:trPr><w:gridBefore w:val="1"/></w:trPr>' + cell(5) + cell(6),
    ]
    source, rows = opened(docx(table))
    assert rows == [["", "Outcome", ""], ["Drug", "22", "13"], ["", "3", "14"], ["", "5", "6"]]
    assert (source.merged, source.notes) == ({(3, 0): "Drug"}, ())


def test_word_tables_are_sheets():
    data = docx([cell("Authors")], [cell(1) + cell(2)])
    source, rows = opened(data)
    assert (source.sheet, rows, offered(source)) == ("Table 2", [["1", "2"]], [{"sheet": "Table 1"}])
    assert opened(data, sheet="Table 1")[1] == [["Authors"]]
    with pytest.raises(InputError, match="Table 1, Table 2"):
        opened(data, sheet="Table 3")


def test_the_limit_on_a_word_document():
    xml = zipfile.ZipFile(io.BytesIO(docx([cell(1)]))).read(word.BODY).ljust(30_000_000)
    assert opened(zipped({word.BODY: xml}))[1] == [["1"]]
    with pytest.raises(InputError, match="30 MB"):
        opened(zipped({word.BODY: xml + b" "}))
