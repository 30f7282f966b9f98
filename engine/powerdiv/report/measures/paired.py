"""This module reports agreement and change in a square table of paired observations."""

from functools import partial

from powerdiv.answer.followup.effects import Estimate
from powerdiv.answer.followup.paired import PairedMeasures, paired_measures
from powerdiv.basics.formatting import format_count, format_p
from powerdiv.designs.paired import Paired
from powerdiv.report import apa_numbers as numbers
from powerdiv.report.measures.parts import (
    DesignMeasures,
    estimate_keys,
    estimate_row,
    measures,
    tail_keys,
    tail_row,
)
from powerdiv.report.rich_text import RichText, with_interval


def of_pairs(design: Paired, alpha: float) -> DesignMeasures:
    """Return the measures of a paired table: Cohen's κ and the test of equal margins.

    A 2×2 table also has the paired difference, the matched odds ratio and the mid-p. A larger one has weighted κ.
    """
    found = paired_measures(design.square, alpha, design.steps)
    keys = {"marginal": tail_keys(found.marginal), **estimate_keys(kappa=found.kappa)}
    kappa = estimate_row("Cohen's κ", found.kappa)
    caption = "κ measures agreement beyond chance"
    if len(design.square) == 2:
        keys |= estimate_keys(difference=found.difference, odds_ratio=found.odds_ratio)
        keys |= {"mid_p": found.mid_p and found.mid_p.p}
        rows = [
            estimate_row("Paired difference", found.difference),
            estimate_row("Matched odds ratio", found.odds_ratio),
            kappa,
            tail_row("McNemar's X²", found.marginal, alpha),
        ]
        if found.mid_p:
            rows.append(["McNemar's mid-p", "", "", format_p(found.mid_p, 3, alpha)])
        first, second = design.groups.names
        effects = (
            f"The difference and odds ratio are of “{design.categories[0]}”, for {first} against {second}"
        )
        caption = f"{effects}. {caption}"
    else:
        keys |= estimate_keys(linear_kappa=found.linear_kappa, quadratic_kappa=found.quadratic_kappa)
        rows = [
            tail_row("Equal margins (Stuart-Maxwell)", found.marginal, alpha),
            kappa,
            estimate_row("κ, linear weights", found.linear_kappa),
            estimate_row("κ, quadratic weights", found.quadratic_kappa),
        ]
        lowest, highest = design.categories[design.steps.argmin()], design.categories[design.steps.argmax()]
        caption += f". The weights need ordered categories: here “{lowest}” to “{highest}”"
    excludes_null = None if design.all_agree else _excludes_zero(found.difference)
    return DesignMeasures(
        measures(caption, alpha, rows), {"paired": keys}, _ending(design, found, alpha), excludes_null
    )


def _ending(design: Paired, found: PairedMeasures, alpha: float) -> RichText:
    kappa = found.kappa and f"κ = {with_interval(found.kappa, partial(numbers.size, is_bounded=True), alpha)}"
    if design.all_agree:
        text = f"Every pair agreed, {kappa}." if kappa else "Every pair agreed, on a single category."
    elif found.difference:
        text = _difference(design, found.difference, alpha)
    else:
        text = _largest_shift(design) + (f" Agreement was {kappa}." if kappa else "")
    return RichText((f". {text}",))


def _difference(design: Paired, difference: Estimate, alpha: float) -> str:
    """Return a sentence on the difference between the two paired percentages.

    The higher percentage comes first, so that the difference is positive.
    """
    groups = design.groups
    sides = [
        (name, numbers.percentage(counts[0], design.n))
        for counts, name in zip(groups.counts, groups.names, strict=True)
    ]
    if difference.value < 0:
        assert difference.low is not None and difference.high is not None
        sides, difference = sides[::-1], Estimate(-difference.value, -difference.high, -difference.low)
    higher, lower = (f"for {name} ({share})" for name, share in sides)
    compared = f"higher {higher} than {lower}" if difference.value else f"the same {higher} as {lower}"
    points = with_interval(difference, lambda share: numbers.size(100 * share, False, 1), alpha, " points")
    return f"The percentage of “{design.categories[0]}” was {compared}, a difference of {points}."


def _largest_shift(design: Paired) -> str:
    excess = design.square - design.square.T
    if not excess.any():
        return "Each shift between two categories was as common as its reverse."
    start, end = divmod(int(excess.argmax()), len(excess))
    (first, second), categories = design.groups.names, design.categories
    there, back = format_count(design.square[start, end]), format_count(design.square[end, start])
    return (
        f"The largest net shift was from “{categories[start]}” for {first} to “{categories[end]}” for {second} "
        f"({there} against {back} the other way)."
    )


def _excludes_zero(estimate: Estimate | None) -> bool | None:
    if estimate is None or estimate.low is None or estimate.high is None:
        return None
    return not estimate.low <= 0 <= estimate.high
