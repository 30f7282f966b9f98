"""The one result that the window, the command line, the report and the API all show.

A result names the next piece of work that would improve it. That depends on what is known and never on the
clock, so every way of asking ends at the same verdict.
"""

import math
from collections.abc import Collection
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import get_args

import numpy as np

from powerdiv.answer.adequacy import DISTRUST, SURVEY_OBSTACLES
from powerdiv.answer.analysis import Analysis, analyze_design
from powerdiv.answer.findings import (
    Enumeration,
    Finding,
    Findings,
    Inversion,
    OneSided,
    Question,
    Sampling,
    Task,
    is_linear_test,
    is_ordering,
    merged,
)
from powerdiv.answer.verdict import Basis, Test, Verdict, decide
from powerdiv.basics.errors import InputError
from powerdiv.basics.limits import check_alpha, check_delta, check_seed
from powerdiv.basics.notes import doubts_weights
from powerdiv.basics.pvalue import DIGITS, Approximate, Numerical, PValue
from powerdiv.basics.task_control import TaskControl, check_time_limit
from powerdiv.chisquared.normal import log_one_side
from powerdiv.designs.design import Design
from powerdiv.designs.linear_test import LinearTest
from powerdiv.designs.mantel_haenszel import MOST_CELLS
from powerdiv.designs.options import Alternative, Orientation, Side
from powerdiv.designs.rao_scott import FTest
from powerdiv.exact.ordering import FISHER, require_simulation
from powerdiv.exact.sampling.monte_carlo import DEFAULT_SEED, ample_draws, first_draws

# Every p-value gets a quick try by each method. One that the conclusion turns on gets the full budget.
QUICK_BUDGET = 0.2
FULL_BUDGET = 6.0

_MOST_DRAWS = 10**9
_GLIMPSE = 2000


