"""The numerical p-value, against enumeration."""

import numpy as np
import pytest

from inversion_study import comparisons, last_digit_error
from powerdiv import Cancelled, OutOfReach, exact_test, monte_carlo_test
from powerdiv.basics.errors import OutOfTime
from powerdiv.basics.task_control import TaskControl
from powerdiv.designs.registry import design_for
from powerdiv.exact.inversion.p_values import Inverter
from powerdiv.exact.inversion.transform import Transform
from tables import BEYOND_ENUMERATION, DREAM, SMOKING


def inverted(table, ordering=1.0, control=None, **options):
    return Inverter(design_for(table)).p(ordering, control or TaskControl(), **options)


@pytest.mark.parametrize("name", BEYOND_ENUMERATION)
def test_tables_beyond_enumeration_get_four_digits(name):
    table, exact = BEYOND_ENUMERATION[name]
    found = inverted(table)
    assert found.digits >= 4 and abs(found.p - exact) <= found.error <= 1e-4 * exact


def test_the_stated_error_covers_the_enumerated_p_in_every_design():
    for exact, found in comparisons(40, seed=3, budget=0.1):
        assert abs(exact - found.p) <= found.error and last_digit_error(exact, found) <= 1


def test_five_columns_agree_with_enumeration():
    table = [[3, 1, 2, 0, 1], [1, 2, 1, 3, 2], [2, 2, 4, 1, 1], [0, 3, 2, 3, 4], [4, 1, 3, 1, 5]]
    found = inverted(table, 0.4)
    assert found.digits >= 3 and abs(found.p - exact_test(table, 0.4).p) <= found.error


@pytest.mark.parametrize("delta", [-0.5, 1.0, 3.0])
def test_a_window_loses_nothing_of_the_whole_grid(monkeypatch, delta):
    table = np.random.default_rng(1).poisson(9, (12, 4))
    windowed = inverted(table, delta)
    monkeypatch.setattr(Transform, "windows", lambda self, s, floors, control: [(999,) * 3] * len(s))
    assert abs(inverted(table, delta).p - windowed.p) <= windowed.error / 4


def test_a_long_table_agrees_with_random_ones():
    table = np.random.default_rng(2).poisson(3, (150, 3)) + 1
    drawn, found = monte_carlo_test(table, 0.4, draws=20_000), inverted(table, 0.4)
    assert drawn.low <= found.p <= drawn.high


def test_the_answer_does_not_depend_on_the_cores_or_on_the_table_s_order(monkeypatch):
    found = inverted(SMOKING)
    assert abs(inverted(np.transpose(SMOKING)[::-1]).p - found.p) <= found.error
    monkeypatch.setattr("os.cpu_count", lambda: 1)
    assert inverted(SMOKING) == found


def test_a_lattice_is_not_mistaken_for_a_smooth_statistic():
    """With equal shares the sum settles at once, but on a value that misses half of the ties."""
    counts = [52, 39, 61, 44, 58, 46]
    found = inverted(counts)
    assert 1e-4 < abs(exact_test(counts).p - found.p) <= found.error


def test_a_tiny_p_is_a_bound():
    found = inverted([[60, 9, 14, 8], [7, 55, 11, 19], [5, 8, 49, 23]])
    assert found.is_bound and found.high < 1e-6


@pytest.mark.parametrize(
    ("table", "words"),
    [(np.arange(64).reshape(8, 8) + 5, "too many"), ([[9, 4], [2, 8]], "one degree"), ([5, 5, 5], "zero")],
)
def test_what_is_out_of_reach_says_why(table, words):
    with pytest.raises(OutOfReach, match=words):
        inverted(table)


def test_work_beyond_the_budget_is_never_started(monkeypatch):
    monkeypatch.delattr(Transform, "at")
    with pytest.raises(OutOfTime):
        inverted(np.random.default_rng(3).poisson(20, (5, 5)), budget=0.2)


def test_it_can_be_cancelled_part_way():
    shares = []
    with pytest.raises(Cancelled):
        inverted(DREAM, control=TaskControl(shares.append, lambda: max(shares, default=0) > 0.02))
    assert max(shares) < 0.5
