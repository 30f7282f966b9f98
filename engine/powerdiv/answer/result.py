"""The one result that the window, the command line, the report and the API all show.

A result names the next piece of work that would improve it. That depends on what is known and never on the
clock, so every way of asking ends at the same verdict.
"""

import math
from collections.abc import Collection
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import cast, get_args

from powerdiv.answer.adequacy import DISTRUST, broken_rules
from powerdiv.answer.analysis import Analysis, analyze_design
from powerdiv.answer.findings import (
    Enumeration,
    Finding,
    Findings,
    Inversion,
    Question,
    Sampling,
    Task,
    is_companion,
    merged,
)
from powerdiv.answer.verdict import Basis, Test, Verdict, decide
from powerdiv.basics.errors import InputError
from powerdiv.basics.limits import check_alpha, check_delta, check_seed
from powerdiv.basics.pvalue import DIGITS, Approximate, Numerical, PValue
from powerdiv.basics.watch import Watch, check_time_limit
from powerdiv.designs.companion import Companion
from powerdiv.designs.design import Design
from powerdiv.designs.mantel_haenszel import MOST_CELLS
from powerdiv.exact.ordering import FISHER, Ordering, require_exact, why_not_exact
from powerdiv.exact.sampling.monte_carlo import DEFAULT_SEED, ample_draws, first_draws

# Every p-value gets a quick try by each method. One that the conclusion turns on gets the full budget.
QUICK_BUDGET = 0.2
FULL_BUDGET = 6.0

_MOST_DRAWS = 10**9


@dataclass(frozen=True)
class Settings:
    """`budget` caps each enumeration or inversion, and `draws` each estimate, that a result asks for by itself."""

    delta: float = 1.0
    alpha: float = 0.05
    yates: bool = False
    basis: Basis = "auto"
    seed: int = DEFAULT_SEED
    budget: float = math.inf
    draws: int | None = None

    def __post_init__(self) -> None:
        check_delta(self.delta)
        check_alpha(self.alpha)
        check_seed(self.seed)
        check_time_limit(self.budget)
        if not isinstance(self.basis, str) or self.basis not in get_args(Basis):
            raise InputError(
                f"The basis is “{self.basis}”, but it must be auto, chi-squared, exact or fisher, "
                "or else trend or mantel-haenszel."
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
        if why_not_exact(self.design):
            return {}
        tests: dict[Test, Question] = {"exact": self.settings.delta} if self.uncorrected.tail else {}
        tests["fisher"] = FISHER
        if companion := self.design.companion:
            tests[companion.key] = companion.key
        return tests

    @cached_property
    def orderings(self) -> dict[Test, Question]:
        """Those that give their test's p-value. With large enough counts, a companion keeps its chi-squared one."""
        companion = self.design.companion
        plain = companion.key if companion and not broken_rules(companion.pooled) else None
        return {test: question for test, question in self.questions.items() if test != plain}

    @property
    def deciding_companion(self) -> Companion | None:
        return self.design.companion if is_companion(self.settings.basis) else None

    def finding(self, ordering: Question) -> Finding:
        return self.findings.get(ordering, Finding())

    @cached_property
    def p_values(self) -> dict[Test, PValue | None]:
        """Each test that applies, with None for one that is still being found."""
        own: dict[Test, PValue | None] = {"chi-squared": self.analysis.tail} if self.analysis.tail else {}
        own |= {test: self.finding(ordering).best for test, ordering in self.orderings.items()}
        if companion := self.design.companion:
            own.setdefault(companion.key, companion.tail)
        return own

    @cached_property
    def verdict(self) -> Verdict:
        basis, tail = self.settings.basis, self.analysis.tail
        automatic: Test = "chi-squared" if self.is_chi_squared_trusted or not tail else "exact"
        test = automatic if basis == "auto" else basis
        if test in self.p_values:
            # A companion answers another question, so it is no second opinion on this one.
            rivals = {
                each: p for each, p in self.p_values.items() if is_companion(each) == is_companion(test)
            }
            return decide(test, rivals, self.settings.alpha)
        if test == "chi-squared" or self.orderings:
            return Verdict(test, None, obstacle="infinite")
        if basis == "auto":
            return Verdict("chi-squared", tail, obstacle="no-exact-test")
        return Verdict(test, None, obstacle="no-exact-test")

    @property
    def is_settled(self) -> bool:
        """Whether further work could no longer change the verdict or its wording."""
        return self.next_task() is None

    def next_task(self, wanted: Collection[Question] = ()) -> Task | None:
        """The verdict's own p-value comes first, short of a long enumeration, and then quick tries at the others.

        Full effort then goes to what the conclusion turns on, and last to `wanted`.
        """
        settings, basis = self.settings, self.orderings.get(self.verdict.test)
        orderings = sorted(self.questions.values(), key=lambda ordering: ordering != basis)
        decisive = [each for each in orderings if each == basis or self._may_dissent(each)]
        most = settings.draws or _MOST_DRAWS
        first, ample = min(first_draws(self.design), most), min(ample_draws(self.design), most)
        own = [] if basis is None else [basis]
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
            if found.inverted < budget and is_needed and not is_companion(question):
                tasks.append(Inversion(cast(Ordering, question), budget))
            if tasks:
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
        if is_companion(ordering) or self.deciding_companion:
            return False
        margin, alpha = (estimate.high - estimate.low) / 2, self.settings.alpha
        return estimate.high + margin >= alpha if significant else estimate.low - margin <= alpha

    def harder_task(self, ordering: Question) -> Task:
        """Enumerate without a limit, or where that is hopeless, draw ten times as many tables."""
        found = self.finding(ordering)
        if not found.is_hopeless:
            return Enumeration(ordering, math.inf)
        return Sampling((ordering,), min(max(10 * found.draws, ample_draws(self.design)), _MOST_DRAWS))

    def run(self, task: Task, watch: Watch) -> Findings:
        return task.run(self.design, self.settings.seed, watch)

    def knowing(self, findings: Findings) -> "Result":
        return replace(self, findings=merged(self.findings, findings))

    def settled(self, watch: Watch, wanted: Collection[Question] = ()) -> "Result":
        result = self
        while task := result.next_task(wanted):
            result = result.knowing(result.run(task, watch))
        return result


def bases_of(design: Design) -> list[Basis]:
    return [each for each in get_args(Basis) if not is_companion(each) or _has(design, each)]


def _has(design: Design, key: str) -> bool:
    return design.companion is not None and design.companion.key == key


def require_basis(design: Design, basis: Basis) -> None:
    if basis in ("exact", "fisher"):
        require_exact(design)
    if is_companion(basis) and not _has(design, basis):
        needs = "the design for trend" if basis == "trend" else f"layers of at most {MOST_CELLS} cells"
        raise InputError(f"The basis “{basis}” needs {needs}.")


def answer(design: Design, settings: Settings) -> Result:
    """All that can be said at once. `Result.settled` then finds the slower p-values."""
    if settings.basis not in bases_of(design):  # It was chosen for a table of another design.
        settings = replace(settings, basis="auto")
    analysis = analyze_design(design, settings.delta, settings.alpha, settings.yates)
    plain = analyze_design(design, settings.delta, settings.alpha, False) if analysis.yates else analysis
    return Result(settings, analysis, plain)
