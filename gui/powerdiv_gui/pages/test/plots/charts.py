"""This module describes the Test page's charts of the statistic and its p-value.

Each `*_chart` function returns the part of a plot that does not depend on the current δ. The matching `*_marks`
function returns the marks that are painted over it as δ moves.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from powerdiv import Analysis
from powerdiv.answer.analysis import Sweep
from powerdiv.answer.analysis import sweep as swept
from powerdiv.answer.exact_curve import ExactCurve
from powerdiv.answer.result import Result
from powerdiv.answer.verdict import upper_bound
from powerdiv.basics.arrays import Floats
from powerdiv.basics.formatting import format_number
from powerdiv.basics.pvalue import LN10, method_of
from powerdiv.basics.task_control import TaskControl
from powerdiv.chisquared.methods import METHODS, in_registry_order
from powerdiv.chisquared.normal import log_one_side
from powerdiv.chisquared.tails import percent_error
from powerdiv.designs.design import Design
from powerdiv.exact.null_distribution import NullView
from powerdiv.report.p_wording import capitalised
from powerdiv.report.prose.wording import name_of
from powerdiv.statistic.family import MEMBERS, member
from powerdiv_gui.plots.chart import Chart, ChartAxis, Dots, Line, Mark, Rule, bars, spanning
from powerdiv_gui.plots.distribution_layers import density_ceiling, density_points, density_range

# An uncompressed p axis reaches down to α to this power, which keeps α at least a fifth of the axis away from 1.
_EVEN_DEPTH = 4
_LOWEST_LOG10_P = -1000.0
# The largest percentage error that a linear axis holds, and the largest that is drawn on a compressed one.
_EVEN_ERROR, _LARGEST_ERROR = 150, 15_000


def _delta_axis(sweep: Sweep) -> ChartAxis:
    low, high = float(sweep.deltas[0]), float(sweep.deltas[-1])
    names = [(named.delta, named.written) for named in MEMBERS] if high - low <= 3 else None
    return ChartAxis("δ", (low, high), names=names)


def _at_delta(analysis: Analysis) -> Rule:
    return Rule("x", analysis.delta, "marker", f"δ = {member(analysis.delta).written}")


def _exact_line(design: Design, exact: ExactCurve, control: TaskControl) -> Line:
    """Return the curve of exact p-values against δ.

    It has a gap wherever the statistic is infinite, since the statistic cannot order the tables there.
    """
    is_finite = np.isfinite(swept(design, exact.deltas, False, control).statistics)
    style = "estimate" if exact.methods == ("Monte Carlo",) else "exact"
    label = " or ".join(exact.methods).replace("exact", "Exact").replace("numerical", "Numerical")
    return Line(exact.deltas, np.where(is_finite, exact.log10_p, np.nan), style, label)


def _p_axis(lines: Sequence[Line], alpha: float) -> ChartAxis:
    """Return the logarithmic axis of p, which lets a steeply falling curve run off the chart.

    If most of the first curve would be off the chart, the axis is compressed with an asinh scale instead.
    """
    level, first = math.log10(alpha), np.asarray(lines[0].y)
    floor, typical = _EVEN_DEPTH * level, float(np.median(first[np.isfinite(first)]))
    if typical < floor:
        lowest = min(max(3 * typical, _LOWEST_LOG10_P), floor)
        return ChartAxis("p (compressed)", (lowest, -0.05 * level), True, knee=-level / 2)
    low, high = spanning([*(np.maximum(line.y, floor) for line in lines), level], 0.12)
    high = max(high, 0) if low < 2 * level else high
    return ChartAxis("p", (low, min(high, 0.02 * -low)), True)


@dataclass(frozen=True)
class Focus:
    """How the chart of p adapts to the verdict's test. It is constant as δ moves, which avoids a redraw.

    `is_toward` is None unless the curves are one-sided, and then says whether the counts deviate in the direction
    of H₁. `level` is the name and log₁₀ of a p-value that does not depend on δ, which is drawn as a horizontal
    line: a LinearTest's, or a one-sided exact one.
    """

    title: str = "p-value against δ"
    is_toward: bool | None = None
    level: tuple[str, float] | None = None

    @classmethod
    def of(cls, result: Result) -> "Focus":
        """Return the title, direction and horizontal line that suit this result's test and alternative hypothesis."""
        if not result.tested.uses_delta:
            p = result.p_values.get(result.tested.key)
            level = (name_of(result, result.tested.key), p.log10_p) if p and not upper_bound(p) else None
            curves = "two-sided p-value" if result.side else "p-value"
            return cls(f"CR(δ)'s {curves} against δ, and the verdict's", None, level)
        if not result.side:
            return cls()
        p = result.p_values.get("fisher")
        level = (capitalised(method_of(p)), p.log10_p) if p and not upper_bound(p) else None
        is_greater = bool(result.design.deviation.flat[0] > 0)
        return cls("One-sided p-value against δ", is_greater == (result.side == "greater"), level)


