"""This module renders a chart with matplotlib. It is slow to import, so import it on a worker thread."""

import io
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import matplotlib
import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PySide6.QtCore import QRectF
from PySide6.QtGui import QImage

from powerdiv.basics.task_control import TaskControl
from powerdiv_gui.look import Look
from powerdiv_gui.plots import fonts
from powerdiv_gui.plots.chart import Chart, ChartLayer, Tiles
from powerdiv_gui.plots.layout import draw
from powerdiv_gui.plots.marks import DrawnChart

# matplotlib's fonts and settings are shared, so one thread draws at a time.
LOCK = threading.Lock()

# At 72 dots per inch, one matplotlib point is one of the window's pixels.
_DPI = 72
_EXPORT_SIZE = (620, 340)
# A figure grows to give each row of a side table this height, while it still fits a page.
_EXPORT_ROW, _TALLEST_EXPORT = 24, 760


def render(
    chart: Chart, look: Look, width: int, height: int, ratio: float, control: TaskControl
) -> DrawnChart:
    """Render the chart for the screen, at this size in the widget's pixels and the device pixel ratio `ratio`."""
    with _figure(chart, (), look, (width, height), _DPI * ratio, control) as figure:
        canvas = FigureCanvasAgg(figure)
        # Every artist opens a group as it is drawn, which gives the TaskControl a chance to pause or cancel the
        # drawing.
        canvas.get_renderer().open_group = lambda *_, **__: control.check()  # type: ignore[no-untyped-call]
        canvas.draw()  # type: ignore[no-untyped-call]
        pixels, box = np.asarray(canvas.buffer_rgba()), figure.axes[0].get_position()  # type: ignore[no-untyped-call]
    image = QImage(pixels.data, pixels.shape[1], pixels.shape[0], QImage.Format.Format_RGBA8888)
    image = image.convertToFormat(QImage.Format.Format_RGB32)
    image.setDevicePixelRatio(ratio)
    return DrawnChart(
        chart, image, QRectF(box.x0 * width, (1 - box.y1) * height, box.width * width, box.height * height)
    )


def export(chart: Chart, marks: Sequence[ChartLayer], kind: str, control: TaskControl) -> bytes:
    """Return the chart and its marks as a file for publication, on white. `kind` is "png", "svg" or "pdf"."""
    output, (width, height) = io.BytesIO(), _EXPORT_SIZE
    if chart.side_table:
        height = min(max(height, _EXPORT_ROW * (len(chart.side_table.rows) + 3)), _TALLEST_EXPORT)
    with _figure(chart, marks, Look(), (width, height), _DPI * 3, control) as figure:
        figure.savefig(output, format=kind)
    return output.getvalue()


@contextmanager
def _figure(
    chart: Chart,
    marks: Sequence[ChartLayer],
    look: Look,
    size: tuple[int, int],
    dpi: float,
    control: TaskControl,
) -> Iterator[Figure]:
    colours = look.colours
    words = [
        chart.title,
        chart.legend_title,
        *(chart.side_table.headings if chart.side_table else ()),
        *(layer.label for layer in chart.layers if not isinstance(layer, Tiles)),
        *(text for axis in (chart.x, chart.y) for text in [axis.label, *(n for _, n in axis.names or ())]),
    ]
    with LOCK:
        control.check()
        settings: dict[Any, Any] = {
            "font.family": fonts.families("".join(words)),
            "font.size": 12 * look.zoom,
            "pdf.fonttype": 42,  # TrueType. Publishers refuse the usual Type 3.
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
            draw(figure.add_subplot(), chart, marks, look, size, control)
            yield figure
