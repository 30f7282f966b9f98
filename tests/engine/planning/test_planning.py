"""Power and simulation."""

import math

import numpy as np
import pytest

from powerdiv import InputError, analyze, fisher_test, simulate, solve_power
from powerdiv.basics import parallel
from powerdiv.basics.task_control import TaskControl
from powerdiv.planning import fisher
from powerdiv.planning.batch import Batch
from powerdiv.planning.calibration import calibrate, kolmogorov_smirnov
from powerdiv.planning.population import ALTUN_ALTERNATIVES, ALTUN_NULLS, make_population
from powerdiv.planning.power import alternative_density, effect_size, power_curve
from powerdiv.planning.simulation import Point, SimulationSettings
from powerdiv.planning.study import advise, paired_error, run_study
from tables import OBESITY, PNEUMONIA

# Altun's Table 9: for each df, the powers at w = 0.05, 0.15, 0.3 and 0.5 for each n in turn.
TABLE_9 = {
    4: ".056 .113 .358 .820 .063 .189 .663 .989 .069 .272 .852 1 .076 .358 .943 1 .083 .443 .980 1 .121 .773 1 1",
    6: ".055 .100 .303 .758 .060 .161 .589 .980 .065 .229 .796 .999 .071 .303 .911 1 .076 .378 .965 1 .106 .705 1 1",
    8: ".054 .092 .267 .706 .058 .143 .534 .968 .063 .202 .747 .998 .067 .267 .879 1 .072 .334 .948 1 .097 .650 1 1",
    9: ".054 .089 .253 .683 .058 .137 .510 .962 .062 .192 .725 .998 .066 .253 .863 1 .070 .317 .939 1 .094 .626 1 1",
}


def test_altun_table_7():
    # The paper prints 0.3328 for 3×4, which is the value for 4×4.
    wanted = [0.4341, 0.4644, 0.4691, 0.3328, 0.2564, 0.2642]
    assert [make_population(matrix).w for matrix in ALTUN_ALTERNATIVES.values()] == pytest.approx(
        wanted, abs=1e-4
    )
    assert not any(make_population(matrix).has_effect for matrix in ALTUN_NULLS.values())


@pytest.mark.parametrize("df", TABLE_9)
def test_altun_table_9(df):
    powers = np.transpose(
        [power_curve(w, [50, 100, 150, 200, 250, 500], df, 0.05) for w in (0.05, 0.15, 0.3, 0.5)]
    )
    assert powers.ravel().round(3).tolist() == list(map(float, TABLE_9[df].split()))


@pytest.mark.parametrize(
    ("table", "delta", "power"),
    [(PNEUMONIA, 1, 0.921), (PNEUMONIA, 0.4, 0.930), (OBESITY, 1, 0.991), (OBESITY, 0.4, 0.992)],
)
def test_altun_tables_11_and_13(table, delta, power):
    analysis = analyze(table, delta)
    assert round(solve_power(w=effect_size(analysis), n=analysis.n, df=2).power, 3) == power


def test_each_unknown_can_be_solved_for():
    power = 0.7728265009915837  # mpmath at 60 digits.
    assert solve_power(w=0.15, n=500, df=4).power == pytest.approx(power, rel=1e-12)
    assert solve_power(n=500, power=power, df=4).w == pytest.approx(0.15, rel=1e-10)
    assert solve_power(w=0.15, n=500, power=power, df=4, alpha=None).alpha == pytest.approx(0.05, rel=1e-10)
    assert solve_power(w=0.2564, power=0.8, df=12).n == 264
    assert solve_power(w=0.2564, n=263, df=12).power < 0.8


@pytest.mark.parametrize(("w", "n"), [(0.1, 785), (0.2, 197), (0.3, 88), (0.5, 32)])
def test_a_sample_size_is_rounded_up(w, n):
    # With df = 1, power 0.8 needs n·w² = (1.95996 + 0.84162)² = 7.849, so n is 784.9, 196.2, 87.2 and 31.4.
    plan = solve_power(w=w, power=0.8, df=1)
    assert plan.n == n and plan.power >= 0.8 > solve_power(w=w, n=n - 1, df=1).power


def test_extremes():
    # R: pchisq(qchisq(1e-12, 3, lower = FALSE), 3, ncp = 2, lower = FALSE), which is good to about 1e-6 there.
    assert solve_power(w=1, n=2, df=3, alpha=1e-12).power == pytest.approx(1.05391731903e-09, rel=1e-5)
    assert solve_power(w=0, n=50, df=3).power == pytest.approx(0.05)
    assert solve_power(w=5, n=1e15, df=10**9).power == 1
    assert solve_power(w=0.01, power=0.5, df=10**9).n == pytest.approx(
        1.645 * math.sqrt(2e9) / 1e-4, rel=1e-3
    )
    x, density = alternative_density(solve_power(w=0.3, n=100, df=4))
    assert np.trapezoid(x * density, x) == pytest.approx(4 + 9, rel=0.01)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"w": 0, "power": 0.8}, "unreachable"),
        ({"w": 1e-9, "power": 0.8}, "unreachable"),
        ({"w": 0.3, "power": 1}, "between 0 and 1"),
        ({"w": 0.3, "power": 0.01}, "more power than its α"),
        ({"w": -1, "n": 9}, "negative"),
        ({"w": 0.3}, "all but one"),
    ],
)
def test_power_refusals(options, words):
    with pytest.raises(InputError, match=words):
        solve_power(df=2, **options)


