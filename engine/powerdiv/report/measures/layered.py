"""This module reports the association that the layers of a three-way table share, and whether they differ."""

from dataclasses import replace
from typing import Any

from powerdiv.answer.followup.effects import Estimate, effects
from powerdiv.answer.followup.strata import (
    Homogeneity,
    common_odds_ratio,
    common_relative_risk,
    common_risk_difference,
    homogeneity,
)
from powerdiv.chisquared.count_rules import broken_rules
from powerdiv.chisquared.tails import Tail
from powerdiv.designs.layered import Layered
from powerdiv.designs.ordered import OrderedInLayers
from powerdiv.report import apa_numbers as numbers
from powerdiv.report.measures.parts import (
    DesignMeasures,
    estimate_keys,
    estimate_row,
    measures,
    scores_text,
    tail_keys,
    tail_row,
)
from powerdiv.report.rich_text import RichText, marked, with_interval

_COMMON = {
    "odds_ratio": ("Common odds ratio", common_odds_ratio),
    "relative_risk": ("Common risk ratio", common_relative_risk),
    "risk_difference": ("Common risk difference", common_risk_difference),
}


def of_layers(design: Layered, alpha: float) -> DesignMeasures:
    """Return the measures of a layered table: the Cochran-Mantel-Haenszel test and the pooled table's test.

    For 2×2 layers, they include the common odds ratio, risk ratio and risk difference, and the Breslow-Day test.
    """
    shared, is_fourfold = design.general_association, design.is_fourfold
    common = {key: find(design.cube, alpha) if is_fourfold else None for key, (_, find) in _COMMON.items()}
    differing = homogeneity(design.cube) if is_fourfold else None
    keys: dict[str, Any] = {
        "layers": list(design.names),
        "row_layers": list(design.table.layers),
        "mantel_haenszel": shared and (tail_keys(shared.tail) or {}) | estimate_keys(**common),
        "homogeneity": differing and (tail_keys(differing) or {}) | {"is_trusted": differing.is_trusted},
    }
    name = "Cochran's Q" if design.is_cochrans_q else "Cochran-Mantel-Haenszel"
    rows = [
        _test_row(name, shared.tail if shared else None, not shared or shared.is_chi_squared_trusted, alpha)
    ]
    caption = "The pooled table ignores the layers, and is given only for comparison"
    if is_fourfold:
        rows += [estimate_row(title, common[key]) for key, (title, _) in _COMMON.items()]
        rows += [
            _test_row(
                "Equal odds ratios (Breslow-Day)", differing, not differing or differing.is_trusted, alpha
            ),
            estimate_row("Pooled odds ratio", effects(design.pooled, alpha).odds_ratio),
        ]
        first, second = design.categories
        caption = f"The odds and risks are of “{design.column_labels[0]}” for {first} relative to {second}. {caption}"
    rows.append(_test_row("Pooled X²", design.pooled_test, not broken_rules(design.pooled.expected), alpha))
    odds = common["odds_ratio"]
    return DesignMeasures(
        measures(caption, alpha, rows),
        keys,
        _ending(design, odds, differing, alpha),
        odds.excludes(1) if odds else None,
    )


def of_order_in_layers(design: OrderedInLayers, alpha: float) -> DesignMeasures:
    """Return the measures of a layered table, led by Mantel's test for trend within the layers."""
    plain, trend = of_layers(design, alpha), design.linear_test
    scores = {"row_scores": design.row_scores.tolist(), "column_scores": design.column_scores.tolist()}
    row = _test_row("Trend within layers (Mantel)", trend.tail, trend.is_chi_squared_trusted, alpha)
    report_table = measures(
        f"{scores_text(design.row_scores, design.column_scores)}. {plain.report_table.caption}",
        alpha,
        [row, *map(list, plain.report_table.rows)],
    )
    z = float(trend.components[0])
    ending = RichText((f". In this sample, {trend.direction(z > 0)}." if abs(z) > 1e-9 else ".",))
    keys = plain.keys | {"trend": (tail_keys(trend.tail) or {}) | scores}
    return replace(plain, report_table=report_table, keys=keys, ending=ending, excludes_null=None)


def _test_row(name: str, test: Tail | None, is_trusted: bool, alpha: float) -> list[str]:
    row = tail_row(name, test, alpha)
    return row if is_trusted else [*row[:3], "too few counts"]


def _ending(
    design: Layered, common: Estimate | None, differing: Homogeneity | None, alpha: float
) -> RichText:
    if common is None:
        return marked(".")
    (first, second), ratio = design.categories, with_interval(common, numbers.ratio, alpha)
    way = "higher" if common.value > 1 else "lower"
    relation = f"{way} for {first} than" if abs(common.value - 1) > 1e-12 else f"the same for {first} as"
    ending = RichText(
        (
            f". The odds of “{design.column_labels[0]}” were {relation} for {second}, common odds ratio = {ratio}",
        )
    )
    if differing and differing.is_trusted and differing.rejects(alpha):
        ending += marked(
            f", but the layers’ odds ratios differ (Breslow-Day *p* {numbers.p_value(differing, alpha)})"
        )
    return ending + "."
