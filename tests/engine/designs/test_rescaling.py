"""Expected proportions that miss their sum."""

import numpy as np
import pytest

from powerdiv.cli import main
from powerdiv.designs.registry import design_for


def notes(weights, n):
    return design_for([n] + [0] * (len(weights) - 1), weights).notes


@pytest.mark.parametrize(
    ("weights", "words"),
    [
        ([0.472, 0.354, 0.133, 0.41], "sum to 1.369, not 1,"),
        ([0.2, 0.3, 0.4], "rescaled to 0.2222, 0.3333, 0.4444."),
        ([0.25, 0.5, 0.15], "sum to 0.9, not 1,"),
        ([0.251, 0.5, 0.252], "sum to 1.003, not 1,"),
        ([47.2, 35.4, 13.3, 41], "sum to 136.9, not 100,"),
        ([50, 30, 10], "sum to 90, not 100,"),
        ([60, 30, 5, 1], "sum to 96, not 100,"),
        ([300, 100, 100, 30], "sum to 530, not n = 556,"),
    ],
)
def test_a_slip_is_noted(weights, words):
    (note,) = notes(weights, 556)
    assert note.code == "expected-rescaled" and words in note.message


@pytest.mark.parametrize("n", [3, 15, 20, 60, 100, 556])
@pytest.mark.parametrize(
    "weights",
    [
        [9, 3, 3, 1],
        [1, 2, 1],
        [9, 7],
        [27, 37],
        [27, 9, 9, 9, 3, 3, 3, 1],
        [1, 1.5],
        [30, 30, 30],
        [52_000, 31_000, 8_000],
        [0.333, 0.333, 0.333],
        [56.3, 18.8, 18.8, 6.3],
        np.float32([0.1, 0.2, 0.7]),
    ],
)
def test_ratios_and_rounding_need_no_note(weights, n):
    assert not notes(weights, n)


def test_rounded_expected_counts_need_no_note():
    assert not notes([312.8, 104.3, 104.3, 34.8], 556)


def test_a_simulation_shows_the_note(tmp_path, capsys):
    (path := tmp_path / "shares.csv").write_text("0.3,0.45,0.25\n")
    assert (
        main(["simulate", str(path), "--n", "20", "--replications", "10", "--expected", "0.2,0.3,0.4"]) == 0
    )
    assert "sum to 0.9, not 1" in capsys.readouterr().out
