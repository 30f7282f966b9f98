"""What each pair's verdict rests on. Exact p-values are summed here from their definition."""

import itertools
import math

import pytest

from powerdiv import Cancelled, analyze
from powerdiv.answer.followup.pairwise import pairwise
from powerdiv.basics.task_control import TaskControl
from powerdiv.cli.followup_keys import pair_keys
from powerdiv.report.tables.followup_tables import comparisons


def compared(table, delta=1, **options):
    """The JSON keys and the table of the pairs of rows."""
    analysis = analyze(table, delta, **options)
    pairs = pairwise(analysis.design, analysis.delta, True, TaskControl())
    return pair_keys(pairs, analysis.alpha), comparisons(pairs, analysis)


def enumerated(table, delta):
    totals = [a + b for a, b in zip(*table, strict=True)]
    cases, least = sum(table[0]), analyze(table, delta).statistic * (1 - 1e-9)
    ways = sum(
        math.prod(map(math.comb, totals, row))
        for row in itertools.product(*(range(total + 1) for total in totals))
        if sum(row) == cases
        and analyze([row, [t - x for t, x in zip(totals, row, strict=True)]], delta).statistic >= least
    )
    return ways / math.comb(sum(totals), cases)


def test_a_pair_with_small_counts_is_judged_by_its_exact_p():
    table = [[5, 2], [0, 4]]
    [pair], shown = compared(table)
    assert pair["p"] == pair["holm"]["p"] == pytest.approx(analyze(table).p) and pair["p"] < 0.05
    assert (pair["basis"], pair["differ"]) == ("exact", False)
    assert pair["basis_p"] == pair["basis_holm"]["p"] == pytest.approx(enumerated(table, 1))
    assert shown.rows[0][3:] == ["0.0606", "0.0606", "not shown to differ (exact p)"]
    assert "too small for chi-squared" in shown.caption


@pytest.mark.parametrize("delta", [-0.5, 0, 2])
def test_the_exact_p_is_at_the_same_delta(delta):
    table = [[6, 1, 0, 0], [2, 3, 0, 4], [1, 1, 1, 1]]
    assert compared(table, delta)[0][0]["basis_p"] == pytest.approx(enumerated(table[:2], delta))


def test_two_categories_have_the_binomial_p():
    # Only 3, 4 or 5 of 5 are as far as 3 is from the 1 that is expected.
    wanted = sum(math.comb(5, k) * 0.2**k * 0.8 ** (5 - k) for k in (3, 4, 5))
    assert compared([3, 2, 40], expected=[1, 4, 9])[0][0]["basis_p"] == pytest.approx(wanted)


@pytest.mark.parametrize(
    ("table", "delta", "basis"),
    [
        ([[7, 3], [3, 7]], 1, "chi-squared"),
        ([[7, 3, 0], [3, 7, 0], [1, 1, 1]], 2 / 3, "chi-squared"),
        ([[7, 3], [3, 6]], 1, "exact"),
        ([[7, 3], [3, 7]], 3, "exact"),
        ([[700, 300], [300, 700]], 3, "chi-squared"),
    ],
)
def test_chi_squared_needs_expected_counts_of_five_and_a_delta_that_suits_them(table, delta, basis):
    assert compared(table, delta)[0][0]["basis"] == basis


def test_the_verdict_is_from_the_adjusted_p_at_alpha():
    table = [[30, 20], [19, 31], [25, 25]]
    (pair, *_), shown = compared(table)
    assert pair["basis_p"] < 0.05 < pair["basis_holm"]["p"] == pytest.approx(3 * pair["p"])
    assert (pair["differ"], shown.rows[0][-1]) == (False, "not shown to differ")
    (pair, *_), shown = compared(table, alpha=0.1)
    assert (pair["differ"], shown.rows[0][-1]) == (True, "differ")


def test_a_pair_with_nothing_to_test_is_not_in_holms_family():
    pairs, shown = compared([12, 0, 0])
    assert pairs[0]["holm"]["p"] == pairs[0]["basis_holm"]["p"] == pytest.approx(2 * pairs[0]["p"])
    assert (pairs[2]["differ"], shown.rows[2][-1]) == (None, "no verdict: nothing to compare")


def test_a_pair_with_no_verdict_cannot_help_the_others():
    pairs, shown = compared([[30, 20, 0], [19, 31, 0], [0, 0, 2.5]])
    assert pairs[0]["holm"]["p"] == pytest.approx(pairs[0]["p"])
    assert pairs[0]["basis_holm"]["p"] == pytest.approx(3 * pairs[0]["p"])
    assert [pair["differ"] for pair in pairs] == [False, None, None]
    assert (pairs[1]["basis"], pairs[1]["basis_p"], pairs[1]["basis_holm"]["p"]) == (None, None, None)
    assert shown.rows[1][3:] == ["—", "—", "no verdict: small counts that are not whole"]


@pytest.mark.parametrize(
    ("table", "options", "reason"),
    [
        ([[40, 0], [20, 30]], {"delta": -1}, "infinite"),
        ([300, 400, 300], {"expected": [1, 2, 1], "estimated": 1}, "estimated"),
        ([[3, 1]] * 21, {}, "too many pairs"),
        ([[1, *[500] * 8], [2, *[400] * 8]], {}, "too large"),
    ],
)
def test_a_pair_says_why_it_has_no_verdict(table, options, reason):
    pairs, shown = compared(table, **options)
    assert all(pair["differ"] is None for pair in pairs)
    assert all(reason in row[-1] for row in shown.rows)


def test_the_exact_tests_can_be_cancelled():
    polls = itertools.count()
    with pytest.raises(Cancelled):
        pairwise(analyze([[5, 2], [0, 4]]).design, 1, True, TaskControl(cancel=lambda: next(polls) > 0))
