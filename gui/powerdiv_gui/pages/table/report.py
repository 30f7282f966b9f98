"""The Test page as a report. It finds all that it shows, so it is the same however soon it is asked for."""

from collections.abc import Iterator, Sequence

from powerdiv.answer.analysis import delta_grid, sweep
from powerdiv.answer.exact_curve import exact_curves
from powerdiv.answer.result import Result
from powerdiv.basics.watch import Watch
from powerdiv.exact.null_distribution import histogram_edges, null_distribution
from powerdiv.report.blocks import Picture
from powerdiv.report.full_report import full_report
from powerdiv.report.markup import to_page
from powerdiv_gui.files.exporting import Maker
from powerdiv_gui.files.pdf import to_pdf
from powerdiv_gui.pages.table import charts, count_charts
from powerdiv_gui.pages.table.calculation import POINTS_ON_A_CURVE, Calculation
from powerdiv_gui.pages.table.forest import forest_chart
from powerdiv_gui.plots.chart import Chart, Mark
from powerdiv_gui.plots.distribution_layers import density_chart, tail_marks

KINDS = {"pdf": "PDF document", "html": "Web page"}


def report_maker(calculation: Calculation) -> Maker:
    """A job that reports on the table and settings as they are now."""
    known, span = calculation.result, calculation.span
    document, title = calculation.session.document, calculation.session.name
    assert known

    def make_report(kind: str, watch: Watch) -> bytes:
        from powerdiv_gui.plots.render import export  # This loads matplotlib.

        result = known.settled(watch, list(known.orderings.values()))
        pictures = [
            Picture(f"Figure {k}. {caption}", export(chart, marks, "png", watch))
            for k, (caption, chart, marks) in enumerate(
                _figures(result, span, document.test.curves, watch), 1
            )
        ]
        blocks = full_report(document, result, pictures, watch)
        return (
            to_pdf(title, blocks, watch)
            if kind == "pdf"
            else to_page(title, blocks).encode("utf-8", "replace")
        )

    return make_report


def _figures(
    result: Result, span: tuple[float, float], methods: Sequence[str], watch: Watch
) -> Iterator[tuple[str, Chart, Sequence[Mark]]]:
    design, analysis, settings = result.design, result.analysis, result.settings
    swept = sweep(design, delta_grid(*span, POINTS_ON_A_CURVE), settings.yates, watch)
    null = null_distribution(design, settings.seed, watch) if result.orderings else None
    curve = list(exact_curves(null, span, watch))[-1] if null else None
    limits, edges = charts.density_limits(swept, design.df), histogram_edges(design.df)
    if "forest" in design.follow_ups:
        yield (
            "Each layer's odds ratio, with the common and pooled ones.",
            forest_chart(design, settings.alpha),
            [],
        )
    yield "The table as bars.", count_charts.bar_chart(design, settings.alpha), []
    yield (
        "The counts, shaded by how far each is from its expected count.",
        count_charts.mosaic_chart(design),
        [],
    )
    yield (
        "The p-values across the family. The upright line is the δ that was used.",
        charts.p_chart(design, swept, methods, settings.alpha, curve, watch),
        charts.p_marks(result),
    )
    yield (
        "The chi-squared density, with the tail beyond the statistic.",
        density_chart(design.df, settings.alpha, limits),
        tail_marks(analysis.statistic, design.df, limits),
    )
    if null:
        yield (
            "The statistic's distribution under the null hypothesis, beside its chi-squared approximation.",
            charts.null_chart(design.df, edges, null.is_exact),
            charts.null_marks(analysis, edges, null.view(settings.delta, edges, watch)),
        )
