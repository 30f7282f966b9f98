"""Raw data. Every expected value is by construction."""

import pytest

from layouts import reading_of
from notes import messages
from powerdiv import Cancelled, InputError, read_table

CASES = ["Male,Yes"] * 22 + ["Male,No"] * 13 + ["Female,Yes"] * 3 + ["Female,No"] * 13
SORTED_KIDNEY = [[13, 3], [13, 22]]


@pytest.mark.parametrize("separator", [",", ";", "\t", " "])
def test_one_row_per_case(separator):
    text = "\n".join(["sex,ill", *CASES]).replace(",", separator)
    table = reading_of(text, rows="sex", columns="ILL").table
    assert table.counts.tolist() == SORTED_KIDNEY
    assert (table.row_labels, table.column_title, table.notes) == (("Female", "Male"), "ill", ())


def test_missing_values_are_reported_and_none_is_a_category():
    text = "\n".join(["A title", "", "sex,ill", *CASES, "Male,", "NA,Yes", " Male ,None", "", "A footnote"])
    table = reading_of(text, rows="sex", columns="ill").table
    assert table.column_labels == ("No", "None", "Yes")
    assert table.counts.sum() == 52
    assert messages(table) == {
        "missing-dropped": "Left out 3 of 55 rows for a missing value (2 blank, 1 “NA”) (--keep-na)."
    }
    assert "NA" in reading_of(text, rows="sex", columns="ill", keep_na=True).table.row_labels


def test_one_column_is_goodness_of_fit_in_natural_order():
    table = reading_of("die\n10\n2\n2\n1\n", rows="die").table
    assert (table.counts.tolist(), table.column_labels) == ([[1, 2, 1]], ("1", "2", "10"))


def test_columns_by_number_without_a_header():
    assert (
        reading_of("\n".join(CASES), rows="1", columns="2", header=False).table.counts.tolist()
        == SORTED_KIDNEY
    )


def test_a_frequency_column_adds_repeats_and_leaves_out_totals():
    text = "sex;ill;n\nMale;Yes;1.200\nMale;Yes;4\nMale;No;13\nFemale;Yes;3\nFemale;No;13\nTotal;Total;1.233"
    table = reading_of(text, rows="sex", columns="ill", weight="n").table
    assert table.counts.tolist() == [[1204, 13], [3, 13]]
    assert "totals-removed" in messages(table)


def test_labels_that_differ_only_in_case_are_pointed_out():
    assert "similar-labels" in messages(
        reading_of("a,b\nMale,x\nmale,y\nFemale,x", rows="a", columns="b").table
    )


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
        reading_of(text, **options)


def test_long_files_report_progress_and_can_be_cancelled(tmp_path):
    path = tmp_path / "cases.csv"
    path.write_text("\n".join(["sex,ill", *CASES * 3000]))
    seen = []
    assert read_table(path, rows="sex", columns="ill", progress=seen.append).counts.sum() == 153_000
    assert max(seen) > 0.5
    with pytest.raises(Cancelled):
        read_table(path, rows="sex", columns="ill", cancel=lambda: True)
