"""Residuals, comparisons and effect sizes. The values are from R 4.2.2, by the calls named."""

import math
from dataclasses import astuple

import numpy as np
import pytest

from powerdiv import analyze
from powerdiv.answer.followup.cells import residuals
from powerdiv.answer.followup.effects import effects
from powerdiv.answer.followup.pairwise import pairwise
from powerdiv.answer.followup.partition import partition
from powerdiv.basics.task_control import TaskControl
from powerdiv.designs.registry import design_for
from tables import KIDNEY, PNEUMONIA, SMOKING

PEAS = design_for([315, 108, 101, 32], [9, 3, 3, 1])


def test_residuals():
    # chisq.test's residuals and stdres, and p.adjust(2 * pnorm(-abs(stdres[, 1])), "holm").
    found = residuals(design_for(PNEUMONIA))
    assert found.pearson[:, 0] == pytest.approx([2.405351177212, -0.333333333333, -0.963086824686], rel=1e-10)
    assert found.adjusted[:, 0] == pytest.approx(
        [3.694367557289, -0.496304954402, -2.724020898428], rel=1e-10
    )
    assert found.p[:, 0] == pytest.approx([0.0006613042540681, 0.6196792713132, 0.01289848509082], rel=1e-10)
    wanted = [0.192351169091, 0.407456782163, -0.353129211208, -0.481803167866]
    assert residuals(PEAS).adjusted[0] == pytest.approx(wanted, rel=1e-10)


def test_mirror_cells_are_one_test():
    # One test is the table's own chi-squared test.
    assert residuals(design_for([[30, 20], [19, 31]])).p == pytest.approx(
        np.full((2, 2), 0.027775683131414715)
    )
    for counts in ([[30, 18]], [[30], [18]]):
        assert residuals(design_for(counts)).p.ravel() == pytest.approx([analyze(counts).p] * 2)
    tall, wide = residuals(design_for(PNEUMONIA)).p, residuals(design_for(np.transpose(PNEUMONIA))).p
    assert wide == pytest.approx(np.array([tall[:, 0]] * 2))


def test_every_cell_of_a_larger_table_is_a_test():
    found = residuals(design_for([[30, 5, 9], [8, 12, 10], [7, 11, 14]]))
    assert found.p[0, 0] == pytest.approx(9 * math.erfc(found.adjusted[0, 0] / math.sqrt(2)))


def test_estimated_parameters_leave_only_pearson_residuals():
    found = residuals(design_for([30, 40, 30], [1, 2, 1], 1))
    assert found.pearson[0] == pytest.approx([1, -math.sqrt(2), 1])
    assert np.isnan(found.adjusted).all() and np.isnan(found.p).all()


def test_an_empty_row_has_no_residuals_and_does_not_count_in_the_adjustment():
    found = residuals(design_for([[0, 0], *PNEUMONIA]))
    assert np.isnan(found.p[0]).all()
    np.testing.assert_array_equal(found.p[1:], residuals(design_for(PNEUMONIA)).p)


def test_pairwise():
    # pairwise.prop.test(pneumonia, correct = FALSE).
    wanted = pytest.approx([0.015540464546742, 0.000753124140673, 0.984516598223], rel=1e-10)
    assert [pair.adjusted.p for pair in pairwise(design_for(PNEUMONIA), 1, True, TaskControl())] == wanted
    assert [
        pair.adjusted.p for pair in pairwise(design_for(np.transpose(PNEUMONIA)), 1, False, TaskControl())
    ] == wanted
    # chisq.test(c(315, 108), p = c(0.75, 0.25)).
    assert pairwise(PEAS, 1, True, TaskControl())[0].p.p == pytest.approx(0.800542107423, rel=1e-10)


def test_a_pair_is_tested_as_its_own_table_would_be():
    table = [[5, 0, 3], [2, 0, 9], [0, 4, 0], [0, 7, 0]]
    pairs = pairwise(design_for(table), 0.4, True, TaskControl())
    assert (pairs[0].df, pairs[0].p.p) == (1, pytest.approx(analyze(table[:2], 0.4).p))
    assert (pairs[-1].df, pairs[-1].p, pairs[-1].adjusted) == (0, None, None)


def test_effect_sizes():
    assert effects(design_for(SMOKING), 0.05).cramers_v == pytest.approx(0.168512967333, rel=1e-10)
    assert effects(design_for(PNEUMONIA), 0.05).cohens_w == pytest.approx(0.272356097399, rel=1e-10)
    assert effects(design_for(KIDNEY[::-1]), 0.05).phi == pytest.approx(-247 / math.sqrt(35 * 16 * 25 * 26))
    sizes = effects(design_for(KIDNEY), 0.05)
    # confint.default on binomial glm fits with the logit and log links.
    assert astuple(sizes.odds_ratio) == pytest.approx((22 / 3, 1.75420111132, 30.65656350953), rel=1e-7)
    assert astuple(sizes.relative_risk) == pytest.approx(
        (22 / 35 * 16 / 3, 1.17158987194, 9.5924848098), rel=1e-7
    )
    # Newcombe's formula on prop.test's two Wilson intervals.
    assert astuple(sizes.risk_difference) == pytest.approx((22 / 35 - 3 / 16, 0.147573470783, 0.626323768453))


def test_a_zero_count_adds_no_half():
    assert astuple(effects(design_for([[34, 76], [12, 0]]), 0.05).odds_ratio) == (0, None, None)
    assert astuple(effects(design_for([[34, 76], [0, 12]]), 0.05).relative_risk) == (math.inf, None, None)


def test_the_parts_add_up_exactly_for_g_squared_only():
    design = design_for(KIDNEY)
    assert partition(design, 0, [2, 1], None).remainder == 0
    split = partition(design, 1, None, None)
    # By hand: (35 − 25.5)² and (25 − 25.5)², each twice over 25.5, and Σ(O − 12.75)²/12.75.
    wanted = [361 / 51, 1 / 51, 8.547964285714286, 180.75 / 12.75]
    assert [part.statistic for part in split.parts] == pytest.approx(wanted)
    assert [part.df for part in split.parts] == [1, 1, 1, 3]
    assert split.remainder == pytest.approx(wanted[3] - sum(wanted[:3]))
