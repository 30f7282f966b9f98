"""The notes on a plan."""

import json
import re

import numpy as np
import pytest
from scipy import stats

from powerdiv import Note, Table, analyze, solve_power
from powerdiv.basics.task_control import TaskControl
from powerdiv.planning.population import make_population
from powerdiv.planning.power import effect_size
from powerdiv.planning.reliability import plan_notes

UNEVEN = [[30, 2], [20, 12]]


def planned(analysis, **given):
    plan = solve_power(w=effect_size(analysis), df=analysis.df, **given)
    notes = plan_notes(plan, analysis, TaskControl())
    assert len({note.code for note in notes}) == len(notes)
    return plan, {note.code: note.message for note in notes}


def simulated(message):
    return float(re.search(r"Simulated power at n = \d+ is ([\d.]+),", message)[1])


def test_a_far_delta_is_shown_its_simulated_power():
    plan, notes = planned(analyze(UNEVEN, -2), power=0.8)
    assert (plan.n, list(notes)) == (31, ["observed-power", "unreliable-delta", "small-expected"])
    # Brute force: Neyman's statistic for every table of 31 cases with no zero, since a zero makes it infinite.
    three = np.indices((31, 31, 31)).reshape(3, -1).T + 1
    cells = np.column_stack([three, 31 - three.sum(axis=1)])[three.sum(axis=1) < 31]
    tables = cells.reshape(-1, 2, 2)
    expected = tables.sum(axis=2, keepdims=True) * tables.sum(axis=1, keepdims=True) / 31
    rejected = ((tables - expected) ** 2 / tables).sum(axis=(1, 2)) >= stats.chi2.isf(0.05, 1)
    power = stats.multinomial.pmf(cells[rejected], 31, np.ravel(UNEVEN) / 64).sum()
    assert simulated(notes["unreliable-delta"]) == pytest.approx(power, abs=0.02)


def test_the_rules_see_the_planned_size():
    assert "small-expected" not in planned(analyze([[5, 2], [1, 4]]), n=500)[1]
    assert list(planned(analyze(UNEVEN), n=200)[1]) == ["observed-power"]
    assert "At n = 20," in planned(analyze(UNEVEN), n=20)[1]["small-expected"]


def test_a_shortfall_is_noted_though_the_rules_pass():
    plan, notes = planned(analyze([15, 5]), n=12)
    power = stats.binom.sf(9, 12, 0.75) + stats.binom.cdf(2, 12, 0.75)
    assert list(notes) == ["observed-power"] and abs(plan.power - power) < 0.03
    plan, notes = planned(analyze([15, 5]), n=10)
    power = stats.binom.sf(8, 10, 0.75) + stats.binom.cdf(1, 10, 0.75)  # In 10, X² needs 9 of a kind.
    assert list(notes) == ["observed-power", "unreliable-delta"] and plan.power > power + 0.1
    assert simulated(notes["unreliable-delta"]) == pytest.approx(power, abs=0.02)


@pytest.mark.parametrize("analysis", [analyze(np.eye(40) + 1), analyze([9, 3, 4, 8], estimated=1)])
def test_no_simulation_of_a_large_table_or_of_estimated_parameters(analysis):
    assert "Simulated" not in planned(analysis, n=10)[1]["small-expected"]


def test_a_matrix_has_no_observed_effect():
    population = make_population(UNEVEN, rescale=True)
    (note,) = plan_notes(solve_power(w=population.w, df=1, n=20), population, TaskControl())
    assert note.code == "small-expected" and "Simulated" in note.message


def test_notes_of_one_code_are_joined():
    table = Table(UNEVEN, notes=[Note("header-guessed", "One."), Note("header-guessed", "Two.")])
    assert planned(analyze(table), n=200)[1]["header-guessed"] == "One. Two."


def test_power_takes_the_alpha_of_a_document(tmp_path, run):
    table = {"cells": [["30", "2"], ["20", "12"]], "row_labels": ["", ""], "column_labels": ["", ""]}
    path = tmp_path / "strict.powerdiv"
    path.write_text(json.dumps({"format": "powerdiv", "version": 1, "table": table, "test": {"alpha": 0.01}}))
    command = f"power {path} --power 0.8 --json"
    assert (run(command)["alpha"], run(f"{command} --alpha 0.1")["alpha"]) == (0.01, 0.1)
    assert run(f"{command} --n 40")["power"] == pytest.approx(0.8)  # With all else given, α is solved for.
