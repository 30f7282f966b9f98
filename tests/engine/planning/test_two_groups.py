"""Plans for two proportions, against R 4.2.2, the textbook formula and the two binomials."""

import math
from statistics import NormalDist

import numpy as np
import pytest

from powerdiv import InputError, solve_power
from powerdiv.cli import main
from powerdiv.planning.power import alternative_density
from powerdiv.planning.reliability import group_notes
from powerdiv.report.tables.planning_tables import plan_sentence, power_table


def textbook_power(p1, p2, n1, n2):
    normal, pooled = NormalDist(), (n1 * p1 + n2 * p2) / (n1 + n2)
    bound = normal.inv_cdf(0.975) * math.sqrt(pooled * (1 - pooled) * (1 / n1 + 1 / n2))
    difference = NormalDist(p1 - p2, math.sqrt(p1 * (1 - p1) / n1 + p2 * (1 - p2) / n2))
    return difference.cdf(-bound) + 1 - difference.cdf(bound)


def enumerated_power(p1, p2, n1, n2):
    def binomial(n, p):
        return [(x, n - x, math.comb(n, x) * p**x * (1 - p) ** (n - x)) for x in range(n + 1)]

    critical, second = NormalDist().inv_cdf(0.975) ** 2, binomial(n2, p2)
    return sum(
        chance * other
        for a, b, chance in binomial(n1, p1)
        for c, d, other in second
        if a + c and b + d and (n1 + n2) * (a * d - b * c) ** 2 / (n1 * n2 * (a + c) * (b + d)) > critical
    )


# power.prop.test(p1, p2, power, sig.level, strict = TRUE)$n, and $power at that n rounded up.
@pytest.mark.parametrize(
    ("proportions", "power", "alpha", "each", "reached"),
    [
        ((0.3, 0.5), 0.8, 0.05, 92.9986975661, 0.800005574784),
        ((0.5, 0.75), 0.9, 0.05, 76.70691611582, 0.9011043176515),
        ((0.01, 0.02), 0.8, 0.01, 3449.696529732, 0.8000421062547),
        ((0.9, 0.6), 0.3, 0.1, 5.500909063813, 0.3188852861219),
    ],
)
def test_equal_groups_agree_with_r(proportions, power, alpha, each, reached):
    plan = solve_power(proportions=proportions, power=power, alpha=alpha)
    assert (plan.group_sizes, plan.n) == ((math.ceil(each),) * 2, 2 * math.ceil(each))
    assert plan.power == pytest.approx(reached, abs=1e-10)


def test_alpha_agrees_with_r():
    """power.prop.test(n = 50, p1 = 0.3, p2 = 0.5, power = 0.8, sig.level = NULL, strict = TRUE)"""
    plan = solve_power(proportions=(0.3, 0.5), n=100, power=0.8, alpha=None)
    assert plan.alpha == pytest.approx(0.2228985655445, abs=1e-10)


# The sum of dbinom × dbinom over the tables where prop.test(correct = FALSE) has p < 0.05.
@pytest.mark.parametrize(
    ("proportions", "sizes", "exact"),
    [
        ((0.3, 0.5), (71, 142), 0.8036515219905),
        ((0.1, 0.3), (120, 30), 0.7673640613244),
        ((0.05, 0.4), (8, 12), 0.4177393148604),
    ],
)
def test_exact_power_agrees_with_r(proportions, sizes, exact):
    plan = solve_power(proportions=proportions, n=sum(sizes), ratio=sizes[1] / sizes[0])
    assert plan.group_sizes == sizes
    assert plan.exact_power == pytest.approx(exact, abs=1e-10)


