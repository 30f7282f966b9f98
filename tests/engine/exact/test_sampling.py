"""Random tables, checked against exact p-values and the hypergeometric distribution."""

import math

import numpy as np
import pytest

from powerdiv import analyze, exact_test, fisher_test, monte_carlo_test
from powerdiv.basics import parallel
from powerdiv.basics.binomial import clopper_pearson
from powerdiv.basics.task_control import TaskControl
from powerdiv.designs.nulls import hypergeometric
from powerdiv.designs.nulls.margins import draw_with_margins
from powerdiv.designs.registry import design_for
from powerdiv.exact.null_distribution import null_distribution
from powerdiv.exact.sampling.monte_carlo import monte_carlo
from tables import DREAM, SPLIT_VERDICT

SPARSE = [[2, 0, 1, 0, 1], [0, 3, 0, 1, 0], [1, 0, 2, 0, 0], [0, 1, 0, 2, 2]]


@pytest.mark.parametrize("draws", [15_000, 300_000])
@pytest.mark.parametrize(
    "table", [SPLIT_VERDICT, SPARSE, [3, 1, 9, 2, 5], [[10**12, 10**12], [10**12, 10**12 + 3 * 10**6]]]
)
def test_estimates_are_near_the_exact_value(table, draws):
    for delta, exact in ((0.0, exact_test(table, 0).p), ("fisher", fisher_test(table).p)):
        assert monte_carlo_test(table, delta, draws=draws).p == pytest.approx(
            exact, abs=4 * math.sqrt(exact / draws)
        )


def test_the_dream_table():
    # Its exact p-value, by enumeration.
    estimate = monte_carlo_test(DREAM, draws=1_000_000)
    assert estimate.low < 0.0012146266 < estimate.high
    assert estimate.p == pytest.approx((estimate.hits + 1) / 1_000_001)


@pytest.mark.parametrize("urn", [(30, 45, 20), (400, 35, 380), (9, 3000, 1500), (3, 5, 4)])
@pytest.mark.parametrize("way", ["thinning", "table"])
def test_each_sampler_draws_the_hypergeometric_distribution(way, urn):
    good, bad, sample = urn
    draw = {
        "thinning": hypergeometric._draw_by_thinning,
        "table": hypergeometric.Tabulated(np.array(urn) - 1, np.array([3, 3, 3])).draw,
    }[way]
    counts = np.bincount(
        draw(np.random.default_rng(3), *(np.full(200_000, size) for size in urn)), minlength=good + 1
    )
    weights = np.array(
        [
            math.comb(good, k) * math.comb(bad, sample - k) / math.comb(good + bad, sample)
            if k <= sample
            else 0
            for k in range(good + 1)
        ]
    )
    assert not counts[weights == 0].any()
    assert analyze(counts[weights > 5e-5], expected=weights[weights > 5e-5].tolist()).p > 0.001


@pytest.mark.parametrize("scale", [1, 40])
def test_drawn_tables_keep_their_margins(scale):
    rows, columns = (
        np.repeat(scale * np.array(margin)[:, None], 50, axis=1) for margin in ([4, 0, 7, 2, 3], [5, 2, 9])
    )
    tables = draw_with_margins(np.random.default_rng(1), rows, columns, TaskControl())
    assert (tables.sum(axis=1) == rows).all() and (tables.sum(axis=0) == columns).all() and tables.min() >= 0


def test_a_seed_gives_one_answer_on_any_number_of_cores_and_for_any_set_of_deltas(monkeypatch):
    together = monte_carlo(design_for(DREAM), [0.0, 1.0], 160_000, 7, TaskControl())
    for cores in (1, 3):
        monkeypatch.setattr(parallel, "workers", lambda cores=cores: cores)
        assert monte_carlo_test(DREAM, 1, draws=160_000, seed=7) == together[1]
    assert monte_carlo_test(DREAM, 1, draws=160_000, seed=8).hits != together[1].hits


def test_the_windows_first_estimate_can_be_reproduced():
    first = null_distribution(design_for(DREAM), 5, TaskControl()).p(0.4, TaskControl())
    assert first == monte_carlo_test(DREAM, 0.4, draws=first.draws, seed=5)


def test_the_null_histogram_accounts_for_every_table():
    view = null_distribution(design_for([[2, 0], [5, 3]]), 1, TaskControl()).view(
        -1.0, np.linspace(0, 50, 11), TaskControl()
    )
    # Only the table with a 1 in the first cell has no zero, and its probability is 21/45.
    assert (view.bins.sum(), view.infinite) == pytest.approx((21 / 45, 24 / 45))


def test_the_interval():
    # R: binom.test(7, 200, conf.level = 0.99).
    assert clopper_pearson(7, 200) == pytest.approx((0.0102891838139, 0.0835163730755))
    assert clopper_pearson(0, 10)[0] == 0
