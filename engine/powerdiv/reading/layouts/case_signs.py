"""Telling cases, written in numeric codes, from a table of counts."""

from powerdiv.basics.hints import Hint, HintedMessage
from powerdiv.reading.counts import is_blank, is_text
from powerdiv.reading.layouts.body import RawData
from powerdiv.reading.layouts.layout import Layout
from powerdiv.reading.layouts.sequences import are_row_numbers

_MOST_CODES = 11
# The fewest rows that are taken for cases: of yes-or-no codes, of any codes, and with names of their own.
_FEWEST_BINARY, _FEWEST_CASES, _FEWEST_NAMED = 6, 12, 40
# Codes that surveys give to "no answer".
_NO_ANSWER = {"9", "-9", "99", "-99", "999", "-1", "na", "nan", "n/a"}


def _codes(cells: list[str]) -> set[int] | None:
    """The few small whole numbers that a column repeats, counted from about 0 or 1."""
    texts = {
        cell.removesuffix(".0") for cell in cells if not is_blank(cell) and cell.lower() not in _NO_ANSWER
    }
    if not texts or not all(text.isdecimal() and len(text) < 3 for text in texts):
        return None
    codes = set(map(int, texts))
    return (
        codes
        if min(codes) <= 2 and max(codes) < _MOST_CODES and len(codes) <= max(len(cells) / 2.5, 2)
        else None
    )


def refuse_cases(layout: Layout) -> None:
    """Raw data is long, has words for its columns' names, and repeats a few codes, or the labels of its rows."""
    corner = layout.header[-1][layout.labels[0]] if layout.header and layout.labels else None
    if len(layout.header) > 1 or (corner == "" and not are_row_numbers(layout.cells_of(layout.labels[0]))):
        return  # Only a table has a name over its columns' labels, or a blank corner over its rows'.
    rows, codes = len(layout.body), [_codes(layout.cells_of(j)) for j in layout.columns]
    coded, names = [each for each in codes if each], [str(layout.name_of(j)) for j in layout.columns]
    labels = layout.cells_of(layout.labels[0]) if len(layout.labels) == 1 else []
    labels_repeat = rows >= _FEWEST_BINARY and bool(labels) and all(labels) and len(set(labels)) <= rows / 3
    if labels_repeat and len(layout.columns) == 1:
        raise RawData("The labels repeat, so each row seems to be one case.")
    # Rows that have names of their own, and not IDs, are categories unless every column is coded.
    are_named = not labels_repeat and not all(any(map(str.isdigit, label)) for label in labels)
    enough = len(codes) if are_named else 1 if labels_repeat else min(2, len(codes))
    are_binary = all(each <= {0, 1} or each <= {1, 2} for each in coded) and any(
        len(each) == 2 for each in coded
    )
    has_names = any(map(is_text, names))
    fewest = _FEWEST_BINARY if are_binary and has_names else _FEWEST_NAMED if are_named else _FEWEST_CASES
    is_long = rows >= max(fewest, 2 * len(codes))
    if (
        len(layout.labels) < 2
        and len(coded) >= enough
        and is_long
        and (has_names or (are_binary and not any(names)))
    ):
        raise RawData(
            HintedMessage(
                f"The {rows:,} rows repeat a few codes, as cases do and counts seldom do. "
                "If they are counts, say so",
                Hint("--counts"),
                ".",
            )
        )
