"""Exact conditional tests."""

import math
from fractions import Fraction

import mpmath as mp
import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import brute_force
from powerdiv import Cancelled, InputError, OutOfReach, exact_test, fisher_test
from powerdiv.basics.task_control import TaskControl
from powerdiv.designs.registry import design_for
from powerdiv.exact.enumeration import halves, line, network, scores
from powerdiv.exact.enumeration.budget import Budget
from powerdiv.exact.enumeration.p_values import exact_p
from powerdiv.exact.null_distribution import null_distribution
from tables import KIDNEY, SMOKING, SPLIT_VERDICT

ORDERINGS = st.sampled_from(["fisher", "fisher", 1.0, 2 / 3, 0.0, -0.5, -1.0, -2.0, 10.0])


@st.composite
def small_tables(draw, shapes=((2, 2, 12), (2, 3, 7), (3, 3, 4), (2, 6, 3), (3, 4, 2), (4, 4, 1), (5, 4, 1))):
    rows, columns, most = draw(st.sampled_from(shapes))
    cells = draw(st.lists(st.integers(0, most), min_size=rows * columns, max_size=rows * columns))
    table = np.reshape(cells, (rows, columns))
    assume(table.any(axis=0).all() and table.any(axis=1).all() and (table.size < 12 or table.sum() < 13))
    return table


def p_of(table, ordering, weights=None):
    return exact_p(design_for(table, weights), ordering, TaskControl()).p


def by_halves(table, ordering):
    design = design_for(table)
    return halves.log_p(
        scores.ScoredTable(design, ordering), design.null.log_normaliser, TaskControl(), Budget()
    )


@settings(max_examples=150)
@given(small_tables(), ORDERINGS)
def test_every_algorithm_agrees_with_brute_force(table, ordering):
    wanted = pytest.approx(float(brute_force.exact_p(table.tolist(), ordering)), rel=1e-11)
    assert p_of(table, ordering) == wanted
    assert null_distribution(design_for(table), 1, TaskControl()).p(ordering, TaskControl()).p == wanted
    if 4 in table.shape:
        assert math.exp(by_halves(table, ordering)) == wanted


@given(st.lists(st.tuples(st.integers(0, 6), st.integers(1, 4)), min_size=2, max_size=4), ORDERINGS)
def test_goodness_of_fit_agrees_with_brute_force(cells, ordering):
    counts, weights = map(list, zip(*cells, strict=True))
    assume(any(counts))
    wanted = pytest.approx(float(brute_force.exact_p([counts], ordering, weights)), rel=1e-11)
    assert p_of(counts, ordering, weights) == wanted
    assert (
        null_distribution(design_for(counts, weights), 1, TaskControl()).p(ordering, TaskControl()).p
        == wanted
    )


@settings(max_examples=40)
@given(small_tables(((2, 2, 900), (2, 5, 25), (3, 3, 20))), ORDERINGS, st.randoms(use_true_random=False))
def test_transposing_and_permuting_change_nothing(table, ordering, random):
    rows, columns = (random.sample(range(size), size) for size in table.shape)
    assert p_of(table[rows][:, columns].T, ordering) == pytest.approx(p_of(table, ordering), rel=1e-10, abs=0)


# Full enumeration in mpmath.
@pytest.mark.parametrize(
    ("table", "ordering", "p"),
    [
        (SPLIT_VERDICT, 1.0, 0.03992147872358664),
        (SPLIT_VERDICT, 0.0, 0.05280637731690788),
        (SPLIT_VERDICT, -1.0, 0.6134896203592114),
        (SPLIT_VERDICT, "fisher", 0.023368701965577672),
        ([[149, 1], [151, 8]], 1.0, 0.037056848094022515),
        ([[345, 455], [260, 345]], "fisher", 0.9566778639926435),
        ([[5829225, 5692693], [5760959, 5760959]], "fisher", 6.126212712624116e-178),
        ([[14, 0, 1], [0, 15, 0], [1, 0, 13]], 2 / 3, 1.2629222456210873e-16),
        ([3, 1, 9, 2, 5], 0.0, 0.07728898318957281),
    ],
)
def test_known_values(table, ordering, p):
    assert p_of(table, ordering) == pytest.approx(p, rel=1e-10, abs=0)


