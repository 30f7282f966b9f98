"""The unconditional test against a listing of every outcome in mpmath, and against SciPy."""

import math

import mpmath
import numpy as np
import pytest
from scipy import optimize, special, stats

from powerdiv import Cancelled, InputError, OutOfReach
from powerdiv.exact.unconditional import MAX_GROUP_SIZE, unconditional_test


def cressie_read(a, c, first, second, delta):
    n, total, delta = first + second, a + c, mpmath.mpf(delta)
    if total in (0, n):
        return 0
    counts = (a, first - a, c, second - c)
    if 0 in counts and delta <= -1:
        return mpmath.inf
    means = [mpmath.mpf(row * column) / n for row in (first, second) for column in (total, n - total)]
    cells = [(o, e) for o, e in zip(counts, means, strict=True) if o]
    if delta in (0, -1):
        return 2 * sum(o * mpmath.log(o / e) if delta == 0 else e * mpmath.log(e / o) for o, e in cells)
    return 2 * sum(o * ((o / e) ** delta - 1) for o, e in cells) / (delta * (delta + 1))


def largest_log_tail(log_ways):
    """Every peak of a fine grid on the logit scale, polished by Brent's method."""
    n = len(log_ways) - 1

    def log_tail(logit):
        return special.logsumexp(log_ways + np.multiply.outer(logit, np.arange(n + 1)), axis=-1) - (
            n * np.logaddexp(0, logit)
        )

    grid = np.linspace(-10, 0.1, 2000)
    logs = log_tail(grid)
    peaks = np.flatnonzero((logs[1:-1] >= logs[:-2]) & (logs[1:-1] >= logs[2:]))
    return max(
        -optimize.minimize_scalar(
            lambda x: -log_tail(x), bounds=grid[[i, i + 2]], options={"xatol": 1e-8}
        ).fun
        for i in peaks
    )


def brute_log_p(table, delta):
    (a, b), (c, d) = table
    first, second = a + b, c + d
    ways = [0] * (first + second + 1)
    with mpmath.workdps(80):
        least = cressie_read(a, c, first, second, delta) * (1 - mpmath.mpf(10) ** -65) - mpmath.mpf(10) ** -65
        for x, y in np.ndindex(first + 1, second + 1):
            if cressie_read(x, y, first, second, delta) >= least:
                ways[x + y] += math.comb(first, x) * math.comb(second, y)
    return 0 if all(ways) else largest_log_tail(np.array([math.log(w) if w else -np.inf for w in ways]))


@pytest.mark.parametrize(
    ("table", "delta", "p"),
    [  # From mpmath and full enumeration. SciPy loses a tie in the first.
        ([[7, 12], [8, 3]], 1, 0.06751410663127913),
        ([[2, 0], [10, 10]], 0, 0.2940692901611333),
        ([[0, 20], [6, 14]], "2/3", 0.006567384392838009),
    ],
)
def test_known_values(table, delta, p):
    assert unconditional_test(table, delta).p == pytest.approx(p, rel=1e-7)


@pytest.mark.parametrize("delta", [-10, -2, -1, -0.5, 0, 2 / 3, 1, 3.5, 10])
def test_small_tables_agree_with_brute_force(delta):
    for table in np.random.default_rng(round(100 + 6 * delta)).integers(0, 8, (10, 2, 2)):
        if table.any(axis=0).all() and table.any(axis=1).all():
            expected = brute_log_p(table.tolist(), delta)
            assert unconditional_test(table, delta).log_p == pytest.approx(expected, abs=1e-7), table


@pytest.mark.parametrize(
    ("table", "delta"),
    [
        ([[1, 0], [0, 1]], 1),
        ([[3, 6], [2, 4]], 1),
        ([[1, 2], [20, 680]], 1),  # The peak is narrow and near 0.
        ([[0, 2], [300, 200]], -1),
        ([[1, 29], [44, 16]], -10),  # One cell dwarfs the others.
        ([[29, 1], [1, 59]], -10),
        ([[21, 9], [1, 59]], -10),
        ([[40, 0], [1, 50]], 0),
    ],
)
def test_hard_tables_agree_with_brute_force(table, delta):
    assert unconditional_test(table, delta).log_p == pytest.approx(brute_log_p(table, delta), abs=1e-7)


@pytest.mark.parametrize(
    "table", [[[40, 60], [55, 45]], [[240, 260], [275, 226]], [[300, 301], [200, 199]], [[5, 900], [9, 300]]]
)
def test_large_groups_agree_with_a_listing_in_whole_numbers(table):
    (a, b), (c, d) = table
    first, second, n = a + b, c + d, a + b + c + d
    x, y = np.indices((first + 1, second + 1))
    squares, spreads = (x * second - y * first) ** 2, (x + y) * (n - x - y)
    reached = (squares * spreads[a, c] >= squares[a, c] * spreads) & (spreads > 0)
    logs = np.log(special.comb(first, x)) + np.log(special.comb(second, y))
    log_ways = np.full(n + 1, -np.inf)
    np.logaddexp.at(log_ways, (x + y)[reached], logs[reached])
    assert unconditional_test(table).log_p == pytest.approx(largest_log_tail(log_ways), abs=1e-7)


@pytest.mark.parametrize("table", [[[40, 60], [55, 48]], [[1, 9], [7, 3]]])
def test_agrees_with_scipy(table):
    expected = stats.barnard_exact(np.transpose(table), n=128).pvalue
    assert unconditional_test(table).p == pytest.approx(expected, rel=1e-6)


def test_a_p_below_the_range_of_floats_keeps_its_digits():
    """Only this table and its mirror image are as extreme, and they are likeliest at π = ½."""
    assert unconditional_test([[2000, 0], [0, 2000]]).log_p == pytest.approx(-3999 * math.log(2), abs=1e-7)


@pytest.mark.parametrize(
    ("table", "words"),
    [([[1, 2, 3], [4, 5, 6]], "2×2"), ([3, 4], "2×2"), ([[1.5, 2], [3, 4]], "whole numbers")],
)
def test_other_tables_are_refused(table, words):
    with pytest.raises(InputError, match=words):
        unconditional_test(table)


def test_the_limit_is_stated():
    with pytest.raises(OutOfReach, match=f"limit of {MAX_GROUP_SIZE:,}"):
        unconditional_test([[1, 2], [MAX_GROUP_SIZE, 1]])


def test_progress_cancel_and_time_limit():
    table, shares = [[2000, 2000], [2100, 1900]], []
    unconditional_test(table, progress=shares.append)
    assert shares == sorted(shares) and shares[0] < 0.5 and shares[-1] == 1
    shares.clear()
    with pytest.raises(Cancelled):
        unconditional_test(table, progress=shares.append, cancel=lambda: bool(shares))
    assert len(shares) == 1
    with pytest.raises(OutOfReach, match="time limit"):
        unconditional_test(table, time_limit=0)
