"""Tables about one table of counts."""

import math
from collections.abc import Callable, Sequence

from powerdiv.answer.analysis import Analysis, Sweep
from powerdiv.answer.followup.effects import Effects
from powerdiv.answer.followup.pairwise import Comparison
from powerdiv.answer.followup.partition import Partition
from powerdiv.basics.arrays import Floats
from powerdiv.basics.formatting import (
    UNDEFINED,
    format_count,
    format_fixed,
    format_log_p,
    format_number,
    format_p,
)
from powerdiv.basics.pvalue import PValue
from powerdiv.chisquared.tails import percent_error
from powerdiv.exact.enumeration.line import one_sided_p
from powerdiv.exact.sampling.monte_carlo import MonteCarlo
from powerdiv.report.blocks import Listing
from powerdiv.report.wording import estimate_details
from powerdiv.statistic.family import MEMBERS, member
from powerdiv.statistic.table import Table

_PAPERS_METHODS = {"P₁": "hoaglin-e", "P₂": "hoaglin-a", "P₃": "hoaglin-s"}


def cells(
    caption: str, table: Table, values: Floats, write: Callable[[float], str] = format_fixed
) -> Listing:
    rows = [[label, *map(write, row)] for label, row in zip(table.row_labels, values.tolist(), strict=True)]
    return Listing(caption, [table.row_title, *table.column_labels], rows)


def observed(table: Table) -> Listing:
    caption = f"{table.row_title} by {table.column_title}" if table.row_title and table.column_title else ""
    plain = cells(f"Observed counts{caption and ': '}{caption}", table, table.counts, format_count)
    header, rows = list(plain.header), [list(row) for row in plain.rows]
    if len(rows) > 1:
        rows.append(["Total", *map(format_count, table.counts.sum(axis=0).tolist())])
    if len(header) > 2:
        totals = [*table.counts.sum(axis=1).tolist(), float(table.counts.sum())]
        header, rows = (
            [*header, "Total"],
            [[*row, format_count(total)] for row, total in zip(rows, totals, strict=False)],
        )
    return Listing(plain.caption, header, rows)


def family(curves: Sweep) -> Listing:
    """Beh and Wang's Tables 2, 4 and 6, from a sweep that includes the named members."""
    rows = []
    for named in MEMBERS:
        place = curves.deltas.tolist().index(named.delta)
        reference = curves.log_p[place]
        row = [
            named.written,
            named.symbol,
            format_fixed(curves.statistics[place]),
            format_log_p(reference, 4),
        ]
        for id in _PAPERS_METHODS.values():
            precision = abs(float(percent_error(curves.methods[id][place], reference)))
            shown = UNDEFINED if math.isnan(precision) else "> 10⁶" if precision > 1e6 else f"{precision:.2f}"
            row += [format_log_p(curves.methods[id][place], 4), shown]
        rows.append(row)
    header = ["δ", "Name", "Statistic", "P₀", *(text for name in _PAPERS_METHODS for text in (name, "%"))]
    return Listing(
        "The family: P₀ is the chi-squared p-value, and % is each Hoaglin fit's error", header, rows, 2
    )


def exact_tests(analysis: Analysis, exact: PValue | None, fisher: PValue | None) -> Listing:
    """None stands for a p-value that is still being found."""
    design = analysis.design
    by_probability = (
        "Multinomial, by probability" if design.is_one_way else "Fisher" + "-Freeman-Halton" * (design.df > 1)
    )
    tests = {f"By {member(analysis.delta).symbol}": exact, by_probability: fisher}
    if design.df == 1:
        tests["One-sided: the first cell is too small"] = one_sided_p(design, "less")
        tests["One-sided: the first cell is too large"] = one_sided_p(design, "greater")
    rows = [
        [
            name,
            format_p(p, 4, analysis.alpha),
            f"Monte Carlo: {estimate_details(p)}" if isinstance(p, MonteCarlo) else "exact",
        ]
        if p
        else [name, "…", ""]
        for name, p in tests.items()
    ]
    return Listing(
        f"Conditional on {'n' if design.is_one_way else 'both margins'}", ["Test", "p", "Remark"], rows
    )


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
