"""This module estimates exact p-values by Monte Carlo simulation."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from powerdiv.basics.arrays import Ints
from powerdiv.basics.binomial import clopper_pearson
from powerdiv.basics.pvalue import Approximate
from powerdiv.basics.task_control import Cancel, Progress, TaskControl
from powerdiv.designs.design import Design
from powerdiv.designs.registry import DesignKey, design_for
from powerdiv.exact.ordering import FISHER, Ordering, require_simulation
from powerdiv.exact.sampling.sampler import Sampler
from powerdiv.exact.stack import TableStack
from powerdiv.exact.threshold import Threshold
from powerdiv.reading.objects import TableLike, Weights
from powerdiv.statistic.family import parse_delta

DEFAULT_SEED = 1

# The limit on draws when the model is refitted to each one, which takes about ten times as long.
_MOST_REFITTED = 100_000


@dataclass(frozen=True)
class MonteCarlo(Approximate):
    """A Monte Carlo estimate of an exact p-value. It is a `PValue`.

    Attributes
    ----------
    p : float
        The estimate, (hits + 1)/(draws + 1).
    log10_p : float
        The base-10 logarithm of `p`.
    low, high : float
        The ends of the 99% Clopper-Pearson confidence interval for the exact p-value.
    hits : int
        The number of random tables that were at least as extreme as the observed one.
    draws : int
        The number of random tables.
    seed : int
        The seed that reproduces them.
    """

    hits: int
    draws: int
    seed: int


def estimate(hits: int, draws: int, seed: int) -> MonteCarlo:
    """Return the p-value (hits + 1)/(draws + 1), with its 99% Clopper-Pearson interval."""
    low, high = clopper_pearson(hits, draws)
    return MonteCarlo(math.log((hits + 1) / (draws + 1)), low, high, hits, draws, seed)


def first_draws(design: Design) -> int:
    """Return a number of draws that takes a fraction of a second on all but the largest tables."""
    return next((d for d in (20_000, 10_000, 2000, 500) if d * design.observed.size <= 4_000_000), 200)


def ample_draws(design: Design) -> int:
    """Return a number of draws, for a more precise estimate, that takes a few seconds at most."""
    most = _MOST_REFITTED if design.null.refits else math.inf
    choices = (d for d in (1_000_000, 100_000, 10_000, 2000) if d <= most)
    return next((d for d in choices if d * design.observed.size <= 30_000_000), 1000)


def monte_carlo_test(
    table: TableLike,
    delta: float | str = 1.0,
    *,
    draws: int = 100_000,
    seed: int = DEFAULT_SEED,
    expected: Weights | None = None,
    design: DesignKey = "auto",
    progress: Progress | None = None,
    cancel: Cancel | None = None,
) -> MonteCarlo:
    """Estimate the p-value of `exact_test` or `fisher_test` from random tables.

    The tables drawn depend only on the null model (such as the margins), `draws` and `seed`, so every δ is tested
    on the same ones. If a Poisson or binomial parameter was estimated, it is estimated again from each table, as a
    parametric bootstrap.

    Parameters
    ----------
    table : Table, array_like, DataFrame, Series or mapping
        The observed counts, which must be whole numbers. A single row or column is tested for goodness of fit.
    delta : float or str, default 1.0
        The Cressie-Read parameter δ, from −10 to 10: a number, a fraction such as "2/3", or a name such as "pearson".
        Give "fisher" to order the tables by probability, as `fisher_test` does.
    draws : int, default 100000
        The number of random tables.
    seed : int, default 1
        The seed of the random number generator, from 0 to 2**53.
    expected : array_like or mapping, optional
        The expected proportions for goodness of fit, on any scale. By default they are those that the `Table`
        carries, or else equal.
    design : {"auto", "paired", "trend", "poisson", "binomial", "hardy-weinberg", "benford"}, default "auto"
        The design, which sets the null hypothesis. "auto" is goodness of fit for a single row or column, and
        otherwise independence, within layers if the table has them. "trend" gives the same test of independence;
        use `conclude` for the test for trend itself.
    progress : callable, optional
        Called with the fraction of the work that is done, from 0 to 1.
    cancel : callable, optional
        Polled without arguments, from any thread. The calculation stops when it returns true.

    Returns
    -------
    MonteCarlo
        The estimated p-value, with its 99% confidence interval.

    Raises
    ------
    InputError
        If an argument is invalid, or the design's tables cannot be simulated.
    Cancelled
        If `cancel` returns true.

    Examples
    --------
    >>> import powerdiv
    >>> result = powerdiv.monte_carlo_test([[3, 1], [1, 3]], draws=10_000)
    >>> round(result.p, 1), result.draws
    (0.5, 10000)
    """
    ordering: Ordering = FISHER if isinstance(delta, str) and delta == FISHER else parse_delta(delta)
    chosen = design_for(table, expected, key=design)
    return monte_carlo(chosen, [ordering], draws, seed, TaskControl(progress, cancel))[0]


def monte_carlo(
    design: Design, orderings: Sequence[Ordering], draws: int, seed: int, control: TaskControl
) -> list[MonteCarlo]:
    """Return a Monte Carlo p-value for each ordering, all from the same random tables."""
    require_simulation(design, orderings)
    sampler = Sampler(design, draws, seed)
    thresholds = [Threshold(design, ordering) for ordering in orderings]

    def count_hits(tables: Ints) -> Ints:
        control.check()
        stack, hits = TableStack(design, tables), []
        for threshold in thresholds:
            control.check()
            hits.append(
                np.count_nonzero(threshold.reached(stack.statistics(threshold.ordering), stack.tables))
            )
        return np.array(hits)

    hits = sum(sampler.map(count_hits, control), np.zeros(len(orderings), dtype=np.int64))
    return [estimate(count, sampler.draws, sampler.seed) for count in hits.tolist()]
