"""This module assembles the full written report of one table's test."""

from collections.abc import Collection, Iterable

import numpy as np

from powerdiv.answer.analysis import Analysis, sweep
from powerdiv.answer.followup.cells import residuals
from powerdiv.answer.followup.pairwise import pairwise
from powerdiv.answer.result import Result
from powerdiv.basics import sources
from powerdiv.basics.errors import InputError, OutOfReach
from powerdiv.basics.formatting import format_log_p, format_number, format_percent
from powerdiv.basics.pvalue import PValue
from powerdiv.basics.task_control import TaskControl
from powerdiv.chisquared.methods import METHODS
from powerdiv.designs.options import OPTIONS
from powerdiv.documents.model.document import Document
from powerdiv.documents.model.settings import TestState
from powerdiv.documents.question.studies import partition_of
from powerdiv.documents.sheet.percents import percents_of
from powerdiv.exact.unconditional import unconditional_p
from powerdiv.report import count_tables
from powerdiv.report.descriptions import describe
from powerdiv.report.descriptions.linear import contrast
from powerdiv.report.model import (
    P_VALUE,
    REMARK,
    Block,
    Heading,
    Paragraph,
    ReportTable,
    note_blocks,
)
from powerdiv.report.p_wording import details_of
from powerdiv.report.prose import wording
from powerdiv.report.prose.apa import apa_sentence
from powerdiv.report.sections import SETTINGS, STEPS, Section, SectionMaker, assembled, settings_table
from powerdiv.report.tables import analysis_tables as tables
from powerdiv.report.tables import followup_tables
from powerdiv.report.tables.fourfold_tables import fourfold_tests
from powerdiv.report.worked_test import analysis_steps
from powerdiv.statistic.family import MEMBERS, member

_COUNTS = Section("counts", "Counts")
_PERCENTAGES = Section("percentages", "Percentages")
_EFFECTS = Section("effects", "Effect sizes")
BARS = Section("bars", "Bar chart")
# These sections are left out by default, since they would take a report past two or three pages.
_MORE_FIGURES = Section("more-figures", "More figures", is_extra=True)
_CELLS = Section("cells", "Cell by cell", is_extra=True)
_FURTHER_TESTS = Section("further-tests", "Further tests", is_extra=True)
_APPROXIMATIONS = Section("approximations", "Other statistics and approximations", is_extra=True)
SECTIONS = (
    _COUNTS,
    _PERCENTAGES,
    _EFFECTS,
    BARS,
    STEPS,
    _MORE_FIGURES,
    _CELLS,
    _FURTHER_TESTS,
    _APPROXIMATIONS,
    SETTINGS,
)

_MOST_DETAILED_CELLS = 900
_MOST_PAIRS = 200


def full_report(
    document: Document,
    result: Result,
    figures: tuple[SectionMaker, SectionMaker],
    left_out: Collection[str],
    control: TaskControl,
) -> list[Block]:
    """Return the report of a document's front table. The two `figures` draw the bar chart and the other plots."""
    design, analysis, source = result.design, result.analysis, document.table.source
    deltas = [each.delta for each in MEMBERS]
    credit = [Paragraph(f"Source: {source}")] if source else []
    makers: dict[Section, SectionMaker] = {
        _COUNTS: lambda: [count_tables.observed(design.table), *credit],
        _PERCENTAGES: lambda: _percentages(analysis),
        _EFFECTS: lambda: _two_sided(followup_tables.effect_tables(analysis), result),
        BARS: figures[0],
        # The first block is the test's name, which the report already has as its title.
        STEPS: lambda: analysis_steps(result, document.test.method)[1:],
        _MORE_FIGURES: figures[1],
        _CELLS: lambda: _cell_by_cell(analysis),
        _FURTHER_TESTS: lambda: _two_sided(_further_tests(document.test, analysis, control), result),
        _APPROXIMATIONS: lambda: [
            tables.two_sided(tables.family(sweep(design, deltas, analysis.yates, control)), result),
            tables.approximations_of(result),
        ],
        SETTINGS: lambda: [
            _settings(document, result),
            *map(Paragraph, _sources(result, document.test, left_out)),
        ],
    }
    return assembled(wording.test_name(result), _conclusion(result), makers, left_out)


def _two_sided(blocks: Iterable[Block], result: Result) -> list[Block]:
    return [tables.two_sided(block, result) if isinstance(block, ReportTable) else block for block in blocks]


def _conclusion(result: Result) -> list[Block]:
    verdict, alpha = result.verdict, result.settings.alpha
    rows = [
        [
            wording.name_of(result, test),
            tables.p_cell(p, alpha),
            "the verdict rests on this" if test == verdict.test else details_of(p),
        ]
        for test, p in sorted(result.p_values.items(), key=lambda found: found[0] != verdict.test)
    ]
    caption = ", ".join([wording.lead(result), *wording.sizes(result.design)])
    blocks: list[Block] = [Heading(wording.headline(result)), Paragraph(apa_sentence(result))]
    if rows:
        blocks.append(ReportTable.of(caption, ["Test", P_VALUE, REMARK], rows))
    blocks.append(Paragraph(f"{wording.grounds(result)} {contrast(result)}".strip()))
    return [*blocks, *note_blocks(wording.notes_of(result))]


def _too_large(what: str) -> list[Block]:
    return [Paragraph(f"The table is too large to list each cell's {what}. Copy them from the grid's views.")]


