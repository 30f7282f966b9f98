"""The command line's contract."""

import math
import sys
from dataclasses import replace

import pytest

from powerdiv import Table, conclude
from powerdiv.cli import main
from powerdiv.documents.file.document_file import save_document
from powerdiv.documents.model.document import Document, TestState
from powerdiv.documents.sheet.editable_table import EditableTable
from tables import KIDNEY, SMOKING


def test_the_keys_of_test(run):
    result = run(
        "test FILE --delta -1/2 --exact --fisher --monte-carlo 1000 --seed 3 --pairwise rows --json", KIDNEY
    )
    assert (result["counts"], result["n"], result["delta"], result["df"]) == (KIDNEY, 51, -0.5, 1)
    assert [note["code"] for note in result["notes"]] == ["unreliable-delta"]
    assert (result["statistic"], result["p"]) == pytest.approx((9.54717207252042, 0.0020025770763731237))
    assert (len(result["methods"]), result["methods"]["peizer-pratt"]) == (13, None)
    assert result["exact"]["p"] == result["fisher"]["p"] == pytest.approx(0.005864312281082535)
    assert result["fisher"]["greater"]["p"] < result["fisher"]["p"]
    assert result["monte_carlo"].keys() >= {"p", "low", "high", "draws", "seed"}
    assert (result["monte_carlo"]["draws"], result["monte_carlo"]["seed"]) == (1000, 3)
    assert result["effects"]["odds_ratio"] == pytest.approx(22 / 3)
    assert result["pairwise"][0]["holm"]["p"] == pytest.approx(result["p"])


def test_infinity_and_undefined_values(run):
    result = run("test FILE --delta=-1 --json", [[2, 0], [0, 0], [5, 3]])
    assert (result["statistic"], result["p"], result["effects"]["odds_ratio"]) == ("inf", None, "inf")
    assert result["residuals"]["adjusted"][1] == [None, None]


@pytest.mark.parametrize(
    ("option", "ordering", "p"), [("exact", 1, 0.1702426), ("fisher", "fisher", 0.1559879)]
)
def test_out_of_time_gives_way_to_monte_carlo(run, option, ordering, p):
    result = run(f"test FILE --{option} --time-limit 0.01 --json", SMOKING)
    assert (result[option], result["monte_carlo"]["ordering"]) == (None, ordering)
    assert result["monte_carlo"]["p"] == pytest.approx(p, abs=0.005)


def test_progress_shows_on_a_terminal(tmp_path, capsys, monkeypatch):
    (tmp_path / "t.csv").write_text("\n".join(",".join(map(str, row)) for row in SMOKING))
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    monkeypatch.setattr("powerdiv.cli.output.QUIET_SECONDS", 0)
    main(["test", str(tmp_path / "t.csv"), "--monte-carlo", "1000"])
    assert "Monte Carlo: 100%" in capsys.readouterr().err


def test_a_document_brings_its_settings(run, tmp_path):
    document = Document.of(
        replace(EditableTable.of(Table([315, 108, 101, 32])), column_shares=tuple("9331")),
        test=TestState(delta=2 / 3),
    )
    save_document(document, tmp_path / "peas.powerdiv")
    assert run(f"test {tmp_path}/peas.powerdiv --json")["statistic"] == pytest.approx(0.47179895825925183)
    simulate = f"simulate {tmp_path}/peas.powerdiv --n 20 --replications 10 --rescale --json"
    assert run(simulate) == run(f"{simulate} --expected 9,3,3,1") != run(f"{simulate} --expected 1,1,1,1")


def test_the_other_commands(run):
    assert run("tail 2000 1 --json")["log10_p"] == pytest.approx(-436.043273716073)
    assert run("quantile 0.05 10 --json")["quantile"] == pytest.approx(18.307038053275146)
    assert run("accuracy 1 --json")["max_abs_error"]["peizer-pratt"] is None
    assert run("power --w 0.2564 --df 12 --power 0.8 --json")["n"] == 264
    assert run("power FILE --json", [[23, 5], [8, 10], [61, 77]])["power"] == pytest.approx(
        0.9214907846109471
    )
    results = run("simulate FILE --n 20,40 --delta -1/2,1 --replications 100 --rescale --json", KIDNEY)[
        "results"
    ]
    assert [(each["n"], each["delta"]) for each in results] == [(20, -0.5), (20, 1), (40, -0.5), (40, 1)]


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("", "required"),
        ("test absent.csv", "No such file"),
        ("test FILE --delta 11", "limit"),
        ("test FILE --delta nan", "fraction"),
        ("test FILE --alpha 0", "between 0 and 1"),
        ("test FILE --monte-carlo 0", "draws"),
        ("test FILE --exact --time-limit -1", "time limit"),
        ("test FILE --monte-carlo 9 --seed -1", "seed"),
        ("tail -1e3 2", "negative"),
        ("tail 1 1.5", "whole number"),
        ("power --w 0.3", "--df"),
        ("simulate FILE --n 10", "--rescale"),
    ],
)
def test_bad_input_exits_2_with_one_line(run, command, words):
    assert words in run(command, KIDNEY)


