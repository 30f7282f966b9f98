"""This module warns when the power formula cannot be trusted for a planned study."""

from collections.abc import Iterable

import numpy as np

from powerdiv.answer.adequacy import DISTRUST, is_delta_reliable
from powerdiv.answer.analysis import Analysis
from powerdiv.basics.arrays import Floats
from powerdiv.basics.formatting import format_count, format_number
from powerdiv.basics.notes import Note
from powerdiv.basics.task_control import TaskControl
from powerdiv.chisquared.count_rules import broken_rules
from powerdiv.exact.sampling.monte_carlo import DEFAULT_SEED
from powerdiv.planning.population import Population, population_of
from powerdiv.planning.power import OBSERVED_POWER_WARNING, Plan, downward_plan, groups_of
from powerdiv.planning.simulation import MAX_N, Rate, SimulationSettings, run
from powerdiv.statistic.family import member

# The work is bounded by the cells drawn, not by the clock, so that every machine gives the same notes.
_MOST_CELLS_DRAWN = 1_000_000
_MOST_REPLICATIONS = 10_000
_FEWEST_REPLICATIONS = 1_000
# The formula is an approximation, so a gap this small beyond the simulation error is no cause to warn.
_TOLERATED_SHORTFALL = 0.03


def plan_notes(plan: Plan, source: Analysis | Population, control: TaskControl) -> list[Note]:
    """Return the notes on a plan whose effect size came from an analysed table or from cell probabilities."""
    if isinstance(source, Population):
        return _formula_notes(plan, source, 1.0, control)
    # The new study is judged at its own n, not at that of the table.
    kept = [note for note in source.notes if note.code not in DISTRUST]
    planned = _formula_notes(plan, population_of(source.design), source.delta, control)
    return _one_to_a_code([Note("observed-power", OBSERVED_POWER_WARNING), *planned, *kept])


def group_notes(plan: Plan) -> list[Note]:
    """Return the warnings about small groups in a plan for two proportions. Any other plan has none."""
    notes = _group_notes(plan)
    if not notes and (lower := downward_plan(plan)):
        return [
            Note(note.code, f"For the lower proportion only: {note.message}") for note in _group_notes(lower)
        ]
    return notes


def _group_notes(plan: Plan) -> list[Note]:
    if (groups := groups_of(plan)) is None:
        return []
    expected = np.outer((groups.n1, groups.n2), groups.pooled)
    if rules := broken_rules(expected):
        return [
            Note("small-expected", _too_small(f"a total n of {format_count(plan.n)}", expected, rules[0]))
        ]
    if plan.exact_power is not None and plan.exact_power < plan.power - _TOLERATED_SHORTFALL:
        return [
            Note(
                "unreliable-delta",
                "The formula overstates the power of groups this small. Go by the exact power.",
            )
        ]
    return []


def _too_small(size: str, expected: Floats, rule: str) -> str:
    return (
        f"At {size}, expected counts are too small for the chi-squared test and its power formula: "
        f"the smallest is {format_number(expected.min(), 3)}. That breaks {rule}."
    )


def _formula_notes(plan: Plan, population: Population, delta: float, control: TaskControl) -> list[Note]:
    expected, size = plan.n * population.null, f"n = {format_count(plan.n)}"
    rules, rate = broken_rules(expected), _simulated(plan, population, delta, control)
    is_short = rate is not None and rate.high < plan.power - _TOLERATED_SHORTFALL
    with np.errstate(divide="ignore", over="ignore"):
        is_reliable = is_delta_reliable(expected, plan.df, delta)
    messages = {}
    if not is_reliable or (is_short and not rules):
        messages["unreliable-delta"] = (
            f"At δ = {member(delta).written}, the power formula needs larger counts than {size} gives."
        )
    if rules:
        messages["small-expected"] = _too_small(size, expected, rules[0])
    if messages and rate is not None:
        messages[next(iter(messages))] += (
            f" Simulated power at n = {rate.n:,} is {rate.rate:.2f}, where the formula gives {plan.power:.2f}."
        )
    return [Note(code, message) for code, message in messages.items()]


def _simulated(plan: Plan, population: Population, delta: float, control: TaskControl) -> Rate | None:
    """Return the plan's simulated power, or None if that is too costly or each draw needs its own fit or design."""
    cells, n = population.null.size, round(plan.n)
    replications = min(_MOST_CELLS_DRAWN // cells, _MOST_REPLICATIONS)
    if not population.is_plain or replications < _FEWEST_REPLICATIONS or not 1 <= n <= MAX_N:
        return None
    settings = SimulationSettings.checked(n, delta, replications, plan.alpha, DEFAULT_SEED, False)
    (point,) = run([population], settings, control)
    return point.rates[0]


def _one_to_a_code(notes: Iterable[Note]) -> list[Note]:
    """Merge the notes that share a code into one, joining their messages."""
    messages: dict[str, list[str]] = {}
    for note in notes:
        messages.setdefault(note.code, []).append(note.message)
    return [Note(code, " ".join(parts)) for code, parts in messages.items()]
