"""How a numerical p-value takes its place in the result, and how it is worded."""

import math

import pytest

from powerdiv import MonteCarlo, Numerical, PValue, conclude
from powerdiv.answer.exact_curve import exact_curves
from powerdiv.answer.findings import Enumeration, Finding, Sampling
from powerdiv.answer.result import Settings, answer
from powerdiv.answer.scheduling import FULL_BUDGET, next_task
from powerdiv.basics.task_control import TaskControl
from powerdiv.designs.registry import design_for
from powerdiv.exact.null_distribution import null_distribution
from powerdiv.exact.sampling.monte_carlo import estimate
from powerdiv.report import apa_numbers
from powerdiv.report.p_wording import p_text
from powerdiv.report.prose.apa import apa_sentence
from tables import BEYOND_ENUMERATION, DREAM

LONG, LONG_P = BEYOND_ENUMERATION["3×10"]


def numerical(p, error):
    return Numerical.of(math.log(p), error)


def with_findings(**found):
    result = answer(design_for(DREAM), Settings(basis="exact"))
    return result.with_findings(
        {1.0: Finding(tried=0.2, inverted=6, **found), "fisher": Finding(exact=PValue(-1.0))}
    )


def test_the_conclusion_rests_on_it_unasked_and_names_it(run):
    found = run("test FILE --json", LONG)
    assert found["conclusion"]["basis"] == "numerical" and "exact" not in found and "monte_carlo" not in found
    assert found["conclusion"]["p"] == found["numerical"]["p"] == pytest.approx(LONG_P, rel=1e-4)
    assert (
        "computed numerically" in found["conclusion"]["sentence"]
        and "p = .015" in found["conclusion"]["sentence"]
    )
    assert isinstance(conclude(LONG).exact, Numerical)


def test_asking_for_it_does_not_displace_a_quick_enumeration(run):
    found = run(
        "test FILE --numerical --basis exact --json", [[12, 3, 9, 1, 7, 4, 15, 2], [5, 8, 3, 2, 11, 9, 6, 0]]
    )
    assert found["conclusion"]["basis"] == "exact"
    assert abs(found["numerical"]["p"] - found["exact"]["p"]) <= found["numerical"]["error"]


def test_fisher_s_ordering_has_its_own_key(run):
    found = run("test FILE --basis fisher --json", LONG)
    assert found["conclusion"]["p"] == found["fisher_numerical"]["p"] != found["numerical"]["p"]


def test_an_exact_test_that_runs_out_of_time_still_fills_monte_carlo(run):
    found = run("test FILE --exact --time-limit 0.3 --json", LONG)
    assert found["exact"] is None and found["monte_carlo"]["low"] < LONG_P < found["monte_carlo"]["high"]


def test_asking_for_it_where_it_is_out_of_reach_gives_a_note(run):
    found = run("test FILE --numerical --json", [[9, 4], [2, 8]])
    assert found["numerical"] is None and "numerical-out-of-reach" in [
        note["code"] for note in found["notes"]
    ]


@pytest.mark.parametrize(
    ("p", "error", "shown", "printed"),
    [
        (0.039871, 4e-6, "p ≈ 0.03987", "= .040"),
        (0.039871, 6e-5, "p ≈ 0.040", "= .040"),
        (0.3187, 2e-3, "p ≈ 0.32", "= .32"),
        (3e-11, 5e-11, "p < 8e-11", "< .001"),
        (0.004, 0.003, "p < 0.007", "< .007"),
    ],
)
def test_only_the_digits_that_hold_are_shown(p, error, shown, printed):
    found = numerical(p, error * 0.999)
    assert (p_text(found, 0.05, 4), apa_numbers.p_value(found, 0.05)) == (shown, printed)


def test_one_that_cannot_be_told_from_alpha_is_enumerated_and_settles_nothing():
    result = with_findings(numerical=numerical(0.0500001, 1e-6))
    assert result.verdict.significant is None and "to within" in apa_sentence(result).text
    assert next_task(result) == Enumeration(1.0, FULL_BUDGET)


def test_a_rough_one_gives_way_to_a_narrower_estimate():
    rough = numerical(0.3, 0.02)
    assert next_task(with_findings(numerical=rough, is_hopeless=True)) == Sampling((1.0,), 20_000)
    assert isinstance(
        with_findings(numerical=rough, estimate=estimate(6000, 20_000, 1)).verdict.p, MonteCarlo
    )


def test_it_supplies_the_curve_against_delta():
    *_, curve = exact_curves(null_distribution(design_for(LONG), 1, TaskControl()), (0.0, 1.0), TaskControl())
    assert curve.methods == ("numerical",) and 10 ** curve.log10_p[-1] == pytest.approx(LONG_P, rel=0.01)
