"""This module builds the chart of the chi-squared density and its shaded tail, which several pages draw."""

import numpy as np

from powerdiv.basics.arrays import Floats
from powerdiv.basics.formatting import format_number
from powerdiv.chisquared.reference import density, plotting_range, upper_quantile
from powerdiv_gui.plots.chart import Band, Chart, ChartAxis, Line, Mark, Rule


def density_points(df: int, low: float, high: float, points: int = 240) -> tuple[Floats, Floats]:
    """Return x values from `low` to `high`, and the chi-squared density at each.

    The points are closer together on the left, where the density is steep for a small df.
    """
    x = np.maximum(low + (high - low) * np.linspace(0, 1, points) ** 1.5, 1e-4)
    return x, density(x, df)


def density_ceiling(df: int) -> float:
    """Return the top of the y axis for a chi-squared density, a little above its mode.

    For df of 1 or 2 the height at x = 0.3 is used instead, since at df = 1 the density is infinite at zero.
    """
    return 1.15 * float(density(max(df - 2, 0.3), df))


def density_range(df: int, reach: float = 0) -> tuple[float, float]:
    """Return the x limits for a chi-squared density, extended to hold `reach` unless that would squash the curve."""
    low, high = plotting_range(df)
    is_near = high < reach * 1.05 and reach - low < 3 * (high - low)
    return low, reach + 0.05 * (reach - low) if is_near else high


def density_chart(df: int, alpha: float, limits: tuple[float, float]) -> Chart:
    """Return a chart of the chi-squared density, with a rule at the critical value for `alpha`."""
    critical = float(upper_quantile(alpha, df))
    return Chart(
        f"Chi-squared density, df = {df:,}. The shaded tail is p",
        ChartAxis("Statistic", limits),
        ChartAxis("Density", (0, density_ceiling(df))),
        [
            Line(*density_points(df, *limits), "reference"),
            Rule("x", critical, "limit", label=f"Critical value\n{format_number(critical, 4)}"),
        ],
        headroom=True,
    )


def tail_marks(x: float, df: int, limits: tuple[float, float]) -> list[Mark]:
    """Return the marks that shade the upper tail beyond the observed statistic `x`, and draw a rule at it."""
    low, high = limits
    points, heights = density_points(df, min(max(x, low), high), high, 60)
    return [
        Band(points, 0, heights, "accent", opacity=0.45),
        Rule("x", x, "marker", f"observed {format_number(x, 4)}"),
    ]