def p_chart(
    design: Design,
    sweep: Sweep,
    curves: Sequence[str],
    alpha: float,
    exact: ExactCurve | None,
    control: TaskControl,
    focus: Focus | None = None,
) -> Chart:
    """Return the chart of p-values against δ, with a line at α. `curves` are the ids of the approximations to add."""
    focus = focus or Focus()

    def line(log_p: Floats, style: str, label: str) -> Line:
        sided = log_p if focus.is_toward is None else log_one_side(log_p, focus.is_toward)
        return Line(sweep.deltas, sided / LN10, style, label)

    name = "Chi-squared" if focus.is_toward is None else "Normal"
    lines = [line(sweep.log_p, "reference", f"{name}, corrected" if design.rao_scott else name)]
    if design.rao_scott:
        lines.insert(0, line(design.rao_scott.log_p(sweep.statistics), "accent", "Rao-Scott F"))
    if exact and focus.is_toward is None:
        lines.append(_exact_line(design, exact, control))
    if focus.level:
        name, height = focus.level
        style = "accent" if focus.is_toward is None else "exact"
        lines.append(Line(sweep.deltas[[0, -1]], [height, height], style, name))
    lines += [line(sweep.methods[id], id, METHODS[id].name) for id in in_registry_order(curves)]
    limit = Rule("y", math.log10(alpha), "limit", f"α = {format_number(alpha)}")
    return Chart(focus.title, _delta_axis(sweep), _p_axis(lines, alpha), [limit, *lines], headroom=True)


def p_marks(result: Result) -> list[Mark]:
    """Return a vertical line at the current δ, and a dot for each plotted p-value that is not just an upper bound."""
    analysis, found = result.analysis, result.p_values
    marked = [(found.get("exact"), "exact"), (found.get("chi-squared"), "reference")]
    if not result.tested.is_on_family_curve:
        marked.append((found.get(result.tested.key), "accent"))
    dots = [Dots(analysis.delta, p.log10_p, style) for p, style in marked if p and not upper_bound(p)]
    return [_at_delta(analysis), *dots]


def error_chart(sweep: Sweep, curves: Sequence[str], is_one_sided: bool = False) -> Chart:
    """Return the chart of each chosen approximation's absolute error against δ, in % of the chi-squared p-value."""
    lines = [
        Line(sweep.deltas, np.abs(percent_error(sweep.methods[id], sweep.log_p)), id, METHODS[id].name)
        for id in in_registry_order(curves)
    ]
    high = spanning([0, *(line.y for line in lines)], 0.15)[1]
    y = ChartAxis("Error (%)", (0, min(high, _LARGEST_ERROR)), knee=1 if high > _EVEN_ERROR else None)
    sides = "two-sided " if is_one_sided else ""
    title = f"Each approximation's error, in % of the {sides}chi-squared p-value"
    return Chart(title, _delta_axis(sweep), y, lines, headroom=True)


def error_marks(analysis: Analysis, curves: Sequence[str]) -> list[Mark]:
    """Return a vertical line at the current δ, and a dot for each chosen approximation's error there."""
    marks: list[Mark] = [_at_delta(analysis)]
    for id in curves:
        if analysis.tail and (value := analysis.methods.get(id)):
            marks.append(Dots(analysis.delta, abs(percent_error(value.log_p, analysis.tail.log_p)), id))
    return marks


def statistic_chart(sweep: Sweep) -> Chart:
    """Return the chart of CR(δ) against δ, with a gap wherever it is infinite."""
    values = np.where(np.isinf(sweep.statistics), np.nan, sweep.statistics)
    low, high = spanning([values], 0.15)
    # Beside a zero count the statistic runs off to infinity, which would flatten the rest of the curve.
    high = min(high, 8 * float(np.nanmedian(values)) or high)
    y = ChartAxis("Statistic", (max(low, 0), high))
    return Chart(
        "The statistic against δ",
        _delta_axis(sweep),
        y,
        [Line(sweep.deltas, values, "reference")],
        headroom=True,
    )


def statistic_marks(analysis: Analysis) -> list[Mark]:
    """Return a vertical line at the current δ, and a dot at the statistic's value there."""
    return [_at_delta(analysis), Dots(analysis.delta, analysis.statistic, "reference")]


def null_chart(df: int, edges: Floats, is_exact: bool, is_one_sided: bool = False) -> Chart:
    """Return the null distribution's axes, legend and chi-squared density. `null_marks` adds the histogram."""
    limits = float(edges[0]), float(edges[-1])
    key = bars(edges[:2], [0], "exact", "Exact" if is_exact else "Monte Carlo")
    return Chart(
        "The statistic's real distribution under H₀. Its tail is the two-sided p, not the verdict's"
        if is_one_sided
        else "The statistic's real distribution if the null hypothesis is true",
        ChartAxis("Statistic", limits),
        ChartAxis("Density", (0, 1.5 * density_ceiling(df))),
        [key, Line(*density_points(df, *limits), "reference", "Chi-squared")],
        headroom=True,
    )


def null_marks(analysis: Analysis, edges: Floats, view: NullView | None) -> list[Mark]:
    """Return the null histogram and a line at the observed statistic, or nothing while `view` is not ready.

    The line's text also gives any share of tables that the histogram cannot show.
    """
    text = f"observed {format_number(analysis.statistic, 4)}"
    if view is None:
        return []
    unseen = {"lie past the right edge": view.beyond, "give ∞": view.infinite}
    text += "".join(f"; {share:.0%} of tables {where}" for where, share in unseen.items() if share >= 0.005)
    return [bars(edges, view.bins / np.diff(edges), "exact"), Rule("x", analysis.statistic, "marker", text)]


@lru_cache(maxsize=1)
def density_limits(sweep: Sweep, df: int) -> tuple[float, float]:
    """Return x limits for the density that hold the statistic at most δ, so that the axis stays still as δ moves."""
    return density_range(df, float(np.quantile(sweep.statistics[np.isfinite(sweep.statistics)], 0.9)))
