"""This module makes the report tables and sentences about power, sample size and simulation."""

import math
from collections.abc import Sequence
from dataclasses import replace

from powerdiv.basics.formatting import UNDEFINED, format_count, format_number, shown
from powerdiv.planning.power import Plan, downward_plan, groups_of, power_curve
from powerdiv.planning.simulation import Rate
from powerdiv.planning.study import Study
from powerdiv.planning.two_groups import TwoGroups, sizes_from_smaller
from powerdiv.report.model import ReportTable

# Altun (2024), Table 9.
_EFFECTS = (0.05, 0.15, 0.3, 0.5)
_SIZES = (50, 100, 150, 200, 250, 500)
_MULTIPLES = (0.5, 0.75, 1.25, 1.5, 2)


def format_power(power: float) -> str:
    """Return a power as text. One that is close to 1 is written as "> 0.9999", since no test has a power of 1."""
    if power > 0.9999:
        return "> 0.9999"
    return shown(f"{power:.4f}", power) if power >= 0.001 else format_number(power, 3)


def group_sizes(groups: TwoGroups) -> str:
    """Return the two groups' sizes and their total in words, as in "50 per group, 100 in total".

    Each number says what it counts, so that the total cannot be mistaken for the size of a group.
    """
    n1, n2, n = map(format_count, (groups.n1, groups.n2, groups.n))
    return (
        f"{n1} per group, {n} in total" if n1 == n2 else f"{n1} in group 1 and {n2} in group 2, {n} in total"
    )


def _percent(proportion: float, digits: int = 12) -> str:
    return f"{format_number(100 * proportion, digits)}%"


def detectable_percents(plan: Plan) -> list[str]:
    """Return the detectable proportions that a plan solved for, as percentages with the higher first.

    Each has enough digits to tell it from the first group's proportion and from 100%.
    """
    if plan.proportions is None:
        return []
    first, texts = plan.proportions[0], []
    for found in filter(None, (plan.detectable_above, plan.detectable_below)):
        gap = max(min(abs(found - first), 1 - found), 1e-12 * found)
        texts.append(_percent(found, max(math.ceil(math.log10(found / gap)) + 1, 4)))
    return texts


def compared(plan: Plan) -> str:
    """Return the two proportions that a plan compares, as in "30% against 50%"."""
    assert plan.proportions
    first, second = map(_percent, plan.proportions)
    return f"{first} against {next(iter(detectable_percents(plan)), second)}"


def plan_level(plan: Plan) -> str:
    """Return a plan's significance level, as in "α = 0.05" or "one-sided α = 0.05"."""
    level = f"α = {format_number(plan.alpha, 4)}"
    return f"one-sided {level}" if plan.one_sided else level


def sides(plan: Plan) -> str:
    """Return "two-sided test", or a phrase that names a plan's one-sided test and its direction."""
    if not (plan.one_sided and plan.proportions):
        return "two-sided test"
    first, second = plan.proportions
    return f"one-sided test for a {'higher' if second > first else 'lower'} proportion in group 2"


def _exact_sentence(plan: Plan) -> str:
    return "" if plan.exact_power is None else f" Its exact power is {format_power(plan.exact_power)}."


def _other_way(plan: Plan) -> str:
    """Return a sentence on what can be detected on the other side of the first proportion.

    It is empty unless the plan solved for the second proportion.
    """
    if lower := downward_plan(plan):
        test = f"The {sides(lower)}" if plan.one_sided else "It"
        exact = "" if lower.exact_power is None else f" (exact power {format_power(lower.exact_power)})"
        return f" {test} has the same power by the formula to detect {compared(lower)}{exact}."
    if plan.proportions and (plan.detectable_above or plan.detectable_below):
        side = "below" if plan.detectable_above else "above"
        return f" No proportion {side} {_percent(plan.proportions[0])} can be detected with that power."
    return ""


def plan_sentence(plan: Plan) -> str:
    """Return a statement of a plan's sample size, α, power and effect, for a study's methods section."""
    if groups := groups_of(plan):
        return (
            f"With {group_sizes(groups)}, Pearson's {sides(plan)} at α = {format_number(plan.alpha, 4)} "
            f"has power {format_power(plan.power)} by the normal formula to detect {compared(plan)}."
            f"{_exact_sentence(plan)}{_other_way(plan)}"
        )
    return (
        f"With n = {format_count(plan.n)}, a test at α = {format_number(plan.alpha, 4)} with df = {plan.df:,} "
        f"has power {format_power(plan.power)} to detect an effect of w = {format_number(plan.w, 4)}."
    )


