"""One-sided verdicts, against R 4.2.2 and brute force."""

from itertools import product
from math import comb

import pytest

from powerdiv import InputError, conclude
from powerdiv.answer.result import Settings, answer
from powerdiv.basics.task_control import TaskControl
from powerdiv.designs.registry import design_for
from powerdiv.exact.linear_tests import linear_test_estimate, one_sided_estimate
from tables import layered

TRIAL = [[45, 55], [32, 68]]
SMALL_LAYERS = [[[3, 1], [1, 4]], [[2, 3], [0, 5]], [[4, 0], [2, 3]]]


@pytest.mark.parametrize(("yates", "p"), [(False, 0.0294376174270308), (True, 0.04059640663715)])
def test_a_higher_proportion_is_rs_prop_test(yates, p):
    greater, less = (conclude(TRIAL, yates=yates, alternative=side) for side in ("greater", "less"))
    assert (greater.p, less.p) == pytest.approx((p, 1 - p))
    assert greater.significant and not less.significant
    assert greater.z == less.z == pytest.approx(greater.analysis.statistic**0.5)
    assert greater.analysis.p == pytest.approx(2 * p)


def test_z_has_the_sign_of_the_first_cell_and_needs_one_df():
    assert conclude(TRIAL[::-1]).z == pytest.approx(-1.8891238537064194)
    assert conclude([[5, 6, 7], [7, 6, 5]]).z is None


@pytest.mark.parametrize("delta", [1, 0, -0.5, 3])
def test_small_counts_take_the_first_cells_own_tail_at_every_delta(delta):
    result = conclude([[5, 2], [1, 6]], delta, alternative="greater")
    assert (result.basis, result.p) == ("exact", pytest.approx(2 / 39))


def test_a_far_tail_keeps_its_digits():
    table = [[9000, 1000], [1000, 9000]]
    assert conclude(table, alternative="greater").log10_p == pytest.approx(conclude(table).log10_p - 0.30103)
    assert conclude(table, alternative="less").p == 1


@pytest.mark.parametrize(("side", "p"), [("less", 0.999790039472579), ("greater", 0.00577391450407324)])
def test_small_layers_have_the_exact_tail_of_rs_mantelhaen_test(side, p):
    assert conclude(layered(SMALL_LAYERS), alternative=side).p == pytest.approx(p)
    estimate = linear_test_estimate(design_for(layered(SMALL_LAYERS)), 20_000, 1, TaskControl(), side)
    assert estimate.low <= p <= estimate.high


def test_large_layers_have_the_normal_tail_of_rs_mantelhaen_test():
    cube = [[[18, 12], [9, 22]], [[25, 17], [14, 26]]]
    assert conclude(layered(cube), alternative="greater").p == pytest.approx(0.000578769404358128)
    assert conclude(layered([layer[::-1] for layer in cube]), alternative="less").p == pytest.approx(
        0.000578769404358128
    )


@pytest.mark.parametrize("scores", [(1, 2, 3), (9, 4, 0), (0, 2**0.5, 5)])
@pytest.mark.parametrize(("side", "way"), [("greater", 1), ("less", -1)])
def test_an_exact_trend_has_the_tail_that_brute_force_finds(scores, side, way):
    table = [[1, 5], [2, 3], [5, 1]]

    def total(seconds):
        return way * sum(score * count for score, count in zip(scores, seconds, strict=True))

    ways = sum(
        comb(6, a) * comb(5, b) * comb(6, c)
        for a, b, c in product(range(7), range(6), range(7))
        if a + b + c == 9 and total((a, b, c)) >= total((5, 3, 1)) - 1e-9
    )
    result = conclude(table, design="trend", basis="trend", row_scores=scores, alternative=side)
    assert result.p == pytest.approx(ways / comb(17, 9))


@pytest.mark.parametrize(("side", "p"), [("greater", 2 / 39), ("less", 1 - 7 / 3003)])
def test_a_simulated_tail_covers_the_exact_one(side, p):
    estimate = one_sided_estimate(design_for([[5, 2], [1, 6]]), 20_000, 1, TaskControl(), side)
    assert estimate.low <= p <= estimate.high


def test_a_side_is_refused_or_set_aside_with_more_than_one_df():
    table = [[5, 6, 7], [7, 6, 5]]
    with pytest.raises(InputError, match=r"needs df = 1.*has df = 2"):
        conclude(table, alternative="less")
    with pytest.raises(InputError, match="two-sided, less or greater"):
        conclude(TRIAL, alternative="more")
    result = answer(design_for(table), Settings(alternative="less"))
    assert result.side is None and result.verdict.p == result.analysis.tail


@pytest.mark.parametrize("basis", ["chi-squared", "exact"])
def test_pairs_that_all_agree_lean_to_neither_side(basis):
    assert conclude([[10, 0], [0, 10]], design="paired", basis=basis, alternative="greater").p == 1
