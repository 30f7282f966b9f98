"""This module computes Rao and Scott's (1984) correction of CR(δ) for a survey's design.

The correction does not depend on δ. The Surveys section of docs/methods.md explains it.
"""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from powerdiv.basics.arrays import Floats
from powerdiv.basics.errors import InputError
from powerdiv.basics.formatting import format_number
from powerdiv.basics.pvalue import PValue
from powerdiv.chisquared.f_tail import log_f_tail
from powerdiv.statistic.survey import Survey

# What the usual form needs in order to hold its level, as found by tests/benchmarks/survey_level.py.
_LEAST_COUNT, _LEAST_COUNT_AT_ONE_DF = 10, 50
_LEAST_CLUSTERS, _LEAST_DESIGN_DF = 12, 10
# A category with fewer effective clusters than this has an unknown sampling error.
FEWEST_CLUSTERS = 2
# A design effect this small is the rounding error of zero.
_NO_VARIATION = 1e-8


@dataclass(frozen=True)
class FTest(PValue):
    """The p-value of an F statistic `f` on `df1` and `df2` degrees of freedom."""

    f: float
    df1: float
    df2: float


@dataclass(frozen=True)
class Form:
    """One form of the Rao-Scott test, which refers F = CR(δ)/`trace` to `df1` and `df2` degrees of freedom.

    `trace` is that of Δ, the matrix whose eigenvalues are the design effects.
    """

    trace: float
    df1: float
    df2: float

    def log_p(self, uncorrected: ArrayLike) -> Floats:
        """Return ln p for values of CR(δ) that have not been divided by the design effect."""
        return log_f_tail(np.divide(uncorrected, self.trace), self.df1, self.df2)

    def test(self, uncorrected: float) -> FTest:
        """Return the F test for a value of CR(δ) that has not been divided by the design effect."""
        return FTest(float(self.log_p(uncorrected)), uncorrected / self.trace, self.df1, self.df2)


@dataclass(frozen=True, eq=False)
class RaoScott:
    """The Rao-Scott correction for one survey table.

    The `usual` form computes the design effects from the observed shares, as R and Stata do. Where it would reject
    too often, `doubt` says why, and the verdict takes the larger p-value of the two `cautious` forms. Those use the
    observed and the expected shares, with fewer denominator df.

    `effective` holds the expected counts divided by the larger of those two forms' design effects. `thinnest` names
    the category with the fewest effective clusters, and `clusters` is that number. The methods take statistics that
    are already divided by `design_effect`.
    """

    survey: Survey
    design_effect: float
    usual: Form
    cautious: tuple[Form, Form]
    effective: Floats
    thinnest: str
    clusters: float

    @classmethod
    def of(cls, survey: Survey, expected: Floats, df: int, labels: list[str]) -> "RaoScott":
        """Compute the correction for a test with these expected counts and df.

        `labels` holds the row labels followed by the column labels.
        """
        usual, null = _form(survey, survey.shares), _form(survey, expected / survey.n)
        effective = np.concatenate(survey.effective_clusters)
        # A single row is no category, and an empty category has no sampling error to estimate.
        is_category = (effective > 0) & np.repeat(np.greater(survey.shape, 1), survey.shape)
        place = int(np.where(is_category, effective, np.inf).argmin())
        clusters = float(effective[place])
        design_df = survey.df * clusters / survey.clusters
        first, second = (replace(form, df2=form.df1 * design_df) for form in (usual, null))
        counts = expected * df / max(usual.trace, null.trace)
        return cls(survey, usual.trace / df, usual, (first, second), counts, labels[place], clusters)

    @property
    def effective_n(self) -> float:
        """Return the effective sample size, which is the number of cases divided by the design effect."""
        return self.survey.n / self.design_effect

    @property
    def thinness(self) -> str:
        """Return a clause that names the category with the fewest effective clusters, and says how many it has."""
        unit = "clusters" if self.survey.is_clustered else "cases"
        return f"“{self.thinnest}” rests in effect on {format_number(self.clusters, 2)} {unit}"

    @property
    def doubt(self) -> str:
        """Return a clause that says why the usual form may reject too often, or "" if it can be trusted."""
        smallest, is_one_df = float(self.effective.min()), max(self.effective.shape) == 2
        least = _LEAST_COUNT_AT_ONE_DF if is_one_df else _LEAST_COUNT
        if self.survey.df < _LEAST_DESIGN_DF:
            return f"the design has {self.survey.df} df, and it needs {_LEAST_DESIGN_DF}"
        if self.clusters < _LEAST_CLUSTERS:
            return f"{self.thinness}, and it needs {_LEAST_CLUSTERS}"
        if smallest < least:
            return (
                f"the smallest effective expected count is {format_number(smallest, 2)}, and it needs {least}"
            )
        return ""

    @property
    def forms(self) -> tuple[Form, ...]:
        """Return the forms that the verdict uses: the cautious pair if there is a `doubt`, or else the usual one."""
        return self.cautious if self.doubt else (self.usual,)

    def usual_test(self, statistic: float) -> FTest:
        """Return the F test in its usual form, whether or not the verdict uses it."""
        return self.usual.test(statistic * self.design_effect)

    def test(self, statistic: float) -> FTest:
        """Return the F test that the verdict rests on, which has the largest p-value among the `forms`."""
        return max((form.test(statistic * self.design_effect) for form in self.forms), key=lambda t: t.log_p)

    def log_p(self, statistics: Floats) -> Floats:
        """Return ln p of the test that the verdict rests on, for each of an array of statistics."""
        return np.asarray(
            np.max([form.log_p(statistics * self.design_effect) for form in self.forms], axis=0)
        )


def _form(survey: Survey, shares: Floats) -> Form:
    """Return the form of the test that has these shares on the diagonal of D.

    With C the contrasts and V the shares' covariance, Δ = n(C′D⁻¹C)⁻¹C′D⁻¹VD⁻¹C. It has the eigenvalues of
    nQ′D^(−½)VD^(−½)Q, where Q is an orthonormal basis of D^(−½)C, and that matrix is the one computed.
    """
    contrasts = np.kron(*map(_contrasts, survey.shape))
    scale = np.divide(1, np.sqrt(shares), out=np.zeros(shares.shape), where=shares > 0).reshape(-1, 1)
    basis, sizes, _ = np.linalg.svd(scale * contrasts, full_matrices=False)
    basis = scale * basis[:, sizes > 1e-12 * sizes[0]]
    effects = survey.n * basis.T @ survey.share_covariance @ basis
    if not (trace := float(np.trace(effects))) > _NO_VARIATION:
        raise InputError(
            "The table is the same in every cluster or is fixed by the strata, so it has no sampling error "
            "to test against."
        )
    df1 = trace**2 / float((effects**2).sum())
    return Form(trace, df1, df1 * survey.df)


def _contrasts(size: int) -> Floats:
    """Return the contrast matrix K for one axis, which is an identity matrix above a row of −1."""
    return np.vstack([np.eye(size - 1), -np.ones(size - 1)]) if size > 1 else np.ones((1, 1))
