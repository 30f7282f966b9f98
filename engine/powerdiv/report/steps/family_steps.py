"""This module works out the steps that every design shares: expected counts, CR(δ) and its degrees of freedom."""

import re

from powerdiv.answer.analysis import Analysis, corrected
from powerdiv.basics.arrays import Floats
from powerdiv.basics.formatting import format_fixed
from powerdiv.designs.design import Design, Working
from powerdiv.report import count_tables
from powerdiv.report.count_tables import count_format
from powerdiv.report.model import Block, Formula, Paragraph, ReportTable
from powerdiv.report.steps.decision_steps import symbol
from powerdiv.report.steps.tail_steps import operand, rounded
from powerdiv.statistic.family import member

# This maps each step's title to its blocks, in order. A step with no blocks is left out.
Steps = dict[str, list[Block]]
EXPECTED, STATISTIC, DF, Z = "Expected counts", "The test statistic", "Degrees of freedom", "The z statistic"

MOST_CELLS_LISTED = 225
_MOST_TERMS = 6
# A cell's term for each δ with a simpler form. The parts in O − E sum to zero, and keep each term positive.
_TERMS = {
    1.0: r"\frac{(#O - #E)^{2}}{#E}",
    0.0: r"2 \left[#O \ln\left(\frac{#O}{#E}\right) - (#O - #E)\right]",
    -0.5: r"4 (\sqrt{#O} - \sqrt{#E})^{2}",
    -1.0: r"2 \left[#E \ln\left(\frac{#E}{#O}\right) + (#O - #E)\right]",
    -2.0: r"\frac{(#O - #E)^{2}}{#O}",
}
_ANY_TERM = (
    r"\frac{2}{#D (#D + 1)} \left[#O \left(\left(\frac{#O}{#E}\right)^{#D} - 1\right) - #D (#O - #E)\right]"
)
_ZERO_TERM = r"\frac{2 \times #E}{#D + 1}"


def family_steps(analysis: Analysis) -> Steps:
    """Return the steps that find the expected counts, CR(δ) and its degrees of freedom.

    For a survey, they give the statistic before the Rao-Scott correction.
    """
    terms = analysis.cell_terms * analysis.design.design_effect
    return {
        EXPECTED: _expected(analysis.design),
        STATISTIC: [*_contributions(analysis, terms), total(symbol(analysis), terms.ravel())],
        DF: [_worked(r"\mathrm{df}", analysis.design.df_working, analysis.df)],
    }


def total(name: str, terms: Floats) -> Formula:
    """Return the equation that sums the terms to the statistic `name`, with an ellipsis if there are many."""
    shown = [rounded(term) for term in (terms if len(terms) <= _MOST_TERMS else terms[[0, 1, 2, -1]])]
    if len(terms) > _MOST_TERMS:
        shown.insert(-1, r"\cdots")
    return Formula(f"{name} = {' + '.join(shown)} = {rounded(terms.sum())}")


def in_a_table(value: float, decimals: int = 3) -> str:
    """Return a number for a table in the worked steps, rounded to a fixed number of decimals."""
    return format_fixed(round(value, decimals), decimals)


def _fill(template: str, observed: str = "O", expected: str = "E", delta: str = r"\delta") -> str:
    return template.replace("#O", observed).replace("#E", expected).replace("#D", delta)


def _worked(name: str, working: Working, value: float) -> Formula:
    numbers = iter(working.numbers)
    filled = re.sub("#", lambda _: rounded(next(numbers), 4), working.template)
    return Formula(f"{name} = {working.rule} = {filled} = {rounded(value)}")


def _all_cells(design: Design, values: Floats) -> Block:
    if values.size > MOST_CELLS_LISTED:
        return Paragraph(f"The same goes for all {values.size:,} cells.")
    return count_tables.cells("", design.table, design.in_table_shape(values), in_a_table)


def _by_category(design: Design, terms: Floats) -> ReportTable:
    write = count_format(design.table)
    columns = (each.ravel().tolist() for each in (design.observed, design.expected, terms))
    rows = [
        [label, write(observed), in_a_table(expected / design.n, 4), in_a_table(expected), in_a_table(term)]
        for label, observed, expected, term in zip(design.one_way_labels, *columns, strict=True)
    ]
    return ReportTable.of("", [design.one_way_title, "O", "Probability", "E", "Contribution"], rows)


def _expected(design: Design) -> list[Block]:
    steps: list[Block] = [
        Paragraph(
            f"E is the count that a cell would hold on average if H₀ were true. For {design.first_cell}:"
        ),
        _worked("E", design.expected_working, design.expected[0, 0]),
    ]
    return steps if design.is_one_way else [*steps, _all_cells(design, design.expected)]


def _contributions(analysis: Analysis, terms: Floats) -> list[Block]:
    design, delta = analysis.design, analysis.delta
    observed, rule = corrected(design, analysis.yates)[0], _TERMS.get(delta, _ANY_TERM)
    at = "" if delta == 1 else f" at δ = {member(delta).written}"
    sentences, template = (
        [f"{analysis.name}{at} adds a contribution from each cell, whose observed count is O."],
        rule,
    )
    if analysis.yates:
        sentences.append("Yates' correction first moves each O toward its E by 0.5, but never past it.")
    if (observed == 0).any() and delta not in (1, -0.5):
        sentences.append("A cell with O = 0 gives " + ("2E/(δ + 1)." if delta > -1 else "an infinite term."))
        template = _ZERO_TERM if observed[0, 0] == 0 and delta > -1 else rule
    first = (operand(value, rounded) for value in (observed[0, 0], design.expected[0, 0], delta))
    worked = f"{_fill(template, *first)} = {rounded(terms[0, 0])}"
    formulas = [f"{_fill(rule)} = {worked}"] if delta in (1, -0.5, -2) else [_fill(rule), worked]
    return [
        Paragraph(" ".join([*sentences, f"For {design.first_cell}:"])),
        *map(Formula, formulas),
        _by_category(design, terms) if design.is_one_way else _all_cells(design, terms),
    ]
