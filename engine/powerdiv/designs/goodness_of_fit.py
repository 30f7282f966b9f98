"""This module defines the goodness-of-fit test of one row or column of counts against stated proportions."""

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property
from typing import Self

import numpy as np

from powerdiv.basics.arrays import Floats
from powerdiv.basics.errors import InputError
from powerdiv.basics.formatting import format_number
from powerdiv.basics.limits import MIN_POSITIVE_COUNT, check_whole
from powerdiv.designs.design import Design, FollowUp, Working, share_of_others
from powerdiv.designs.nulls.null import Null
from powerdiv.designs.nulls.total import Total
from powerdiv.designs.options import DesignOptions, Orientation
from powerdiv.designs.rescaling import rescaling_notes
from powerdiv.statistic.table import Table


class GoodnessOfFit(Design):
    """The test of a one-way table against the stated proportions, or against equal ones if none are stated.

    Every category is tested, including the empty ones.
    """

    title = "goodness-of-fit test"
    finding = "against the expected shares"
    given = "total"
    is_plain_table = True
    takes_proportions = True

    @classmethod
    def suits(cls, table: Table) -> bool:
        return 1 in table.counts.shape

    @classmethod
    def of(cls, table: Table, stated: DesignOptions) -> Self:
        counts, weights = table.counts, stated.weights
        if counts.size < 2:
            raise InputError("There is only one count, and a test needs at least two categories.")
        estimated = check_whole(stated.estimated, "The number of estimated parameters", 0, counts.size - 2)
        observed = [Fraction(count) for count in counts.ravel().tolist()]
        n = sum(observed)
        shares = proportions([1.0] * counts.size if weights is None else weights, counts.size)
        expected = [n * share for share in shares]
        deviation = [o - e for o, e in zip(observed, expected, strict=True)]
        return cls(
            table,
            rows=np.arange(counts.shape[0]),
            columns=np.arange(counts.shape[1]),
            observed=counts,
            expected=np.array(expected, dtype=np.float64).reshape(counts.shape),
            deviation=np.array(deviation, dtype=np.float64).reshape(counts.shape),
            df=counts.size - 1 - estimated,
            estimated=estimated,
            notes=() if weights is None else rescaling_notes(weights, float(n)),
        )

    @cached_property
    def null(self) -> Null:
        return Total(self.observed, self.expected, self.deviation)

    @property
    def follow_ups(self) -> tuple[FollowUp, ...]:
        return ("pairs",) if self.observed.size > 2 else ()

    @property
    def subject(self) -> str:
        return "departure from the expected proportions"

    @property
    def hypotheses(self) -> tuple[str, str]:
        title = self.one_way_title
        categories = f"The categories of {title}" if title else "The categories"
        is_even = not self.estimated and (self.expected == self.expected[0, 0]).all()
        shares = "equal proportions" if is_even else "the expected proportions"
        return f"{categories} occur in {shares}.", f"{categories} do not occur in {shares}."

    def direction(self, is_greater: bool) -> str:
        first = self.one_way_labels[0]
        share = format_number(100 * self.expected[0, 0] / self.n, 4)
        return f"the share of “{first}” is {'above' if is_greater else 'below'} {share}%"

    @property
    def orientation(self) -> Orientation:
        """Return the categories that a one-sided claim refers to: both of two, and otherwise only the first.

        With more than two categories, a claim about the first says nothing about any other.
        """
        labels = self.one_way_labels if len(self.one_way_labels) == 2 else self.one_way_labels[:1]
        return Orientation("share", columns=labels) if len(self.rows) == 1 else Orientation("share", labels)

    @property
    def fisher_name(self) -> str:
        return "Multinomial"

    @property
    def expected_working(self) -> Working:
        return Working(r"n \times \mathrm{proportion}", r"# \times #", (self.n, self.expected[0, 0] / self.n))

    @property
    def df_working(self) -> Working:
        return one_way_df(self.observed.size, self.estimated)

    @property
    def residual_variance(self) -> Floats:
        return share_of_others(self.expected) * (math.nan if self.estimated else 1)


def one_way_df(categories: int, estimated: int) -> Working:
    """Return the formula and the numbers that give a one-way table's degrees of freedom."""
    if not estimated:
        return Working(r"\mathrm{categories} - 1", "# - 1", (categories,))
    return Working(
        r"\mathrm{categories} - 1 - \mathrm{estimated\ parameters}", "# - 1 - #", (categories, estimated)
    )


def proportions(weights: Sequence[float], size: int, name: str = "expected") -> list[Fraction]:
    """Check that there are `size` positive weights, and return them as exact fractions that sum to 1.

    Each weight is taken as the decimal that was written, so 0.1 is 1/10. `name` describes them in error messages.
    """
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
