"""This module fits and draws a chart's side table, to the right of its axes. Lengths are in ems."""

from collections.abc import Sequence
from dataclasses import dataclass

from matplotlib.axes import Axes

from powerdiv_gui.look import Look
from powerdiv_gui.plots import fonts, lettering
from powerdiv_gui.plots.chart import SideTable

HEADING_HEIGHT = 0.9
_SCALES = (1, 0.92, 0.85)
_GAP = 0.8
# The widths to which a heading may widen its column, tried in turn. A longer heading is shortened.
_HEADING_ROOMS = (12, 7, 4.5)


@dataclass(frozen=True)
class ColumnFit:
    """The layout of a side table in the space available.

    `widths` are those of the columns that are kept, which are the table's last, each with the gap before it.
    `scale` is the size of the text, relative to the chart's.
    """

    widths: Sequence[float]
    scale: float

    @property
    def width(self) -> float:
        """Return the total width of the kept columns, in ems of the chart's text."""
        return self.scale * sum(self.widths)


def fit(table: SideTable, room: float) -> ColumnFit:
    """Return the column widths and text scale at which the table fits the width `room`.

    The headings are shortened first, and then the text shrinks a little. If that is not enough, only the last
    column is kept, or none.
    """
    cells = [max(map(lettering.width, column)) for column in zip(*table.rows.values(), strict=True)]
    headings = [lettering.width(heading) for heading in table.headings]
    for first in (0, -1):
        for scale in _SCALES:
            for most in _HEADING_ROOMS:
                widths = [_GAP + max(a, min(b, most)) for a, b in zip(cells, headings, strict=True)]
                if (tried := ColumnFit(widths[first:], scale)).width <= room:
                    return tried
    return ColumnFit((), 1)


def write(axes: Axes, table: SideTable, fitted: ColumnFit, places: Sequence[float], look: Look) -> None:
    """Draw the table's headings, and its rows at these `places` on the y axis.

    The caller passes only the places whose names had room on the axis.
    """
    size, edge, count = 12 * look.zoom * fitted.scale, 0.0, len(fitted.widths)
    for column, width in enumerate(fitted.widths, len(table.headings) - count):
        edge += width * size
        heading, room = table.headings[column], width - _GAP + 0.01
        if lettering.width(heading) > room:
            heading = lettering.shortened(table.headings, room)[column]
        texts = [(heading, 1.0, "axes fraction", 0.75 * size, look.colours.muted)]
        texts += [(table.rows[at][column], at, "data", 0, look.colours.ink) for at in places]
        for text, y, system, rise, colour in texts:
            axes.annotate(
                fonts.drawable(text),
                (1, y),
                (edge, rise),
                ("axes fraction", system),
                "offset points",
                annotation_clip=False,
                size=size,
                color=colour,
                ha="right",
                va="center_baseline",
            )
