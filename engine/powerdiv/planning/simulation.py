"""This module estimates the rejection rates of tests by simulation, after Altun (2024, section 4)."""

from __future__ import annotations  # So that naming np.random does not load it.

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from powerdiv.basics.arrays import Ints
from powerdiv.basics.binomial import clopper_pearson
from powerdiv.basics.errors import InputError
from powerdiv.basics.limits import check_alpha, check_seed, check_whole
from powerdiv.basics.parallel import in_order
from powerdiv.basics.task_control import Cancel, Progress, TaskControl
from powerdiv.chisquared.reference import rough_quantile
from powerdiv.exact.sampling.monte_carlo import DEFAULT_SEED
from powerdiv.planning import fisher
from powerdiv.planning.batch import Batch
from powerdiv.planning.population import Population, make_population
from powerdiv.reading.objects import TableLike
from powerdiv.statistic.family import member, parse_delta

MAX_N = 10**9
MAX_REPLICATIONS = 10**9
MAX_SIZES = 500
MAX_DELTAS = 50

_CELLS_IN_A_BATCH = 125_000


def check_replications(count: float) -> int:
    """Check that the number of replications is a whole number within the limits, and return it as an int."""
    return check_whole(count, "The number of replications", 1, MAX_REPLICATIONS)


def _several(values: object) -> Collection[Any]:
    """Return a collection as it is, and wrap anything else in a list as one value, to be checked later."""
    is_lone = isinstance(values, str | bytes | Mapping) or getattr(values, "ndim", 1) != 1
    return values if isinstance(values, Collection) and not is_lone else [values]


@dataclass(frozen=True)
class Rate:
    """How often one test rejected at one sample size, as `simulate` returns it.

    Attributes
    ----------
    n : int
        The number of cases in each simulated table.
    delta : float or None
        The parameter δ of the statistic, or None for Fisher's test.
    test : {"chi-squared", "fisher-exact", "fisher-monte-carlo"}
        The test that was applied to each table.
    name : str
        The test's name for display, such as "G²" or "Fisher (exact)".
    rate : float
        The share of tables that were rejected. It is the type-I error if the null is true, and otherwise the power.
    low, high : float
        The 99% Clopper-Pearson confidence interval for the rate.
    reduced : float
        The share of tables with an empty row or column, which was left out of the test.
    untestable : float
        The share of tables with no p-value, which count as not rejected.
    """

    n: int
    delta: float | None
    test: str
    rate: float
    low: float
    high: float
    reduced: float
    untestable: float

    @property
    def name(self) -> str:
        """Return the test's name for display, such as "G²" or "Fisher (exact)"."""
        if self.delta is not None:
            return member(self.delta).symbol
        return "Fisher (exact)" if self.test == "fisher-exact" else "Fisher (Monte Carlo)"


@dataclass(frozen=True)
class SimulationSettings:
    """The settings of a simulation study, which `checked` validates. `simulate` describes the fields."""

    sizes: tuple[int, ...]
    deltas: tuple[float, ...]
    replications: int
    alpha: float
    seed: int
    fisher: bool

    @classmethod
    def checked(
        cls,
        sizes: ArrayLike,
        deltas: ArrayLike | Sequence[float | str],
        replications: float,
        alpha: float,
        seed: float,
        fisher: bool,
    ) -> SimulationSettings:
        """Build the settings, dropping repeated sizes and δ values, or raise `InputError` if one is invalid."""
        each_n, each_delta = _several(sizes), _several(deltas)
        check_whole(len(each_n), "The number of sample sizes", 1, MAX_SIZES)
        check_whole(len(each_delta), "The number of δ values", 1, MAX_DELTAS)
        return cls(
            tuple(dict.fromkeys(check_whole(n, "The sample size n", 1, MAX_N) for n in each_n)),
            tuple(dict.fromkeys(map(parse_delta, each_delta))),
            check_replications(replications),
            check_alpha(alpha),
            check_seed(seed),
            fisher,
        )


@dataclass(frozen=True, eq=False)
class Point:
    """Every test's rejection rate for one population at one sample size.

    `rates` has an entry for each δ, and then one for Fisher's test if it was run. `together[i, j]` counts the
    tables that tests i and j both rejected.
    """

    n: int
    rates: tuple[Rate, ...]
    together: Ints
    replications: int


