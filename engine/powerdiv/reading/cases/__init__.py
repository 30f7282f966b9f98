"""This package cross-tabulates raw data, which has one row per case, or one per combination with its frequency.

There are three steps. `loading` stores the columns as integer codes, `shaping` applies the user's recodings, bands
and filter, and `tabulation` counts the cases. Throughout, a column's `place` is its index from 0, and a variable's
`levels` are its categories.
"""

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
    """Return the names of the columns of raw data, from its header row."""
    return find_header(source, options).names


def _offers(cases: Cases, options: ReadOptions) -> tuple[OtherReading, ...]:
    """Offer to read NA as a category if a variable's other values are initials too, such as EU and APAC."""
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
    """Load the cases, and apply the bands, the filter and the survey design in the options.

    The columns that the options need are loaded, with those named in `also`, or with `whole` all of them.
    """
    return shaped(load_cases(source, options, control, whole, also=also), options)


def read_cases(source: Source, options: ReadOptions, control: TaskControl) -> Reading:
    """Cross-tabulate a source of raw data, and return the table with the other readings that are worth a try."""
    cases = shaped_cases(source, options, control)
    table = tabulate(cases, options)
    return Reading(table, True, offers=(*weight_offers(table.notes, options), *_offers(cases, options)))


def weight_offers(notes: Iterable[Note], options: ReadOptions) -> list[OtherReading]:
    """Offer to read the weight as a survey weight, if a note says that it looks like one."""
    if not doubts_weights(notes):
        return []
    return [OtherReading(f"With “{options.weight}” as a survey weight", {"survey_weight": options.weight})]
