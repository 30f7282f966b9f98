"""The chi-squared tail, its quantiles and their approximations."""

import math

import numpy as np
import pytest

from powerdiv import InputError, PValue, accuracy, quantile, tail
from powerdiv.basics.formatting import format_p
from powerdiv.chisquared.accuracy import transformed_density
from powerdiv.chisquared.normal import normal_density
from true_tail import true_log_tail

# Canal (2005), Table 1. Its last entry is printed as 4.0e-8, and corrected here.
CANAL_COLUMNS = [
    "canal",
    "normal",
    "fisher-sqrt",
    "wilson-hilferty",
    "hawkins-wixley",
    "goria",
    "peizer-pratt",
]
CANAL = """
1 9.2e-3 2.4e-1 1.6e-1 5.2e-2 2.0e-2 4.2e-2
2 1.8e-3 1.6e-1 5.4e-2 1.2e-2 1.1e-2 1.2e-2 3.6e-3
3 7.8e-4 1.1e-1 3.2e-2 5.5e-3 1.1e-2 6.3e-3 1.2e-3
4 4.4e-4 9.4e-2 2.4e-2 3.3e-3 9.9e-3 4.1e-3 5.8e-4
5 2.9e-4 8.4e-2 2.0e-2 2.6e-3 9.3e-3 3.0e-3 3.3e-4
6 2.0e-4 7.7e-2 1.9e-2 2.2e-3 8.7e-3 2.3e-3 2.1e-4
7 1.5e-4 7.1e-2 1.7e-2 1.8e-3 8.2e-3 1.9e-3 1.4e-4
8 1.2e-4 6.7e-2 1.6e-2 1.6e-3 7.7e-3 1.6e-3 1.0e-4
9 9.5e-5 6.3e-2 1.5e-2 1.4e-3 7.4e-3 1.4e-3 7.5e-5
10 7.8e-5 6.0e-2 1.5e-2 1.3e-3 7.0e-3 1.2e-3 5.8e-5
11 6.5e-5 5.7e-2 1.4e-2 1.1e-3 6.7e-3 1.1e-3 4.6e-5
12 5.5e-5 5.4e-2 1.3e-2 1.0e-3 6.5e-3 9.5e-4 3.7e-5
13 4.8e-5 5.2e-2 1.3e-2 9.6e-4 6.3e-3 8.6e-4 3.1e-5
14 4.2e-5 5.0e-2 1.2e-2 8.9e-4 6.0e-3 7.9e-4 2.6e-5
15 3.7e-5 4.9e-2 1.2e-2 8.2e-4 5.9e-3 7.2e-4 2.2e-5
20 2.2e-5 4.2e-2 1.0e-2 6.1e-4 5.1e-3 5.1e-4 1.2e-5
25 1.5e-5 3.8e-2 9.3e-3 4.8e-4 4.6e-3 4.0e-4 7.3e-6
30 1.1e-5 3.4e-2 8.5e-3 3.9e-4 4.2e-3 3.2e-4 5.0e-6
40 6.5e-6 3.0e-2 7.4e-3 2.9e-4 3.7e-3 2.3e-4 2.9e-6
50 4.4e-6 2.7e-2 6.6e-3 2.3e-4 3.3e-3 1.8e-4 1.9e-6
60 3.3e-6 2.4e-2 6.1e-3 1.9e-4 3.0e-3 1.5e-4 1.4e-6
80 2.0e-6 2.1e-2 5.2e-3 1.4e-4 2.6e-3 1.1e-4 8.1e-7
100 1.4e-6 1.9e-2 4.7e-3 1.1e-4 2.3e-3 8.6e-5 5.5e-7
120 1.0e-6 1.7e-2 4.3e-3 9.2e-5 2.1e-3 7.1e-5 4.1e-7
150 7.3e-7 1.5e-2 3.8e-3 7.3e-5 1.9e-3 5.6e-5 2.8e-7
200 4.7e-7 1.3e-2 3.3e-3 5.4e-5 1.7e-3 4.1e-5 1.8e-7
240 3.5e-7 1.2e-2 3.0e-3 4.5e-5 1.5e-3 3.4e-5 1.3e-7
400 1.6e-7 9.4e-3 2.3e-3 2.7e-5 1.2e-3 2.0e-5 5.9e-8
600 8.5e-8 7.7e-3 1.9e-3 1.8e-5 9.6e-4 1.3e-5 3.1e-8
800 5.5e-8 6.6e-3 1.7e-3 1.3e-5 8.3e-4 9.9e-6 2.0e-8
1000 3.9e-8 5.9e-3 1.5e-3 1.0e-5 7.4e-4 7.9e-6 1.4e-8
"""


@pytest.mark.parametrize("line", CANAL.strip().splitlines())
def test_canal_table_1(line):
    df, *printed = line.split()
    errors = accuracy(int(df))
    assert [f"{errors[id]:.1e}" for id in CANAL_COLUMNS if errors[id]] == [
        f"{float(text):.1e}" for text in printed
    ]


def test_the_reference_and_the_sums_hold_against_mpmath():
    random = np.random.default_rng(2)
    for case in range(200):
        df = int(10 ** random.uniform(0, 9 if case % 4 == 0 else 3.3))
        x = df + random.uniform(-8, 36) * math.sqrt(2 * df)
        x = x if x > 0 else 10 ** random.uniform(-12, 0)
        result, true = tail(x, df), true_log_tail(x, df)
        # A difference of logarithms is a relative error in p.
        for value in (result, result.methods["elderton"], result.methods["gamma-spouge"]):
            assert value.log_p == pytest.approx(true, abs=1e-10), (x, df)


