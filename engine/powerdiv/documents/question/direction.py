"""This module keeps a one-sided H₁ about the same categories, however the table is arranged.

The engine's "greater" and "less" refer to positions in the table. A document records which categories the user
meant, and works out the matching alternative again after every change.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations

from powerdiv.answer.result import Result
from powerdiv.documents.model.document import TableAnalysis
from powerdiv.documents.model.settings import Direction, Ranking, TestState
from powerdiv.documents.question.category_settings import Renaming, variable_keys
from powerdiv.documents.question.engine_inputs import first_answer


def with_direction_recorded(analysis: TableAnalysis) -> TestState:
    """Return the test settings with `direction` set to what the alternative means in the table as it lies.

    It is None if the test is two-sided or cannot be run, or if labels repeat.
    """
    state, direction = analysis.test, None
    if state.alternative != "two-sided" and (result := first_answer(analysis)) and result.side:
        rankings = _rankings(analysis, result)
        if all(len({*each.categories}) == len(each.categories) for each in rankings):
            kept = rankings[:1] if result.tested.orientation.moves_together else rankings
            direction = Direction(result.side, result.tested.orientation.kind, kept)
    return replace(state, direction=direction)


def with_direction_followed(
    before: TableAnalysis, after: TableAnalysis, renaming: Renaming
) -> tuple[TestState, list[str]]:
    """Return the settings of `after`, with the alternative that keeps the meaning that it had in `before`.

    If no alternative does, the test becomes two-sided, and the list that is also returned has a warning.
    """
    # An older document has an alternative, but no record of its categories.
    if not (direction := before.test.direction or with_direction_recorded(before).direction):
        return after.test, []
    direction = replace(direction, rankings=tuple(_renamed(each, renaming) for each in direction.rankings))
    state, result = replace(after.test, direction=direction), first_answer(after)
    if result is None:
        return state, []
    if not result.may_take_sides:
        reason = (
            f"H₁ is two-sided while the test has df = {result.tested.df:,}. A one-sided test needs df = 1."
        )
    elif sign := _sign(direction, after, result):
        is_greater = (direction.side == "greater") == (sign > 0)
        return replace(state, alternative="greater" if is_greater else "less"), []
    else:
        reason = "H₁ is now two-sided, since the direction that you chose was for other categories or another test."
    return replace(state, alternative="two-sided"), [reason] if state.alternative != "two-sided" else []


def _rankings(analysis: TableAnalysis, result: Result) -> tuple[Ranking, ...]:
    sides = result.tested.orientation.rows, result.tested.orientation.columns
    return tuple(
        Ranking(key, tuple(labels))
        for key, labels in zip(variable_keys(analysis), sides, strict=True)
        if labels
    )


def _renamed(ranking: Ranking, renaming: Renaming) -> Ranking:
    """Return a ranking with its variable and categories under their new names.

    A trend over three or more categories still applies after some are merged. A claim about one or two categories
    does not apply to a merged category, so that category is dropped.
    """
    names = [renaming.category(ranking.variable, name) for name in ranking.categories]
    if len(names) <= 2:
        names = [name for name in names if name and len(renaming.parts(ranking.variable, name)) <= 1]
    return Ranking(renaming.variable(ranking.variable), tuple(filter(None, dict.fromkeys(names))))


def _sign(direction: Direction, analysis: TableAnalysis, result: Result) -> int:
    """Return 1 if the recorded side keeps its meaning in this table, −1 if it is reversed, and 0 if it has none."""
    now = {each.variable: each.categories for each in _rankings(analysis, result)}
    sign = int(direction.kind == result.tested.orientation.kind)
    for each in direction.rankings:
        sign *= _agreement(each.categories, now.get(each.variable, ()))
    return sign


def _agreement(said: Sequence[str], now: Sequence[str]) -> int:
    """Return 1 if most pairs of shared categories are in the same order in both lists, and −1 if most are reversed.

    A tie gives 0. A single category in `now` gives 1 if `said` is the same, and otherwise 0.
    """
    if len(now) < 2:
        return int(bool(now) and said == now)
    places = [now.index(name) for name in said if name in now]
    balance = sum(1 if first < second else -1 for first, second in combinations(places, 2))
    return (balance > 0) - (balance < 0)
