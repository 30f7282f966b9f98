"""The exact tests for trend and for a common odds ratio, against brute force in whole numbers."""

import itertools
import math
from collections import Counter
from fractions import Fraction

import numpy as np
import pytest

from powerdiv.basics.errors import Cancelled, InputError, OutOfReach, OutOfTime
from powerdiv.basics.task_control import TaskControl
from powerdiv.exact.enumeration import draws
from powerdiv.exact.enumeration.linear import common_odds_p, trend_p


def trend(table, rows=None, columns=None, control=None, budget=math.inf):
    table = np.array(table, float)
    rows, columns = (
        np.array(range(size) if scores is None else scores, float)
        for scores, size in zip((rows, columns), table.shape, strict=True)
    )
    return trend_p(table, rows, columns, control or TaskControl(), budget)


def log_share(part, whole):
    return math.log(part) - math.log(whole)


def brute_trend(table, rows, columns):
    """Count the ways to deal the cases to the rows, for exact scores."""
    row_totals, column_totals = table.sum(axis=1).tolist(), table.sum(axis=0).tolist()
    ways = Counter({(tuple(column_totals), 0): 1})
    for total, score in zip(row_totals, rows, strict=True):
        before, ways = ways, Counter()
        for (left, so_far), count in before.items():
            spare = sum(left) - total
            choices = (range(max(each - spare, 0), min(each, total) + 1) for each in left[:-1])
            for head in itertools.product(*choices):
                if 0 <= total - sum(head) <= left[-1]:
                    row = (*head, total - sum(head))
                    gain = score * sum(x * v for x, v in zip(row, columns, strict=True))
                    rest = tuple(each - x for each, x in zip(left, row, strict=True))
                    ways[rest, so_far + gain] += count * math.prod(map(math.comb, left, row))
    mean = Fraction(sum(value * count for (_, value), count in ways.items()), ways.total())
    own = sum(int(x) * rows[i] * columns[j] for (i, j), x in np.ndenumerate(table))
    far = sum(count for (_, value), count in ways.items() if abs(value - mean) >= abs(own - mean))
    return log_share(far, ways.total())


def brute_common(layers):
    ways = Counter({0: 1})
    for (a, b), (c, d) in layers.tolist():
        own = {x: math.comb(a + b, x) * math.comb(c + d, a + c - x) for x in range(a + min(b, c) + 1)}
        before, ways = ways, Counter()
        for (total, count), (x, more) in itertools.product(before.items(), own.items()):
            ways[total + x] += count * more
    observed = ways[int(layers[:, 0, 0].sum())]
    return log_share(sum(count for count in ways.values() if count <= observed), ways.total())


def random_scores(rng, size):
    kind = rng.integers(4)
    if kind == 0:
        return list(range(size))
    if kind == 1:
        return [Fraction(int(each), 10) + 1000 for each in (-3, *rng.integers(0, 5, size - 1))]
    if kind == 2:
        return [Fraction(each) for each in rng.normal(size=size)]
    return [Fraction(math.sqrt(2)) * (each // 2) + each % 2 for each in range(size)]


@pytest.mark.parametrize("seed", range(80))
def test_trend_agrees_with_brute_force(seed, monkeypatch):
    rng = np.random.default_rng(seed)
    if seed % 2:
        monkeypatch.setattr(draws, "_BATCH", 7)
    shape = [(2, 2), (2, 5), (4, 2), (3, 3), (3, 4), (4, 4), (2, 3)][seed % 7]
    table = rng.poisson(7 / math.prod(shape), shape)
    for k in range(max(shape)):
        table[k % shape[0], k % shape[1]] += 1
    rows, columns = random_scores(rng, shape[0]), random_scores(rng, shape[1])
    assert trend(table, rows, columns).log_p == pytest.approx(brute_trend(table, rows, columns), abs=1e-10)


@pytest.mark.parametrize(
    "table",
    [[[900, 3], [5, 1100]], [[900, 3, 1], [2, 6, 800]], [[70, 60, 50], [50, 65, 72]], [[10**14, 3], [2, 1]]],
)
def test_trend_keeps_its_digits_in_far_tails_and_large_tables(table):
    table = np.array(table)[::-1, ::-1]
    expected = brute_trend(table, range(2), range(table.shape[1]))
    assert trend(table).log_p == pytest.approx(expected, abs=1e-9)


def test_trend_needs_scores_that_differ():
    with pytest.raises(InputError, match="two different scores"):
        trend([[1, 2], [3, 4]], [1, 1])


@pytest.mark.parametrize("seed", range(100))
def test_common_odds_agrees_with_brute_force(seed):
    rng = np.random.default_rng(seed)
    layers = rng.poisson(rng.choice([0.3, 1, 4, 30], (2, 2)), (rng.integers(1, 7), 2, 2))
    assert common_odds_p(layers.astype(float), TaskControl()).log_p == pytest.approx(
        brute_common(layers), abs=1e-10
    )


@pytest.mark.parametrize(
    "layers",
    [
        [[[9, 1], [1, 9]]] * 120,
        [[[0, 8], [8, 0]]] * 100,
        [[[700, 2], [1, 600]], [[3, 9], [8, 1]]],
        [[[2, 1], [3, 10**14]], [[0, 1], [1, 10**14]]],
        [[[0, 0], [0, 0]], [[3, 4], [0, 0]]],
    ],
)
def test_common_odds_in_far_tails_and_degenerate_layers(layers):
    expected = brute_common(np.array(layers))
    assert common_odds_p(np.array(layers, float), TaskControl()).log_p == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize(
    "run",
    [
        lambda counts, control, budget: trend(counts.reshape(2, 4), control=control, budget=budget),
        common_odds_p,
    ],
)
def test_budget_cancel_and_memory_ceiling(run):
    counts = np.array([[[30.0, 41], [25, 37]], [[44, 23], [31, 29]]])
    with pytest.raises(OutOfTime):
        run(counts, TaskControl(), 1e-3)
    with pytest.raises(Cancelled):
        run(counts, TaskControl(cancel=lambda: True), math.inf)
    with pytest.raises(OutOfReach, match="memory"):
        run(counts * 1e12, TaskControl(), math.inf)
