"""This module makes the report table of further tests for a 2×2 table."""

from powerdiv.answer.analysis import Analysis
from powerdiv.answer.followup.fourfold import fisher_mid_p, n_minus_1
from powerdiv.basics.formatting import format_fixed, format_p
from powerdiv.basics.pvalue import PValue
from powerdiv.exact.ordering import observed_statistic
from powerdiv.report.model import P_VALUE, ReportTable
from powerdiv.statistic.family import member

_PURPOSES = (
    "N − 1 suits expected counts of 1 or more",
    "Mid-p is less cautious than Fisher's test, but may reject too often",
    "The unconditional test (Barnard's, at δ = 1) is exact when the rows are two groups of fixed size",
)
# A column total of 1 forces a zero cell, and some common probability gives that total a chance of 1/e or more.
_POWERLESS = "For δ ≤ −1 its p is never small, since every table with a zero counts as extreme"


def fourfold_tests(analysis: Analysis, unconditional: PValue | str | None) -> ReportTable:
    """Return a table of the N − 1 chi-squared test, Fisher's mid-p and the unconditional exact test.

    `unconditional` is the last test's p-value, or the reason why there is none, or None while it is being found.
    """
    design, alpha = analysis.design, analysis.alpha
    scaled, obstacle = n_minus_1(design), design.why_not_exact
    if isinstance(unconditional, PValue):
        shown = format_p(unconditional, 3, alpha)
    else:
        shown = "running…" if unconditional is None else format_p(None)
    rows = [
        ["N − 1 chi-squared", format_fixed(scaled.x), format_p(scaled, 3, alpha)],
        ["Fisher's mid-p", "", format_p(None if obstacle else fisher_mid_p(design), 3, alpha)],
        [
            f"Unconditional exact, by {member(analysis.delta).symbol}",
            format_fixed(observed_statistic(design, analysis.delta)),
            shown,
        ],
    ]
    reason = obstacle or (unconditional if isinstance(unconditional, str) else "")
    reason = reason or (_POWERLESS if analysis.delta <= -1 else "")
    sentences = [*_PURPOSES, reason.removesuffix(".")] if reason else _PURPOSES
    return ReportTable.of(". ".join(sentences), ["Test", "Statistic", P_VALUE], rows)
