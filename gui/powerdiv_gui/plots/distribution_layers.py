"""The chi-squared density and its tail, which several pages draw."""

import numpy as np

from powerdiv.basics.arrays import Floats
from powerdiv.basics.formatting import format_number
from powerdiv.chisquared.reference import density, plotting_range, upper_quantile
from powerdiv_gui.plots.chart import Band, Chart, ChartAxis, Line, Mark, Rule


def density_points(df: int, low: float, high: float, points: int = 240) -> tuple[Floats, Floats]:
    """Closer together on the left, where the density of a small df is steep."""
    x = np.maximum(low + (high - low) * np.linspace(0, 1, points) ** 1.5, 1e-4)
    return x, density(x, df)


def density_ceiling(df: int) -> float:
    """The top of the y axis. At df = 1 the density is infinite at zero."""
    return 1.15 * float(density(max(df - 2, 0.3), df))


def density_range(df: int, reach: float = 0) -> tuple[float, float]:
    """The density's own range, stretched to hold `reach` unless that would squash it."""
    low, high = plotting_range(df)
    is_near = high < reach * 1.05 and reach - low < 3 * (high - low)
    return low, reach + 0.05 * (reach - low) if is_near else high


def density_chart(df: int, alpha: float, limits: tuple[float, float]) -> Chart:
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
    low, high = limits
    points, heights = density_points(df, min(max(x, low), high), high, 60)
    return [
        Band(points, 0, heights, "accent", opacity=0.45),
        Rule("x", x, "marker", f"observed {format_number(x, 4)}"),
    ]
