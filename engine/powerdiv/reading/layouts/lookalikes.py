"""Whole numbers that only look like counts: years, ranks, means, sizes and rounded percentages.

No formula proves these, so every finding is a doubt. A line is left out only if its numbers bear that out.
"""

import re
from collections.abc import Collection, Iterator, Sequence

import numpy as np

from powerdiv.basics.arrays import Floats
from powerdiv.reading.layouts.block import KINDS, Block
from powerdiv.reading.layouts.explanation import Explanation
from powerdiv.reading.layouts.labels import YEARS
from powerdiv.reading.layouts.recomputing import unit_of
from powerdiv.reading.layouts.words import hint_of, may_be_size

_DESCRIBING = re.compile(
    r"((\w+[_.]|(site|study|zip|post|area) )?(id|code)|year|jahr|année|año|rank|ranking|dose|dosis|score|age|"
    r"mid[ -]?point|df|(person|patient)[ _-](years|months|days|time))([ _]?\(.*\))?"
)
_LIMITS = re.compile(r"(min|minimum|lower|lcl|low ci|from)\t(max|maximum|upper|ucl|high ci|to)")
# "Above median" and a lone "Average" are categories.
_AVERAGE = re.compile(r"(mean|median)([ _.(].*)?|.*([,(] ?|_)(mean|median)\)?")
_MEAN = re.compile(r"mean|average|avg\.?|mittel(wert)?|durchschnitt|moyenne|media|promedio")
_SCALED = re.compile(r"(\(|\bin )(thousands|millions)\b|(?<!\d)[('’]000s?\b")
_LEAST_GROUP = 10
_MOST_LEVELS = 12
_SIZES = "the groups' sizes"
_NEEDS_COUNTS = "A test needs counts (--counts)."


def not_counts(block: Block, side: int, lines: Sequence[int]) -> dict[int, str]:
    """Which of these lines of a labelled table to leave out, each with what it seems to be."""
    values, names = np.moveaxis(block.own.values, side, 0)[list(lines)], _names(block, side, lines)
    if min(values.shape) < 2 or not (any(block.names[0]) and any(block.names[1])):
        return {}
    found = dict.fromkeys(_expected_lines(names, values), "expected counts")
    for k in _describing(names) if side == 1 else ():
        own = values[k][~np.isnan(values[k])]
        if len(own) > 1 and _are_years(own):
            found[k] = "years"
        elif len(own) > 2 and ((np.diff(own) > 0).all() or (np.diff(own) < 0).all()):
            found[k] = "labels"
    for k, name in enumerate(names) if len(names) > 2 else ():
        if _MEAN.fullmatch(name) and _is_rounded(values[k], np.delete(values, k, axis=0).mean(axis=0)):
            found[k] = "means"
    return {lines[k]: what for k, what in found.items()} if len(found) < len(lines) else {}


def _names(block: Block, side: int, lines: Sequence[int]) -> list[str]:
    return [block.names[side][line][:120].lower() for line in lines]


def _describing(names: list[str]) -> list[int]:
    """The columns that are named like a fact about their row. Score beside No score is a category."""
    found = [
        k
        for k, name in enumerate(names)
        if _DESCRIBING.fullmatch(name) and sum(name in other.split() for other in names) < 2
    ]
    return found if len(found) < len(names) else []


def _are_years(values: Floats) -> bool:
    return bool(((values >= YEARS[0]) & (values <= YEARS[1])).all())


def _is_rounded(printed: Floats, true: Floats) -> bool:
    return bool((np.abs(printed - true) <= 0.5).all())


def _expected_lines(names: list[str], values: Floats) -> range:
    """Every other line, if those are the rest's expected counts, rounded, and are named alike or after them."""
    if len(names) % 2 or len(names) < 4 or not (values >= 0).all() or (values % 1).any():
        return range(0)
    counts, printed = values[::2], values[1::2]
    expected = np.outer(counts.sum(axis=1), counts.sum(axis=0)) / max(counts.sum(), 1)
    firsts = [name.split()[:1] for name in names]
    are_paired = len(set(names[1::2])) == 1 or firsts[::2] == firsts[1::2]
    is_telling = np.log1p(printed).sum() > np.log(10_000) and np.abs(counts - printed).max() > 1
    return (
        range(1, len(names), 2) if are_paired and is_telling and _is_rounded(printed, expected) else range(0)
    )


