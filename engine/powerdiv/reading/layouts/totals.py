"""Recognising rows and columns of totals."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from powerdiv.basics.arrays import Bools, Floats
from powerdiv.basics.formatting import format_count
from powerdiv.basics.notes import Note
from powerdiv.reading.layouts.subtotals import find_subtotals

LEFT_OUT = "Left out as totals: "

_WORDS = (
    "totals?|totale|totali|totaux|totales|totaal|totalt|gesamt|insgesamt|summe|gesamtergebnis|somme|suma|soma|"
    "summa|razem|ogółem|celkem|összesen|toplam|yhteensä|i alt|итого|всего|σύνολο|合计|合計|总计|總計|総計|합계|المجموع"
)
# These labels are totals whether or not they add up.
_SURE = re.compile(
    rf"((grand|row|col|column|sub|marginal)[ _.-]?)?({_WORDS})( général| general| geral| result)?( ?[(,=].*| n)?[:.*]*"
)
# These could be categories, as in "None, Some, All" or "Total hip replacement", so they must add up.
_LIKELY = re.compile(
    rf"(.*\W)?({_WORDS}|subtotal|sums?|all|overall|both|combined|margins?|tot|alle|ensemble|n|σ|∑|计|計)(\W.*)?"
)

_ODDS_AGAINST_CHANCE = 100


@dataclass(frozen=True)
class Totals:
    """The places of the rows and columns that hold counts, and notes on the others."""

    rows: list[int]
    columns: list[int]
    notes: list[Note]


def is_total_label(label: str) -> bool:
    return bool(_SURE.fullmatch(label.lower()))


def may_be_total(label: str) -> bool:
    """A lone N or Both is too often a category to be suspected."""
    text = label.lower()
    return is_total_label(text) or (bool(_LIKELY.fullmatch(text)) and text not in ("n", "both"))


def find_totals(
    counts: Floats,
    row_labels: Sequence[str],
    column_labels: Sequence[str],
    *,
    stated: Sequence[Mapping[int, bool]] = ({}, {}),
) -> Totals:
    """`counts` has NaN for a blank, and a missing label is empty. `stated` says if some lines are totals."""
    sides = ((counts, row_labels, "row"), (counts.T, column_labels, "column"))
    sure = [[i for i, label in enumerate(labels) if is_total_label(label)] for _, labels, _ in sides]
    found = [_totals_of(values, labels, own) for (values, labels, _), own in zip(sides, sure, strict=True)]
    # Probabilities that sum to 1 hold no totals, though 0.5 is often 0.2 + 0.3.
    by_sum = [_last_is_sum(values) and not np.isclose(np.nansum(counts), 1) for values, _, _ in sides]
    if _has_margins(counts, row_labels, column_labels):
        found = [sorted({*places, size - 1}) for places, size in zip(found, counts.shape, strict=True)]
    notes = []
    for side, (values, labels, _) in enumerate(sides):
        # With no label to go by, a sum counts if the other side has totals too, or it alone is unlabelled.
        is_unlabelled = all(labels[:-1]) and not labels[-1]
        is_told = by_sum[1 - side] or found[1 - side] or is_unlabelled or _is_no_coincidence(values, labels)
        if not found[side] and by_sum[side] and is_told:
            found[side] = [len(values) - 1]
    found = [
        [i for i in range(size) if given.get(i, i in places)]
        for size, places, given in zip(counts.shape, found, stated, strict=True)
    ]
    proved, suspects = _subtotals(sides, found, stated)
    found = [sorted(places + more) for places, more in zip(found, proved, strict=True)]
    named = [
        _name(kind, labels, i) for (_, labels, kind), places in zip(sides, found, strict=True) for i in places
    ]
    if named:
        guessed = any(
            not is_total_label(labels[i]) and i not in given
            for (_, labels, _), places, given in zip(sides, found, stated, strict=True)
            for i in places
        )
        notes.append(removal_note(first_few(named)))
        notes += [Note("totals-guessed", "Some totals were recognised by their sums alone.")] * guessed
    rows, columns = (
        [i for i in range(len(values)) if i not in places]
        for (values, _, _), places in zip(sides, found, strict=True)
    )
    if wrong := _mismatches(counts, row_labels, column_labels, rows, columns, proved):
        notes.append(
            Note("totals-mismatch", f"A total does not add up, so check the counts: {first_few(wrong)}.")
        )
    if not named and not any(stated):
        notes += suspect_totals(np.nan_to_num(counts), row_labels, column_labels)
    return Totals(rows, columns, notes + suspicion(suspects))


def without_listed_totals(
    counts: Floats, levels: list[list[str]]
) -> tuple[Floats, list[list[str]], list[Note]]:
    """For a table made from a list of frequencies. Nothing is left out unless a category is named like a total."""
    if not any(may_be_total(level) for found in levels for level in found):
        return counts, levels, suspect_totals(counts, *levels) if min(counts.shape) > 1 else []
    totals = find_totals(np.where(counts > 0, counts, np.nan), *levels)
    kept = [[levels[0][i] for i in totals.rows], [levels[1][j] for j in totals.columns]]
    return counts[np.ix_(totals.rows, totals.columns)], kept, totals.notes


def _subtotals(
    sides: Sequence[tuple[Floats, Sequence[str], str]],
    found: list[list[int]],
    stated: Sequence[Mapping[int, bool]],
) -> tuple[list[list[int]], list[str]]:
    """Among the lines that are no totals: the places of each side's subtotals, and the names of doubtful ones."""
    kept = [
        [i for i in range(len(values)) if i not in places]
        for (values, _, _), places in zip(sides, found, strict=True)
    ]
    proved, suspects = [], []
    for side, (values, labels, kind) in enumerate(sides):
        own = kept[side]
        sums = find_subtotals(values[np.ix_(own, kept[1 - side])], [labels[i] for i in own])
        proved.append([own[k] for k in sums.proved if own[k] not in stated[side]])
        suspects += [_name(kind, labels, own[k]) for k in sums.suspect if own[k] not in stated[side]]
    return proved, suspects


