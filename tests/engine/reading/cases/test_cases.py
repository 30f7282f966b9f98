"""Headings, outlines, coded files and scales. Values are by construction, or from Python's csv module."""

import random
from dataclasses import replace

import pytest

from notes import messages
from powerdiv import InputError
from powerdiv.basics.task_control import TaskControl
from powerdiv.reading.cases import read_cases, splitting
from powerdiv.reading.cases.loading import load_cases
from powerdiv.reading.cases.scales import in_scale_order
from powerdiv.reading.formats.text.delimited import text_source
from powerdiv.reading.options import ReadOptions
from powerdiv.reading.source import Variable

BODY = [f"{900 + k},{'MF'[k % 2]},{['Ja', 'Nein'][k // 20]},{20 + k}" for k in range(40)]


def counted(lines, source=None, **options):
    source = replace(text_source("\n".join(lines), ","), **(source or {}))
    table = read_cases(source, ReadOptions(**{"rows": "a", "columns": "b"} | options), TaskControl()).table
    return table, messages(table)


@pytest.mark.parametrize(
    "extra",
    [
        [",Antwort,Antwort,"],
        [
            "回答者,性別は？,喫煙しますか？,年齢",
            '"{""Id"":""r""}","{""Id"":""Q1""}","{""Id"":""Q2""}","{""Id"":""Q3""}"',
        ],
        [",,,kg/m2"],
        ["-,(code),(code),years"],
    ],
)
def test_extra_headers_are_left_out_by_name(extra):
    table, notes = counted(["id,a,b,age", *extra, *BODY])
    assert table.counts.tolist() == [[10, 10], [10, 10]]
    assert list(notes) == ["rows-ignored"]
    assert all(f"row {2 + k}" in notes["rows-ignored"] for k in range(len(extra)))


@pytest.mark.parametrize("first", ["899,X,Ja,33", "899,X,Vielleicht,19", "899,M,Ja,unknown", ",X,Ja,"])
def test_a_first_case_with_rare_answers_is_counted(first):
    table, notes = counted(["id,a,b,age", first, *BODY])
    assert (table.counts.sum(), notes) == (41, {})


def test_a_lone_rare_first_answer_is_counted_with_a_doubt():
    table, notes = counted(["a", "Response", *["x", "y"] * 20], columns=None)
    assert (table.counts.sum(), list(notes)) == (41, ["header-guessed"])


def test_row_roles_override_the_evidence():
    lines = ["id,a,b,age", ",Response,Response,", *BODY]
    assert counted(lines, row_roles={2: "count"})[0].counts.sum() == 41
    assert counted(lines, row_roles={3: "ignored", 4: "label"})[0].counts.sum() == 38


def test_merged_cells_lend_labels_but_not_frequencies():
    lines, merged = ["a,b,n", "x,p,22", ",q,13", "y,p,3", ",q,"], {(3, 0): "x", (5, 0): "y", (5, 2): "3"}
    table, notes = counted(lines, {"merged": merged}, weight="n")
    assert (table.counts.tolist(), list(notes)) == ([[22, 13], [3, 0]], ["missing-dropped"])


def test_outer_labels_are_filled_down():
    table, notes = counted(["a,b,n", "x,p,22", ",q,13", "y,p,3", ",q,13", ",,51"], weight="n")
    assert table.counts.tolist() == [[22, 13], [3, 13]]
    assert "labels-filled" in notes


@pytest.mark.parametrize("rows", ["x,p,1 x,q,2 y,p,3 y,q,4 ,p,5 ,q,6", "x,p,1 y,p,3 ,p,5 x,q,2 y,q,4 ,q,6"])
def test_a_group_of_missing_labels_is_not_filled(rows):
    table, notes = counted(["a,b,n", *rows.split()], weight="n")
    assert (table.counts.tolist(), list(notes)) == ([[1, 2], [3, 4]], ["missing-dropped"])


def test_variables_give_titles_order_and_missing_values():
    lines = ["a,b", "x,Some", "x,None", "y,Full", "y,Refused"]
    relief = Variable("Relief", ("None", "Some", "Full", "Refused"), frozenset({"Refused"}))
    source = {"variables": (Variable(), relief)}
    table, notes = counted(lines, source)
    assert (table.row_title, table.column_title, table.column_labels) == ("a", "Relief", relief.levels[:3])
    assert "1 “Refused”" in notes["missing-dropped"]
    assert counted(lines, source, keep_na=True)[0].column_labels == relief.levels


def test_a_variable_with_one_level_is_refused():
    with pytest.raises(InputError, match="“b” has only one category, “p”"):
        counted(["a,b", "x,p", "y,p", "y,NA"])


def test_fractional_weights_get_a_note():
    assert "fractional-weights" in counted(["a,b,n", "x,p,1.5", "y,q,2"], weight="n")[1]


def held(source, whole):
    try:
        cases = load_cases(source, ReadOptions(rows="a"), TaskControl(), whole)
    except InputError as error:
        return str(error)
    return {k: [column.texts[code] for code in column.codes] for k, column in cases.columns.items()}


@pytest.mark.parametrize("mixer", [splitting._MIXER, 0], ids=["hashed", "colliding"])
def test_the_vectorised_path_agrees_with_the_csv_module(monkeypatch, mixer):
    monkeypatch.setattr(splitting, "_BLOCK", 60)
    monkeypatch.setattr(splitting, "_MIXER", mixer)
    chance = random.Random(1)
    usual = [
        "x",
        "y",
        "",
        " x",
        '"x"',
        '""',
        '"p,q"',
        '"a ""b"""',
        "é是",
        '"l\nm"',
        "category one",
        "category 2",
    ]
    odd = [
        '5"',
        ' "x"',
        '"x"y',
        '"',
        "\r",
        "\n",
        ",",
        "w" * 170,
        '"a,\n,\n"',
        "\na,b,c\n",
        "\n,,\n",
        "\r\r\n",
    ]
    for _ in range(400):
        cells = usual * 12 + chance.sample(odd, chance.randrange(3))
        rows = [",".join(chance.choices(cells, k=3)) for _ in range(chance.randrange(40))]
        end = chance.choice(["\n", "\r\n"])
        source, whole = (
            text_source(end.join(["a,b,c", *rows]) + end * chance.randrange(3), ","),
            chance.random() < 0.5,
        )
        assert held(source, whole) == held(replace(source, delimited=None), whole), source.delimited


@pytest.mark.parametrize(
    "scale",
    [
        "Low|Medium|High|Don't know",
        "<18|18–24|25–64|65+",
        "Under $5,000|$5,000-$19,999|$20,000 or more",
        "-2|-1|0.5|2|10",
        "Mon|Tues|Wed|Sunday",
        "January|Feb|Sept|December",
        "Strongly disagree|Disagree|Neither agree nor disagree|Somewhat agree|Agree|Strongly agree",
        "never|rarely|sometimes|often|always",
        "Poor|Fair|Good|Very good|Excellent",
        "Very dissatisfied|Neutral|Satisfied|Very satisfied",
        "Apple|High|Low|Ward 2|Ward 10",
    ],
)
def test_scales_come_in_their_order(scale):
    assert in_scale_order(scale.split("|")[::-1]) == scale.split("|")
