"""Recognising totals in counts by layer, row and column."""

from collections.abc import Collection, Sequence

import numpy as np

from powerdiv.basics.arrays import Floats
from powerdiv.basics.notes import Note
from powerdiv.reading.layouts.totals import LEFT_OUT, find_totals, is_total_label, removal_note, suspicion

_KINDS = ("layer", "row", "column")


def kept_along(
    counts: Floats, axis: int, labels: Sequence[str], counted: Collection[str] = ()
) -> tuple[list[int], list[Note]]:
    """The places that hold no totals. NaN is a blank. A total must add up across both of the other variables."""
    flat = np.moveaxis(counts, axis, 0).reshape(len(labels), -1)
    stated = (
        {place: False for place, label in enumerate(labels) if label in counted},
        dict.fromkeys(range(flat.shape[1]), False),
    )
    totals = find_totals(flat, labels, [""] * flat.shape[1], stated=stated)
    gone = [label for place, label in enumerate(labels) if place not in totals.rows]
    named = "; ".join(f"{_KINDS[axis]} “{label}”" for label in gone)
    messages = {
        "totals-removed": removal_note(named).message,
        "totals-mismatch": f"A total does not add up, so check the counts: {named}.",
    }
    notes = [Note(note.code, messages.get(note.code, note.message)) for note in totals.notes]
    suspects = [labels[place] for place in totals.rows if _is_suspect(labels[place], counted)]
    return totals.rows, notes + suspicion([f"{_KINDS[axis]} “{label}”" for label in suspects[:1]])


def _is_suspect(label: str, counted: Collection[str]) -> bool:
    return label not in counted and (is_total_label(label) or label in ("Sum", "All"))


def merged(notes: Sequence[Note]) -> list[Note]:
    """With one note for all the totals that were left out, and no note twice."""
    parts = [note.message.removeprefix(LEFT_OUT)[:-1] for note in notes if note.code == "totals-removed"]
    whole = removal_note("; ".join(parts))
    return list(dict.fromkeys(whole if note.code == whole.code else note for note in notes))
