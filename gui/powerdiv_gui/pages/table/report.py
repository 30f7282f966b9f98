"""The Test page as a report."""

from powerdiv.basics.watch import Watch
from powerdiv.exact.ordering import FISHER
from powerdiv.report.blocks import Picture
from powerdiv.report.full_report import full_report
from powerdiv.report.markup import to_page
from powerdiv_gui.files.exporting import Maker
from powerdiv_gui.files.pdf import to_pdf
from powerdiv_gui.pages.table.calculation import Calculation
from powerdiv_gui.pages.table.plots import Plots

KINDS = {"pdf": "PDF document", "html": "Web page"}


def report_maker(calculation: Calculation, plots: Plots) -> Maker:
    """A job that writes the results as they stand now."""
    analysis, document, title = calculation.analysis, calculation.session.document, calculation.session.name
    assert analysis
    exact, fisher = calculation.exact.p(analysis.delta), calculation.exact.p(FISHER)
    captioned = {
        "The counts, shaded by adjusted residual.": plots.mosaic,
        "The p-values across the family. The upright line is the δ that was used.": plots.p,
        "The chi-squared density, with the tail beyond the statistic.": plots.density,
        "The statistic's distribution under the null hypothesis, beside its chi-squared approximation.": plots.null,
    }
    figures = [(caption, make) for caption, plot in captioned.items() if (make := plot.maker())]

    def make_report(kind: str, watch: Watch) -> bytes:
        pictures = [
            Picture(f"Figure {k}. {caption}", make("png", watch))
            for k, (caption, make) in enumerate(figures, 1)
        ]
        blocks = full_report(document, analysis, exact, fisher, pictures, watch)
        return (
            to_pdf(title, blocks, watch)
            if kind == "pdf"
            else to_page(title, blocks).encode("utf-8", "replace")
        )

    return make_report
