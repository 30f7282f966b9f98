"""This module defines the one result that the window, the command line, the report and the API all show.

A result holds the p-values that are known so far, and the verdict that follows from them. `scheduling` says which
slow p-value to work out next.
"""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import get_args

import numpy as np

from powerdiv.answer.adequacy import DISTRUST, SURVEY_OBSTACLES
from powerdiv.answer.analysis import Analysis, analyze_design
from powerdiv.answer.findings import (
    Finding,
    Findings,
    OneSided,
    Question,
    Task,
    is_linear_test,
    merged,
)
from powerdiv.answer.tested import LinearResult, SurveyResult, TestResult, result_of
from powerdiv.answer.verdict import Basis, Test, Verdict, decide
from powerdiv.basics.errors import InputError
from powerdiv.basics.limits import check_alpha, check_delta, check_seed
from powerdiv.basics.notes import doubts_weights
from powerdiv.basics.pvalue import PValue
from powerdiv.basics.task_control import TaskControl, check_time_limit
from powerdiv.chisquared.normal import log_one_side
from powerdiv.designs.design import Design
from powerdiv.designs.mantel_haenszel import MOST_CELLS
from powerdiv.designs.options import Alternative, Side
from powerdiv.exact.ordering import FISHER, require_simulation
from powerdiv.exact.sampling.monte_carlo import DEFAULT_SEED


@dataclass(frozen=True)
class Settings:
    """The choices, apart from the design, that determine a result. An invalid one raises `InputError`.

    `basis` names the test that the verdict rests on, and "auto" leaves that to the rules of adequacy. `budget`
    limits the work of each enumeration or inversion that `scheduling` asks for, and `draws` limits the size of each
    Monte Carlo sample that it asks for. `saved_format` is the format of the older document that the table came
    from, or else 0.
    """

    delta: float = 1.0
    alpha: float = 0.05
    yates: bool = False
    basis: Basis = "auto"
    seed: int = DEFAULT_SEED
    budget: float = math.inf
    draws: int | None = None
    alternative: Alternative = "two-sided"
    saved_format: int = 0

    def __post_init__(self) -> None:
        check_delta(self.delta)
        check_alpha(self.alpha)
        check_seed(self.seed)
        check_time_limit(self.budget)
        if not isinstance(self.basis, str) or self.basis not in get_args(Basis):
            raise InputError(
                f"The basis is “{self.basis}”, but it must be auto, chi-squared, exact or fisher, "
                "or else trend, mantel-haenszel or rao-scott."
            )
        if not isinstance(self.alternative, str) or self.alternative not in get_args(Alternative):
            raise InputError(
                f"The alternative is “{self.alternative}”, but it must be two-sided, less or greater."
            )


