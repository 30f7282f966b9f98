"""A two-way table whose categories have an order, with the test for trend beside CR(δ)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from powerdiv.basics.arrays import Floats, Ints
from powerdiv.basics.errors import InputError
from powerdiv.basics.limits import check_number
from powerdiv.designs.companion import Companion
from powerdiv.designs.design import Stated
from powerdiv.designs.independence import Independence
from powerdiv.statistic.table import Table

_LARGEST_SCORE = 1e100


@dataclass(frozen=True, eq=False)
class Ordered(Independence):
    """The scores are those of the rows and columns that were kept."""

    row_scores: Floats
    column_scores: Floats

    @classmethod
    def of(cls, table: Table, stated: Stated) -> Self:
        if not cls.suits(table):
            raise InputError(
                "A test for trend needs a two-way table, with at least two rows and two columns."
            )
        plain = Independence.of(table, stated)
        return cls(
            **vars(plain),
            row_scores=_scores(stated.row_scores, plain.rows, len(table.row_labels), "row"),
            column_scores=_scores(stated.column_scores, plain.columns, len(table.column_labels), "column"),
        )

    @cached_property
    def _products(self) -> Floats:
        """Each cell's product of standardised scores."""
        rows = _standardised(self.row_scores, self.observed.sum(axis=1))
        return np.outer(rows, _standardised(self.column_scores, self.observed.sum(axis=0)))

    @property
    def r(self) -> float:
        """The correlation of the row and column scores."""
        return float(np.clip((self._products * self.deviation).sum() / self.n, -1, 1))

    @cached_property
    def companion(self) -> Companion:
        n, products, expected = self.n, self._products.ravel(), self.expected.reshape(-1, 1)
        scale = max(n - 1, 0)
        return Companion(
            key="trend",
            name="Trend",
            title="linear-by-linear test for trend",
            finding="a trend",
            subject=f"linear {self.subject}",
            hypotheses=("The row and column scores are uncorrelated.", "The scores rise or fall together."),
            contrast="# looks for any association. Trend looks for a steady rise or fall, and δ plays no part in it.",
            rule="(n - 1) r^{2}",
            statistic=scale * self.r**2,
            df=1,
            pooled=self.expected,
            inputs=self.row_scores.tobytes() + self.column_scores.tobytes(),
            score=lambda tables: scale * (products @ (tables - expected) / n) ** 2,
        )


def _scores(stated: Sequence[float] | None, kept: Ints, size: int, kind: str) -> Floats:
    if stated is None:
        return kept.astype(np.float64) + 1
    if len(stated) != size:
        raise InputError(f"There are {len(stated)} {kind} scores for {size} {kind}s.")
    scores = np.array([check_number(score, f"A {kind} score") for score in stated], dtype=np.float64)
    if not (np.abs(scores) <= _LARGEST_SCORE).all():
        raise InputError(f"Each {kind} score must be finite, up to a limit of {_LARGEST_SCORE:g}.")
    if np.ptp(scores[kept]) == 0:
        raise InputError(f"The {kind}s that have counts all have the same score, so there can be no trend.")
    return scores[kept]


def _standardised(scores: Floats, totals: Floats) -> Floats:
    spread = (scores - scores.min()) / np.ptp(scores)
    centred = spread - spread @ totals / totals.sum()
    return np.asarray(centred / math.sqrt(centred**2 @ totals / totals.sum()))
