"""This module builds the exported report of the Test page's table, or of every table in a document."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import partial

from powerdiv import InputError
from powerdiv.answer.analysis import delta_grid, sweep
from powerdiv.answer.exact_curve import exact_curves
from powerdiv.answer.result import Result, answer
from powerdiv.answer.scheduling import settle
from powerdiv.basics.task_control import TaskControl
from powerdiv.documents.model.analyses import showing
from powerdiv.documents.model.document import Document, TableAnalysis
from powerdiv.documents.question.engine_inputs import answer_settings, design_of
from powerdiv.exact.null_distribution import histogram_edges, null_distribution
from powerdiv.report.model import Block, Heading, Paragraph, Picture
from powerdiv.report.table_report import BARS, SECTIONS, full_report
from powerdiv_gui.exporting.reporting import Figure, Report, pictures
from powerdiv_gui.pages.test.calculation import POINTS_ON_A_CURVE, Calculation, span_holding
from powerdiv_gui.pages.test.plots import charts, count_charts
from powerdiv_gui.pages.test.plots.forest import forest_chart
from powerdiv_gui.pages.test.plots.tail_charts import curve_side, is_aside, shaded_tail, tail_chart


def table_report(calculation: Calculation) -> Report:
    """Return the report of the current table, from a snapshot of its result. The table must have a result."""
    known, span, document = calculation.result, calculation.span, calculation.session.document
    assert known
    return Report(SECTIONS, partial(_blocks, document, known, span))


def report_of_all(document: Document) -> Report:
    """Return one report of every table in the document, each under its name.

    A table that cannot be tested gets a paragraph that says why, and the others are still reported.
    """

    def blocks(left_out: Collection[str], control: TaskControl) -> list[Block]:
        found: list[Block] = []
        for place, each in enumerate(document.analyses):
            if not isinstance(each, TableAnalysis):
                continue
            try:
                result = answer(design_of(each.table, each.test), answer_settings(each.test))
            except InputError as error:
                found += [Heading(each.name, 1), Paragraph(f"This table has no test. {error}")]
                continue
            span = span_holding(each.test.delta)
            title, *rest = _blocks(showing(document, place), result, span, left_out, control)
            assert isinstance(title, Heading)
            found += [Heading(f"{each.name}: {title.text}", 1), *rest]
        return found

    return Report(SECTIONS, blocks)


def _blocks(
    document: Document,
    known: Result,
    span: tuple[float, float],
    left_out: Collection[str],
    control: TaskControl,
) -> list[Block]:
    """Finish the search for the exact p-values of `known`, and return the blocks of its report."""
    result = settle(known, control, list(known.orderings.values()))
    design = result.design

    def drawn(figures: Iterable[Figure], first: int) -> list[Picture]:
        own = (
            (caption, chart.of_subgroup(design.table.subgroup), marks) for caption, chart, marks in figures
        )
        return pictures(own, control, first)

    def bars() -> list[Picture]:
        return drawn([("The table as bars.", count_charts.bar_chart(design, result.settings.alpha), [])], 1)

    def others() -> list[Picture]:
        return drawn(_figures(result, span, document.test.curves, control), 1 if BARS.id in left_out else 2)

    return full_report(document, result, (bars, others), left_out, control)


def _figures(
    result: Result, span: tuple[float, float], methods: Sequence[str], control: TaskControl
) -> Iterator[Figure]:
    """Yield the caption, chart and marks of each of the report's figures, apart from the bar chart."""
    design, analysis, settings = result.design, result.analysis, result.settings
    swept = sweep(design, delta_grid(*span, POINTS_ON_A_CURVE), settings.yates, control)
    null = null_distribution(design, settings.seed, control) if result.orderings else None
    curve = list(exact_curves(null, span, control))[-1] if null else None
    limits, edges = charts.density_limits(swept, design.df), histogram_edges(design.df)
    if "forest" in design.follow_ups:
        yield (
            "Each layer's odds ratio, with the common and pooled ones.",
            forest_chart(design, settings.alpha),
            [],
        )
    yield (
        "The counts, shaded by how far each is from its expected count.",
        count_charts.mosaic_chart(design),
        [],
    )
    yield (
        "The p-values across the family. The upright line is the δ that was used.",
        charts.p_chart(design, swept, methods, settings.alpha, curve, control, charts.Focus.of(result)),
        charts.p_marks(result),
    )
    yield (
        "The normal density, with the tail on the side of the alternative."
        if curve_side(result)
        else "The chi-squared density, with the tail beyond the statistic.",
        tail_chart(design.df, settings.alpha, limits, curve_side(result), is_aside(result)),
        shaded_tail(result, limits),
    )
    if null:
        yield (
            "The statistic's distribution under the null hypothesis, beside its chi-squared approximation.",
            charts.null_chart(design.df, edges, null.is_exact, bool(result.side)),
            charts.null_marks(analysis, edges, null.view(settings.delta, edges, control)),
        )
