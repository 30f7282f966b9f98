"""This module decides the order in which the slow p-values of a result are worked out.

The next task depends on what is known, and never on the clock. So the window, which runs one task at a time, and
the command line, which runs them all, end at the same verdict.
"""

import math
from collections.abc import Collection

from powerdiv.answer.findings import (
    Enumeration,
    Inversion,
    Question,
    Sampling,
    Task,
    is_linear_test,
    is_ordering,
)
from powerdiv.answer.result import Result
from powerdiv.basics.pvalue import DIGITS, Approximate, Numerical
from powerdiv.basics.task_control import TaskControl
from powerdiv.exact.sampling.monte_carlo import ample_draws, first_draws

# Every p-value gets a quick attempt by each method. One that could change the conclusion gets the full budget.
QUICK_BUDGET = 0.2
FULL_BUDGET = 6.0

_MOST_DRAWS = 10**9
# This many draws are enough to see whether a p-value could lie on the other side of α.
_GLIMPSE = 2000


def is_settled(result: Result) -> bool:
    """Return whether further work could no longer change the verdict or its wording."""
    return next_task(result) is None


def next_task(result: Result, wanted: Collection[Question] = (), alone: bool = False) -> Task | None:
    """Return the task that would most improve a result, or None if none is needed.

    The verdict's own p-value comes first, unless it needs a long enumeration. Next, every p-value gets a quick
    attempt. The full budget then goes to those that could change the conclusion, and last to the `wanted` ones.
    With `alone`, the result's other tests are skipped unless they are `wanted`.
    """
    basis = result.orderings.get(result.verdict.test)
    own = [] if basis is None else [basis]
    questions = own if alone else sorted(result.questions.values(), key=lambda question: question != basis)
    decisive = [each for each in questions if each == basis or _may_dissent(result, each)]
    most = result.settings.draws or _MOST_DRAWS
    first, ample = min(first_draws(result.design), most), min(ample_draws(result.design), most)
    sooner = _task(result, own, QUICK_BUDGET, 0) or _task(result, own, FULL_BUDGET, 0)
    is_long = isinstance(sooner, Enumeration) and sooner.budget > QUICK_BUDGET
    if sooner and not is_long:
        return sooner
    return (
        _task(result, questions, QUICK_BUDGET, first)
        or _task(result, decisive, FULL_BUDGET, ample)
        or _task(result, wanted, FULL_BUDGET, ample)
    )


def _task(result: Result, questions: Collection[Question], budget: float, draws: int) -> Task | None:
    """Return the first task within a budget for any of the questions that has no exact answer yet.

    With the quick budget, enumeration comes before inversion. With the full budget it comes after inversion, and
    only if it is still needed. Monte Carlo sampling with `draws` tables comes last.
    """
    is_quick, budget = budget == QUICK_BUDGET, min(budget, result.settings.budget)
    unknown = {each: found for each in questions if not (found := result.finding(each)).exact}
    for question, found in unknown.items():
        tasks: list[Task] = []
        is_needed = not _is_good(found.numerical, result.settings.alpha)
        if found.tried < budget and not found.is_hopeless and (is_quick or is_needed):
            tasks.append(Enumeration(question, budget))
        if found.inverted < budget and is_needed and is_ordering(question):
            tasks.append(Inversion(question, budget))
        if tasks and not result.design.why_not_exact:
            return tasks[0] if is_quick else tasks[-1]
    rough = tuple(question for question, found in unknown.items() if found.would_gain_from(draws))
    return Sampling(rough, draws) if rough else None


def _is_good(p: Numerical | None, alpha: float) -> bool:
    """Return whether a numerical p-value is accurate to all the digits shown, and its interval excludes α."""
    return p is not None and p.digits >= DIGITS and not p.low <= alpha <= p.high


def _may_dissent(result: Result, question: Question) -> bool:
    """Return whether a more precise value of this p-value could lie on the other side of α from the verdict's.

    The approximation's interval is doubled in width, which allows for about five standard errors each way.
    """
    estimate, significant = result.finding(question).best, result.verdict.significant
    if not isinstance(estimate, Approximate) or significant is None:
        return False
    if is_linear_test(question) or is_linear_test(result.tested.key):
        return False
    margin, alpha = (estimate.high - estimate.low) / 2, result.settings.alpha
    return estimate.high + margin >= alpha if significant else estimate.low - margin <= alpha


def harder_task(result: Result, question: Question) -> Task:
    """Return the task for a user who asks for more work on one p-value.

    It is an enumeration with no limit. Where that is impossible, it is a Monte Carlo sample ten times as large as
    the last, but at least the size that `ample_draws` gives and at most 10⁹ tables.
    """
    found = result.finding(question)
    if not (found.is_hopeless or result.design.why_not_exact):
        return Enumeration(question, math.inf)
    return Sampling((question,), min(max(10 * found.draws, ample_draws(result.design)), _MOST_DRAWS))


def settle(
    result: Result, control: TaskControl, wanted: Collection[Question] = (), alone: bool = False
) -> Result:
    """Return the result after every task that `next_task` asks for has been run."""
    while task := next_task(result, wanted, alone):
        result = result.with_findings(result.run(task, control))
    return result


def settle_verdict(result: Result, control: TaskControl) -> Result:
    """Return a result with the same conclusion as `settle` gives, but with less work where possible.

    The other tests' p-values are worked out only if a small Monte Carlo sample suggests that one of them could
    disagree with the verdict.
    """
    others = tuple(each for test, each in result.orderings.items() if test != result.verdict.test)
    result = settle(result, control, alone=True)
    if not others or result.verdict.significant is None:
        return result
    glimpse = result.with_findings(result.run(Sampling(others, _GLIMPSE), control))
    return settle(result, control) if any(_may_dissent(glimpse, each) for each in others) else result
