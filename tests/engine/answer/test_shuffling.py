"""Shuffled tables. The reference is each design's exact p-value, which other tests hold to brute force and R."""

import math

import numpy as np
import pytest
from scipy.stats import norm

from powerdiv import Table
from powerdiv.answer.result import Settings, answer
from powerdiv.answer.scheduling import settle
from powerdiv.answer.shuffling import Shuffles, exact_target, why_not_shuffled
from powerdiv.basics.task_control import TaskControl
from powerdiv.designs.registry import design_for

COUNT = 10_000
LAYERS = Table([[8, 3], [5, 6], [4, 7], [2, 9], [3, 0], [0, 0]], layers=list("AABBCC"))
DOSES = Table([[8, 2], [6, 4], [5, 6], [7, 3], [5, 5], [4, 5]], layers=list("AAABBB"))
DESIGNS = {
    "independence": design_for([[8, 3, 4], [2, 6, 5], [4, 4, 1]]),
    "2×2": design_for([[12, 6], [6, 11]]),
    "shares": design_for([20, 4, 9, 1], [9, 3, 3, 1]),
    "McNemar": design_for([[20, 4], [10, 3]], key="paired"),
    "Bowker": design_for([[9, 2, 6], [5, 8, 2], [1, 1, 7]], key="paired"),
    "trend": design_for([[8, 2], [6, 4], [4, 6]], key="trend"),
    "layers": design_for(LAYERS),
    "trend in layers": design_for(DOSES, key="trend"),
    "Poisson": design_for([40, 22, 9, 7, 2], key="poisson"),
    "stated Poisson": design_for(Table([20, 12, 9], None, ["0", "1", "2+"]), key="poisson", parameter=1),
    "binomial": design_for([12, 20, 18, 10], key="binomial"),
    "Hardy-Weinberg": design_for([14, 10, 6], key="hardy-weinberg"),
    "Benford": design_for([5, 6, 1, 3, 1, 1, 2, 0, 2], key="benford"),
}


def shuffled(design, count=COUNT, seed=7, before=None):
    return Shuffles.of(design, seed, count, before, TaskControl())


@pytest.mark.parametrize("name", DESIGNS)
@pytest.mark.parametrize(
    "settings",
    [Settings(), Settings(-0.5, basis="exact"), Settings(yates=True, basis="trend", alternative="less")],
    ids=["usual", "another δ", "one side"],
)
def test_the_counted_tail_is_the_exact_p_value(name, settings):
    result = answer(DESIGNS[name], settings)
    result = settle(result, TaskControl(), list(result.questions.values()))
    tally, exact = shuffled(result.design).tally(result), exact_target(result)
    error = math.sqrt(exact.p * (1 - exact.p) * (1 / COUNT + 1 / getattr(exact, "draws", math.inf)))
    assert abs(tally.is_extreme.mean() - exact.p) <= 3.5 * error
    # What is shaded lies beyond the observed value.
    beyond = (tally.values - tally.observed) * (-1 if result.side else 1)
    assert (beyond[tally.is_extreme] > -1e-3).all() and (beyond[~tally.is_extreme] < 1e-3).all()


@pytest.mark.parametrize("name", DESIGNS)
def test_the_table_that_is_shown_is_the_one_that_was_scored(name):
    design = DESIGNS[name]
    shuffles = shuffled(design, 30)
    assert (
        design.table_of(design.observed.ravel()).counts.ravel().tolist()
        == design.table.counts.ravel().tolist()
    )
    key = {"McNemar": "paired", "Bowker": "paired", "Hardy-Weinberg": "hardy-weinberg"}.get(name, "auto")
    for k, value in enumerate(shuffles.stack.statistics(1.0)):
        table = design.table_of(shuffles.drawn[:, k])
        assert table.counts.sum() == design.table.counts.sum()
        if not design.is_one_way or key != "auto":
            assert answer(design_for(table, key=key), Settings()).analysis.statistic == pytest.approx(value)


def test_a_seed_gives_the_same_tables_however_they_are_asked_for():
    design, stepwise = DESIGNS["independence"], None
    for count in (1, 2, 12, 112, 1112, 2112):
        stepwise = shuffled(design, count, before=stepwise)
    assert np.array_equal(stepwise.drawn, shuffled(design, 2112).drawn)
    assert not np.array_equal(stepwise.drawn, shuffled(design, 2112, 8, stepwise).drawn)


def test_what_cannot_be_shuffled_says_why():
    assert "whole numbers" in why_not_shuffled(design_for([[1.5, 2], [3, 4]]))
    assert "agrees" in why_not_shuffled(design_for([[5, 0], [0, 4]], key="paired"))


@pytest.mark.parametrize("side", ["less", "greater"])
def test_the_curves_tail_is_on_the_side_of_the_alternative(side):
    """The reference is SciPy's normal distribution, at the z of two proportions."""
    design = DESIGNS["2×2"]
    tally = shuffled(design, 10).tally(answer(design, Settings(alternative=side)))
    z = math.sqrt(35 * (12 * 11 - 6 * 6) ** 2 / (18 * 17 * 18 * 17))
    assert tally.observed == pytest.approx(z)
    assert tally.approximate.p == pytest.approx(norm.cdf(z) if side == "less" else norm.sf(z))