def _is_no_coincidence(values: Floats, labels: Sequence[str]) -> bool:
    """Whether a labelled last line has sums too large to match by chance, whatever language names it."""
    is_category = labels[-1].lower() in ("", "other", "others")
    return not is_category and float(np.log1p(np.abs(np.nan_to_num(values[-1]))).sum()) > np.log(
        _ODDS_AGAINST_CHANCE
    )


def suspect_totals(counts: Floats, row_labels: Sequence[str], column_labels: Sequence[str]) -> list[Note]:
    """A warning when a row or column that is being counted looks like a total."""
    suspects = [
        _name(kind, labels, len(values) - 1)
        for values, labels, kind in ((counts, row_labels, "row"), (counts.T, column_labels, "column"))
        if len(values) > 1
        and (is_total_label(labels[-1]) or (_last_is_sum(values) and values[-1].sum() >= 10))
    ]
    return suspicion(suspects)


def suspicion(names: list[str]) -> list[Note]:
    message = f"Counted as data, but like a total: {first_few(names)}. If it is one, remove it."
    return [Note("possible-totals", message)] if names else []


def _agree(stated: Floats, sums: Floats) -> Bools:
    return np.asarray(np.isnan(stated) | (np.abs(stated - sums) <= np.minimum(1e-9 * sums, 0.5)))


def _last_is_sum(values: Floats) -> bool:
    sums = np.nansum(values[:-1], axis=0)
    return bool(
        np.nan_to_num(values[:-1]).any(axis=1).sum() > 1
        and (values[-1] > 0).any()
        and _agree(values[-1], sums).all()
    )


def _has_margins(counts: Floats, row_labels: Sequence[str], column_labels: Sequence[str]) -> bool:
    """Whether the last row and column share a name and both add up, if only from a single category."""
    name = row_labels[-1]
    if min(counts.shape) < 2 or not name or name != column_labels[-1] or not counts[-1, -1] > 0:
        return False
    # Four equal counts add up in this way, and Yes and No often name both sides.
    if counts.shape == (2, 2) and not _LIKELY.fullmatch(name.lower()):
        return False
    sides = (np.nan_to_num(counts), np.nan_to_num(counts.T))
    return all(_agree(values[-1], values[:-1].sum(axis=0)).all() for values in sides)


def _spans(place: int, kept: list[int]) -> list[list[int]]:
    """What a total may be the sum of: all the counts, or the run just before or just after it."""
    before = [i for i in kept if i < place and all(k in kept for k in range(i, place))]
    after = [i for i in kept if i > place and all(k in kept for k in range(place + 1, i))]
    return [kept, before, after]


def _totals_of(values: Floats, labels: Sequence[str], sure: list[int]) -> list[int]:
    likely = [i for i, label in enumerate(labels) if i not in sure and _LIKELY.fullmatch(label.lower())]
    found = list(sure)
    for place in likely:
        others = [i for i in range(len(values)) if i != place and i not in found]
        spans = [*_spans(place, others), *_spans(place, [i for i in others if i not in likely])]
        if (values[place] > 0).any() and any(
            len(span) > 1 and _agree(values[place], np.nansum(values[span], axis=0)).all() for span in spans
        ):
            found.append(place)
    # A lone row named Total is all the data there is.
    return sorted(found) if len(found) < len(values) else []


def _mismatches(
    counts: Floats,
    row_labels: Sequence[str],
    column_labels: Sequence[str],
    rows: list[int],
    columns: list[int],
    proved: list[list[int]],
) -> list[str]:
    wrong: list[str] = []
    for values, kept, across, labels, kind, checked in (
        (counts.T, columns, rows, row_labels, "row", proved[1]),
        (counts, rows, columns, column_labels, "column", proved[0]),
    ):
        for place in sorted(set(range(len(values))) - {*kept, *checked}):
            sums = min(
                (np.nansum(values[span], axis=0) for span in _spans(place, kept)),
                key=lambda s: int((~_agree(values[place], s)).sum()),
            )
            for i in np.flatnonzero(~_agree(values[place], sums)).tolist():
                if i in across or not wrong:
                    stated, real = format_count(values[place, i]), format_count(sums[i])
                    wrong.append(f"{_name(kind, labels, i)} states {stated} but sums to {real}")
    return wrong


def _name(kind: str, labels: Sequence[str], place: int) -> str:
    return f"{kind} “{labels[place]}”" if labels[place] else f"{kind} {place + 1}"


def removal_note(names: str) -> Note:
    return Note("totals-removed", f"{LEFT_OUT}{names}.")


def first_few(items: list[str]) -> str:
    return "; ".join(items[:3]) + (f"; and {len(items) - 3} more" if len(items) > 3 else "")
