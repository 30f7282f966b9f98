"""This module makes the report tables about the chi-squared distribution and its approximations."""

import math
from collections.abc import Mapping
from dataclasses import replace

from powerdiv.basics.formatting import UNDEFINED, format_error, format_fixed, format_number, format_p, shown
from powerdiv.chisquared.methods import METHODS
from powerdiv.chisquared.quantiles import QUANTILE_METHODS, Quantile
from powerdiv.chisquared.reference import upper_quantile
from powerdiv.chisquared.tails import Tail, percent_error
from powerdiv.report.model import P_VALUE, REMARK, ReportTable

_ALPHAS = (0.995, 0.99, 0.975, 0.95, 0.9, 0.1, 0.05, 0.025, 0.01, 0.005, 0.001)
_DFS = (*range(1, 31), 40, 50, 60, 70, 80, 90, 100)


def _range_remark(id: str, df: int) -> str:
    if id not in METHODS or df <= METHODS[id].fitted:
        return ""
    return "outside its range"


def approximations(tail: Tail | None, alpha: float | None) -> ReportTable:
    """Return a table of each method's approximate p-value and percentage error, in the registry's order.

    If `alpha` is given, a remark marks each approximation that falls on the other side of it.
    """
    rows: list[list[str]] = []
    flipped = set()
    for id, method in METHODS.items():
        if tail is None or (value := tail.methods[id]) is None:
            rows.append([method.name, UNDEFINED, UNDEFINED, f"undefined at df = {tail.df:,}" if tail else ""])
            continue
        remarks = [_range_remark(id, tail.df)]
        if alpha and value.rejects(alpha) != tail.rejects(alpha):
            remarks.insert(0, "other side of α")
            flipped.add(len(rows))
        error = format_error(float(percent_error(value.log_p, tail.log_p)))
        rows.append([method.name, format_p(value, 4, alpha), error, "; ".join(filter(None, remarks))])
    caption = "Approximations to the chi-squared p-value"
    report_table = ReportTable.of(caption, ["Method", P_VALUE, "Error", REMARK], rows)
    return replace(report_table, warned_rows=frozenset(flipped))


def critical_values(result: Quantile) -> ReportTable:
    """Return a table of the reference critical value and of each approximation, with its percentage error."""
    rows = [["Reference", format_fixed(result.quantile, 4), "", ""]]
    for id, method in QUANTILE_METHODS.items():
        value = result.methods[id]
        error = math.nan if value is None else 100 * (value / result.quantile - 1)
        remark = "outside its range" if value is None else _range_remark(id, result.df)
        rows.append([method.name, format_fixed(value, 4), format_error(error), remark])
    caption = f"Critical values at α = {format_number(result.alpha)} and df = {result.df:,}"
    return ReportTable.of(caption, ["Method", "x", "Error", REMARK], rows)


def critical_value_table() -> ReportTable:
    """Return a textbook's table of chi-squared critical values, with a row for each df and a column for each α."""
    rows = [[str(df), *(format_fixed(x) for x in upper_quantile(_ALPHAS, df).tolist())] for df in _DFS]
    caption = "Critical values of chi-squared: each column's heading is the upper-tail probability α"
    return ReportTable.of(caption, ["df", *map(format_number, _ALPHAS)], rows)


def max_errors(errors: Mapping[str, float | None], df: int) -> ReportTable:
    """Return a table of each method's maximum absolute error in p, given the errors by method id."""
    rows = [
        [METHODS[id].name, UNDEFINED if error is None or math.isnan(error) else shown(f"{error:.1e}", error)]
        for id, error in errors.items()
    ]
    return ReportTable.of(
        f"Maximum absolute error in p at df = {df:,}", ["Method", "Maximum absolute error"], rows
    )
