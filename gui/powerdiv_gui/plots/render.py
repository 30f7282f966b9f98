"""Drawing a chart with matplotlib. Importing this is slow, so do it on a worker thread."""

import io
import math
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis as DrawnAxis
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from PySide6.QtCore import QRectF
from PySide6.QtGui import QImage

from powerdiv.basics.formatting import format_number
from powerdiv.basics.watch import Watch
from powerdiv_gui.look import Look
from powerdiv_gui.plots import fonts
from powerdiv_gui.plots.chart import Axis, Band, Chart, Dots, Layer, Line, Rule, Tiles
from powerdiv_gui.plots.marks import Picture

# matplotlib's fonts and settings are shared, so one thread draws at a time.
LOCK = threading.Lock()

# At 72 to the inch, matplotlib's points are the window's pixels.
_DPI = 72
_EXPORT_SIZE = (620, 340)
_LONGEST_NAME = 22


def render(chart: Chart, look: Look, width: int, height: int, ratio: float, watch: Watch) -> Picture:
    with _figure(chart, (), look, (width, height), _DPI * ratio, watch) as figure:
        canvas = FigureCanvasAgg(figure)
        # Every artist opens a group as it is drawn, which gives the watch a chance to pause or stop this.
        canvas.get_renderer().open_group = lambda *_, **__: watch.check()  # type: ignore[no-untyped-call]
        canvas.draw()  # type: ignore[no-untyped-call]
        pixels, box = np.asarray(canvas.buffer_rgba()), figure.axes[0].get_position()  # type: ignore[no-untyped-call]
    image = QImage(pixels.data, pixels.shape[1], pixels.shape[0], QImage.Format.Format_RGBA8888)
    image = image.convertToFormat(QImage.Format.Format_RGB32)
    image.setDevicePixelRatio(ratio)
    return Picture(
        chart, image, QRectF(box.x0 * width, (1 - box.y1) * height, box.width * width, box.height * height)
    )


def export(chart: Chart, marks: Sequence[Layer], kind: str, watch: Watch) -> bytes:
    """A figure for publication, on white, as "png", "svg" or "pdf"."""
    output = io.BytesIO()
    with _figure(chart, marks, Look(), _EXPORT_SIZE, _DPI * 3, watch) as figure:
        figure.savefig(output, format=kind)
    return output.getvalue()


@contextmanager
def _figure(
    chart: Chart, marks: Sequence[Layer], look: Look, size: tuple[int, int], dpi: float, watch: Watch
) -> Iterator[Figure]:
    colours = look.colours
    words = [
        chart.title,
        *(text for axis in (chart.x, chart.y) for text in [axis.label, *(n for _, n in axis.names or ())]),
    ]
    with LOCK:
        watch.check()
        settings: dict[Any, Any] = {
            "font.family": fonts.families("".join(words)),
            "font.size": 12 * look.zoom,
            "text.parse_math": False,
            "axes.facecolor": "none",
            "axes.edgecolor": colours.muted,
            "axes.spines.top": False,
            "axes.spines.right": False,
            "figure.facecolor": colours.card,
            "grid.color": colours.border,
            "grid.linewidth": 0.5,
            **dict.fromkeys(("text.color", "axes.labelcolor"), colours.ink),
            **dict.fromkeys(("xtick.color", "ytick.color"), colours.muted),
        }
        with matplotlib.rc_context(settings):
            figure = Figure((size[0] / _DPI, size[1] / _DPI), dpi)
            _draw(figure.add_subplot(), chart, marks, look, size, watch)
            yield figure


def _draw(
    axes: Axes, chart: Chart, marks: Sequence[Layer], look: Look, size: tuple[int, int], watch: Watch
) -> None:
    for layer in (*chart.layers, *marks):
        watch.check()
        _draw_layer(axes, layer, look)
    axes.set(xlim=chart.x.limits, ylim=chart.y.limits, axisbelow=True)
    axes.figure.text(8 / size[0], 1 - 7 * look.zoom / size[1], fonts.drawable(chart.title), va="top")
    em = 12 * look.zoom
    _set_ticks(axes.xaxis, chart.x, max(int(size[0] / em / 8), 2))
    watch.check()
    names = _set_ticks(axes.yaxis, chart.y, max(int(size[1] / em / 3.5), 2))
    watch.check()
    axes.grid(chart.y.names is None, axis="y")
    # Margins reckoned from the text's length take half the time of matplotlib's own layout.
    left, right = em * (1.2 + 1.9 * bool(chart.y.label) + 0.64 * max(map(len, names), default=0)), 1.6 * em
    if labels := axes.get_legend_handles_labels()[1]:
        per_column = max(int((size[1] - 2 * em) / (1.25 * em)), 1)
        legend = axes.legend(
            loc="upper left",
            bbox_to_anchor=(1.01, 1.04),
            ncols=math.ceil(len(labels) / per_column),
            fontsize="small",
            frameon=False,
            labelspacing=0.35,
            handlelength=2.4,
            columnspacing=0.8,
        )
        right = legend.get_window_extent().width * _DPI / axes.figure.dpi + 1.6 * em
    left, right = min(left / size[0], 0.4), min(right / size[0], 0.5)
    bottom, top = min(3.5 * em / size[1], 0.45), min(2.2 * em / size[1], 0.3)
    axes.set_position((left, bottom, 1 - left - right, 1 - bottom - top))


