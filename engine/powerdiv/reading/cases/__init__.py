"""Cross-tabulating raw data: one row per case, or one per combination with its frequency."""

from collections.abc import Collection, Iterable

from powerdiv.basics.notes import Note, doubts_weights
from powerdiv.basics.other_readings import OtherReading
from powerdiv.basics.task_control import TaskControl
from powerdiv.reading.cases.header import find_header
from powerdiv.reading.cases.loading import Cases, load_cases
from powerdiv.reading.cases.shaping import shaped
from powerdiv.reading.cases.tabulation import tabulate
from powerdiv.reading.options import ReadOptions
from powerdiv.reading.roles import Reading
from powerdiv.reading.source import Source


def column_names(source: Source, options: ReadOptions) -> list[str]:
    return find_header(source, options).names


def _offers(cases: Cases, options: ReadOptions) -> tuple[OtherReading, ...]:
    """Among other initials, such as EU and APAC, NA may well be a category."""
    variables, _ = cases.header.chosen(options)
    texts = [cases.columns[place].texts for place in variables]
    is_initial = any(
        "NA" in found and all(text.isupper() and len(text) > 1 for text in filter(None, found))
        for found in texts
    )
    return (
        (OtherReading("With “NA” as a category", {"keep_na": True}),)
        if is_initial and not options.keep_na
        else ()
    )


def shaped_cases(
    source: Source,
    options: ReadOptions,
    control: TaskControl,
    whole: bool = False,
    also: Collection[str] = (),
) -> Cases:
    return shaped(load_cases(source, options, control, whole, also=also), options)


def read_cases(source: Source, options: ReadOptions, control: TaskControl) -> Reading:
    cases = shaped_cases(source, options, control)
    table = tabulate(cases, options)
    return Reading(table, True, offers=(*weight_offers(table.notes, options), *_offers(cases, options)))


def weight_offers(notes: Iterable[Note], options: ReadOptions) -> list[OtherReading]:
    if not doubts_weights(notes):
        return []
    return [OtherReading(f"With “{options.weight}” as a survey weight", {"survey_weight": options.weight})]
