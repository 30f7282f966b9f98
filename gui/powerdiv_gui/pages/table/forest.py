"""The forest plot of 2×2 layers."""

import math

import numpy as np

from powerdiv.answer.followup.effects import Estimate, effects
from powerdiv.answer.followup.strata import common_odds_ratio, layer_odds_ratios
from powerdiv.basics.formatting import format_number
from powerdiv.designs.design import Design
from powerdiv.designs.layered import Layered
from powerdiv_gui.plots.chart import Axis, Chart, Dots, Layer, Line, Rule, Style, spanning

_MOST_NAMES = 12


def _logs(estimate: Estimate | None) -> list[float]:
    """The value and its limits as base-10 logarithms, with NaN for any that does not exist."""
    values = (estimate.value, estimate.low, estimate.high) if estimate else (None,) * 3
    with np.errstate(divide="ignore"):
        return [math.nan if value is None else float(np.log10(value)) for value in values]


def forest_chart(design: Design, alpha: float) -> Chart:
    """An odds ratio of 0 or ∞ has no dot, and its interval runs off the chart."""
    assert isinstance(design, Layered)
    summaries = [common_odds_ratio(design.cube, alpha), effects(design.pooled, alpha).odds_ratio]
    logs = np.array([_logs(each) for each in (*layer_odds_ratios(design.cube, alpha), *summaries)])
    count, limits = len(design.names), spanning([logs, 0], 0.1)
    step = math.ceil(count / _MOST_NAMES)
    heights = -np.append(np.arange(count), count - 1 + step * np.array([1.3, 2.3]))
    layers: list[Layer] = [Rule("x", 0, "limit")]
    styles: list[tuple[slice, Style]] = [
        (slice(count), "reference"),
        (slice(-2, -1), "exact"),
        (slice(-1, None), 0),
    ]
    for part, style in styles:
        ends = np.column_stack([logs[part, 1:].clip(*limits), heights[part] * np.nan]).ravel()
        layers += [Line(ends, np.repeat(heights[part], 3), style), Dots(logs[part, 0], heights[part], style)]
    names = list(zip(heights.tolist(), (*design.names, "Common", "Pooled"), strict=True))
    first, second = design.categories
    return Chart(
        f"Odds ratios, with {format_number(100 * (1 - alpha), 12)}% intervals",
        Axis(f"Odds of “{design.column_labels[0]}”, {first} relative to {second}", limits, logarithmic=True),
        Axis(
            design.table.layer_title,
            (heights[-1] - 0.7 * step, 0.7 * step),
            names=names[:count:step] + names[-2:],
        ),
        layers,
    )
