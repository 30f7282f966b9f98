"""The reports of a plan, a simulation and a tail of the distribution."""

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
from powerdiv.report.model import Block, Heading, Paragraph, ReportTable, note_blocks
from powerdiv.report.sections import FIGURES, SETTINGS, Section, assembled, settings_table
from powerdiv.report.steps.tail_steps import tail_steps
from powerdiv.report.tables import analysis_tables, distribution_tables
from powerdiv.report.tables.planning_tables import plan_sentence, power_table, sides, study_at
from powerdiv.statistic.table import Table

PLAN_SECTIONS = ("Where the effect comes from", "Power at other sizes", FIGURES, SETTINGS)
STUDY_SECTIONS = ("Probabilities", FIGURES, "Other sample sizes", SETTINGS)
TAIL_SECTIONS = ("Approximations", "Critical values", FIGURES, "Steps")


def _probabilities(table: Table) -> ReportTable:
    return analysis_tables.cells("The probability of each cell", table, table.counts, format_number)


def plan_report(
    headline: str,
    plan: Plan,
    notes: Sequence[Note],
    origin: Analysis | Table | None,
    figures: Section,
    left_out: Collection[str],
) -> list[Block]:
    def effect() -> list[Block]:
        if isinstance(origin, Analysis):
            return [
                analysis_tables.observed(origin.design.table),
                Paragraph(f"w is the root of {origin.name}/n."),
            ]
        return [_probabilities(origin)] if origin else []

    method = (
        "Normal approximation for two proportions (Fleiss, Levin and Paik, 2003)"
        if plan.proportions
        else "Non-central chi-squared distribution with parameter n·w²"
    )
    settings = [["α", format_number(plan.alpha, 12)], ["df", f"{plan.df:,}"], ["Method", method]]
    if plan.one_sided:
        settings.append(["Test", f"Pearson's {sides(plan)}"])
    makers: list[Section] = [effect, lambda: [power_table(plan)], figures, lambda: [settings_table(settings)]]
    conclusion = [Heading(headline), Paragraph(plan_sentence(plan)), *note_blocks(notes)]
    return assembled("Power and sample size", conclusion, PLAN_SECTIONS, makers, left_out)


def study_report(
    study: Study, place: int, matrix: Table, figures: Section, left_out: Collection[str]
) -> list[Block]:
    settings, sentences = study.settings, advise(study, place).sentences
    rows = [
        ["α", format_number(settings.alpha, 12)],
        ["Replications", f"{settings.replications:,} multinomial tables for each n"],
        ["Seed", str(settings.seed)],
    ]
    makers: list[Section] = [
        lambda: [_probabilities(matrix)],
        figures,
        lambda: [study_at(study, other) for other in range(len(study.sizes)) if other != place],
        lambda: [settings_table(rows), Paragraph(sources.ALTUN), Paragraph(sources.CRESSIE_READ)],
    ]
    conclusion: list[Block] = [Paragraph(" ".join(sentences)), study_at(study, place)]
    title = "Type-I error and power by simulation" if study.powers else "Type-I error by simulation"
    return assembled(title, conclusion, STUDY_SECTIONS, makers, left_out)


def tail_verdict(tail: Tail, alpha: float) -> str:
    side = "significant" if tail.rejects(alpha) else "not significant"
    return f"x = {format_number(tail.x, 10)} is {side} at α = {format_number(alpha)}"


def tail_report(
    tail: Tail, state: DistributionState, figures: Section, left_out: Collection[str]
) -> list[Block]:
    makers: list[Section] = [
        lambda: [distribution_tables.approximations(tail, state.alpha)],
        lambda: [distribution_tables.critical_values(quantile(state.alpha, state.df))],
        figures,
        lambda: tail_steps(tail, state.method, state.alpha),
    ]
    conclusion = [
        Heading(tail_verdict(tail, state.alpha)),
        Paragraph(f"With df = {tail.df:,}, its p-value is {format_p(tail, 4, state.alpha)}."),
        *note_blocks(tail.notes),
    ]
    return assembled("The chi-squared distribution", conclusion, TAIL_SECTIONS, makers, left_out)