@pytest.mark.parametrize("ratio", [1, 2, 1.1, 0.7, 1 / 3, 4])
@pytest.mark.parametrize("proportions", [(0.3, 0.5), (0.1, 0.25), (0.9, 0.7)])
def test_solved_groups_are_the_least_and_really_have_the_power(proportions, ratio):
    plan = solve_power(proportions=proportions, ratio=ratio, power=0.8)
    real = enumerated_power(*proportions, *plan.group_sizes)
    assert plan.exact_power == pytest.approx(real, abs=1e-10)
    assert plan.power == pytest.approx(real, abs=0.025)
    assert plan.power == pytest.approx(textbook_power(*proportions, *plan.group_sizes), abs=1e-10)
    fewer = min(plan.group_sizes) - 1
    sizes = (fewer, math.ceil(fewer * max(ratio, 1 / ratio) - 1e-9))
    assert textbook_power(*proportions, *(sizes if ratio >= 1 else sizes[::-1])) < 0.8 <= plan.power
    assert solve_power(proportions=proportions, ratio=ratio, n=plan.n) == plan
    swapped = solve_power(proportions=proportions[::-1], ratio=1 / ratio, power=0.8)
    assert swapped.group_sizes == plan.group_sizes[::-1]


def test_the_drawn_density_has_the_power_of_the_plan():
    plan = solve_power(proportions=(0.05, 0.3), ratio=0.2, power=0.8)
    x, density = alternative_density(plan, 3000)
    assert np.sum(density[x > plan.critical_value]) * (x[1] - x[0]) == pytest.approx(plan.power, abs=0.005)


def test_huge_groups_have_an_exact_power_only_for_rare_events():
    plan = solve_power(proportions=(0.5, 0.5001), power=0.8)
    assert plan.exact_power is None and "exact" not in plan_sentence(plan)
    assert len(power_table(plan).rows) == 6
    assert solve_power(proportions=(1e-11, 1.5e-11), power=0.8).exact_power == pytest.approx(0.8, abs=0.01)


def test_small_groups_get_a_note():
    assert group_notes(solve_power(proportions=(0.3, 0.5), n=186)) == []
    assert [note.code for note in group_notes(solve_power(proportions=(0.3, 0.5), n=2))] == ["small-expected"]


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"proportions": (30, 50)}, "group 1 is 30.*write 30% or 0.3"),
        ({"proportions": (0.3, math.nan)}, "group 2 is nan"),
        ({"proportions": (0.3, "0.5")}, "group 2 must be a number"),
        ({"proportions": (0.333, 33.3 / 100)}, "Both proportions are 0.333"),
        ({"proportions": 0.3}, "Give two proportions"),
        ({"proportions": (0.3, 0.3 + 1e-12)}, "limit of 10"),
        ({"proportions": None, "w": 0.3, "df": 1, "ratio": 2}, "only with two proportions"),
        ({"proportions": None, "w": 0.3}, "Give df"),
        ({"ratio": 0}, "group ratio is 0"),
        ({"w": 0.3}, "settle w and df"),
        ({"df": 2}, "settle w and df"),
        ({"n": 100}, "all but one"),
        ({"power": 0.01}, "more power than its α"),
        ({"power": None, "n": 10.5}, "whole number"),
        ({"power": None, "n": 10, "ratio": 100}, "one group empty"),
    ],
)
def test_refusals(given, message):
    with pytest.raises(InputError, match=message):
        solve_power(**{"proportions": (0.3, 0.5), "power": 0.8} | given)


def test_the_command_line(run, capsys):
    found = run("power --proportions 30%,50% --ratio 2 --json")
    assert (found["proportions"], found["group_sizes"], found["n"]) == ([0.3, 0.5], [71, 142], 213)
    found = run("power --proportions 0.3,0.5 --n 100 --power 0.8 --json")
    assert found["alpha"] == pytest.approx(0.2228985655445)
    assert set(run("power --w 0.3 --df 4 --n 100 --json")) == {"power", "n", "w", "df", "alpha", "notes"}
    for extra in ("table.csv", "--delta=0"):
        assert main(["power", "--proportions", "0.3,0.5", "--n", "100", extra]) != 0
        assert "takes no FILE" in capsys.readouterr().err
