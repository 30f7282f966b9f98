"""This module assembles the reports of a power calculation, a simulation and a chi-squared tail probability.

In each report, `figures` draws the plots, and `left_out` holds the ids of the sections to omit.
"""

from collections.abc import Collection, Sequence

from powerdiv.answer.analysis import Analysis
from powerdiv.basics import sources
from powerdiv.basics.formatting import format_number, format_p
from powerdiv.basics.notes import Note
from powerdiv.chisquared.quantiles import quantile
from powerdiv.chisquared.tails import Tail
from powerdiv.documents.model.settings import DistributionState
from powerdiv.planning.power import Plan
from powerdiv.planning.study import Study, advise
from powerdiv.report import count_tables
from powerdiv.report.model import Block, Heading, Paragraph, ReportTable, note_blocks
from powerdiv.report.sections import (
    FIGURES,
    SETTINGS,
    STEPS,
    Section,
    SectionMaker,
    assembled,
    settings_table,
)
from powerdiv.report.steps.tail_steps import tail_steps
from powerdiv.report.tables import distribution_tables
from powerdiv.report.tables.planning_tables import plan_sentence, power_table, sides, study_at
from powerdiv.statistic.table import Table

_EFFECT = Section("effect", "Where the effect comes from")
_POWERS = Section("powers", "Power at other sizes")
_PROBABILITIES = Section("probabilities", "Probabilities")
_OTHER_SIZES = Section("other-sizes", "Other sample sizes")
_APPROXIMATIONS = Section("approximations", "Approximations")
_CRITICAL_VALUES = Section("critical-values", "Critical values")

PLAN_SECTIONS = (_EFFECT, _POWERS, FIGURES, SETTINGS)
STUDY_SECTIONS = (_PROBABILITIES, FIGURES, _OTHER_SIZES, SETTINGS)
TAIL_SECTIONS = (_APPROXIMATIONS, _CRITICAL_VALUES, FIGURES, STEPS)


def _probabilities(table: Table) -> ReportTable:
    return count_tables.cells("The probability of each cell", table, table.counts, format_number)


def plan_report(
    headline: str,
    plan: Plan,
    notes: Sequence[Note],
    effect_source: Analysis | Table | None,
    figures: SectionMaker,
    left_out: Collection[str],
) -> list[Block]:
    """Return the report of a power or sample size calculation.

    `effect_source` is the analysis or the table of probabilities that the effect size came from, if there is one.
    """

    def effect() -> list[Block]:
        if isinstance(effect_source, Analysis):
            return [
                count_tables.observed(effect_source.design.table),
                Paragraph(f"w is the root of {effect_source.name}/n."),
            ]
        return [_probabilities(effect_source)] if effect_source else []

    method = (
        "Normal approximation for two proportions (Fleiss, Levin and Paik, 2003)"
        if plan.proportions
        else "Non-central chi-squared distribution with parameter n·w²"
    )
    settings = [["α", format_number(plan.alpha, 12)], ["df", f"{plan.df:,}"], ["Method", method]]
    if plan.one_sided:
        settings.append(["Test", f"Pearson's {sides(plan)}"])
    makers: dict[Section, SectionMaker] = {
        _EFFECT: effect,
        _POWERS: lambda: [power_table(plan)],
        FIGURES: figures,
        SETTINGS: lambda: [settings_table(settings)],
    }
    conclusion = [Heading(headline), Paragraph(plan_sentence(plan)), *note_blocks(notes)]
    return assembled("Power and sample size", conclusion, makers, left_out)


def study_report(
    study: Study, place: int, matrix: Table, figures: SectionMaker, left_out: Collection[str]
) -> list[Block]:
    """Return the report of a simulation study, leading with the sample size at index `place`.

    `matrix` holds the cell probabilities of the study.
    """
    settings, sentences = study.settings, advise(study, place).sentences
    rows = [
        ["α", format_number(settings.alpha, 12)],
        ["Replications", f"{settings.replications:,} multinomial tables for each n"],
        ["Seed", str(settings.seed)],
    ]
    makers: dict[Section, SectionMaker] = {
        _PROBABILITIES: lambda: [_probabilities(matrix)],
        FIGURES: figures,
        _OTHER_SIZES: lambda: [study_at(study, other) for other in range(len(study.sizes)) if other != place],
        SETTINGS: lambda: [settings_table(rows), Paragraph(sources.ALTUN), Paragraph(sources.CRESSIE_READ)],
    }
    conclusion: list[Block] = [Paragraph(" ".join(sentences)), study_at(study, place)]
    title = "Type-I error and power by simulation" if study.powers else "Type-I error by simulation"
    return assembled(title, conclusion, makers, left_out)


def tail_verdict(tail: Tail, alpha: float) -> str:
    """Return a headline that says whether the chi-squared value x is significant at α."""
    side = "significant" if tail.rejects(alpha) else "not significant"
    return f"x = {format_number(tail.x, 10)} is {side} at α = {format_number(alpha)}"


def tail_report(
    tail: Tail, state: DistributionState, figures: SectionMaker, left_out: Collection[str]
) -> list[Block]:
    """Return the report of a chi-squared value's p-value, with its approximations and critical values."""
    makers: dict[Section, SectionMaker] = {
        _APPROXIMATIONS: lambda: [distribution_tables.approximations(tail, state.alpha)],
        _CRITICAL_VALUES: lambda: [distribution_tables.critical_values(quantile(state.alpha, state.df))],
        FIGURES: figures,
        STEPS: lambda: tail_steps(tail, state.method, state.alpha),
    }
    conclusion = [
        Heading(tail_verdict(tail, state.alpha)),
        Paragraph(f"With df = {tail.df:,}, its p-value is {format_p(tail, 4, state.alpha)}."),
        *note_blocks(tail.notes),
    ]
    return assembled("The chi-squared distribution", conclusion, makers, left_out)
