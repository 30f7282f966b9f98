"""The parts that each design's own measures are reported with."""

from dataclasses import dataclass
from typing import Any

from powerdiv.answer.followup.effects import Estimate
from powerdiv.basics.arrays import Floats
from powerdiv.basics.formatting import UNDEFINED, format_fixed, format_interval, format_number, format_p
from powerdiv.basics.pvalue import PValue
from powerdiv.chisquared.tails import Tail
from powerdiv.exact.sampling.monte_carlo import MonteCarlo
from powerdiv.report.model import P_VALUE, Column, ReportTable
from powerdiv.report.rich_text import RichText


@dataclass(frozen=True)
class DesignMeasures:
    """`ending` follows the p-value, up to the last full stop. None leaves it to the usual effect size.

    `excludes_null` tells whether the interval in the ending leaves out the value that means no effect.
    """

    report_table: ReportTable
    keys: dict[str, Any]
    ending: RichText | None
    excludes_null: bool | None = None
    are_percentages: bool = False


def p_keys(value: PValue | None) -> dict[str, Any]:
    return {"p": value and value.p, "log10_p": value and value.log10_p + 0.0}


def tail_keys(test: Tail | None) -> dict[str, Any] | None:
    return {"statistic": test.x, "df": test.df, **p_keys(test)} if test else None


def monte_carlo_keys(estimate: MonteCarlo) -> dict[str, Any]:
    return {name: getattr(estimate, name) for name in ("p", "low", "high", "hits", "draws", "seed")}


def estimate_keys(**estimates: Estimate | None) -> dict[str, Any]:
    keys: dict[str, Any] = {}
    for name, each in estimates.items():
        interval = [each.low, each.high] if each and each.low is not None else None
        keys |= {name: each and each.value, f"{name}_interval": interval}
    return keys


def confidence(alpha: float) -> str:
    return f"{format_number(100 * (1 - alpha), 10)}%"


def _first_scores(scores: Floats, most: int = 8) -> str:
    listed = ", ".join(map(format_number, scores[:most].tolist()))
    return f"{listed}, …" if len(scores) > most else listed


def scores_text(row_scores: Floats, column_scores: Floats) -> str:
    return f"The rows score {_first_scores(row_scores)} and the columns {_first_scores(column_scores)}"


def measures(caption: str, alpha: float, rows: list[list[str]]) -> ReportTable:
    header: list[str | Column] = ["Measure or test", "Value", f"{confidence(alpha)} interval", P_VALUE]
    width = max(map(len, rows))
    return ReportTable.of(caption, header[:width], [row + [""] * (width - len(row)) for row in rows])


def estimate_row(name: str, each: Estimate | None) -> list[str]:
    if each is None:
        return [name, UNDEFINED, ""]
    interval = "none" if each.low is None else format_interval(each.low, each.high)
    return [name, format_fixed(each.value), interval]


def tail_row(name: str, test: Tail | None, alpha: float) -> list[str]:
    if test is None:
        return [name, UNDEFINED, ""]
    return [f"{name}, df = {test.df:,}", format_fixed(test.x), "", format_p(test, 3, alpha)]
