"""What the null hypothesis expects of a table: independence, or stated proportions."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from numpy.typing import ArrayLike

from powerdiv.basics.arrays import Floats, Ints
from powerdiv.basics.errors import InputError
from powerdiv.basics.limits import MIN_POSITIVE_COUNT, check_whole
from powerdiv.basics.notes import Note
from powerdiv.statistic.table import Table, as_table


@dataclass(frozen=True, eq=False)
class NullModel:
    """A table made ready for testing.

    The arrays have two dimensions, and cover the `rows` and `columns` of `table` that were kept.
    `deviation` is O − E, correct to the last bit even where E is too large to hold its fraction.
    """

    table: Table
    rows: Ints
    columns: Ints
    observed: Floats
    expected: Floats
    deviation: Floats
    df: int
    estimated: int
    notes: tuple[Note, ...]

    @property
    def n(self) -> float:
        return float(self.observed.sum())

    @property
    def is_goodness_of_fit(self) -> bool:
        return 1 in self.observed.shape

    @property
    def is_integer(self) -> bool:
        return bool((self.observed == np.floor(self.observed)).all())

    @property
    def row_labels(self) -> list[str]:
        return [self.table.row_labels[row] for row in self.rows]

    @property
    def column_labels(self) -> list[str]:
        return [self.table.column_labels[column] for column in self.columns]

    def in_table_shape(self, values: Floats) -> Floats:
        """Per-cell values laid out like the original table, with NaN in the cells left out."""
        whole = np.full(self.table.counts.shape, np.nan)
        whole[np.ix_(self.rows, self.columns)] = values
        return whole


def null_model(
    table: Table | ArrayLike, expected: Sequence[float] | None = None, estimated: int = 0
) -> NullModel:
    """Goodness of fit for a single row or column, and independence for any other table."""
    table = as_table(table)
    if not table.counts.any():
        raise InputError("Every count is zero, so the table is empty and there is nothing to test.")
    if 1 in table.counts.shape:
        return _goodness_of_fit(table, expected, estimated)
    if expected is not None or estimated:
        raise InputError(
            "Expected proportions and estimated parameters belong to a goodness-of-fit test, "
            "which needs a single row or column."
        )
    return _independence(table)


def proportions(weights: Sequence[float], size: int, name: str = "expected") -> list[Fraction]:
    """Weights scaled to sum to 1, taking each as the decimal that was written."""
    if len(weights) != size:
        raise InputError(f"There are {len(weights)} {name} proportions for {size} categories.")
    for place, weight in enumerate(weights, 1):
        if not (math.isfinite(weight) and weight > 0):
            fault = "zero" if weight == 0 else f"negative ({weight:g})" if weight < 0 else "not finite"
            raise InputError(f"The {name} proportion of category {place} is {fault}; it must be positive.")
    exact = [Fraction(repr(float(weight))) for weight in weights]
    total = sum(exact)
    if min(exact) / total < MIN_POSITIVE_COUNT:
        raise InputError(f"One of the {name} proportions is under the limit of {MIN_POSITIVE_COUNT:g}.")
    return [weight / total for weight in exact]


def _goodness_of_fit(table: Table, weights: Sequence[float] | None, estimated: int) -> NullModel:
    counts = table.counts
    if counts.size < 2:
        raise InputError("There is only one count, and a test needs at least two categories.")
    estimated = check_whole(estimated, "The number of estimated parameters", 0, counts.size - 2)
    observed = [Fraction(count) for count in counts.ravel().tolist()]
    n = sum(observed)
    shares = proportions([1.0] * counts.size if weights is None else weights, counts.size)
    expected = [n * share for share in shares]
    deviation = [o - e for o, e in zip(observed, expected, strict=True)]
    return NullModel(
        table,
        rows=np.arange(counts.shape[0]),
        columns=np.arange(counts.shape[1]),
        observed=counts,
        expected=np.array(expected, dtype=np.float64).reshape(counts.shape),
        deviation=np.array(deviation, dtype=np.float64).reshape(counts.shape),
        df=counts.size - 1 - estimated,
        estimated=estimated,
        notes=(),
    )


def _independence(table: Table) -> NullModel:
    filled_rows, filled_columns = table.counts.any(axis=1), table.counts.any(axis=0)
    rows, columns = np.flatnonzero(filled_rows), np.flatnonzero(filled_columns)
    if min(len(rows), len(columns)) < 2:
        kind = "row" if len(rows) < 2 else "column"
        raise InputError(
            f"Only one {kind} has counts, and a test of independence needs at least two. "
            f"For goodness of fit, remove the empty {kind}s."
        )
    observed = table.counts[np.ix_(rows, columns)]
    df = (len(rows) - 1) * (len(columns) - 1)
    empty = [f"row “{table.row_labels[i]}”" for i in np.flatnonzero(~filled_rows)]
    empty += [f"column “{table.column_labels[j]}”" for j in np.flatnonzero(~filled_columns)]
    notes: tuple[Note, ...] = ()
    if empty:
        named = ", ".join(empty[:4]) + (f" and {len(empty) - 4} more" if len(empty) > 4 else "")
        notes = (Note("empty-dropped", f"Left out because empty: {named}. That makes df = {df}."),)
    expected, deviation = expected_under_independence(observed)
    return NullModel(table, rows, columns, observed, expected, deviation, df, 0, notes)


def expected_under_independence(observed: Floats) -> tuple[Floats, Floats]:
    """E = row total × column total / n and O − E, for a table or a stack of tables."""
    row_totals = observed.sum(axis=-1, keepdims=True)
    column_totals = observed.sum(axis=-2, keepdims=True)
    n = row_totals.sum(axis=-2, keepdims=True)
    # O·n and the margins' product agree in their leading digits when O ≈ E, so both are kept whole.
    scaled, scaled_error = _two_product(observed, n)
    product, product_error = _two_product(row_totals, column_totals)
    return product / n, ((scaled - product) + (scaled_error - product_error)) / n


def _two_product(a: Floats, b: Floats) -> tuple[Floats, Floats]:
    """a·b as its rounded value and the exact remainder (Dekker, 1971)."""

    def halves(x: Floats) -> tuple[Floats, Floats]:
        spread = x * (2**27 + 1)
        high = spread - (spread - x)
        return high, x - high

    (a_high, a_low), (b_high, b_low) = halves(a), halves(b)
    product = a * b
    return product, a_high * b_high - product + a_high * b_low + a_low * b_high + a_low * b_low
