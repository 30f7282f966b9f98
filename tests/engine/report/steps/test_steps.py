"""The worked steps read as a textbook's do, and never point against the verdict."""

import pytest

from powerdiv import Table
from powerdiv.answer.result import Settings, answer
from powerdiv.answer.scheduling import settle
from powerdiv.basics.task_control import TaskControl
from powerdiv.designs.registry import design_for
from powerdiv.report.worked_test import analysis_steps
from powerdiv.report.writers.text import to_text


def steps(table, method="reference", **settings):
    return to_text(
        analysis_steps(settle(answer(design_for(table), Settings(**settings)), TaskControl()), method)
    )


def test_the_steps_run_from_the_hypotheses_to_the_conclusion():
    text = steps(Table([[60, 40], [40, 60]], row_title="Drug", column_title="Cure"))
    # By hand, X² = 4 × 10²/50. R: qchisq(0.95, 1) and pchisq(8, 1, lower.tail = FALSE).
    parts = [
        "H₀: Drug and Cure are independent.",
        "X² = 2 + 2 + 2 + 2 = 8",
        "X² = 8 ≥ 3.841",
        "p = 0.00468",
    ]
    places = [text.index(part) for part in parts]
    assert places == sorted(places)
    assert text.endswith("Reject H₀. Evidence of association at α = 0.05.\n")


def test_a_close_call_shows_the_digits_that_decide_it():
    assert "X² = 3.840832 < 3.841459" in steps([5099, 4903])  # 196²/10002 by hand.


def test_the_integral_is_an_extra():
    assert "∫" not in steps([60, 40]) and "∫" in steps([60, 40], "integral")


@pytest.mark.parametrize(("basis", "order"), [("auto", "by X²"), ("fisher", "by their probability")])
def test_an_exact_verdict_is_not_contradicted(basis, order):
    text = steps([[5, 2], [0, 4]], basis=basis)
    assert "not what decides" in text and f"orders them {order}" in text and "Do not reject H₀." in text
    assert "≥" not in text and "is rejected" not in text


@pytest.mark.parametrize(("table", "delta"), [([[5, 2], [0, 4]], -1.0), ([[5.5, 0.5], [0.5, 4]], 1.0)])
def test_without_a_verdict_nothing_is_decided(table, delta):
    text = steps(table, delta=delta)
    assert "not what decides" in text and "No decision" in text and "reject" not in text.lower()


@pytest.mark.parametrize(
    ("table", "delta", "advice"),
    [([[5.5, 0.5], [0.5, 4]], 1.0, "Merge small"), ([[9.5, 7], [6, 9]], -2.0, "large enough for δ = 1")],
)
def test_the_advice_fits_the_case(table, delta, advice):
    assert advice in steps(table, delta=delta)
