"""This module words a verdict that rests on the test for trend, or on Mantel-Haenszel's test."""

from powerdiv.answer.result import Result
from powerdiv.answer.tested import LinearResult
from powerdiv.basics.formatting import format_count, format_fixed
from powerdiv.basics.pvalue import PValue, method_of
from powerdiv.designs.linear_test import LinearTest
from powerdiv.report import apa_numbers as numbers
from powerdiv.report.descriptions.base import Description
from powerdiv.report.model import Block, Formula, Heading, Paragraph
from powerdiv.report.p_wording import p_text
from powerdiv.report.steps.decision_steps import latex_symbol
from powerdiv.report.steps.family_steps import Steps
from powerdiv.report.steps.tail_steps import rounded
from powerdiv.report.steps.textbook_steps import textbook_steps
from powerdiv.statistic.family import member


def contrast(result: Result) -> str:
    """Return which test answers which question, or a blank if the design has no linear test beside CR(δ)."""
    linear = result.design.linear_test
    return linear.contrast.replace("#", member(result.settings.delta).symbol) if linear else ""


def apa_method(result: Result, linear: LinearTest) -> str:
    """Return a word such as "exact" and a space, or a blank if the linear test has its chi-squared p-value."""
    return f"{method_of(result.p_values[linear.key])} " if linear.key in result.orderings else ""


def apa_linear_figures(result: Result, linear: LinearTest, p: PValue) -> str:
    """Return a linear test's statistic, df, sample size and p-value in APA style."""
    symbol = f"*{linear.symbol[0]}*{linear.symbol[1:]}"
    sizes = f"({linear.df}, *N* = {format_count(result.design.n)})"
    return f"{symbol}{sizes} {numbers.statistic(linear.statistic)}, *p* {numbers.p_value(p, result.settings.alpha)}"


class LinearDescription(Description):
    """The description of a linear test, with CR(δ) beside it."""

    tested: LinearResult

    def lead(self) -> str:
        tested = self.tested
        name = tested.name.removesuffix(f" {tested.symbol}")  # "Cochran's Q" has its symbol in its name.
        own = self.z_line() or f"{tested.symbol} = {format_fixed(tested.statistic)} (df = {tested.df:,})"
        return f"{name} {own}. {self.family_line()}"

    def remedy(self) -> str:
        return "Merge small layers or categories."

    def reason_for_default(self) -> str:
        is_exact = self.result.verdict.test in self.result.orderings
        return "which allows for the layers." + (
            " Its chi-squared p-value is unreliable here." if is_exact else ""
        )

    def apa_name(self) -> str:
        how = ("one-sided " if self.result.side else "") + apa_method(self.result, self.tested.test)
        return f"{'An' if how[:1] == 'e' else 'A'} {how}{self.tested.title}"

    def apa_figures(self, p: PValue) -> str:
        return (
            self.apa_one_side(p) if self.result.side else apa_linear_figures(self.result, self.tested.test, p)
        )

    def working(self) -> Steps:
        tested = self.tested
        formula = Formula(f"{latex_symbol(tested.symbol)} = {tested.test.rule} = {rounded(tested.statistic)}")
        general: Steps = {
            f"The statistic, {tested.symbol}": [formula, Paragraph(f"It has df = {tested.df:,}.")]
        }
        return textbook_steps(self.result, general)

    def beside(self) -> list[Block]:
        result, analysis = self.result, self.result.analysis
        text = f"{contrast(result)} Here {self.family_line()}, with df = {analysis.df:,}."
        if analysis.tail:
            p = p_text(analysis.tail, analysis.alpha)
            doubt = "" if result.is_chi_squared_trusted else " It is unreliable for these counts at this δ."
            text += f" The chi-squared curve gives {p}, which does not bear the verdict.{doubt}"
        return [Heading(f"Beside the verdict: {analysis.name}", 3), Paragraph(text)]
