"""This module defines which tables are at least as extreme as the observed one, and each table's probability."""

from collections.abc import Collection
from typing import Final, Literal

import numpy as np

from powerdiv.basics.arrays import Floats, Ints
from powerdiv.basics.errors import InputError
from powerdiv.designs.design import Design
from powerdiv.statistic.divergence import contributions
from powerdiv.statistic.poisson import log_poisson, log_poisson_of_counts

# Tables are ordered by CR(δ) for some δ, or by decreasing probability as in Fisher's test. Both ordering statistics
# are sums over cells.
FISHER: Final = "fisher"
Ordering = float | Literal["fisher"]

_TIE = 1e-10


def require_exact(design: Design) -> None:
    """Raise `InputError`, with the reason, if the design has no exact test."""
    if reason := design.why_not_exact:
        raise InputError(reason)


def require_simulation(design: Design, orderings: Collection[Ordering] = ()) -> None:
    """Raise `InputError`, with the reason, if the design has no Monte Carlo test for these orderings.

    Fisher's ordering has the same requirements as an exact test, since a refitted table has no null probability to
    be ordered by.
    """
    if reason := design.why_not_exact if FISHER in orderings else design.why_not_simulated:
        raise InputError(reason)


def cell_terms(counts: Floats, expected: Floats, deviation: Floats, ordering: Ordering) -> Floats:
    """Return each cell's term of the ordering statistic, where `deviation` is O − E.

    For Fisher's ordering, the term is the log of the Poisson probability at the mode over that at the count. No
    term is negative, so a partial sum is a lower bound that can be used for pruning.
    """
    if ordering != FISHER:
        return contributions(counts, expected, ordering, deviation)
    peak = log_poisson(np.floor(expected), expected)
    return np.maximum(peak - log_poisson(counts, expected, deviation), 0)


def cutoff(statistic: float, ordering: Ordering) -> float:
    """Return the smallest value that counts as tied with `statistic`."""
    if ordering == FISHER:
        # This statistic is a logarithm, so a relative tolerance on probability is a difference here.
        return statistic * (1 - 1e-13) - _TIE
    return statistic * (1 - _TIE)


def strict_cutoff(statistic: float) -> float:
    """Return the smallest CR(δ) that exceeds `statistic` by the whole tolerance for ties."""
    return statistic * (1 + _TIE)


def observed_statistic(design: Design, ordering: Ordering) -> float:
    """Return the observed table's value of the ordering statistic."""
    return float(cell_terms(design.observed, design.expected, design.null.exact_deviation, ordering).sum())


def observed_cutoff(design: Design, ordering: Ordering) -> float:
    """Return the smallest statistic that counts as at least as extreme as the observed one."""
    return cutoff(observed_statistic(design, ordering), ordering)


def log_observed_probability(design: Design) -> float:
    """Return the observed table's log probability, which is a lower bound on every exact log p-value."""
    logs = log_poisson(design.observed, design.expected, design.null.exact_deviation)
    return float(logs.sum()) - design.null.log_normaliser


def log_probabilities(design: Design, tables: Ints) -> Floats:
    """Return each table's log probability under the null model. `tables` has the shape (cells, tables)."""
    logs = np.full(tables.shape[1], -design.null.log_normaliser)
    for counts, mean in zip(tables, design.expected.ravel(), strict=True):
        logs += log_poisson_of_counts(counts, mean)
    return logs


def log_total(logs: Floats | list[float]) -> float:
    """Return ln Σ exp(logs) without overflow (log-sum-exp), or −inf if `logs` is empty."""
    largest = float(np.max(logs, initial=-np.inf))
    return largest + float(np.log(np.exp(np.subtract(logs, largest)).sum())) if largest > -np.inf else largest
