"""This module reads the metadata of an ods workbook's sheets, where one element can stand for many rows or cells."""

import re
import zipfile
from collections.abc import Iterator
from xml.etree import ElementTree

from powerdiv.reading.formats.sheet_metadata import UNSAVED, CellAddress, Extent, SheetMetadata

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_CALC = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"
_PARAGRAPH = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}p"
_VALUES = {f"{_OFFICE}{kind}value" for kind in ("", "string-", "date-", "time-", "boolean-")}
_ERROR = re.compile(r"#[A-Z/0]+[!?]?|Err:\d+")


def ods_metadata(archive: zipfile.ZipFile) -> dict[str, SheetMetadata]:
    """Return each sheet's metadata by its name, or raise InputError if the sheets span too many cells to load."""
    by_name, extent, sheet = {}, Extent(), _Sheet()
    with archive.open("content.xml") as content:
        for _, element in ElementTree.iterparse(content):
            if element.tag == f"{_TABLE}table-row":
                sheet.add_row(element)
                element.clear()
            elif element.tag == f"{_TABLE}table-column":
                sheet.add_column(element)
            elif element.tag == f"{_TABLE}table":
                name = element.get(f"{_TABLE}name", "")
                extent.add(name, sheet.row_ends, sheet.present)
                by_name[name], sheet = sheet.finished(), _Sheet()
                element.clear()
    return by_name


class _Sheet:
    """A collector of one sheet's metadata, which is given the column and row elements in order."""

    def __init__(self) -> None:
        self.row_ends: list[CellAddress] = []
        self.present = self._rows = self._columns = 0
        self._metadata = SheetMetadata()
        self._faults: list[tuple[range, range, str]] = []

    def add_column(self, element: ElementTree.Element) -> None:
        columns = range(self._columns, self._columns + _count(element, "columns-repeated"))
        self._columns = columns.stop
        if _is_hidden(element):
            self._metadata.hidden_columns.append(columns)

    def add_row(self, element: ElementTree.Element) -> None:
        rows = range(self._rows, self._rows + _count(element, "rows-repeated"))
        self._rows, end = rows.stop, 0
        if _is_hidden(element):
            self._metadata.hidden_rows.append(rows)
        for columns, cell in _cells(element):
            fault = _fault(cell)
            if fault or _has_value(cell) or f"{_TABLE}formula" in cell.attrib:
                self.present, end = self.present + 1, columns.stop
            if fault:
                self._faults.append((rows, columns, fault))
            if (height := _count(cell, "rows-spanned")) > 1:
                self._metadata.merges.append(((rows[0], columns[0]), (rows[0] + height - 1, columns[0])))
        if end:
            self.row_ends.append((rows[-1], end - 1))

    def finished(self) -> SheetMetadata:
        """Return the metadata, with each repeated fault written out for all its cells.

        Call this only after the sheet's span has passed the size check, since the repeats may be vast.
        """
        for rows, columns, fault in self._faults:
            faults = dict.fromkeys(columns, fault)
            self._metadata.faults.setdefault(rows[0], {}).update(faults)
            self._metadata.faults.update(dict.fromkeys(rows, self._metadata.faults[rows[0]]))
        return self._metadata


def _cells(row: ElementTree.Element) -> Iterator[tuple[range, ElementTree.Element]]:
    """Yield each cell element of a row that is not bare, with the range of columns that it stands for."""
    columns = range(0)
    for cell in row:
        columns = range(columns.stop, columns.stop + _count(cell, "columns-repeated"))
        if cell.attrib or len(cell):
            yield columns, cell


def _count(element: ElementTree.Element, what: str) -> int:
    count = int(element.get(f"{_TABLE}number-{what}", 1))
    if count < 1:
        raise ValueError(f"number-{what} is {count}")
    return count


def _is_hidden(element: ElementTree.Element) -> bool:
    return element.get(f"{_TABLE}visibility") in ("collapse", "filter")


def _has_value(cell: ElementTree.Element) -> bool:
    return cell.get(f"{_OFFICE}value-type") == "string" or not _VALUES.isdisjoint(cell.attrib)


def _fault(cell: ElementTree.Element) -> str:
    """Return the text for a cell that calamine would wrongly give as blank or zero, or "" for any other cell."""
    is_error = "error" in (cell.get(f"{_CALC}value-type"), cell.get(f"{_OFFICE}value-type"))
    is_formula, has_value = f"{_TABLE}formula" in cell.attrib, _has_value(cell)
    if has_value and not is_error and not is_formula:
        return ""
    lines = ["".join(line.itertext()) for line in cell.findall(_PARAGRAPH)]
    text = " ".join(lines).strip()
    if is_error:
        return text or "#VALUE!"
    if has_value and (
        lines or cell.get(f"{_OFFICE}value") != "0"
    ):  # A zero that is not shown is a placeholder.
        return text if _ERROR.fullmatch(text) else ""
    return UNSAVED if is_formula and not lines else text
