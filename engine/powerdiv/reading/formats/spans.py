"""This module lays out on a grid the cells of HTML, LaTeX and Word tables, which may span rows and columns."""

import re
from dataclasses import dataclass

from powerdiv.basics.errors import InputError
from powerdiv.basics.limits import MAX_CATEGORIES
from powerdiv.reading.source import Row

_MOST_CELLS = 1_000_000
_WIDEST = 5 * MAX_CATEGORIES


@dataclass(frozen=True)
class SpanningCell:
    """One cell of a marked-up table: its text, and how many columns and rows it spans.

    `is_header` marks an HTML `th` cell, and `is_hidden` a cell that the page does not show.
    """

    text: str
    columns: int = 1
    rows: int = 1
    is_header: bool = False
    is_hidden: bool = False

    @classmethod
    def of(cls, lines: list[str], columns: str, rows: str) -> "SpanningCell":
        """Build a cell from its lines of text and its spans as the markup writes them. An invalid span counts as 1.

        Numbers on consecutive lines are kept apart by a slash, or by brackets around a percentage. Otherwise 22
        over 130 would read as the one number 22 130.
        """
        parts: list[str] = []
        for line in filter(None, (" ".join(line.split()) for line in lines)):
            if parts and parts[-1][-1].isdigit() and line[0].isdigit():
                parts.append(f"({line})" if line.endswith("%") else f"/ {line}")
            else:
                parts.append(line)
        across, down = (int(n) if re.fullmatch(r"\d{1,9}", n.strip()) else 1 for n in (columns, rows))
        return cls(" ".join(parts), max(across, 1), max(down, 1))


def laid_out(
    table: list[list[SpanningCell]], skips_covered: bool
) -> tuple[list[Row], dict[tuple[int, int], str]]:
    """Place the cells on a grid, and return rows of equal width and the mapping for `Source.merged`.

    `skips_covered` is true if the markup omits a cell that is covered from above, as HTML does, and false if it
    writes an empty one, as LaTeX does. Raise InputError if the table is too large, or if a LaTeX row lacks cells.
    """
    rows: list[Row] = []
    merged: dict[tuple[int, int], str] = {}
    width = 0
    for number, cells in enumerate(table, 1):
        texts: list[str] = []
        for cell in cells:
            while skips_covered and (number, len(texts)) in merged:
                texts.append("")
            start, width = len(texts), max(width, len(texts) + cell.columns)
            if width > _WIDEST or max(width * len(table), len(merged)) > _MOST_CELLS:
                raise InputError(
                    f"The table is too large at row {number}: the limit is {MAX_CATEGORIES} columns."
                )
            texts += [cell.text, *[""] * (cell.columns - 1)]
            for below in range(number + 1, min(number + cell.rows, len(table) + 1)):
                merged |= {(below, j): cell.text if j == start else "" for j in range(start, len(texts))}
        rows.append((number, texts))
    if not skips_covered and (short := [row for row in rows if 1 < len(row[1]) < width]):
        raise InputError(
            f"Row {short[0][0]} has {len(short[0][1])} cells, but the table has {width} columns."
        )
    padded = [(number, texts + [""] * (width - len(texts))) for number, texts in rows]
    return padded, {place: text for place, text in merged.items() if text}
