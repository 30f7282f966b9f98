"""Telling numbers that are labels, such as years and ratings, from numbers that are counts."""

import re
from collections.abc import Sequence
from itertools import pairwise

from powerdiv.basics.notes import Note
from powerdiv.reading.counts import is_blank, is_failed_number, is_number, is_text, readings
from powerdiv.reading.layouts.totals import is_total_label

YEARS = (1850, 2100)

_RANGE = re.compile(r"[<>≤≥]=? ?\d.*|\d[\d.,]* ?(\+|[-–—/] ?\d.*|(to|or|and) .*)")
_VARIABLE = re.compile(
    r"(\D*\W)?(year|age|dose|grade|score|rating|level|stage|group|class|month|day|week|face|value|category|"
    r"code|wave|site|jahr|alter|année|año|edad|treatment|arm|sex|gender|outcome|response|time|hour|trial|dosis|"
    r"concentration|conc|temperature|temp|cohort|batch|quartile|quintile|decile|rank|region|district|var\d)s?(\W\D*)?"
)
_CASE_NUMBER = re.compile(
    r"(\w+[ _.])?(id|case|subject|respondent|participant|patient)([ _.]?(id|no\.?|number))?"
)
_WITHHELD = re.compile(
    r"[<≤]=? ?(\d{1,2}|0?[.,]\d+)\**|n\.?s\.?|n\.?/?a\.?|<na>|nan|null|"
    r"#[\w/!?]+|=formula.*|\*+|\?+|\.\.+|suppressed|withheld"
)
_OPPOSITES = re.compile(
    r"yes no|no yes|dead alive|alive dead|success\w* failures?|pass\w* fail\w*|positive negative|(\w+) no[tn]?\W?\1"
)
_FREQUENCY = re.compile(
    r"counts?|freq\.?|frequency|n|number|observed|obs|cases|anzahl|häufigkeit|effectif|weight|"
    r"frequencies|frecuencia|fréquence|frequenza|frequência|aantal|antal|liczba|количество|частота|size|tally"
)


def is_range(cell: str) -> bool:
    """Whether text such as 3+, 5-7 or <20 is what stands among numeric labels."""
    return bool(_RANGE.fullmatch(cell))


def is_frequency_name(name: str) -> bool:
    return bool(_FREQUENCY.fullmatch(name.lower()))


def is_variable_name(name: str) -> bool:
    return bool(_VARIABLE.fullmatch(name.lower())) or "\\" in name or "/" in name


def is_row_number_name(name: str) -> bool:
    return name.lower() in ("#", "no", "no.", "nr", "nr.", "obs", "row", "index", "unnamed: 0")


def is_withheld(cell: str) -> bool:
    """Whether text stands for a count that is not given, as "<5", NA and a spreadsheet's error do."""
    return bool(_WITHHELD.fullmatch(cell.lower()))


def is_unit(cell: str) -> bool:
    return is_blank(cell) or bool(re.fullmatch(r"[(\[].*[)\]]", cell))


def are_row_numbers(cells: Sequence[str]) -> bool:
    """Whether they count up from 0 or from 1."""
    return any(all(cell == str(k) for k, cell in enumerate(cells, first)) for first in (0, 1))


def first_repeated(labels: Sequence[str]) -> str | None:
    return next((label for label in labels if label and labels.count(label) > 1), None)


def repeat_notes(kind: str, labels: Sequence[str]) -> list[Note]:
    if not (repeated := first_repeated(labels)):
        return []
    message = f"More than one {kind} is labelled “{repeated}”. Check that this is not raw data."
    return [Note("repeated-label", message)]


def numbers_the_cases(name: str, cells: Sequence[str]) -> bool:
    return bool(_CASE_NUMBER.fullmatch(name.lower())) and len(cells) > 5 and all(map(is_number, cells))


def are_both_edges(corner: str, top: Sequence[str], side: Sequence[str]) -> bool:
    """Whether, in a block that is all numbers but for its corner, the first row and column are labels."""
    if is_failed_number(corner) or not (all_differ(top) and all_differ(side)):
        return False
    if len(top) == 1:
        return len(side) > 2 and are_codes(side)
    if len(side) == 1:
        return len(top) > 2 and (are_codes(top) or are_years(top))
    return (
        not corner
        or is_variable_name(corner)
        or are_codes(top)
        or are_codes(side)
        or are_years(top)
        or look_chosen(top)
    ) and (in_order(top) or in_order(side))


def _values(cells: Sequence[str]) -> list[float]:
    """The numbers among some cells if they all differ, as labels must. Otherwise nothing."""
    numbers = [next(v for v in readings(cell) if v is not None) for cell in cells if is_number(cell)]
    return numbers if len(set(numbers)) == len(numbers) else []


def all_differ(cells: Sequence[str]) -> bool:
    return bool(_values(cells))


