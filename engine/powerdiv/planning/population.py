"""This module defines the cell probabilities that a simulation draws from, including those of Altun's (2024) study."""

import math
from dataclasses import dataclass

import numpy as np

from powerdiv.basics.arrays import Floats
from powerdiv.basics.errors import InputError
from powerdiv.basics.notes import Note
from powerdiv.designs.design import Design
from powerdiv.designs.registry import design_for
from powerdiv.reading.objects import TableLike
from powerdiv.statistic.divergence import statistic
from powerdiv.statistic.table import Table


class NotNormalised(InputError):
    """Raised when the probabilities do not sum to 1, so that the caller can offer to rescale them."""


@dataclass(frozen=True, eq=False)
class Population:
    """The true cell probabilities of a simulation, and the `null` probabilities that the test compares them with.

    `notes` says what was assumed about either. `is_plain` is true if a drawn table can be tested as an ordinary
    table, with no parameter to fit and no special design.
    """

    probabilities: Floats
    null: Floats
    df: int
    notes: tuple[Note, ...] = ()
    is_plain: bool = True

    @property
    def is_one_way(self) -> bool:
        """Return whether the probabilities form a single row or column."""
        return 1 in self.null.shape

    @property
    def w(self) -> float:
        """Return Cohen's effect size w, which is √X² of the true probabilities against the null ones."""
        return math.sqrt(statistic(self.probabilities, self.null, 1))

    @property
    def has_effect(self) -> bool:
        """Return whether the true probabilities differ from the null ones by more than rounding."""
        return self.w > 1e-5

    def under_null(self) -> "Population":
        """Return the population whose true probabilities are this one's null probabilities."""
        return Population(self.null, self.null, self.df, self.notes)


def sums_to_one(table: Table) -> bool:
    """Return whether the table's cells sum to 1, to within 1e-6."""
    return math.isclose(table.counts.sum(), 1, abs_tol=1e-6)


def make_population(
    probabilities: TableLike, rescale: bool = False, expected: list[float] | None = None
) -> Population:
    """Build a population from cell probabilities, which must sum to 1 unless `rescale` is true.

    The null is the product of the margins. For a single row or column it is `expected`, or else equal shares.
    """
    design = design_for(probabilities, expected)
    table = design.table
    if table.layers:
        raise InputError("A simulation draws one plain table, and this one has layers.")
    if table.survey:
        raise InputError("A simulation draws simple random samples, so it takes no survey weights.")
    if not (rescale or sums_to_one(table)):
        raise NotNormalised(
            f"The probabilities sum to {table.counts.sum():.7g}, not 1. Correct them, or rescale them."
        )
    return population_of(design)


def population_of(design: Design) -> Population:
    """Return the population with a design's observed shares as the truth, and its expected shares as the null."""
    notes = (*design.table.notes, *design.notes)
    is_plain = design.is_plain_table and not design.estimated
    return Population(design.observed / design.n, design.expected / design.n, design.df, notes, is_plain)


def _product(rows: list[float], columns: list[float]) -> list[list[float]]:
    return [[round(float(cell), 6) for cell in row] for row in np.outer(rows, columns)]


# Altun (2024), Tables 1 to 3, which are products of these margins.
ALTUN_NULLS = {
    "3×3": _product([0.2, 0.3, 0.5], [0.5, 0.3, 0.2]),
    "3×4": _product([0.1, 0.2, 0.7], [0.3, 0.3, 0.2, 0.2]),
    "3×5": _product([0.3, 0.2, 0.5], [0.1, 0.1, 0.3, 0.2, 0.3]),
    "4×4": _product([0.1, 0.2, 0.3, 0.4], [0.2, 0.3, 0.1, 0.4]),
    "4×5": _product([0.2, 0.3, 0.3, 0.2], [0.1, 0.1, 0.3, 0.2, 0.3]),
    "5×5": _product([0.1, 0.1, 0.3, 0.2, 0.3], [0.1, 0.1, 0.3, 0.2, 0.3]),
}

# Altun (2024), Tables 4 to 6.
ALTUN_ALTERNATIVES = {
    "3×3": [[0.03, 0.11, 0.06], [0.2, 0.03, 0.07], [0.15, 0.22, 0.13]],
    "3×4": [[0.01, 0.04, 0.01, 0.04], [0.09, 0.03, 0.07, 0.01], [0.15, 0.3, 0.05, 0.2]],
    "3×5": [[0.09, 0.01, 0.04, 0.12, 0.04], [0.07, 0.04, 0.03, 0.01, 0.05], [0.1, 0.12, 0.15, 0.05, 0.08]],
    "4×4": [
        [0.05, 0.01, 0.03, 0.01],
        [0.01, 0.02, 0.1, 0.07],
        [0.1, 0.02, 0.08, 0.1],
        [0.15, 0.04, 0.1, 0.11],
    ],
    "4×5": [
        [0.1, 0.05, 0.01, 0.02, 0.02],
        [0.1, 0.1, 0.05, 0.03, 0.02],
        [0.1, 0.1, 0.05, 0.03, 0.02],
        [0.1, 0.05, 0.01, 0.01, 0.03],
    ],
    "5×5": [
        [0.015, 0.015, 0.04, 0.01, 0.02],
        [0.02, 0.02, 0.015, 0.03, 0.015],
        [0.02, 0.04, 0.07, 0.09, 0.08],
        [0.03, 0.04, 0.03, 0.07, 0.03],
        [0.04, 0.06, 0.06, 0.09, 0.05],
    ],
}

# The thirteen statistics that the paper compares.
ALTUN_DELTAS = (-0.5, 0.0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 2 / 3, 0.7, 0.8, 0.9, 1.0)