@dataclass(frozen=True, eq=False)
class Result:
    """All that is known so far of the test of one table: its statistic, its p-values and its verdict.

    `analysis` holds CR(δ) and its chi-squared p-value. `uncorrected` is the same analysis without Yates'
    correction, since exact tests order tables by the uncorrected statistic. `findings` holds what is known of the
    exact p-values. A result is frozen, and `with_findings` returns a better one.
    """

    settings: Settings
    analysis: Analysis
    uncorrected: Analysis
    findings: Findings = field(default_factory=dict)

    @property
    def design(self) -> Design:
        """Return the design that was tested, which holds the table and its null hypothesis."""
        return self.analysis.design

    @property
    def is_chi_squared_trusted(self) -> bool:
        """Return whether the counts are large enough to trust the chi-squared p-value of CR(δ) at this δ."""
        return not DISTRUST & {note.code for note in self.analysis.notes}

    @cached_property
    def questions(self) -> dict[Test, Question]:
        """Return each exact test that applies, with the question that identifies its p-value in `findings`.

        The exact test of CR(δ) is left out if the statistic is infinite, because its p-value would only be the
        probability of a zero cell.
        """
        if self.design.why_not_simulated:
            return {}
        tests: dict[Test, Question] = {"exact": self.settings.delta} if self.uncorrected.tail else {}
        if not self.design.why_not_exact:
            tests["fisher"] = FISHER
        if linear_test := self.design.linear_test:
            tests[linear_test.key] = linear_test.key
        if self.side:
            tests |= {
                test: OneSided(self.side, is_linear_test(test)) for test in tests if self.is_one_sided(test)
            }
        return tests

    @cached_property
    def orderings(self) -> dict[Test, Question]:
        """Return the entries of `questions` whose exact p-value is the one that is reported for their test.

        That is all of them, except a `LinearTest` whose counts are large enough for it to keep its chi-squared
        p-value.
        """
        linear_test = self.design.linear_test
        plain = linear_test.key if linear_test and linear_test.is_chi_squared_trusted else None
        return {test: question for test, question in self.questions.items() if test != plain}

    @cached_property
    def tested(self) -> TestResult:
        """Return the result of the test that the verdict is about: CR(δ), a `LinearTest` or the Rao-Scott F."""
        basis = self.settings.basis
        by_linear_test = is_linear_test(basis) or (basis == "auto" and self.design.rests_on_linear_test)
        return result_of(self.analysis, by_linear_test)

    @property
    def may_take_sides(self) -> bool:
        """Return whether a one-sided alternative is possible, which needs the verdict's test to have one df."""
        return self.tested.df == 1

    @property
    def side(self) -> Side | None:
        """Return "less" or "greater" if the verdict's test is one-sided, and otherwise None.

        A one-sided alternative in the settings is ignored unless that test has one df.
        """
        alternative = self.settings.alternative
        return alternative if alternative != "two-sided" and self.may_take_sides else None

    def is_one_sided(self, test: Test) -> bool:
        """Return whether this test's p-value is one-sided.

        A one-sided alternative applies to the verdict's test and to the others of the same hypothesis. So it
        applies either to the design's `LinearTest` or to all its other tests, and never to both.
        """
        return self.side is not None and is_linear_test(test) == is_linear_test(self.tested.key)

    @property
    def z(self) -> float | None:
        """Return the signed square root of the verdict's statistic, or None if it is infinite or df is not 1.

        The sign is that of the first cell's O − E, or of the contrast in a `LinearTest`, such as the trend.
        """
        return self.tested.z

    @property
    def hypotheses(self) -> tuple[str, str]:
        """Return H₀ and H₁ of the verdict's test as sentences, with the direction in H₁ if it is one-sided."""
        null, alternative = self.tested.hypotheses
        if self.side:
            claim = self.tested.direction(self.side == "greater")
            alternative = f"{claim[0].upper()}{claim[1:]}."
        return null, alternative

    def finding(self, ordering: Question) -> Finding:
        """Return what is known of one exact p-value, which is an empty `Finding` if no work has been done."""
        return self.findings.get(ordering, Finding())

    @cached_property
    def p_values(self) -> dict[Test, PValue | None]:
        """Return the best p-value so far of each test that applies, with None for one that is not yet known."""
        tail = self.analysis.tail
        own: dict[Test, PValue | None] = (
            {"chi-squared": self._on_its_side("chi-squared", tail)} if tail else {}
        )
        own |= {test: self.finding(ordering).best for test, ordering in self.orderings.items()}
        if linear_test := self.design.linear_test:
            own.setdefault(linear_test.key, self._on_its_side(linear_test.key, linear_test.tail))
        if self.tested.tail:
            own.setdefault(self.tested.key, self._on_its_side(self.tested.key, self.tested.tail))
        return own

    def _on_its_side(self, test: Test, tail: PValue) -> PValue:
        """Convert a two-sided large-sample p-value to the one-sided one, if this test is one-sided."""
        if not self.is_one_sided(test) or self.z is None or not self.design.can_vary:
            return tail
        return PValue(float(log_one_side(np.asarray(tail.log_p), (self.z > 0) == (self.side == "greater"))))

    @property
    def own_p(self) -> PValue | None:
        """Return the p-value of CR(δ) that can be trusted, whichever test the verdict rests on.

        It is the chi-squared p-value if the counts are large enough, and otherwise the exact one, or None if that
        is not known.
        """
        return self.p_values.get("chi-squared" if self.is_chi_squared_trusted else "exact")

    @cached_property
    def verdict(self) -> Verdict:
        """Return the decision at α from the p-values known so far, or the reason why there is none.

        No decision is given if the table's frequency weights look like survey weights.
        """
        verdict = self._of_survey() if isinstance(self.tested, SurveyResult) else self._of_counts()
        if verdict.obstacle or not doubts_weights(self.design.table.notes):
            return verdict
        return Verdict(verdict.test, verdict.p, obstacle="doubtful-weights")

    def _of_survey(self) -> Verdict:
        """Return the verdict of the Rao-Scott F test.

        The chi-squared p-value treats the design effect as known, so it is not used as a check on the F test.
        """
        if (p := self.p_values.get("rao-scott")) is None:
            return Verdict("rao-scott", None, obstacle="infinite")
        if SURVEY_OBSTACLES & {note.code for note in self.analysis.notes}:
            return Verdict("rao-scott", p, obstacle="small-survey")
        return decide("rao-scott", {"rao-scott": p}, self.settings.alpha)

    def _of_counts(self) -> Verdict:
        """Return the verdict for a table without survey weights, on the chosen basis or the automatic one."""
        basis, tail = self.settings.basis, self.analysis.tail
        automatic: Test = "chi-squared" if self.is_chi_squared_trusted or not tail else "exact"
        if isinstance(self.tested, LinearResult):
            linear_test, automatic = self.tested.test, self.tested.key
            if basis == "auto" and not (linear_test.is_chi_squared_trusted or self.orderings):
                return Verdict(automatic, self.p_values[automatic], obstacle="no-exact-test")
        test = automatic if basis == "auto" else basis
        if test in self.p_values:
            # A `LinearTest` has another hypothesis than the design's other tests, so neither is a check on the other.
            rivals = {
                each: p for each, p in self.p_values.items() if is_linear_test(each) == is_linear_test(test)
            }
            return decide(test, rivals, self.settings.alpha)
        if test == "chi-squared" or not self.design.why_not_simulated:
            return Verdict(test, None, obstacle="infinite")
        if basis == "auto":
            return Verdict("chi-squared", self.p_values["chi-squared"], obstacle="no-exact-test")
        return Verdict(test, None, obstacle="no-exact-test")

    def run(self, task: Task, control: TaskControl) -> Findings:
        """Run a task with this result's design and seed, and return its findings for `with_findings`."""
        return task.run(self.design, self.settings.seed, control)

    def with_findings(self, findings: Findings) -> "Result":
        """Return a copy with these findings merged into those that are already known."""
        return replace(self, findings=merged(self.findings, findings))


