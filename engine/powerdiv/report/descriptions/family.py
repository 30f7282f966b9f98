"""This module words a verdict that rests on CR(δ), by its chi-squared, exact or Fisher p-value."""

from dataclasses import replace

from powerdiv.answer.analysis import Analysis
from powerdiv.answer.result import answer
from powerdiv.basics.formatting import format_count
from powerdiv.basics.pvalue import Numerical, PValue
from powerdiv.exact.sampling.monte_carlo import MonteCarlo
from powerdiv.report import apa_numbers as numbers
from powerdiv.report.descriptions.base import Description
from powerdiv.report.steps.family_steps import Steps, family_steps
from powerdiv.report.steps.textbook_steps import textbook_steps
from powerdiv.statistic.family import member

_USUAL_NAMES = {1.0: "chi-square", 0.0: "likelihood-ratio"}


def apa_family_name(delta: float) -> str:
    """Return the name that a journal gives CR(δ), such as "likelihood-ratio"."""
    named = member(delta)
    return _USUAL_NAMES.get(named.delta, f"power-divergence (δ = {named.written})")


def apa_family_symbol(delta: float) -> str:
    """Return the symbol of CR(δ) in APA style, where Latin letters are in italics and Greek ones are not."""
    named = member(delta)
    if named.delta == 1:
        return "χ²"
    return f"*{named.symbol[0]}*²" if named.symbol.endswith("²") else "CR"


def apa_family_statistic(analysis: Analysis) -> str:
    """Return CR(δ) with its df and sample size in APA style."""
    sizes = f"({analysis.df}, *N* = {format_count(analysis.n)})"
    return f"{apa_family_symbol(analysis.delta)}{sizes} {numbers.statistic(analysis.statistic)}"


class FamilyDescription(Description):
    """The description of the power-divergence test itself."""

    def heading(self) -> str:
        if self.named.delta != 1:
            return f"{self.named.name} {self.tested.title}"
        return f"{self.design.eponym}'s test" if self.design.eponym else f"chi-squared {self.tested.title}"

    def lead(self) -> str:
        return ", ".join(filter(None, [self.z_line(), self.family_line()]))

    def remedy(self) -> str:
        if answer(self.design, replace(self.result.settings, delta=1)).is_chi_squared_trusted:
            return "These counts are large enough for δ = 1."
        return super().remedy()

    def apa_name(self) -> str:
        verdict, title, family = self.result.verdict, self.tested.title, apa_family_name(self.named.delta)
        sides = "one-sided " if self.result.side else ""
        if verdict.test == "chi-squared":
            eponym = f"{self.design.eponym} " if self.design.eponym and self.named.delta == 1 else ""
            yates = " with Yates’ correction" if self.result.analysis.yates else ""
            return f"A {sides}{eponym}{family} {title}{yates}"
        draws = f"{verdict.p.draws:,} draws" if isinstance(verdict.p, MonteCarlo) else ""
        is_numerical = isinstance(verdict.p, Numerical)
        if verdict.test == "fisher" or self.result.side:
            name = f"{self.design.fisher_name} " if verdict.test == "fisher" else ""
            if draws:
                return f"A {sides}{name}Monte Carlo {title} ({draws})"
            remark = " (computed numerically)" if is_numerical else ""
            return f"A {sides}{name}exact {title}{remark}"
        order = f"ordered by the {family} statistic"
        if is_numerical:
            order += " and computed numerically"
        return f"A Monte Carlo {title} of {draws}, {order}," if draws else f"An exact {title}, {order},"

    def apa_figures(self, p: PValue) -> str:
        result = self.result
        if result.side:
            return self.apa_one_side(p)
        if result.verdict.test == "fisher":
            return f"{self.apa_n()}, {self.apa_p(p)}"
        analysis = result.analysis if result.verdict.test == "chi-squared" else result.uncorrected
        return f"{apa_family_statistic(analysis)}, {self.apa_p(p)}"

    def working(self) -> Steps:
        return textbook_steps(self.result, family_steps(self.result.analysis))
