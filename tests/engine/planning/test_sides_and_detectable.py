"""One-sided plans and detectable proportions, against R's power.prop.test(tol = 1e-13), whose n is per group."""

import json

import pytest
from pytest import approx

from powerdiv import InputError, solve_power
from powerdiv.cli import main
from powerdiv.planning.reliability import group_notes
from powerdiv.report.other_reports import plan_report
from powerdiv.report.tables.planning_tables import detectable_percents, plan_sentence, power_table


@pytest.mark.parametrize(("proportions", "way"), [((0.3, 0.5), "higher"), ((0.5, 0.3), "lower")])
def test_one_side_agrees_with_power_prop_test(proportions, way):
    plan = solve_power(proportions=proportions, power=0.8, one_sided=True)
    assert plan.group_sizes == (74, 74)  # R has 73.137.
    assert plan.power == approx(0.804127326616)
    assert f"Pearson's one-sided test for a {way} proportion in group 2 at α = 0.05" in plan_sentence(plan)
    assert ["148", "74", "74", "0.8041", "0.8176"] in power_table(plan).rows
    level = solve_power(proportions=proportions, n=100, power=0.8, alpha=None, one_sided=True)
    assert level.alpha == approx(0.111737336975)


def test_exact_power_counts_one_side():
    """R's prop.test(alternative = "less", correct = FALSE), summed over all tables of 20 and 30."""
    for proportions, ratio in (((0.3, 0.5), 1.5), ((0.5, 0.3), 2 / 3)):
        plan = solve_power(proportions=proportions, n=50, ratio=ratio, one_sided=True)
        assert plan.exact_power == approx(0.405538615591)


@pytest.mark.parametrize(
    ("one_sided", "above", "below"),
    [(False, 0.492656592783, 0.137212127955), (True, 0.470223173096, 0.153523244197)],
)
def test_detectable_proportions_agree_with_power_prop_test(one_sided, above, below):
    plan = solve_power(proportions=0.3, n=200, power=0.8, one_sided=one_sided)
    assert (plan.detectable_above, plan.detectable_below) == approx((above, below))
    assert plan.proportions == approx((0.3, above)) and plan.power == approx(0.8)
    assert plan == solve_power(proportions=(0.3, None), n=200, power=0.8, one_sided=one_sided)


def test_the_sentence_gives_both_ways_or_says_that_one_is_closed():
    assert plan_sentence(solve_power(proportions=0.3, n=200, power=0.8)) == (
        "With 100 per group, 200 in total, Pearson's two-sided test at α = 0.05 has power 0.8000 by the normal "
        "formula to detect 30% against 49.27%. Its exact power is 0.8039. It has the same power by the formula "
        "to detect 30% against 13.72% (exact power 0.8087)."
    )
    plan = solve_power(proportions=0.97, n=200, power=0.8)
    assert plan.detectable_above is None and plan.proportions == (0.97, plan.detectable_below)
    assert plan_sentence(plan).endswith("No proportion above 97% can be detected with that power.")


def test_a_close_proportion_is_not_written_as_the_first():
    assert "30%" not in detectable_percents(solve_power(proportions=0.3, n=1e12, power=0.8))


def test_small_counts_at_the_lower_proportion_are_noted():
    (note,) = group_notes(solve_power(proportions=0.08, n=200, power=0.8))
    assert note.message.startswith("For the lower proportion only")


@pytest.mark.parametrize(
    ("given", "reason"),
    [
        ({"proportions": 0.5, "n": 6, "power": 0.8}, "no proportion above or below 0.5"),
        ({"proportions": 0.5, "power": 0.8}, "give the first with n, power"),
        ({"proportions": 0.5, "n": 100, "power": 0.01}, "more power than its α"),
        ({"w": 0.3, "df": 1, "power": 0.8, "one_sided": True}, "only for two proportions"),
    ],
)
def test_refusals(given, reason):
    with pytest.raises(InputError, match=reason):
        solve_power(**given)


def test_the_command_line(capsys):
    def answer(arguments):
        main(["power", "--json", "--proportions", *arguments.split()])
        return json.loads(capsys.readouterr().out)

    assert answer("0.3,0.5 --power 0.8 --one-sided")["n"] == 148
    found = answer("0.3 --n 200 --power 0.8")
    assert (found["alpha"], found["detectable_below"]) == approx((0.05, 0.137212127955))


def test_the_report_names_the_side():
    plan = solve_power(proportions=(0.5, 0.3), power=0.8, one_sided=True)
    blocks = plan_report("", plan, [], None, list, ())
    rows = [list(row) for block in blocks for row in getattr(block, "rows", ())]
    assert ["Test", "Pearson's one-sided test for a lower proportion in group 2"] in rows
