"""The measures for pairs, ordered categories and 2×2 layers."""

import math
from dataclasses import astuple

import mpmath
import numpy as np
import pytest

from powerdiv.answer.followup.effects import Estimate
from powerdiv.answer.followup.odds_ratio import conditional_odds_ratio
from powerdiv.answer.followup.ordinal import ordinal_measures
from powerdiv.answer.followup.paired import paired_measures
from powerdiv.answer.followup.strata import common_odds_ratio, homogeneity, layer_odds_ratios
from tables import ADMISSIONS

Z = 1.959963984540054


def floats(table):
    return np.array(table, float)


def paired(table):
    return paired_measures(floats(table), 0.05)


def numerical_interval(measure, counts):
    """The delta method, with derivatives by complex steps."""
    steps = 1e-20j * np.eye(counts.size).reshape(-1, *counts.shape)
    slopes = np.array([measure(counts + step).imag / 1e-20 for step in steps])
    value, margin = measure(counts), Z * math.sqrt(counts.ravel() @ slopes**2)
    return pytest.approx((value, max(value - margin, -1), min(value + margin, 1)), abs=1e-12)


@pytest.mark.parametrize("seed", range(8))
def test_kappas_and_marginal_homogeneity_follow_their_definitions(seed):
    size = 3 + seed % 3
    counts = np.random.default_rng(seed).poisson(3, (size, size)) / 2
    if seed % 2:
        counts[1] = counts[:, 1] = 0
    found, apart = paired(counts), abs(np.subtract.outer(range(size), range(size))) / (size - 1)
    for estimate, weights in [
        (found.kappa, np.eye(size)),
        (found.linear_kappa, 1 - apart),
        (found.quadratic_kappa, 1 - apart**2),
    ]:

        def kappa(table, weights=weights):
            p = table / table.sum()
            chance = p.sum(axis=1) @ weights @ p.sum(axis=0)
            return ((weights * p).sum() - chance) / (1 - chance)

        assert astuple(estimate) == numerical_interval(kappa, counts)
    d = counts.sum(axis=1) - counts.sum(axis=0)
    covariance = np.diag(counts.sum(axis=1) + counts.sum(axis=0)) - counts - counts.T
    assert found.marginal.x == pytest.approx(d @ np.linalg.pinv(covariance, 1e-10) @ d)
    assert found.marginal.df == np.linalg.matrix_rank(covariance)


def test_separate_groups_of_categories_add_their_mcnemar_statistics():
    marginal = paired([[0, 4e14, 0, 0], [4e14, 0, 0, 0], [0, 0, 5, 3], [0, 0, 1, 5]]).marginal
    assert (marginal.x, marginal.df) == (pytest.approx((3 - 1) ** 2 / 4), 2)


@pytest.mark.parametrize(
    ("table", "limits"),
    [  # Newcombe (1998), Table III, method 10
        ([[36, 12], [2, 0]], (0.0569, 0.3404)),
        ([[20, 12], [2, 16]], (0.0562, 0.3292)),
        ([[54, 0], [0, 0]], (-0.0664, 0.0664)),
    ],
)
def test_paired_difference(table, limits):
    assert astuple(paired(table).difference)[1:] == pytest.approx(limits, abs=5e-5)


@pytest.mark.parametrize(("b", "c"), [(4, 15), (7, 0), (5, 5), (1, 0), (0, 2000), (900, 3000), (2000, 2100)])
def test_mid_p_agrees_with_whole_number_sums(b, c):
    n, gap = b + c, abs(b - c)
    halves = sum(math.comb(n, k) * ((abs(n - 2 * k) > gap) + (abs(n - 2 * k) >= gap)) for k in range(n + 1))
    expected = math.log(halves) - (n + 1) * math.log(2)
    assert paired([[3, b], [c, 1]]).mid_p.log_p == pytest.approx(expected, abs=1e-10)


@pytest.mark.parametrize("z", [0.01, 2, 25, 60])
def test_mid_p_of_huge_counts_is_normal(z):
    found = paired([[0, 2e14 + z * 1e7], [2e14 - z * 1e7, 0]])
    assert found.mid_p.log_p == pytest.approx(float(mpmath.log(2 * mpmath.ncdf(-z))), abs=1e-6)


def test_degenerate_pairs():
    one_category, agreed = paired([[9, 0], [0, 0]]), paired([[9, 0], [0, 4]])
    assert one_category.kappa is one_category.marginal is one_category.mid_p is None
    assert agreed.kappa == Estimate(1, None, None)
    assert agreed.difference.low < 0 < agreed.difference.high
    assert astuple(paired([[3, 7, 1], [0, 0, 0], [0, 0, 0]]).linear_kappa) == (pytest.approx(0), None, None)
    assert paired([[1.5, 2], [3, 4]]).mid_p is None


