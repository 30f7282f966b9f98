"""This module recognises numbers that are labels: a first row that is a header, and first columns that name the
rows.
"""

import math
import re
from collections.abc import Sequence

from powerdiv.reading.counts import Label, is_failed_number, is_number, is_text
from powerdiv.reading.layouts import words
from powerdiv.reading.layouts.evidence import Belief
from powerdiv.reading.layouts.figures import is_figure
from powerdiv.reading.layouts.sequences import all_differ, are_codes, are_doses, are_years, in_order, rise

CellTexts = Sequence[str]


def is_worded(cells: CellTexts) -> bool:
    """Return whether a column has more words than numbers, unless the words all stand for withheld counts."""
    texts = [cell for cell in cells if is_text(cell) and not is_figure(cell)]
    is_withheld = all(words.is_withheld(text) and not isinstance(text, Label) for text in texts)
    return len(texts) > sum(map(is_number, cells)) and not is_withheld


def _is_label_among_numbers(cell: str) -> bool:
    """Return whether a cell is a range, such as "5+", or a word for a total. "<5" may be a withheld count."""
    return is_text(cell) and (words.is_range(cell) or words.is_total(cell)) and not re.fullmatch(r"<\d", cell)


def header_belief(first: CellTexts, rest: Sequence[CellTexts], is_spanned: bool) -> Belief:
    """Return how sure it is that a first row with numbers in it is a header.

    `rest` are the rows below it, and `is_spanned` says that a name stands above it.
    """
    columns = list(zip(*rest, strict=True))
    corner = [cell for cell, below in zip(first, columns, strict=True) if is_worded(below)]
    top = [cell for cell, below in zip(first, columns, strict=True) if not is_worded(below)]
    if not first[0] and rest[0][0] and all(first[-2:]) and len(first) > 2 - len(corner):
        return Belief.KNOWN if is_spanned or all_differ(first) else Belief.NONE
    if not all_differ(top):
        return Belief.NONE
    return max(
        _names_over_labels(first, columns),
        _words_over_numbers(top, len(rest), bool(corner)),
        _run_of_values(top, rest, corner, is_spanned),
    )


def _names_over_labels(first: CellTexts, columns: Sequence[CellTexts]) -> Belief:
    """Return the belief that the first row is a header, from its cells over two columns of labels.

    In a table with layers the inner labels repeat, and the header's is the only one that does not come again.
    """
    inner = columns[1] if len(columns) > 3 else ()
    is_alone = bool(inner) and is_text(first[1]) and first[1] not in inner and first[0] not in columns[0]
    return Belief.KNOWN if is_alone and 2 * len(set(inner)) <= len(inner) else Belief.NONE


def _words_over_numbers(top: CellTexts, height: int, has_corner: bool) -> Belief:
    """Return the belief that the first row is a header, from the words among its numbers.

    Such a word is a label, as in "1, 2, other", unless it is a typing slip in a row of counts.
    """
    texts = [cell for cell in top if is_text(cell)]
    if any(map(_is_label_among_numbers, top if has_corner else top[1:])):
        return Belief.KNOWN
    is_slip = not texts or any(
        (is_failed_number(text) and text[:1].isdigit()) or words.is_withheld(text) for text in texts
    )
    is_enough = height > 1 or len(top) > 3
    return (
        Belief.LIKELY
        if not is_slip and is_enough and (rise(top) or are_codes(top) or "0" in top)
        else Belief.NONE
    )


def _shape(label: str) -> str:
    """Return a label's pattern, which is the same for "A" and "B", or for "Group 1" and "Group 2"."""
    return "letter" if len(label) == 1 and label.isalpha() else re.sub(r"\d+", "0", label)


