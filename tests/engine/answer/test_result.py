"""The verdict and its basis. Exact p-values are from full enumeration in mpmath."""

import numpy as np
import pytest

from notes import codes
from powerdiv import Cancelled, InputError, MonteCarlo, conclude
from powerdiv.answer.findings import Enumeration, Finding, Inversion, Sampling
from powerdiv.answer.result import Settings, answer
from powerdiv.answer.scheduling import FULL_BUDGET, next_task
from powerdiv.basics.task_control import TaskControl
from powerdiv.designs.registry import design_for
from powerdiv.exact.sampling.monte_carlo import estimate
from tables import DREAM, KIDNEY, SMOKING, SPLIT_VERDICT

SMALL = [[5, 2], [0, 4]]
NEAR = [[3, 11], [12, 9]]
SIXES = [[1, 8, 7, 8, 6], [8, 6, 5, 5, 6], [7, 5, 6, 6, 6], [7, 6, 6, 5, 6], [7, 5, 6, 6, 6]]


@pytest.mark.parametrize(
    ("table", "options", "basis", "p", "significant", "borderline"),
    [
        (KIDNEY, {}, "chi-squared", 0.0034590884453327177, True, False),
        (SMALL, {}, "exact", 2 / 33, False, True),
        (SMALL, {"basis": "chi-squared"}, "chi-squared", 0.02209745528422718, True, True),
        (SMALL, {"alpha": 0.1}, "exact", 2 / 33, True, False),
        ([[1, 0], [0, 12]], {}, "exact", 1 / 13, False, True),
        (SPLIT_VERDICT, {"delta": 0}, "exact", 0.05280637731690788, False, True),
        (NEAR, {}, "chi-squared", 0.03646983035602654, True, True),
        (NEAR, {"basis": "fisher"}, "fisher", 0.04614063935774049, True, True),
        ([3, 1, 9, 2, 5], {"delta": 0}, "exact", 0.07728898318957281, False, True),
    ],
)
def test_the_basis(table, options, basis, p, significant, borderline):
    found = conclude(table, **options)
    assert (found.basis, found.significant, found.borderline) == (basis, significant, borderline)
    assert found.p == pytest.approx(p, rel=1e-9)
    assert ("verdicts-differ" in codes(found)) == borderline


def test_both_exact_p_values_are_given():
    found = conclude(NEAR)
    assert (round(found.exact.p, 3), round(found.fisher.p, 3)) == (0.080, 0.046)


def test_an_unreliable_delta_hands_the_verdict_to_a_stand_in():
    found = conclude(SIXES, -2)
    assert found.analysis.p < 0.05 and found.significant is False
    assert (found.basis, found.p) == ("monte-carlo", pytest.approx(0.246, abs=0.005))


@pytest.mark.parametrize("options", [{}, {"basis": "exact"}, {"basis": "chi-squared"}])
def test_an_infinite_statistic_decides_nothing(options):
    found = conclude([[50, 0, 1], [0, 50, 0]], -1, **options)
    assert (found.significant, found.p, found.exact) == (None, None, None)


def test_yates_does_not_hide_that_the_exact_ordering_is_infinite():
    assert conclude(SMALL, -1, yates=True).significant is None
    assert conclude(SMALL, -1, basis="fisher").p == pytest.approx(2 / 33)


@pytest.mark.parametrize(("table", "estimated"), [([[5.5, 2], [0.5, 4]], 0), ([9, 1, 0, 2], 1)])
def test_small_counts_with_no_exact_test_get_no_verdict_unless_one_is_chosen(table, estimated):
    assert conclude(table, estimated=estimated).significant is None
    assert conclude(table, estimated=estimated, basis="chi-squared").significant
    with pytest.raises(InputError, match="exact test"):
        conclude(table, estimated=estimated, basis="exact")


