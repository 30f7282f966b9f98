"""Lines that are the sum of their neighbours, such as a region over its towns, whatever they are called."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from powerdiv.basics.arrays import Floats, Ints
from powerdiv.basics.limits import MAX_TOTAL

_SURVEY_WORDS = re.compile(r"(.*\W)?(net|base|basis|top ?\d|bottom ?\d)(\W.*)?", re.IGNORECASE)
# The odds against chance, for each place where a sum was looked for, that make a line suspect and that prove it.
_SUSPECT, _PROVED = 10, 300


@dataclass(frozen=True)
class Subtotals:
    proved: list[int]
    suspect: list[int]


def find_subtotals(values: Floats, labels: Sequence[str]) -> Subtotals:
    """A last line that sums all the others is no subtotal. Bare numbers are taken as they are."""
    values = np.nan_to_num(values)
    are_counts = values.any() and ((values >= 0) & (values <= MAX_TOTAL) & (values == values.round())).all()
    if len(values) < 3 or not any(labels) or not are_counts:
        return Subtotals([], [])
    # Made-up tables match more easily: their numbers are round, or their columns are in proportion.
    whole = values.astype(np.int64)
    counts = np.unique(whole // np.maximum(np.gcd.reduce(whole), 1), axis=1)
    odds = np.log1p(counts).sum(axis=1) - math.log(2 * (len(counts) - 2))
    runs = dict(_runs(counts))
    named = [k for k in runs if _SURVEY_WORDS.fullmatch(labels[k])]
    likely = [k for k in runs if k in named or odds[k] > math.log(_SUSPECT)]
    # Sums of sums are a pattern in the counts, as in 2, 3, 5, 8.
    is_nested = any(other in runs[k] for k in likely for other in likely)
    is_proved = not is_nested and (named == likely or odds[likely].sum() > math.log(_PROVED))
    # A total in the middle may as well be the counts, between a part and the rest.
    halves = [
        k
        for k in range(1, len(counts) - 1)
        if k not in runs and np.count_nonzero(counts[k]) > 1 and odds[k] > math.log(_SUSPECT)
        if (2 * counts[k] == counts.sum(axis=0)).all() and np.count_nonzero(counts.any(axis=1)) > 2
    ]
    return Subtotals(likely, halves) if is_proved else Subtotals([], sorted(likely + halves))


def _runs(counts: Ints) -> Iterator[tuple[int, range]]:
    """Each line that is the sum of two or more lines just before or just after it, with those lines."""
    before = np.vstack([np.zeros_like(counts[:1]), counts.cumsum(axis=0)])
    places = {sums.tobytes(): k for k, sums in enumerate(before)}
    is_filled = counts.sum(axis=1) > 0
    for k in np.flatnonzero(is_filled).tolist():
        start = places.get((before[k] - counts[k]).tobytes(), k)
        stop = places.get((before[k + 1] + counts[k]).tobytes(), k)
        for run in (range(start, k), range(k + 1, stop)):
            is_whole = not (before[run.start].any() or is_filled[k + 1 :].any())
            if np.count_nonzero(is_filled[run.start : run.stop]) > 1 and not is_whole:
                yield k, run