def _run_of_values(top: CellTexts, rest: Sequence[CellTexts], corner: CellTexts, is_spanned: bool) -> Belief:
    """Return the belief that the first row is a header, from its numbers running as years, codes or doses do.

    If its label has the same pattern as the others, as in A, B, C or Group 1, Group 2, that suggests a row of
    counts.
    """
    if len(top) < 2 or any(map(is_text, top)):
        return Belief.NONE
    if (are_years(top) and not any(map(are_years, rest))) or (is_spanned and in_order(top)):
        return Belief.LIKELY
    is_coded = are_codes(top) and not all(map(are_codes, rest))
    if not corner or {_shape(row[0]) for row in rest} == {_shape(corner[0])}:
        is_possible = (is_coded and len(top) > 2) or (bool(corner) and rise(top) and len(top) > 3)
        return Belief.POSSIBLE if is_possible else Belief.NONE
    is_chosen = is_coded or (are_doses(top) and not any(map(are_doses, rest)))
    is_named = words.is_variable(corner[0]) or all(any(map(str.isdigit, row[0])) for row in rest)
    if (is_chosen or (is_named and in_order(top))) and len(top) + len(rest) > 3:
        return Belief.LIKELY
    return Belief.POSSIBLE if rise(top) else Belief.NONE


def label_belief(cells: CellTexts, corner: str | None, names: CellTexts) -> Belief:
    """Return how sure it is that a first column holds labels and not counts.

    `corner` is the column's name, or None if there is no header, and `names` are those of the other columns.
    """
    texts = [cell for cell in cells if is_text(cell)]
    has_blank_corner = corner == "" and any(names)
    are_distinct_texts = len(set(texts)) == len(cells)
    if has_blank_corner or is_worded(cells) or are_distinct_texts:
        return Belief.KNOWN
    if len(cells) < 2 or not all_differ(cells):
        return Belief.NONE
    if any(map(_is_label_among_numbers, texts)):
        has_range = any(map(words.is_range, texts))
        return Belief.KNOWN if corner is not None or has_range else Belief.NONE
    if corner is None:
        return _belief_without_header(cells)
    return _belief_under_header(cells, corner, names)


def _belief_without_header(cells: CellTexts) -> Belief:
    """Return the belief that an unnamed column of distinct numbers is labels: possible for years or codes."""
    are_plain_numbers = len(cells) > 2 and not any(map(is_text, cells))
    if are_plain_numbers and (are_years(cells) or are_codes(cells)):
        return Belief.POSSIBLE
    return Belief.NONE


def _belief_under_header(cells: CellTexts, corner: str, names: CellTexts) -> Belief:
    """Return the belief that a named column of distinct numbers is labels, from the header and from how they run."""
    is_list = len(names) == 1 and words.is_frequency(names[0])
    is_large_enough = len(names) + len(cells) > 3
    is_run = are_years(cells) or (is_large_enough and (are_codes(cells) or are_doses(cells)))
    if is_list and is_run:
        return Belief.KNOWN
    if is_list or is_run or _header_suggests_labels(corner, names):
        return Belief.LIKELY
    is_ordered = in_order(cells) and (rise(cells) or len(cells) > 2)
    return Belief.POSSIBLE if is_ordered and len(names) > 1 else Belief.NONE


def _header_suggests_labels(corner: str, names: CellTexts) -> bool:
    """Return whether the corner names a variable, or the other names are opposites, or they alone are numbers."""
    is_word_beside_numbers = is_text(corner) and all(map(is_number, names))
    return words.is_variable(corner) or words.are_opposites(" ".join(names)) or is_word_beside_numbers


def is_crossing(keys: Sequence[tuple[str, ...]], may_have_gaps: bool) -> bool:
    """Return whether the keys list the combinations of some variables, each once.

    All the combinations must be there or, with `may_have_gaps`, at least half of them.
    """
    sizes = [len(set(labels)) for labels in zip(*keys, strict=True)]
    is_listed = len(set(keys)) == len(keys) and 1 < min(sizes, default=0) <= max(sizes) < len(keys)
    return is_listed and math.prod(sizes) <= len(keys) * (2 if may_have_gaps else 1)
