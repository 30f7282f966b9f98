"""What is known of the exact p-values, and the pieces of work that add to it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import TypeGuard, get_args

from powerdiv.basics.errors import OutOfReach, OutOfTime
from powerdiv.basics.pvalue import Numerical, PValue
from powerdiv.basics.task_control import TaskControl
from powerdiv.designs.design import Design
from powerdiv.designs.linear_test import LinearTestKey
from powerdiv.designs.options import Side
from powerdiv.exact.enumeration.budget import TOO_LONG
from powerdiv.exact.ordering import Ordering
from powerdiv.exact.sampling.monte_carlo import MonteCarlo, monte_carlo


@dataclass(frozen=True)
class OneSided:
    """One tail of the first cell, which is the same at every δ, or else of the design's companion."""

    side: Side
    is_of_linear_test: bool = False


# What an exact p-value can be asked of: an ordering of the tables, the design's companion test, or one side.
Question = Ordering | LinearTestKey | OneSided


def is_linear_test(question: Question | str) -> bool:
    if isinstance(question, OneSided):
        return question.is_of_linear_test
    return question in get_args(LinearTestKey)


def is_ordering(question: Question) -> TypeGuard[Ordering]:
    return not isinstance(question, OneSided) and not is_linear_test(question)


def _side_of(question: Question) -> Side | None:
    return question.side if isinstance(question, OneSided) else None


@dataclass(frozen=True)
class Finding:
    """One question's p-value so far. `tried` is the largest budget that its enumeration ran out of.

    `obstacle` says why it failed, and `is_hopeless` that no budget would do. `inverted` is the largest budget
    that inversion has had, and `refusal` says why that gave nothing.
    """

    exact: PValue | None = None
    estimate: MonteCarlo | None = None
    tried: float = -math.inf
    obstacle: str = ""
    is_hopeless: bool = False
    numerical: Numerical | None = None
    inverted: float = -math.inf
    refusal: str = ""

    @property
    def best(self) -> PValue | None:
        """The enumerated p-value, or else the stand-in with the narrower interval."""
        stand_ins = filter(None, (self.numerical, self.estimate))
        return self.exact or min(stand_ins, key=lambda each: each.high - each.low, default=None)

    def would_gain_from(self, draws: int) -> bool:
        """Whether an estimate from this many draws would be better than what is known."""
        if self.exact or self.draws >= draws:
            return False
        known = self.numerical
        return not known or known.error > 2.6 * math.sqrt((known.p * (1 - known.p) + 1 / draws) / draws)

    @property
    def draws(self) -> int:
        return self.estimate.draws if self.estimate else 0

    @classmethod
    def of(cls, p: PValue) -> "Finding":
        return cls(estimate=p) if isinstance(p, MonteCarlo) else cls(exact=p)

    def joined(self, other: "Finding") -> "Finding":
        """The best of both."""
        further = max(self, other, key=lambda finding: finding.inverted)
        return replace(
            max(self, other, key=lambda finding: (finding.is_hopeless, finding.tried)),
            exact=self.exact or other.exact,
            estimate=max(self, other, key=lambda finding: finding.draws).estimate,
            numerical=further.numerical or self.numerical or other.numerical,
            inverted=further.inverted,
            refusal=further.refusal,
        )


Findings = Mapping[Question, Finding]


def merged(known: Findings, new: Findings) -> Findings:
    return {**known, **{each: found.joined(known.get(each, Finding())) for each, found in new.items()}}


@dataclass(frozen=True)
class Enumeration:
    """`budget` is counted in work, at about one to a second, so that the clock never decides the outcome.

    A limited one of a second or more does not start if it is forecast to fail.
    """

    question: Question
    budget: float

    def run(self, design: Design, seed: int, control: TaskControl) -> Findings:
        try:
            found = Finding.of(self._p(design, control))
        except OutOfReach as reason:
            is_hopeless = not isinstance(reason, OutOfTime)
            found = Finding(tried=self.budget, obstacle=str(reason), is_hopeless=is_hopeless)
        return {self.question: found}

    def _p(self, design: Design, control: TaskControl) -> PValue:
        # The window's first answer does without these.
        from powerdiv.exact.enumeration.line import one_sided_p
        from powerdiv.exact.enumeration.p_values import exact_p
        from powerdiv.exact.forecast import is_futile
        from powerdiv.exact.linear_tests import linear_test_p

        question, side = self.question, _side_of(self.question)
        if is_ordering(question):
            if 1 <= self.budget < math.inf and is_futile(design, question, control):
                raise OutOfTime(TOO_LONG)
            return exact_p(design, question, control, self.budget)
        if side and not is_linear_test(question):
            return one_sided_p(design, side)
        return linear_test_p(design, control, self.budget, side)


@dataclass(frozen=True)
class Inversion:
    ordering: Ordering
    budget: float

    def run(self, design: Design, seed: int, control: TaskControl) -> Findings:
        from powerdiv.exact.inversion.p_values import Inverter

        try:
            found = Finding(
                numerical=Inverter(design).p(self.ordering, control, self.budget), inverted=self.budget
            )
        except OutOfReach as reason:
            inverted = self.budget if isinstance(reason, OutOfTime) else math.inf
            found = Finding(inverted=inverted, refusal=str(reason))
        return {self.ordering: found}


@dataclass(frozen=True)
class Sampling:
    questions: tuple[Question, ...]
    draws: int

    def run(self, design: Design, seed: int, control: TaskControl) -> Findings:
        from powerdiv.exact.linear_tests import linear_test_estimate, one_sided_estimate

        orderings = list(filter(is_ordering, self.questions))
        estimates = monte_carlo(design, orderings, self.draws, seed, control) if orderings else []
        found: dict[Question, Finding] = dict(zip(orderings, map(Finding.of, estimates), strict=True))
        for question in self.questions:
            if is_linear_test(question):
                found[question] = Finding.of(
                    linear_test_estimate(design, self.draws, seed, control, _side_of(question))
                )
            elif side := _side_of(question):
                found[question] = Finding.of(one_sided_estimate(design, self.draws, seed, control, side))
        return found


Task = Enumeration | Inversion | Sampling
