"""A test worked out step by step, with the user's own counts."""

from powerdiv.answer.result import Result
from powerdiv.report.model import Block, Formula, Heading, Paragraph
from powerdiv.report.prose import wording
from powerdiv.report.steps.decision_steps import (
    comparison,
    conclusion,
    critical_value,
    extra,
    linear_test_symbol,
    signed_root,
)
from powerdiv.report.steps.family_steps import Steps, Z, family_steps
from powerdiv.report.steps.survey_steps import correction_steps, f_comparison
from powerdiv.report.steps.tail_steps import rounded
from powerdiv.report.steps.textbook_steps import textbook_steps
from powerdiv.report.tables.analysis_tables import observed


def analysis_steps(result: Result, method: str) -> list[Block]:
    """The test that bears the verdict, under the name and by the formula that a textbook gives it."""
    null, alternative = result.hypotheses
    steps: Steps = {"Hypotheses": [Paragraph(f"H₀: {null}"), Paragraph(f"H₁: {alternative}")]}
    steps |= textbook_steps(result, _general_steps(result))
    if rao_scott := result.design.rao_scott:
        steps["Rao and Scott's correction"] = correction_steps(result, rao_scott)
        steps["Comparison"] = f_comparison(result)
    else:
        steps.setdefault(Z, signed_root(result))
        steps["Critical value"] = critical_value(result)
        steps["Comparison"] = comparison(result)
    steps["Conclusion"] = conclusion(result)
    blocks: list[Block] = [Heading(wording.test_name(result), 2)]
    for place, title in enumerate(filter(steps.get, steps), 1):
        blocks += [Heading(f"{place}. {title}", 3), *steps[title]]
    return blocks + _beside(result) + extra(result, method)


def steps_to_hand_in(result: Result, method: str) -> list[Block]:
    """Away from the window, the steps need their table."""
    title, *steps = analysis_steps(result, method)
    return [title, observed(result.design.table), *steps]


def _general_steps(result: Result) -> Steps:
    if not (linear_test := result.deciding_linear_test):
        return family_steps(result.analysis)
    return {
        f"The statistic, {linear_test.symbol}": [
            Formula(
                f"{linear_test_symbol(linear_test)} = {linear_test.rule} = {rounded(linear_test.statistic)}"
            ),
            Paragraph(f"It has df = {linear_test.df:,}."),
        ]
    }


def _beside(result: Result) -> list[Block]:
    analysis = result.analysis
    if not result.deciding_linear_test:
        return []
    text = f"{wording.contrast(result)} Here {wording.statistic_line(analysis)}, with df = {analysis.df:,}."
    if analysis.tail:
        p = wording.p_text(analysis.tail, analysis.alpha)
        doubt = "" if result.is_chi_squared_trusted else " It is unreliable for these counts at this δ."
        text += f" The chi-squared curve gives {p}, which does not bear the verdict.{doubt}"
    return [Heading(f"Beside the verdict: {analysis.name}", 3), Paragraph(text)]
