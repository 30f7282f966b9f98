"""CR(δ) and the test built on it."""

import numpy as np
import pytest

from brute_force import true_statistic
from notes import codes
from powerdiv import InputError, analyze
from powerdiv.designs.independence import expected_under_independence
from powerdiv.statistic.divergence import statistic
from powerdiv.statistic.family import member, parse_delta
from tables import DREAM, KIDNEY, OBESITY, PNEUMONIA, SMOKING

# Beh and Wang's Tables 2, 4 and 6: δ, the statistic, P₀, then P₁, P₂ and P₃, each with its precision.
# Table 2 prints N² as 12.49352 and T² as 9.54172; they are corrected here.
PAPER = """
kidney -2 12.49345 .00041 .00041 .17 .00029 28.47 .00038 7.94
kidney -1 10.24012 .00137 .00150 9.29 .00120 12.36 .00147 6.74
kidney -1/2 9.54717 .00200 .00225 12.14 .00186 6.93 .00223 11.48
kidney 0 9.05911 .00261 .00298 14.15 .00254 2.97 .00300 14.86
kidney 1 8.54796 .00346 .00402 16.24 .00350 1.27 .00410 18.43
smoking -2 17.49299 .13198 .13047 1.14 .13245 .36 .12932 2.01
smoking -1 16.69207 .16155 .16050 .65 .16316 .99 .15872 1.76
smoking -1/2 16.46471 .17087 .17002 .50 .17289 1.19 .16803 1.66
smoking 0 16.34759 .17583 .17511 .41 .17810 1.29 .17301 1.61
smoking 1 16.44164 .17184 .17101 .48 .17391 1.21 .16900 1.65
dream -2 42.24191 .00003 .00003 10.92 .00003 1.59 .00004 27.10
dream -1 36.03000 .00032 .00034 5.46 .00032 .12 .00037 15.45
dream -1/2 34.17281 .00063 .00066 3.96 .00063 .63 .00071 12.36
dream 0 32.95764 .00098 .00101 3.02 .00097 .94 .00109 10.46
dream 1 32.12549 .00132 .00136 2.41 .00131 1.15 .00145 9.20
"""


@pytest.mark.parametrize("line", PAPER.strip().splitlines())
def test_beh_and_wang(line):
    name, delta, *printed = line.split()
    result = analyze({"kidney": KIDNEY, "smoking": SMOKING, "dream": DREAM}[name], delta)
    fits = [result.methods[id].p for id in ("hoaglin-e", "hoaglin-a", "hoaglin-s")]
    printed = list(map(float, printed))
    # The paper's last digits are sometimes out by one.
    assert [result.statistic, result.p, *fits] == pytest.approx(printed[:2] + printed[2::2], abs=1.1e-5)
    assert [100 * abs(1 - fit / result.p) for fit in fits] == pytest.approx(printed[3::2], abs=0.011)


@pytest.mark.parametrize(
    ("table", "delta", "value", "below"),
    [
        (PNEUMONIA, 1, 13.649, 0.0015),
        (PNEUMONIA, 0.4, 14.095, 0.001),
        (OBESITY, 1, 21.595, 0.001),
        (OBESITY, 0.4, 22.386, 0.001),
    ],
)
def test_altun_tables_11_and_13(table, delta, value, below):
    result = analyze(table, delta)
    assert (result.statistic, result.df) == (pytest.approx(value, abs=0.001), 2)
    assert result.p == pytest.approx(np.exp(-value / 2), rel=1e-3)
    assert result.p < below


def test_the_statistic_holds_to_1e_12_against_mpmath():
    random = np.random.default_rng(1)
    for case in range(600):
        shape, scale = random.integers(2, 5, 2), 10 ** random.uniform(0.5, 13.5)
        means = np.outer(random.uniform(0.01, 1, shape[0]), random.uniform(0.01, 1, shape[1])) * scale
        # From as near to independence as whole numbers allow, to far from it.
        table = (
            (means * np.exp(random.normal(size=shape) * 10 ** random.uniform(-15, 0)).clip(0, 2) + 1)
            .astype(int)
            .tolist()
        )
        near = random.choice([-1, 1]) * 10 ** random.uniform(-16, -1)
        delta = [random.uniform(-10, 10), near, -1 + near, 0, -1, -0.5][case % 6]
        assert analyze(table, delta).statistic == pytest.approx(
            true_statistic(table, delta), rel=1e-12, abs=0
        ), (table, delta)


