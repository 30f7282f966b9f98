"""This module makes the report tables of effect sizes, pairwise comparisons and the partition of the statistic."""

import math
from collections.abc import Sequence

from powerdiv.answer.analysis import Analysis
from powerdiv.answer.followup.effects import Effects, Estimate, effects
from powerdiv.answer.followup.pairwise import PairComparison, PairObstacle
from powerdiv.answer.followup.partition import Partition
from powerdiv.basics.formatting import (
    format_fixed,
    format_interval,
    format_number,
    format_p,
)
from powerdiv.report.measures.registry import design_measures
from powerdiv.report.model import P_VALUE, REMARK, ColumnKind, ReportColumn, ReportTable
from powerdiv.statistic.family import member

_OBSTACLES: dict[PairObstacle, str] = {
    "estimated": "parameters were estimated",
    "untestable": "nothing to compare",
    "infinite": "the statistic is infinite",
    "non-integer": "small counts that are not whole",
    "too-many": "small counts, in too many pairs to test exactly",
    "too-large": "small counts, in a pair too large to test exactly",
}


def percentages_table(analysis: Analysis) -> ReportTable | None:
    """Return the design's own percentages, which only a survey has."""
    own = design_measures(analysis.design, analysis.alpha)
    return own.report_table if own and own.are_percentages else None


def own_effects_table(analysis: Analysis) -> ReportTable | None:
    """Return the effects that belong to the design, such as κ for pairs or γ for a trend, if it has any."""
    own = design_measures(analysis.design, analysis.alpha)
    return own.report_table if own and not own.are_percentages else None


def main_effects_table(analysis: Analysis) -> ReportTable:
    """Return the usual effect sizes if they apply to the design, and otherwise its own."""
    own = own_effects_table(analysis)
    if own and not analysis.design.has_two_way_effects:
        return own
    return effect_sizes(effects(analysis.design, analysis.alpha), analysis)


def effect_tables(analysis: Analysis) -> list[ReportTable]:
    """Return the design's own effects, and then the usual effect sizes if they apply to it."""
    own, main = own_effects_table(analysis), main_effects_table(analysis)
    return [own, main] if own and own is not main else [main]


def measure_tables(analysis: Analysis) -> list[ReportTable]:
    """Return every table of estimates: any percentages of the design's own, and then the effects."""
    percentages = percentages_table(analysis)
    return [percentages, *effect_tables(analysis)] if percentages else effect_tables(analysis)


def effect_sizes(sizes: Effects, analysis: Analysis) -> ReportTable:
    """Return a table of effect sizes with their confidence intervals, starting with those of a first course."""
    risk, score_interval = sizes.relative_risk, sizes.relative_risk_score_interval
    estimates = (
        ("Risk difference", sizes.risk_difference),
        ("Relative risk", Estimate(risk.value, *score_interval) if risk and score_interval else risk),
        ("Odds ratio", sizes.odds_ratio),
        ("Conditional odds ratio", sizes.conditional_odds_ratio),
    )
    absent = "none: too little data" if analysis.design.rao_scott else "none: a zero count"
    rows = [
        [name, format_fixed(each.value), _interval(each.low, each.high, absent)]
        for name, each in estimates
        if each
    ]
    if sizes.cramers_v is not None:
        rows.append(["Cramér's V", format_fixed(sizes.cramers_v), _size_interval(sizes.cramers_v_interval)])
    if not risk:
        name = "Cohen's w" if sizes.phi is None else "Cohen's w, or φ"
        rows.append([name, format_fixed(sizes.cohens_w), _size_interval(sizes.cohens_w_interval)])
    header = ["Measure", "Value", f"{format_number(100 * sizes.confidence, 10)}% interval"]
    return ReportTable.of(_effects_caption(sizes, analysis), header, rows)


