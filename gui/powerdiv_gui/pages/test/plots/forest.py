"""This module describes the forest plot of the odds ratios in a table of 2×2 layers."""

import math
from typing import Protocol, cast

import numpy as np

from powerdiv.answer.followup.effects import Estimate, effects
from powerdiv.answer.followup.strata import common_odds_ratio, layer_odds_ratios
from powerdiv.basics.arrays import Floats
from powerdiv.basics.formatting import UNDEFINED, format_count, format_number
from powerdiv.designs.design import Design
from powerdiv.designs.independence import Independence
from powerdiv.report.apa_numbers import ratio
from powerdiv_gui.plots.chart import (
    Chart,
    ChartAxis,
    ChartLayer,
    Dots,
    Line,
    Rule,
    SideTable,
    Style,
    spanning,
)

_MOST_NAMES = 40
# However many layers there are, the common and pooled rows are each as tall as a layer would be among this many.
_ROOMY_LAYERS = 5


class _Stack(Protocol):
    """The properties that a design has if "forest" is among its follow-ups."""

    @property
    def cube(self) -> Floats: ...
    @property
    def names(self) -> tuple[str, ...]: ...
    @property
    def categories(self) -> tuple[str, ...]: ...
    @property
    def pooled(self) -> Independence: ...


def _logs(estimate: Estimate | None) -> list[float]:
    """Return an estimate and its confidence limits as base-10 logarithms, with NaN for any that does not exist."""
    values = (estimate.value, estimate.low, estimate.high) if estimate else (None,) * 3
    with np.errstate(divide="ignore"):
        return [math.nan if value is None else float(np.log10(value)) for value in values]


def _events(counts: Floats) -> list[str]:
    return [f"{format_count(row[0])}/{format_count(row.sum())}" for row in counts]


def _written(estimate: Estimate | None) -> str:
    if estimate is None:
        return UNDEFINED
    if estimate.low is None or estimate.high is None:
        return ratio(estimate.value)
    return f"{ratio(estimate.value)} [{ratio(estimate.low)}, {ratio(estimate.high)}]"


def forest_chart(design: Design, alpha: float) -> Chart:
    """Return a forest plot of each layer's odds ratio, with the common and pooled ones, and 1 − α intervals.

    An odds ratio of 0 or ∞ has no dot, and its interval runs off the chart.
    """
    stack = cast(_Stack, design)
    summaries = [common_odds_ratio(stack.cube, alpha), effects(stack.pooled, alpha).odds_ratio]
    estimates = [*layer_odds_ratios(stack.cube, alpha), *summaries]
    logs = np.array([_logs(each) for each in estimates])
    count, limits = len(stack.names), spanning([logs, 0], 0.1)
    step = max(count / _ROOMY_LAYERS, 1)
    heights = -np.append(np.arange(count), count - 1 + step * np.array([1.1, 2.1]))
    layers: list[ChartLayer] = [Rule("x", 0, "limit")]
    styles: list[tuple[slice, Style]] = [
        (slice(count), "reference"),
        (slice(-2, -1), "exact"),
        (slice(-1, None), 0),
    ]
    for part, style in styles:
        ends = np.column_stack([logs[part, 1:].clip(*limits), heights[part] * np.nan]).ravel()
        layers += [Line(ends, np.repeat(heights[part], 3), style), Dots(logs[part, 0], heights[part], style)]
    places, names = heights.tolist(), (*stack.names, "Common", "Pooled")
    events = [*map(_events, stack.cube), ["", ""], _events(stack.cube.sum(axis=0))]
    named = [count, count + 1, *range(0, count, math.ceil(count / _MOST_NAMES))]
    first, second = stack.categories
    return Chart(
        f"Odds ratios, with {format_number(100 * (1 - alpha), 12)}% intervals, and each group's events/n",
        ChartAxis(
            f"Odds of “{design.column_labels[0]}”, {first} relative to {second}", limits, logarithmic=True
        ),
        ChartAxis(
            design.table.layer_title,
            (heights[-1] - 0.5 * step, 0.5 * step),
            names=[(places[k], names[k]) for k in named],
            ranked=True,
        ),
        layers,
        side_table=SideTable(
            (first, second, "Odds ratio"), {places[k]: (*events[k], _written(estimates[k])) for k in named}
        ),
    )
