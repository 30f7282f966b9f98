"""`powerdiv test`."""

import time
from argparse import Namespace
from typing import Any

from powerdiv.answer.analysis import Analysis
from powerdiv.answer.followup.cells import residuals
from powerdiv.answer.followup.effects import effects
from powerdiv.answer.followup.pairwise import pairwise
from powerdiv.basics.errors import OutOfReach
from powerdiv.basics.formatting import format_p
from powerdiv.basics.notes import Note
from powerdiv.basics.pvalue import PValue
from powerdiv.basics.watch import Watch
from powerdiv.cli.followup_keys import effect_keys, pair_keys, residual_keys
from powerdiv.cli.inputs import analyze_input
from powerdiv.cli.output import Answer, method_keys, p_keys, watching, whole_if_possible
from powerdiv.designs.design import Design
from powerdiv.exact.enumeration.line import one_sided_p
from powerdiv.exact.enumeration.p_values import exact_p
from powerdiv.exact.ordering import FISHER, Ordering
from powerdiv.exact.sampling.monte_carlo import MonteCarlo, affordable_draws, monte_carlo
from powerdiv.report import analysis_tables, followup_tables, wording
from powerdiv.report.blocks import Block, Paragraph, note_blocks
from powerdiv.report.distribution_tables import approximations
from powerdiv.report.full_report import answer


def run(options: Namespace) -> Answer:
    analysis, saved = analyze_input(options)
    design, delta, table = analysis.design, analysis.delta, analysis.design.table
    # Fisher's goes first because it is the likelier to finish, which leaves its spare time to the other.
    wanted: list[Ordering] = [FISHER] * options.fisher
    wanted += [delta] * options.exact
    exact, notes = _exact_tests(design, wanted, options.time_limit)
    to_estimate = [ordering for ordering in wanted if ordering not in exact]
    to_estimate += [delta] * (options.monte_carlo is not None and delta not in to_estimate)
    estimates = _estimates(
        design, to_estimate, options.monte_carlo, saved.seed if options.seed is None else options.seed
    )
    best: dict[Ordering, PValue] = {**estimates, **exact}
    notes = [*analysis.notes, *notes, *wording.disagreement(analysis, best.get(delta))]

    data = _analysis_keys(analysis) | {"notes": notes}
    lines = answer(analysis, best.get(delta), best.get(FISHER))
    if options.exact:
        data["exact"] = p_keys(exact[delta]) if delta in exact else None
    if options.fisher:
        data["fisher"] = p_keys(exact[FISHER]) if FISHER in exact else None
        if data["fisher"] and design.df == 1:
            less, greater = one_sided_p(design, "less"), one_sided_p(design, "greater")
            data["fisher"] |= {"less": p_keys(less), "greater": p_keys(greater)}
            lines.append(f"One-sided, for the first cell: less {format_p(less)}, greater {format_p(greater)}")
    if FISHER in estimates:
        data["monte_carlo"] = data["fisher_monte_carlo"] = _estimate_keys(estimates[FISHER], FISHER)
    if delta in estimates:
        data["monte_carlo"] = _estimate_keys(estimates[delta], delta)
        lines += [wording.exact_line(estimates[delta], analysis.alpha)] * (delta in exact)

    blocks: list[Block] = [Paragraph("\n".join(lines)), *note_blocks(notes), analysis_tables.observed(table)]
    blocks.append(followup_tables.effect_sizes(effects(design, analysis.alpha), analysis))
    if options.pairwise:
        pairs = pairwise(design, delta, options.pairwise == "rows", Watch())
        data["pairwise"] = pair_keys(pairs)
        blocks.append(followup_tables.comparisons(pairs, analysis))
    return data, [*blocks, approximations(analysis.tail, analysis.alpha)]


def _analysis_keys(analysis: Analysis) -> dict[str, Any]:
    table = analysis.design.table
    return {
        "counts": [[whole_if_possible(count) for count in row] for row in table.counts.tolist()],
        "row_labels": table.row_labels,
        "column_labels": table.column_labels,
        "n": whole_if_possible(analysis.n),
        "delta": analysis.delta,
        "alpha": analysis.alpha,
        "yates": analysis.yates,
        "statistic": analysis.statistic,
        "df": analysis.df,
        **p_keys(analysis.tail),
        **method_keys(analysis.methods),
        "expected": analysis.expected,
        "contributions": analysis.contributions,
        "effects": effect_keys(effects(analysis.design, analysis.alpha)),
        "residuals": residual_keys(residuals(analysis.design)),
    }


def _exact_tests(
    design: Design, wanted: list[Ordering], limit: float
) -> tuple[dict[Ordering, PValue], list[Note]]:
    """The tests that finish, each within its share of the time that is left."""
    results, notes = {}, []
    for place, ordering in enumerate(wanted):
        name, start = "Fisher's test" if ordering == FISHER else "The exact test", time.monotonic()
        try:
            with watching(name, limit / (len(wanted) - place)) as watch:
                results[ordering] = exact_p(design, ordering, watch)
        except OutOfReach as reason:
            notes.append(Note("exact-out-of-reach", f"{name} gave way to a Monte Carlo estimate. {reason}"))
        limit = max(limit - (time.monotonic() - start), 0)
    return results, notes


def _estimates(
    design: Design, orderings: list[Ordering], draws: int | None, seed: int
) -> dict[Ordering, MonteCarlo]:
    if not orderings:
        return {}
    with watching("Monte Carlo") as watch:
        found = monte_carlo(
            design, orderings, affordable_draws(design) if draws is None else draws, seed, watch
        )
    return dict(zip(orderings, found, strict=True))


def _estimate_keys(estimate: MonteCarlo, ordering: Ordering) -> dict[str, Any]:
    keys = {name: getattr(estimate, name) for name in ("p", "low", "high", "draws", "seed")}
    return keys | {"ordering": ordering}
