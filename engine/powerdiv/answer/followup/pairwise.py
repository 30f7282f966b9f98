"""This module tests each pair of rows or columns by itself, with Holm's adjustment for multiple comparisons."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from powerdiv.answer.adequacy import is_delta_reliable
from powerdiv.answer.followup.exact_pairs import MOST_EXACT_PAIRS, exact_log_p
from powerdiv.answer.followup.holm import holm
from powerdiv.basics.arrays import Floats, Ints
from powerdiv.basics.errors import InputError
from powerdiv.basics.hints import Hint, HintedMessage
from powerdiv.basics.pvalue import PValue, p_if_defined
from powerdiv.basics.task_control import TaskControl
from powerdiv.chisquared.reference import log_upper_tail
from powerdiv.designs.design import Design
from powerdiv.designs.independence import expected_under_independence
from powerdiv.statistic.divergence import contributions

PairBasis = Literal["chi-squared", "exact"]
# Why a pair has no verdict.
PairObstacle = Literal["estimated", "untestable", "infinite", "non-integer", "too-many", "too-large"]

# An expected count of exactly 5 passes, whichever way its last bit was rounded.
_LEAST_EXPECTED = 5 * (1 - 1e-12)


@dataclass(frozen=True)
class PairComparison:
    """The test of one pair of categories, whose labels are `first` and `second`.

    `p` and `adjusted` are the chi-squared p-value before and after Holm's adjustment. They are None if df is 0 or
    the statistic is infinite.

    The verdict rests on `basis_p` and its adjusted value `basis_adjusted`, and `basis` says whether those are
    chi-squared or exact p-values. Where there is no verdict, `obstacle` says why.
    """

    first: str
    second: str
    statistic: float
    df: int
    p: PValue | None
    adjusted: PValue | None
    basis: PairBasis | None
    basis_p: PValue | None
    basis_adjusted: PValue | None
    obstacle: PairObstacle | None

    def differs(self, alpha: float) -> bool | None:
        """Return whether the pair differs significantly after Holm's adjustment, or None if it has no verdict."""
        return None if self.basis_adjusted is None else self.basis_adjusted.rejects(alpha)


def pairwise(design: Design, delta: float, by_rows: bool, control: TaskControl) -> list[PairComparison]:
    """Test each pair of rows, or of columns, by CR(δ) without Yates' correction.

    A goodness-of-fit test compares pairs of its categories, whatever `by_rows` is. Raise `InputError` for a survey,
    or for a design that is not one multinomial sample.
    """
    if design.rao_scott:
        raise InputError(
            HintedMessage(
                "Pairwise comparisons take no survey weights. Test each pair as a subgroup",
                Hint("--where"),
                ".",
            )
        )
    if not design.is_plain_table:
        raise InputError(f"Pairwise comparisons are of independent groups, so a {design.title} has none.")
    if design.is_one_way:
        by_rows = design.observed.shape[0] > 1
    observed, expected = (values if by_rows else values.T for values in (design.observed, design.expected))
    labels = design.row_labels if by_rows else design.column_labels
    pairs = np.column_stack(np.triu_indices(len(labels), 1))

    def tables(chosen: Ints) -> tuple[Floats, Floats | None]:
        return observed[chosen], expected[chosen] if design.is_one_way else None

    parts = []
    for part in np.array_split(pairs, 1 + len(pairs) * observed.shape[1] // 50_000):
        control.check()
        parts.append(_test(*tables(part), delta))
    statistics, dfs, trusted = (np.concatenate(values) for values in zip(*parts, strict=True))
    log_p = np.full(len(pairs), np.nan)
    for df in np.unique(dfs[dfs > 0]).tolist():
        log_p[dfs == df] = log_upper_tail(statistics[dfs == df], df)

    basis_log_p = np.where(trusted & (design.estimated == 0), log_p, np.nan)
    doubtful = np.flatnonzero(~trusted & ~np.isnan(log_p))
    hindrance = _hindrance(design, len(doubtful))
    if hindrance is None:
        basis_log_p[doubtful] = [exact_log_p(*tables(pairs[k]), delta, control) for k in doubtful]
    judged = ~np.isnan(basis_log_p)
    # A pair with no verdict stays in the family as p = 1, unless it has nothing to test.
    family = np.where(judged | (dfs == 0), basis_log_p, 0)
    logs = np.column_stack([log_p, holm(log_p), basis_log_p, np.where(judged, holm(family), np.nan)])

    def comparison(k: int) -> PairComparison:
        first, second = (labels[i] for i in pairs[k])
        statistic, df = float(statistics[k]), int(dfs[k])
        p, adjusted, basis_p, basis_adjusted = map(p_if_defined, logs[k].tolist())
        basis: PairBasis | None = None if basis_p is None else "chi-squared" if trusted[k] else "exact"
        obstacle = None if basis else _obstacle(statistic, df, hindrance)
        return PairComparison(
            first, second, statistic, df, p, adjusted, basis, basis_p, basis_adjusted, obstacle
        )

    return [comparison(k) for k in range(len(pairs))]


def _hindrance(design: Design, doubtful: int) -> PairObstacle | None:
    """Return what rules out an exact test for all the pairs, or None if nothing does.

    If too many pairs need one then none gets it, since testing only some would depend on their order.
    """
    if design.estimated:
        return "estimated"
    if not design.is_integer:
        return "non-integer"
    return "too-many" if doubtful > MOST_EXACT_PAIRS else None


def _obstacle(statistic: float, df: int, hindrance: PairObstacle | None) -> PairObstacle:
    if hindrance == "estimated":
        return hindrance
    if df == 0:
        return "untestable"
    return "infinite" if math.isinf(statistic) else hindrance or "too-large"


def _test(observed: Floats, weights: Floats | None, delta: float) -> tuple[Floats, Ints, NDArray[np.bool_]]:
    """Return the statistic and df of each table in a stack of pairs, and whether to trust its chi-squared p-value."""
    filled = observed.any(axis=1).sum(axis=1)
    if weights is None:
        (expected, deviation), df = expected_under_independence(observed), filled - 1
    else:
        expected = weights * observed.sum(axis=1, keepdims=True) / weights.sum(axis=1, keepdims=True)
        deviation, df = observed - expected, filled
    terms = np.where(expected > 0, contributions(observed, expected, delta, deviation), 0)
    present = np.where(expected > 0, expected, np.inf)  # An empty column is neither small nor adds to Σ 1/E.
    trusted = present.min(axis=(1, 2)) >= _LEAST_EXPECTED
    for k in np.flatnonzero(trusted):
        trusted[k] = is_delta_reliable(present[k], int(df[k]), delta)
    return terms.sum(axis=(1, 2)), df, trusted
