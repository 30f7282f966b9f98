"""The budget of work that decides whether an enumeration goes on."""

import math

import numpy as np
import pytest

from powerdiv import InputError, PValue, exact_test
from powerdiv.answer.findings import Enumeration
from powerdiv.basics import parallel
from powerdiv.basics.errors import OutOfTime
from powerdiv.basics.task_control import TaskControl
from powerdiv.designs.registry import design_for
from powerdiv.exact.enumeration import p_values
from powerdiv.exact.enumeration.budget import Budget
from powerdiv.exact.enumeration.p_values import exact_p
from tables import DREAM, KIDNEY, SMOKING

BY_NETWORK = [[19, 12, 25, 14, 9], [12, 28, 13, 15, 20], [14, 14, 19, 21, 8]]
BY_HALVES = [[19, 8, 9, 7], [7, 18, 8, 10], [9, 9, 16, 6], [6, 8, 7, 15]]


@pytest.fixture
def budgets(monkeypatch):
    """The budget of each enumeration in turn."""
    made = []

    def make(limit):
        made.append(Budget(limit))
        return made[-1]

    monkeypatch.setattr(p_values, "Budget", make)
    return made


@pytest.mark.parametrize("table", [BY_NETWORK, BY_HALVES])
def test_the_work_and_the_answer_are_the_same_on_any_number_of_cores(table, budgets, monkeypatch):
    design = design_for(table)
    wanted, work = exact_p(design, 0.5, TaskControl()), budgets[0].spent
    for cores in (1, 3):
        monkeypatch.setattr(parallel, "workers", lambda cores=cores: cores)
        assert exact_p(design, 0.5, TaskControl(), 2 * work) == wanted
        assert budgets[-1].spent == work
        with pytest.raises(OutOfTime):
            exact_p(design, 0.5, TaskControl(), 0.99 * work)


@pytest.mark.parametrize("ordering", [1.0, 0.0, "fisher"])
def test_a_budget_of_six_finishes_the_smoking_table(ordering):
    seen = []
    exact_p(design_for(SMOKING), ordering, TaskControl(seen.append), 6)
    assert seen[-1] == 1


@pytest.mark.parametrize("table", [DREAM, 80 + np.arange(30) * 7 % 41])
def test_work_that_is_foreseen_to_pass_the_budget_is_not_done(table, budgets):
    with pytest.raises(OutOfTime):
        exact_p(design_for(table), 0.0, TaskControl(), 6)
    assert budgets[0].spent < 1


def test_one_degree_of_freedom_needs_no_budget():
    assert exact_p(design_for(KIDNEY), 1.0, TaskControl(), 0) == exact_test(KIDNEY)


@pytest.mark.parametrize("limit", ["5", [5], 5j, -1, float("nan")])
def test_a_time_limit_is_a_number_of_seconds(limit):
    with pytest.raises(InputError, match="time limit"):
        exact_test(KIDNEY, time_limit=limit)


def test_a_search_that_is_forecast_to_fail_is_not_started(monkeypatch):
    monkeypatch.setattr("powerdiv.exact.enumeration.p_values.exact_p", lambda *_: PValue(-1.0))
    scattered, tied = np.random.default_rng(1).poisson(9, (7, 7)), np.tile([[5, 3], [3, 5]], 30)
    assert Enumeration(1.0, 6).run(design_for(scattered), 1, TaskControl())[1.0].tried == 6
    for table, budget in ((scattered, math.inf), (tied, 6), (SMOKING, 6)):
        assert Enumeration(1.0, budget).run(design_for(table), 1, TaskControl())[1.0].exact
