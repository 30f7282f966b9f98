"""The Monte Carlo test of a law whose parameter is estimated."""

import itertools

import numpy as np
import pytest
from scipy import optimize, stats

from powerdiv import InputError, Table, conclude, exact_test, fisher_test, monte_carlo_test
from powerdiv.answer.exact_curve import exact_curves
from powerdiv.answer.result import Settings, answer, bases_of
from powerdiv.answer.scheduling import settle
from powerdiv.basics.task_control import TaskControl
from powerdiv.designs.registry import design_for
from powerdiv.exact.inversion.p_values import Inverter
from powerdiv.exact.null_distribution import null_distribution
from powerdiv.report.tables.analysis_tables import exact_tests

KICKS = [109, 65, 22, 3, 1]  # Bortkiewicz (1898)


def labelled(counts, labels):
    return Table([counts], None, labels.split())


def scipy_fit(counts, lows, trials=None):
    """Each class's chance at the maximum of the grouped likelihood. The last class has no end."""

    def chances(parameter):
        law = stats.binom(trials, parameter) if trials else stats.poisson(parameter)
        return -np.diff(np.append(law.sf(np.array(lows) - 1), 0))

    best = optimize.minimize_scalar(
        lambda parameter: -np.dot(counts, np.log(np.maximum(chances(parameter), 1e-300))),
        bounds=(1e-9, 1 - 1e-9 if trials else 40),
        options={"xatol": 1e-11},
    )
    return chances(best.x)


@pytest.mark.parametrize(
    ("key", "counts", "labels", "lows", "trials"),
    [
        ("poisson", [109, 65, 22, 4, 0], "0 1 2 3 4", [0, 1, 2, 3, 4, 5], None),
        ("poisson", KICKS, "0 1 2 3 4+", [0, 1, 2, 3, 4], None),
        ("poisson", [19, 22, 13], "0-1 2-3 4-6", [0, 2, 4, 7], None),
        ("binomial", [3, 9, 6, 2], "0-1 2 3-4 5-8", [0, 2, 3, 5], 8),
        ("binomial", [3e9, 9e9, 6e9, 2e9], "0 1 2 3", [0, 1, 2, 3], 3),
    ],
)
def test_each_draw_is_fitted_as_scipy_fits_it(key, counts, labels, lows, trials):
    design = design_for(labelled(counts, labels), key=key)
    tables = design.null.draw(np.random.default_rng(0), 5, TaskControl())
    tested, expected = design.null.fitted(tables)
    for k, table in enumerate(tables.T):
        chances = np.add.reduceat(scipy_fit(table, lows, trials), range(len(counts)))
        assert expected[:, k] == pytest.approx(design.n * chances, rel=1e-4)
    assert (tested.sum(axis=0) == design.n).all()
    assert design.null.first_deviations(tables) == pytest.approx(tested[0] - expected[0], abs=1e-3)


@pytest.mark.parametrize("counts", [[4, 1, 3], [1, 6, 1], [5, 1, 1, 1]])
def test_the_estimate_is_near_the_sum_over_every_table(counts):
    """By brute force with scipy.stats. A table and its mirror image tie."""
    n, values = sum(counts), np.arange(len(counts))

    def fit(table):
        chances = stats.binom.pmf(values, values[-1], values @ table / n / values[-1])
        return chances, ((table - n * chances) ** 2 / np.maximum(n * chances, 1e-300)).sum()

    chances, observed = fit(np.array(counts))
    tables = [
        np.array(each) for each in itertools.product(range(n + 1), repeat=len(counts)) if sum(each) == n
    ]
    p = sum(stats.multinomial.pmf(each, n, chances) for each in tables if fit(each)[1] >= observed - 1e-9)
    found = monte_carlo_test(counts, design="binomial", draws=100_000)
    assert found.low <= p <= found.high


def test_a_table_that_ends_at_its_largest_value_is_compared_with_others_that_do():
    """Against samples of cases, each tabulated by np.bincount and fitted with scipy.stats.poisson."""

    def pearson(values):
        counts, mean = np.bincount(values), values.mean()
        chances = -np.diff(np.append(stats.poisson.sf(np.arange(len(counts)) - 1, mean), 0))
        return ((counts - len(values) * chances) ** 2 / (len(values) * chances)).sum()

    counts = [14, 9, 4, 2, 0, 1]
    values = np.repeat(range(6), counts)
    samples = np.random.default_rng(0).poisson(values.mean(), (4000, len(values)))
    p = (np.array([*map(pearson, samples)]) >= pearson(values)).mean()
    assert monte_carlo_test(counts, design="poisson").p == pytest.approx(p, abs=3 * np.sqrt(p / 4000))


def test_a_thin_tail_gets_its_verdict_by_simulation():
    found = conclude(KICKS, design="poisson")
    assert (found.basis, found.significant) == ("monte-carlo", False)


def test_what_needs_a_table_s_probability_is_refused():
    design = design_for(KICKS, key="poisson")
    for ask in (
        lambda: exact_test(KICKS, design="poisson"),
        lambda: fisher_test(KICKS, design="poisson"),
        lambda: fisher_test([9, 5, 1], "less", design="poisson"),
        lambda: monte_carlo_test(KICKS, "fisher", design="poisson"),
        lambda: conclude(KICKS, design="poisson", basis="fisher"),
        lambda: Inverter(design),
    ):
        with pytest.raises(InputError, match="A Monte Carlo test"):
            ask()
    assert "fisher" not in bases_of(design)


def test_the_histogram_and_the_curve_come_from_drawn_tables():
    design = design_for([9, 5, 1], key="poisson")
    null = null_distribution(design, 1, TaskControl())
    (curve,) = exact_curves(null, (0.5, 1.5), TaskControl())
    assert not null.is_exact and curve.methods == ("Monte Carlo",)
    result = settle(answer(design, Settings(draws=20_000)), TaskControl())
    assert result.verdict.p == null.p(1.0, TaskControl())
    assert [row[0] for row in exact_tests(result).rows] == ["Monte Carlo, by X²"]


def test_an_infinite_statistic_is_named_as_the_obstacle():
    design = design_for([9, 0, 1], key="poisson")
    assert answer(design, Settings(delta=-1, basis="exact")).verdict.obstacle == "infinite"
