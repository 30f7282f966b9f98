"""This module defines the colours and sizes of the window and its plots, as plain values that any thread may read."""

import math
from dataclasses import dataclass

from powerdiv.chisquared.methods import METHODS


@dataclass(frozen=True)
class Colours:
    """The colours of one theme, as hexadecimal strings.

    `window`, `card` and `raised` are backgrounds. `ink` and `muted` are for text, and `on_accent` is for text on
    `accent`. Each tint is the background that goes with its colour, and `series` colours the lines and bars of
    plots.
    """

    window: str
    card: str
    raised: str
    border: str
    ink: str
    muted: str
    accent: str
    on_accent: str
    selection: str
    danger: str
    danger_tint: str
    warning: str
    warning_tint: str
    series: tuple[str, ...]


# The series are Okabe and Ito's colours, which colour-blind readers can tell apart, less the yellow.
LIGHT = Colours(
    "#eef1f5", "#ffffff", "#f5f7fa", "#d3d9e2", "#1a2330", "#5a6676", "#1d5fb4", "#ffffff", "#d8e7fb",
    "#b3261e", "#fde3e1", "#7d4e00", "#fff4d9", ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#8c6d31"),
)  # fmt: skip
DARK = Colours(
    "#14181e", "#1e242c", "#28303a", "#3a4450", "#e8ecf1", "#a0abb9", "#74b0ff", "#0d1726", "#27446b",
    "#ff968c", "#55262a", "#f2c76b", "#3b3219", ("#4a9fe0", "#f0b03a", "#2cc296", "#e094bd", "#a5dcfa", "#bfa26a"),
)  # fmt: skip

# These colour the roles of a file's cells in the preview. The last four are the chosen columns of raw data.
_ROLE_HUES = {
    "count": "#1fa971", "label": "#3f8fdd", "total": "#e8a02e", "size": "#19b5c9", "expected": "#9a6be0",
    "derived": "#8a93a0", "missing": "#e0606f", "rows": "#9a6be0", "columns": "#e8a02e", "weight": "#1fa971",
    "layers": "#19b5c9",
}  # fmt: skip

# A dash pattern has the lengths of its dashes and gaps in turn, in line widths.
Dashes = tuple[float, ...]
_DASHES: tuple[Dashes, ...] = ((4, 1.6), (1.2, 1.4), (5, 1.4, 1.2, 1.4), (8, 2), (3, 1.2, 1, 1.2, 1, 1.2))


@dataclass(frozen=True)
class Look:
    """The appearance in force: light or dark, the zoom, and whether a presentation is on.

    The default is the look of printed figures.
    """

    dark: bool = False
    zoom: float = 1.0
    presenting: bool = False

    @property
    def colours(self) -> Colours:
        """Return the colours of the dark or the light theme, whichever is in force."""
        return DARK if self.dark else LIGHT

    def size(self, pixels: float) -> int:
        """Return a length in pixels, scaled by the zoom and rounded."""
        return round(pixels * self.zoom)

    @property
    def line_width(self) -> float:
        """Return the basic width of a plotted line, which grows with the zoom and in a presentation."""
        return 1.6 * self.zoom * (1.5 if self.presenting else 1)

    def pen(self, style: str | int) -> tuple[str, Dashes, float]:
        """Return the colour, dash pattern and width of a plotted line.

        `style` is a role such as "exact", the id of an approximation method, or the index of a series.
        """
        colours, width = self.colours, self.line_width
        place = list(METHODS).index(style) if isinstance(style, str) and style in METHODS else style
        if isinstance(place, int):
            return colours.series[place % len(colours.series)], _DASHES[place % len(_DASHES)], width
        exact = "#ff8a4c" if self.dark else "#d55e00"
        return {
            "reference": (colours.ink, (), 1.3 * width),
            "exact": (exact, (), 1.3 * width),
            "estimate": (exact, (1, 1), 1.3 * width),
            "accent": (colours.accent, (), 1.2 * width),
            "marker": (colours.accent, (), 0.8 * width),
            "limit": (colours.danger, (4, 3), 0.7 * width),
            "guide": (colours.muted, (2, 2), 0.7 * width),
        }[place]

    def shade(self, residual: float) -> str:
        """Return the colour for a cell with this residual: blue for more than expected, and orange for fewer.

        The colour is deepest from a residual of ±4 onwards.
        """
        if math.isnan(residual):
            return self.colours.raised
        strong = "#3f8fdd" if residual > 0 else "#e8832e"
        share = min(abs(residual) / 4, 1) * (0.62 if self.dark else 0.8)
        return _mixed(self.colours.raised, strong, share)

    def tint(self, role: str) -> str:
        """Return the background colour of a cell with this role in the preview of a file."""
        return _mixed(self.colours.card, _ROLE_HUES.get(role, self.colours.card), 0.22)


def _mixed(base: str, strong: str, share: float) -> str:
    pairs = zip(bytes.fromhex(base[1:]), bytes.fromhex(strong[1:]), strict=True)
    return "#" + bytes(round(a + (b - a) * share) for a, b in pairs).hex()
