"""This module writes a report table for a spreadsheet, as delimited text, clipboard HTML or an Excel workbook.

Numbers arrive intact in any locale, and text is never run as a formula or mistaken for a date.
"""

import csv
import io
import math
import re
from dataclasses import dataclass, replace
from html import escape

from powerdiv.basics.formatting import FormattedNumber, format_fixed
from powerdiv.basics.notation import Notation
from powerdiv.report.model import ReportColumn, ReportTable
from powerdiv.report.writers.html import table_html

_NUMBER = re.compile(r"[-+−]?(?=\.?\d)([1-9]\d{0,2}(,\d{3})+|\d*)(\.\d+)?(e-?\d+)?")
# This attribute (for LibreOffice) and this style (for Excel) mark a cell that must stay text.
_AS_TEXT = 'sdnum="1033;0;@"', "mso-number-format:'\\@';"


@dataclass(frozen=True)
class _Number:
    text: str
    value: float
    is_percent: bool = False

    @property
    def stored(self) -> float:
        return self.value / 100 if self.is_percent else self.value

    def written(self, notation: Notation) -> str:
        """Return the number in the given notation, with the 15 significant digits that a spreadsheet keeps."""
        number = notation.show(f"{self.value + 0.0:.15g}".replace("e", "E"))
        return f"{number}%" if self.is_percent else number


_Cell = str | _Number


def _cells(text: str) -> list[_Cell]:
    if not isinstance(text, FormattedNumber):
        digits = text.removesuffix("%")
        value = float(digits.replace("−", "-").replace(",", "")) if _NUMBER.fullmatch(digits) else math.nan
        is_held = math.isfinite(value) and (abs(value) > 1e-300 or "e" not in text)
        return [_Number(text, value, digits != text) if is_held else text]
    texts = [format_fixed(value, 4) for value in text.values] if text.parts else [text]
    return [
        _Number(each, value, text.is_percent) if math.isfinite(value) else str(each)
        for each, value in zip(texts, text.values, strict=True)
    ]


def _sheet(report_table: ReportTable) -> tuple[ReportTable, list[list[_Cell]]]:
    """Return the report table as a spreadsheet lays it out, and its cells as numbers or text.

    A column of intervals, or of other pairs of numbers, is split into two columns.
    """
    columns: list[ReportColumn] = []
    rows: list[list[_Cell]] = [[] for _ in report_table.rows]
    for j, column in enumerate(report_table.columns):
        texts_down = [row[j] for row in report_table.rows]
        parts = max((text.parts for text in texts_down if isinstance(text, FormattedNumber)), default=())
        columns += [replace(column, title=f"{column.title}: {part}") for part in parts] or [column]
        for row, text in zip(rows, texts_down, strict=True):
            cells: list[_Cell] = [text] if report_table.holds_words(j) else _cells(text)
            row += cells + [""] * (len(parts) - len(cells))
    texts = [[cell if isinstance(cell, str) else cell.text for cell in row] for row in rows]
    return ReportTable(report_table.caption, columns, texts), rows


def to_delimited(report_table: ReportTable, separator: str, notation: Notation) -> str:
    """Return a report table as delimited text, with its numbers in the given notation.

    An apostrophe goes before any text that a spreadsheet would run as a formula.
    """

    def written(cell: _Cell) -> str:
        if isinstance(cell, _Number):
            return cell.written(notation)
        return "'" + cell if cell.lstrip().startswith(("=", "+", "-", "@")) else cell

    (plain, rows), output = _sheet(report_table), io.StringIO()
    writer = csv.writer(output, delimiter=separator, lineterminator="\n")
    if any(plain.header):
        writer.writerow(map(written, plain.header))
    writer.writerows(map(written, row) for row in rows)
    return output.getvalue()


def to_csv(report_table: ReportTable, notation: Notation) -> bytes:
    """Return a report table as a UTF-8 CSV file, with the separator that the locale's spreadsheets use.

    The file starts with a byte-order mark, without which Excel would misread δ and ².
    """
    return to_delimited(report_table, ";" if notation.has_comma else ",", notation).encode("utf-8-sig")


def to_cells_html(report_table: ReportTable, notation: Notation) -> str:
    """Return a report table as HTML for pasting into either a word processor or a spreadsheet.

    A word processor shows each cell's rounded text. A spreadsheet takes the value from the cell's attributes, which
    do not depend on the locale.
    """
    plain, rows = _sheet(report_table)

    def marked(i: int, j: int) -> tuple[str, str, str]:
        cell = rows[i][j] if i >= 0 else plain.header[j]
        if isinstance(cell, str):
            return escape(cell), *_AS_TEXT
        # The text is written as a plain number too, in case a spreadsheet ignores the value in the attributes.
        is_bare = _NUMBER.fullmatch(cell.text.removesuffix("%"))
        text = notation.show(
            cell.text.replace("−", "-").replace(",", "").lstrip("+") if is_bare else cell.text
        )
        style = "1033;1033;0.00%" if cell.is_percent else "1033;"
        return escape(text), f'sdval="{cell.stored!r}" sdnum="{style}" x:num="{cell.stored!r}"', ""

    return table_html(plain, marked)


def to_workbook(report_table: ReportTable) -> bytes:
    """Return a report table as an Excel (.xlsx) file of one sheet, with its numbers stored as numbers."""
    import xlsxwriter  # type: ignore[import-untyped]

    (plain, rows), output = _sheet(report_table), io.BytesIO()
    with xlsxwriter.Workbook(output, {"in_memory": True}) as book:
        sheet, percent = book.add_worksheet(), book.add_format({"num_format": "0.00%"})
        bold = book.add_format({"bold": True})
        lines: list[list[_Cell]] = [[*plain.header], *rows]
        for i, row in enumerate(lines):
            for j, cell in enumerate(row):
                if isinstance(cell, _Number):
                    sheet.write_number(i, j, cell.stored, percent if cell.is_percent else None)
                elif cell:
                    sheet.write_string(i, j, str(cell), None if i else bold)
        sheet.autofit()
    return output.getvalue()
