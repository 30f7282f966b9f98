"""This module builds the Power page's charts."""

import math

import numpy as np

from powerdiv import Plan
from powerdiv.basics.formatting import format_count, format_number
from powerdiv.chisquared.normal import normal_density
from powerdiv.chisquared.reference import plotting_range
from powerdiv.planning.power import (
    CONVENTIONS,
    alternative_density,
    groups_of,
    groups_power_curve,
    power_curve,
)
from powerdiv.planning.two_groups import TwoGroups
from powerdiv.report.tables.planning_tables import compared, format_power, plan_level
from powerdiv_gui.plots.chart import Band, Chart, ChartAxis, ChartLayer, Dots, Line, Rule, spanning
from powerdiv_gui.plots.distribution_layers import density_ceiling, density_points


def curve_chart(plan: Plan) -> Chart:
    """Return a chart of power against the sample size, with a dot at the plan's n.

    It has a curve for the plan's effect size and for each of Cohen's conventional ones, or one curve for two
    groups.
    """
    if groups := groups_of(plan):
        return _groups_chart(plan, groups)
    sizes = np.linspace(0, max(2.2 * plan.n, 10), 80)
    layers: list[ChartLayer] = [Rule("y", plan.power, "guide", label=f"Power {format_power(plan.power)}")]
    for place, w in enumerate(sorted({*CONVENTIONS.values(), plan.w})):
        power = power_curve(w, sizes, plan.df, plan.alpha)
        layers.append(Line(sizes, power, "reference" if w == plan.w else place, f"w = {format_number(w, 4)}"))
    layers.append(Dots(plan.n, plan.power, "accent", f"n = {format_count(plan.n)}"))
    title = (
        f"Power against n for each effect size w, at df = {plan.df:,} and α = {format_number(plan.alpha, 4)}"
    )
    return Chart(title, ChartAxis("n", (0, sizes[-1])), ChartAxis("Power", (0, 1.08)), layers)


def _groups_chart(plan: Plan, groups: TwoGroups) -> Chart:
    totals = np.linspace(2, max(2.2 * plan.n, 10), 80)
    layers: list[ChartLayer] = [
        Rule("y", plan.power, "guide", label=f"Power {format_power(plan.power)}"),
        Line(totals, groups_power_curve(groups, totals, plan.critical_value), "reference", compared(plan)),
        Dots(plan.n, plan.power, "accent", f"Total n = {format_count(plan.n)}"),
    ]
    title = f"Power against the total n, at {plan_level(plan)}"
    return Chart(
        title, ChartAxis("Total n, both groups", (0, totals[-1])), ChartAxis("Power", (0, 1.08)), layers
    )


def _one_sided_chart(plan: Plan, groups: TwoGroups) -> Chart:
    """Return a chart of the density of z with and without the effect, for a one-sided test of two groups.

    As on the Test page, z is positive where the first group's proportion is the higher.
    """
    sign, critical = math.copysign(1, groups.p1 - groups.p2), plan.critical_value
    mean, spread, standard = groups.mean_z, math.sqrt(groups.variance_ratio), np.linspace(-4, 4, 161)
    z, heights = mean + spread * standard, normal_density(standard)
    beyond = np.linspace(max(mean - 4 * spread, critical), max(mean + 4 * spread, critical), 120)
    tail = np.linspace(critical, max(critical + 1, 4), 120)
    power = normal_density((beyond - mean) / spread) / spread
    layers: list[ChartLayer] = [
        Line(standard, heights, "reference", "No effect"),
        Line(sign * z, heights / spread, "accent", compared(plan)),
        Band(sign * beyond, 0, power, "accent", f"Power {format_power(plan.power)}"),
        Band(sign * tail, 0, normal_density(tail), "limit", plan_level(plan), 0.6),
        Rule("x", sign * critical, "limit", f"critical {format_number(sign * critical, 4)}"),
    ]
    return Chart(
        "z with and without the effect",
        ChartAxis("z, for group 1 minus group 2", spanning([standard, sign * z, sign * tail], 0)),
        ChartAxis("Density", (0, 0.43 / min(max(spread, 0.2), 1))),
        layers,
        headroom=True,
    )


def densities_chart(plan: Plan) -> Chart:
    """Return a chart of the statistic's density under the null and the alternative, with α and the power shaded."""
    if (groups := groups_of(plan)) and groups.one_sided:
        return _one_sided_chart(plan, groups)
    critical, (low, high) = plan.critical_value, plotting_range(plan.df)
    x, alternative = alternative_density(plan)
    beyond = np.append(critical, x[x > critical]) if x[0] < critical else x
    tail_x, tail = density_points(plan.df, critical, max(high, critical))
    effect = compared(plan) if groups else f"w = {format_number(plan.w, 4)}"
    layers: list[ChartLayer] = [
        Line(*density_points(plan.df, low, high), "reference", "No effect"),
        Line(x, alternative, "accent", effect),
        Band(beyond, 0, np.interp(beyond, x, alternative), "accent", f"Power {format_power(plan.power)}"),
        Band(tail_x, 0, tail, "limit", f"α = {format_number(plan.alpha, 4)}", 0.6),
        Rule("x", critical, "limit", f"critical {format_number(critical, 4)}"),
    ]
    axis = ChartAxis("Statistic", (low, max(high, x[-1], 1.05 * critical - 0.05 * low)))
    return Chart(
        "The statistic with and without the effect",
        axis,
        ChartAxis("Density", (0, density_ceiling(plan.df))),
        layers,
        headroom=True,
    )
