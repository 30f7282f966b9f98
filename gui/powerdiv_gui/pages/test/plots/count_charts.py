"""This module describes the Test page's bar charts and mosaic plot of the counts."""

from collections.abc import Callable, Sequence

import numpy as np

from powerdiv.answer.followup.cells import pearson_and_adjusted
from powerdiv.answer.followup.shares import RowShares, row_shares
from powerdiv.basics.arrays import Floats, Ints
from powerdiv.designs.design import Design, Groups
from powerdiv.report.count_tables import count_format
from powerdiv.report.measures.parts import confidence
from powerdiv_gui.plots.chart import Chart, ChartAxis, ChartLayer, Columns, Line, Tiles, spanning

# There are six colours that colour-blind readers can tell apart.
_MOST_SERIES = 6
_MOST_GROUPS = 8
_RARE_PERCENT = 10
_GROUP_WIDTH = 0.8
_SHADES = "Blue is more than expected, orange fewer"


def _names(places: Floats, labels: Sequence[str]) -> list[tuple[float, str]]:
    return list(zip(places.tolist(), labels, strict=True))


def _category_axis(title: str, labels: Sequence[str]) -> ChartAxis:
    return ChartAxis(title, (-0.5, len(labels) - 0.5), names=_names(np.arange(float(len(labels))), labels))


def _one_way_axes(design: Design) -> tuple[ChartAxis, ChartAxis]:
    x = (
        _category_axis(design.table.column_title, design.column_labels)
        if len(design.rows) == 1
        else _category_axis(design.table.row_title, design.row_labels)
    )
    return x, ChartAxis("Count", (0, spanning([0, design.observed, design.expected])[1]))


def _writer(design: Design) -> Callable[[float], str]:
    return count_format(design.table)


def _largest(totals: Floats | Ints, most: int) -> Ints:
    """Return the indices of the `most` largest totals, in the table's order."""
    return np.sort(np.argsort(-totals, kind="stable")[:most])


def bar_chart(design: Design, alpha: float) -> Chart:
    """Return a bar chart of the percentages within each row, with confidence intervals at level 1 − α.

    For goodness of fit, it shows the observed counts beside the expected ones instead.
    """
    if design.is_one_way:
        places, width = np.arange(design.observed.size), _GROUP_WIDTH / 2
        pair = [
            Columns(places - width / 2, design.observed.ravel(), width, 0, "Observed"),
            Columns(places + width / 2, design.expected.ravel(), width, 1, "Expected"),
        ]
        return Chart("Observed and expected counts", *_one_way_axes(design), pair)
    shares, groups = row_shares(design, alpha), design.groups
    intervals = f"with {confidence(alpha)} {shares.method} intervals"
    if groups.panels and len(groups.categories) == 2:
        return _layer_bars(groups, shares, design.table.layer_title, intervals)
    names = [
        f"{panel}: {name}" for panel, name in zip(groups.panels, groups.names, strict=False)
    ] or groups.names
    rows = _largest(groups.counts.sum(axis=1), _MOST_GROUPS)
    columns = _largest(groups.counts.sum(axis=0), _MOST_SERIES)
    omissions = _only((rows, names, "rows"), (columns, groups.categories, "columns"))
    if len(columns) == 2 and (is_rare := shares.percent.max(axis=0) < _RARE_PERCENT).any():
        columns = np.flatnonzero(is_rare)  # Beside its complement, a rare outcome could not be seen.
    layers = [
        _series(shares, (rows, j), np.arange(len(rows)), k, len(columns), groups.categories[j])
        for k, j in enumerate(columns.tolist())
    ]
    return Chart(
        f"Percentages within each {groups.kind}, {intervals}{omissions}",
        _category_axis(groups.title, [names[i] for i in rows]),
        _percent_axis(f"% of {groups.kind}", layers),
        layers,
        legend_title=groups.category_title,
    )


