"""This module defines what every test's description provides, with the wording that most tests share."""

from abc import ABC, abstractmethod

from powerdiv.answer.findings import is_linear_test
from powerdiv.answer.result import Result
from powerdiv.answer.verdict import Test
from powerdiv.basics import sources
from powerdiv.basics.formatting import format_count, format_fixed
from powerdiv.basics.pvalue import Numerical, PValue, method_of
from powerdiv.exact.sampling.monte_carlo import MonteCarlo
from powerdiv.report import apa_numbers as numbers
from powerdiv.report.model import Block
from powerdiv.report.p_wording import capitalised, statistic_line, with_details
from powerdiv.report.steps.decision_steps import comparison, critical_value, signed_root
from powerdiv.report.steps.family_steps import Steps, Z
from powerdiv.statistic.family import member


class Description(ABC):
    """The words for the test that bears a result's verdict. In APA text, asterisks surround the italics."""

    def __init__(self, result: Result) -> None:
        self.result, self.tested, self.design = result, result.tested, result.design
        self.named = member(result.settings.delta)

    def heading(self) -> str:
        """Return the test's name as a textbook heads it, without a capital or its sides."""
        return self.tested.title

    @abstractmethod
    def lead(self) -> str:
        """Return the statistics that stand under the verdict, with the verdict's own first."""

    def family_line(self) -> str:
        """Return the name and value of CR(δ)."""
        return statistic_line(self.result.analysis)

    def z_line(self) -> str:
        """Return "z = …" for a one-sided test, and otherwise a blank."""
        return f"z = {format_fixed(self.tested.z)}" if self.result.side and self.tested.z is not None else ""

    def p_name(self, test: Test) -> str:
        """Return the name of one of the result's p-values, such as "Exact, by X²". No estimate is called exact."""
        how = method_of(self.result.p_values.get(test))
        if is_linear_test(test) and (linear := self.design.linear_test):
            return f"{linear.name}, {how}" if test in self.result.orderings else linear.name
        if test == "fisher":
            fisher = self.design.fisher_name
            return f"{fisher} exact" if how == "exact" else f"{fisher}, {how}"
        if self.result.is_one_sided(test):
            return "Normal" if test == "chi-squared" else capitalised(how)
        return "Chi-squared" if test == "chi-squared" else f"{capitalised(how)}, by {self.named.symbol}"

    def p_phrase(self, test: Test) -> str:
        """Return the name of one of the result's p-values, for the middle of a sentence."""
        result, how = self.result, method_of(self.result.p_values.get(test))
        the = "the one-sided" if result.is_one_sided(test) else "the"
        if is_linear_test(test) and (linear := self.design.linear_test):
            return f"{the} {how} {linear.title}" if test in result.orderings else f"{the} {linear.title}"
        if result.is_one_sided(test):
            return f"{the} p-value of z" if test == "chi-squared" else f"{the} {how} p-value"
        return {
            "chi-squared": "the chi-squared p-value",
            "exact": f"the {how} p-value by {self.named.symbol}",
            "fisher": f"the {self.design.fisher_name} {how} p-value",
        }[test]

    def grounds(self) -> str:
        """Return which p-value the verdict rests on and why, or why none can bear it."""
        verdict, is_chosen = self.result.verdict, self.result.settings.basis != "auto"
        if verdict.obstacle == "no-exact-test":
            untrusted = f"The chi-squared p-value cannot be trusted here either. {self.remedy()}"
            advice = "Choose another basis for the verdict." if is_chosen else untrusted
            return f"{self.design.why_not_simulated} {advice}"
        basis = with_details(self.p_phrase(verdict.test), verdict.p)
        if verdict.obstacle == "unsettled":
            return f"The interval of {basis} includes α, so it settles nothing."
        return f"The verdict rests on {basis}, {'as you chose.' if is_chosen else self.reason_for_default()}"

    def remedy(self) -> str:
        """Return what would make the large-sample p-value reliable."""
        return "Merge small categories, or collect more cases."

    def reason_for_default(self) -> str:
        """Return the end of the sentence that says why the verdict's p-value was chosen by rule."""
        if self.result.verdict.test == self.tested.key:
            return "since the counts are large enough for it."
        curve = "the normal curve" if self.result.side else "the chi-squared one"
        return f"since {curve} is unreliable here."

    @abstractmethod
    def apa_name(self) -> str:
        """Return the subject of the APA sentence, such as "A chi-square test of independence"."""

    @abstractmethod
    def apa_figures(self, p: PValue) -> str:
        """Return the statistic, the sample size and the verdict's p-value in APA style."""

    def apa_p(self, p: PValue) -> str:
        """Return a p-value in APA style, with its precision if that is what leaves the verdict open."""
        text = f"*p* {numbers.p_value(p, self.result.settings.alpha)}"
        if self.result.verdict.obstacle == "unsettled" and isinstance(p, MonteCarlo):
            return f"{text}, 99% simulation interval [{numbers.share(p.low)}, {numbers.share(p.high)}]"
        if self.result.verdict.obstacle == "unsettled" and isinstance(p, Numerical):
            return f"{text}, to within {numbers.bound(p.error)}"
        return text

    def apa_n(self) -> str:
        """Return the sample size in APA style."""
        return f"*N* = {format_count(self.result.analysis.n)}"

    def apa_one_side(self, p: PValue) -> str:
        """Return a one-sided test's figures in APA style. An exact test has no z to report."""
        z, is_exact = self.tested.z, self.result.verdict.test in self.result.orderings
        figures = f"{self.apa_n()}, {self.apa_p(p)}"
        return figures if z is None or is_exact else f"*z* = {numbers.size(z, False)}, {figures}"

    @abstractmethod
    def working(self) -> Steps:
        """Return the steps from the counts to the statistic and its df."""

    def with_decision(self, steps: Steps) -> Steps:
        """Return the steps, followed by those that set the statistic against its critical value."""
        result = self.result
        root = {Z: steps.get(Z, signed_root(result))}
        return steps | root | {"Critical value": critical_value(result), "Comparison": comparison(result)}

    def beside(self) -> list[Block]:
        """Return what the worked steps add after the conclusion, on a test that does not bear the verdict."""
        return []

    def settings(self, weight: str, strata: str, clusters: str) -> list[list[str]]:
        """Return the test's own rows for a report's table of settings, given the columns that weighted the cases."""
        return []

    def sources(self) -> set[str]:
        """Return the references for the test and for each of its p-values."""
        result, design = self.result, self.design
        cited = {*design.sources, sources.PEARSON if self.named.delta == 1 else sources.CRESSIE_READ}
        if result.analysis.yates:
            cited.add(sources.YATES)
        if "fisher" in result.p_values and design.has_two_way_effects:
            cited.add(sources.FISHER_EXACT if design.df == 1 else sources.FREEMAN_HALTON)
        if any(isinstance(p, Numerical) for p in result.p_values.values()):
            cited |= {sources.ABATE_WHITT, sources.BAGLIVO}
        return cited
