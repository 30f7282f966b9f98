"""The intervals of effect sizes, each put back into its defining equation with mpmath."""

import itertools
import math
from dataclasses import astuple

import mpmath as mp
import numpy as np
import pytest

from powerdiv import Table, analyze
from powerdiv.answer.followup.effects import effects
from powerdiv.answer.followup.noncentrality import noncentrality_interval
from powerdiv.answer.followup.shares import row_shares
from powerdiv.cli.followup_keys import effect_keys
from powerdiv.designs.registry import design_for
from powerdiv.report.tables.followup_tables import effect_sizes
from tables import KIDNEY


@pytest.fixture(autouse=True)
def _many_digits():
    with mp.workdps(60):
        yield


def close(wanted, rel=1e-10):
    return pytest.approx(wanted, rel=rel, abs=0)


def report_table(table):
    analysis = analyze(table)
    return effect_sizes(effects(analysis.design, 0.05), analysis)


def test_the_intervals_of_v_and_w():
    # mpmath.
    sizes = effects(design_for([[185, 140, 90], [80, 17, 23]]), 0.05)
    assert sizes.cramers_v_interval == close((0.10989187108067637, 0.2817117549165998))
    sizes = effects(design_for([[10, 12], [11, 9], [8, 12]]), 0.05)
    assert sizes.cramers_v_interval == sizes.cohens_w_interval == close((0, 0.3287193151189783))
    sizes = effects(design_for(9 * np.eye(3)), 0.05)
    assert sizes.cramers_v_interval[1] == 1
    assert sizes.cohens_w_interval == close([math.sqrt(2) * v for v in sizes.cramers_v_interval])


@pytest.mark.parametrize("alpha", [0.999, 0.01, 1e-30, 1e-300])
@pytest.mark.parametrize("excess", [30, 400, 1100, 10**7])
def test_w_with_one_degree_of_freedom_is_a_shifted_normal(excess, alpha):
    design = design_for([100 + excess, 100])
    root = excess / mp.sqrt(design.n)
    sizes = effects(design, alpha)
    low, high = (w * mp.sqrt(design.n) for w in sizes.cohens_w_interval)
    above = float(mp.ncdf(low - root) + mp.ncdf(-low - root))
    assert above == close(alpha / 2, 1e-7) if low else above > alpha / 2
    assert float(mp.ncdf(root - high) - mp.ncdf(-root - high)) == close(alpha / 2, 1e-7)
    assert sizes.cramers_v_interval is None


@pytest.mark.parametrize(("x", "df"), [(60, 12), (9999, 9000), (10_001, 9000), (10_001, 9900)])
def test_the_noncentrality_leaves_the_tail_on_each_side(x, df):
    def below(noncentrality):
        a, y, mean = mp.mpf(df) / 2, mp.mpf(x) / 2, mp.mpf(noncentrality) / 2
        central, weight, total = mp.gammainc(a, 0, y, regularized=True), mp.exp(-mean), 0
        gap = y**a * mp.exp(-y) / mp.gamma(a + 1)
        for j in range(1, 1200):
            total += weight * central
            central, gap, weight = central - gap, gap * y / (a + j), weight * mean / j
        return float(total)

    low, high = noncentrality_interval(x, df, 0.3)
    assert [below(low), below(high)] == close([0.7, 0.3], 1e-7)


@pytest.mark.parametrize(
    ("table", "odds_ratio", "risk"),
    [  # mpmath.
        (
            [[7, 12], [8, 3]],
            (0.23094194095879914, 0.02929287184582326, 1.3772717024332293),
            (0.2474139557765357, 1.0252153794463528),
        ),
        (
            [[2, 0], [10, 10]],
            (math.inf, 0.15757049652992267, math.inf),
            (0.6461323282235799, 3.341151536624135),
        ),
        ([[0, 20], [6, 14]], (0, 0, 0.7224149601716467), (0, 0.5681346769098934)),
    ],
)
def test_the_exact_and_score_intervals(table, odds_ratio, risk):
    keys = effect_keys(effects(design_for(table), 0.05))
    assert [keys["conditional_odds_ratio"], *keys["conditional_odds_ratio_interval"]] == close(odds_ratio)
    assert keys["relative_risk_score_interval"] == close(risk)


@pytest.mark.parametrize("alpha", [0.9, 0.01, 1e-100])
@pytest.mark.parametrize(
    "counts", [(22, 13, 3, 13), (1, 4e14, 2, 5e14), (3e14, 5, 90, 1e14), (300, 7e5, 2e3, 900)]
)
def test_the_exact_limits_leave_half_of_alpha(counts, alpha):
    a, b, c, d = map(int, counts)
    steps = range(-min(a, d), min(b, c, 2000) + 1) if min(a, d) < 2000 else range(-2000, min(b, c) + 1)
    logs = [-sum(map(mp.loggamma, (a + k + 1, b - k + 1, c - k + 1, d + k + 1))) for k in steps]

    def mean(odds_ratio, of):
        weights = [mp.exp(log) * mp.mpf(odds_ratio) ** k for k, log in zip(steps, logs, strict=True)]
        return float(mp.fdot(weights, map(of, steps)) / mp.fsum(weights))

    value, low, high = astuple(effects(design_for([[a, b], [c, d]]), alpha).conditional_odds_ratio)
    assert mean(value, int) == pytest.approx(0, abs=1e-9)
    assert [mean(low, lambda k: k >= 0), mean(high, lambda k: k <= 0)] == close([alpha / 2] * 2, 1e-9)


