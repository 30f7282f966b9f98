"""This module assigns scores to ordered categories, for the test for trend and the ordinal measures."""

from collections.abc import Sequence

import numpy as np

from powerdiv.basics.arrays import Floats, Ints
from powerdiv.basics.errors import InputError
from powerdiv.basics.formatting import format_number
from powerdiv.basics.limits import check_number, describe
from powerdiv.basics.notes import Note
from powerdiv.designs.design import few_of
from powerdiv.designs.options import DesignOptions
from powerdiv.reading.cases.labels import natural
from powerdiv.reading.cases.scales import (
    in_scale_order,
    is_calendar,
    is_open_ended,
    known_scale,
    mixes_units,
    numbers_in_label,
    without_shared_words,
)

_LARGEST_SCORE = 1e100
_MOST_LISTED = 7


def scores_for(
    kind: str, labels: Sequence[str], kept: Ints, stated: DesignOptions
) -> tuple[Floats, list[Note]]:
    """Return the scores of the rows or columns whose indices are `kept`, with notes on anything that was guessed.

    `kind` is "row" or "column". Unless the user stated scores, they are 1, 2, … in the order of `places_for`.
    """
    given = stated.row_scores if kind == "row" else stated.column_scores
    if given is None:
        places, notes = places_for(kind, labels, kept, stated)
        return places[kept] + 1, notes
    if isinstance(given, str):
        if given != "labels":
            raise InputError(f"The {kind} scores must be numbers, or “labels”, and not {describe(given)}.")
        scores, notes = _from_labels(kind, [labels[k] for k in kept])
    elif len(given) != len(labels):
        raise InputError(f"There are {len(given)} {kind} scores for {len(labels)} {kind}s.")
    else:
        scores, notes = np.array([check_number(score, f"A {kind} score") for score in given], np.float64), []
    if not (np.abs(scores) <= _LARGEST_SCORE).all():
        raise InputError(f"Each {kind} score must be finite, up to a limit of {_LARGEST_SCORE:g}.")
    scores = scores if isinstance(given, str) else scores[kept]
    if np.ptp(scores) == 0:
        raise InputError(f"The {kind}s that have counts all have the same score, so there can be no trend.")
    return scores, notes


def places_for(
    kind: str, labels: Sequence[str], kept: Ints, stated: DesignOptions
) -> tuple[Floats, list[Note]]:
    """Return each category's position on its scale, counted from 0, with notes on any doubt about the order.

    Categories counted from raw data follow a known scale if their labels fit one. A typed table keeps its order.
    """
    places, source = np.arange(len(labels), dtype=np.float64), stated.orders.get(kind)
    if kind in stated.ordered or source == "coded" or len(set(labels)) < len(labels):
        return places, []
    used = [labels[k] for k in kept]
    scale, notes = known_scale(used), []
    steps = [label for label in used if label in scale]
    remedy = f"move the {kind}s, or on the command line give --{kind}-order"
    if not scale:
        if len(used) > 2 and is_alphabetical(used):
            message = f"Only the alphabet orders {_listed(used)}. If that is not their real order, {remedy}."
            notes.append(Note("order-guessed", message))
        return places, notes
    if source is None:
        if not _runs_along(steps, scale):
            message = (
                f"The order {_listed(used)} was used as written, but the scale seems to run "
                f"{_listed(scale)}. If it does, {remedy}."
            )
            notes.append(Note("order-guessed", message))
    elif source == "sorted" or not _runs_along(steps, scale):
        # An empty category keeps its step, if it is on the scale too.
        ordered = in_scale_order(list(labels) if known_scale(labels) else used)
        places[kept] = [ordered.index(label) for label in used]
        if (np.diff(places[kept]) < 0).any():
            notes.append(Note("ordered-by-scale", f"The order of the scale was used: {_listed(ordered)}."))
    if apart := [label for label in used if label not in scale]:
        message = (
            f"Scored as a step of the scale, though it may be none: {_listed(apart)}. If so, leave it out."
        )
        notes.append(Note("role-guessed", message))
    return places, notes


def real_order(scores: Floats, labels: Sequence[str]) -> Ints:
    """Return the categories' indices from first to last, for measures that use only their order.

    They are sorted by score. However, scores that only fall, such as 1 and 0 for yes and no, leave the order as it
    is unless a known scale agrees with them.
    """
    if (np.diff(scores) <= 0).all() and known_scale(labels) != list(labels)[::-1]:
        return np.arange(len(scores))
    return np.argsort(scores, kind="stable")


def is_alphabetical(labels: Sequence[str]) -> bool:
    """Return whether the labels are in natural, case-insensitive or code-point order, as programs sort them."""
    return list(labels) in (sorted(labels, key=natural), sorted(labels, key=str.casefold), sorted(labels))


def has_numeric_labels(labels: Sequence[str]) -> bool:
    """Return whether each label is a different number, perhaps with a unit. Ranges and “Ward 3” do not count."""
    found = [numbers_in_label(label) for label in labels]
    if len(labels) < 2 or any(len(each) != 1 for each in found) or any(map(is_open_ended, labels)):
        return False
    is_named = any(label.lstrip()[:1].isalpha() for label in labels)
    return not is_named and not mixes_units(labels) and len({each[0] for each in found}) == len(labels)


def _from_labels(kind: str, labels: Sequence[str]) -> tuple[Floats, list[Note]]:
    """Return the numbers in the labels as scores. A range scores its midpoint, and an open range its one limit."""
    found = [numbers_in_label(label) for label in without_shared_words(labels)[0]]
    for label, numbers in zip(labels, found, strict=True):
        if len(numbers) not in (1, 2):
            raise InputError(f"The {kind} label “{label}” is no number or range, so it cannot be its score.")
    if mixes_units(labels):
        raise InputError(f"The {kind} labels are in different units, so give their scores as numbers.")
    scores, notes = np.array([sum(numbers) / len(numbers) for numbers in found]), []
    ranges = [
        f"“{label}” scores {format_number(score)}"
        for label, numbers, score in zip(labels, found, scores.tolist(), strict=True)
        if len(numbers) > 1 or is_open_ended(label)
    ]
    if ranges:
        notes.append(Note("values-assumed", f"A range has no one number, so {few_of(ranges)}."))
    return scores, notes


def _runs_along(steps: list[str], scale: list[str]) -> bool:
    """Return whether the steps follow the scale in either direction. Weekdays or months may start anywhere."""
    start = scale.index(steps[0]) if is_calendar(scale) else 0
    return steps in (scale, scale[::-1], scale[start:] + scale[:start])


def _listed(labels: Sequence[str]) -> str:
    shown = labels if len(labels) <= _MOST_LISTED else [*labels[: _MOST_LISTED - 1], "…", labels[-1]]
    return f"“{', '.join(shown)}”"