def are_years(cells: Sequence[str]) -> bool:
    numbers = _values(cells)
    plain = all(cell.isdecimal() for cell in cells if is_number(cell))
    return plain and in_order(cells) and all(YEARS[0] <= year <= YEARS[1] for year in numbers)


def in_order(cells: Sequence[str]) -> bool:
    numbers = _values(cells)
    return len(numbers) > 1 and numbers in (sorted(numbers), sorted(numbers, reverse=True))


def are_codes(cells: Sequence[str]) -> bool:
    """Whether the numbers run like 0, 1 or 4, 3, 2, 1 or 10, 20, 30, 40."""
    numbers = _values(cells)
    steps = {abs(b - a) for a, b in pairwise(numbers)}
    if len(numbers) == 2:
        return steps == {1} and min(numbers) in (0, 1)
    return len(steps) == 1 and (steps == {1} or len(numbers) > 3)


def _are_round(cells: Sequence[str]) -> bool:
    return all(cell.endswith(("0", "5")) for cell in cells)


def look_chosen(cells: Sequence[str]) -> bool:
    """Whether the numbers rise as doses do, and counts seldom do: by even steps, by one factor, or all round."""
    numbers = _values(cells)
    if len(numbers) < 2 or numbers != sorted(numbers):
        return False
    are_round = all(number % 5 == 0 for number in numbers)
    if len(numbers) == 2:
        return are_round and numbers[0] == 0
    factors = {b / a for a, b in pairwise(numbers) if a}
    is_geometric = len(factors) == 1 and len(numbers) - (numbers[0] == 0) > 2
    return are_round or is_geometric or len({b - a for a, b in pairwise(numbers)}) == 1


def are_doses(cells: Sequence[str]) -> bool:
    """Whether a column looks chosen beyond doubt, which three small counts can do by chance."""
    return look_chosen(cells) and (len(cells) > 3 or _values(cells)[0] == 0)


def _shape(label: str) -> str:
    return "letter" if len(label) == 1 and label.isalpha() else re.sub(r"\d+", "0", label)


def is_header(
    first: list[str], rest: list[list[str]], corner: str | None, labels: list[str], spanned: bool
) -> tuple[bool, bool]:
    """Whether a first row that holds numbers is a header, and whether that is certain.

    `corner` is its cell in the label column, if there is one, and `labels` are the other rows' cells there.
    `spanned` says that a variable's name stands above it.
    """
    texts = [cell for cell in first if is_text(cell)]
    if not rest or len(first) < 2 or not all_differ(first):
        return False, True
    if corner == "" and all(labels[:-1]) and any(labels):
        return True, in_order(first) or bool(texts)
    if any(is_range(cell) or is_total_label(cell) for cell in texts):
        return True, True
    if are_years(first) and not any(are_years(row) for row in rest):
        return True, False
    coded = are_codes(first) and not all(are_codes(row) for row in rest)
    is_dosed = look_chosen(first) and not any(look_chosen(row) or _are_round(row) for row in rest)
    if corner is None:
        if spanned and in_order(first):
            return True, False
        return False, not (coded and len(first) > 2)
    shapes = {_shape(label) for label in labels if not is_total_label(label)}
    if shapes == {_shape(corner)}:
        return False, not coded
    stands_out = is_variable_name(corner) or (
        all("0" in shape for shape in shapes) and "0" not in _shape(corner)
    )
    is_labels = spanned or (
        len(rest) > 1 and (coded or is_dosed or (stands_out and len(first) > 2 and in_order(first)))
    )
    return is_labels, False


def is_label_column(cells: list[str], corner: str | None, header: list[str]) -> tuple[bool, bool]:
    """Whether the first column holds labels, and whether that is certain.

    `corner` is its header cell, if there is a header, and `header` is the rest of that row.
    """
    texts = [cell for cell in cells if is_text(cell)]
    if corner == "" and any(header):
        return True, True
    if texts and not any(map(is_number, cells)):
        return True, True
    if any(is_range(cell) or is_total_label(cell) for cell in texts) and all_differ(cells):
        return corner is not None or any(map(is_range, texts)) or 2 * len(texts) > len(cells), 2 * len(
            texts
        ) > len(cells)
    named = corner is not None and (
        is_variable_name(corner) or (len(header) == 1 and is_frequency_name(header[0]))
    )
    if texts:
        # One slip among counts must be refused, not taken for a label.
        return named or 2 * len(texts) > len(cells) or (corner is not None and are_codes(cells)), False
    if not all_differ(cells):
        return False, True
    if corner is None:
        return False, not (len(cells) > 2 and (are_years(cells) or are_codes(cells)))
    if _OPPOSITES.fullmatch(" ".join(header).lower()):
        return True, False
    if len(header) > 1 and are_doses(cells):
        return True, False
    if named or are_years(cells) or (are_codes(cells) and (len(header) > 1 or len(cells) > 2)):
        return True, False
    return False, not (len(header) > 1 and len(cells) > 2 and in_order(cells))
