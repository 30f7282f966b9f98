"""This module lays a chart out, so that its text stays outside the axes and inside the figure.

The margins are computed from the text's width, which takes half the time of matplotlib's own layout. Lengths are in
ems.
"""

import math
from collections.abc import Sequence
from typing import Any, Literal

from matplotlib.axes import Axes

from powerdiv.basics.task_control import TaskControl
from powerdiv_gui.look import Look
from powerdiv_gui.plots import fonts, lettering, side_table, ticks
from powerdiv_gui.plots.chart import Chart, ChartAxis, ChartLayer, Columns, Rule, Tiles, pointing
from powerdiv_gui.plots.layers import draw_layer, write_on_tiles, write_over_columns

_EDGE = 0.6
_LINE = 1.25
_LEADER = 0.9
_NARROWEST_AXES = 7
_LEGEND_SCALES = (0.85, 0.75, 0.65, 0.55)
# The width of a legend column's handle and gaps, and the height of a legend row, in ems of the legend's own text.
_KEY, _ROW = 3.3, 1.45


def draw(
    axes: Axes,
    chart: Chart,
    marks: Sequence[ChartLayer],
    look: Look,
    size: tuple[int, int],
    control: TaskControl,
) -> None:
    """Draw the chart and the extra `marks` on the axes, and position the axes in a figure of `size` pixels."""
    em, layers, keys = 12 * look.zoom, (*chart.layers, *marks), []
    width, height = size[0] / em, size[1] / em
    if chart.y.knee:
        axes.set_yscale("asinh", linear_width=chart.y.knee)
        axes.minorticks_off()
    for layer in layers:
        control.check()
        artist = draw_layer(axes, layer, chart, look)
        if not isinstance(layer, Tiles) and layer.label:
            keys.append((artist, layer.label))
    axes.set(xlim=chart.x.limits, ylim=chart.y.limits, axisbelow=True)
    axes.grid(chart.y.names is None, axis="y")
    rules = [layer for layer in layers if isinstance(layer, Rule) and layer.text]

    title = _title(axes, chart.title, width, height, em)
    top = title + (1.5 if chart.headroom else 0.6)
    if chart.side_table:
        top += side_table.HEADING_HEIGHT
    right = _legend(axes, keys, chart.legend_title, (width, height), title, em) if keys else 1.8
    control.check()
    lines = 2 if height > 13 else 1
    below = 0.9 + (_LEADER if chart.x.leaders else 0) + (1.4 if chart.x.label else 0)
    pinned = [rule for rule in rules if rule.axis == "y"]
    tall = max(height - top - below - _LINE * (1 if chart.x.names is None else lines), 1)
    left = _y_axis(axes, chart.y, pinned, tall, width, look)
    if chart.side_table:
        room = width - left - _EDGE
        fitted = side_table.fit(chart.side_table, room - max(_NARROWEST_AXES, 0.3 * room))
        side_table.write(axes, chart.side_table, fitted, axes.get_yticks().tolist(), look)
        right = max(right, fitted.width + _EDGE)
    wide = max(width - left - right, 1)
    bottom = below + _LINE * _x_axis(axes, chart.x, wide, lines, look)
    if chart.side_table:  # The axes are narrow, so their label runs on under the names and the table.
        label = lettering.fitted(chart.x.label, width - 2 * _EDGE)
        half = lettering.width(label) / 2 + _EDGE
        centre = min(max(left + wide / 2, half), width - half)
        axes.set_xlabel(fonts.drawable(label), x=(centre - left) / wide)
    tall = max(height - top - bottom, 1)
    axes.set_position((left / width, bottom / height, wide / width, tall / height))
    control.check()
    for layer in layers:
        if isinstance(layer, Tiles):
            write_on_tiles(axes, layer, chart, look, (wide * em, tall * em))
        elif isinstance(layer, Columns):
            write_over_columns(axes, layer, chart, look, wide * em)
    for rule in rules:
        if rule.axis == "x":
            text = pointing(rule, chart.x)
            half, at = lettering.width(text) / 2, left + wide * float(chart.x.share(rule.value).clip(0, 1))
            x, y = max(min(at, left + wide + _EDGE - half), half) / width, (bottom + tall + 0.25) / height
            axes.figure.text(x, y, text, color=look.pen(rule.style)[0], ha="center", va="bottom")


def _title(axes: Axes, title: str, width: float, height: float, em: float) -> float:
    """Draw the title, and return the height that it takes. A long title wraps, and then shrinks."""
    for scale in (1, 0.9, 0.8, 0.7):
        lines = lettering.wrapped(title, (width - 2 * _EDGE) / scale)
        if len(lines) <= (1 if scale > 0.8 and height < 20 else 2):
            break
    text = fonts.drawable("\n".join(lines))
    axes.figure.text(_EDGE / width, 1 - 0.5 / height, text, va="top", size=scale * em)
    return 0.5 + _LINE * scale * len(lines)


