"""This module works out each design's test by its own formulas, as textbooks give them.

Each design's function takes the general steps of `family_steps`, and returns them extended or replaced.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from powerdiv.answer.result import Result
from powerdiv.basics.formatting import format_count
from powerdiv.designs.design import Design
from powerdiv.designs.laws import Benford, Binomial, CountingLaw, HardyWeinberg, Poisson
from powerdiv.designs.layered import Layered
from powerdiv.designs.ordered import Ordered
from powerdiv.designs.paired import Paired
from powerdiv.report.measures.parts import scores_text
from powerdiv.report.model import Block, Formula, Paragraph, ReportTable
from powerdiv.report.steps.family_steps import DF, MOST_CELLS_LISTED, STATISTIC, Steps, Z, in_a_table, total
from powerdiv.report.steps.tail_steps import operand, rounded


def _equal(*sides: str) -> Formula:
    return Formula(" = ".join(sides))


def _over(top: float | str, bottom: float | str) -> str:
    top, bottom = (each if isinstance(each, str) else rounded(each) for each in (top, bottom))
    return rf"\frac{{{top}}}{{{bottom}}}"


def with_z(design: Design, result: Result, steps: Steps) -> Steps:
    """Return the steps with the equivalent z test added, if there is one.

    With one df, Pearson's uncorrected X² is the square of the z for one proportion or for two.
    """
    if design.df > 1 or design.estimated or result.settings.delta != 1 or result.analysis.yates:
        return steps
    z = rounded(result.z or 0)
    blocks = _one_proportion(design, z) if design.is_one_way else _two_proportions(design, z)
    return steps | {Z: [*blocks, Paragraph("z² equals X², so a two-sided z test gives the same p-value.")]}


def _one_proportion(design: Design, z: str) -> list[Block]:
    first = design.one_way_labels[0]
    share, stated = (rounded(each[0, 0] / design.n, 4) for each in (design.observed, design.expected))
    error = rf"\sqrt{{{_over(f'{stated} (1 - {stated})', design.n)}}}"
    return [
        Paragraph(
            f"This is also the z test for one proportion. p is the share of “{first}”, and p₀ that under H₀:"
        ),
        _equal(
            "z",
            r"\frac{p - p_{0}}{\sqrt{\frac{p_{0} (1 - p_{0})}{n}}}",
            _over(f"{share} - {stated}", error),
            z,
        ),
    ]


def _two_proportions(design: Design, z: str) -> list[Block]:
    (a, c), (n1, n2), (first, second) = design.observed[:, 0], design.observed.sum(axis=1), design.row_labels
    p1, p2, p = (rounded(share, 4) for share in (a / n1, c / n2, (a + c) / design.n))
    shares = (
        f"p_{{1}} = {_over(a, n1)} = {p1}",
        f"p_{{2}} = {_over(c, n2)} = {p2}",
        f"p = {_over(a + c, design.n)} = {p}",
    )
    rule = r"\frac{p_{1} - p_{2}}{\sqrt{p (1 - p) \left(\frac{1}{n_{1}} + \frac{1}{n_{2}}\right)}}"
    error = rf"\sqrt{{{p} (1 - {p}) \left({_over(1, n1)} + {_over(1, n2)}\right)}}"
    return [
        Paragraph(
            f"This is also the z test for two proportions. The share of “{design.column_labels[0]}” is p₁ for "
            f"{first}, p₂ for {second}, and p when they are pooled:"
        ),
        Formula(r", \quad ".join(shares)),
        _equal("z", rule, _over(f"{p1} - {p2}", error), z),
    ]


def of_pairs(design: Paired, result: Result, steps: Steps) -> Steps:
    """Return the steps of McNemar's or Bowker's formula at δ = 1, and otherwise the general steps.

    Those formulas need no expected counts.
    """
    analysis, (b, c) = result.analysis, design.observed[0]
    if analysis.delta != 1 or design.all_agree:
        return steps
    (first, second), (start, end) = design.groups.names, (design.categories[k] for k in design.first_move)
    counts = (
        f"b = {format_count(b)} pairs are “{start}” for {first} and “{end}” for {second}, and "
        f"c = {format_count(c)} are the reverse."
    )
    rule, gap = "b - c", f"{rounded(b)} - {rounded(c)}"
    if analysis.yates:
        rule, gap = "|b - c| - 1", f"|{gap}| - 1" if abs(b - c) >= 1 else "0"
    rule, worked = _over(f"({rule})^{{2}}", "b + c"), _over(f"({gap})^{{2}}", f"{rounded(b)} + {rounded(c)}")
    terms, opening = analysis.cell_terms.sum(axis=1), "Pairs that agree say nothing of a difference."
    statistic: list[Block] = [_equal("X^{2}", rule, worked, rounded(terms[0]))]
    if len(terms) > 1:
        opening += " Every two categories have their own b and c. For the first two,"
        statistic = [_equal(rule, worked, rounded(terms[0])), total("X^{2}", terms)]
    df: list[Block] = (
        [Paragraph("A 2×2 table of pairs has df = 1.")] if len(design.square) == 2 else steps[DF]
    )
    return {"Discordant pairs": [Paragraph(f"{opening} {counts}")], STATISTIC: statistic, DF: df}


def _estimate(design: CountingLaw, symbol: str, trials: float = 1) -> list[Block]:
    value = rounded(design.fit.parameter or 0, 4)
    if not design.estimated:
        return [Paragraph(f"The {design.parameter} is stated, and not estimated:"), _equal(symbol, value)]
    if any(each.low < each.high for each in design.classes):
        text = f"Some values are grouped, so the {design.parameter} is estimated by maximum likelihood:"
        return [Paragraph(text), _equal(symbol, value)]
    events = float(design.observed.ravel() @ [each.low for each in design.classes])
    text = f"The {design.parameter} is estimated from each value x and its observed count O"
    if trials == 1:
        return [Paragraph(f"{text}:"), _equal(symbol, r"\frac{\sum x O}{n}", _over(events, design.n), value)]
    worked = _over(events, rf"{rounded(trials)} \times {rounded(design.n)}")
    return [
        Paragraph(f"{text}, with m trials:"),
        _equal(symbol, r"\frac{\sum x O}{m \times n}", worked, value),
    ]


def _probabilities(design: CountingLaw, rule: str, worked: str) -> list[Block]:
    """Return the formula for a distribution's probabilities, worked out for one value of x.

    `rule` is the formula in symbols. `worked` is the same with the parameter's value filled in, and # in place of
    x.
    """
    steps: list[Block] = [Formula(f"P(x) = {rule}")]
    if single := [k for k, each in enumerate(design.classes[:-1]) if each.low == each.high]:
        x = design.classes[single[0]].low
        steps.append(
            _equal(f"P({x})", worked.replace("#", str(x)), rounded(design.fit.chances[single[0]], 4))
        )
    return [
        *steps,
        Paragraph("A class of several values adds their probabilities, and the last takes all that is left."),
    ]


def of_poisson(design: Poisson, result: Result, steps: Steps) -> Steps:
    """Return the steps, preceded by those that find the mean and the Poisson probabilities."""
    mean = operand(design.fit.parameter or 0, lambda value: rounded(value, 4))
    rule, worked = r"\frac{e^{-\lambda} \lambda^{x}}{x!}", _over(rf"e^{{-{mean}}} \times {mean}^{{#}}", "#!")
    own = {
        "The mean": _estimate(design, r"\lambda"),
        "Poisson probabilities": _probabilities(design, rule, worked),
    }
    return own | steps


def of_binomial(design: Binomial, result: Result, steps: Steps) -> Steps:
    """Return the steps, preceded by those that find the chance of a success and the binomial probabilities."""
    m, p = int(design.classes[-1].high), operand(design.fit.parameter or 0, lambda value: rounded(value, 4))
    rule = r"\frac{m!}{x! (m - x)!} p^{x} (1 - p)^{m - x}"
    worked = rf"{_over(f'{m}!', f'#! ({m} - #)!')} \times {p}^{{#}} (1 - {p})^{{{m} - #}}"
    return {
        "The chance of a success": _estimate(design, "p", m),
        "Binomial probabilities": _probabilities(design, rule, worked),
    } | steps


def of_genotypes(design: HardyWeinberg, result: Result, steps: Steps) -> Steps:
    """Return the steps, preceded by those that find the allele frequencies and Hardy-Weinberg probabilities."""
    (pure, mixed, _), p = design.observed.ravel(), design.fit.parameter or 0
    share = _equal("p", rounded(p, 4))
    if design.estimated:
        share = _equal(
            "p",
            _over(rf"2 \times {rounded(pure)} + {rounded(mixed)}", rf"2 \times {rounded(design.n)}"),
            rounded(p, 4),
        )
    chances = zip(("p^{2}", "2 p q", "q^{2}"), design.fit.chances, strict=True)
    own: Steps = {
        "Allele frequencies": [
            Paragraph(f"p is the frequency of the allele in “{design.class_labels[0]}”, and q = 1 − p:"),
            share,
        ],
        "Genotype probabilities": [
            Formula(r", \quad ".join(f"{rule} = {rounded(each, 4)}" for rule, each in chances))
        ],
    }
    return own | steps


def of_digits(design: Benford, result: Result, steps: Steps) -> Steps:
    """Return the steps, preceded by one that gives Benford's probabilities for the first digit."""
    rule = r"P(d) = \log_{10}\left(1 + \frac{1}{d}\right), \quad P(1) = \log_{10}(2) = " + rounded(
        math.log10(2), 4
    )
    own: Steps = {"Benford's probabilities": [Paragraph("For the first digit d:"), Formula(rule)]}
    return own | steps


