"""This module carries out `powerdiv test`, which tests one table and states the conclusion."""

import math
import time
from argparse import Namespace
from typing import Any

from powerdiv.answer.analysis import Analysis
from powerdiv.answer.findings import Enumeration, Inversion, Question, Sampling, is_linear_test
from powerdiv.answer.followup.cells import residuals
from powerdiv.answer.followup.effects import effects
from powerdiv.answer.followup.fourfold import fisher_mid_p
from powerdiv.answer.followup.pairwise import pairwise
from powerdiv.answer.result import Result, Settings, answer, require_alternative, require_basis
from powerdiv.answer.scheduling import settle
from powerdiv.basics.formatting import format_p
from powerdiv.basics.notes import Note
from powerdiv.basics.pvalue import method_of
from powerdiv.basics.task_control import TaskControl
from powerdiv.cli.followup_keys import effect_keys, pair_keys, residual_keys
from powerdiv.cli.fourfold import fourfold
from powerdiv.cli.inputs import analyze_input, with_other_readings
from powerdiv.cli.output import Answer, conclusion_keys, controlled, method_keys, whole_if_possible
from powerdiv.exact.enumeration.line import one_sided_p
from powerdiv.exact.ordering import FISHER, require_exact, require_simulation
from powerdiv.exact.sampling.monte_carlo import MonteCarlo, ample_draws
from powerdiv.report import count_tables
from powerdiv.report.conclusion import conclusion_of
from powerdiv.report.measures.parts import monte_carlo_keys, p_keys
from powerdiv.report.measures.registry import design_keys
from powerdiv.report.model import Block, Paragraph, note_blocks
from powerdiv.report.p_wording import p_line
from powerdiv.report.prose import wording
from powerdiv.report.tables import followup_tables
from powerdiv.report.tables.distribution_tables import approximations


def run(options: Namespace) -> Answer:
    """Test the table, work out the p-values that are asked for or needed, and return JSON data and a text report."""
    analysis, saved = analyze_input(options)
    design, delta, alpha = analysis.design, analysis.delta, analysis.alpha
    # Fisher's test goes before the exact test of CR(δ), because it is likelier to finish and leave time to spare.
    asked: list[Question] = [FISHER] if options.fisher else []
    if options.exact:
        asked.append(delta)
    if options.exact and design.linear_test:
        asked.insert(0, design.linear_test.key)
    if asked or options.numerical:
        require_exact(design)
    if options.monte_carlo is not None:
        require_simulation(design)
    require_basis(design, options.basis or "auto")
    seed = saved.seed if options.seed is None else options.seed
    yates, basis = options.yates or saved.yates, options.basis or saved.basis
    alternative = options.alternative or saved.alternative
    # An earlier release chose its test for the saved design, and not for one that is asked for here.
    saved_format = 0 if options.basis or options.design not in (None, saved.design) else saved.saved_format
    result = answer(
        design,
        Settings(
            delta,
            alpha,
            yates,
            basis,
            seed,
            options.time_limit,
            options.monte_carlo,
            alternative,
            saved_format,
        ),
    )
    if options.alternative:
        require_alternative(result)
    result = _worked_out(result, asked, options.numerical)

    conclusion = conclusion_of(result)
    gave_way = [note for ordering in asked for note in wording.out_of_reach_note(result, ordering)]
    further_keys, further_blocks, further_notes = fourfold(analysis, options)
    if options.numerical and not (found := result.finding(delta)).numerical:
        gave_way.append(Note("numerical-out-of-reach", f"There is no numerical p-value. {found.refusal}"))
    notes = list(dict.fromkeys([*conclusion.notes, *gave_way, *further_notes]))
    data = _analysis_keys(result.analysis) | _exact_keys(result, asked) | design_keys(result) | further_keys
    data |= _numerical_keys(result, options.numerical) | {
        "z": result.z,
        "alternative": result.side or "two-sided",
        "notes": notes,
    }
    data["conclusion"] = conclusion_keys(conclusion)
    blocks: list[Block] = [
        Paragraph("\n".join([*wording.summary(result), *_further_lines(result, asked, options.numerical)])),
        Paragraph(conclusion.sentence),
        *note_blocks(notes),
        count_tables.observed(design.table),
        *followup_tables.measure_tables(analysis),
        *further_blocks,
    ]
    if options.pairwise:
        pairs = pairwise(design, delta, options.pairwise == "rows", TaskControl())
        data["pairwise"] = pair_keys(pairs, alpha)
        blocks.append(followup_tables.comparisons(pairs, analysis))
    return with_other_readings((data, [*blocks, approximations(analysis.tail, alpha)]), design.table, options)


