"""The N − 1 test, Fisher's mid-p, and their listing."""

import itertools
import math

import pytest

from powerdiv import InputError, analyze
from powerdiv.answer.followup.fourfold import fisher_mid_p, n_minus_1
from powerdiv.designs.registry import design_for
from powerdiv.exact.unconditional import unconditional_test
from powerdiv.report.tables.fourfold_tables import fourfold_tests


def brute_log_mid_p(a, b, c, d):
    ways = [math.comb(a + b, x) * math.comb(c + d, a + c - x) for x in range(a + c + 1)]
    halves = sum(2 * each for each in ways if each < ways[a]) + ways[a] * ways.count(ways[a])
    return math.log(halves) - math.log(2 * sum(ways))


@pytest.mark.parametrize(
    ("table", "statistic", "p", "mid_p"),
    [  # From mpmath and full enumeration.
        ([[7, 12], [8, 3]], 3.4688995215311005, 0.06253289981625242, 0.07453773113443278),
        ([[2, 0], [10, 10]], 1.75, 0.18587673236587593, 0.33766233766233766),
        ([[0, 20], [6, 14]], 6.882352941176471, 0.008705089047463204, 0.010098010098010098),
    ],
)
def test_known_values(table, statistic, p, mid_p):
    design = design_for(table)
    scaled = n_minus_1(design)
    assert (scaled.x, scaled.df, scaled.p) == pytest.approx((statistic, 1, p), rel=1e-10)
    assert fisher_mid_p(design).p == pytest.approx(mid_p, rel=1e-10)


def test_mid_p_agrees_with_whole_numbers():
    for a, b, c, d in [*itertools.product(range(5), repeat=4), (700, 3, 3, 700), (300, 310, 420, 380)]:
        if min(a + b, c + d, a + c, b + d):
            found = fisher_mid_p(design_for([[a, b], [c, d]])).log_p
            assert found == pytest.approx(brute_log_mid_p(a, b, c, d), abs=1e-9), (a, b, c, d)


def test_mid_p_meets_the_normal_tail_for_huge_counts():
    """Each cell has a standard deviation of 500,000, and is two of them from its mean."""
    more, fewer = 10**12 + 10**6, 10**12 - 10**6
    found = fisher_mid_p(design_for([[more, fewer], [fewer, more]])).p
    assert found == pytest.approx(math.erfc(math.sqrt(2)), rel=1e-8)


@pytest.mark.parametrize("test", [n_minus_1, fisher_mid_p])
@pytest.mark.parametrize("table", [[[1, 2, 3], [4, 5, 6]], [3, 4]])
def test_other_shapes_are_refused(test, table):
    with pytest.raises(InputError, match="2×2"):
        test(design_for(table))


def test_the_listing_ignores_yates_and_says_why_a_p_is_missing():
    analysis = analyze([[7, 12], [8, 3]], 0, yates=True)
    first, second, third = fourfold_tests(analysis, None).rows
    assert (first[1:], second[2]) == (["3.469", "0.0625"], "0.0745")
    assert third[0].endswith("G²") and third[2] == "running…"
    assert fourfold_tests(analysis, "Too large.").caption.endswith("Too large")
    assert "whole numbers" in fourfold_tests(analyze([[0.1, 0.2], [0.3, 0.1]]), "").caption


def test_the_listing_warns_where_the_unconditional_test_has_no_power():
    table = [[99, 1], [1, 99]]
    p = unconditional_test(table, -1)
    assert p.p > 1 / math.e
    assert "never small" in fourfold_tests(analyze(table, -1), p).caption
    assert "never small" not in fourfold_tests(analyze(table), p).caption