@pytest.mark.parametrize(
    ("x", "df"), [(2000, 1), (1e6, 7), (1e15, 1000), (1e9 - 2.1e5, 10**9), (1e7 - 2.1e4, 10**7)]
)
def test_where_scipy_underflows_or_stops_early(x, df):
    assert tail(x, df).log_p == pytest.approx(true_log_tail(x, df), rel=1e-10)


def test_every_method_at_one_point():
    # The formulas in mpmath at 60 digits.
    wanted = {
        "peizer-pratt": 0.8553628623397166,
        "normal": 0.842847669763073,
        "fisher-sqrt": 0.8513577039585575,
        "wilson-hilferty": 0.8560996287908521,
        "hawkins-wixley": 0.8563457132288538,
        "goria": 0.8561670544893236,
        "canal": 0.8554063198867539,
        "hoaglin-e": 0.9346479984018753,
        "hoaglin-a": 0.9482742155893767,
        "hoaglin-s": 0.9320635066545072,
    }
    assert {id: tail(5.5, 10).methods[id].p for id in wanted} == pytest.approx(wanted, rel=1e-12)


def test_stirlings_gamma_scales_the_tail():
    stirling = math.sqrt(4 * math.pi) * ((0.5 + 1 / (6 - 0.2)) / math.e) ** 0.5
    result = tail(9, 1)
    assert result.methods["gamma-stirling"].p == pytest.approx(
        result.p * math.sqrt(math.pi) / stirling, rel=1e-12
    )


# Beh (2018), sections 5 and 6. The paper prints 0.048 for the second, which is 0.04896.
@pytest.mark.parametrize(
    ("x", "df", "true", "fit"),
    [
        (3.841459, 1, "0.0500", "0.066"),
        (18.30704, 10, "0.0500", "0.04896"),
        (8.548, 1, "0.0035", "0.004"),
        (6.874, 1, "0.0087", "0.0107"),
        (4, 1, "0.0455", "0.0601"),
        (3.5, 1, "0.0614", "0.0817"),
        (5.5, 10, "0.8554", "0.9346"),
        (14.5, 20, "0.8043", "0.9037"),
    ],
)
def test_behs_worked_values(x, df, true, fit):
    result = tail(x, df)
    assert (f"{result.p:.4f}", f"{result.methods['hoaglin-e'].p:.{len(fit) - 2}f}") == (true, fit)


def test_the_edges_of_each_range():
    assert tail(3, 1).methods["peizer-pratt"] is None
    assert tail(2200, 2157).methods["hoaglin-e"] is not None
    assert tail(2200, 2158).methods["hoaglin-e"] is None
    assert tail(0, 1).methods["hoaglin-e"].p < 1
    for df in (1, 2, 3, 10**9):
        for x in (0, 5e-324, 1e300):
            assert all(value.log_p <= 0 for value in tail(x, df).methods.values() if value)
        assert tail(0, df).p == 1


def test_peizer_pratt_is_continuous_at_its_mode():
    values = [tail(9 + step, 10).methods["peizer-pratt"].p for step in (-1e-12, 0, 1e-12)]
    assert values == pytest.approx([values[1]] * 3, rel=1e-11)


def test_quantiles():
    # mpmath at 60 digits.
    result = quantile(0.005, 3)
    assert result.quantile == pytest.approx(12.838156466598651, rel=1e-12)
    wanted = [
        12.889476762552297,
        12.71065645690351,
        12.954337109770433,
        12.920109325673716,
        10.46910690760841,
    ]
    wanted += [11.57717772168189, 12.626915758713977, 13.493069430964187, 9.30946745820337]
    assert list(result.methods.values()) == pytest.approx(wanted, rel=1e-12)
    assert quantile(0.99, 1).methods["fisher-sqrt"] is None


@pytest.mark.parametrize("df", [1, 2, 50, 10**7, 10**9])
@pytest.mark.parametrize("alpha", [1e-300, 0.05, 0.999999])
def test_a_quantile_inverts_the_true_tail(alpha, df):
    assert true_log_tail(quantile(alpha, df).quantile, df) == pytest.approx(math.log(alpha), rel=1e-8)


def test_a_transformed_density_has_area_one_and_nears_the_normal():
    z, density = transformed_density("canal", 30)
    assert abs(np.trapezoid(density, z)) == pytest.approx(1, abs=1e-3)
    np.testing.assert_allclose(density, normal_density(z), atol=1e-4)


@pytest.mark.parametrize(
    ("x", "df"), [(-1, 1), (math.nan, 1), (math.inf, 1), (1, 0), (1, 1.5), (1, 10**9 + 1)]
)
def test_refusals(x, df):
    with pytest.raises(InputError):
        tail(x, df)


def test_a_p_value_never_reads_as_zero_or_crosses_alpha():
    assert format_p(tail(2000, 1)) == "9.05e-437"
    assert format_p(PValue(math.log(9.9999e-6))) == "1.00e-5"
    assert format_p(tail(1e15, 1)) == "10^(−217147240951634)"
    assert format_p(PValue(math.log(0.050004)), 3, 0.05) == "0.050004"
    assert format_p(PValue(math.log(0.049996)), 3, 0.05) == "0.049996"
