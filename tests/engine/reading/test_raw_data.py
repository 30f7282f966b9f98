"""Raw data, workbooks and arbitrary bytes. Every expected value is by construction."""

import contextlib
import zipfile

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from powerdiv import Cancelled, InputError, read_table
from powerdiv.basics.watch import Watch
from powerdiv.reading.options import ReadOptions
from powerdiv.reading.reader import open_source, read

CASES = ["Male,Yes"] * 22 + ["Male,No"] * 13 + ["Female,Yes"] * 3 + ["Female,No"] * 13
SORTED_KIDNEY = [[13, 3], [13, 22]]


def table_of(content, **options):
    chosen = ReadOptions(**options)
    return read(open_source(content, chosen), chosen, Watch()).table


def messages(table):
    return {note.code: note.message for note in table.notes}


@pytest.mark.parametrize("separator", [",", ";", "\t", " "])
def test_one_row_per_case(separator):
    text = "\n".join(["sex,ill", *CASES]).replace(",", separator)
    table = table_of(text, rows="sex", columns="ILL")
    assert table.counts.tolist() == SORTED_KIDNEY
    assert (table.row_labels, table.column_title, table.notes) == (("Female", "Male"), "ill", ())


def test_missing_values_are_reported_and_none_is_a_category():
    text = "\n".join(["A title", "", "sex,ill", *CASES, "Male,", "NA,Yes", " Male ,None", "", "A footnote"])
    table = table_of(text, rows="sex", columns="ill")
    assert table.column_labels == ("No", "None", "Yes")
    assert table.counts.sum() == 52
    assert messages(table) == {
        "missing-dropped": "Left out 3 of 55 rows for a missing value (2 blank, 1 “NA”)."
    }
    assert "NA" in table_of(text, rows="sex", columns="ill", keep_na=True).row_labels


def test_one_column_is_goodness_of_fit_in_natural_order():
    table = table_of("die\n10\n2\n2\n1\n", rows="die")
    assert (table.counts.tolist(), table.column_labels) == ([[1, 2, 1]], ("1", "2", "10"))


def test_columns_by_number_without_a_header():
    assert table_of("\n".join(CASES), rows="1", columns="2", header=False).counts.tolist() == SORTED_KIDNEY


def test_a_frequency_column_adds_repeats_and_leaves_out_totals():
    text = "sex;ill;n\nMale;Yes;1.200\nMale;Yes;4\nMale;No;13\nFemale;Yes;3\nFemale;No;13\nTotal;Total;1.233"
    table = table_of(text, rows="sex", columns="ill", weight="n")
    assert table.counts.tolist() == [[1204, 13], [3, 13]]
    assert "totals-removed" in messages(table)


def test_labels_that_differ_only_in_case_are_pointed_out():
    assert "similar-labels" in messages(table_of("a,b\nMale,x\nmale,y\nFemale,x", rows="a", columns="b"))


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        ("a,b\nx,y", {"rows": "c"}, "no column named “c”. The columns are: a, b"),
        ("a,a\nx,y", {"rows": "a"}, "More than one column"),
        ("a,b\nx,y", {"rows": "a", "columns": "a"}, "different columns"),
        ("a,n\nx,1\ny,-2", {"rows": "a", "weight": "n"}, "Row 3, column 2: the weight “-2” is negative"),
        ("a,b\nx,y\nx,y\nx,y,z", {"rows": "a", "columns": "b"}, "Row 4 has 3 cells"),
        (
            'a,b\nx,y\n"x,y\nx,y\nx,y\n',
            {"rows": "a", "columns": "b"},
            "row 3: a quotation mark is not closed",
        ),
        ("id\n" + "\n".join(map(str, range(201))), {"rows": "id"}, "limit of 200 categories"),
        ("a\n" + "x\n" * 5_000_020, {"rows": "a"}, "limit is 5 million"),
    ],
    ids=range(8),
)
def test_raw_data_refusals(text, options, words):
    with pytest.raises(InputError, match=words):
        table_of(text, **options)


