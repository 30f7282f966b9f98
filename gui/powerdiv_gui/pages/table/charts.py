"""The Test page's charts, and the marks that follow δ over them."""

import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from powerdiv import Analysis
from powerdiv.answer.analysis import Sweep
from powerdiv.answer.exact_curve import ExactCurve
from powerdiv.answer.followup.cells import residuals
from powerdiv.answer.result import Result
from powerdiv.answer.verdict import upper_bound
from powerdiv.basics.arrays import Floats
from powerdiv.basics.formatting import format_number
from powerdiv.basics.pvalue import LN10
from powerdiv.chisquared.methods import METHODS, in_registry_order
from powerdiv.chisquared.tails import percent_error
from powerdiv.designs.design import Design
from powerdiv.exact.null_distribution import NullView
from powerdiv.statistic.family import MEMBERS, member
from powerdiv_gui.plots.chart import Axis, Chart, Dots, Layer, Line, Mark, Rule, Tiles, bars, spanning
from powerdiv_gui.plots.distribution_layers import density_ceiling, density_points, density_range

_MOST_NAMES = 14


def _delta_axis(sweep: Sweep) -> Axis:
    low, high = float(sweep.deltas[0]), float(sweep.deltas[-1])
    names = [(named.delta, named.written) for named in MEMBERS] if high - low <= 3 else None
    return Axis("δ", (low, high), names=names)


def _at_delta(analysis: Analysis) -> Rule:
    return Rule("x", analysis.delta, "marker", f"δ = {member(analysis.delta).written}")


def p_chart(sweep: Sweep, curves: Sequence[str], alpha: float, exact: ExactCurve | None) -> Chart:
    lines = [Line(sweep.deltas, sweep.log_p / LN10, "reference", "Chi-squared")]
    if exact:
        lines.append(
            Line(
                exact.deltas,
                exact.log10_p,
                *(("exact", "Exact") if exact.is_exact else ("estimate", "Monte Carlo")),
            )
        )
    lines += [
        Line(sweep.deltas, sweep.methods[id] / LN10, id, METHODS[id].name) for id in in_registry_order(curves)
    ]
    low, high = spanning([*(line.y for line in lines), math.log10(alpha)], 0.12)
    limit = Rule("y", math.log10(alpha), "limit", f"α = {format_number(alpha)}")
    return Chart(
        "p-value against δ",
        _delta_axis(sweep),
        Axis("p", (low, min(high, 0.02 * -low)), True),
        [limit, *lines],
    )


def p_marks(result: Result) -> list[Mark]:
    analysis, exact = result.analysis, result.p_values.get("exact")
    dots = [
        Dots(analysis.delta, p.log10_p, style)
        for p, style in ((exact, "exact"), (analysis.tail, "reference"))
        if p and not upper_bound(p)
    ]
    return [_at_delta(analysis), *dots]


def error_chart(sweep: Sweep, curves: Sequence[str]) -> Chart:
    lines = [
        Line(sweep.deltas, np.abs(percent_error(sweep.methods[id], sweep.log_p)), id, METHODS[id].name)
        for id in in_registry_order(curves)
    ]
    y = Axis("Error (%)", (0, spanning([0, *(line.y for line in lines)], 0.15)[1]))
    return Chart("Each approximation's error, 100 |1 − Pₙ/P₀|", _delta_axis(sweep), y, lines)


def error_marks(analysis: Analysis, curves: Sequence[str]) -> list[Mark]:
    marks: list[Mark] = [_at_delta(analysis)]
    for id in curves:
        if analysis.tail and (value := analysis.methods.get(id)):
            marks.append(Dots(analysis.delta, abs(percent_error(value.log_p, analysis.tail.log_p)), id))
    return marks


def statistic_chart(sweep: Sweep) -> Chart:
    values = np.where(np.isinf(sweep.statistics), np.nan, sweep.statistics)
    low, high = spanning([values], 0.15)
    # Beside a zero count the statistic runs off to infinity, which would flatten the rest of the curve.
    high = min(high, 8 * float(np.nanmedian(values)) or high)
    y = Axis("CR(δ)", (max(low, 0), high))
    return Chart("The statistic against δ", _delta_axis(sweep), y, [Line(sweep.deltas, values, "reference")])