@pytest.mark.parametrize("count", [900_000, 1_100_000, 10**9])
def test_a_rare_event_in_a_huge_table_has_the_poisson_limits(count):
    # Beside three huge cells the first is Poisson. Its limits are gamma quantiles, here by Wilson and Hilferty.
    z, huge = mp.sqrt(2) * mp.erfinv(0.95), 3e14
    limits = [k * (1 - 1 / (9 * k) + q / (3 * mp.sqrt(k))) ** 3 for k, q in ((count, -z), (count + 1, z))]
    found = effects(design_for([[count, huge], [huge, huge]]), 0.05).conditional_odds_ratio
    assert astuple(found) == close([float(each / huge) for each in (count, *limits)], 2e-9)


@pytest.mark.parametrize("counts", [(22, 13, 3, 13), (40, 0, 10, 10), (5, 2, 9, 0), (3, 4e14, 5e14, 1.5)])
def test_koopmans_limits_have_the_critical_score(counts):
    a, b, c, d = map(mp.mpf, counts)
    sizes = effects(design_for(np.reshape(counts, (2, 2))), 0.01)
    for ratio in map(mp.mpf, sizes.relative_risk_score_interval):
        n, linear = a + b + c + d, ratio * (a + b + c) + a + c + d
        p2 = (linear - mp.sqrt(linear**2 - 4 * ratio * n * (a + c))) / (2 * ratio * n)
        rows = ((a, a + b, ratio * p2), (c, c + d, p2))
        score = sum((x - m * p) ** 2 / (m * p * (1 - p)) for x, m, p in rows if p != 1)
        assert float(score) == close(float(2 * mp.erfinv(0.99) ** 2))


def test_the_normal_intervals_follow_alpha():
    sizes = effects(design_for(KIDNEY), 0.01)
    z = 2.5758293035489  # R: qnorm(0.995).
    assert sizes.odds_ratio.high == close(22 / 3 * math.exp(z * math.sqrt(1 / 22 + 2 / 13 + 1 / 3)))
    margin = z * math.sqrt(1 / 22 - 1 / 35 + 1 / 3 - 1 / 16)
    assert sizes.relative_risk.high == close(22 / 35 * 16 / 3 * math.exp(margin))
    # Newcombe's formula on the Wilson intervals of R's prop.test(conf.level = 0.99, correct = FALSE).
    assert astuple(sizes.risk_difference)[1:] == close((0.0542547945018, 0.6631950679210))


@pytest.mark.parametrize("alpha", [5e-324, 0.05, 1 - 1e-16])
def test_extreme_tables_have_ordered_limits(alpha):
    for a, b, c, d in itertools.product([0, 1e-100, 1, 2.4e14], repeat=4):
        if min(a + b, c + d, a + c, b + d):
            keys = effect_keys(effects(design_for([[a, b], [c, d]]), alpha))
            assert (keys["conditional_odds_ratio"] is None) == (1e-100 in (a, b, c, d))
            for name in ("cramers_v", "relative_risk_score", "conditional_odds_ratio"):
                low, high = keys.get(f"{name}_interval", (0, 0))
                assert 0 <= low <= high * (1 + 1e-12)


def test_the_table_says_which_way_the_odds_ratio_points():
    shown = report_table(Table(KIDNEY, ["Male", "Female"], ["Yes", "No"]))
    assert "odds of “Yes” rather than “No” are 7.33 times as high for “Male” as for “Female”" in shown.caption
    shown = report_table([[0, 20], [6, 14]])
    assert "lower for “Row 1” than for “Row 2”" in shown.caption
    assert ["Conditional odds ratio", "0.000", "0.000 to 0.722"] in shown.rows
    assert ["Relative risk", "0.000", "0.000 to 0.568"] in shown.rows


def test_the_table_never_claims_an_effect_of_exactly_zero():
    assert report_table([[10, 12], [11, 9], [8, 12]]).rows[0][2] == "0.000 to 0.329"
    assert report_table([[10, 10], [20, 20]]).rows[-1][2] == "none: X² is too small"


def test_row_shares_have_wilson_intervals():
    """Newcombe (1998), Table II, method 3: 81/263, 15/148, 0/20 and 1/29."""
    shares = row_shares(design_for([[81, 182], [15, 133], [0, 20], [1, 28]]), 0.05)
    limits = np.column_stack([shares.low[:, 0], shares.high[:, 0]])
    assert limits == pytest.approx(
        np.array([[25.53, 36.62], [6.24, 16.05], [0, 16.11], [0.61, 17.18]]), abs=0.005
    )
