"""The Test page's charts of the counts themselves."""

from collections.abc import Callable, Sequence

import numpy as np

from powerdiv.answer.followup.cells import pearson_and_adjusted
from powerdiv.answer.followup.shares import row_shares
from powerdiv.basics.arrays import Floats, Ints
from powerdiv.basics.formatting import format_count, format_weighted
from powerdiv.designs.design import Design
from powerdiv.report.designs.parts import confidence
from powerdiv_gui.plots.chart import Axis, Chart, Columns, Layer, Line, Tiles, spanning

# There are six colours that colour-blind readers can tell apart.
_MOST_SERIES = 6
_MOST_GROUPS = 8
_GROUP_WIDTH = 0.8
_SHADES = "Blue is more than expected, orange fewer"


def _names(places: Floats, labels: Sequence[str]) -> list[tuple[float, str]]:
    return list(zip(places.tolist(), labels, strict=True))


def _category_axis(title: str, labels: Sequence[str]) -> Axis:
    return Axis(title, (-0.5, len(labels) - 0.5), names=_names(np.arange(float(len(labels))), labels))


def _one_way_axes(design: Design) -> tuple[Axis, Axis]:
    x = (
        _category_axis(design.table.column_title, design.column_labels)
        if len(design.rows) == 1
        else _category_axis(design.table.row_title, design.row_labels)
    )
    return x, Axis("Count", (0, spanning([0, design.observed, design.expected])[1]))


def _writer(design: Design) -> Callable[[float], str]:
    return format_weighted if design.correction else format_count


def _largest(totals: Floats, most: int) -> Ints:
    """The places of the largest totals, in the table's order."""
    return np.sort(np.argsort(-totals, kind="stable")[:most])


def bar_chart(design: Design, alpha: float) -> Chart:
    """Percentages within each row. For goodness of fit, the observed counts beside the expected ones."""
    if design.is_one_way:
        places, width = np.arange(design.observed.size), _GROUP_WIDTH / 2
        pair = [
            Columns(places - width / 2, design.observed.ravel(), width, 0, "Observed"),
            Columns(places + width / 2, design.expected.ravel(), width, 1, "Expected"),
        ]
        return Chart("Observed and expected counts", *_one_way_axes(design), pair)
    shares, groups = row_shares(design, alpha), design.groups
    rows = _largest(groups.counts.sum(axis=1), _MOST_GROUPS)
    columns = _largest(groups.counts.sum(axis=0), _MOST_SERIES)
    width = _GROUP_WIDTH / len(columns)
    layers = [
        Columns(
            np.arange(len(rows)) + (k + 0.5) * width - _GROUP_WIDTH / 2,
            shares.percent[rows, j],
            0.92 * width,
            k,
            groups.categories[j],
            (shares.low[rows, j], shares.high[rows, j]),
        )
        for k, j in enumerate(columns.tolist())
    ]
    title = f"Percentages within each {groups.kind}, with {confidence(alpha)} {shares.method} intervals"
    parts = [
        f"{len(shown)} largest of {len(every)} {kind}"
        for shown, every, kind in ((rows, groups.names, "rows"), (columns, groups.categories, "columns"))
        if len(shown) < len(every)
    ]
    return Chart(
        title + (f". Only the {' and the '.join(parts)}" if parts else ""),
        _category_axis(groups.title, [groups.names[i] for i in rows]),
        Axis(f"% of {groups.kind}", (0, 1.04 * float(shares.high[np.ix_(rows, columns)].max()))),
        layers,
        legend_title=groups.category_title,
    )


def _stacked(shares: Floats, gap: float) -> tuple[Floats, Floats]:
    """The starts and lengths of pieces that fill 0 to 1 along the last axis, with half a gap on each side."""
    lengths = shares / shares.sum(axis=-1, keepdims=True) * (1 - gap * shares.shape[-1])
    return np.cumsum(lengths + gap, axis=-1) - lengths - gap / 2, lengths


def mosaic_chart(design: Design) -> Chart:
    """For goodness of fit, bars of the observed counts against the expected ones."""
    pearson, adjusted = pearson_and_adjusted(design)
    shades = np.where(np.isnan(adjusted), pearson, adjusted)
    if design.is_one_way:
        return _shaded_bars(design, shades)
    observed, shades = design.kept, design.in_table_shape(shades)[np.ix_(design.rows, design.columns)]
    shades = np.where(np.isnan(shades), 0, shades)
    is_zero, (rows, columns) = observed == 0, observed.shape
    # A zero has no area, so it is outlined in a gap that is made wide enough to hold it.
    gap = min(0.03 if is_zero.any() else 0.008, 0.25 / columns)
    tops, heights = _stacked(observed.sum(axis=1), min(0.025, 0.2 / rows))
    lefts, widths = _stacked(observed, gap)
    lefts, widths = lefts - 0.45 * gap * is_zero, widths + 0.9 * gap * is_zero
    corners = np.broadcast_arrays(lefts, (1 - tops - heights)[:, None], widths, heights[:, None])
    texts = [
        (f"{label}\n{count}", f"{label}: {count}", count)
        for row in observed.tolist()
        for label, count in zip(design.column_labels, map(_writer(design), row), strict=True)
    ]
    fills = [None if zero else shade for zero, shade in zip(is_zero.flat, shades.flat, strict=True)]
    names = _names(lefts[-1] + widths[-1] / 2, design.column_labels)
    return Chart(
        f"Areas are counts. {_SHADES}" + ", dotted is zero" * bool(is_zero.any()),
        Axis(design.table.column_title, (0, 1), names=names, leaders=True),
        Axis(
            design.table.row_title,
            (0, 1),
            names=_names(1 - tops - heights / 2, design.row_labels),
            leaders=True,
        ),
        [Tiles(np.reshape(corners, (4, -1)).T, fills, texts)],
    )


def _shaded_bars(design: Design, shades: Floats) -> Chart:
    observed, (x, y) = design.observed.ravel(), _one_way_axes(design)
    places = np.arange(len(observed), dtype=np.float64)
    heights = np.where(observed == 0, 0.12 * y.limits[1], observed)
    boxes = np.column_stack(np.broadcast_arrays(places - 0.35, 0, 0.7, heights))
    fills = [shade if count else None for count, shade in zip(observed, shades.flat, strict=True)]
    ends = np.column_stack([places - 0.43, places + 0.43, places * np.nan]).ravel()
    layers: list[Layer] = [
        Tiles(boxes, fills, [(_writer(design)(count),) for count in observed.tolist()]),
        Line(ends, np.repeat(design.expected, 3), "reference", "Expected"),
    ]
    return Chart(f"Observed counts. {_SHADES}" + ", dotted is zero" * (not observed.all()), x, y, layers)