def statistic_marks(analysis: Analysis) -> list[Mark]:
    return [_at_delta(analysis), Dots(analysis.delta, analysis.statistic, "reference")]


def null_chart(df: int, edges: Floats, is_exact: bool) -> Chart:
    limits = float(edges[0]), float(edges[-1])
    key = bars(edges[:2], [0], "exact", "Exact" if is_exact else "Monte Carlo")
    return Chart(
        "The statistic's real distribution if the null hypothesis is true",
        Axis("Statistic", limits),
        Axis("Density", (0, 1.5 * density_ceiling(df))),
        [key, Line(*density_points(df, *limits), "reference", "Chi-squared")],
    )


def null_marks(analysis: Analysis, edges: Floats, view: NullView | None) -> list[Mark]:
    text = f"observed {format_number(analysis.statistic, 4)}"
    if view is None:
        return []
    text += f"; {view.infinite:.0%} of tables give ∞" if view.infinite >= 0.005 else ""
    return [bars(edges, view.bins / np.diff(edges), "exact"), Rule("x", analysis.statistic, "marker", text)]


def _stacked(shares: Floats, gap: float) -> tuple[Floats, Floats]:
    """The starts and lengths of pieces that fill 0 to 1 along the last axis, with gaps between."""
    count = shares.shape[-1]
    gap = min(gap, 0.2 / count)
    lengths = shares / shares.sum(axis=-1, keepdims=True) * (1 - gap * (count - 1))
    return np.cumsum(lengths + gap, axis=-1) - lengths - gap, lengths


def _names(places: Floats, labels: Sequence[str]) -> list[tuple[float, str]]:
    return list(zip(places.tolist(), labels, strict=True))[:: math.ceil(len(labels) / _MOST_NAMES)]


def mosaic_chart(design: Design) -> Chart:
    """For goodness of fit, bars of the observed counts against the expected ones."""
    found = residuals(design)
    shades = (
        (found.pearson if design.estimated else found.adjusted)[np.ix_(design.rows, design.columns)]
        .ravel()
        .tolist()
    )
    table, legend = design.table, "Blue is more than expected, orange fewer"
    if design.is_one_way:
        is_row, observed = len(design.rows) == 1, design.observed.ravel()
        places = np.arange(len(observed), dtype=np.float64)
        boxes = np.column_stack(np.broadcast_arrays(places - 0.35, 0, 0.7, observed))
        ends = np.column_stack([places - 0.43, places + 0.43, places * np.nan]).ravel()
        layers: list[Layer] = [
            Tiles(boxes, shades),
            Line(ends, np.repeat(design.expected, 3), "reference", "Expected"),
        ]
        names = _names(places, design.column_labels if is_row else design.row_labels)
        x = Axis(table.column_title if is_row else table.row_title, (-0.6, len(observed) - 0.4), names=names)
        y = Axis("Count", (0, spanning([0, observed, design.expected])[1]))
        return Chart(f"Observed counts. {legend}", x, y, layers)
    tops, heights = _stacked(design.observed.sum(axis=1), 0.025)
    lefts, widths = _stacked(design.observed, 0.008)
    corners = np.broadcast_arrays(lefts, (1 - tops - heights)[:, None], widths, heights[:, None])
    x = Axis(table.column_title, (0, 1), names=_names(lefts[-1] + widths[-1] / 2, design.column_labels))
    y = Axis(table.row_title, (0, 1), names=_names(1 - tops - heights / 2, design.row_labels))
    return Chart(f"Areas are counts. {legend}", x, y, [Tiles(np.reshape(corners, (4, -1)).T, shades)])


@lru_cache(maxsize=1)
def density_limits(sweep: Sweep, df: int) -> tuple[float, float]:
    """Wide enough for most values of δ, so that the axis holds still while the tail moves."""
    return density_range(df, float(np.quantile(sweep.statistics[np.isfinite(sweep.statistics)], 0.9)))