@pytest.mark.parametrize("shape", [(2, 2), (2, 5), (4, 3), (5, 5)])
def test_ordinal_measures_follow_their_definitions(shape):
    counts = np.random.default_rng(1).poisson(4, shape) / 2
    rows, columns = (np.sign(np.subtract.outer(each, each)) for each in np.indices(shape).reshape(2, -1))

    def ratio(*untied):
        def measure(table):
            x = table.ravel()
            return x @ (rows * columns) @ x / math.prod(x @ abs(each) @ x for each in untied) ** 0.5

        return numerical_interval(measure, counts)

    found = ordinal_measures(counts, 0.05)
    assert astuple(found.gamma) == ratio(rows * columns, rows * columns)
    assert astuple(found.tau_b) == ratio(rows, columns)
    assert astuple(found.somers_d) == ratio(rows, rows)


def test_perfect_order_has_no_interval():
    for estimate in astuple(ordinal_measures(np.diag([3, 1e14, 7]), 0.05)):
        assert estimate == (pytest.approx(1), None, None)
    stairs = ordinal_measures(floats([[2, 5], [3, 0]]), 0.05)
    assert stairs.gamma == Estimate(-1, None, None)
    assert stairs.tau_b.low < stairs.tau_b.high


SILENT = floats([[[0, 0], [0, 0]], [[3, 4], [0, 0]], [[0, 4], [0, 2]]])


def test_common_odds_ratio():
    found = common_odds_ratio(np.concatenate([ADMISSIONS, SILENT]), 0.05)
    # R: mantelhaen.test(UCBAdmissions)
    assert astuple(found) == pytest.approx((0.9046968, 0.7719074, 1.0603298), abs=1e-7)


@pytest.mark.parametrize(
    "layers",
    [
        floats(ADMISSIONS),
        floats([[[1e14, 1], [2, 3e14]], [[5, 0], [1, 4]]]),
        floats([[[1, 2], [2, 1]], [[2, 1], [1, 2]]]),
    ],
)
def test_homogeneity_agrees_with_mpmath(layers):
    with mpmath.workdps(80):
        cells = [[mpmath.mpf(x) for x in layer.ravel()] for layer in layers]
        odds = sum(x[0] * x[3] / sum(x) for x in cells) / sum(x[1] * x[2] / sum(x) for x in cells)
        parts = []
        for a, b, c, d in cells:
            low, high = -min(b, c), min(a, d)
            for _ in range(250):
                t = (low + high) / 2
                low, high = (t, high) if (a - t) * (d - t) > odds * (b + t) * (c + t) else (low, t)
            parts.append((t, 1 / (1 / (a - t) + 1 / (b + t) + 1 / (c + t) + 1 / (d - t))))
        expected = sum(t * t / v for t, v in parts) - sum(t for t, _ in parts) ** 2 / sum(v for _, v in parts)
    found = homogeneity(np.concatenate([SILENT, layers]))
    assert (found.x, found.df) == (pytest.approx(float(expected), rel=1e-9), len(layers) - 1)


def test_degenerate_layers():
    one_way = floats([[[3, 0], [1, 2]], [[4, 1], [0, 2]]])
    assert common_odds_ratio(SILENT, 0.05) is None
    assert layer_odds_ratios(SILENT, 0.05) == [None] * 3
    assert common_odds_ratio(one_way, 0.05) == Estimate(math.inf, None, None)
    assert common_odds_ratio(one_way[:, ::-1], 0.05) == Estimate(0, None, None)
    assert homogeneity(one_way) is homogeneity(SILENT) is homogeneity(floats(ADMISSIONS[:1])) is None
    assert layer_odds_ratios(one_way / 2, 0.05) == [Estimate(math.inf, None, None)] * 2


@pytest.mark.parametrize("alpha", [0.5, 0.05, 1e-9])
def test_layer_odds_ratios_with_a_zero_cell_are_the_conditional_ones(alpha):
    rng = np.random.default_rng(2)
    layers = np.ceil(10 ** rng.uniform(-0.5, rng.choice([1, 3, 12], (24, 1)), (24, 4)))
    layers[range(24), np.arange(24) % 4] = 0
    for cells, found in zip(layers, layer_odds_ratios(layers.reshape(-1, 2, 2), alpha), strict=True):
        assert astuple(found) == pytest.approx(conditional_odds_ratio(*cells, alpha / 2), rel=1e-7, abs=0)


def test_layer_odds_ratios_are_woolfs():
    (found,), spread = layer_odds_ratios(floats([[[4, 2], [1, 4]]]), 0.05), math.exp(Z * math.sqrt(2))
    assert astuple(found) == pytest.approx((8, 8 / spread, 8 * spread))
