"""This module builds the Simulation page's charts."""

from collections.abc import Iterator, Sequence

import numpy as np

from powerdiv.answer.adequacy import SPARSE_BELOW
from powerdiv.basics.formatting import format_number, format_p
from powerdiv.basics.task_control import TaskControl
from powerdiv.planning.calibration import calibrate
from powerdiv.planning.simulation import Point
from powerdiv.planning.study import Study, advise
from powerdiv.statistic.family import member
from powerdiv_gui.exporting.reporting import Figure
from powerdiv_gui.plots.chart import (
    Band,
    Chart,
    ChartAxis,
    ChartLayer,
    Dots,
    Line,
    Rule,
    Style,
    bars,
    spanning,
)


def _rates(points: Sequence[Point]) -> list[ChartLayer]:
    """Return a line of rejection rates against n for each test, with its 99% band."""
    layers: list[ChartLayer] = []
    sizes = [point.n for point in points]
    for test, rates in enumerate(zip(*(point.rates for point in points), strict=True)):
        style: Style = "reference" if rates[0].delta is None else test
        name = (
            "Fisher (exact, then\nMonte Carlo)" if len({rate.name for rate in rates}) > 1 else rates[0].name
        )
        middle, low, high = np.array([(rate.rate, rate.low, rate.high) for rate in rates]).T
        layers += [Band(sizes, low, high, style, opacity=0.15), Line(sizes, middle, style, name)]
    return layers


def _by_test(title: str, label: str, point: Point, rules: list[Rule]) -> Chart:
    """Return a chart with a dot and a 99% interval for each test, side by side.

    It is used when there is only one sample size, and so no curve to draw.
    """
    layers: list[ChartLayer] = [*rules]
    for place, rate in enumerate(point.rates):
        layers += [Line([place, place], [rate.low, rate.high], "marker"), Dots(place, rate.rate, "accent")]
    names = [
        (place, "Fisher" if r.delta is None else member(r.delta).written)
        for place, r in enumerate(point.rates)
    ]
    limits = spanning([[(r.low, r.high) for r in point.rates], [rule.value for rule in rules]], 0.15)
    return Chart(
        f"{title} at n = {point.n:,}, with 99% intervals",
        ChartAxis("δ", (-0.6, len(names) - 0.4), names=names),
        ChartAxis(label, limits),
        layers,
    )


def _size_axis(study: Study) -> ChartAxis:
    return ChartAxis("n", spanning([study.settings.sizes], 0.02))


def level_chart(study: Study) -> Chart:
    """Return a chart of each test's simulated type-I error, with rules at α and at the highest tolerated rate."""
    alpha, limit = study.settings.alpha, study.level_limit
    rules = [
        Rule("y", alpha, "guide", f"α = {format_number(alpha)}"),
        Rule("y", limit, "limit", label=f"Tolerated: {format_number(limit)}"),
    ]
    if len(study.settings.sizes) == 1:
        return _by_test("Type-I error", "Rejected", study.levels[0], rules)
    highest = max(rate.high for point in study.levels for rate in point.rates)
    sparse = Rule(
        "x", SPARSE_BELOW * study.population.null.size, "marker", label=f"{SPARSE_BELOW} counts per cell"
    )
    y = ChartAxis("Rejected", (0, 1.1 * max(highest, 1.3 * limit)))
    return Chart(
        "Type-I error (how often a true null is rejected), with 99% bands",
        _size_axis(study),
        y,
        [*rules, sparse, *_rates(study.levels)],
    )


def power_chart(study: Study, test: int) -> Chart:
    """Return a chart of each test's simulated power.

    With several sample sizes, rules mark the smallest n at which the test with index `test` reaches 0.8 and 0.9.
    """
    if len(study.settings.sizes) == 1:
        return _by_test("Power", "Power", study.powers[0], [])
    layers: list[ChartLayer] = []
    for target in (0.8, 0.9):
        layers.append(Rule("y", target, "guide"))
        if n := study.smallest_n(test, target):
            layers.append(
                Rule("x", n, "marker" if target == 0.8 else "limit", label=f"{target} at n = {n:,}")
            )
    title = f"Power, with the smallest n at which {study.powers[0].rates[test].name} reaches 0.8 and 0.9"
    return Chart(title, _size_axis(study), ChartAxis("Power", (0, 1.03)), [*layers, *_rates(study.powers)])


def p_value_chart(study: Study, n: int, delta: float, control: TaskControl) -> Chart:
    """Simulate null p-values for this n and δ, and return their histogram against the uniform density."""
    found = calibrate(study.population, n, delta, study.settings, control)
    x, subject = ChartAxis("p-value", (0, 1)), f"{member(delta).symbol} at n = {n:,}"
    if found is None:
        return Chart(f"{subject}: no null table had a p-value", x, ChartAxis("Density", (0, 1)), [])
    title = (
        f"{subject}: distance from uniform (Kolmogorov-Smirnov) {found.distance:.4f}, p = {format_p(found.p)}"
    )
    layers: list[ChartLayer] = [
        bars(found.edges, found.density, "accent", f"{found.count:,} null\np-values"),
        Line([0, 1], [1, 1], "reference", "Uniform"),
    ]
    return Chart(title, x, ChartAxis("Density", (0, 1.15 * found.density.max())), layers)


def figures(study: Study, place: int, control: TaskControl) -> Iterator[Figure]:
    """Yield the caption, chart and marks of each figure in a study's report.

    `place` is the index of the sample size to conclude at. The figures single out the δ that is recommended there.
    """
    test, n = advise(study, place).best or 0, study.sizes[place]
    yield "The share of tables that each test rejects when there is no effect.", level_chart(study), []
    if study.powers:
        yield "The share that each test rejects with the effect.", power_chart(study, test), []
    chart = p_value_chart(study, n, study.settings.deltas[test], control)
    yield f"The p-values at n = {n:,} with no effect, which should be spread evenly.", chart, []
