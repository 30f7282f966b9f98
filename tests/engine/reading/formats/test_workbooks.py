"""What a workbook hides, merges or gets wrong. Every expected value is by construction."""

import contextlib
import io
import re
import struct
import zipfile

import openpyxl
import pytest
import xlwt
from hypothesis import given
from hypothesis import strategies as st

from layouts import reading_of
from notes import messages
from powerdiv import InputError, read_table
from powerdiv.basics.task_control import TaskControl
from powerdiv.reading.counts import Stored
from powerdiv.reading.formats import sheet_metadata
from powerdiv.reading.formats.opening import open_source
from powerdiv.reading.options import ReadOptions

TABLE = {(0, 1): "Yes", (0, 2): "No", (1, 0): "Male", (1, 1): 22, (1, 2): 13, (2, 1): 3, (2, 2): 14}
SPACES = {name: f"urn:oasis:names:tc:opendocument:xmlns:{name}:1.0" for name in ("office", "table", "text")}
SPACES["calcext"] = "urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0"


def saved(book):
    book.save(output := io.BytesIO())
    return output.getvalue()


def xlsx(cells, dressed=False):
    """A dressed sheet hides rows 3 and 9 and columns C to E, merges A2 with A3, and shows B2 as a percentage."""
    sheet = openpyxl.Workbook().active
    for (row, column), value in cells.items():
        sheet.cell(row + 1, column + 1, value)
    if dressed:
        sheet.row_dimensions[3].hidden = sheet.row_dimensions[9].hidden = True
        sheet.column_dimensions.group("C", "E", hidden=True)
        sheet.merge_cells("A2:A3")
        sheet["B2"].number_format = "0%"
    return saved(sheet.parent)


def terse_xlsx(cells, dressed=False):
    """With a prefix on each tag, and the place of a cell last."""
    original, output = zipfile.ZipFile(io.BytesIO(xlsx(cells, dressed))), io.BytesIO()
    with zipfile.ZipFile(output, "w") as archive:
        for name in original.namelist():
            xml = original.read(name)
            if "worksheets/" in name:
                xml = re.sub(rb'<c( r="\w+")([^>/]*)', rb"<c\2\1", xml).replace(b"xmlns=", b"xmlns:x=")
                xml = re.sub(rb"(</?)(?=\w)", rb"\1x:", xml)
            archive.writestr(name, xml)
    return output.getvalue()


def xls(cells, dressed=False):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Sheet")
    style = xlwt.easyxf(num_format_str="0%" if dressed else "General")
    for (row, column), value in cells.items():
        if value == "#DIV/0!":
            sheet.row(row).set_cell_error(column, value)
        else:
            sheet.write(row, column, value, style)
    if dressed:
        sheet.row(2).hidden = sheet.row(8).hidden = sheet.col(2).hidden = sheet.col(4).hidden = True
        sheet.merge(1, 2, 0, 0)
    return saved(book)


def ods_cell(value, extra):
    if value == "#DIV/0!":
        kind = 'office:value-type="string" office:string-value="" calcext:value-type="error"'
    elif isinstance(value, str):
        kind = 'office:value-type="string"'
    else:
        kind = f'office:value-type="percentage" office:value="{value}"'
    return f"<table:table-cell {kind} {extra}><text:p>{value}</text:p></table:table-cell>"


def gap(tag, axis, count):
    return f'<table:table-{tag} table:number-{axis}-repeated="{count}"></table:table-{tag}>' * (count > 0)


def ods(cells, dressed=False):
    xml = gap("column", "columns", 2) + '<table:table-column table:visibility="collapse"/>' * 3 * dressed
    above = -1
    for row in sorted({row for row, _ in cells}):
        hidden = 'table:visibility="filter"' * (dressed and row == 2)
        xml += gap("row", "rows", row - above - 1) + f"<table:table-row {hidden}>"
        above, left = row, -1
        for column in sorted(j for i, j in cells if i == row):
            merge = 'table:number-rows-spanned="2"' * (dressed and (row, column) == (1, 0))
            xml += gap("cell", "columns", column - left - 1) + ods_cell(cells[row, column], merge)
            left = column
        xml += gap("cell", "columns", 1000) + "</table:table-row>"
    return ods_of(xml + gap("row", "rows", 1_048_575 - above))


def ods_of(xml):
    names = "".join(f' xmlns:{name}="{space}"' for name, space in SPACES.items())
    with zipfile.ZipFile(output := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f"<office:document-content{names}><office:body><office:spreadsheet><table:table table:name='S'>"
            f"{xml}</table:table></office:spreadsheet></office:body></office:document-content>",
        )
    return output.getvalue()


def opened(data):
    return open_source(data, ReadOptions())


each_format = pytest.mark.parametrize("make", [xlsx, terse_xlsx, xls, ods])


@each_format
def test_hidden_and_merged_cells_are_read_and_named(make):
    source = opened(make(TABLE, dressed=True))
    rows = [cells for _, cells in source.rows(TaskControl())]
    assert rows == [["", "Yes", "No"], ["Male", "22", "13"], ["", "3", "14"]]
    assert type(rows[1][1]) is Stored
    (note,) = source.notes
    assert note.code == "hidden-cells" and ": row 3; column C." in note.message
    assert source.merged == {(3, 0): "Male"}
    assert (opened(make(TABLE)).notes, opened(make(TABLE)).merged) == ((), {})


