"""SPSS, Stata and SAS files. Every expected value is by construction."""

import contextlib
import struct
import subprocess
import sys

import pandas as pd
import pyreadstat
import pytest

from powerdiv import InputError
from powerdiv.basics.task_control import TaskControl
from powerdiv.reading.counts import Label, Stored
from powerdiv.reading.formats.opening import open_source
from powerdiv.reading.formats.packages import data_file
from powerdiv.reading.options import ReadOptions
from powerdiv.reading.source import Variable

KINDS = [
    ("sav", {}),
    ("sav", {"compress": True}),
    ("sav", {"row_compress": True}),
    ("por", {}),
    ("dta", {"version": 8}),
    ("dta", {"version": 15}),
    ("xport", {"file_format_version": 5}),
    ("xport", {"file_format_version": 8}),
    ("sas7bdat", {}),
]
CASES = {"A": [2.0, None, 0.5], "B": ["x", "y", "z"]}


@pytest.fixture
def written(tmp_path):
    def write(kind, columns, **options):
        getattr(pyreadstat, f"write_{kind}")(pd.DataFrame(columns), tmp_path / "data", **options)
        return (tmp_path / "data").read_bytes()

    return write


def opened(data):
    source = open_source(bytes(data), ReadOptions())
    return source, [cells for _, cells in source.rows(TaskControl())]


@pytest.mark.parametrize("at_once", [1, 10**7])
@pytest.mark.parametrize(("kind", "options"), KINDS)
def test_each_kind_is_known_by_its_content(written, kind, options, at_once, monkeypatch):
    monkeypatch.setattr(data_file, "_VALUES_AT_ONCE", at_once)
    source, rows = opened(written(kind, CASES, column_labels=["Dose", None], **options))
    assert rows == [["A", "B"], ["2", "x"], ["", "y"], ["0.5", "z"]]
    assert (type(rows[1][0]), type(rows[1][1])) == (Stored, Label)
    assert (source.variables, source.notes) == ((Variable("Dose", ("0.5", "2")), Variable()), ())


def test_labels_keep_their_order_and_their_codes_apart(written):
    source, rows = opened(
        written(
            "sav",
            {"a": [10, 2, 1, 3, 4, 5, 97, 99, -1]},
            variable_value_labels={
                "a": {1: "Low", 2: "High", 3: "Other", 4: "Other ", 5: "10", 99: "Refused"}
            },
            missing_ranges={"a": [{"lo": 90, "hi": 99}, -1]},
        )
    )
    levels = ("-1", "Low", "High", "Other (3)", "Other (4)", "10 (5)", "10", "97", "Refused")
    assert source.variables == (Variable("", levels, frozenset({"-1", "97", "Refused"})),)
    assert [cell for (cell,) in rows[1:4]] == ["10", "High", "Low"]


@pytest.mark.parametrize(("kind", "letter"), [("dta", "a"), ("sas7bdat", "A")])
def test_lettered_missing_values(written, kind, letter):
    source, rows = opened(written(kind, {"x": [letter, 1.0, None]}, missing_user_values={"x": [letter]}))
    assert rows[1:] == [[f".{letter}"], ["1"], [""]]
    assert source.variables[0].missing == {f".{letter}"}


def test_the_weight_variable_is_named(written):
    data = bytearray(written("sav", {"text": ["twenty letters of it"], "HouseholdWeight": [2.0]}))
    struct.pack_into("<i", data, 76, 4)  # The text takes three of the dictionary's places.
    (note,) = opened(data)[0].notes
    assert note.code == "weight-variable" and "“HouseholdWeight”" in note.message


@pytest.mark.parametrize(("cases", "words"), [(6_000_000, "5 million"), (4_500_000, "40 million values")])
def test_the_limits_are_checked_before_the_cases_are_read(written, cases, words):
    data = bytearray(written("sav", {name: [1.0] for name in "abcdefghij"}))
    struct.pack_into("<i", data, 80, cases)
    with pytest.raises(InputError, match=words):
        opened(data)


@pytest.mark.parametrize(("kind", "options"), KINDS)
def test_a_file_cut_short_is_refused(written, kind, options):
    data = written(kind, {"A": range(3000)}, **options)
    with pytest.raises(InputError, match="damaged"):
        opened(data[: len(data) * 2 // 3 + 1])


@pytest.mark.parametrize(("kind", "options"), KINDS)
def test_damage_gives_cases_or_a_refusal(written, kind, options):
    data = written(kind, CASES, **options)
    for place in range(0, len(data), len(data) // 40):
        with contextlib.suppress(InputError):
            source, rows = opened(data[:place] + b"\xff" + data[place + 1 :])
            assert not source.variables or {len(row) for row in rows} == {len(source.variables)}


def test_pandas_is_not_needed(written, tmp_path):
    written("sav", CASES)
    (tmp_path / "pandas.py").write_text("raise SystemExit")
    program = (
        "import sys, powerdiv; sys.path.insert(0, sys.argv[2]); "
        "powerdiv.read_table(sys.argv[1], rows='B'); assert 'pyreadstat' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", program, tmp_path / "data", tmp_path], check=True)
