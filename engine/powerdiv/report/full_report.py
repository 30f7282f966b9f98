"""Everything about one test, in the order of a written report."""

from collections.abc import Sequence

import numpy as np

from powerdiv.answer.analysis import Analysis, sweep
from powerdiv.answer.followup.cells import residuals
from powerdiv.answer.followup.pairwise import pairwise
from powerdiv.answer.result import Result
from powerdiv.basics import sources
from powerdiv.basics.errors import InputError, OutOfReach
from powerdiv.basics.formatting import format_log_p, format_number
from powerdiv.basics.pvalue import PValue
from powerdiv.basics.version import __version__
from powerdiv.basics.watch import Watch
from powerdiv.designs.goodness_of_fit import GoodnessOfFit
from powerdiv.documents.document import Document
from powerdiv.documents.questions import partition_of
from powerdiv.exact.unconditional import unconditional_p
from powerdiv.report import analysis_tables as tables
from powerdiv.report import followup_tables, wording
from powerdiv.report.apa import apa_sentence
from powerdiv.report.blocks import Block, Heading, Listing, Paragraph, Picture, note_blocks
from powerdiv.report.distribution_tables import approximations
from powerdiv.report.fourfold_tables import fourfold_tests
from powerdiv.statistic.family import MEMBERS, member

_MOST_DETAILED_CELLS = 900
_MOST_PAIRS = 200


def full_report(document: Document, result: Result, figures: Sequence[Picture], watch: Watch) -> list[Block]:
    design, analysis = result.design, result.analysis
    named = sweep(design, [each.delta for each in MEMBERS], analysis.yates, watch)
    cited = [sources.CRESSIE_READ, sources.BEH_WANG, sources.HOAGLIN, sources.CANAL, sources.ALTUN]
    return [
        Heading(design.title.capitalize(), 1),
        Paragraph(apa_sentence(result).text),
        Heading("Data"),
        tables.observed(design.table),
        *([Paragraph(f"Source: {document.table.source}")] if document.table.source else []),
        Heading("Result"),
        Listing("", [""], [[line] for line in wording.summary(result)]),
        *note_blocks(wording.notes_of(result)),
        *followup_tables.measure_tables(analysis),
        Heading("Settings"),
        _settings(document, result),
        Heading("Follow-up"),
        *_follow_up(document, analysis, watch),
        Heading("Other statistics and approximations"),
        tables.family(named),
        approximations(analysis.tail, analysis.alpha),
        *[Heading("Figures")] * bool(figures),
        *figures,
        Heading("References"),
        *map(Paragraph, sorted(cited + [sources.FREEMAN_HALTON] * bool(result.orderings))),
    ]


def _settings(document: Document, result: Result) -> Listing:
    state, basis = document.test, result.settings.basis
    analysis = result.analysis
    rows = [
        ["δ", f"{member(analysis.delta).written} ({member(analysis.delta).name})"],
        ["α", format_number(analysis.alpha, 12)],
        ["Yates' correction", "used" if analysis.yates else "not used"],
        ["Basis of the verdict", "chosen by rule" if basis == "auto" else f"{basis}, by choice"],
    ]
    if isinstance(analysis.design, GoodnessOfFit):
        rows += [
            ["Expected proportions", " : ".join(document.table.shares or ["equal"])],
            ["Estimated parameters", str(state.estimated)],
        ]
    elif (state.row_margins or state.column_margins) and "parts" in analysis.design.follow_ups:
        rows += [
            ["Stated row margins", state.row_margins or "equal"],
            ["Stated column margins", state.column_margins or "equal"],
        ]
    rows += [["Monte Carlo seed", str(state.seed)], ["Software", f"PowerDiv {__version__}"]]
    return Listing("", ["", ""], rows, 2)


def _unconditional(analysis: Analysis, watch: Watch) -> PValue | str:
    try:
        return unconditional_p(analysis.design, analysis.delta, watch)
    except (InputError, OutOfReach) as reason:
        return str(reason)


def _follow_up(document: Document, analysis: Analysis, watch: Watch) -> list[Block]:
    design, state, table = analysis.design, document.test, analysis.design.table
    blocks: list[Block] = []
    if table.counts.size <= _MOST_DETAILED_CELLS:
        found = residuals(design)
        blocks += [
            tables.cells("Expected counts", table, analysis.expected),
            tables.cells(f"Contributions to {analysis.name}", table, analysis.contributions),
        ]
        if not np.isnan(found.adjusted).all():
            blocks += [
                tables.cells("Adjusted residuals", table, found.adjusted),
                tables.cells(
                    "Holm-adjusted p-values of the adjusted residuals", table, found.log_p, format_log_p
                ),
            ]
    else:
        blocks.append(
            Paragraph("The table is too large to list each cell's results. Copy them from the grid's views.")
        )
    pairs = (
        pairwise(design, analysis.delta, state.compare == "rows", watch)
        if "pairs" in design.follow_ups
        else []
    )
    if "fourfold" in design.follow_ups:
        blocks.append(fourfold_tests(analysis, _unconditional(analysis, watch)))
    if 1 < len(pairs) <= _MOST_PAIRS:
        blocks.append(followup_tables.comparisons(pairs, analysis))
    if (state.row_margins or state.column_margins) and "parts" in design.follow_ups:
        try:
            blocks.append(followup_tables.parts(partition_of(design, state), analysis.delta))
        except InputError as error:
            blocks.append(Paragraph(f"The statistic was not split into parts. {error}"))
    return blocks
