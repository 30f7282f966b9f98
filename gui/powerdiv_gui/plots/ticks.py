"""This module chooses the positions and labels of an axis's ticks. Lengths are in ems."""

import math
from collections.abc import Sequence

from matplotlib.ticker import MaxNLocator

from powerdiv.basics.formatting import format_number
from powerdiv_gui.plots import lettering
from powerdiv_gui.plots.chart import ChartAxis

Ticks = list[tuple[float, str]]

NAME_HEIGHT = 1.1
_LINE = 1.15
_NARROWEST_NAME = 4.5


def upright_ticks(axis: ChartAxis, length: float, room: float, pinned: Ticks) -> Ticks:
    """Return the position and label of each tick on a y axis of this length.

    On a numeric axis the `pinned` ticks take priority, and others that would overlap them are dropped. On an axis
    of names, the names are shortened to the width `room`.
    """
    if axis.names == ():
        return []
    if axis.names is not None and axis.ranked:
        places, names = zip(*_apart(axis.names, axis, NAME_HEIGHT / length), strict=True)
        return sorted(zip(places, lettering.shortened(names, room), strict=True))
    if axis.names is not None:
        places, names = zip(*axis.names, strict=True)
        step = math.ceil(len(names) / max(int(length / NAME_HEIGHT), 1))
        return sorted(list(zip(places, lettering.shortened(names, room), strict=True))[::step])
    if axis.knee:
        wanted, gap = _compressed(axis), 1.3 * _LINE
    else:
        wanted, gap = _numbers(axis, max(int(length / 2), 2)), _LINE
    return _apart([*pinned, *wanted], axis, gap / length)


def level_ticks(axis: ChartAxis, length: float, lines: int) -> Ticks:
    """Return the position and label of each tick on an x axis of this length.

    A name may take up to `lines` lines. If there are too many names to read, only some are shown.
    """
    if axis.names is None:
        ticks = _numbers(axis, max(int(length / 6), 2))
        return _apart(
            ticks, axis, (max((lettering.width(text) for _, text in ticks), default=0) + 0.5) / length
        )
    places, names = zip(*axis.names, strict=True)
    widths = [lettering.width(name) + 0.6 for name in names]
    if axis.leaders and sum(widths) <= length:
        return list(axis.names)
    slot = length / (len(names) if axis.leaders else max(len(names), axis.limits[1] - axis.limits[0]))
    pieces = [piece for name in names for piece in (name.split() if lines > 1 else [name])]
    step = math.ceil(min(max(map(lettering.width, pieces), default=0) + 0.6, _NARROWEST_NAME) / slot)
    room = min(step * slot, length / math.ceil(len(names) / step)) - 0.6
    ticks = list(zip(places, lettering.shortened(names, max(room, 1.7), lines), strict=True))[::step]
    return ticks if axis.leaders else _unless_touching(ticks, axis, length)


def _unless_touching(ticks: Ticks, axis: ChartAxis, length: float) -> Ticks:
    kept, edge = [], -math.inf
    for at, text in ticks:
        centre, half = float(axis.share(at)) * length, lettering.width(text) / 2
        if centre - half >= edge:
            kept.append((at, text))
            edge = centre + half + 0.2
    return kept


def _apart(ticks: Sequence[tuple[float, str]], axis: ChartAxis, gap: float) -> Ticks:
    """Return the ticks that lie on the axis and are at least the fraction `gap` of it from every earlier one kept."""
    kept: dict[float, tuple[float, str]] = {}
    for at, text in ticks:
        share = float(axis.share(at))
        if -1e-9 <= share <= 1 + 1e-9 and all(abs(share - other) >= gap for other in kept):
            kept[share] = (at, text)
    return list(kept.values())


def _power(k: float) -> tuple[float, str]:
    return k, format_number(10.0**k) if -4 < k < 5 else f"1e{k:.0f}"


def _compressed(axis: ChartAxis) -> Ticks:
    if axis.logarithmic:
        return [_power(-k) for k in (0, 10, 100, 1000, 3, 30, 300)]
    return [(value, format_number(value)) for value in (0, 100, 10_000, 10, 1000, 1)]


def _numbers(axis: ChartAxis, most: int) -> Ticks:
    low, high = axis.limits
    if not axis.logarithmic:
        even = MaxNLocator(most, steps=[1, 2, 2.5, 5, 10]).tick_values(low, high)
        return [(at, format_number(0 if abs(at) < 1e-9 * (high - low) else at, 8)) for at in even]
    if high - low > 0.55 * most or low < -300:
        return [_power(k) for k in MaxNLocator(most, integer=True).tick_values(low, high)]
    if high - low < 0.8:
        values = [value for value in MaxNLocator(most).tick_values(10**low, 10**high) if value > 0]
    else:
        multiples = (1, 2, 5) if 3 * (high - low) <= most + 1 else (1, 3)
        values = [m * 10.0**k for k in range(math.floor(low), math.ceil(high) + 1) for m in multiples]
    return [(math.log10(value), format_number(value)) for value in values]