def test_the_conclusion_comes_unasked(run, tmp_path):
    result = run("test FILE --json", [[5, 2], [0, 4]])
    assert result["p"] == pytest.approx(0.02209745528422718)
    assert result["conclusion"]["p"] == result["exact"]["p"] == pytest.approx(2 / 33)
    assert (result["conclusion"]["basis"], result["conclusion"]["significant"]) == ("exact", False)
    assert result["conclusion"]["sentence"] == conclude([[5, 2], [0, 4]]).sentence
    assert run("test FILE").startswith("No evidence of association at α = 0.05 (borderline)")
    save_document(
        Document.of(EditableTable.of(Table(KIDNEY)), test=TestState(basis="fisher")), tmp_path / "a.powerdiv"
    )
    assert run(f"test {tmp_path}/a.powerdiv --json")["conclusion"]["basis"] == "fisher"
    assert run(f"test {tmp_path}/a.powerdiv --basis auto --json")["conclusion"]["basis"] == "chi-squared"


def test_a_stand_in_is_never_called_exact(run):
    result = run("test FILE --time-limit 0 --monte-carlo 5000 --json", SMOKING)
    assert "exact" not in result and result["conclusion"]["basis"] == "monte-carlo"
    assert (result["monte_carlo"]["p"], result["monte_carlo"]["draws"]) == (result["conclusion"]["p"], 5000)


def test_the_designs_keys_are_those_of_the_api(run):
    table = [[20, 4], [15, 3]]
    paired = run("test FILE --paired --exact --json", table)
    assert paired["exact"]["p"] == pytest.approx(2 * sum(math.comb(19, k) for k in range(5)) / 2**19)
    assert paired["paired"] == conclude(table, design="paired").measures["paired"]
    trend = run("test FILE --column-scores 0,1,5 --exact --basis trend --json", [[9, 4, 2], [3, 5, 8]])
    assert trend["conclusion"]["basis"] == "trend" and trend["trend"]["column_scores"] == [0, 1, 5]
    fit = run("test FILE --fit binomial --json", [[9, 22, 31, 25, 13]])
    assert (fit["fit"], fit["df"]) == ({"distribution": "binomial", "estimate": 211 / 400, "stated": None}, 3)
    assert "not allowed with" in run("test FILE --paired --trend", table)
    assert "test for trend" in run("test FILE --paired --row-scores 1,2", table)
    assert "independent groups" in run("test FILE --paired --pairwise rows", table)


def test_a_document_brings_its_design_unless_an_option_replaces_it(run, tmp_path):
    path = tmp_path / "saved.powerdiv"
    state = TestState(design="trend", row_scores="0, 1, 9", basis="trend")
    save_document(
        Document.of(EditableTable.of(Table([[18, 9, 2], [3, 21, 8], [1, 4, 15]])), test=state), path
    )
    assert run(f"test {path} --json")["trend"]["row_scores"] == [0, 1, 9]
    assert run(f"test {path} --paired --json")["df"] == 3


def test_the_further_tests_of_a_2x2_table(run):
    """The values are from full enumeration in mpmath."""
    result = run("test FILE --unconditional --fisher --json", [[7, 12], [8, 3]])
    assert result["unconditional"]["p"] == pytest.approx(0.06751410663127913)
    assert result["fisher"]["mid_p"] == pytest.approx(0.07453773113443278)
    assert result["n_minus_1"]["statistic"] == pytest.approx(result["statistic"] * 29 / 30)
    large = run("test FILE --unconditional --json", [[700_000, 12], [8, 3]])
    assert large["unconditional"] is None and any("100,000" in note["message"] for note in large["notes"])
    assert "2×2" in run("test FILE --unconditional", SMOKING)
