"""This module draws a chart's layers on matplotlib axes."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from numpy.typing import ArrayLike

from powerdiv_gui.look import Look
from powerdiv_gui.plots import fonts, lettering
from powerdiv_gui.plots.chart import Band, Chart, ChartLayer, Columns, Dots, Line, Rule, Tiles

_TILE_TEXT = 11
_MOST_TILE_TEXTS = 150


def draw_layer(axes: Axes, layer: ChartLayer, chart: Chart, look: Look) -> Any:
    """Draw one layer on the axes, and return the artist that stands for it in a legend, or None for tiles."""
    if isinstance(layer, Tiles):
        return _tiles(axes, layer, look)
    colour, dashes, thickness = look.pen(layer.style)
    pen: dict[str, Any] = {
        "color": colour,
        "linewidth": thickness,
        "linestyle": (0, dashes) if dashes else "-",
    }
    match layer:
        case Line(x, y):
            return axes.plot(x, np.clip(np.asarray(y, dtype=np.float64), -1e290, 1e290), **pen)[0]
        case Dots():
            return _dots(axes, layer, chart, colour, 6 * look.zoom)
        case Band(x, low, high):
            return axes.fill_between(x, low, high, color=colour, alpha=layer.opacity, linewidth=0)
        case Columns(x, heights, width):
            if layer.interval:
                axes.vlines(x, *layer.interval, color=look.colours.ink, linewidth=look.zoom, zorder=3)
            boxes = np.column_stack(np.broadcast_arrays(np.subtract(x, width / 2), 0, width, heights))
            return axes.add_collection(_rectangles(boxes, facecolors=colour, linewidths=0))
        case Rule():
            return (axes.axvline if layer.axis == "x" else axes.axhline)(layer.value, **pen)


def _dots(axes: Axes, dots: Dots, chart: Chart, colour: str, size: float) -> Any:
    x, y = np.broadcast_arrays(np.atleast_1d(dots.x), np.atleast_1d(dots.y))
    (low, high), (left, right) = chart.y.limits, chart.x.limits
    drawn = []
    for marker, chosen in (("o", (low <= y) & (y <= high)), ("v", y < low), ("^", y > high)):
        shown = chosen & (left <= x) & (x <= right)
        if shown.any() or marker == "o":
            drawn += axes.plot(
                x[shown], y[shown].clip(low, high), marker, color=colour, ms=size, clip_on=False
            )
    return drawn[0]


def _rectangles(boxes: ArrayLike, **style: Any) -> PolyCollection:
    x, y, width, height = np.asarray(boxes).T
    corners = np.transpose([[x, y], [x + width, y], [x + width, y + height], [x, y + height]], (2, 0, 1))
    return PolyCollection(list(corners), **style)


def _tiles(axes: Axes, tiles: Tiles, look: Look) -> None:
    boxes, hollow = np.asarray(tiles.boxes), np.array([residual is None for residual in tiles.residuals])
    fills = [look.shade(residual) for residual in tiles.residuals if residual is not None]
    edge: dict[str, Any] = {"edgecolors": look.colours.muted, "linewidths": 0.6}
    axes.add_collection(_rectangles(boxes[~hollow], facecolors=fills, **edge))
    axes.add_collection(
        _rectangles(boxes[hollow], facecolors="none", linestyles=":", **edge | {"linewidths": 1.1})
    )


def write_over_columns(axes: Axes, columns: Columns, chart: Chart, look: Look, width: float) -> None:
    """Write each bar's text above it, unless the bars are so narrow that the texts would run together.

    `width` is the width of the axes, in pixels.
    """
    em = _TILE_TEXT * look.zoom
    room = 1.1 * columns.width * width / np.ptp(chart.x.limits) / em
    if lettering.width("100%") <= room:
        tops = np.asarray(columns.interval[1] if columns.interval else columns.heights)
        for x, top, text in zip(np.asarray(columns.x), tops, columns.texts, strict=False):
            axes.text(x, top, text, size=em, ha="center", va="bottom")


def write_on_tiles(axes: Axes, tiles: Tiles, chart: Chart, look: Look, size: tuple[float, float]) -> None:
    """Write on each of the largest tiles the first of its texts that fits. `size` is the axes' size, in pixels."""
    em, boxes = _TILE_TEXT * look.zoom, np.asarray(tiles.boxes)
    rooms = boxes[:, 2:] * size / [np.ptp(chart.x.limits), np.ptp(chart.y.limits)] / em
    largest = np.argsort(-rooms.prod(axis=1), kind="stable")[:_MOST_TILE_TEXTS]
    for k in largest.tolist():
        (x, y, width, height), (across, up) = boxes[k], rooms[k]
        for text in tiles.texts[k]:
            if lettering.width(text) + 0.1 <= across and 1.2 * text.count("\n") + 1 <= up:
                axes.text(
                    x + width / 2, y + height / 2, fonts.drawable(text), size=em, ha="center", va="center"
                )
                break
