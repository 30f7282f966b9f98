"""This module defines the designs for ordered categories, which report a test for trend beside CR(δ)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Self

import numpy as np

from powerdiv.basics import sources
from powerdiv.basics.arrays import Floats
from powerdiv.basics.errors import InputError
from powerdiv.basics.notes import Note
from powerdiv.designs.design import Design
from powerdiv.designs.independence import Independence
from powerdiv.designs.layered import Layered
from powerdiv.designs.linear_test import LinearTest
from powerdiv.designs.mantel_haenszel import leeway, trend_weights
from powerdiv.designs.options import DesignOptions, Orientation
from powerdiv.designs.scores import scores_for
from powerdiv.statistic.table import Table


@dataclass(frozen=True, eq=False)
class Ordered(Independence):
    """The test of independence, with the linear-by-linear test for trend as its `linear_test`.

    `row_scores` and `column_scores` have one score for each row and column that was kept.
    """

    options = ("row_scores", "column_scores")

    row_scores: Floats
    column_scores: Floats

    @classmethod
    def of(cls, table: Table, stated: DesignOptions) -> Self:
        if not cls.suits(table):
            raise InputError(
                "A test for trend needs a two-way table, with at least two rows and two columns."
            )
        plain = Independence.of(table, stated)
        rows, row_notes = scores_for("row", table.row_labels, plain.rows, stated)
        columns, column_notes = scores_for("column", table.column_labels, plain.columns, stated)
        notes = (*row_notes, *column_notes, *plain.notes)
        return cls(**vars(replace(plain, notes=notes)), row_scores=rows, column_scores=columns)

    @property
    def sources(self) -> tuple[str, ...]:
        return (sources.MANTEL_TREND,)

    @cached_property
    def _products(self) -> Floats:
        """Return the product of each cell's standardised row score and column score."""
        rows = _standardised(self.row_scores, self.observed.sum(axis=1))
        return np.outer(rows, _standardised(self.column_scores, self.observed.sum(axis=0)))

    @property
    def r(self) -> float:
        """Return the Pearson correlation of the row and column scores over all the cases."""
        return float(np.clip((self._products * self.deviation).sum() / self.n, -1, 1))

    @cached_property
    def linear_test(self) -> LinearTest:
        """Return the linear-by-linear test for trend, whose statistic is (n − 1)r²."""
        weights = self._products.ravel() * (math.sqrt(max(self.n - 1, 0)) / self.n)
        scores = self.row_scores, self.column_scores
        return _trend(self, self.observed[None], self.row_labels, scores, weights, self.expected)


@dataclass(frozen=True, eq=False)
class OrderedInLayers(Layered):
    """The test of independence within layers, with Mantel's (1963) test for a trend that the layers share."""

    options = Ordered.options

    row_scores: Floats
    column_scores: Floats

    @classmethod
    def of(cls, table: Table, stated: DesignOptions) -> Self:
        plain = Layered.of(table, stated)
        rows, row_notes = scores_for("row", plain.categories, np.arange(len(plain.categories)), stated)
        columns, column_notes = scores_for("column", table.column_labels, plain.columns, stated)
        if not trend_weights(plain.cube, rows, columns).any():
            raise InputError(
                "No layer has cases with two row scores and two column scores, so there is no trend."
            )
        notes = (*row_notes, *column_notes, *plain.notes)
        return cls(**vars(replace(plain, notes=notes)), row_scores=rows, column_scores=columns)

    @cached_property
    def linear_test(self) -> LinearTest:
        """Return Mantel's test for trend, which sums the scores' covariance over the layers."""
        scores = self.row_scores, self.column_scores
        weights = trend_weights(self.cube, *scores).take(self.cells)
        trend = _trend(self, self.cube, self.categories, scores, weights, leeway(self.cube))
        return replace(
            trend,
            title="Mantel test for trend",
            hypotheses=(
                "The scores are uncorrelated in each layer.",
                "They rise or fall together across the layers.",
            ),
            direction=lambda is_greater: f"{trend.direction(is_greater)} {self.within}",
            rule=r"(\sum \mathrm{covariance})^{2} / \sum \mathrm{variance}",
        )

    @property
    def sources(self) -> tuple[str, ...]:
        return (sources.MANTEL_TREND, *super().sources)

    def notes_at(self, alpha: float) -> tuple[Note, ...]:
        """Return the design's notes, without those that `Layered` adds about pooling."""
        return self.notes


def _trend(
    design: Design,
    layers: Floats,
    rows: Sequence[str],
    scores: tuple[Floats, Floats],
    weights: Floats,
    pooled: Floats,
) -> LinearTest:
    """Build the test for trend whose z statistic is Σ `weights` × (O − E)."""
    return LinearTest(
        key="trend",
        name="Trend",
        title="linear-by-linear test for trend",
        finding="of a trend",
        subject=f"linear {design.subject}",
        hypotheses=("The row and column scores are uncorrelated.", "The scores rise or fall together."),
        direction=partial(
            _slope, _ends(rows, scores[0]), _ends(design.column_labels, scores[1]), layers.shape[1:]
        ),
        contrast="# looks for any association. Trend looks for a steady rise or fall, and δ plays no part in it.",
        rule="(n - 1) r^{2}",
        components=weights[None] @ design.deviation.ravel(),
        components_of=lambda deviations: weights[None] @ deviations,
        layers=layers,
        pooled=pooled,
        scores=scores,
        orientation=Orientation(
            "association", _by_score(rows, scores[0]), _by_score(design.column_labels, scores[1])
        ),
    )


def _by_score(labels: Sequence[str], scores: Floats) -> list[str]:
    return [labels[place] for place in np.argsort(scores, kind="stable")]


def _ends(labels: Sequence[str], scores: Floats) -> tuple[str, str]:
    return labels[int(scores.argmin())], labels[int(scores.argmax())]


def _slope(rows: tuple[str, str], columns: tuple[str, str], shape: tuple[int, ...], is_greater: bool) -> str:
    """Return a clause that words a rising or falling trend, given the lowest and highest label on each axis.

    A variable with two categories is taken as the outcome. If both or neither have two, the columns are the
    outcome.
    """
    steps, (low, high) = (columns, rows) if shape[0] == 2 < shape[1] else (rows, columns)
    way = f"from “{steps[0]}” to “{steps[1]}”"
    if 2 in shape:
        return f"the share of “{low}” {'falls' if is_greater else 'rises'} {way}"
    return f"the cases shift toward “{high if is_greater else low}” {way}"


def _standardised(scores: Floats, totals: Floats) -> Floats:
    spread = (scores - scores.min()) / np.ptp(scores)
    centred = spread - spread @ totals / totals.sum()
    return np.asarray(centred / math.sqrt(centred**2 @ totals / totals.sum()))
