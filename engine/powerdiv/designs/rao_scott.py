"""Rao and Scott's (1984) correction of CR(δ) for a survey's design. Nothing in it depends on δ."""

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
# With fewer effective clusters, a category's sampling error is unknown.
FEWEST_CLUSTERS = 2
# A design effect this small is the rounding error of zero.
_NO_VARIATION = 1e-8


@dataclass(frozen=True)
class FTest(PValue):
    f: float
    df1: float
    df2: float


@dataclass(frozen=True)
class Form:
    """F = CR(δ)/`trace`, on `df1` and `df2` degrees of freedom."""

    trace: float
    df1: float
    df2: float

    def log_p(self, uncorrected: ArrayLike) -> Floats:
        return log_f_tail(np.divide(uncorrected, self.trace), self.df1, self.df2)

    def test(self, uncorrected: float) -> FTest:
        return FTest(float(self.log_p(uncorrected)), uncorrected / self.trace, self.df1, self.df2)


@dataclass(frozen=True, eq=False)
class RaoScott:
    """The `usual` form has the observed shares in D, as in R and Stata.

    Where it would reject too often, `doubt` says why, and the verdict takes the larger p-value of the two
    `cautious` forms. `effective` are the expected counts over the design effect. `thinnest` names the category
    with the fewest effective `clusters`. The methods take statistics that are divided by `design_effect`.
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
        """`labels` are those of the rows and then the columns."""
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
        return self.survey.n / self.design_effect

    @property
    def thinness(self) -> str:
        unit = "clusters" if self.survey.is_clustered else "cases"
        return f"“{self.thinnest}” rests in effect on {format_number(self.clusters, 2)} {unit}"

    @property
    def doubt(self) -> str:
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
        return self.cautious if self.doubt else (self.usual,)

    def usual_test(self, statistic: float) -> FTest:
        return self.usual.test(statistic * self.design_effect)

    def test(self, statistic: float) -> FTest:
        """The one that bears the verdict."""
        return max((form.test(statistic * self.design_effect) for form in self.forms), key=lambda t: t.log_p)

    def log_p(self, statistics: Floats) -> Floats:
        return np.asarray(
            np.max([form.log_p(statistics * self.design_effect) for form in self.forms], axis=0)
        )


def _form(survey: Survey, shares: Floats) -> Form:
    """Δ = n(C′D⁻¹C)⁻¹C′D⁻¹VD⁻¹C has the eigenvalues of nQ′D^(−½)VD^(−½)Q, for an orthonormal basis Q of D^(−½)C."""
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
    """K: the identity over a row of −1."""
    return np.vstack([np.eye(size - 1), -np.ones(size - 1)]) if size > 1 else np.ones((1, 1))