def _percentages(analysis: Analysis) -> list[Block]:
    table = analysis.design.table
    if weighted := followup_tables.percentages_table(analysis):
        return [weighted]
    if table.counts.size > _MOST_DETAILED_CELLS:
        return _too_large("percentages")
    # In a square table of pairs, neither the rows nor the columns are groups, so percentages are of the total.
    is_whole = 1 in table.counts.shape or not (analysis.design.has_two_way_effects or table.layers)
    columns = "each column within its layer" if table.layers else "each column"
    wholes = {"the total": None} if is_whole else {"each row": 1, columns: 0}
    return [
        count_tables.cells(f"Percentages of {whole}", table, percents_of(table, axis), format_percent)
        for whole, axis in wholes.items()
    ]


def _cell_by_cell(analysis: Analysis) -> list[Block]:
    table = analysis.design.table
    if table.counts.size > _MOST_DETAILED_CELLS:
        return _too_large("results")
    found = residuals(analysis.design)
    blocks: list[Block] = [
        count_tables.cells("Expected counts", table, analysis.expected),
        count_tables.cells(f"Contributions to {analysis.name}", table, analysis.contributions),
    ]
    if not np.isnan(found.adjusted).all():
        blocks += [
            count_tables.cells("Adjusted residuals", table, found.adjusted),
            count_tables.cells(
                "Holm-adjusted p-values of the adjusted residuals", table, found.log_p, format_log_p
            ),
        ]
    return blocks


def _further_tests(state: TestState, analysis: Analysis, control: TaskControl) -> list[Block]:
    design = analysis.design
    blocks = _pairs(analysis, state.compare == "rows", control) if "pairs" in design.follow_ups else []
    if "fourfold" in design.follow_ups:
        blocks.append(fourfold_tests(analysis, _unconditional(analysis, control)))
    if (state.row_margins or state.column_margins) and "parts" in design.follow_ups:
        try:
            blocks.append(followup_tables.parts(partition_of(design, state), analysis.delta))
        except InputError as error:
            blocks.append(Paragraph(f"The statistic was not split into parts. {error}"))
    return blocks


def _pairs(analysis: Analysis, of_rows: bool, control: TaskControl) -> list[Block]:
    pairs = pairwise(analysis.design, analysis.delta, of_rows, control)
    if len(pairs) <= _MOST_PAIRS:
        return [followup_tables.comparisons(pairs, analysis)] if len(pairs) > 1 else []
    differing = [pair for pair in pairs if pair.differs(analysis.alpha)]
    untested = sum(pair.obstacle is not None for pair in pairs)
    listed = sorted(differing, key=lambda pair: pair.basis_p.log_p if pair.basis_p else 0)[:_MOST_PAIRS]
    text = f"Of the {len(pairs):,} pairs, {len(differing):,} differ after Holm's adjustment"
    text += f", and {untested:,} have no verdict. " if untested else ". "
    if listed:
        text += (
            "They are listed. "
            if len(listed) == len(differing)
            else f"The {len(listed)} with the least p are listed. "
        )
    remark = Paragraph(text + "The Pairwise tab has every pair.")
    return [remark, followup_tables.comparisons(listed, analysis)] if listed else [remark]


def _unconditional(analysis: Analysis, control: TaskControl) -> PValue | str:
    """Return the p-value of the unconditional exact test, or the reason why there is none."""
    try:
        return unconditional_p(analysis.design, analysis.delta, control)
    except (InputError, OutOfReach) as reason:
        return str(reason)


def _settings(document: Document, result: Result) -> ReportTable:
    state, basis, analysis = document.test, result.settings.basis, result.analysis
    rows = [
        ["δ", f"{member(analysis.delta).written} ({member(analysis.delta).name})"],
        ["α", format_number(analysis.alpha, 12)],
        ["Yates' correction", "used" if analysis.yates else "not used"],
        ["Basis of the verdict", "chosen by rule" if basis == "auto" else f"{basis}, by choice"],
    ]
    tabulation = document.tabulation
    rows += describe(result).settings(tabulation.weight, tabulation.strata, tabulation.clusters)
    if result.may_take_sides:
        rows.append(["Alternative", f"one-sided: {result.hypotheses[1]}" if result.side else "two-sided"])
    for name in analysis.design.options:
        if text := getattr(state, name).strip():
            rows.append([OPTIONS[name].title, text])
    if analysis.design.takes_proportions:
        rows += [
            ["Expected proportions", " : ".join(document.table.shares or ["equal"])],
            ["Estimated parameters", str(state.estimated)],
        ]
    elif (state.row_margins or state.column_margins) and "parts" in analysis.design.follow_ups:
        rows += [
            ["Stated row margins", state.row_margins or "equal"],
            ["Stated column margins", state.column_margins or "equal"],
        ]
    return settings_table([*rows, ["Monte Carlo seed", str(state.seed)]])


def _sources(result: Result, state: TestState, left_out: Collection[str]) -> list[str]:
    """Return the references for the methods that this report shows, in alphabetical order."""
    cited = describe(result).sources()
    if state.method in METHODS and STEPS.id not in left_out:
        cited.add(METHODS[state.method].source)
    # A survey has no adjusted p-values for its cells or pairs.
    if not result.design.table.survey and not {_CELLS.id, _FURTHER_TESTS.id} <= {*left_out}:
        cited.add(sources.HOLM)
    if _APPROXIMATIONS.id not in left_out:
        cited |= {sources.CRESSIE_READ, sources.BEH_WANG, sources.HOAGLIN, sources.CANAL}
    return sorted(cited)
