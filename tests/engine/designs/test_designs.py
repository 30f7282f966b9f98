"""Pairs, ordered categories, layers and fitted laws, against R 4.2.2, mpmath and simulation."""

import mpmath
import numpy as np
import pytest

from notes import codes
from powerdiv import InputError, Table, analyze, conclude
from powerdiv.answer.followup.cells import residuals
from powerdiv.designs.classes import class_of
from powerdiv.designs.registry import design_for
from tables import ADMISSIONS, CLINICS, layered

GRADES = [[18, 9, 2], [3, 21, 8], [1, 4, 15]]
# Charig and others (1986), and R's HairEyeColor.
STONES = [[[81, 6], [234, 36]], [[192, 71], [55, 25]]]
HAIR_AND_EYES = [
    [[32, 11, 10, 3], [53, 50, 25, 15], [10, 10, 7, 7], [3, 30, 5, 8]],
    [[36, 9, 5, 2], [66, 34, 29, 14], [16, 7, 7, 7], [4, 64, 5, 8]],
]
# Graubard and Korn (1987).
DRINKING, DRINKS = [[17066, 48], [14464, 38], [788, 5], [126, 1], [37, 1]], [0, 0.5, 1.5, 4, 7]


def one_way(counts):
    return Table(list(counts.values()), None, list(counts))


def test_symmetry_is_bowkers_test_in_r():
    result = analyze(GRADES, design="paired")
    assert (result.statistic, result.df, result.p, result.n) == pytest.approx(
        (14 / 3, 3, 0.197897126210367, 81)
    )
    assert np.isnan(np.diag(result.expected)).all() and result.expected[0, 1] == result.expected[1, 0] == 6


def test_pairs_are_matched_by_label_not_by_place():
    crossed = analyze(Table([[4, 20], [3, 15]], ["Yes", "No"], ["no", "yes"]), design="paired")
    assert crossed.statistic == pytest.approx(11**2 / 19) and "matched-by-label" in codes(crossed)
    # The second rater never said C.
    short = analyze(Table([[5, 2], [6, 7], [3, 1]], list("ABC"), list("AB")), design="paired")
    assert (short.statistic, short.df) == pytest.approx((16 / 8 + 3 + 1, 3))


def test_an_empty_pair_of_mirror_cells_costs_a_df():
    result = analyze([[9, 7, 0], [2, 9, 5], [0, 1, 9]], design="paired")
    assert result.df == 2 and "empty-dropped" in codes(result)


def test_the_trend_is_rs_and_can_bear_the_verdict():
    plain, chosen = (
        conclude(DRINKING, design="trend", row_scores=DRINKS, basis=basis) for basis in ("auto", "trend")
    )
    assert plain.measures["trend"]["cochran_armitage"]["statistic"] == pytest.approx(6.57013394470554)
    assert plain.basis == "exact" and plain.p == conclude(DRINKING).p
    trend = chosen.measures["trend"]  # The small expected counts call for its exact test.
    assert (chosen.basis, chosen.p) == ("trend", trend["exact"]["p"]) and chosen.p > 1.5 * trend["p"]
    assert chosen.sentence.startswith("An exact linear-by-linear test for trend showed a significant")
    assert conclude(DRINKING, -0.5, design="trend", row_scores=DRINKS, basis="trend").p == chosen.p


def test_a_linear_test_on_the_other_side_of_alpha_is_no_dissent():
    result = conclude([[50, 10, 50], [20, 60, 20]], design="trend")
    assert result.significant and not result.borderline and result.measures["trend"]["p"] > 0.9


def test_an_empty_column_keeps_the_others_scores():
    gap = conclude([[9, 7, 0, 2], [3, 6, 0, 11]], design="trend").measures["trend"]
    stated = conclude([[9, 7, 2], [3, 6, 11]], design="trend", column_scores=[1, 2, 4]).measures["trend"]
    assert gap["statistic"] == pytest.approx(stated["statistic"])


def test_layers_agree_with_r():
    result = conclude(layered(ADMISSIONS))
    assert (result.analysis.statistic, result.analysis.df) == pytest.approx((19.9384133778807, 6))
    shared = result.measures["mantel_haenszel"]
    assert (shared["statistic"], shared["p"]) == pytest.approx((1.52460666044344, 0.216923697055518))
    assert not result.significant and "odds ratios differ" in result.sentence
    assert conclude(layered(ADMISSIONS), basis="chi-squared").significant
    general = design_for(layered(HAIR_AND_EYES)).linear_test
    assert (general.statistic, general.df) == pytest.approx((140.283332051384, 9))


@pytest.mark.parametrize(
    ("cube", "words"), [(CLINICS, "change the verdict"), (STONES, "reverse"), ([STONES[0], STONES[0]], None)]
)
def test_pooling_is_said_to_mislead_only_where_it_does(cube, words):
    said = [note.message for note in analyze(layered(cube)).notes if note.code == "pooling-misleads"]
    assert words in said[0] if words else not said


def test_rows_are_matched_across_layers_by_label():
    swapped = layered([CLINICS[0], CLINICS[1][::-1]], ["New", "Old", "Old", "New"])
    assert design_for(swapped).linear_test.statistic == pytest.approx(
        design_for(layered(CLINICS)).linear_test.statistic
    )


def test_a_layer_that_says_nothing_is_named_and_adds_nothing():
    result = analyze(layered([*CLINICS, [[0, 5], [0, 4]], [[0, 0], [0, 0]]]))
    assert (result.statistic, result.df) == (analyze(layered(CLINICS)).statistic, 2)
    assert any("“L2”, “L3”" in note.message for note in result.notes)