def of_order(design: Ordered, result: Result, steps: Steps) -> Steps:
    """Return the steps of the test for trend if the verdict rests on it, and otherwise the general steps."""
    if result.tested.key != "trend":
        return steps
    r, scores = rounded(design.r, 4), scores_text(design.row_scores, design.column_scores)
    worked = rf"({rounded(design.n)} - 1) \times {operand(design.r, lambda value: rounded(value, 4))}^{{2}}"
    return {
        "Scores": [Paragraph(f"{scores}. Over all the cases, their correlation is:"), _equal("r", r)],
        STATISTIC: [_equal("M^{2}", design.linear_test.rule, worked, rounded(design.linear_test.statistic))],
        DF: [Paragraph("A test for trend has df = 1.")],
    }


def of_layers(design: Layered, result: Result, steps: Steps) -> Steps:
    """Return the steps of Mantel and Haenszel's own formula, if the verdict rests on their test of 2×2 layers.

    Otherwise, return the general steps. A layer with an empty row or column cannot vary, so it adds nothing.
    """
    if not (result.tested.key == "mantel-haenszel" and design.is_fourfold):
        return steps
    rows, columns, n = design.cube.sum(axis=2), design.cube.sum(axis=1), design.cube.sum(axis=(1, 2))
    used = np.flatnonzero(rows.all(axis=1) & columns.all(axis=1))
    a, rows, columns, n = design.cube[used, 0, 0], rows[used], columns[used], n[used]
    expected = rows[:, 0] * columns[:, 0] / n
    variance = rows.prod(axis=1) * columns.prod(axis=1) / (n**2 * (n - 1))
    lines = [
        [design.names[k], format_count(own), in_a_table(mean), in_a_table(spread)]
        for k, own, mean, spread in zip(used, a.tolist(), expected.tolist(), variance.tolist(), strict=True)
    ]
    lines.append(["Sum", format_count(a.sum()), in_a_table(expected.sum()), in_a_table(variance.sum())])
    report_table = ReportTable.of("", [design.table.layer_title, "a", "E", "V"], lines)
    worked = _over(f"({rounded(a.sum())} - {rounded(expected.sum())})^{{2}}", variance.sum())
    return {
        "Each layer": [
            Paragraph(
                f"a is the count of “{design.column_labels[0]}” for {design.categories[0]}. With the row totals r₁ "
                "and r₂ and the column totals c₁ and c₂, its mean and variance under H₀ are:"
            ),
            Formula(r"E = \frac{r_{1} c_{1}}{n}, \quad V = \frac{r_{1} r_{2} c_{1} c_{2}}{n^{2} (n - 1)}"),
            report_table if 4 * len(lines) <= MOST_CELLS_LISTED else replace(report_table, rows=lines[-1:]),
        ],
        STATISTIC: [
            _equal("M^{2}", r"\frac{(\sum a - \sum E)^{2}}{\sum V}", worked, rounded(result.tested.statistic))
        ],
        DF: [Paragraph("For 2×2 layers, df = 1.")],
    }


_WORKINGS: dict[type, Callable[[Any, Result, Steps], Steps]] = {
    Paired: of_pairs,
    Ordered: of_order,
    Layered: of_layers,
    Poisson: of_poisson,
    Binomial: of_binomial,
    HardyWeinberg: of_genotypes,
    Benford: of_digits,
}


def textbook_steps(result: Result, general: Steps) -> Steps:
    """Return the `general` steps, extended or replaced by the textbook formulas of the result's design."""
    own = (each for kind, each in _WORKINGS.items() if isinstance(result.design, kind))
    return next(own, with_z)(result.design, result, general)
