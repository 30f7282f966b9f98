"""This module words a verdict that rests on Rao and Scott's F."""

from powerdiv.answer.tested import SurveyResult
from powerdiv.answer.verdict import Test
from powerdiv.basics.formatting import format_count, format_fixed, format_number
from powerdiv.basics.pvalue import PValue
from powerdiv.report import apa_numbers as numbers
from powerdiv.report.descriptions.base import Description
from powerdiv.report.descriptions.family import apa_family_name
from powerdiv.report.p_wording import f_degrees, f_name, p_text
from powerdiv.report.steps.family_steps import Steps, family_steps
from powerdiv.report.steps.survey_steps import correction_steps, f_comparison


class SurveyDescription(Description):
    """The description of a survey's test."""

    tested: SurveyResult

    def family_line(self) -> str:
        return f"Corrected {self.named.symbol} = {format_fixed(self.result.analysis.statistic)}"

    def lead(self) -> str:
        test = self.tested.tail
        return (
            f"{f_name(test)} = {format_fixed(test.f)}. {self.family_line()}" if test else self.family_line()
        )

    def p_name(self, test: Test) -> str:
        return "Corrected chi-squared" if test == "chi-squared" else self.tested.name

    def grounds(self) -> str:
        rao_scott = self.tested.rao_scott
        effect, n = format_number(rao_scott.design_effect, 3), format_count(round(rao_scott.effective_n))
        return f"{self._choice_of_form()} The design effect is {effect}, and the effective n is {n}."

    def _choice_of_form(self) -> str:
        result, rao_scott = self.result, self.tested.rao_scott
        if result.verdict.obstacle:
            return "No form of Rao and Scott's test can be trusted here."
        if not rao_scott.doubt:
            return "The verdict rests on Rao and Scott's F. Chi-squared is rougher."
        usual = rao_scott.usual_test(result.analysis.statistic)
        return (
            "The verdict rests on a cautious form of Rao and Scott's F. The usual one is "
            f"{f_name(usual)} = {format_fixed(usual.f)}, with a two-sided {p_text(usual, result.settings.alpha)}."
        )

    def apa_name(self) -> str:
        remarks = [f"{apa_family_name(self.named.delta)} statistic"] if self.named.delta != 1 else []
        if self.tested.rao_scott.doubt:
            remarks.append("cautious small-sample form")
        sides = "one-sided " if self.result.side else ""
        return f"A {sides}{self.tested.title}" + (f" ({', '.join(remarks)})" if remarks else "")

    def apa_figures(self, p: PValue) -> str:
        test = self.tested.tail
        assert test, "A verdict has a p-value only if the statistic is finite."
        return f"*F*{f_degrees(test)} {numbers.statistic(test.f)}, {self.apa_n()}, {self.apa_p(p)}"

    def working(self) -> Steps:
        correction = correction_steps(self.result, self.tested)
        return family_steps(self.result.analysis) | {"Rao and Scott's correction": correction}

    def with_decision(self, steps: Steps) -> Steps:
        return steps | {"Comparison": f_comparison(self.result, self.tested)}

    def settings(self, weight: str, strata: str, clusters: str) -> list[list[str]]:
        if not weight:
            return []
        return [["Survey weight", weight], ["Strata", strata or "none"], ["Clusters", clusters or "none"]]
