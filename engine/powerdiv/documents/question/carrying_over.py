"""This module carries a table's test settings over a change of its categories.

Scores, shares and the direction of H₁ follow their categories, and the user is told of any that could not.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Generic, TypeVar

from powerdiv.documents.model.document import TableAnalysis
from powerdiv.documents.question.category_settings import NumberKind, Renaming, with_numbers
from powerdiv.documents.question.direction import with_direction_followed
from powerdiv.documents.question.engine_inputs import first_answer
from powerdiv.documents.question.label_scores import rescored

_Value = TypeVar("_Value")


@dataclass(frozen=True)
class Outcome(Generic[_Value]):
    """The `value` that a change produces, with messages for the user.

    `remarks` describe side effects of the change. `warnings` name the user's settings that no longer hold.
    """

    value: _Value
    remarks: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()


def followed(
    before: TableAnalysis, after: TableAnalysis, renaming: Renaming, kinds: Sequence[NumberKind]
) -> Outcome[TableAnalysis]:
    """Return the changed analysis `after`, with its numbers and direction of H₁ moved along with their categories.

    `kinds` says which numbers to move, such as scores and shares, and `renaming` gives the categories' new names.
    The outcome's warnings describe anything that was lost.
    """
    after, losses = with_numbers(before, after, renaming, kinds)
    state, remarks = rescored(before, after, renaming)
    state, lapses = with_direction_followed(before, replace(after, test=state), renaming)
    return Outcome(replace(after, test=state), tuple(remarks), (*losses, *lapses))


def order_remarks(before: TableAnalysis, after: TableAnalysis) -> tuple[str, ...]:
    """Return a remark if moving or renaming categories has changed the p-value, and otherwise an empty tuple.

    That can happen when the test depends on the categories' order or labels, as the test for trend does.
    """
    is_plain = before.test.design == "auto" and before.test.alternative == "two-sided"
    if is_plain and before.table.shares is None:
        return ()
    old, new = _evidence(before), _evidence(after)
    if old is None or new is None or all(map(_is_close, old, new)):
        return ()
    if is_plain:
        return ("A blank is a category of 0 cases only before the last count, so the p-value has changed.",)
    return ("This test goes by the categories' order or labels, so its p-value has changed.",)


def _evidence(analysis: TableAnalysis) -> tuple[float, ...] | None:
    """Return the statistic, df and one-sided z that determine the verdict's p-value, or None if there is no test."""
    if not (result := first_answer(analysis)):
        return None
    sign = {None: 0, "less": -1, "greater": 1}[result.side]
    return result.tested.statistic, result.tested.df, sign * (result.z or 0)


def _is_close(first: float, second: float) -> bool:
    return math.isclose(first, second, rel_tol=1e-9, abs_tol=1e-9)
