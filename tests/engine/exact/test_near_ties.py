"""Tables that differ by far less than a float can show of their statistic. The reference is brute force."""

import math

import numpy as np
import pytest

import brute_force
from powerdiv import OutOfReach, exact_test, monte_carlo_test
from powerdiv.basics.errors import OutOfTime
from powerdiv.basics.task_control import TaskControl
from powerdiv.designs.registry import design_for
from powerdiv.exact.enumeration import one_by_one, p_values
from powerdiv.exact.null_distribution import null_distribution
from powerdiv.exact.threshold import Threshold

RARE_CELL = [[2, 97, 167], [1, 0, 4]]
FAR_DELTAS = [5, 7, 10, -5, -10]


def rare_table(seed, delta):
    """Small margins that are often twins. Below δ = −1 no cell is zero, so that the statistic is finite."""
    random = np.random.default_rng(seed)
    if delta < 0:
        table = random.integers(1, 4, (2, 3 + seed % 2))
        table[:, 0] = 1, random.integers(24, 32)
        table[:, 1] = table[::-1, 0] if seed % 3 else (random.integers(24, 32), 2)
        return table
    rows = [random.multinomial(total, [0.4, 0.3, 0.3]) for total in random.integers(1, 4, 2 + seed % 2)]
    rows[0][0] += 1 - rows[0][0].clip(max=1)
    return np.array([*rows, [seed % 3, *random.integers(40, 400, 2)]])


def check_every_path(table, delta, weights=None):
    rows = [list(table)] if weights else np.asarray(table).tolist()
    p = float(brute_force.exact_p(rows, delta, weights))
    wanted = pytest.approx(p, rel=1e-9, abs=0)
    assert exact_test(table, delta, expected=weights).p == wanted
    assert exact_test(np.flip(table).T, delta, expected=weights and weights[::-1]).p == wanted
    null = null_distribution(design_for(table, weights), 1, TaskControl())
    assert null.is_exact and null.p(delta, TaskControl()).p == wanted


def test_a_rare_cell_does_not_hide_the_others():
    wanted = 0.016934189429834365
    assert float(brute_force.exact_p(RARE_CELL, 10)) == pytest.approx(wanted, rel=1e-14)
    check_every_path(RARE_CELL, 10)


@pytest.mark.parametrize("delta", FAR_DELTAS)
@pytest.mark.parametrize("seed", range(6))
def test_rare_rows_and_columns(seed, delta):
    check_every_path(rare_table(seed, delta), delta)


@pytest.mark.parametrize("delta", FAR_DELTAS)
@pytest.mark.parametrize("seed", range(4))
def test_rare_categories(seed, delta):
    random = np.random.default_rng(seed)
    counts, rare = random.integers(1, 3, 2).tolist(), random.integers(1, 3, 2).tolist()
    if delta > 0:
        check_every_path([*counts, *random.integers(2, 9, 2).tolist()], delta, [*rare, 7000, 9000])
    else:
        check_every_path([*counts, *random.integers(6, 12, 2).tolist()], delta, [90, 90, *rare])


@pytest.mark.parametrize(
    ("table", "delta", "weights"),
    [
        # The rare column has the same power whether it takes the rows of 1 and 2 cases or the row of 3.
        ([[1, 0, 0], [2, 0, 0], [0, 2, 1], [0, 150, 400]], 10, None),
        ([[0, 1, 0], [0, 1, 1], [3, 0, 0], [0, 150, 400]], 7.3, None),
        ([1, 2, 0, 4, 5], 10, [1, 2, 3, 7000, 9000]),
        # Counts far below E add next to nothing, though no cell dominates.
        ([[14, 1, 0], [0, 17, 1], [1, 0, 19]], 10, None),
        ([[14, 0, 1], [1, 17, 0], [0, 1, 19]], 10, None),
        # Pearson's statistic is dominated too when a share is small enough.
        ([1, 9, 3], 1, [1, 10**13, 10**13]),
        # One degree of freedom: 1 of an expected 8 and 32 of an expected 128 have the same power.
        ([1, 135], -5, [1, 16]),
        ([104, 32], -5, [1, 16]),
    ],
)
def test_other_ways_to_come_close(table, delta, weights):
    check_every_path(table, delta, weights)


@pytest.mark.parametrize("delta", FAR_DELTAS)
def test_the_line_of_one_degree_of_freedom_has_no_near_ties(delta):
    random = np.random.default_rng(1)
    for _ in range(8):
        a, b, c = random.integers(1, [3, 40, 300]).tolist()
        check_every_path([[a, b], [c, random.choice([c + a - b if c > b else 1, 2, 500])]], delta)


def test_monte_carlo_tells_near_ties_apart():
    p = float(brute_force.exact_p(RARE_CELL, 10))
    assert monte_carlo_test(RARE_CELL, 10, draws=400_000).p == pytest.approx(
        p, abs=4 * math.sqrt(p / 400_000)
    )


@pytest.mark.parametrize("delta", FAR_DELTAS)
@pytest.mark.parametrize("seed", range(6))
def test_bounds_and_small_batches_give_the_same_answer(seed, delta, monkeypatch):
    table = rare_table(seed, delta)
    wanted = exact_test(table, delta).p
    monkeypatch.setattr(p_values, "_SHORT_LISTING", 0)
    monkeypatch.setattr(one_by_one, "_CELLS_IN_A_BATCH", 500)
    assert exact_test(table, delta).p == pytest.approx(wanted, rel=1e-6, abs=0)


def test_too_many_tables_to_compare_are_refused_and_a_budget_applies():
    table = [[1] + [0] * 12, [0] + [7, 11, 9] * 4, [0] + [10, 8, 9] * 4]
    with pytest.raises(OutOfReach, match="one by one"):
        exact_test(table, 10)
    with pytest.raises(OutOfTime):
        p_values.exact_p(design_for(RARE_CELL), 10, TaskControl(), 0)


def test_strong_association_is_not_domination():
    # Only the two mirror images are this extreme.
    wanted = math.log(2) - math.log(math.comb(24_000, 12_000))
    table = [[6000, 6000, 0], [0, 0, 12_000]]
    assert not Threshold(design_for(table), 1.0).is_delicate
    assert exact_test(table).log_p == pytest.approx(wanted, rel=1e-12)
