"""Rejection rates by simulation, after Altun (2024, section 4)."""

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
    return check_whole(count, "The number of replications", 1, MAX_REPLICATIONS)


def _several(values: object) -> Collection[Any]:
    """Anything but a collection is one value, which its own check then accepts or refuses."""
    is_lone = isinstance(values, str | bytes | Mapping) or getattr(values, "ndim", 1) != 1
    return values if isinstance(values, Collection) and not is_lone else [values]


@dataclass(frozen=True)
class Rate:
    """How often one test rejected, with a 99% interval.

    `test` is "chi-squared", "fisher-exact" or "fisher-monte-carlo", and `delta` is None for the last two.
    `reduced` is the share of tables with an empty row or column. `untestable` is the share with no
    p-value, which count as not rejected.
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
        if self.delta is not None:
            return member(self.delta).symbol
        return "Fisher (exact)" if self.test == "fisher-exact" else "Fisher (Monte Carlo)"


@dataclass(frozen=True)
class SimulationSettings:
    """A study's checked settings."""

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
    """Every test's rate at one n. `together[i, j]` counts the tables that tests i and j both rejected."""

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
    """Draw tables of each size from a probability matrix, and count how often each CR(δ) rejects."""
    settings = SimulationSettings.checked(sizes, deltas, replications, alpha, seed, fisher)
    return [
        rate
        for point in run([make_population(probabilities)], settings, TaskControl(progress, cancel))
        for rate in point.rates
    ]


def batch_starts(population: Population, replications: int) -> range:
    return range(0, replications, _CELLS_IN_A_BATCH // population.null.size)


def draw_batch(
    population: Population, n: int, starts: range, start: int, seed: int
) -> tuple[Batch, np.random.Generator]:
    """Each batch has its own stream, so neither the other sizes nor the number of threads changes it."""
    random = np.random.default_rng([seed, n, start, population.has_effect])
    return Batch(population, n, min(starts.step, starts.stop - start), random), random


def run(
    populations: Sequence[Population], settings: SimulationSettings, control: TaskControl
) -> Iterator[Point]:
    """For each sample size in turn, a point for each design. The designs have one shape."""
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
    """Joint rejections by each pair of tests, then a row of untestable counts, then one of reduced tables."""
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
