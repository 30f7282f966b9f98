"""This module splits the statistic into parts, given stated margins (Altun, 2024, (2.1))."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from powerdiv.basics.arrays import Floats
from powerdiv.basics.errors import InputError
from powerdiv.basics.pvalue import PValue, p_if_defined
from powerdiv.chisquared.reference import log_upper_tail
from powerdiv.designs.design import Design
from powerdiv.designs.goodness_of_fit import proportions
from powerdiv.statistic.divergence import statistic


@dataclass(frozen=True)
class PartOfStatistic:
    """One named part of the statistic, with its df and its chi-squared p-value if it has one."""

    name: str
    statistic: float
    df: int
    p: PValue | None


@dataclass(frozen=True)
class Partition:
    """The split of CR(δ) into `parts` for the rows, the columns and the association, followed by the total.

    `remainder` is the total minus the other three parts, and is 0 for G².
    """

    parts: tuple[PartOfStatistic, ...]
    remainder: float


def partition(
    design: Design,
    delta: float,
    row_weights: Sequence[float] | None,
    column_weights: Sequence[float] | None,
) -> Partition:
    """Test a two-way table against stated row and column proportions, and split the statistic into its parts.

    The weights may be in any scale, and None stands for equal proportions.
    """
    if "parts" not in design.follow_ups:
        raise InputError("Splitting the statistic needs a table with at least two rows and two columns.")
    counts = design.table.counts
    r, c = counts.shape
    rows = np.array(proportions(row_weights or [1] * r, r, "stated row"), dtype=np.float64)[:, None]
    columns = np.array(proportions(column_weights or [1] * c, c, "stated column"), dtype=np.float64)[None]

    def part(name: str, value: Floats, df: int) -> PartOfStatistic:
        return PartOfStatistic(name, float(value), df, p_if_defined(float(log_upper_tail(value, df))))

    parts = (
        part("Rows", statistic(counts.sum(axis=1, keepdims=True), design.n * rows, delta), r - 1),
        part("Columns", statistic(counts.sum(axis=0, keepdims=True), design.n * columns, delta), c - 1),
        part("Association", statistic(design.observed, design.expected, delta, design.deviation), design.df),
        part("Total", statistic(counts, design.n * rows * columns, delta), r * c - 1),
    )
    remainder = parts[-1].statistic - sum(each.statistic for each in parts[:-1])
    is_rounding = math.isfinite(remainder) and abs(remainder) <= 1e-12 * parts[-1].statistic
    return Partition(parts, 0.0 if is_rounding else remainder)