def _layer_bars(groups: Groups, shares: RowShares, title: str, intervals: str) -> Chart:
    """Return a bar chart of the first outcome's percentage in each group, for each layer and for the pooled table.

    With two outcomes, one percentage determines the other, so the groups can stand side by side.
    """
    (panels, in_panel), (names, named) = _coded(groups.panels), _coded(groups.names)
    sizes = groups.counts.sum(axis=1)
    shown, series = (
        _largest(np.bincount(in_panel, sizes), _MOST_GROUPS),
        _largest(np.bincount(named, sizes), _MOST_SERIES),
    )
    layers = []
    for k, name in enumerate(series.tolist()):
        rows = np.flatnonzero((named == name) & np.isin(in_panel, shown))
        layers.append(
            _series(shares, (rows, 0), np.searchsorted(shown, in_panel[rows]), k, len(series), names[name])
        )
    omissions = _only((shown[:-1], panels[:-1], "layers"), (series, names, "rows"))
    return Chart(
        f"Percentage of “{groups.categories[0]}” in each layer and pooled, {intervals}{omissions}",
        _category_axis(title, [panels[k] for k in shown]),
        _percent_axis(f"% {groups.categories[0]}", layers),
        layers,
        legend_title=groups.title,
    )


def _coded(labels: Sequence[str]) -> tuple[list[str], Ints]:
    """Return the distinct labels in order of first appearance, and each label's index among them."""
    places = {label: place for place, label in enumerate(dict.fromkeys(labels))}
    return list(places), np.array([places[label] for label in labels])


def _series(
    shares: RowShares, cells: tuple[Ints, int], places: Ints, k: int, count: int, label: str
) -> Columns:
    """Return series `k` of `count` in a grouped bar chart, with one bar in the group at each of `places`."""
    width, percents = _GROUP_WIDTH / count, shares.percent[cells]
    texts = [_percent_text(percent) for percent in percents]
    x = places + (k + 0.5) * width - _GROUP_WIDTH / 2
    return Columns(x, percents, 0.92 * width, k, label, (shares.low[cells], shares.high[cells]), texts)


def _percent_text(percent: float) -> str:
    """Return a bar's label, which is never rounded to 0% or 100% unless it is exactly that."""
    if 99.5 <= percent < 100:
        return ">99%"
    return f"{percent:.2g}%" if 0 < percent < 9.5 else f"{percent:.0f}%"


def _percent_axis(label: str, layers: Sequence[Columns]) -> ChartAxis:
    """Return an axis of percentages with room for a label above the tallest error bar."""
    return ChartAxis(
        label, (0, 1.14 * max(float(np.max(each.interval[1])) for each in layers if each.interval) or 1)
    )


def _only(*parts: tuple[Ints, Sequence[str], str]) -> str:
    """Return the sentence for a title that says which categories are drawn, or an empty string if all are."""
    cut = [
        f"{len(shown)} largest of {len(every)} {kind}"
        for shown, every, kind in parts
        if len(shown) < len(every)
    ]
    return f". Only the {' and the '.join(cut)}" if cut else ""


def _stacked(shares: Floats, gap: float) -> tuple[Floats, Floats]:
    """Return the starts and lengths of pieces that fill 0 to 1 along the last axis, with half a gap on each side."""
    lengths = shares / shares.sum(axis=-1, keepdims=True) * (1 - gap * shares.shape[-1])
    return np.cumsum(lengths + gap, axis=-1) - lengths - gap / 2, lengths


def _shading_key(observed: Floats) -> str:
    return _SHADES if observed.all() else f"{_SHADES}, dotted is zero"


def mosaic_chart(design: Design) -> Chart:
    """Return a mosaic plot, shaded by adjusted residuals, or by Pearson residuals where those are undefined.

    For goodness of fit, it shows shaded bars of the observed counts against the expected ones instead.
    """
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
        f"Areas are counts. {_shading_key(observed)}",
        ChartAxis(design.table.column_title, (0, 1), names=names, leaders=True),
        ChartAxis(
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
    layers: list[ChartLayer] = [
        Tiles(boxes, fills, [(_writer(design)(count),) for count in observed.tolist()]),
        Line(ends, np.repeat(design.expected, 3), "reference", "Expected"),
    ]
    return Chart(f"Observed counts. {_shading_key(observed)}", x, y, layers)