@each_format
def test_an_error_is_not_a_zero(make):
    with pytest.raises(InputError, match=r"Row 3, column 3.*#DIV/0!"):
        reading_of(make(TABLE | {(2, 0): "Female", (2, 2): "#DIV/0!"}))


@each_format
def test_a_far_cell_is_named(make):
    with pytest.raises(InputError, match="cell IV60000"):
        opened(make(TABLE | {(59_999, 255): 1}))


def test_a_cell_repeated_without_end_is_refused():
    cell = ods_cell(1, 'table:number-columns-repeated="100"')
    with pytest.raises(InputError, match="cell CV300000"):
        opened(ods_of(f'<table:table-row table:number-rows-repeated="300000">{cell}</table:table-row>'))


@each_format
def test_a_dense_sheet_earns_its_span(make, monkeypatch):
    monkeypatch.setattr(sheet_metadata, "_FREE_CELLS", 0)
    monkeypatch.setattr(
        "powerdiv.reading.formats.sheets.workbook.in_helper", lambda job, control: job(control)
    )
    source = opened(make({(row, column): row for row in range(300) for column in range(30)}))
    assert list(source.rows(TaskControl()))[-1] == (300, ["299"] * 30)


def test_a_short_xls_is_kept_in_small_sectors():
    """LibreOffice stores a workbook under 4,096 bytes in this way, and xlwt never does."""
    whole, end = xls(TABLE | {(2, 2): "#DIV/0!"}), 0xFFFFFFFE
    header = bytearray(whole[:76] + bytes(4) + b"\xff" * 432)
    struct.pack_into("<II4xIII", header, 44, 1, 1, 4096, 2, 1)
    table = struct.pack("<8I", end - 1, end, end, 4, 5, 6, 7, end).ljust(512, b"\xff")
    directory = b"".join(
        struct.pack(
            "<64sHBx3i36xIQ", name.encode("utf-16-le"), 2 * len(name) + 2, kind, -1, -1, child, start, 2560
        )
        for name, kind, child, start in (("Root Entry", 5, 1, 3), ("Workbook", 2, -1, 0))
    ).ljust(512, b"\0")
    small_table = struct.pack("<40I", *range(1, 40), end).ljust(512, b"\xff")
    source = opened(bytes(header) + table + directory + small_table + whole[512:3072])
    assert list(source.rows(TaskControl()))[-1] == (3, ["", "3", "#DIV/0!"])


@each_format
def test_a_plain_sheet_gives_its_counts(make):
    assert reading_of(make(TABLE | {(2, 0): "Female"})).table.counts.tolist() == [[22, 13], [3, 14]]


def test_an_ods_cell_may_have_a_value_and_no_text():
    counts = [[13, 3], [13, 22]]
    cell = '<table:table-cell office:value-type="float" office:value="{}"/>'
    rows = "".join(f"<table:table-row>{''.join(map(cell.format, row))}</table:table-row>" for row in counts)
    assert reading_of(ods_of(rows)).table.counts.tolist() == counts


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, cells in sheets.items():
        sheet = book.create_sheet(name)
        for place, value in cells.items():
            sheet[place] = value
    book.save(path)
    return path


OFFSET_TABLE = {"D3": 2021, "E3": 2022, "C4": "x", "D4": 1.204, "E4": 13, "C5": "y", "D5": 3, "E5": "13"}


def test_a_workbook_skips_its_cover_note_and_keeps_stored_decimals(tmp_path):
    path = workbook(
        tmp_path / "a.xlsx", Notes={"A1": "Exported today"}, Data=OFFSET_TABLE, Other={"A1": 1, "B1": 5}
    )
    table = read_table(path)
    assert (table.counts.tolist(), table.column_labels) == ([[1.204, 13], [3, 13]], ("2021", "2022"))
    assert "“Data” was read" in messages(table)["sheet-chosen"]
    assert read_table(path, sheet="Other").counts.tolist() == [[1, 5]]
    with pytest.raises(InputError, match="The sheets are: Notes, Data, Other"):
        read_table(path, sheet="Absent")


@pytest.mark.parametrize(
    ("value", "words"), [("#DIV/0!", "#DIV/0!"), ("=1+1", "never calculated"), ("x3", "x3")]
)
def test_a_bad_cell_is_named_by_its_place_in_the_sheet(tmp_path, value, words):
    with pytest.raises(InputError, match=f"Row 5, column 4.*{words}"):
        read_table(workbook(tmp_path / "a.xlsx", Data=OFFSET_TABLE | {"D5": value}))


def test_workbook_limits(tmp_path):
    with pytest.raises(InputError, match="million cells"):
        read_table(workbook(tmp_path / "far.xlsx", Data=OFFSET_TABLE | {"XFD1048576": 1}))
    with zipfile.ZipFile(tmp_path / "large.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", bytes(200_000_001))
    with pytest.raises(InputError, match=r"Unpacked.*200 MB"):
        read_table(tmp_path / "large.xlsx")


@given(st.data())
def test_a_damaged_workbook_gives_a_table_or_a_refusal(tmp_path_factory, data):
    path = tmp_path_factory.getbasetemp() / "whole.xlsx"
    content = bytearray((path if path.exists() else workbook(path, Data=OFFSET_TABLE)).read_bytes())
    content[data.draw(st.integers(0, 4000))] ^= data.draw(st.integers(1, 255))
    with contextlib.suppress(InputError):
        assert reading_of(bytes(content)).table.counts.tolist() == [[1.204, 13], [3, 13]]
