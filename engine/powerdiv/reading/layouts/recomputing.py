"""This module checks whether printed numbers can be recomputed from the counts, which is evidence in any language."""

from functools import cached_property

import numpy as np

from powerdiv.basics.arrays import Bools, Floats

# The tolerance is half a unit of the last digit, and a little more for a figure that was rounded twice.
_ROUNDING = 0.56


def agree(printed: Floats, steps: Floats, true: Floats) -> Bools:
    """Return, for each printed figure, whether it is the true value to within rounding. A blank always agrees.

    `steps` has the unit of each figure's last digit.
    """
    return np.asarray(
        np.isnan(printed) | (np.abs(printed - true) <= _ROUNDING * steps + 1e-9 * np.abs(printed))
    )


class Formulas:
    """The quantities that are commonly printed beside a table of counts, against which printed figures are matched.

    Each is a column with a value for every row of the counts.
    """

    def __init__(self, counts: Floats) -> None:
        self._counts = counts
        self._rows, self._columns = counts.sum(axis=1, keepdims=True), counts.sum(axis=0, keepdims=True)

    @cached_property
    def _shares(self) -> list[Floats]:
        """Return each count as a proportion of its row, of its column and of the whole table."""
        with np.errstate(all="ignore"):
            return [
                np.nan_to_num(self._counts / total, posinf=0, neginf=0)
                for total in (self._rows, self._columns, self._rows.sum())
            ]

    @cached_property
    def _fit(self) -> list[Floats]:
        """Return the expected counts, the raw, Pearson and adjusted residuals, and the contributions to Pearson's
        X².

        A table of one row or one column is taken to expect equal shares.
        """
        counts, n = self._counts, self._rows.sum()
        with np.errstate(all="ignore"):
            expected = (
                np.full_like(counts, counts.mean()) if 1 in counts.shape else self._rows * self._columns / n
            )
            pearson = (counts - expected) / np.sqrt(expected)
            adjusted = pearson / np.sqrt((1 - self._rows / n) * (1 - self._columns / n))
        return [expected, counts - expected, pearson, adjusted, pearson**2]

    @cached_property
    def _whole_columns(self) -> Floats:
        """Return the columns that may be printed as whole numbers: percentages, running sums, expected counts, O −
        E.
        """
        margin = self._shares[2].sum(axis=1, keepdims=True)
        running = [self._shares[1].cumsum(axis=0), margin.cumsum(axis=0)]
        shares = np.hstack([*self._shares, margin, np.ones_like(margin), *running])
        remaining = self._counts[::-1].cumsum(axis=0)[::-1]
        return np.hstack(
            [100 * shares, self._counts.cumsum(axis=0), self._rows.cumsum(axis=0), remaining, *self._fit[:2]]
        )

    @cached_property
    def _other_columns(self) -> Floats:
        """Return the columns that are tried only for figures with decimals: proportions, rates per 1,000 and
        `_fit`.
        """
        return np.hstack([self._whole_columns / 100, 1000 * self._shares[0], *self._fit])

    def give(self, printed: Floats, steps: Floats) -> bool:
        """Return whether a printed column can be recomputed from the counts, to within its rounding.

        It may be a percentage, a running sum, an expected count or a raw residual. With decimals, it may also be a
        proportion, a rate per 1,000, a standardised residual or a contribution.
        """
        tables = [self._whole_columns, *([self._other_columns] if (steps < 1).any() else [])]
        return not np.isnan(printed).all() and any(
            agree(printed[:, None], steps[:, None], table).all(axis=0).any() for table in tables
        )

    def give_every_cell(self, printed: Floats, steps: Floats) -> bool:
        """Return whether one formula, such as the row percentage, gives the figure printed beside every count."""
        tables = [*(100 * shares for shares in self._shares), *self._shares, *self._fit]
        return any(agree(printed, steps, table).all() for table in tables)


def share_one_base(counts: Floats, printed: Floats, steps: Floats) -> bool:
    """Return whether one total, perhaps of more cases than are shown, could give all these percentages."""
    known = (counts > 0) & ~np.isnan(printed)
    with np.errstate(over="ignore"):
        low, high = ((printed[known] + way * _ROUNDING * steps[known]) / counts[known] for way in (-1, 1))
    return bool(known.any() and low.max() <= high.min())