def test_it_is_vectorised_over_delta_and_stacks():
    stack = np.array([KIDNEY, [[2, 0], [5, 3]], [[20, 30], [35, 15]]], dtype=float)
    expected, deviation = expected_under_independence(stack)
    deltas = [-0.5, -2.2e-16, 2]
    wanted = [[true_statistic(table, delta) for table in stack.astype(int).tolist()] for delta in deltas]
    np.testing.assert_allclose(statistic(stack, expected, deltas, deviation), wanted, rtol=1e-13)


@pytest.mark.parametrize("delta", [-1, -1.0000001, -10])
def test_a_zero_cell_makes_it_infinite_from_minus_one(delta):
    result = analyze([[2, 0], [5, 3]], delta)
    assert (result.statistic, result.p, result.methods["canal"]) == (np.inf, None, None)
    assert "infinite-statistic" in codes(result)


def test_empty_rows_and_columns_are_left_out():
    result = analyze([[22, 0, 13], [0, 0, 0], [3, 0, 13]])
    assert (result.statistic, result.df) == (analyze(KIDNEY).statistic, 1)
    assert "empty-dropped" in codes(result)
    assert np.isnan(result.expected).sum() == 5


def test_yates():
    # Beh (2018), section 2.
    assert round(analyze(KIDNEY, yates=True).statistic, 3) == 6.874
    assert analyze([[1573, 3], [4, 0]], yates=True).statistic == 0
    larger = analyze(SMOKING, yates=True)
    assert (larger.statistic, larger.yates) == (analyze(SMOKING).statistic, False)
    assert "yates-ignored" in codes(larger)


def test_goodness_of_fit():
    # mpmath at 60 digits.
    peas = analyze([315, 108, 101, 32], "2/3", expected=[9, 3, 3, 1])
    assert (peas.statistic, peas.p) == pytest.approx((0.47179895825925183, 0.925041909182198), rel=1e-12)
    assert analyze([[28], [42], [80]]).statistic == pytest.approx(28.96)
    assert analyze([10, 20, 70], expected=[0.1, 0.2, 0.7]).statistic == 0
    assert analyze([5, 0, 9, 4], estimated=1).df == 2


def test_adequacy_notes():
    assert codes(analyze(KIDNEY)) == []
    assert "Cochran's" in analyze(SMOKING).notes[0].message
    assert codes(analyze([[2, 1], [5, 3]])) == ["small-expected", "sparse"]
    assert "non-integer" in codes(analyze([[20.5, 30], [35, 15]]))
    assert "outside-range" in codes(analyze(np.full((7, 7), 9)))


@pytest.mark.parametrize(
    ("table", "options", "words"),
    [
        ([[5, -1], [3, 4]], {}, "row 1, column 2 is negative"),
        ([[5, np.nan], [3, 4]], {}, "not a finite number"),
        ([[1, 2], [3]], {}, "equal length"),
        ([[0, 0], [0, 0]], {}, "zero"),
        ([[1, 2], [0, 0]], {}, "Only one row"),
        ([7], {}, "at least two"),
        (np.ones((201, 2)), {}, "limit is 200"),
        ([6e14, 6e14], {}, r"10\^15"),
        (KIDNEY, {"delta": 10.5}, "limit"),
        (KIDNEY, {"delta": "1/0"}, "fraction"),
        (KIDNEY, {"alpha": 1}, "between 0 and 1"),
        (KIDNEY, {"expected": [1, 1]}, "single row"),
        ([1, 2, 3], {"expected": [1, 1]}, "2 expected proportions for 3"),
        ([1, 2], {"expected": [1, 0]}, "category 2 is zero"),
        ([1, 2, 3], {"estimated": 2}, "estimated"),
    ],
)
def test_refusals(table, options, words):
    with pytest.raises(InputError, match=words):
        analyze(table, **options)


def test_ways_to_write_delta():
    assert [parse_delta(text) for text in ("2/3", "⅔", "Cressie Read", "−1/2", "0,4", "G²")] == [
        2 / 3
    ] * 3 + [-0.5, 0.4, 0]
    assert [member(delta).name for delta in (1, 0.25, 0.9999999)] == [
        "Pearson X²",
        "CR(0.25)",
        "CR(0.9999999)",
    ]
