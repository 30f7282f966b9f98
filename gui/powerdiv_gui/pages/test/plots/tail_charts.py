"""This module describes the density that a p-value is read from: chi-squared if two-sided, and normal if one-sided."""

from dataclasses import replace

import numpy as np

from powerdiv.answer.result import Result
from powerdiv.basics.formatting import format_number
from powerdiv.chisquared.normal import critical_z, normal_density
from powerdiv.designs.options import Side
from powerdiv_gui.plots.chart import Band, Chart, ChartAxis, Line, Mark, Rule
from powerdiv_gui.plots.distribution_layers import density_chart, tail_marks

_REACH = 4.0


def curve_side(result: Result) -> Side | None:
    """Return the tail of the normal curve to shade, or None if the chi-squared density should be drawn.

    It is None for a two-sided test, and for a survey, whose one-sided p-value is not read from the normal curve.
    """
    return result.side if result.tested.has_normal_z else None


def is_aside(result: Result) -> bool:
    """Return whether the verdict rests on a distribution other than CR(δ)'s chi-squared one."""
    return not result.tested.is_on_family_curve


def tail_chart(df: int, alpha: float, limits: tuple[float, float], side: Side | None, aside: bool) -> Chart:
    """Return the chart of the normal density if `side` is given, or else of the chi-squared density.

    With `aside`, the chi-squared chart's title says that the verdict rests on a curve other than CR(δ)'s.
    """
    if side:
        return _normal_chart(alpha, side)
    chart = density_chart(df, alpha, limits)
    return replace(chart, title=f"{chart.title} for CR(δ), and not the verdict's") if aside else chart


def _normal_chart(alpha: float, side: Side) -> Chart:
    critical = critical_z(alpha, side == "greater")
    reach = max(_REACH, abs(critical) + 0.5)
    z = np.linspace(-reach, reach, 241)
    return Chart(
        "Normal density of z. The shaded tail is the one-sided p",
        ChartAxis("z", (-reach, reach)),
        ChartAxis("Density", (0, 0.46)),
        [
            Line(z, normal_density(z), "reference"),
            Rule("x", critical, "limit", label=f"Critical value\n{format_number(critical, 4)}"),
        ],
        headroom=True,
    )


def shaded_tail(result: Result, limits: tuple[float, float]) -> list[Mark]:
    """Return the marks that go over `tail_chart`: the shaded tail, and a line at the observed statistic or z."""
    if not curve_side(result):
        return tail_marks(result.analysis.statistic, result.design.df, limits)
    if result.z is None:
        return []
    end = 2 * _REACH if result.side == "greater" else -2 * _REACH
    z = np.linspace(np.clip(result.z, -2 * _REACH, 2 * _REACH), end, 160)
    return [
        Band(z, 0, normal_density(z), "accent", opacity=0.45),
        Rule("x", result.z, "marker", f"z = {format_number(result.z, 4)}, from {result.tested.name}"),
    ]
