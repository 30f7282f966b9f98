"""This module defines the tests of independence and goodness of fit for a table with survey weights."""

import math
from dataclasses import dataclass, field

import numpy as np

from powerdiv.basics import sources
from powerdiv.basics.arrays import Floats
from powerdiv.basics.errors import InputError
from powerdiv.designs.design import Design, FollowUp
from powerdiv.designs.goodness_of_fit import GoodnessOfFit
from powerdiv.designs.independence import Independence
from powerdiv.designs.rao_scott import RaoScott


@dataclass(frozen=True, eq=False)
class Surveyed(Design):
    """A mixin that adds the Rao-Scott correction to a design.

    A survey is not a simple random sample, so this turns off all that assumes one: exact and Monte Carlo tests,
    follow-up tests and adjusted residuals.
    """

    is_plain_table = False

    rao_scott: RaoScott = field(init=False)

    def __post_init__(self) -> None:
        if self.estimated:
            raise InputError("Rao and Scott's test cannot allow for estimated parameters.")
        assert self.table.survey
        kept = self.table.survey.regrouped(self.rows[:, None].tolist(), self.columns[:, None].tolist())
        labels = [*self.row_labels, *self.column_labels]
        vars(self).update(rao_scott=RaoScott.of(kept, self.expected, self.df, labels))

    @property
    def n(self) -> float:
        """Return the unweighted number of cases."""
        return self.rao_scott.survey.n

    @property
    def why_not_exact(self) -> str:
        return "Exact and Monte Carlo tests assume a simple random sample, so they take no survey weights."

    @property
    def sources(self) -> tuple[str, ...]:
        return (sources.RAO_SCOTT,)

    @property
    def follow_ups(self) -> tuple[FollowUp, ...]:
        return ()

    @property
    def residual_variance(self) -> Floats:
        return np.full(self.observed.shape, math.nan)


class SurveyedIndependence(Surveyed, Independence):
    """The Rao-Scott test of independence for a two-way table with survey weights."""

    title = "Rao-Scott test of independence"


class SurveyedFit(Surveyed, GoodnessOfFit):
    """The Rao-Scott test of stated proportions for a one-way table with survey weights."""

    title = "Rao-Scott goodness-of-fit test"