def test_rates_match_a_separate_million_draws():
    null = simulate(ALTUN_NULLS["3×3"], [50], [-0.5, 0.4], replications=200_000)
    assert [rate.rate for rate in null] == pytest.approx([0.1538, 0.0545], abs=0.003)
    (power,) = simulate(ALTUN_ALTERNATIVES["3×3"], [60], [0.4], replications=200_000)
    assert power.low < 0.8296 < power.high


@pytest.mark.parametrize("delta", [-2, -1, -0.7, -0.5, -1e-17, 0, 0.4, 3])
@pytest.mark.parametrize("matrix", [ALTUN_NULLS["3×4"], [[0.5, 0.3, 0.2]]])
def test_a_simulated_table_is_analysed_as_a_typed_one(matrix, delta):
    batch = Batch(make_population(matrix), 7, 60, np.random.default_rng(1))
    for table, value, df in zip(
        batch.tables.transpose(2, 0, 1), batch.statistics(delta), batch.df, strict=True
    ):
        if df == 0:
            with pytest.raises(InputError):
                analyze(table)
        else:
            typed = analyze(table, delta)
            assert (value, df) == (pytest.approx(typed.statistic, abs=1e-11), typed.df)


def test_untestable_tables_are_reported_and_not_rejected():
    (rate,) = simulate([[0.25, 0.25], [0.25, 0.25]], [3], [-1], replications=20_000)
    assert (rate.rate, rate.untestable) == (0, 1)
    assert rate.reduced == pytest.approx(1 - 0.75**2, abs=0.015)


def test_fisher_verdicts_match_the_exact_test():
    random = np.random.default_rng(1)
    batch = Batch(make_population(ALTUN_ALTERNATIVES["3×3"]), 25, 150, random)
    p = np.array([fisher_test(table).p for table in batch.tables.transpose(2, 0, 1)])
    assert (fisher.rejections(batch, 0.05, True, random, TaskControl()) == (p <= 0.05)).all()
    clear = abs(p - 0.05) > 0.025
    assert (fisher.rejections(batch, 0.05, False, random, TaskControl()) == (p <= 0.05))[clear].all()


def test_fisher_is_labelled_by_how_it_was_found():
    rates = simulate(ALTUN_NULLS["3×3"], [10, 200], fisher=True, replications=50)
    assert [rate.test for rate in rates] == [
        "chi-squared",
        "fisher-exact",
        "chi-squared",
        "fisher-monte-carlo",
    ]


def test_a_rate_depends_on_its_seed_and_n_alone(monkeypatch):
    both = simulate(ALTUN_NULLS["3×3"], [30, 50], [0, 1], replications=40_000)
    monkeypatch.setattr(parallel, "workers", lambda: 1)
    assert simulate(ALTUN_NULLS["3×3"], [50], [1], replications=40_000) == both[-1:]
    assert simulate(ALTUN_NULLS["3×3"], [50], [1], replications=40_000, seed=2) != both[-1:]


@pytest.mark.parametrize(
    ("matrix", "words"),
    [([[0.5, -0.1], [0.3, 0.3]], "negative"), ([[0.5, 0.2], [0.3, 0.3]], "sum to 1.3.*rescale")],
)
def test_matrix_refusals(matrix, words):
    with pytest.raises(InputError, match=words):
        simulate(matrix, [10])


def test_the_conclusion_rules_out_tests_that_lose_their_level():
    settings = SimulationSettings.checked([50, 100], [-0.5, 0, 2 / 3, 1], 40_000, 0.05, 1, False)
    first, study = run_study(make_population(ALTUN_ALTERNATIVES["3×3"]), settings, TaskControl())
    assert (first.sizes, study.sizes, study.smallest_n(2, 0.8)) == ([50], [50, 100], 100)
    advice = advise(study, 0)
    assert advice.best == 2
    assert "CR(2/3), X²." in advice.sentences[0]
    assert "larger than the simulation error" in advice.sentences[1]


def test_the_paired_error_counts_only_disagreements():
    tables = np.arange(1000)
    rejected = np.array([tables < 600, (tables >= 40) & (tables < 624)], dtype=np.int64)
    point = Point(50, (), rejected @ rejected.T, 1000)
    # McNemar's standard error is √(b + c)/N, with b = 40 and c = 24. The normal 99.5% point is 2.575829.
    assert paired_error(point, 0, 1) == pytest.approx(2.575829 * 8 / 1000)


def test_calibration():
    # R: ks.test(p, "punif", exact = FALSE).
    distance, p = kolmogorov_smirnov(np.array([0.05, 0.1, 0.15, 0.3, 0.33, 0.5, 0.62, 0.9]))
    assert (distance, p.p) == pytest.approx((0.295, 0.489340048472))
    population, settings = (
        make_population(ALTUN_NULLS["3×3"]),
        SimulationSettings.checked([50], [1], 10_000, 0.05, 1, False),
    )
    assert calibrate(population, 50, -0.5, settings, TaskControl()).p.p < 1e-50
    assert calibrate(population, 5000, 1, settings, TaskControl()).p.p > 0.01