def power_table(plan: Plan) -> ReportTable:
    """Return a table of power at other sample sizes, with the plan's own among them.

    A plan for an effect size w uses the effects and sample sizes of Altun (2024), Table 9, and adds its own.
    """
    if groups := groups_of(plan):
        return _groups_table(groups, plan)
    effects, sizes = sorted({*_EFFECTS, plan.w}), sorted({*_SIZES, plan.n})
    columns = [power_curve(w, sizes, plan.df, plan.alpha) for w in effects]
    rows = [
        [format_count(n), *(shown(f"{column[i]:.3f}", column[i]) for column in columns)]
        for i, n in enumerate(sizes)
    ]
    caption = f"Power at df = {plan.df:,} and α = {format_number(plan.alpha, 4)}"
    return ReportTable.of(caption, ["n", *(f"w = {format_number(w, 4)}" for w in effects)], rows)


def _groups_table(groups: TwoGroups, plan: Plan) -> ReportTable:
    """Return a table of power for the plan, and for smaller and larger studies with the same allocation ratio."""
    smaller, ratio, critical = min(groups.n1, groups.n2), groups.n2 / groups.n1, plan.critical_value
    others = {sizes_from_smaller(math.ceil(k * smaller), ratio) for k in _MULTIPLES}
    rows = []
    for n1, n2 in sorted({(groups.n1, groups.n2), *others}):
        each = replace(groups, n1=n1, n2=n2)
        exact = each.exact_power(critical)
        powers = [format_power(each.power(critical)), UNDEFINED if exact is None else format_power(exact)]
        rows.append([*map(format_count, (each.n, n1, n2)), *powers])
    caption = f"Power for {compared(plan)} at {plan_level(plan)}"
    return ReportTable.of(caption, ["Total n", "Group 1", "Group 2", "Power", "Exact power"], rows)


def rates(results: Sequence[Rate], caption: str = "Rejection rates") -> ReportTable:
    """Return a table of simulated rejection rates, each with its 99% interval."""
    header = ["Test", "n", "delta", "Rate", "99% low", "99% high", "Reduced", "Untestable"]
    rows = [
        [
            rate.name,
            str(rate.n),
            "" if rate.delta is None else format_number(rate.delta),
            *(
                format_number(value, 5)
                for value in (rate.rate, rate.low, rate.high, rate.reduced, rate.untestable)
            ),
        ]
        for rate in results
    ]
    return ReportTable.of(caption, header, rows)


def whole_study(study: Study) -> ReportTable:
    """Return a table of every rate in a simulation study, with the settings needed to reproduce it."""
    settings = study.settings
    extra = [format_number(settings.alpha, 12), str(settings.replications), str(settings.seed)]
    rows = [
        [measure, *row, *extra]
        for measure, points in (("Type-I error", study.levels), ("Power", study.powers))
        for point in points
        for row in rates(point.rates).rows
    ]
    return ReportTable.of(
        "Simulation results", ["Measure", *rates([]).header, "alpha", "Replications", "Seed"], rows, 2
    )


def study_at(study: Study, place: int) -> ReportTable:
    """Return a table of each test's simulated type-I error, and any power, at the sample size with index `place`."""

    def with_error(rate: Rate) -> str:
        error = max(rate.high - rate.rate, rate.rate - rate.low)
        return shown(f"{rate.rate:.4f} ± {error:.4f}", rate.rate, error, parts=("rate", "±"))

    rows = []
    for test, level in enumerate(study.levels[place].rates):
        row = [level.name, with_error(level), "yes" if study.holds_level(level) else "no"]
        if study.powers:
            sizes = [study.smallest_n(test, power) for power in (0.8, 0.9)]
            row += [
                with_error(study.powers[place].rates[test]),
                *(f"{n:,}" if n else UNDEFINED for n in sizes),
            ]
        rows.append(row)
    header = ["Test", "Type-I error", "Holds", *(["Power", "n for 0.8", "n for 0.9"] if study.powers else [])]
    return ReportTable.of(f"At n = {study.sizes[place]:,}, with 99% simulation errors", header, rows)