def test_long_files_report_progress_and_can_be_cancelled(tmp_path):
    path = tmp_path / "cases.csv"
    path.write_text("\n".join(["sex,ill", *CASES * 3000]))
    seen = []
    assert read_table(path, rows="sex", columns="ill", progress=seen.append).counts.sum() == 153_000
    assert max(seen) > 0.5
    with pytest.raises(Cancelled):
        read_table(path, rows="sex", columns="ill", cancel=lambda: True)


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
    ("value", "words"), [("#DIV/0!", "#DIV/0!"), ("=1+1", "no saved value"), ("x3", "x3")]
)
def test_a_workbook_error_is_not_a_zero(tmp_path, value, words):
    with pytest.raises(InputError, match=f"Row 5, column 4.*{words}"):
        read_table(workbook(tmp_path / "a.xlsx", Data=OFFSET_TABLE | {"D5": value}))


def test_workbook_limits(tmp_path):
    with pytest.raises(InputError, match="million cells"):
        read_table(workbook(tmp_path / "far.xlsx", Data=OFFSET_TABLE | {"XFD1048576": 1}))
    with zipfile.ZipFile(tmp_path / "large.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", bytes(200_000_001))
    with pytest.raises(InputError, match=r"Unpacked.*200 MB"):
        read_table(tmp_path / "large.xlsx")


def test_an_ods_workbook(tmp_path):
    rows = "".join(
        "<table:table-row>"
        + "".join(f'<table:table-cell office:value-type="float" office:value="{x}"/>' for x in row)
        + "</table:table-row>"
        for row in SORTED_KIDNEY
    )
    names = "".join(
        f' xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for n in ("office", "table")
    )
    with zipfile.ZipFile(tmp_path / "a.ods", "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f"<office:document-content{names}><office:body><office:spreadsheet><table:table table:name='S'>"
            f"{rows}</table:table></office:spreadsheet></office:body></office:document-content>",
        )
    assert read_table(tmp_path / "a.ods").counts.tolist() == SORTED_KIDNEY


PIECES = [
    *',;\t| \n\n\n"-%(.',
    "0",
    "1",
    "2",
    "13",
    "2021",
    "1,204",
    "x",
    "Total",
    "All",
    "n",
    "NA",
    "---",
    "\xa0",
    "²",
    "٣",
]
OPTIONS = st.fixed_dictionaries(
    {},
    optional={
        "header": st.booleans(),
        "labels": st.booleans(),
        "totals": st.booleans(),
        "rows": st.just("1"),
        "weight": st.just("2"),
    },
)


@settings(max_examples=1500)
@given(
    st.binary(max_size=80)
    | st.lists(st.sampled_from(PIECES), max_size=40).map(lambda p: "".join(p).encode()),
    OPTIONS,
)
def test_any_bytes_give_a_table_or_a_refusal(data, options):
    with contextlib.suppress(InputError):
        assert (table_of(data, **options).counts >= 0).all()


@given(st.data())
def test_a_damaged_workbook_gives_a_table_or_a_refusal(tmp_path_factory, data):
    path = tmp_path_factory.getbasetemp() / "whole.xlsx"
    content = bytearray((path if path.exists() else workbook(path, Data=OFFSET_TABLE)).read_bytes())
    content[data.draw(st.integers(0, 4000))] ^= data.draw(st.integers(1, 255))
    with contextlib.suppress(InputError):
        assert table_of(bytes(content)).counts.tolist() == [[1.204, 13], [3, 13]]


@settings(max_examples=300)
@given(
    st.integers(2, 5).flatmap(
        lambda c: st.lists(st.lists(st.integers(0, 3000), min_size=c, max_size=c), min_size=2, max_size=5)
    ),
    st.sampled_from(",;\t "),
    st.booleans(),
)
def test_no_table_is_misread_without_a_note(counts, separator, labelled):
    rows = [[f"r{chr(97 + i)}"] * labelled + list(map(str, row)) for i, row in enumerate(counts)]
    table = table_of("\n".join(separator.join(row) for row in rows))
    assert table.counts.tolist() == counts or {"header-guessed", "totals-guessed"} & set(messages(table))
