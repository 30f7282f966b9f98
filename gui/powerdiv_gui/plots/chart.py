"""This module describes a chart as plain data, so that it can be drawn on any thread, in any theme, at any size."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from powerdiv.basics.arrays import Floats

# A style is a role such as "accent", a method's id, or the index of a series. `Look.pen` turns it into a colour,
# dashes and a width.
Style = str | int


@dataclass(frozen=True, eq=False)
class Line:
    """A line through the points (`x`, `y`). As with other layers, a `label` gives it an entry in the legend."""

    x: ArrayLike
    y: ArrayLike
    style: Style
    label: str = ""


@dataclass(frozen=True, eq=False)
class Dots:
    """A dot at each point (`x`, `y`). One beyond the limits of the y axis is drawn as an arrowhead at the edge."""

    x: ArrayLike
    y: ArrayLike
    style: Style
    label: str = ""


@dataclass(frozen=True, eq=False)
class Band:
    """A translucent area between the curves `low` and `high`, either of which may be a constant."""

    x: ArrayLike
    low: ArrayLike
    high: ArrayLike
    style: Style
    label: str = ""
    opacity: float = 0.3


@dataclass(frozen=True)
class Rule:
    """A reference line across the chart at one `value` of an axis. It is vertical if `axis` is "x".

    Its `text` is written outside the axes, and its `label` in the legend. There is room above the axes for the text
    of only one vertical rule.
    """

    axis: Literal["x", "y"]
    value: float
    style: Style
    text: str = ""
    label: str = ""


@dataclass(frozen=True, eq=False)
class Tiles:
    """A set of rectangles, as in a mosaic plot.

    `boxes` has a row of (left, bottom, width, height) for each tile. A tile is shaded by its residual, or left
    hollow if that is None. It shows the first of its `texts` that fits.
    """

    boxes: ArrayLike
    residuals: Sequence[float | None]
    texts: Sequence[Sequence[str]]


@dataclass(frozen=True, eq=False)
class Columns:
    """Vertical bars that rise from zero, centred on `x`.

    `interval` holds the lower and upper ends of their error bars, if they have any. `texts` are written above them.
    """

    x: ArrayLike
    heights: ArrayLike
    width: float
    style: Style
    label: str
    interval: tuple[ArrayLike, ArrayLike] | None = None
    texts: Sequence[str] = ()


# A mark is a layer that Qt can paint over a finished picture, quickly enough to follow a slider.
Mark = Line | Dots | Band | Rule
ChartLayer = Mark | Tiles | Columns


@dataclass(frozen=True)
class ChartAxis:
    """One axis of a chart, with its label, its limits and how its ticks are chosen.

    On a `logarithmic` axis the values are already base-10 logarithms, and only the ticks differ. A y axis with a
    `knee` has an asinh scale, which is linear near zero and ever more compressed beyond the knee.

    `names` are pairs of a position and a text, which replace the numeric ticks. With `leaders`, the names may move
    apart, and a leader line joins each to its position. On a `ranked` y axis, a name is dropped if it would overlap
    one that is listed before it.
    """

    label: str
    limits: tuple[float, float]
    logarithmic: bool = False
    names: Sequence[tuple[float, str]] | None = None
    knee: float | None = None
    leaders: bool = False
    ranked: bool = False

    def share(self, values: ArrayLike) -> Floats:
        """Return how far along the axis each value lies, from 0 at the first limit to 1 at the second."""
        places, ends = np.asarray(values, dtype=np.float64), np.array(self.limits)
        if self.knee:
            places, ends = np.arcsinh(places / self.knee), np.arcsinh(ends / self.knee)
        return np.asarray((places - ends[0]) / (ends[1] - ends[0]))


@dataclass(frozen=True)
class SideTable:
    """Columns of text to the right of the axes, as in a forest plot.

    `rows` maps each named position on the y axis to its texts. When space is short, only the last column is kept.
    """

    headings: Sequence[str]
    rows: Mapping[float, Sequence[str]]


@dataclass(frozen=True, eq=False)
class Chart:
    """A complete description of a chart: its title, its axes, and its layers in drawing order.

    With `headroom`, a strip above the axes is kept free for a vertical rule's text.
    """

    title: str
    x: ChartAxis
    y: ChartAxis
    layers: Sequence[ChartLayer]
    headroom: bool = False
    legend_title: str = ""
    side_table: SideTable | None = None

    def of_subgroup(self, subgroup: str) -> "Chart":
        """Return the chart with the subgroup of cases named in its title, or unchanged if `subgroup` is empty."""
        return replace(self, title=f"{self.title} (where {subgroup})") if subgroup else self


def pointing(rule: Rule, axis: ChartAxis) -> str:
    """Return a vertical rule's text, with an arrow that points towards the rule if it lies beyond the axis."""
    low, high = axis.limits
    return f"{rule.text} →" if rule.value > high else f"← {rule.text}" if rule.value < low else rule.text


def spanning(values: Iterable[ArrayLike], margin: float = 0.07) -> tuple[float, float]:
    """Return axis limits that hold every finite value, with `margin` times their range to spare at each end."""
    everything = np.concatenate(
        [np.ravel(np.asarray(each, dtype=np.float64)) for each in values] or [np.empty(0)]
    )
    finite = everything[np.isfinite(everything)].clip(-1e290, 1e290)
    low, high = (float(finite.min()), float(finite.max())) if finite.size else (0.0, 1.0)
    room = margin * (high - low) if high - low > 1e-9 * abs(high) + 1e-200 else max(abs(high), 1) * 0.05
    return low - room, high + room


def bars(edges: ArrayLike, heights: ArrayLike, style: Style, label: str = "") -> Band:
    """Return a histogram with these bin edges and heights, as a Band with a stepped top."""
    return Band(np.repeat(edges, 2)[1:-1], 0, np.repeat(heights, 2), style, label, 0.5)