def _legend(
    axes: Axes, keys: Sequence[tuple[Any, str]], title: str, size: tuple[float, float], top: float, em: float
) -> float:
    """Draw the legend at the right, and return the width that it takes, which is under half of the figure's."""
    artists, labels = zip(*keys, strict=True)
    (width, height), rows = size, max(label.count("\n") for label in labels) + len(keys)
    for scale in _LEGEND_SCALES:
        columns = math.ceil(rows / max(int((height - top - 0.3) / scale / _ROW) - bool(title), 1))
        room = 0.42 * width / scale / columns - _KEY
        if room >= min(max(map(lettering.width, labels)), 9):
            break
    names = lettering.shortened(labels, room) if max(map(lettering.width, labels)) > room else labels
    legend = axes.legend(
        artists,
        ["key"] * len(keys),  # The names go in afterwards, since matplotlib hides one that starts with "_".
        title=fonts.drawable(lettering.fitted(title, columns * (room + _KEY) - 1)),
        title_fontsize=scale * em,
        alignment="left",
        loc="upper right",
        bbox_to_anchor=(1 - 0.3 / width, 1 - (top + 0.2) / height),
        bbox_transform=axes.figure.transFigure,
        ncols=columns,
        fontsize=scale * em,
        frameon=False,
        borderpad=0,
        borderaxespad=0,
        labelspacing=0.35,
        handlelength=2.2,
        handletextpad=0.5,
        columnspacing=0.6,
    )
    for text, name in zip(legend.get_texts(), names, strict=True):
        text.set_text(fonts.drawable(name))
    return float(legend.get_window_extent().width * 72 / axes.figure.dpi / em + 2.1)


def _led(
    axes: Axes,
    side: Literal["x", "y"],
    axis: ChartAxis,
    places: list[float],
    sizes: list[float],
    length: float,
    look: Look,
) -> list[float]:
    """Return the positions of the tick labels, in data coordinates.

    On an axis with leaders, the labels are moved apart, and a leader line is drawn from each to its true position.
    """
    if not axis.leaders:
        return places
    (low, high), em, owners = axis.limits, 12 * look.zoom, (axis.share(places) * length).tolist()
    centres = lettering.spread(owners, sizes, length)
    axes.tick_params(side, pad=(_LEADER + 0.2) * em)
    leader = {"arrowstyle": "-", "color": look.colours.muted, "shrinkA": 0, "shrinkB": 0}
    for owner, centre in zip(owners, centres, strict=True):
        along, moved, out = owner / length, (centre - owner) * em, -_LEADER * em
        start, end = ((along, 0.0), (moved, out)) if side == "x" else ((0.0, along), (out, moved))
        axes.annotate("", start, end, "axes fraction", "offset points", leader, False)
    return [low + (high - low) * centre / length for centre in centres]


def _y_axis(
    axes: Axes, axis: ChartAxis, rules: Sequence[Rule], length: float, width: float, look: Look
) -> float:
    """Draw the y axis's ticks and label, and return the width that they take.

    A horizontal rule's text is drawn as a tick label in the rule's colour.
    """
    chosen = ticks.upright_ticks(axis, length, 0.24 * width, [(rule.value, rule.text) for rule in rules])
    places = _led(axes, "y", axis, [at for at, _ in chosen], [ticks.NAME_HEIGHT] * len(chosen), length, look)
    axes.set_yticks(places, [fonts.drawable(text) for _, text in chosen])
    colours = {rule.text: look.pen(rule.style)[0] for rule in rules}
    for drawn in axes.get_yticklabels():
        drawn.set_color(colours.get(drawn.get_text(), look.colours.muted))
    if axis.names is not None:
        axes.tick_params("y", length=0)
    label = lettering.fitted(axis.label, length + 2, 2)
    axes.set_ylabel(fonts.drawable(label))
    widest = max((lettering.width(text) for _, text in chosen), default=0)
    return _EDGE + 0.9 + _LEADER * axis.leaders + widest + _LINE * len(label.splitlines())


def _x_axis(axes: Axes, axis: ChartAxis, length: float, most_lines: int, look: Look) -> int:
    """Draw the x axis's ticks and label, and return the number of lines that the tick labels take."""
    chosen = ticks.level_ticks(axis, length, most_lines)
    texts = [text for _, text in chosen]
    widths = [lettering.width(text) + 0.6 for text in texts]
    places = _led(axes, "x", axis, [at for at, _ in chosen], widths, length, look)
    if axis.names is not None:
        axes.tick_params("x", length=0)
    axes.set_xticks(places, [fonts.drawable(text) for text in texts])
    axes.set_xlabel(fonts.drawable(lettering.fitted(axis.label, length + 2)))
    return 1 + max((text.count("\n") for text in texts), default=0)
