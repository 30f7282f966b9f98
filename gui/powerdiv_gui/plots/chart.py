"""A chart as plain data, so that it can be drawn on any thread, in any look, at any size."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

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
    """A line across the chart at one value of an axis, with its `text` beside it or its `label` in the legend."""

    axis: Literal["x", "y"]
    value: float
    style: Style
    text: str = ""
    label: str = ""


@dataclass(frozen=True, eq=False)
class Tiles:
    """Rows of (left, bottom, width, height), each shaded by a residual."""

    boxes: ArrayLike
    residuals: Sequence[float]


# What Qt can draw over a finished picture, quickly enough to follow a slider.
Mark = Line | Dots | Band | Rule
Layer = Mark | Tiles


@dataclass(frozen=True)
class Axis:
    """On a `logarithmic` axis the values are already base-10 logarithms, and only the ticks differ."""

    label: str
    limits: tuple[float, float]
    logarithmic: bool = False
    names: Sequence[tuple[float, str]] | None = None


@dataclass(frozen=True, eq=False)
class Chart:
    title: str
    x: Axis
    y: Axis
    layers: Sequence[Layer]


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
