"""Agreement and change in a table of pairs."""

from functools import partial

from powerdiv.answer.followup.paired import PairedMeasures, paired_measures
from powerdiv.basics.formatting import format_p
from powerdiv.designs.paired import Paired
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


def of_pairs(design: Paired, alpha: float) -> Particulars:
    found = paired_measures(design.square, alpha)
    keys = {"marginal": tail_keys(found.marginal), **estimate_keys(kappa=found.kappa)}
    rows = [
        tail_row("Equal margins (Stuart-Maxwell)", found.marginal, alpha),
        estimate_row("Cohen's κ", found.kappa),
    ]
    caption = "κ measures agreement beyond chance, which the test of symmetry does not"
    if len(design.square) == 2:
        keys |= estimate_keys(difference=found.difference) | {"mid_p": found.mid_p and found.mid_p.p}
        rows = [estimate_row("Paired difference", found.difference), *reversed(rows)]
        rows += [["McNemar's mid-p", "", "", format_p(found.mid_p, 3, alpha)]] if found.mid_p else []
        first, second = design.groups.names
        share = f"the share of “{design.categories[0]}” in {first}"
        caption = f"The difference is {share}, less that in {second}. {caption}"
    else:
        keys |= estimate_keys(linear_kappa=found.linear_kappa, quadratic_kappa=found.quadratic_kappa)
        rows.append(estimate_row("κ, linear weights", found.linear_kappa))
        rows.append(estimate_row("κ, quadratic weights", found.quadratic_kappa))
        caption += f". The weights need ordered categories: here “{design.categories[0]}” to “{design.categories[-1]}”"
    return Particulars(measures(caption, alpha, rows), {"paired": keys}, _ending(design, found, alpha))


def _ending(design: Paired, found: PairedMeasures, alpha: float) -> Sentence:
    if found.difference:
        groups = design.groups
        first, second = (
            f"{numbers.percentage(counts[0], design.n)} for {name}"
            for counts, name in zip(groups.counts, groups.names, strict=True)
        )
        points = with_interval(
            found.difference, lambda share: numbers.size(100 * share, False, 1), alpha, " points"
        )
        text = f". The percentage of “{design.categories[0]}” was {first} and {second}, a difference of {points}."
        return Sentence((text,))
    if found.kappa is None:
        return marked(".")
    return marked(
        f". Agreement was κ = {with_interval(found.kappa, partial(numbers.size, is_bounded=True), alpha)}."
    )
