"""Tables as spreadsheets receive them."""

import io
import math
import re

import openpyxl
import pytest

from powerdiv import Numerical, PValue, Table, analyze
from powerdiv.basics.formatting import format_fixed, format_interval, format_p, format_percent
from powerdiv.basics.notation import Notation
from powerdiv.report.count_tables import observed
from powerdiv.report.model import ReportTable
from powerdiv.report.tables.followup_tables import measure_tables
from powerdiv.report.writers.spreadsheet import to_cells_html, to_csv, to_delimited, to_workbook
from tables import KIDNEY

POINT, COMMA = Notation(), Notation(True)
AWKWARD = ReportTable.of("", ["", "=1+1", "<b>"], [["1.5", "−1,204.5", "9.05e-437"], ["5-7", "+2", "@A1"]])
NUMBERS = ReportTable.of(
    "",
    ["Name", "X²", "p", "Share", "Interval"],
    [
        [
            "8.548",
            format_fixed(8.5483917),
            format_p(PValue(math.log(0.05))),
            format_percent(200 / 3),
            format_interval(1 / 3, math.inf),
        ],
        ["b", format_fixed(12345.678912), format_p(PValue(math.log(2.5e-20))), "—", "none"],
    ],
)


def test_text_stays_text_in_every_form():
    assert to_delimited(AWKWARD, "\t", COMMA) == "\t'=1+1\t<b>\n1.5\t-1204,5\t9.05e-437\n5-7\t2\t'@A1\n"
    as_text = re.findall(r"mso-number-format[^>]*>([^<]+)", to_cells_html(AWKWARD, POINT))
    assert as_text == ["=1+1", "&lt;b&gt;", "1.5", "9.05e-437", "5-7", "@A1"]
    sheet = openpyxl.load_workbook(io.BytesIO(to_workbook(AWKWARD))).active
    assert (sheet["B1"].data_type, sheet["A2"].value, sheet["B2"].value) == ("s", "1.5", -1204.5)


def test_csv_follows_the_locale_at_full_precision():
    assert to_csv(NUMBERS, COMMA).decode("utf-8-sig").splitlines()[:2] == [
        "Name;X²;p;Share;Interval: low;Interval: high",
        "8.548;8,5483917;0,05;66,6666666666667%;0,333333333333333;∞",
    ]
    assert b"\n8.548,8.5483917,0.05,66.6666666666667%," in to_csv(NUMBERS, POINT)


@pytest.mark.parametrize("notation", [POINT, COMMA])
def test_copied_cells_carry_values_that_have_no_locale(notation):
    html = to_cells_html(NUMBERS, notation)
    for mark in ("sdval", "x:num"):
        values = list(map(float, re.findall(f'{mark}="([^"]+)"', html)))
        assert values == pytest.approx(
            [8.5483917, 0.05, 2 / 3, 1 / 3, 12345.678912, 2.5e-20], rel=1e-14, abs=0
        )
    assert f">{notation.show('12345.679')}<" in html


def test_a_typed_share_is_a_number_only_if_it_is_plainly_one():
    assert (
        to_delimited(ReportTable.of("", [""] * 3, [["33.125%", "0,4", "2/3"]], 0), ";", COMMA)
        == "33,125%;0,4;2/3\n"
    )


def test_effect_sizes_arrive_as_numbers():
    sheet = openpyxl.load_workbook(io.BytesIO(to_workbook(measure_tables(analyze(KIDNEY))[0]))).active
    rows = {name: numbers for name, *numbers in sheet.iter_rows(min_row=2, values_only=True)}
    odds, spread = (
        22 / 3,
        1.959963984540054 * math.sqrt(1 / 22 + 1 / 13 + 1 / 3 + 1 / 13),
    )  # Woolf's interval.
    assert rows["Odds ratio"] == pytest.approx(
        [odds, odds * math.exp(-spread), odds * math.exp(spread)], rel=1e-13
    )


def test_a_numerical_p_value_leaves_with_only_the_digits_that_hold():
    report_table = ReportTable.of("", ["", "p"], [["", format_p(Numerical.of(math.log(0.123456789), 3e-6))]])
    assert to_delimited(report_table, ",", POINT).endswith(",0.12346\n")


def test_a_category_that_is_named_like_a_column_of_words_keeps_its_numbers():
    counts = observed(Table([[3, 4], [5, 6]], ["a", "b"], ["Praise", "Remark"]))
    sheet = openpyxl.load_workbook(io.BytesIO(to_workbook(counts))).active
    assert [cell.value for cell in sheet["C"]] == ["Remark", 4, 6, 10]
