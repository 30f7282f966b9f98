"""Exact tests for pairs, layers and genotypes, against every table in fractions and 150-digit mpmath."""

import itertools
import math
from fractions import Fraction

import mpmath
import numpy as np
import pytest
import scipy.stats

import powerdiv
from powerdiv.answer.exact_curve import exact_curves
from powerdiv.basics.errors import Cancelled, InputError, OutOfReach, OutOfTime
from powerdiv.basics.task_control import TaskControl
from powerdiv.designs.registry import design_for
from powerdiv.exact.enumeration import p_values
from powerdiv.exact.enumeration.line import one_sided_p
from powerdiv.exact.enumeration.p_values import exact_p
from powerdiv.exact.null_distribution import null_distribution
from powerdiv.exact.sampling.monte_carlo import monte_carlo
from powerdiv.exact.sampling.sampler import Sampler
from tables import ADMISSIONS, CLINICS, layered

ORDERINGS = ["fisher", 1.0, 2 / 3, 0.0, -0.5, -1.0, -2.0, 3.0, 10.0, -10.0]


def by_layers(cube):
    return design_for(layered(cube, [f"r{i}" for layer in cube for i in range(len(layer))]))


def factorials(counts):
    return math.prod(math.factorial(int(count)) for count in counts)


# Each block is its observed cells, its E, and the probability of each of its tables.
def pair_block(a, b):
    n = int(a + b)
    return (a, b), [Fraction(n, 2)] * 2, {(k, n - k): Fraction(math.comb(n, k), 2**n) for k in range(n + 1)}


def layer_block(layer):
    layer = layer[layer.any(axis=1)][:, layer.any(axis=0)]
    rows, columns, n = layer.sum(axis=1).tolist(), layer.sum(axis=0).tolist(), int(layer.sum())
    ways = [[w for w in itertools.product(range(r + 1), repeat=len(columns)) if sum(w) == r] for r in rows]
    tables = [sum(t, ()) for t in itertools.product(*ways) if list(map(sum, zip(*t, strict=True))) == columns]
    chances = {t: Fraction(factorials(rows + columns), factorials([n, *t])) for t in tables}
    return tuple(layer.ravel().tolist()), [Fraction(r * c, n) for r in rows for c in columns], chances


