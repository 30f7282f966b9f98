"""This module lays out a comparison of many variables as the summary table of a paper, and as a report."""

from collections.abc import Collection, Sequence

import numpy as np

from powerdiv.basics.formatting import (
    UNDEFINED,
    format_bound,
    format_count,
    format_fixed,
    format_number,
    format_p,
)
from powerdiv.basics.pvalue import LN10, PValue
from powerdiv.documents.model.settings import Adjustment
from powerdiv.report.apa_numbers import percentage
from powerdiv.report.comparison import Compared, Comparison
from powerdiv.report.model import P_VALUE, REMARK, Block, Paragraph, ReportColumn, ReportTable
from powerdiv.report.rich_text import RichText
from powerdiv.report.sections import SETTINGS, Section, SectionMaker, assembled, settings_table
from powerdiv.statistic.family import member

_NOTES, _SENTENCES = Section("notes", "Notes"), Section("sentences", "Each test in a sentence")
SECTIONS = (_NOTES, _SENTENCES, SETTINGS)

_ADJUSTMENTS = {"holm": "Holm", "fdr": "FDR"}
_TESTS = {
    "chi-squared": "chi-squared",
    "exact": "exact",
    "numerical": "numerical",
    "monte-carlo": "Monte Carlo",
    "rao-scott": "Rao-Scott",
}
# Notes with these codes are not repeated, since the table itself shows the test used and the missing answers.
_SHOWN = {
    "small-expected",
    "sparse",
    "unreliable-delta",
    "outside-range",
    "missing-dropped",
    "verdicts-differ",
}


def comparison_blocks(comparison: Comparison) -> list[Block]:
    """Return the summary table, if any variable was tested, followed by a paragraph for each remark."""
    table: list[Block] = [summary_table(comparison)] if comparison.variables else []
    return [*table, *map(Paragraph, remarks(comparison))]


def comparison_report(
    comparison: Comparison, table: ReportTable, source: str, left_out: Collection[str]
) -> list[Block]:
    """Return the report of a comparison, which opens with its summary `table`.

    `source` names the data, and `left_out` holds the ids of the sections to omit.
    """
    settings = [["Data", source or "pasted"], ["Monte Carlo seed", str(comparison.settings.seed)]]
    makers: dict[Section, SectionMaker] = {
        _NOTES: lambda: [Paragraph(text) for text in remarks(comparison)],
        _SENTENCES: lambda: [
            Paragraph("These sentences use each variable's own p-value, with no adjustment."),
            *(
                Paragraph(RichText((f"{each.title}: ",)) + each.conclusion.rich_sentence)
                for each in comparison.variables
            ),
        ],
        SETTINGS: lambda: [settings_table(settings)],
    }
    return assembled(f"Comparison by {comparison.title}", [table], makers, left_out)


def remarks(comparison: Comparison) -> list[str]:
    """Return the notes on the data and on each variable, and then the reason why any variable was left out.

    A variable's note is omitted if the summary table already shows what it says.
    """
    texts = [note.message for note in comparison.notes]
    for each in comparison.variables:
        shown = _SHOWN if each.cases is None else _SHOWN - {"unreliable-delta"}
        own = [
            note for note in each.conclusion.notes if note.code not in shown and note not in comparison.notes
        ]
        texts += [f"On “{each.name}”: {note.message}" for note in own]
    return texts + [f"Left out “{each.name}”: {each.reason}" for each in comparison.left_out]


def row_owners(comparison: Comparison) -> list[Compared]:
    """Return, for each row of the summary table, the variable that the row belongs to."""
    return [each for each in comparison.variables for _ in range(len(each.labels) + bool(each.missing.any()))]


def summary_table(
    comparison: Comparison, adjustments: Sequence[Adjustment] = ("holm", "fdr"), by_row: bool = False
) -> ReportTable:
    """Return a table of each variable's counts and percentages by group, with its effect sizes and p-values.

    `adjustments` chooses the columns of adjusted p-values. Percentages are of the group, or of the row if `by_row`.
    """
    settings, has_smd = comparison.settings, len(comparison.groups) == 2
    groups = [
        f"{group} (n = {format_count(size)})"
        for group, size in zip(comparison.groups, comparison.sizes.tolist(), strict=True)
    ]
    adjusted = [_ADJUSTMENTS[kind] for kind in adjustments]
    effects = ["V", "SMD"] if has_smd else ["V"]
    header: list[str | ReportColumn] = ["Variable", "Category", *groups, *effects, P_VALUE, *adjusted, REMARK]
    rows = []
    for each in comparison.variables:
        lines = _counts(each, by_row)
        lines[0].append(_size(each.cramers_v))
        if has_smd:
            lines[0].append(_size(each.smd))
        lines[0] += _p_values(each, adjustments, settings.alpha, comparison.is_complete)
        rows += [line + [""] * (len(header) - len(line)) for line in lines]
    among = f", among the cases where {comparison.subgroup}" if comparison.subgroup else ""
    whole = "the row" if by_row else "the group's answers"
    is_survey = any(each.cases is not None for each in comparison.variables)
    cell = "unweighted n (weighted %" if is_survey else "n (%"
    caption = (
        f"By {comparison.title}{among}: {cell} of {whole}). The tests use {member(settings.delta).name}, "
        f"at α = {format_number(settings.alpha)}. Missing answers are not tested"
    )
    return ReportTable.of(caption, header, rows, label_columns=2)


def _counts(each: Compared, by_row: bool) -> list[list[str]]:
    totals = np.broadcast_to(each.counts.sum(axis=int(by_row), keepdims=True), each.counts.shape)
    cases = each.counts if each.cases is None else each.cases
    lines = [
        ["", label, *map(_count_and_share, cases[i].tolist(), each.counts[i].tolist(), totals[i].tolist())]
        for i, label in enumerate(each.labels)
    ]
    if each.missing.any():
        lines.append(["", "(missing)", *map(format_count, each.missing.tolist())])
    lines[0][0] = each.title or each.name
    return lines


def _size(value: float | None) -> str:
    return format_fixed(value and round(value, 2), 2)


def _count_and_share(cases: float, count: float, total: float) -> str:
    return f"{format_count(cases)} ({percentage(count, total)})" if total else format_count(cases)


def _p_values(
    each: Compared, adjustments: Sequence[Adjustment], alpha: float, is_complete: bool
) -> list[str]:
    """Return the cells for a variable's p-value, its adjusted p-values and its remark.

    The adjusted p-values show as an ellipsis until every variable's verdict is settled.
    """
    found, absent = each.conclusion, UNDEFINED if is_complete else "…"
    if found.significant is None or found.log10_p is None:
        return [absent] * (1 + len(adjustments)) + ["no verdict" if is_complete else ""]

    def written(p: PValue | None) -> str:
        if p is None:
            return absent
        return f"< {format_bound(p.p)}" if found.is_bound and p.p < 1 else format_p(p, 3, alpha)

    adjusted = {"holm": each.holm, "fdr": each.fdr}
    p_values = [PValue(found.log10_p * LN10), *(adjusted[kind] for kind in adjustments)]
    remarks = [_TESTS[found.basis]]
    if found.borderline:
        remarks.append("borderline")
    if (rao_scott := found.analysis.design.rao_scott) and rao_scott.doubt:
        remarks.append("cautious")
    return [*map(written, p_values), ", ".join(remarks)]