def test_an_estimate_with_no_hits_is_a_bound():
    found = conclude(6 * np.eye(20) + np.eye(20, k=1))
    assert (found.basis, found.is_bound, found.significant, found.exact.hits) == (
        "monte-carlo",
        True,
        True,
        0,
    )
    assert found.p == pytest.approx(1 - 0.005 ** (1 / found.exact.draws))


@pytest.mark.parametrize(("hits", "alpha"), [(495, 0.05), (520, 0.05), (0, 1e-4)])
def test_an_estimate_whose_interval_includes_alpha_settles_nothing(hits, alpha):
    result = answer(design_for(SMOKING), Settings(alpha=alpha))
    assert result.verdict.obstacle == "pending"
    verdict = result.with_findings({1.0: Finding.of(estimate(hits, 10_000, 1))}).verdict
    assert (verdict.significant, verdict.obstacle) == (None, "unsettled")


SEVEN_BY_SEVEN = np.random.default_rng(1).poisson(30, (7, 7))


def tasks_of(table, **settings):
    result, tasks = answer(design_for(table), Settings(**settings)), []
    while task := next_task(result):
        tasks.append(task)
        result = result.with_findings(result.run(task, TaskControl()))
    return result, tasks


def test_full_effort_goes_only_to_what_the_conclusion_turns_on():
    result, tasks = tasks_of(SEVEN_BY_SEVEN)
    assert Enumeration(1.0, FULL_BUDGET) not in tasks and Inversion(1.0, FULL_BUDGET) not in tasks
    assert result.p_values["exact"].draws == 20_000
    result, tasks = tasks_of(SEVEN_BY_SEVEN, basis="exact")
    assert Inversion(1.0, FULL_BUDGET) not in tasks
    assert tasks[-1] == Sampling((1.0,), 100_000)
    assert isinstance(result.verdict.p, MonteCarlo)


def test_a_decisive_p_value_is_inverted_then_enumerated_then_sampled():
    rough = Finding(estimate=estimate(24, 20_000, 1), tried=0.2, inverted=0.2)
    known = {1.0: rough, "fisher": rough}
    assert next_task(answer(design_for(DREAM), Settings()).with_findings(known)) is None
    result = answer(design_for(DREAM), Settings(basis="exact")).with_findings(known)
    assert next_task(result) == Inversion(1.0, FULL_BUDGET)
    result = result.with_findings({1.0: Finding(inverted=FULL_BUDGET)})
    assert next_task(result) == Enumeration(1.0, FULL_BUDGET)
    assert next_task(result.with_findings({1.0: Finding(tried=FULL_BUDGET)})) == Sampling((1.0,), 1_000_000)


def test_the_verdict_s_p_value_does_not_wait_for_fisher_s_unless_it_needs_a_long_search():
    result = answer(design_for(DREAM), Settings(basis="exact")).with_findings(
        {1.0: Finding(tried=0.2, inverted=0.2)}
    )
    assert next_task(result) == Inversion(1.0, FULL_BUDGET)
    assert next_task(result.with_findings({1.0: Finding(inverted=FULL_BUDGET)})) == Enumeration("fisher", 0.2)


def test_no_long_search_follows_a_good_numerical_p_value():
    result, tasks = tasks_of(DREAM, basis="exact")
    assert Enumeration(1.0, FULL_BUDGET) not in tasks
    assert result.verdict.p.low < 0.0012146266 < result.verdict.p.high < 0.001215


def test_the_clock_plays_no_part(monkeypatch):
    wanted = conclude(SPLIT_VERDICT)
    hours = iter(range(0, 10**12, 3600))
    monkeypatch.setattr("time.monotonic", lambda: next(hours))
    assert conclude(SPLIT_VERDICT).sentence == wanted.sentence


def test_refusals():
    with pytest.raises(InputError, match="basis"):
        conclude(KIDNEY, basis="best")
    with pytest.raises(Cancelled):
        conclude(SMOKING, cancel=lambda: True)
