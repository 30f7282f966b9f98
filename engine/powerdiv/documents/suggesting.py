"""One hint about a table: that its labels look like another design, or that a fitted law's tail is thin."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from powerdiv.basics.errors import InputError
from powerdiv.designs.classes import Class, class_of
from powerdiv.designs.design import Design
from powerdiv.designs.fitted import FittedLaw
from powerdiv.designs.laws import Binomial, Poisson
from powerdiv.designs.registry import design_for
from powerdiv.documents.choosing import Kind
from powerdiv.documents.draft import Draft, padded
from powerdiv.documents.entries import sum_of_shares
from powerdiv.reading.counts import count_text

_LEAST_EXPECTED = 5
_LEADING_NUMBER = re.compile(r"[<>≤≥=\s]*(\d+(?:[.,]\d+)?)")


@dataclass(frozen=True)
class Suggestion:
    """`action` names the click that takes it. That puts in the `merged` table, or else chooses `kind`."""

    text: str
    action: str
    kind: Kind
    merged: Draft | None = None


def suggestion(draft: Draft, kind: Kind, design: Design | None) -> Suggestion | None:
    if isinstance(design, Poisson | Binomial):
        return _thin_tail(draft, kind, design)
    if kind != "auto" or design is None:
        return None
    rows, columns = (
        [labels[k] for k in span]
        for labels, span in zip((draft.row_labels, draft.column_labels), draft.span, strict=True)
    )
    if draft.shares is None:
        return _for_two_ways(draft, rows, columns)
    return None if draft.shares else _for_one_way(columns if draft.is_one_row else rows)


def _for_two_ways(draft: Draft, rows: list[str], columns: list[str]) -> Suggestion | None:
    down, across = ([label.casefold() for label in side if label] for side in (rows, columns))
    if len(set(down)) < len(down):
        return Suggestion("The row labels repeat. Are these layers?", "Test within layers", "layers")
    named = [i for i, label in enumerate(rows) if label and not any(draft.cells[i])]
    if len(named) > 1 and named[0] == 0:
        return Suggestion("Do the rows with no counts name layers?", "Test within layers", "layers")
    if len(down) == len(rows) == len(columns) and sorted(down) == sorted(across):
        return Suggestion("The labels match. Same cases twice?", "Test as pairs", "paired")
    if _are_ordered(rows) or _are_ordered(columns):
        return Suggestion("These labels have an order.", "Test for trend", "trend")
    return None


def _are_ordered(labels: Sequence[str]) -> bool:
    values = [float(found[1].replace(",", ".")) for found in map(_LEADING_NUMBER.match, labels) if found]
    steps = {later > earlier for earlier, later in pairwise(values) if later != earlier}
    return len(values) == len(labels) > 2 and len(steps) == 1


def _for_one_way(labels: list[str]) -> Suggestion | None:
    if labels == list("123456789"):
        return Suggestion("First digits?", "Fit Benford's law", "benford")
    if _are_genotypes(labels):
        return Suggestion("Genotypes?", "Test Hardy-Weinberg", "hardy-weinberg")
    classes = [each for each in map(class_of, labels) if each]
    # Numbers that start at 1 are more often a die's faces or a rating than counts of events.
    if len(classes) == len(labels) > 2 and min(classes).low == 0:
        return Suggestion("Numbers of events?", "Fit a Poisson law", "poisson")
    return None


def _are_genotypes(labels: list[str]) -> bool:
    if len(labels) != 3:
        return False
    if sorted(label[:3].lower() for label in labels) == ["het", "hom", "hom"]:
        return True
    texts = [re.sub(r"[/|\s]", "", label) for label in labels]
    pairs = [frozenset((text[: len(text) // 2], text[len(text) // 2 :])) for text in texts]
    first, second, mixed = sorted(pairs, key=len)
    return (
        not any(map(str.isdecimal, labels))
        and len(first) == len(second) == 1 < len(mixed)
        and mixed == first | second
    )


def _tail_length(expected: Sequence[float]) -> int:
    """The classes from one end that must become one, so that neither it nor its neighbour is thin."""
    size = 1
    while size < len(expected) and min(sum(expected[:size]), expected[size]) < _LEAST_EXPECTED:
        size += 1
    return size


def _thin_tail(draft: Draft, kind: Kind, design: FittedLaw) -> Suggestion | None:
    expected, classes = design.expected.ravel().tolist(), design.classes
    low, high = _tail_length(expected), len(classes) - _tail_length(expected[::-1])
    groups = [range(low), *(range(k, k + 1) for k in range(low, high)), range(high, len(classes))]
    if high <= low or len(groups) == len(classes):
        return None
    end = math.inf if isinstance(design, Poisson) else classes[-1].high
    labels, made = [], []
    for group in groups:
        label = design.class_labels[group[0]]
        if len(group) > 1:
            label = Class(
                classes[group[0]].low, end if group is groups[-1] else classes[group[-1]].high
            ).label
            made.append(label)
        labels.append(label if class_of(label) else classes[group[0]].label)
    merged = _regrouped(draft, design, groups, labels)
    try:
        design_for(merged.table(), key="poisson" if isinstance(design, Poisson) else "binomial")
    except InputError:
        return None
    text = f"Expected counts in the tail{'s' * (len(made) > 1)} are below {_LEAST_EXPECTED}."
    return Suggestion(text, f"Merge into {' and '.join(made)}", kind, merged)


def _regrouped(draft: Draft, design: FittedLaw, groups: list[range], labels: list[str]) -> Draft:
    """Shares that are set aside are merged too, so that they still belong to their classes."""
    is_row = len(design.observed) == 1
    line, counts = draft.transposed() if is_row else draft, design.observed.ravel()
    given = padded(line.row_shares, line.shape[0])
    places = [[design.classes[k].place for k in group] for group in groups]
    merged = replace(
        line,
        cells=tuple((count_text(float(counts[group].sum())),) for group in groups),
        row_labels=tuple(labels),
        column_labels=(line.column_labels[line.span[1].start],),
        row_shares=tuple(sum_of_shares([given[k] for k in group if k >= 0]) for group in places),
    ).trimmed()
    return merged.transposed() if is_row else merged