def simulate(
    probabilities: TableLike,
    sizes: ArrayLike,
    deltas: ArrayLike | Sequence[float | str] = (1.0,),
    *,
    replications: int = 10_000,
    alpha: float = 0.05,
    seed: int = DEFAULT_SEED,
    fisher: bool = False,
    progress: Progress | None = None,
    cancel: Cancel | None = None,
) -> list[Rate]:
    """Draw tables of each size from a probability matrix, and count how often each CR(δ) rejects.

    Each table is a multinomial sample. It is tested for independence or, if it is a single row or column, for equal
    proportions (or the `expected` ones of a `Table`). All the tests see the same tables.

    Parameters
    ----------
    probabilities : Table, array_like, mapping, Series or DataFrame
        The true cell probabilities, which must sum to 1.
    sizes : int or array_like of int
        The sample sizes to simulate.
    deltas : float, str or sequence of them, default (1.0,)
        The values of δ, each as `analyze` takes it. Each statistic is judged by its chi-squared p-value.
    replications : int, default 10000
        The number of tables to draw at each sample size.
    alpha : float, default 0.05
        The significance level.
    seed : int, default 1
        The random seed. The results do not depend on the number of processors.
    fisher : bool, default False
        Whether to run the Fisher-Freeman-Halton test too, which needs a two-way table. It is exact for small
        tables, and a Monte Carlo test for larger ones.
    progress : callable, optional
        A function that is called with the fraction of the work that is done.
    cancel : callable, optional
        A function that is polled, possibly from other threads, and returns true to stop the work.

    Returns
    -------
    list of Rate
        For each sample size in turn, a rate for each δ, and then one for Fisher's test if it was asked for.

    Raises
    ------
    InputError
        If the probabilities or a setting cannot be used.
    Cancelled
        If `cancel` returns true.

    Examples
    --------
    >>> import powerdiv
    >>> (pearson,) = powerdiv.simulate([[0.3, 0.2], [0.2, 0.3]], 100, replications=2000)
    >>> pearson.name, round(pearson.rate, 1)
    ('X²', 0.5)
    """
    settings = SimulationSettings.checked(sizes, deltas, replications, alpha, seed, fisher)
    return [
        rate
        for point in run([make_population(probabilities)], settings, TaskControl(progress, cancel))
        for rate in point.rates
    ]


def batch_starts(population: Population, replications: int) -> range:
    """Return the index of the first replication in each batch. The range's step is the batch size."""
    return range(0, replications, _CELLS_IN_A_BATCH // population.null.size)


def draw_batch(
    population: Population, n: int, starts: range, start: int, seed: int
) -> tuple[Batch, np.random.Generator]:
    """Draw the batch of tables that begins at replication `start`, and return it with its random generator.

    Each batch has its own random stream, so neither the other sample sizes nor the number of threads changes it.
    """
    random = np.random.default_rng([seed, n, start, population.has_effect])
    return Batch(population, n, min(starts.step, starts.stop - start), random), random


def run(
    populations: Sequence[Population], settings: SimulationSettings, control: TaskControl
) -> Iterator[Point]:
    """Yield a `Point` for each population at each sample size in turn. The populations must have one shape."""
    if settings.fisher and populations[0].is_one_way:
        raise InputError("Fisher-Freeman-Halton needs a design with at least two rows and two columns.")
    starts = batch_starts(populations[0], settings.replications)
    cases = [(population, n) for n in settings.sizes for population in populations]

    def work(job: int) -> Ints:
        population, n = cases[job // len(starts)]
        return _count(population, n, starts, starts[job % len(starts)], settings, control)

    jobs, tally = range(len(cases) * len(starts)), np.zeros(1, dtype=np.int64)
    for job, counts in enumerate(in_order(work, jobs), 1):
        control.report(job / len(jobs))
        tally = tally + counts
        if job % len(starts) == 0:
            yield _point(*cases[job // len(starts) - 1], settings, tally)
            tally = np.zeros(1, dtype=np.int64)


def _count(
    population: Population,
    n: int,
    starts: range,
    start: int,
    settings: SimulationSettings,
    control: TaskControl,
) -> Ints:
    """Test one batch, and return a matrix of counts with a column for each test.

    A square block counts the tables that each pair of tests both rejected. Below it, one row counts the untestable
    tables, and the last counts those with an empty row or column.
    """
    batch, random = draw_batch(population, n, starts, start, settings.seed)
    fewest = int(batch.df.min())
    by_df = [
        rough_quantile(settings.alpha, df) if df else math.inf for df in range(fewest, batch.df.max() + 1)
    ]
    critical = np.array(by_df).take(batch.df - fewest)
    rejected, untestable = [], []
    for delta in settings.deltas:
        control.check()
        statistics = batch.statistics(delta)
        infinite = np.isinf(statistics)
        rejected.append((statistics >= critical) & ~infinite)
        untestable.append(np.count_nonzero(infinite | (batch.df == 0)))
    if settings.fisher:
        rejected.append(
            fisher.rejections(batch, settings.alpha, fisher.can_list(population, n), random, control)
        )
        untestable.append(np.count_nonzero(batch.df == 0))
    packed = np.packbits(rejected, axis=1)
    together = np.bitwise_count(packed[:, None] & packed).sum(axis=2, dtype=np.int64)
    return np.vstack([together, untestable, [np.count_nonzero(batch.df < population.df)] * len(rejected)])


def _point(population: Population, n: int, settings: SimulationSettings, tally: Ints) -> Point:
    together, total = tally[:-2], settings.replications
    tests: list[tuple[float | None, str]] = [(delta, "chi-squared") for delta in settings.deltas]
    if settings.fisher:
        tests.append((None, "fisher-exact" if fisher.can_list(population, n) else "fisher-monte-carlo"))
    rates = tuple(
        Rate(n, delta, test, hits / total, *clopper_pearson(hits, total), reduced / total, untestable / total)
        for (delta, test), hits, untestable, reduced in zip(
            tests, together.diagonal().tolist(), *tally[-2:].tolist(), strict=True
        )
    )
    return Point(n, rates, together, total)