def bases_of(design: Design) -> list[Basis]:
    """Return the choices of basis for this design's verdict, starting with the automatic one."""
    if design.rao_scott:
        return ["auto", "rao-scott"]
    bases: list[Basis] = ["auto", "chi-squared", "exact"]
    if not design.null.refits:
        bases.append("fisher")
    return [*bases, design.linear_test.key] if design.linear_test else bases


def require_basis(design: Design, basis: Basis) -> None:
    """Raise `InputError`, with the reason, if this design's verdict cannot rest on this basis."""
    if basis in ("exact", "fisher"):
        require_simulation(design, [FISHER] if basis == "fisher" else [])
    if basis not in bases_of(design):
        needs = {
            "trend": "the design for trend",
            "mantel-haenszel": f"layers of at most {MOST_CELLS} cells",
            "rao-scott": "a survey weight",
        }
        raise InputError(f"The basis “{basis}” needs {needs.get(basis, 'counts with no survey weights')}.")


def require_alternative(result: Result) -> None:
    """Raise `InputError` if the alternative is one-sided but the verdict's test does not have one df."""
    if result.settings.alternative != "two-sided" and not result.may_take_sides:
        raise InputError(
            f"A one-sided alternative needs df = 1, and the {result.tested.title} has df = {result.tested.df:,}."
        )


def answer(design: Design, settings: Settings) -> Result:
    """Return the result that can be computed at once, with the large-sample p-values but no exact ones.

    `scheduling.settle` then finds the slower p-values. A basis that the design does not offer is replaced by the
    automatic one.
    """
    if settings.basis not in bases_of(design):  # The basis was chosen for another design.
        settings = replace(settings, basis="auto")
    analysis = analyze_design(design, settings.delta, settings.alpha, settings.yates)
    plain = analyze_design(design, settings.delta, settings.alpha, False) if analysis.yates else analysis
    return Result(settings, analysis, plain)
