"""Writing a chart's side table to the right of its axes. Lengths are in ems."""

from collections.abc import Sequence
from dataclasses import dataclass

from matplotlib.axes import Axes

from powerdiv_gui.look import Look
from powerdiv_gui.plots import fonts, lettering
from powerdiv_gui.plots.chart import SideTable

HEADING_HEIGHT = 0.9
_SCALES = (1, 0.92, 0.85)
_GAP = 0.8
# A heading may widen its column to this, and is cut short beyond it.
_HEADING_ROOMS = (12, 7, 4.5)


@dataclass(frozen=True)
class ColumnFit:
    """The widths of the table's last columns, each with the gap before it, at this `scale` of text."""

    widths: Sequence[float]
    scale: float

    @property
    def width(self) -> float:
        return self.scale * sum(self.widths)


def fit(table: SideTable, room: float) -> ColumnFit:
    """The headings shorten and the text shrinks a little. After that only the last column stays, or none."""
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
    """Only the rows at these `places` of the y axis, which are those whose names had room."""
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
