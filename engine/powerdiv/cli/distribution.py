"""This module carries out `powerdiv tail`, `quantile` and `accuracy`, which concern the chi-squared distribution."""

from argparse import Namespace

from powerdiv.basics.formatting import format_number, format_p
from powerdiv.chisquared.accuracy import accuracy
from powerdiv.chisquared.quantiles import quantile
from powerdiv.chisquared.tails import tail
from powerdiv.cli.output import Answer, method_keys
from powerdiv.report.measures.parts import p_keys
from powerdiv.report.model import Paragraph, note_blocks
from powerdiv.report.tables import distribution_tables as tables


def run_tail(options: Namespace) -> Answer:
    """Return the upper-tail probability of a statistic by every method, as JSON data and a text report."""
    result = tail(options.x, options.df)
    data = {
        "x": result.x,
        "df": result.df,
        **p_keys(result),
        **method_keys(result.methods),
        "notes": result.notes,
    }
    line = f"Chi-squared p = {format_p(result, 6)} for x = {format_number(result.x, 12)}, df = {result.df:,}"
    return data, [Paragraph(line), *note_blocks(result.notes), tables.approximations(result, None)]


def run_quantile(options: Namespace) -> Answer:
    """Return the upper-tail critical value by every method, as JSON data and a text report."""
    result = quantile(options.alpha, options.df)
    data = {name: getattr(result, name) for name in ("alpha", "df", "quantile", "methods", "notes")}
    return data, [tables.critical_values(result), *note_blocks(result.notes)]


def run_accuracy(options: Namespace) -> Answer:
    """Return each approximation's maximum absolute error at one df, as JSON data and a text report."""
    errors = accuracy(options.df)
    return {"df": int(options.df), "max_abs_error": errors}, [tables.max_errors(errors, int(options.df))]
