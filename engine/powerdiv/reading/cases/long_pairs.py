"""This module matches paired data in long form, which has a row for each case on each of two occasions."""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence

from powerdiv.basics.errors import InputError
from powerdiv.basics.notes import Note
from powerdiv.reading.cases.scales import known_scale
from powerdiv.reading.counts import is_number, shorten
from powerdiv.reading.source import Variable

_EARLIER = re.compile(r"before|pre([ _-]?test)?|baseline|start", re.IGNORECASE)


def occasions_in(found: Sequence[str], variable: Variable, name: str) -> list[str]:
    """Return the two occasions, with the earlier first where their codes or words tell, and otherwise as `found`.

    Any other number of occasions is an `InputError`.
    """
    if len(found) != 2:
        listed = ", ".join(f"“{shorten(each)}”" for each in found[:4])
        raise InputError(f"Pairs need two occasions, but “{name}” has {len(found)}: {listed}.")
    if set(found) <= set(variable.levels):
        return sorted(found, key=variable.levels.index)
    if len(scale := known_scale(found)) == 2:
        return scale
    return sorted(found, key=lambda each: not _EARLIER.fullmatch(each))


def occasion_title(occasion: str, name: str) -> str:
    """Return an occasion's title for an axis. A bare number gets its variable's name, as in “Visit 1”."""
    return f"{name} {occasion}" if is_number(occasion) else occasion


def paired_cells(
    visits: Mapping[tuple[str, ...], float], occasions: Sequence[str], name: str
) -> tuple[dict[tuple[str, ...], float], list[Note]]:
    """Return the counts of pairs by first and second answer, and a note on any IDs that lack an occasion.

    `visits` has the counts by occasion, answer and ID. `name` is that of the ID column.
    """
    answers: defaultdict[str, dict[str, str]] = defaultdict(dict)
    for (occasion, answer, case), times in visits.items():
        if times > 1 or occasion in answers[case]:
            raise InputError(
                f"“{shorten(case)}” of “{name}” has more than one row for “{shorten(occasion)}”. "
                "A pair has one answer on each occasion."
            )
        answers[case][occasion] = answer
    pairs = Counter(tuple(own[each] for each in occasions) for own in answers.values() if len(own) == 2)
    if not pairs:
        raise InputError(f"No value of “{name}” has an answer on both occasions, so there are no pairs.")
    notes = []
    # Unpaired IDs are counted and not named, since notes are saved and an ID could be a person's.
    if alone := len(answers) - pairs.total():
        message = (
            f"Left out {alone:,} of {len(answers):,} IDs in “{name}” for lacking one of the two occasions."
        )
        notes.append(Note("missing-dropped", message))
    return {pair: float(count) for pair, count in pairs.items()}, notes