def test_two_hundred_layers_are_the_limit():
    assert analyze(layered([CLINICS[0]] * 200)).df == 200
    with pytest.raises(InputError, match="201 layers"):
        layered([CLINICS[0]] * 201)


def poisson_chance(k, mean):
    return mpmath.exp(-mean) * mean**k / mpmath.factorial(k)


@pytest.mark.parametrize(
    ("law", "counts", "chances", "start"),
    [
        (
            "poisson",
            {"0": 32, "1": 15, "2": 9, "3+": 4},
            lambda m: [*(first := [poisson_chance(k, m) for k in range(3)]), 1 - sum(first)],
            0.8,
        ),
        (
            "binomial",
            {"0–1": 14, "2": 31, "3-4": 48},
            lambda p: [(1 - p) ** 3 * (1 + 3 * p), 6 * p**2 * (1 - p) ** 2, p**3 * (4 - 3 * p)],
            0.6,
        ),
    ],
)
def test_grouped_classes_are_fitted_by_their_own_likelihood(law, counts, chances, start):
    def log_likelihood(x):
        return sum(
            count * mpmath.log(chance) for count, chance in zip(counts.values(), chances(x), strict=True)
        )

    best = mpmath.findroot(lambda x: mpmath.diff(log_likelihood, x), start)
    result = analyze(one_way(counts), design=law)
    assert result.design.estimate[1] == pytest.approx(float(best), rel=1e-10)
    assert result.expected[0] == pytest.approx(
        [float(result.n * chance) for chance in chances(best)], rel=1e-9
    )
    assert result.df == len(counts) - 2


def test_a_skipped_value_counts_as_none_and_order_does_not_matter():
    skipping = analyze(one_way({"4": 3, "0": 30, "1": 25, "2": 12}), design="poisson")
    whole = analyze([30, 25, 12, 0, 3], design="poisson")
    assert (skipping.statistic, skipping.df) == pytest.approx((whole.statistic, 3))
    assert "values-added" in codes(skipping) and skipping.expected[0, 0] == pytest.approx(
        whole.expected[0, 4]
    )


@pytest.mark.parametrize("law", ["poisson", "binomial"])
def test_adjusted_residuals_of_a_fitted_law_have_unit_variance_in_simulation(law):
    random = np.random.default_rng(1)
    draws = (
        random.poisson(1.2, (600, 400)).clip(0, 3)
        if law == "poisson"
        else random.binomial(3, 0.4, (600, 400))
    )
    labels = ["0", "1", "2", "3+" if law == "poisson" else "3"]
    found = [
        residuals(design_for(Table(np.bincount(row), None, labels), key=law)).adjusted[0] for row in draws
    ]
    assert np.var(found, axis=0) == pytest.approx(1, abs=0.17)


def test_hardy_weinberg_finds_the_heterozygote_and_has_one_residual():
    result = analyze(one_way({"GG": 45, "AA": 75, "A/G": 80}), design="hardy-weinberg")
    root = np.sqrt(200) * (4 * 75 * 45 - 80**2) / (230 * 170)
    assert result.statistic == pytest.approx(root**2) and "matched-by-label" in codes(result)
    assert residuals(result.design).adjusted[0] == pytest.approx([root, root, -root])


def test_benford_estimates_nothing():
    counts = [52, 41, 22, 25, 13, 17, 9, 12, 9]
    result = analyze(counts, design="benford")
    assert result.df == 8 and result.expected[0] == pytest.approx(200 * np.log10(1 + 1 / np.arange(1, 10)))


@pytest.mark.parametrize(
    ("label", "bounds"),
    [("3 boys", (3, 3)), ("4 or more", (4, np.inf)), (">4", (5, np.inf)), ("<2", (0, 1)), ("2 to 5", (2, 5))],
)
def test_labels_name_classes(label, bounds):
    assert (class_of(label).low, class_of(label).high) == bounds


@pytest.mark.parametrize(
    ("table", "options", "words"),
    [
        ([[24, 17, 9], [13, 21, 28]], {"design": "paired"}, "square"),
        (GRADES, {"design": "paired", "estimated": 1}, "goodness-of-fit"),
        ([3, 4, 5], {"design": "trend"}, "two-way"),
        (GRADES, {"design": "trend", "row_scores": [1, 2]}, "2 row scores for 3 rows"),
        (GRADES, {"design": "trend", "column_scores": [2, 2, 2]}, "same score"),
        (GRADES, {"row_scores": [1, 2, 3]}, "test for trend"),
        (GRADES, {"basis": "mantel-haenszel"}, "needs layers"),
        (GRADES, {"design": "poisson"}, "single row"),
        (GRADES, {"design": "matched"}, "must be one of"),
        ([9, 4], {"design": "poisson"}, "three classes"),
        ([9, 0, 0], {"design": "poisson"}, "first or the last"),
        (one_way({"0": 5, "1": 4, "lots": 2}), {"design": "poisson"}, "“lots”"),
        (one_way({"0-1": 5, "1": 4, "2": 2}), {"design": "poisson"}, "overlaps"),
        (one_way({"0": 5, "1": 4, "2+": 2}), {"design": "binomial"}, "number of trials"),
        ([5, 4, 3, 2], {"design": "hardy-weinberg"}, "three genotypes"),
        ([5, 4, 3, 2], {"design": "benford"}, "nine first digits"),
        (layered(CLINICS), {"design": "paired"}, "has layers"),
        (layered(CLINICS, ["New", "Old", "New", "Usual"]), {}, "same labels in every layer"),
        (layered([[[0, 5], [0, 4]]]), {}, "nothing to test"),
    ],
)
def test_a_design_that_does_not_fit_is_refused_by_its_cause(table, options, words):
    with pytest.raises(InputError, match=words):
        conclude(table, **options)
