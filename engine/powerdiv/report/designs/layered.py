"""What the layers of a three-way table share, and whether they differ."""

from typing import Any

from powerdiv.answer.followup.effects import Estimate, effects
from powerdiv.answer.followup.strata import common_odds_ratio, homogeneity
from powerdiv.chisquared.tails import Tail
from powerdiv.designs.layered import Layered
from powerdiv.report import apa_numbers as numbers
from powerdiv.report.designs.parts import (
    Particulars,
    estimate_keys,
    estimate_row,
    measures,
    tail_keys,
    tail_row,
)
from powerdiv.report.sentence import Sentence, marked, with_interval


def of_layers(design: Layered, alpha: float) -> Particulars:
    shared = design.companion.tail if design.companion else None
    common = common_odds_ratio(design.cube, alpha) if design.is_fourfold else None
    differing = homogeneity(design.cube) if design.is_fourfold else None
    keys: dict[str, Any] = {
        "layers": list(design.names),
        "row_layers": list(design.table.layers),
        "mantel_haenszel": shared and (tail_keys(shared) or {}) | estimate_keys(odds_ratio=common),
        "homogeneity": tail_keys(differing),
    }
    rows = [tail_row("Cochran-Mantel-Haenszel", shared, alpha)]
    caption = "The pooled table ignores the layers, and is given only for comparison"
    if design.is_fourfold:
        rows += [
            estimate_row("Common odds ratio", common),
            tail_row("Equal odds ratios (Breslow-Day)", differing, alpha),
        ]
        rows.append(estimate_row("Pooled odds ratio", effects(design.pooled, alpha).odds_ratio))
        caption = f"The odds are {_direction(design)}. {caption}"
    rows.append(tail_row("Pooled X²", design.pooled_test, alpha))
    return Particulars(measures(caption, alpha, rows), keys, _ending(design, common, differing, alpha))


def _direction(design: Layered) -> str:
    first, second = design.categories
    return f"of “{design.column_labels[0]}” for {first} relative to {second}"


def _ending(design: Layered, common: Estimate | None, differing: Tail | None, alpha: float) -> Sentence:
    if common is None:
        return marked(".")
    ratio = with_interval(common, numbers.ratio, alpha)
    ending = Sentence((f". The common odds ratio {_direction(design)} was {ratio}",))
    if differing and differing.rejects(alpha):
        ending += marked(
            f", but the layers’ odds ratios differ (Breslow-Day *p* {numbers.p_value(differing, alpha)})"
        )
    return ending + "."