def genotype_block(counts):
    n, a, b = sum(counts), 2 * counts[0] + counts[1], 2 * counts[2] + counts[1]
    tables = [((a - h) // 2, h, (b - h) // 2) for h in range(a % 2, min(a, b) + 1, 2)]
    chances = {t: Fraction(factorials([n, a, b]) * 2 ** t[1], factorials([2 * n, *t])) for t in tables}
    return tuple(counts), [Fraction(x, 4 * n) for x in (a * a, 2 * a * b, b * b)], chances


def measure(table, expected, chance, ordering):
    """CR(δ) from its definition, or the table's improbability."""
    if ordering == "fisher":
        return -mpmath.log(mpmath.mpf(chance.numerator) / chance.denominator)
    if ordering <= -1 and 0 in table:
        return mpmath.inf
    d = mpmath.mpf(round(6 * ordering)) / 6
    cells = [(o, mpmath.mpf(e.numerator) / e.denominator) for o, e in zip(table, expected, strict=True) if o]
    if d == 0:
        return 2 * sum(o * mpmath.log(o / e) for o, e in cells)
    if d == -1:
        return 2 * sum(e * mpmath.log(e / o) for o, e in cells)
    return 2 / (d * (d + 1)) * sum(o * ((o / e) ** d - 1) for o, e in cells)


def brute_force(blocks, ordering):
    with mpmath.workdps(150):
        sums, observed = [(0, Fraction(1))], 0
        for own, expected, chances in blocks:
            values = {t: measure(t, expected, chance, ordering) for t, chance in chances.items()}
            sums = [(s + values[t], p * chance) for s, p in sums for t, chance in chances.items()]
            observed += values[own]
        least = observed - mpmath.mpf(10) ** -100
        return float(sum(p for s, p in sums if s >= least))


def case(kind, seed):
    random = np.random.default_rng(seed)
    if kind == "genotypes":
        counts = (random.integers(0, [4, 30, 200][seed % 3], 3) + random.permutation([0, 1, 1])).tolist()
        return design_for(counts, key="hardy-weinberg"), [genotype_block(counts)]
    if kind == "pairs":
        size, top = [(2, 40), (3, 9), (4, 3)][seed % 3]
        square = random.integers(seed % 2, top, (size, size)) + np.eye(size, k=1, dtype=int)
        pairs = [(int(square[i, j]), int(square[j, i])) for i, j in itertools.combinations(range(size), 2)]
        return design_for(square, key="paired"), [pair_block(*pair) for pair in pairs if any(pair)]
    shape, top = [((3, 2, 2), 7), ((2, 2, 3), 5), ((2, 3, 3), 2), ((5, 2, 2), 3), ((1, 3, 2), 5)][seed % 5]
    cube = random.integers(seed % 2 * (top > 2), top, shape)
    cube[0] += np.eye(*shape[1:], dtype=int)
    telling = [layer for layer in cube if min(layer.any(axis=0).sum(), layer.any(axis=1).sum()) > 1]
    return by_layers(cube), [layer_block(layer) for layer in telling]


KINDS = pytest.mark.parametrize("kind", ["pairs", "layers", "genotypes"])


@KINDS
@pytest.mark.parametrize("seed", range(10))
def test_enumeration_and_listing_agree_with_brute_force(kind, seed):
    design, blocks = case(kind, seed)
    null = null_distribution(design, 1, TaskControl())
    assert null.is_exact
    assert np.exp(null.log_weights).sum() == pytest.approx(1, rel=1e-11)
    for ordering in ORDERINGS:
        truth = pytest.approx(brute_force(blocks, ordering), rel=1e-9, abs=0)
        assert exact_p(design, ordering, TaskControl()).p == truth, ordering
        assert null.p(ordering, TaskControl()).p == truth, ordering


@pytest.mark.parametrize("short_listing", [0, 1e6])
@pytest.mark.parametrize(
    ("cube", "delta"),
    [
        ([[[1, 0], [0, 60]], [[3, 2], [2, 4]], [[4, 1], [2, 3]]], 10.0),
        ([[[1, 0], [0, 40]], [[0, 1], [1, 39]], [[2, 2], [1, 4]]], 10.0),
        ([[[1, 40], [40, 1]], [[3, 2], [2, 4]], [[4, 2], [2, 3]]], -10.0),
    ],
)
def test_a_layer_that_dwarfs_the_rest_leaves_them_their_say(cube, delta, short_listing, monkeypatch):
    monkeypatch.setattr(p_values, "_SHORT_LISTING", short_listing)
    truth = brute_force([layer_block(layer) for layer in np.array(cube)], delta)
    assert exact_p(by_layers(cube), delta, TaskControl()).p == pytest.approx(truth, rel=1e-6, abs=0)


@KINDS
@pytest.mark.parametrize("seed", range(5))
def test_monte_carlo_agrees_with_enumeration(kind, seed):
    design, _ = case(kind, seed)
    for ordering, found in zip(
        ORDERINGS, monte_carlo(design, ORDERINGS, 20_000, seed, TaskControl()), strict=True
    ):
        p = exact_p(design, ordering, TaskControl()).p
        assert abs(found.hits - 20_000 * p) <= 4.5 * math.sqrt(20_000 * p * (1 - p)) + 2


@KINDS
@pytest.mark.parametrize("seed", range(5))
def test_every_drawn_block_is_a_possible_one(kind, seed):
    design, blocks = case(kind, seed)
    tables = np.hstack(list(Sampler(design, 300, seed).map(lambda drawn: drawn, TaskControl())))
    for own, _, chances in blocks:
        assert set(map(tuple, tables[: len(own)].T.tolist())) <= set(chances)
        tables = tables[len(own) :]


@pytest.mark.parametrize(
    ("kind", "seed"), [*(("genotypes", k) for k in range(9)), ("pairs", 0), ("pairs", 3)]
)
def test_one_sided_p_follows_the_first_cell(kind, seed):
    design, [(own, _, chances)] = case(kind, seed)
    for side, way in (("less", -1), ("greater", 1)):
        truth = float(sum(p for table, p in chances.items() if way * table[0] >= way * own[0]))
        assert one_sided_p(design, side).p == pytest.approx(truth, rel=1e-10, abs=0)


@pytest.mark.parametrize(
    ("square", "delta", "p"),  # By full enumeration in mpmath.
    [
        ([[20, 4], [15, 3]], 1, 0.0192108154296875),
        ([[30, 0], [7, 11]], "2/3", 0.015625),
        ([[22, 2, 2, 0], [5, 7, 14, 0], [0, 2, 36, 0], [0, 1, 17, 10]], 1, 8.844654075801373e-08),
        ([[18, 9, 2], [3, 21, 8], [1, 4, 15]], 0, 0.26061636209487915),
    ],
)
def test_the_public_functions_take_a_design(square, delta, p):
    assert powerdiv.exact_test(square, delta, design="paired").p == pytest.approx(p, rel=1e-10, abs=0)
    found = powerdiv.monte_carlo_test(square, delta, design="paired", draws=20_000)
    assert found.low <= p <= found.high


def test_layers_and_genotypes_match_their_references():
    """By full enumeration in mpmath. The middle layer of the second has one filled column."""
    clinics = by_layers(CLINICS)
    assert exact_p(clinics, 1.0, TaskControl()).p == pytest.approx(0.7766376990018007, rel=1e-10)
    silent = by_layers([[[6, 2], [1, 7]], [[0, 5], [0, 4]], [[3, 3], [1, 6]]])
    assert exact_p(silent, 0.0, TaskControl()).p == pytest.approx(0.01755587070272385, rel=1e-10)
    for test in (powerdiv.exact_test, powerdiv.fisher_test):
        assert test([75, 80, 45], design="hardy-weinberg").p == pytest.approx(0.013544994019832562, rel=1e-10)


def test_a_law_with_an_estimate_has_no_exact_test():
    with pytest.raises(InputError, match="estimated"):
        powerdiv.fisher_test([9, 6, 3, 1], design="poisson")


def test_a_tiny_p_is_summed_directly():
    square = np.triu(np.full((3, 3), 700))
    assert powerdiv.exact_test(square, design="paired").log10_p == pytest.approx(-3 * 699 * math.log10(2))


def test_one_block_and_genotypes_work_at_any_n():
    a, b = 10**12 + 10**6, 10**12 - 10**6
    truth = 2 * scipy.stats.binom.cdf(b, a + b, 0.5)
    assert powerdiv.fisher_test([[1, a], [b, 1]], design="paired").p == pytest.approx(truth, rel=1e-8)
    counts = [9 * 10**12 + 10**6, 12 * 10**12 - 2 * 10**6, 4 * 10**12 + 10**6]
    truth = scipy.stats.chi2.sf(1 / 9 + 4 / 12 + 1 / 4, 1)
    assert powerdiv.exact_test(counts, design="hardy-weinberg").p == pytest.approx(truth, rel=1e-5)
    found = powerdiv.monte_carlo_test(counts, design="hardy-weinberg", draws=5000)
    assert found.low <= truth <= found.high


def test_mirror_genotypes_tie_at_large_n():
    """X² depends on the distance from E alone, and E is whole here."""
    p = [
        powerdiv.exact_test([49 * 10**8 + k, 56 * 10**8 - 2 * k, 16 * 10**8 + k], design="hardy-weinberg").p
        for k in (-3, 3)
    ]
    assert p[0] == pytest.approx(p[1], rel=1e-10)


def test_two_hundred_like_layers_merge_into_a_binomial():
    """Each layer's case is the one exposed of three with chance 1/3, which raises the statistic."""
    design = by_layers([[[1, 0], [0, 2]]] * 85 + [[[0, 1], [1, 1]]] * 115)
    for ordering in (1.0, 0.0, "fisher"):
        assert exact_p(design, ordering, TaskControl(), 6).p == pytest.approx(
            scipy.stats.binom.sf(84, 200, 1 / 3)
        )


def test_six_large_layers_finish_and_give_an_exact_curve():
    design = by_layers(ADMISSIONS)
    found = monte_carlo(design, [1.0], 100_000, 1, TaskControl())[0]
    assert found.low <= exact_p(design, 1.0, TaskControl(), 0.2).p <= found.high
    curves = exact_curves(null_distribution(design, 1, TaskControl()), (0, 1), TaskControl())
    assert [curve.methods for curve in curves] == [("Monte Carlo",), ("exact",)]


def test_many_unlike_layers_give_way_and_can_be_cancelled():
    design = by_layers(np.random.default_rng(0).integers(1, 9, (200, 2, 2)))
    with pytest.raises(OutOfTime):
        exact_p(design, 1.0, TaskControl(), 0.2)
    with pytest.raises(OutOfReach):
        exact_p(design, 1.0, TaskControl())
    polls = itertools.count()
    with pytest.raises(Cancelled):
        exact_p(design, 1.0, TaskControl(cancel=lambda: next(polls) > 300))
