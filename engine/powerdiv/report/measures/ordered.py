"""This module reports the trend and the ordinal measures of a table whose categories have an order."""

from powerdiv.answer.followup.ordinal import ordinal_measures
from powerdiv.basics.formatting import format_fixed
from powerdiv.chisquared.tails import tail
from powerdiv.designs.ordered import Ordered
from powerdiv.designs.scores import real_order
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
from powerdiv.report.rich_text import marked

_ROUNDING = 1e-12


def of_order(design: Ordered, alpha: float) -> DesignMeasures:
    """Return the measures of an ordered table: the tests for trend, the scores' correlation, γ, τ-b and Somers' d."""
    down, across = (
        real_order(design.row_scores, design.row_labels),
        real_order(design.column_scores, design.column_labels),
    )
    found, trend = ordinal_measures(design.observed[down][:, across], alpha), design.linear_test.tail
    armitage = tail(design.n * design.r**2, 1) if 2 in design.observed.shape else None
    keys = {
        **(tail_keys(trend) or {}),
        "r": design.r,
        "row_scores": design.row_scores.tolist(),
        "column_scores": design.column_scores.tolist(),
        "cochran_armitage": tail_keys(armitage),
        **estimate_keys(gamma=found.gamma, tau_b=found.tau_b, somers_d=found.somers_d),
    }
    rows = [tail_row("Trend (linear by linear)", trend, alpha)]
    if armitage:
        rows.append(tail_row("Cochran-Armitage", armitage, alpha))
    rows += [
        ["Correlation of the scores, r", format_fixed(design.r), ""],
        estimate_row("Goodman and Kruskal's γ", found.gamma),
        estimate_row("Kendall's τ-b", found.tau_b),
        estimate_row("Somers' d (columns given rows)", found.somers_d),
    ]
    caption = (
        f"{scores_text(design.row_scores, design.column_scores)}. γ, τ-b and d use the order alone. "
        "δ plays no part in any of these"
    )
    ending = marked(f", *r* = {numbers.size(design.r, True)} for the scores.")
    if abs(design.r) > _ROUNDING:
        ending += f" In this sample, {design.linear_test.direction(design.r > 0)}."
    return DesignMeasures(measures(caption, alpha, rows), {"trend": keys}, ending)
