"""A chart as plain data, so that it can be drawn on any thread, in any look, at any size."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from powerdiv.basics.arrays import Floats

# A role, a method's id, or the place of a series. `Look.pen` resolves it.
Style = str | int


@dataclass(frozen=True, eq=False)
class Line:
    x: ArrayLike
    y: ArrayLike
    style: Style
    label: str = ""


@dataclass(frozen=True, eq=False)
class Dots:
    """A dot beyond the y axis becomes an arrowhead at the edge."""

    x: ArrayLike
    y: ArrayLike
    style: Style
    label: str = ""


@dataclass(frozen=True, eq=False)
class Band:
    """A translucent area between two curves."""

    x: ArrayLike
    low: ArrayLike
    high: ArrayLike
    style: Style
    label: str = ""
    opacity: float = 0.3


@dataclass(frozen=True)
class Rule:
    """A line across the chart at one value of an axis, with its `text` outside the axes or its `label` in the legend.

    There is room above the axes for one upright rule's text.
    """

    axis: Literal["x", "y"]
    value: float
    style: Style
    text: str = ""
    label: str = ""


@dataclass(frozen=True, eq=False)
class Tiles:
    """Rows of (left, bottom, width, height), each shaded by a residual, or left hollow if it is None.

    Each tile shows the first of its `texts` that fits.
    """

    boxes: ArrayLike
    residuals: Sequence[float | None]
    texts: Sequence[Sequence[str]]


@dataclass(frozen=True, eq=False)
class Columns:
    """Bars that rise from zero, each with a whisker if there is an `interval`, and any of `texts` above it."""

    x: ArrayLike
    heights: ArrayLike
    width: float
    style: Style
    label: str
    interval: tuple[ArrayLike, ArrayLike] | None = None
    texts: Sequence[str] = ()


# What Qt can draw over a finished picture, quickly enough to follow a slider.
Mark = Line | Dots | Band | Rule
ChartLayer = Mark | Tiles | Columns


@dataclass(frozen=True)
class ChartAxis:
    """On a `logarithmic` axis the values are already base-10 logarithms, and only the ticks differ.

    A y axis with a `knee` is even near zero, and ever more compressed beyond the knee.
    The names of an axis with `leaders` may move apart, and a line joins each to its place.
    The names of a `ranked` y axis give way to those listed before them.
    """

    label: str
    limits: tuple[float, float]
    logarithmic: bool = False
    names: Sequence[tuple[float, str]] | None = None
    knee: float | None = None
    leaders: bool = False
    ranked: bool = False

    def share(self, values: ArrayLike) -> Floats:
        """How far along the axis each value lies, from 0 at one limit to 1 at the other."""
        places, ends = np.asarray(values, dtype=np.float64), np.array(self.limits)
        if self.knee:
            places, ends = np.arcsinh(places / self.knee), np.arcsinh(ends / self.knee)
        return np.asarray((places - ends[0]) / (ends[1] - ends[0]))


@dataclass(frozen=True)
class SideTable:
    """Columns of text beside the axes, with a row at each named place of the y axis. The last matters most."""

    headings: Sequence[str]
    rows: Mapping[float, Sequence[str]]


@dataclass(frozen=True, eq=False)
class Chart:
    """With `headroom`, a strip above the axes is kept for an upright rule's text."""

    title: str
    x: ChartAxis
    y: ChartAxis
    layers: Sequence[ChartLayer]
    headroom: bool = False
    legend_title: str = ""
    side_table: SideTable | None = None

    def of_subgroup(self, subgroup: str) -> "Chart":
        return replace(self, title=f"{self.title} (where {subgroup})") if subgroup else self


def pointing(rule: Rule, axis: ChartAxis) -> str:
    """An upright rule's text, which points the way if the rule is off the chart."""
    low, high = axis.limits
    return f"{rule.text} →" if rule.value > high else f"← {rule.text}" if rule.value < low else rule.text


def spanning(values: Iterable[ArrayLike], margin: float = 0.07) -> tuple[float, float]:
    """Limits that hold every finite value, with a little room."""
    everything = np.concatenate(
        [np.ravel(np.asarray(each, dtype=np.float64)) for each in values] or [np.empty(0)]
    )
    finite = everything[np.isfinite(everything)].clip(-1e290, 1e290)
    low, high = (float(finite.min()), float(finite.max())) if finite.size else (0.0, 1.0)
    room = margin * (high - low) if high - low > 1e-9 * abs(high) + 1e-200 else max(abs(high), 1) * 0.05
    return low - room, high + room


def bars(edges: ArrayLike, heights: ArrayLike, style: Style, label: str = "") -> Band:
    return Band(np.repeat(edges, 2)[1:-1], 0, np.repeat(heights, 2), style, label, 0.5)
