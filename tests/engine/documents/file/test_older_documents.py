"""Documents of earlier formats: every table keeps its counts and settings, and says if its answer has changed."""

import json
from dataclasses import asdict
from pathlib import Path

import pytest

from powerdiv import Table
from powerdiv.answer.earlier import earlier_test
from powerdiv.cli import main
from powerdiv.documents.file.document_file import decode, encode, load_document
from powerdiv.documents.model.coding import Category, Coding
from powerdiv.documents.sheet import edits
from powerdiv.documents.sheet.editable_table import EditableTable
from study import ROWS, Study, on_the_command_line

SAMPLES = Path(__file__).parents[3] / "samples"
# The two layers lean opposite ways, so X² finds an association and Mantel-Haenszel finds none.
OPPOSED = Table([[30, 15], [15, 30], [17, 28], [30, 15]], list("abab"), ["Yes", "No"], layers=list("XXYY"))


def holds(whole, part):
    if isinstance(part, list):
        return len(whole) == len(part) and all(map(holds, whole, part))
    return (
        all(holds(whole[key], item) for key, item in part.items())
        if isinstance(part, dict)
        else whole == part
    )


def saved_as(version, table, **test):
    content = {
        "format": "powerdiv",
        "version": version,
        "table": asdict(EditableTable.of(table)),
        "test": test,
    }
    return Study(decode(json.dumps(content).encode()))


@pytest.mark.parametrize("version", [1, 2, 3])
def test_every_table_and_page_opens_whole(version):
    sample = SAMPLES / f"version-{version}.powerdiv"
    document, saved = load_document(sample), json.loads(sample.read_bytes())
    again = json.loads(encode(document))
    if version == 1:  # Its expected shares have moved into the tables.
        assert (saved["test"].pop("expected"), document.table.column_shares) == ("9:3", ("9", "3"))
        assert (saved["simulation"].pop("expected"), document.simulation.design.column_shares) == (
            "1:1",
            ("1", "1"),
        )
    for tab in saved["test"].keys() & {"details", "left_plot", "right_plot"}:  # Titles have become ids.
        saved["test"][tab] = saved["test"][tab].lower()
    shown = {"table": saved["table"], "test": saved["test"], "name": saved.get("table_name", "Table 1")}
    shown |= {"origin": saved.get("origin", {})}
    tables = [*saved.get("tables_before", []), shown, *saved.get("tables_after", [])]
    assert document.front.name == shown["name"]
    for old, new in zip(tables, [each for each in again["analyses"] if each["kind"] == "table"], strict=True):
        tabulation = old.pop("origin")
        assert holds(new, old)
        if reading := tabulation.pop("reading", None):
            assert holds(again["sources"][new["tabulation"]["source"] - 1]["reading"], reading)
        plain = {
            key: value for key, value in tabulation.items() if key != "codings" and "left_out" not in key
        }
        assert holds(new["tabulation"], plain)
        left_out = {each["column"]: each["left_out"] for each in new["tabulation"]["codings"]}
        for role in ("rows", "columns", "layers"):
            assert left_out.get(tabulation.get(role), []) == tabulation.get(f"{role}_left_out", [])
    assert holds(again, {key: saved[key] for key in ("page", "distribution", "power", "simulation")})


def test_the_codings_and_the_comparison_of_format_3_open_whole():
    document = load_document(sample := SAMPLES / "version-3.powerdiv")
    older = ("40 to under 65", "65 or more")
    assert document.tabulation.coding("Age") == Coding(
        "Age", (40, 65), (Category("Older", older),), older, ("under 40",)
    )
    old, new = json.loads(sample.read_bytes())["compare"], json.loads(encode(document))["analyses"][-1]
    assert holds(new["tabulation"], old["counted"].pop("origin")) and holds(
        new["counted"], old.pop("counted")
    )
    assert new["compare"] == old


def test_the_sample_of_todays_format_has_every_key_and_opens_whole():
    sample = SAMPLES / "version-4.powerdiv"
    again, saved = json.loads(encode(load_document(sample))), json.loads(sample.read_bytes())
    assert again == saved | {"written_by": again["written_by"]}