def doubts(reading: Explanation, pinned: Sequence[Collection[int]], are_counts: bool) -> Iterator[str]:
    """About the lines that are counted. The user has spoken for those that are `pinned`, or for all."""
    if are_counts:
        return
    block, counts = reading.block, np.nan_to_num(reading.cells(reading.block.own.values, "count"))
    if any(_SCALED.search(name[:120].lower()) for name in block.names[1]):
        yield f"The figures seem to be in thousands or millions. {_NEEDS_COUNTS}"
    for side in (0, 1):
        lines, values = reading.lines(side, "count"), np.moveaxis(counts, side, 0)
        names = _names(block, side, lines)
        odd = (
            (lines[k], what)
            for k, what in _odd_lines(names, values, side == 1)
            if lines[k] not in pinned[side]
        )
        if len(lines) > 1 and (first := next(odd, None)):
            role = "size" if first[1] == _SIZES else "ignored"
            yield (
                f"{block.describe(side, first[0])} was counted, but may hold {first[1]}. "
                f"If it does, say so ({block.option(side, first[0], role)})."
            )
        if start := _second_variable(names, values):
            yield (
                f"From {block.describe(side, lines[start])}, the counts add up to the same totals again, so they "
                "may be another variable of the same cases. A test needs each case counted once (--counts)."
            )
        if finding := _as_percentages(reading, side, values, pinned[side]):
            yield f"{finding}, so these seem to be percentages. {_NEEDS_COUNTS}"


def _odd_lines(names: list[str], values: Floats, are_columns: bool) -> Iterator[tuple[int, str]]:
    averages = [k for k, name in enumerate(names) if _AVERAGE.fullmatch(name)]
    yield from ((k, "averages") for k in averages if len(averages) < len(names))
    sizes = [k for k, name in enumerate(names) if may_be_size(name)]
    if len(sizes) == 1 and len(names) > 2 and (2 * values[sizes[0]] >= values.sum(axis=0)).all():
        yield sizes[0], _SIZES
    if len(sizes) > 1 and sizes in (list(range(first, len(names), 2)) for first in (0, 1)):
        events = np.delete(values, sizes, axis=0)
        if len(events) == len(sizes) and (values[sizes] >= events).all():
            yield sizes[0], "the sizes of one of several groups"
    if not are_columns or not any(names):
        return
    yield from ((k, "something other than counts") for k in _describing(names))
    years = [k for k, own in enumerate(values) if len(own) > 2 and _are_years(own)]
    # Groups of 2,000 with a rare event have such counts too.
    if (
        len(years) == 1
        and np.ptp(values.sum(axis=0))
        and np.delete(values, years, axis=0).max(initial=0) < 1000
    ):
        yield years[0], "years"
    for k in range(len(names) - 1):
        # Lower and Upper alone are as often two categories.
        if (
            len(names) > 2
            and _LIMITS.fullmatch("\t".join(names[k : k + 2]))
            and (values[k] < values[k + 1]).all()
        ):
            yield k, "the ends of intervals"
    runs = [k for k, own in enumerate(values) if len(own) > 3 and (np.diff(own) == 1).all()]
    yield from ((k, "numbers that label the rows") for k in runs if len(runs) == 1)


def _second_variable(names: list[str], values: Floats) -> int:
    """Where a second run of lines starts that has the sums of the first, beyond chance. Otherwise 0."""
    if len(set(names)) < len(names) or values.shape[1] < 2 or (values % 1).any():
        return 0
    sums, unit = values.cumsum(axis=0), unit_of(values)
    for k in range(2, min(len(names) - 1, _MOST_LEVELS)):
        is_telling = np.log1p(np.unique(np.abs(sums[k - 1])) / unit).sum() > np.log(100 * len(names))
        if is_telling and (sums[k + 1 :] == 2 * sums[k - 1]).all(axis=1).any():
            return k
    return 0


def _as_percentages(reading: Explanation, side: int, values: Floats, pinned: Collection[int]) -> str:
    """Whole percentages pass for counts in groups of 100, unless a name, their rounding or a line of sizes tells."""
    block, lines, kind = reading.block, reading.lines(side, "count"), KINDS[1 - side]
    if (values % 1).any() or not np.isnan(reading.cells(block.beside.values, "count")).all():
        return ""

    def are_hundreds(sums: Floats) -> bool:
        return bool((np.abs(sums - 100) <= len(lines) // 3).all())

    sums = values.sum(axis=0)
    if all(hint_of(block.names[side][line]) == "percent" and line not in pinned for line in lines):
        return f"Every {KINDS[side]} is named for a percentage"
    is_rounded = len(sums) > 2 and (sums != 100).any()
    if len(lines) > 1 and are_hundreds(sums) and (is_rounded or hint_of(block.corner) == "percent"):
        return f"Each {kind} sums to about 100"
    for k in (0, -1) if len(lines) > 2 and len(sums) > 1 else ():
        if values[k].min() >= _LEAST_GROUP and lines[k] not in pinned and are_hundreds(sums - values[k]):
            return f"Without {block.describe(side, lines[k])}, each {kind} sums to 100"
    return ""
