"""This module tells raw data, with one row per case and answers in numeric codes, from a table of counts."""

from powerdiv.basics.hints import Hint, HintedMessage
from powerdiv.reading.counts import is_blank, is_text
from powerdiv.reading.layouts.body import RawData
from powerdiv.reading.layouts.layout import Layout
from powerdiv.reading.layouts.sequences import are_row_numbers

_MOST_CODES = 11
# These are the fewest rows that are taken for cases: when the codes are yes or no, when they are any codes, and when
# the rows have names of their own.
_FEWEST_BINARY, _FEWEST_CASES, _FEWEST_NAMED = 6, 12, 40
# Codes that surveys give to "no answer".
_NO_ANSWER = {"9", "-9", "99", "-99", "999", "-1", "na", "nan", "n/a"}


def _codes(cells: list[str]) -> set[int] | None:
    """Return a column's codes if it repeats a few small whole numbers that start at 0, 1 or 2, and otherwise None."""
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
    """Raise RawData if the sheet seems to hold one row per case, although its cells are numbers.

    Raw data is long, has words for its columns' names, and repeats a few codes, or the labels of its rows.
    """
    if _has_heading_of_table(layout) or len(layout.labels) > 1:
        return
    labels = layout.cells_of(layout.labels[0]) if layout.labels else []
    if _labels_repeat(labels) and len(layout.columns) == 1:
        raise RawData("The labels repeat, so each row seems to be one case.")
    if _are_coded_cases(layout, labels):
        raise RawData(
            HintedMessage(
                f"The {len(layout.body):,} rows repeat a few codes, as cases do and counts seldom do. "
                "If they are counts, say so",
                Hint("--counts"),
                ".",
            )
        )


def _has_heading_of_table(layout: Layout) -> bool:
    """Return whether a name stands over the columns' labels, or a blank corner over the rows', as only in a table."""
    if len(layout.header) > 1:
        return True
    if not (layout.header and layout.labels):
        return False
    first = layout.labels[0]
    return layout.header[-1][first] == "" and not are_row_numbers(layout.cells_of(first))


def _labels_repeat(labels: list[str]) -> bool:
    """Return whether there are enough rows to judge, all labelled, with three or more to a label on average."""
    return len(labels) >= _FEWEST_BINARY and all(labels) and len(set(labels)) <= len(labels) / 3


def _are_coded_cases(layout: Layout, labels: list[str]) -> bool:
    """Return whether enough columns repeat a few codes, down enough rows, for each row to be taken for a case."""
    width = len(layout.columns)
    coded = [codes for j in layout.columns if (codes := _codes(layout.cells_of(j)))]
    names = [str(layout.name_of(j)) for j in layout.columns]
    has_names, are_binary = any(map(is_text, names)), _are_binary(coded)
    is_binary_without_header = are_binary and not any(names)
    if not (has_names or is_binary_without_header):
        return False
    if _labels_repeat(labels):
        fewest_coded, fewest_rows = 1, _FEWEST_CASES
    elif _are_ids(labels):
        fewest_coded, fewest_rows = min(2, width), _FEWEST_CASES
    else:
        # Rows that have names of their own, and not IDs, are categories unless every column is coded.
        fewest_coded, fewest_rows = width, _FEWEST_NAMED
    if are_binary and has_names:
        fewest_rows = _FEWEST_BINARY
    return len(coded) >= fewest_coded and len(layout.body) >= max(fewest_rows, 2 * width)


def _are_ids(labels: list[str]) -> bool:
    """Return whether every label has a digit in it. This also holds if the rows have no labels."""
    return all(any(map(str.isdigit, label)) for label in labels)


def _are_binary(coded: list[set[int]]) -> bool:
    """Return whether each column's codes are among 0 and 1, or 1 and 2, and some column uses both of its codes."""
    are_pairs = all(codes <= {0, 1} or codes <= {1, 2} for codes in coded)
    return are_pairs and any(len(codes) == 2 for codes in coded)
