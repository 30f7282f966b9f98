"""This module records what is known so far of each exact p-value, and defines the tasks that find out more.

A `Question` identifies one exact p-value, and a `Finding` holds what is known of it. A `Task` works on it by
enumeration, numerical inversion or Monte Carlo sampling. Every task's `run` takes the same arguments, although only
sampling uses the seed.
"""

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
    """A request for a one-sided exact p-value.

    It is one tail of the first cell's count, which is the same at every δ. If `is_of_linear_test` is true, it is
    one tail of the design's `LinearTest` instead.
    """

    side: Side
    is_of_linear_test: bool = False


# A question identifies one exact p-value: by an ordering of the tables, by the key of the design's `LinearTest`, or
# as one side of a test.
Question = Ordering | LinearTestKey | OneSided


def is_linear_test(question: Question | str) -> bool:
    """Return whether a question, or a test's key, refers to the test for trend or the Mantel-Haenszel test."""
    if isinstance(question, OneSided):
        return question.is_of_linear_test
    return question in get_args(LinearTestKey)


def is_ordering(question: Question) -> TypeGuard[Ordering]:
    """Return whether a question is a two-sided test that orders tables by CR(δ) or by their probability."""
    return not isinstance(question, OneSided) and not is_linear_test(question)


def _side_of(question: Question) -> Side | None:
    return question.side if isinstance(question, OneSided) else None


@dataclass(frozen=True)
class Finding:
    """What is known so far of one exact p-value, and how much work has been spent on it.

    `exact` is the value from enumeration, `numerical` that from numerical inversion, and `estimate` that from Monte
    Carlo sampling. Each is None until it has been found.

    `tried` is the largest budget with which enumeration failed. `obstacle` is the message that says why, and
    `is_hopeless` is true if no budget would be enough. `inverted` is the largest budget that inversion has been
    given, or infinity if no budget would be enough, and `refusal` is the message that says why it gave no value.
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
        """Return the enumerated p-value, or else the approximation with the narrower interval, or else None."""
        stand_ins = filter(None, (self.numerical, self.estimate))
        return self.exact or min(stand_ins, key=lambda each: each.high - each.low, default=None)

    def would_gain_from(self, draws: int) -> bool:
        """Return whether a Monte Carlo estimate from this many draws would be more precise than what is known."""
        if self.exact or self.draws >= draws:
            return False
        known = self.numerical
        return not known or known.error > 2.6 * math.sqrt((known.p * (1 - known.p) + 1 / draws) / draws)

    @property
    def draws(self) -> int:
        """Return the number of tables behind the Monte Carlo estimate, or 0 if there is no estimate."""
        return self.estimate.draws if self.estimate else 0

    @classmethod
    def of(cls, p: PValue) -> "Finding":
        """Return a finding that holds `p` as its estimate if it is a `MonteCarlo`, and otherwise as exact."""
        return cls(estimate=p) if isinstance(p, MonteCarlo) else cls(exact=p)

    def joined(self, other: "Finding") -> "Finding":
        """Return a finding with the better value of each kind from the two, and the larger budgets tried."""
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
    """Return the findings of both mappings, joining the two for any question that is in both."""
    return {**known, **{each: found.joined(known.get(each, Finding())) for each, found in new.items()}}


@dataclass(frozen=True)
class Enumeration:
    """A task that finds one exact p-value by enumerating the tables that the null hypothesis allows.

    `budget` is counted in units of work that take about a second each, so that the clock never decides the outcome.
    With a finite budget of 1 or more, the enumeration for an ordering does not start if it is forecast to fail.
    """

    question: Question
    budget: float

    def run(self, design: Design, seed: int, control: TaskControl) -> Findings:
        """Return a finding with the exact p-value, or with the reason why it is out of reach."""
        try:
            found = Finding.of(self._p(design, control))
        except OutOfReach as reason:
            is_hopeless = not isinstance(reason, OutOfTime)
            found = Finding(tried=self.budget, obstacle=str(reason), is_hopeless=is_hopeless)
        return {self.question: found}

    def _p(self, design: Design, control: TaskControl) -> PValue:
        # These are imported late, so that the window can show its first answer without loading them.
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
    """A task that computes the exact p-value for one ordering by numerical inversion, without listing tables.

    `budget` limits the work, as it does for an `Enumeration`.
    """

    ordering: Ordering
    budget: float

    def run(self, design: Design, seed: int, control: TaskControl) -> Findings:
        """Return a finding with the numerical p-value, or with the reason why there is none."""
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
    """A task that estimates the p-value of each of the `questions` from `draws` random tables."""

    questions: tuple[Question, ...]
    draws: int

    def run(self, design: Design, seed: int, control: TaskControl) -> Findings:
        """Return a finding with a Monte Carlo estimate for each question. The orderings share one sample."""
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
