"""Tables of effect sizes, pairwise comparisons and the statistic's parts."""

from collections.abc import Sequence

from powerdiv.answer.analysis import Analysis
from powerdiv.answer.followup.effects import Effects
from powerdiv.answer.followup.pairwise import Comparison
from powerdiv.answer.followup.partition import Partition
from powerdiv.basics.formatting import (
    format_fixed,
    format_number,
    format_p,
)
from powerdiv.report.blocks import Listing
from powerdiv.statistic.family import member


def effect_sizes(sizes: Effects, analysis: Analysis) -> Listing:
    plain = (("Cramér's V", sizes.cramers_v), ("φ", sizes.phi), ("Cohen's w", sizes.cohens_w))
    rows = [[name, format_fixed(value), ""] for name, value in plain if value is not None]
    caption = "Effect sizes, from Pearson's X² without correction"
    for name, estimate in (
        ("Odds ratio", sizes.odds_ratio),
        ("Relative risk", sizes.relative_risk),
        ("Risk difference", sizes.risk_difference),
    ):
        if estimate:
            interval = f"{format_fixed(estimate.low)} to {format_fixed(estimate.high)}"
            rows.append(
                [
                    name,
                    format_fixed(estimate.value),
                    "none: a zero count" if estimate.low is None else interval,
                ]
            )
    if not sizes.odds_ratio:
        return Listing(caption, ["Measure", "Value"], [row[:2] for row in rows])
    first, second = analysis.design.row_labels
    caption += (
        f". The last three are for “{analysis.design.column_labels[0]}” in “{first}” against “{second}”"
    )
    return Listing(
        caption, ["Measure", "Value", f"{format_number(100 * sizes.confidence, 10)}% interval"], rows
    )


def comparisons(pairs: Sequence[Comparison], analysis: Analysis) -> Listing:
    rows = []
    for pair in pairs:
        remarks = [
            "differ" * bool(pair.adjusted and pair.adjusted.rejects(analysis.alpha)),
            "small E" * pair.small_expected,
        ]
        numbers = [
            format_fixed(pair.statistic),
            str(pair.df),
            format_p(pair.p),
            format_p(pair.adjusted, 3, analysis.alpha),
        ]
        rows.append([f"{pair.first} – {pair.second}", *numbers, ", ".join(filter(None, remarks))])
    header = ["Pair", member(analysis.delta).symbol, "df", "p", "Holm p", "Remark"]
    return Listing("Pairwise chi-squared tests, without Yates' correction", header, rows)


def parts(split: Partition, delta: float) -> Listing:
    rows = [[part.name, format_fixed(part.statistic), str(part.df), format_p(part.p)] for part in split.parts]
    rows.insert(-1, ["Remainder", format_fixed(split.remainder), "", ""])
    return Listing(
        "The total statistic against the stated margins, split into parts",
        ["Part", member(delta).symbol, "df", "p"],
        rows,
    )