def _effects_caption(sizes: Effects, analysis: Analysis) -> str:
    sentences, interval = [], sizes.cohens_w_interval
    if sizes.odds_ratio:
        sentences += [odds_in_words(analysis), f"φ = {format_fixed(sizes.phi)}"]
    if interval is None:
        sentences.append("These are of the weighted table, and any interval allows for the design")
    elif not sizes.odds_ratio:
        sentences.append("Effect sizes come from Pearson's X², at any δ")
    if interval and 0 < interval[1] < sizes.cohens_w * (1 - 1e-9):
        sentences.append("Chance alone inflates V and w. The intervals allow for that, so they lie lower")
    if sizes.conditional_odds_ratio:
        sentences.append("The conditional odds ratio goes with Fisher's test")
    return ". ".join(sentences)


def _interval(low: float | None, high: float | None, absent: str = "") -> str:
    return absent if low is None else format_interval(low, high)


def _size_interval(limits: tuple[float, float] | None) -> str:
    """Return the confidence interval of Cramér's V or Cohen's w as text.

    An interval from 0 to 0 is put in words. It would read as certainty, when it means that X² is improbably small
    for every effect.
    """
    if limits is None:
        return ""
    return _interval(*limits) if limits[1] else "none: X² is too small"


def odds_in_words(analysis: Analysis) -> str:
    """Return a sentence that interprets a 2×2 table's odds ratio, or an empty string for any other table."""
    if (estimate := effects(analysis.design, analysis.alpha).odds_ratio) is None:
        return ""
    design, odds_ratio = analysis.design, estimate.value
    (first, second), (event, other) = (
        [f"“{label}”" for label in labels] for labels in (design.row_labels, design.column_labels)
    )
    if 0 < odds_ratio < math.inf:
        comparison = f"{format_number(odds_ratio, 3)} times as high for {first} as for {second}"
    else:
        comparison = f"{'higher' if odds_ratio else 'lower'} for {first} than for {second}"
    return f"The odds of {event} rather than {other} are {comparison}"


def comparisons(pairs: Sequence[PairComparison], analysis: Analysis) -> ReportTable:
    """Return a table of pairwise tests, with each pair's p-value, Holm-adjusted p-value and verdict."""
    rows = [
        [
            f"{pair.first} – {pair.second}",
            format_fixed(pair.statistic),
            str(pair.df),
            format_p(pair.basis_p),
            format_p(pair.basis_adjusted, 3, analysis.alpha),
            _remark(pair, analysis.alpha),
        ]
        for pair in pairs
    ]
    header: list[str | ReportColumn] = [
        "Pair",
        member(analysis.delta).symbol,
        "df",
        P_VALUE,
        ReportColumn("Holm p", ColumnKind.P_VALUE),
        REMARK,
    ]
    return ReportTable.of(_pairs_caption(pairs, analysis), header, rows)


def _remark(pair: PairComparison, alpha: float) -> str:
    if pair.obstacle:
        return f"no verdict: {_OBSTACLES[pair.obstacle]}"
    verdict = "differ" if pair.differs(alpha) else "not shown to differ"
    return f"{verdict} (exact p)" if pair.basis == "exact" else verdict


def _pairs_caption(pairs: Sequence[PairComparison], analysis: Analysis) -> str:
    opening = "Pairwise chi-squared tests, without Yates' correction"
    if analysis.design.estimated:
        return f"{opening}. A pair's test cannot allow for estimated parameters, so there are no p-values"
    differs = "differs from its expected ratio" if analysis.design.is_one_way else "differs"
    sentences = [
        opening,
        f"Holm p allows for testing many pairs, and a pair {differs} "
        f"if that is at most α = {format_number(analysis.alpha)}",
    ]
    if any(pair.basis == "exact" for pair in pairs):
        sentences.append("An exact p stands in where the counts are too small for chi-squared at this δ")
    if any(pair.obstacle and pair.df for pair in pairs):
        sentences.append("A pair with no p-value to trust gets no verdict, but still counts among the many")
    return ". ".join(sentences)


def parts(split: Partition, delta: float) -> ReportTable:
    """Return a table of the parts into which the statistic is partitioned, with the remainder before the total."""
    rows = [[part.name, format_fixed(part.statistic), str(part.df), format_p(part.p)] for part in split.parts]
    rows.insert(-1, ["Remainder", format_fixed(split.remainder), "", ""])
    return ReportTable.of(
        "The total statistic against the stated margins, split into parts",
        ["Part", member(delta).symbol, "df", P_VALUE],
        rows,
    )