@dataclass(frozen=True)
class Settings:
    """`budget` caps each enumeration or inversion, and `draws` each estimate, that a result asks for by itself.

    `saved_format` is that of an older document that the table came from, or else 0.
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
    """`uncorrected` is the analysis without Yates' correction, which is what exact tests order tables by."""

    settings: Settings
    analysis: Analysis
    uncorrected: Analysis
    findings: Findings = field(default_factory=dict)

    @property
    def design(self) -> Design:
        return self.analysis.design

    @property
    def is_chi_squared_trusted(self) -> bool:
        return not DISTRUST & {note.code for note in self.analysis.notes}

    @cached_property
    def questions(self) -> dict[Test, Question]:
        """The exact tests that apply. By an infinite statistic, p would only be the chance of a zero cell."""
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
        """Those that give their test's p-value. With large enough counts, a companion keeps its chi-squared one."""
        linear_test = self.design.linear_test
        plain = linear_test.key if linear_test and linear_test.is_chi_squared_trusted else None
        return {test: question for test, question in self.questions.items() if test != plain}

    @property
    def deciding_linear_test(self) -> LinearTest | None:
        basis = self.settings.basis
        decides = is_linear_test(basis) or (basis == "auto" and self.design.rests_on_linear_test)
        return self.design.linear_test if decides else None

    @property
    def tested(self) -> LinearTest | Design:
        """Whichever of the two the verdict speaks of."""
        return self.deciding_linear_test or self.design

    @property
    def orientation(self) -> Orientation:
        """The categories that a one-sided alternative is about."""
        linear_test = self.deciding_linear_test
        return (linear_test and linear_test.orientation) or self.design.orientation

    @property
    def may_take_sides(self) -> bool:
        return self.tested.df == 1

    @property
    def side(self) -> Side | None:
        """A one-sided alternative is set aside while the verdict's test has more than one df."""
        alternative = self.settings.alternative
        return alternative if alternative != "two-sided" and self.may_take_sides else None

    def is_one_sided(self, test: Test) -> bool:
        """The side is that of the verdict's test, and of those that ask the same question."""
        return self.side is not None and is_linear_test(test) == (self.deciding_linear_test is not None)

    @property
    def z(self) -> float | None:
        """With one df, the root of the verdict's statistic, signed as the first cell's O − E or as the trend."""
        if not self.may_take_sides:
            return None
        if linear_test := self.deciding_linear_test:
            return float(linear_test.components[0]) + 0.0
        if not self.analysis.tail:
            return None
        squared = self.f_test.f if self.f_test else self.analysis.statistic
        return math.copysign(math.sqrt(squared), self.design.deviation.flat[0]) + 0.0

    @property
    def hypotheses(self) -> tuple[str, str]:
        null, alternative = self.tested.hypotheses
        if self.side:
            claim = self.tested.direction(self.side == "greater")
            alternative = f"{claim[0].upper()}{claim[1:]}."
        return null, alternative

    def finding(self, ordering: Question) -> Finding:
        return self.findings.get(ordering, Finding())

    @cached_property
    def f_test(self) -> FTest | None:
        """A survey's test, with its two-sided p-value."""
        rao_scott = self.design.rao_scott
        return rao_scott.test(self.analysis.statistic) if rao_scott and self.analysis.tail else None

    @cached_property
    def p_values(self) -> dict[Test, PValue | None]:
        """Each test that applies, with None for one that is still being found."""
        tail = self.analysis.tail
        own: dict[Test, PValue | None] = (
            {"chi-squared": self._on_its_side("chi-squared", tail)} if tail else {}
        )
        own |= {test: self.finding(ordering).best for test, ordering in self.orderings.items()}
        if linear_test := self.design.linear_test:
            own.setdefault(linear_test.key, self._on_its_side(linear_test.key, linear_test.tail))
        if self.f_test:
            own["rao-scott"] = self._on_its_side("rao-scott", self.f_test)
        return own

    def _on_its_side(self, test: Test, tail: PValue) -> PValue:
        if not self.is_one_sided(test) or self.z is None or not self.design.can_vary:
            return tail
        return PValue(float(log_one_side(np.asarray(tail.log_p), (self.z > 0) == (self.side == "greater"))))

    @property
    def own_p(self) -> PValue | None:
        """The p-value of CR(δ) that can be trusted, whatever the verdict rests on."""
        return self.p_values.get("chi-squared" if self.is_chi_squared_trusted else "exact")

    @cached_property
    def verdict(self) -> Verdict:
        verdict = self._of_survey() if self.design.rao_scott else self._of_counts()
        if verdict.obstacle or not doubts_weights(self.design.table.notes):
            return verdict
        return Verdict(verdict.test, verdict.p, obstacle="doubtful-weights")

    def _of_survey(self) -> Verdict:
        """The chi-squared p-value takes the design effect as known, so it is no second opinion on F's."""
        if (p := self.p_values.get("rao-scott")) is None:
            return Verdict("rao-scott", None, obstacle="infinite")
        if SURVEY_OBSTACLES & {note.code for note in self.analysis.notes}:
            return Verdict("rao-scott", p, obstacle="small-survey")
        return decide("rao-scott", {"rao-scott": p}, self.settings.alpha)

    def _of_counts(self) -> Verdict:
        basis, tail = self.settings.basis, self.analysis.tail
        automatic: Test = "chi-squared" if self.is_chi_squared_trusted or not tail else "exact"
        if linear_test := self.deciding_linear_test:
            automatic = linear_test.key
            if basis == "auto" and not (linear_test.is_chi_squared_trusted or self.orderings):
                return Verdict(automatic, self.p_values[automatic], obstacle="no-exact-test")
        test = automatic if basis == "auto" else basis
        if test in self.p_values:
            # A companion answers another question, so it is no second opinion on this one.
            rivals = {
                each: p for each, p in self.p_values.items() if is_linear_test(each) == is_linear_test(test)
            }
            return decide(test, rivals, self.settings.alpha)
        if test == "chi-squared" or not self.design.why_not_simulated:
            return Verdict(test, None, obstacle="infinite")
        if basis == "auto":
            return Verdict("chi-squared", self.p_values["chi-squared"], obstacle="no-exact-test")
        return Verdict(test, None, obstacle="no-exact-test")

    @property
    def is_settled(self) -> bool:
        """Whether further work could no longer change the verdict or its wording."""
        return self.next_task() is None

    def next_task(self, wanted: Collection[Question] = (), alone: bool = False) -> Task | None:
        """The verdict's own p-value comes first, short of a long enumeration, and then quick tries at the others.

        Full effort then goes to what the conclusion turns on, and last to `wanted`. The verdict's test can
        also be worked on `alone`.
        """
        settings, basis = self.settings, self.orderings.get(self.verdict.test)
        own = [] if basis is None else [basis]
        orderings = own if alone else sorted(self.questions.values(), key=lambda ordering: ordering != basis)
        decisive = [each for each in orderings if each == basis or self._may_dissent(each)]
        most = settings.draws or _MOST_DRAWS
        first, ample = min(first_draws(self.design), most), min(ample_draws(self.design), most)
        sooner = self._task(own, QUICK_BUDGET, 0) or self._task(own, FULL_BUDGET, 0)
        is_long = isinstance(sooner, Enumeration) and sooner.budget > QUICK_BUDGET
        return (
            (None if is_long else sooner)
            or self._task(orderings, QUICK_BUDGET, first)
            or self._task(decisive, FULL_BUDGET, ample)
            or self._task(wanted, FULL_BUDGET, ample)
        )

    def _task(self, questions: Collection[Question], budget: float, draws: int) -> Task | None:
        """A quick enumeration comes before inversion, but a long one after it, and only if it is still needed."""
        is_quick, budget = budget == QUICK_BUDGET, min(budget, self.settings.budget)
        unknown = {each: found for each in questions if not (found := self.finding(each)).exact}
        for question, found in unknown.items():
            tasks: list[Task] = []
            is_needed = not self._is_good(found.numerical)
            if found.tried < budget and not found.is_hopeless and (is_quick or is_needed):
                tasks.append(Enumeration(question, budget))
            if found.inverted < budget and is_needed and is_ordering(question):
                tasks.append(Inversion(question, budget))
            if tasks and not self.design.why_not_exact:
                return tasks[0 if is_quick else -1]
        rough = tuple(question for question, found in unknown.items() if found.would_gain_from(draws))
        return Sampling(rough, draws) if rough else None

    def _is_good(self, p: Numerical | None) -> bool:
        return p is not None and p.digits >= DIGITS and not p.low <= self.settings.alpha <= p.high

    def _may_dissent(self, ordering: Question) -> bool:
        """Whether a better value could be on the verdict's other side. The margin is about five standard errors."""
        estimate, significant = self.finding(ordering).best, self.verdict.significant
        if not isinstance(estimate, Approximate) or significant is None:
            return False
        if is_linear_test(ordering) or self.deciding_linear_test:
            return False
        margin, alpha = (estimate.high - estimate.low) / 2, self.settings.alpha
        return estimate.high + margin >= alpha if significant else estimate.low - margin <= alpha

    def harder_task(self, ordering: Question) -> Task:
        """Enumerate without a limit, or where that is hopeless, draw ten times as many tables."""
        found = self.finding(ordering)
        if not (found.is_hopeless or self.design.why_not_exact):
            return Enumeration(ordering, math.inf)
        return Sampling((ordering,), min(max(10 * found.draws, ample_draws(self.design)), _MOST_DRAWS))

    def run(self, task: Task, control: TaskControl) -> Findings:
        return task.run(self.design, self.settings.seed, control)

    def with_findings(self, findings: Findings) -> "Result":
        return replace(self, findings=merged(self.findings, findings))

    def settled(
        self, control: TaskControl, wanted: Collection[Question] = (), alone: bool = False
    ) -> "Result":
        result = self
        while task := result.next_task(wanted, alone):
            result = result.with_findings(result.run(task, control))
        return result

    def decided(self, control: TaskControl) -> "Result":
        """The same conclusion as when `settled`, but other p-values are found only if they could dissent."""
        result = self.settled(control, alone=True)
        others = tuple(each for test, each in self.orderings.items() if test != self.verdict.test)
        if not others or result.verdict.significant is None:
            return result
        glimpse = result.with_findings(result.run(Sampling(others, _GLIMPSE), control))
        return result.settled(control) if any(map(glimpse._may_dissent, others)) else result


def bases_of(design: Design) -> list[Basis]:
    if design.rao_scott:
        return ["auto", "rao-scott"]
    bases: list[Basis] = ["auto", "chi-squared", "exact"]
    if not design.null.refits:
        bases.append("fisher")
    return [*bases, design.linear_test.key] if design.linear_test else bases


def require_basis(design: Design, basis: Basis) -> None:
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
    if result.settings.alternative != "two-sided" and not result.may_take_sides:
        raise InputError(
            f"A one-sided alternative needs df = 1, and the {result.tested.title} has df = {result.tested.df:,}."
        )


def answer(design: Design, settings: Settings) -> Result:
    """All that can be said at once. `Result.settled` then finds the slower p-values."""
    if settings.basis not in bases_of(design):  # It was chosen for a table of another design.
        settings = replace(settings, basis="auto")
    analysis = analyze_design(design, settings.delta, settings.alpha, settings.yates)
    plain = analyze_design(design, settings.delta, settings.alpha, False) if analysis.yates else analysis
    return Result(settings, analysis, plain)
