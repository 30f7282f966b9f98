"""A test worked out step by step, with the user's own counts."""

import re
from dataclasses import replace

from powerdiv.answer.analysis import Analysis, corrected
from powerdiv.answer.result import Result
from powerdiv.basics.arrays import Floats
from powerdiv.basics.formatting import format_number
from powerdiv.designs.companion import Companion
from powerdiv.designs.design import Working
from powerdiv.report import analysis_tables, wording
from powerdiv.report.blocks import Block, Formula, Heading, Paragraph
from powerdiv.report.decision_steps import (
    companion_symbol,
    comparison,
    conclusion,
    critical_value,
    extra,
    signed_root,
    symbol,
)
from powerdiv.report.survey_steps import correction_steps, f_comparison
from powerdiv.report.tail_steps import number, operand
from powerdiv.statistic.family import member

_MOST_CELLS_LISTED = 225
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


def _fill(template: str, observed: str = "O", expected: str = "E", delta: str = r"\delta") -> str:
    return template.replace("#O", observed).replace("#E", expected).replace("#D", delta)


def analysis_steps(result: Result, method: str) -> list[Block]:
    """The test that bears the verdict comes first. If that is not CR(δ), its working follows the conclusion."""
    analysis, companion = result.analysis, result.deciding_companion
    if (
        correction := analysis.design.correction
    ):  # The working starts from the statistic before its correction.
        effect = correction.design_effect
        analysis = replace(
            analysis, statistic=analysis.statistic * effect, cell_terms=analysis.cell_terms * effect
        )
    family: dict[str, list[Block]] = {
        "Expected counts": _expected(analysis),
        f"The statistic, {analysis.name}": [*_contributions(analysis), *_total(analysis)],
        "Degrees of freedom": [_worked(r"\mathrm{df}", analysis.design.df_working, analysis.df)],
    }
    steps: dict[str, list[Block]] = {
        "Hypotheses": _hypotheses(result.hypotheses),
        **(_of_companion(companion) if companion else family),
    }
    if correction:
        steps["Rao and Scott's correction"] = correction_steps(result, correction)
        steps["Comparison"] = f_comparison(result) + extra(result, method)
    else:
        steps["The signed root, z"] = signed_root(result)
        steps["Critical value"] = critical_value(result)
        steps["Comparison"] = comparison(result) + ([] if companion else extra(result, method))
    steps["Conclusion"] = conclusion(result)
    blocks: list[Block] = []
    for place, title in enumerate(filter(steps.get, steps), 1):
        blocks += [Heading(f"{place}. {title}", 3), *steps[title]]
    return blocks + (_beside(result, family, method) if companion else [])


def _hypotheses(sentences: tuple[str, str]) -> list[Block]:
    null, alternative = sentences
    return [Paragraph(f"H₀: {null}"), Paragraph(f"H₁: {alternative}")]


def _of_companion(companion: Companion) -> dict[str, list[Block]]:
    return {
        f"The statistic, {companion.symbol}": [
            Paragraph(f"The {companion.title} decides here."),
            Formula(f"{companion_symbol(companion)} = {companion.rule} = {number(companion.statistic)}"),
            Paragraph(f"It has df = {companion.df:,}."),
        ]
    }


def _beside(result: Result, family: dict[str, list[Block]], method: str) -> list[Block]:
    analysis = result.analysis
    blocks: list[Block] = [
        Heading(f"Beside the verdict: {analysis.name}", 3),
        Paragraph(wording.contrast(result)),
        *_hypotheses(analysis.design.hypotheses),
    ]
    for title, working in family.items():
        blocks += [Heading(title, 4), *working]
    if analysis.tail:
        doubt = "" if result.is_chi_squared_trusted else " It is unreliable for these counts at this δ."
        p = wording.p_text(analysis.tail, analysis.alpha)
        blocks.append(Paragraph(f"The chi-squared curve gives {p}, which does not bear the verdict.{doubt}"))
    return blocks + extra(result, method)


def _worked(name: str, working: Working, value: float) -> Formula:
    numbers = iter(working.numbers)
    filled = re.sub("#", lambda _: number(next(numbers)), working.template)
    return Formula(f"{name} = {working.rule} = {filled} = {number(value)}")


def _first_cell(analysis: Analysis) -> Paragraph:
    return Paragraph(f"For the first cell ({analysis.design.first_cell}):")


def _all_cells(analysis: Analysis, caption: str, values: Floats) -> Block:
    if values.size > _MOST_CELLS_LISTED:
        return Paragraph(f"The same goes for all {values.size:,} cells, which the grid's views show.")
    return analysis_tables.cells(caption, analysis.design.table, values, format_number)


def _expected(analysis: Analysis) -> list[Block]:
    return [
        Paragraph("E is the count that a cell would hold on average if H₀ were true."),
        _first_cell(analysis),
        _worked("E", analysis.design.expected_working, analysis.design.expected[0, 0]),
        _all_cells(analysis, "", analysis.expected),
    ]


def _contributions(analysis: Analysis) -> list[Block]:
    design, delta = analysis.design, analysis.delta
    observed = corrected(design, analysis.yates)[0]
    template = _TERMS.get(delta, _ANY_TERM)
    steps: list[Block] = [
        Paragraph(f"At δ = {member(delta).written}, a cell with the observed count O contributes:"),
        Formula(_fill(template)),
    ]
    if analysis.yates:
        steps.append(
            Paragraph("Yates' correction first moves each O toward its E by 0.5, but never past it.")
        )
    if (observed == 0).any() and delta not in (1, -0.5):
        steps.append(
            Paragraph("A cell with O = 0 gives " + ("2E/(δ + 1)." if delta > -1 else "an infinite term."))
        )
        template = _ZERO_TERM if observed[0, 0] == 0 and delta > -1 else template
    filled = _fill(template, operand(observed[0, 0]), operand(design.expected[0, 0]), operand(delta))
    return [
        *steps,
        _first_cell(analysis),
        Formula(f"{filled} = {number(analysis.cell_terms[0, 0])}"),
        _all_cells(analysis, "", analysis.contributions),
    ]


def _total(analysis: Analysis) -> list[Block]:
    terms = analysis.cell_terms.ravel()
    shown = [number(term) for term in (terms if len(terms) <= _MOST_TERMS else terms[[0, 1, 2, -1]])]
    if len(terms) > _MOST_TERMS:
        shown.insert(-1, r"\cdots")
    return [
        Paragraph("The statistic is the sum of the contributions:"),
        Formula(f"{symbol(analysis)} = {' + '.join(shown)} = {number(analysis.statistic)}"),
    ]