def test_the_smoking_table():
    # R 4.2.2: fisher.test(smoking, workspace = 2e8).
    assert fisher_test(SMOKING).p == pytest.approx(0.1559879126, rel=1e-8)


def test_p_values_below_the_range_of_a_float():
    assert fisher_test([[781, 23171], [4963, 2455001]]).log10_p == pytest.approx(
        -610.0925694739444, rel=1e-12
    )
    # Only the two mirror images are this extreme.
    wanted = math.log(2) - math.log(math.comb(1600, 800))
    assert exact_test([[400, 400, 0], [0, 0, 800]]).log_p == pytest.approx(wanted, rel=1e-12)
    assert exact_test([700, 0, 0]).log_p == pytest.approx(-699 * math.log(3), rel=1e-12)


MIDDLING = [[9, 3, 4, 2], [2, 8, 3, 5], [4, 4, 9, 1], [1, 3, 2, 7]]


@pytest.mark.parametrize("ordering", [0.4, "fisher"])
def test_the_paths_for_large_tables_agree_with_the_plain_one(ordering, monkeypatch):
    def by_network():
        return network.log_p(scores.ScoredTable(design_for(MIDDLING), ordering), TaskControl(), Budget())

    wanted = pytest.approx(by_network(), abs=1e-10)
    assert by_halves(MIDDLING, ordering) == wanted
    monkeypatch.setattr(network, "_MOST_STORED", 3000)
    assert by_network() == wanted
    monkeypatch.setattr(scores, "PLAIN", scores.LOGARITHMIC)
    assert (by_network(), by_halves(MIDDLING, ordering)) == (wanted, wanted)


@pytest.mark.parametrize(
    "table", [KIDNEY, [[1, 9], [11, 3]], [[0, 5], [4, 0]], [[5, 0], [0, 4]], [[3, 3], [3, 3]]]
)
def test_one_sided(table):
    (a, b), (c, d) = table
    terms = [
        Fraction(math.comb(a + b, k) * math.comb(c + d, a + c - k), math.comb(a + b + c + d, a + c))
        for k in range(a + c + 1)
    ]
    assert fisher_test(table, "less").p == pytest.approx(float(sum(terms[: a + 1])), rel=1e-12)
    assert fisher_test(table, "greater").p == pytest.approx(float(sum(terms[a:])), rel=1e-12)


def test_integrating_a_long_tail_matches_summing_it(monkeypatch):
    table = [[2_000_040_000, 1_000_000_000], [4_000_000_000, 2_000_000_000]]
    integrated = fisher_test(table).p
    monkeypatch.setattr(line, "_LONGEST_SUM", 10**7)
    assert integrated == pytest.approx(fisher_test(table).p, rel=1e-11)


def test_the_largest_2x2_meets_the_normal_limit():
    half, lead = 249_000_000_000_000, 20_000_000
    table = [[half + lead, half - lead], [half - lead, half + lead]]
    z = (lead - 0.5) / math.sqrt(half / 4)
    assert exact_test(table).p == pytest.approx(float(mp.erfc(z / mp.sqrt(2))), rel=1e-9)


def test_limits_progress_and_refusals():
    with pytest.raises(OutOfReach, match="time limit"):
        exact_test(SMOKING, time_limit=0.05)
    with pytest.raises(OutOfReach, match="too large"):
        exact_test(np.arange(1, 901).reshape(30, 30) % 17)
    seen = []
    with pytest.raises(Cancelled):
        exact_test(SMOKING, progress=seen.append, cancel=lambda: bool(seen))
    assert 0 < seen[0] < 1
    with pytest.raises(InputError, match="whole numbers"):
        exact_test([[1.5, 2], [3, 4]])
    with pytest.raises(InputError, match="2×2"):
        fisher_test(SMOKING, "less")
