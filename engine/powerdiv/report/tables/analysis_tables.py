"""This module makes the report tables of the statistics and p-values of one table of counts."""

import math
from dataclasses import replace

from powerdiv.answer.analysis import Sweep
from powerdiv.answer.result import Result
from powerdiv.answer.verdict import upper_bound
from powerdiv.basics.formatting import (
    UNDEFINED,
    format_fixed,
    format_log_p,
    format_p,
    shown,
    standing_for,
)
from powerdiv.basics.pvalue import PValue, method_of
from powerdiv.chisquared.tails import percent_error
from powerdiv.exact.enumeration.line import one_sided_p
from powerdiv.report.model import P_VALUE, REMARK, ColumnKind, ReportColumn, ReportTable
from powerdiv.report.p_wording import details_of, p_relation
from powerdiv.report.prose.wording import name_of
from powerdiv.report.tables.distribution_tables import approximations
from powerdiv.statistic.family import MEMBERS, member

_PAPERS_METHODS = {"Hoaglin E": "hoaglin-e", "Hoaglin A": "hoaglin-a", "Hoaglin S": "hoaglin-s"}


def family(curves: Sweep) -> ReportTable:
    """Return a table of each named statistic with its chi-squared p-value and Hoaglin's three approximations.

    It follows Beh and Wang's Tables 2, 4 and 6. The sweep `curves` must include the δ of every named member.
    """
    rows = []
    for named in MEMBERS:
        place = curves.deltas.tolist().index(named.delta)
        reference = curves.log_p[place]
        row = [
            named.written,
            named.symbol,
            format_fixed(curves.statistics[place]),
            format_log_p(reference, 4),
        ]
        for id in _PAPERS_METHODS.values():
            precision = abs(float(percent_error(curves.methods[id][place], reference)))
            text = UNDEFINED if math.isnan(precision) else "> 10⁶" if precision > 1e6 else f"{precision:.2f}"
            row += [
                format_log_p(curves.methods[id][place], 4),
                shown(text, precision) if precision <= 1e6 else text,
            ]
        rows.append(row)
    fits = (text for name in _PAPERS_METHODS for text in (name, "% off"))
    caption = (
        "The family: each statistic's chi-squared p-value, and Hoaglin's three approximations to it with how "
        "far off each is. Beh and Wang call these p-values P₀ and P₁ to P₃"
    )
    return ReportTable.of(
        caption, ["δ", "Name", "Statistic", ReportColumn("χ² p", ColumnKind.P_VALUE), *fits], rows, 2
    )


def two_sided(report_table: ReportTable, result: Result | None) -> ReportTable:
    """Return the table with its p-value columns headed "Two-sided" if the verdict is one-sided, or else as it is."""
    if not (result and result.side):
        return report_table
    columns = [
        replace(each, title=f"Two-sided {each.title}") if each.kind == ColumnKind.P_VALUE else each
        for each in report_table.columns
    ]
    return replace(report_table, columns=columns)


def approximations_of(result: Result) -> ReportTable:
    """Return the table of approximations to a result's chi-squared p-value.

    If the verdict is one-sided, the two-sided approximations are not compared with α, since that decides nothing.
    """
    alpha = None if result.side else result.settings.alpha
    return two_sided(approximations(result.analysis.tail, alpha), result)


def p_cell(p: PValue | None, alpha: float) -> str:
    """Return a p-value for a table's cell, with ≈ before an estimate and < before a bound. None gives an ellipsis."""
    if p is None:
        return "…"
    sign, number = p_relation(p, alpha, 4)
    text = f"{number}" if sign == "=" else f"{sign} {number}"
    return text if upper_bound(p) else standing_for(text, format_p(p))


def exact_tests(result: Result) -> ReportTable:
    """Return a table of a result's exact p-values or their estimates, with a caption that says what they mean."""
    design, alpha = result.design, result.settings.alpha
    tests: dict[str, PValue | None] = {}
    for test, question in result.questions.items():
        p, name = result.finding(question).best, name_of(result, test)
        if test not in result.orderings and design.linear_test:
            name = f"{design.linear_test.name}, {method_of(p)}"
            if result.is_one_sided(test):
                name += ", one-sided"
        if result.side and not result.is_one_sided(test):
            name += ", two-sided"
        tests[name] = p
    if design.df == 1 and not (result.side or design.why_not_exact):
        tests[f"One-sided: {design.direction(False)}"] = one_sided_p(design, "less")
        tests[f"One-sided: {design.direction(True)}"] = one_sided_p(design, "greater")
    rows = [[name, p_cell(p, alpha), details_of(p)] for name, p in tests.items()]
    if result.side:
        extreme = f"On one side, that is toward H₁: {result.hypotheses[1]}"
        if result.tested.uses_delta:
            extreme += " Every statistic then gives the same p."
    else:
        extreme = (
            f"The {design.fisher_name} test calls a table extreme if it is improbable, and the "
            f"first if its {member(result.settings.delta).symbol} is large."
        )
    if design.null.refits:
        extreme = "It is estimated from tables that are drawn from the distribution, and each fitted as this one was."
    caption = f"Each p is the chance, given the {design.given}, of a table at least as extreme as this one."
    return ReportTable.of(f"{caption} {extreme}", ["Test", P_VALUE, REMARK], rows)