def _draw_layer(axes: Axes, layer: Layer, look: Look) -> None:
    if isinstance(layer, Tiles):
        x, y, width, height = np.asarray(layer.boxes).T
        corners = np.transpose([[x, y], [x + width, y], [x + width, y + height], [x, y + height]], (2, 0, 1))
        fills = [look.shade(residual) for residual in layer.residuals]
        axes.add_collection(
            PolyCollection(list(corners), facecolors=fills, edgecolors=look.colours.muted, linewidths=0.6)
        )
        return
    colour, dashes, thickness = look.pen(layer.style)
    pen: dict[str, Any] = {
        "color": colour,
        "linewidth": thickness,
        "linestyle": (0, dashes) if dashes else "-",
    }
    match layer:
        case Line(x, y):
            axes.plot(x, np.clip(np.asarray(y, dtype=np.float64), -1e290, 1e290), label=layer.label, **pen)
        case Dots(x, y):
            axes.plot(x, y, "o", color=colour, markersize=6 * look.zoom, label=layer.label)
        case Band(x, low, high):
            axes.fill_between(x, low, high, color=colour, alpha=layer.opacity, linewidth=0, label=layer.label)
        case Rule("x", value, _, text):
            axes.axvline(value, label=layer.label, **pen)
            axes.annotate(
                text,
                (value, 1),
                (-4 if layer.style == "limit" else 14, -2),
                axes.get_xaxis_transform(),
                "offset points",
                color=colour,
                ha="right",
                va="top",
                rotation=90,
                size="small",
            )
        case Rule(_, value, _, text):
            axes.axhline(value, label=layer.label, **pen)
            axes.annotate(
                text,
                (0, value),
                (5, 2),
                axes.get_yaxis_transform(),
                "offset points",
                color=colour,
                va="bottom",
                size="small",
            )


def _set_ticks(drawn: DrawnAxis, axis: Axis, most: int) -> list[str]:
    low, high = axis.limits
    if axis.names is not None:
        longest = (
            _LONGEST_NAME if drawn is drawn.axes.yaxis else max(int(10 * most / max(len(axis.names), 1)), 3)
        )
        ticks = [(at, name if len(name) <= longest else name[: longest - 1] + "…") for at, name in axis.names]
        drawn.set_tick_params(length=0)
    elif axis.logarithmic:
        ticks = _logarithmic_ticks(low, high, most)
    else:
        values = MaxNLocator(most, steps=[1, 2, 2.5, 5, 10]).tick_values(low, high)
        ticks = [
            (value, format_number(0 if abs(value) < 1e-9 * (high - low) else value, 8)) for value in values
        ]
    ticks = [(at, fonts.drawable(name)) for at, name in ticks if low <= at <= high]
    drawn.set_ticks([at for at, _ in ticks], [name for _, name in ticks])
    drawn.set_label_text(fonts.drawable(axis.label))
    return [name for _, name in ticks]


def _logarithmic_ticks(low: float, high: float, most: int) -> list[tuple[float, str]]:
    if high - low > 0.55 * most or low < -300:
        powers = MaxNLocator(most, integer=True).tick_values(low, high)
        return [(k, format_number(10.0**k) if -4 < k < 5 else f"1e{k:.0f}") for k in powers]
    if high - low < 0.8:
        values = [value for value in MaxNLocator(most).tick_values(10**low, 10**high) if value > 0]
    else:
        multiples = (1, 2, 5) if 3 * (high - low) <= most + 1 else (1, 3)
        values = [m * 10.0**k for k in range(math.floor(low), math.ceil(high) + 1) for m in multiples]
    return [(math.log10(value), format_number(value)) for value in values]
