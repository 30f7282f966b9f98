"""This module defines `DesignMeasures`, and the helpers with which each design builds its rows and JSON keys."""

from dataclasses import dataclass
from typing import Any

from powerdiv.answer.followup.effects import Estimate
from powerdiv.basics.arrays import Floats
from powerdiv.basics.formatting import UNDEFINED, format_fixed, format_interval, format_number, format_p
from powerdiv.basics.pvalue import PValue
from powerdiv.chisquared.tails import Tail
from powerdiv.exact.sampling.monte_carlo import MonteCarlo
from powerdiv.report.model import P_VALUE, ReportColumn, ReportTable
from powerdiv.report.rich_text import RichText


@dataclass(frozen=True)
class DesignMeasures:
    """The measures that belong to one design, in each form in which they are reported.

    `report_table` shows them, and `keys` holds them for the command line's JSON.

    `ending` is the part of the APA sentence from after the p-value to the last full stop. If it is None, the
    sentence ends with the usual effect size. `excludes_null` tells whether the confidence interval in the ending
    excludes the value that means no effect, and is None if there is no such interval to compare with the verdict.

    `are_percentages` is true if the table holds a survey's weighted percentages instead of effect sizes.
    """

    report_table: ReportTable
    keys: dict[str, Any]
    ending: RichText | None
    excludes_null: bool | None = None
    are_percentages: bool = False


def p_keys(value: PValue | None) -> dict[str, Any]:
    """Return the JSON keys `p` and `log10_p`, which are both None if there is no p-value."""
    return {"p": value and value.p, "log10_p": value and value.log10_p + 0.0}


def tail_keys(test: Tail | None) -> dict[str, Any] | None:
    """Return the JSON keys of a chi-squared test's statistic, df and p-value, or None if there is no test."""
    return {"statistic": test.x, "df": test.df, **p_keys(test)} if test else None


def monte_carlo_keys(estimate: MonteCarlo) -> dict[str, Any]:
    """Return the JSON keys of a Monte Carlo p-value, with its interval, hits, draws and seed."""
    return {name: getattr(estimate, name) for name in ("p", "low", "high", "hits", "draws", "seed")}


def estimate_keys(**estimates: Estimate | None) -> dict[str, Any]:
    """Return two JSON keys for each named estimate: `name` for its value, and `name_interval` for its limits."""
    keys: dict[str, Any] = {}
    for name, each in estimates.items():
        interval = [each.low, each.high] if each and each.low is not None else None
        keys |= {name: each and each.value, f"{name}_interval": interval}
    return keys


def confidence(alpha: float) -> str:
    """Return the confidence level 1 − α as a percentage, as in "95%"."""
    return f"{format_number(100 * (1 - alpha), 10)}%"


def _first_scores(scores: Floats, most: int = 8) -> str:
    listed = ", ".join(map(format_number, scores[:most].tolist()))
    return f"{listed}, …" if len(scores) > most else listed


def scores_text(row_scores: Floats, column_scores: Floats) -> str:
    """Return a sentence, without its full stop, that lists the first few row scores and column scores."""
    return f"The rows score {_first_scores(row_scores)} and the columns {_first_scores(column_scores)}"


def measures(caption: str, alpha: float, rows: list[list[str]]) -> ReportTable:
    """Return a report table of rows from `estimate_row` and `tail_row`, with a p column only if a row needs one."""
    header: list[str | ReportColumn] = ["Measure or test", "Value", f"{confidence(alpha)} interval", P_VALUE]
    width = max(map(len, rows))
    return ReportTable.of(caption, header[:width], [row + [""] * (width - len(row)) for row in rows])


def estimate_row(name: str, each: Estimate | None) -> list[str]:
    """Return the table row of an estimate: its name, its value and its confidence interval."""
    if each is None:
        return [name, UNDEFINED, ""]
    interval = "none" if each.low is None else format_interval(each.low, each.high)
    return [name, format_fixed(each.value), interval]


def tail_row(name: str, test: Tail | None, alpha: float) -> list[str]:
    """Return the table row of a chi-squared test: its name and df, its statistic, a blank interval and its p-value."""
    if test is None:
        return [name, UNDEFINED, ""]
    return [f"{name}, df = {test.df:,}", format_fixed(test.x), "", format_p(test, 3, alpha)]
