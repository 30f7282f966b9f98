"""This module works out the steps from a survey's weighted statistic to Rao and Scott's F and its p-value."""

from powerdiv.answer.result import Result
from powerdiv.answer.tested import SurveyResult
from powerdiv.basics.formatting import format_count, format_number
from powerdiv.chisquared.f_tail import critical_f
from powerdiv.report.model import Block, Formula, Paragraph
from powerdiv.report.p_wording import f_name
from powerdiv.report.steps.decision_steps import against_alpha, symbol
from powerdiv.report.steps.tail_steps import rounded


def correction_steps(result: Result, tested: SurveyResult) -> list[Block]:
    """Return the working of the Rao-Scott correction, which gives F and its two df, or nothing if there is no F."""
    rao_scott, test = tested.rao_scott, tested.tail
    if not test:
        return []
    analysis, survey, effect = result.analysis, rao_scott.survey, rao_scott.design_effect
    usual, units = rao_scott.usual_test(analysis.statistic), "clusters" if survey.is_clustered else "cases"
    steps: list[Block] = [
        Paragraph(
            f"O was each cell's weighted share of the {format_count(survey.n)} cases. Those shares vary more, or "
            "less, than a simple random sample's would. The mean design effect d says by how much. It comes from "
            f"how the {units} differ within their strata, and here d = {format_number(effect, 4)}."
        ),
        Formula(
            rf"F = \frac{{{symbol(analysis)}}}{{d \times \mathrm{{df}}}} = "
            rf"\frac{{{rounded(analysis.statistic * effect)}}}{{{rounded(effect)} \times {analysis.df}}} = "
            f"{rounded(usual.f)}"
        ),
        Paragraph(
            f"The first df of F is {format_number(usual.df1, 4)}, which is less than the table's if the cells' "
            f"design effects differ. The second is that times ({units} − strata):"
        ),
        Formula(
            rf"\mathrm{{df}}_{{2}} = {rounded(usual.df1)} \times ({survey.clusters} - {survey.strata}) = "
            f"{rounded(usual.df2)}"
        ),
    ]
    if rao_scott.doubt:
        steps.append(
            Paragraph(
                f"That form may reject too often here: {rao_scott.doubt}. The cautious form also finds d from "
                "the expected shares, keeps the larger p-value, and has fewer df. It gives "
                f"{f_name(test)} = {format_number(test.f, 4)}."
            )
        )
    return steps


def f_comparison(result: Result, tested: SurveyResult) -> list[Block]:
    """Return the step that compares F with its critical value and p with α, or nothing if there is no verdict.

    A one-sided test compares only p with α.
    """
    test, alpha = tested.tail, result.settings.alpha
    if not test or result.verdict.obstacle:
        return []
    if result.side:
        return [
            Paragraph(
                f"The area under the curve of {f_name(test)} to the right of F is the two-sided p-value. If the "
                "sample leans toward H₁, the one-sided p-value is half of it, and otherwise 1 minus that half: "
                + against_alpha(result)
            )
        ]
    critical = format_number(critical_f(alpha, test.df1, test.df2), 4)
    return [
        Paragraph(
            f"The critical value of {f_name(test)} is {critical}, and F = {format_number(test.f, 4)} "
            f"{'reaches' if result.verdict.significant else 'is below'} it. The p-value, the area under the curve "
            f"to the right of F, says the same: {against_alpha(result)}"
        )
    ]