def _worked_out(result: Result, asked: list[Question], invert: bool) -> Result:
    """Return the result with the p-values that the options ask for, and then those that the verdict needs.

    Each exact test in `asked` gets an equal share of the time that is left. `invert` asks for the numerical
    p-value.
    """
    settings, limit = result.settings, result.settings.budget
    for place, ordering in enumerate(asked):
        name, start = "Fisher's test" if ordering == FISHER else "The exact test", time.monotonic()
        with controlled(name, limit / (len(asked) - place)) as control:
            result = result.with_findings(result.run(Enumeration(ordering, math.inf), control))
        limit = max(limit - (time.monotonic() - start), 0)
    if invert:
        with controlled("The numerical p-value", settings.budget) as control:
            result = result.with_findings(result.run(Inversion(settings.delta, math.inf), control))
    # The JSON key `monte_carlo` is promised for a test that was asked for and ran out of time, even if there is also
    # a numerical p-value.
    rough = {ordering for ordering in asked if not result.finding(ordering).exact}
    if orderings := rough if settings.draws is None else {settings.delta, *rough}:
        draws = ample_draws(result.design) if settings.draws is None else settings.draws
        with controlled("Monte Carlo") as control:
            result = result.with_findings(result.run(Sampling(tuple(orderings), draws), control))
    with controlled("Exact tests") as control:
        return settle(result, control, asked)


def _further_lines(result: Result, asked: list[Question], invert: bool) -> list[str]:
    """Return a line of text for each p-value that was asked for but is not in the result's summary."""
    design, settings, lines = result.design, result.settings, []
    found = result.finding(settings.delta)
    if found.best and result.is_one_sided("exact") and "exact" in result.orderings:
        lines.append(p_line(f"Two-sided, {method_of(found.best)}", found.best, settings.alpha))
    if found.best and "exact" not in result.orderings:
        lines.append(p_line("The chance of an infinite statistic", found.best, settings.alpha))
    if invert and found.numerical and found.numerical is not found.best:
        lines.append(p_line("Numerical", found.numerical, settings.alpha))
    if settings.draws and found.estimate and found.estimate is not found.best:
        lines.append(p_line("Monte Carlo", found.estimate, settings.alpha))
    for key in filter(is_linear_test, asked):
        if design.linear_test and key not in result.orderings and (p := result.finding(key).best):
            lines.append(p_line(f"{design.linear_test.name}, {method_of(p)}", p, settings.alpha))
    if FISHER in asked and design.df == 1:
        less, greater = one_sided_p(design, "less"), one_sided_p(design, "greater")
        lines.append(f"One-sided, for the first cell: less {format_p(less)}, greater {format_p(greater)}")
    return lines


def _exact_keys(result: Result, asked: list[Question]) -> dict[str, Any]:
    """Return the JSON keys of the exact tests and their Monte Carlo estimates.

    `exact` and `fisher` hold an enumerated p-value or null. An estimate goes under `monte_carlo` or
    `fisher_monte_carlo`.
    """
    design, settings = result.design, result.settings
    basis = result.orderings.get(result.verdict.test)
    keys: dict[str, Any] = {}
    orderings: dict[str, Question] = {"fisher": FISHER, "exact": settings.delta}
    for name, ordering in orderings.items():
        found = result.finding(ordering)
        if found.exact or ordering in asked:
            keys[name] = p_keys(found.exact) if found.exact else None
        is_needed = ordering in asked or (
            ordering == basis and found.best is found.estimate and "monte_carlo" not in keys
        )
        stands_in = is_needed and not found.exact
        if found.estimate and (stands_in or (settings.draws and ordering != FISHER)):
            keys["monte_carlo"] = _estimate_keys(found.estimate, ordering)
        if found.estimate and ordering == FISHER:
            keys["fisher_monte_carlo"] = _estimate_keys(found.estimate, ordering)
    if keys.get("fisher") and design.df == 1:
        keys["fisher"] |= {side: p_keys(one_sided_p(design, side)) for side in ("less", "greater")}
        if "fourfold" in design.follow_ups:
            keys["fisher"]["mid_p"] = fisher_mid_p(design).p
    return keys


def _numerical_keys(result: Result, is_asked: bool) -> dict[str, Any]:
    """Return the JSON keys of the p-values from numerical inversion that were asked for or are the best known."""
    keys: dict[str, Any] = {"numerical": None} if is_asked else {}
    orderings: dict[str, Question] = {"numerical": result.settings.delta, "fisher_numerical": FISHER}
    for name, ordering in orderings.items():
        found = result.finding(ordering)
        if (p := found.numerical) and (p is found.best or name in keys):
            keys[name] = {"p": p.p, "error": p.error, "is_bound": p.is_bound}
    return keys


def _analysis_keys(analysis: Analysis) -> dict[str, Any]:
    """Return the JSON keys of the table, its chi-squared test, its effect sizes and its residuals."""
    table = analysis.design.table
    return {
        "counts": [[whole_if_possible(count) for count in row] for row in table.counts.tolist()],
        "row_labels": table.row_labels,
        "column_labels": table.column_labels,
        "subgroup": table.subgroup,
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


def _estimate_keys(estimate: MonteCarlo, ordering: Question) -> dict[str, Any]:
    return monte_carlo_keys(estimate) | {"ordering": ordering}