@pytest.mark.parametrize(
    ("version", "table", "test", "earlier"),
    [
        (2, OPPOSED, {}, "chi-squared"),
        (2, Table([[4, 0], [0, 4], [1, 3], [3, 1]], list("abab"), layers=list("XXYY")), {}, "exact"),
        (2, Table([[109, 65, 22, 3, 1]], None, list("01234")), {"design": "poisson"}, "chi-squared"),
        (1, Table([[5, 1], [1, 4]]), {}, "chi-squared"),
        (1, Table([[22, 13], [13, 23]]), {}, None),
        (2, Table([[5, 1], [1, 4]]), {}, None),
        (2, OPPOSED, {"basis": "mantel-haenszel"}, None),
        (2, Table([[794, 150], [86, 570]]), {"design": "paired"}, None),
        (3, OPPOSED, {}, None),
    ],
)
def test_a_changed_default_is_noted_and_an_unchanged_one_is_not(version, table, test, earlier, tmp_path):
    study = saved_as(version, table, **test)
    assert earlier_test(study.result) == earlier
    notes = on_the_command_line(study.document, tmp_path / "again.powerdiv")["notes"]
    assert ("verdict-changed" in [note["code"] for note in notes]) == bool(earlier)


def test_the_note_lasts_until_the_question_changes():
    assert earlier_test(saved_as(2, OPPOSED).move(ROWS, 1, 2).set(alpha=0.1).result)
    assert not earlier_test(saved_as(2, OPPOSED).set(basis="chi-squared").set(basis="auto").result)
    study = saved_as(2, OPPOSED)
    assert not earlier_test(
        study.edit(edits.typed(study.table, study.table.with_cells({(1, 0): "31"}))).result
    )


def test_an_older_direction_is_about_the_categories_as_they_were_saved():
    study = saved_as(3, Table([[45, 55], [28, 72]]), alternative="greater")
    assert study.p == pytest.approx(study.move(ROWS, 0, 1).p)


@pytest.mark.parametrize(
    "words",
    [
        "--rows a",
        "--columns a",
        "--layers a",
        "--weight a",
        "--id a",
        "--keep-na",
        "--where a=b",
        "--strata a",
    ],
)
def test_options_for_raw_data_are_refused_on_a_document(words, capsys):
    assert main(["test", str(SAMPLES / "version-3.powerdiv"), "--table", "First", *words.split()]) == 2
    assert f"cannot take {words.split()[0]}" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("[[40.0, 60.0]]", "[[0, 0]]"),
        ("[[40.0, 60.0]]", "[[40.0, 1e300]]"),
        ("[[40.0, 60.0]]", "[[60.0, 40.0]]"),
        ("[[5.0, 5.0]]", "[[0, 0]]"),
        ("[[90.0, -20.0], [-20.0, 110.0]]", "[[-90.0, -20.0], [-20.0, 110.0]]"),
        ("[[90.0, -20.0], [-20.0, 110.0]]", "[[90.0, 20.0], [-20.0, 110.0]]"),
        ("[[90.0, -20.0], [-20.0, 110.0]]", "[[1e307, 0], [0, 1e307]]"),
        ("[[90.0, -20.0], [-20.0, 110.0]]", "[]"),
        ("[[500.0, 400.0], [400.0, 1000.0]]", "[[0, 0], [0, 0]]"),
        ('[["4", "6"]]', '[["4", ""]]'),
        ('"clusters": 4', '"clusters": 2'),
    ],
)
def test_a_damaged_survey_is_refused(old, new, tmp_path, capsys):
    text = (SAMPLES / "version-3.powerdiv").read_text(encoding="utf-8")
    (path := tmp_path / "damaged.powerdiv").write_text(text.replace(old, new), encoding="utf-8")
    assert old in text and main(["test", str(path), "--table", "Last"]) == 2
    assert "damaged" in capsys.readouterr().err
