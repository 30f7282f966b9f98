"""This module builds the Distribution page's charts. In each, `curves` holds the ids of the methods to draw."""

import math
from collections.abc import Sequence

import numpy as np

from powerdiv import Tail
from powerdiv.basics.arrays import Floats
from powerdiv.basics.formatting import format_number
from powerdiv.basics.task_control import TaskControl
from powerdiv.chisquared.accuracy import max_abs_errors, transformed_density
from powerdiv.chisquared.methods import METHODS, in_registry_order
from powerdiv.chisquared.normal import normal_density
from powerdiv.chisquared.reference import log_upper_tail
from powerdiv_gui.plots.chart import Band, Chart, ChartAxis, ChartLayer, Dots, Line, Mark, Rule, spanning

_ACCURACY_DFS = (1, 2, 3, 4, 5, 7, 10, 14, 20, 30, 50, 70, 100, 150, 240, 400, 600, 1000)
_UNIT = (0.0, 1.02)


def _tails(
    df: int, limits: tuple[float, float], curves: Sequence[str], control: TaskControl
) -> tuple[Floats, Floats, dict[str, Floats]]:
    x = limits[0] + (limits[1] - limits[0]) * np.linspace(0, 1, 150) ** (2 if df < 5 else 1)
    methods = {}
    for id in in_registry_order(curves):
        parts = []
        for part in np.array_split(x, 1 + math.isqrt(df) // 300):  # The sums need √df terms at each point.
            control.check()
            parts.append(METHODS[id].log_tail(part, df))
        methods[id] = np.exp(np.concatenate(parts))
    return x, np.exp(log_upper_tail(x, df)), methods


def p_against_x(
    df: int, alpha: float, limits: tuple[float, float], curves: Sequence[str], control: TaskControl
) -> Chart:
    """Return a chart of the true and approximate p-values against x, as in Beh (2018), Figures 3 to 6."""
    x, true, methods = _tails(df, limits, curves, control)
    layers: list[ChartLayer] = [
        Rule("y", alpha, "limit", f"α = {format_number(alpha)}"),
        Line(x, true, "reference", "Chi-squared"),
    ]
    layers += [Line(x, p, id, METHODS[id].name) for id, p in methods.items()]
    return Chart(
        f"p-value against x, df = {df:,}",
        ChartAxis("x", limits),
        ChartAxis("p", _UNIT),
        layers,
        headroom=True,
    )


def p_against_x_marks(tail: Tail) -> list[Mark]:
    """Return a rule at the current statistic, and a dot at its chi-squared p-value."""
    return [Rule("x", tail.x, "marker", format_number(tail.x, 4)), Dots(tail.x, tail.p, "reference")]


def against_true(
    df: int, alpha: float, limits: tuple[float, float], curves: Sequence[str], control: TaskControl
) -> Chart:
    """Return a chart of each approximate p-value against the true one, as in Beh (2018), Figures 1 and 2."""
    _, true, methods = _tails(df, limits, curves, control)
    layers: list[ChartLayer] = [
        Rule("x", alpha, "limit"),
        Rule("y", alpha, "limit", f"α = {format_number(alpha)}"),
        Line([0, 1], [0, 1], "guide", "No error"),
    ]
    layers += [Line(true, p, id, METHODS[id].name) for id, p in methods.items()]
    return Chart(
        f"Approximate against true p, df = {df:,}",
        ChartAxis("Chi-squared p", _UNIT),
        ChartAxis("Approximate p", _UNIT),
        layers,
    )


def against_true_marks(tail: Tail, curves: Sequence[str]) -> list[Mark]:
    """Return a dot at the current true and approximate p-values, for each chosen method that gives one."""
    return [Dots(tail.p, value.p, id) for id in in_registry_order(curves) if (value := tail.methods[id])]


def accuracy_chart(curves: Sequence[str], control: TaskControl) -> Chart:
    """Return a log-log chart of each method's maximum absolute error against df, as in Canal (2005), Figure 1."""
    ids = in_registry_order(curves)
    errors = np.array([list(max_abs_errors(df, ids, control).values()) for df in _ACCURACY_DFS]).reshape(
        len(_ACCURACY_DFS), -1
    )
    lines = [
        Line(np.log10(_ACCURACY_DFS), np.log10(np.maximum(column, 1e-16)), id, METHODS[id].name)
        for id, column in zip(ids, errors.T, strict=True)
    ]
    y = ChartAxis("Error in p", spanning([line.y for line in lines]), True)
    return Chart("Largest error in p against df", ChartAxis("df", (0, 3), True), y, lines, headroom=True)


def accuracy_marks(df: int) -> list[Mark]:
    """Return a rule at the current df, for the accuracy chart's logarithmic axis."""
    return [Rule("x", math.log10(df), "marker", f"df = {df:,}")]


def transformations_chart(df: int, curves: Sequence[str]) -> Chart:
    """Return a chart of the density of each normalising transformation, over the standard normal density.

    The untransformed variable is always drawn, since it is what the others improve on.
    """
    z = np.linspace(-4, 4, 200)
    layers: list[ChartLayer] = [Band(z, 0, normal_density(z), "guide", "Normal curve", 0.25)]
    for id in in_registry_order([*curves, "normal"]):
        if points := transformed_density(id, df):
            layers.append(Line(*points, id, "Untransformed" if id == "normal" else METHODS[id].name))
    return Chart(
        f"How near each method brings chi-squared to the normal curve, df = {df:,}",
        ChartAxis("z", (-4, 4)),
        ChartAxis("Density", (0, 0.62)),
        layers,
    )
