"""Each pair of rows or columns tested by itself, with Holm's adjustment."""

from dataclasses import dataclass

import numpy as np

from powerdiv.answer.followup.holm import holm
from powerdiv.basics.arrays import Floats, Ints
from powerdiv.basics.pvalue import PValue, p_if_defined
from powerdiv.basics.watch import Watch
from powerdiv.chisquared.reference import log_upper_tail
from powerdiv.designs.design import Design
from powerdiv.designs.independence import expected_under_independence
from powerdiv.statistic.divergence import contributions


@dataclass(frozen=True)
class Comparison:
    """The p-values are None when the pair has no degrees of freedom or an infinite statistic."""

    first: str
    second: str
    statistic: float
    df: int
    p: PValue | None
    adjusted: PValue | None
    small_expected: bool


def pairwise(design: Design, delta: float, by_rows: bool, watch: Watch) -> list[Comparison]:
    """CR(δ) for each pair, without Yates' correction. Goodness of fit compares pairs of its categories."""
    if design.is_one_way:
        by_rows = design.observed.shape[0] > 1
    observed, expected = (values if by_rows else values.T for values in (design.observed, design.expected))
    labels = design.row_labels if by_rows else design.column_labels
    pairs = np.column_stack(np.triu_indices(len(labels), 1))
    parts = []
    for part in np.array_split(pairs, 1 + len(pairs) * observed.shape[1] // 50_000):
        watch.check()
        parts.append(_test(observed[part], expected[part] if design.is_one_way else None, delta))
    statistics, dfs, smallest = (np.concatenate(values) for values in zip(*parts, strict=True))
    log_p = np.full(len(pairs), np.nan)
    for df in np.unique(dfs[dfs > 0]).tolist():
        log_p[dfs == df] = log_upper_tail(statistics[dfs == df], df)
    columns = (pairs, statistics, dfs, log_p, holm(log_p), smallest < 5)
    return [
        Comparison(labels[i], labels[j], statistic, df, p_if_defined(raw), p_if_defined(adjusted), small)
        for (i, j), statistic, df, raw, adjusted, small in zip(
            *(values.tolist() for values in columns), strict=True
        )
    ]


def _test(observed: Floats, weights: Floats | None, delta: float) -> tuple[Floats, Ints, Floats]:
    """The statistic, df and smallest expected count of each table in a stack of pairs."""
    filled = observed.any(axis=1).sum(axis=1)
    if weights is None:
        (expected, deviation), df = expected_under_independence(observed), filled - 1
    else:
        expected = weights * observed.sum(axis=1, keepdims=True) / weights.sum(axis=1, keepdims=True)
        deviation, df = observed - expected, filled
    terms = np.where(expected > 0, contributions(observed, expected, delta, deviation), 0)
    return terms.sum(axis=(1, 2)), df, np.where(expected > 0, expected, np.inf).min(axis=(1, 2))
