"""This module reads the metadata of an xlsx sheet.

It uses regular expressions, because parsing a large sheet's XML takes far longer.
"""

import re
import zipfile
from collections import Counter
from functools import reduce
from operator import itemgetter
from xml.etree import ElementTree

from powerdiv.reading.formats.sheet_metadata import UNSAVED, SheetMetadata, column_letters, fits, too_wide

_FILLED = re.compile(rb'<c r="([A-Z]+)(\d+)"[^>]*(?<!/)>(?!\s*</c>)')
_CELL = re.compile(rb'<c r="([A-Z]+)(\d+)"([^>]*)(?<!/)>(.*?)</c>', re.DOTALL)
_HIDDEN = re.compile(rb'<(row|col)(\s[^>]*?\bhidden="(?:1|true)"[^>]*)>')
# A library that cannot calculate saves 0 for each formula, and asks for a calculation on opening. One formula with
# another value shows that the values were supplied.
_STALE = re.compile(rb'fullCalcOnLoad="(1|true)"|calcId="124519" calcMode="manual"')
_IRREGULAR = re.compile(rb'<(?:c(?! r="[A-Z]+\d+")|row(?! r="\d+"))[\s/>]')


def xlsx_metadata(archive: zipfile.ZipFile, name: str) -> SheetMetadata:
    """Return the faults and hidden rows and columns of the named sheet. Raise InputError if it spans too many
    cells.
    """
    xml = _sheet_xml(archive, name)
    if b"<sheetData" not in xml or _IRREGULAR.search(xml):
        xml = _regular(xml)
    _check_span(xml, name)
    metadata = SheetMetadata()
    if b't="e"' in xml or xml.find(b"<f", xml.find(b"<sheetData"), xml.rfind(b"</sheetData")) >= 0:
        is_stale = _STALE.search(archive.read("xl/workbook.xml")) is not None
        zeros = []
        for letters, row, kind, content in (cell.groups() for cell in _CELL.finditer(xml)):
            value = re.search(rb"<v>([^<]+)", content)
            if b't="e"' in kind or (b"<f" in content and not value and b't="str"' not in kind):
                fault = value[1].decode() if value else UNSAVED
                metadata.faults.setdefault(int(row) - 1, {})[_column(letters)] = fault
            elif is_stale and value and b"<f" in content:
                is_stale = value[1] == b"0"
                zeros.append((int(row) - 1, _column(letters)))
        for number, column in zeros if is_stale else ():
            metadata.faults.setdefault(number, {})[column] = UNSAVED
    for tag, attributes in _HIDDEN.findall(xml) if b"hidden=" in xml else ():
        numbers = {key: int(number) for key, number in re.findall(rb'(\w+)="(\d+)"', attributes)}
        if tag == b"row":
            metadata.hidden_rows.append(range(numbers[b"r"] - 1, numbers[b"r"]))
        else:
            metadata.hidden_columns.append(range(numbers[b"min"] - 1, numbers[b"max"]))
    return metadata


def _sheet_xml(archive: zipfile.ZipFile, name: str) -> bytes:
    sheets = ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet")
    link = next(
        v for sheet in sheets if sheet.get("name") == name for k, v in sheet.items() if k.endswith("}id")
    )
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    target = next(entry.attrib["Target"] for entry in links if entry.get("Id") == link)
    return archive.read(target[1:] if target.startswith("/") else f"xl/{target}")


def _regular(xml: bytes) -> bytes:
    """Rewrite a sheet's XML in the form that Excel writes, which the regular expressions expect.

    That form has no namespace prefixes, and each row and cell has its address as its first attribute.
    """
    row, column = 0, b""

    def placed(tag: re.Match[bytes]) -> bytes:
        nonlocal row, column
        attributes = tag[2].replace(b"'", b'"')
        stated = re.search(rb'\sr\s*=\s*"([A-Za-z]*)(\d+)"', attributes)
        rest = attributes.replace(stated[0], b"") if stated else attributes
        if tag[1] == b"row":
            row, column = int(stated[2]) if stated else row + 1, b""
            return b'<row r="%d"%b>' % (row, rest)
        column = stated[1].upper() if stated else column_letters(_column(column) + 1).encode()
        return b'<c r="%b%d"%b>' % (column, int(stated[2]) if stated else row, rest)

    return re.sub(rb"<(row|c)(?=[\s/>])([^>]*)>", placed, re.sub(rb"(</?)[\w.-]+:", rb"\1", xml))


def _check_span(xml: bytes, name: str) -> None:
    filled = Counter(map(itemgetter(1), _FILLED.finditer(xml)))
    columns = max(map(_column, filled), default=0) + 1
    rows = max(map(int, map(itemgetter(2), _FILLED.finditer(xml))), default=0)
    if not fits(rows * columns, filled.total()):
        places = ((int(cell[2]) - 1, _column(cell[1])) for cell in _FILLED.finditer(xml))
        raise too_wide(name, rows, columns, places)


def _column(letters: bytes) -> int:
    """Return the index, counted from 0, of the column with these letters."""
    return reduce(lambda number, letter: 26 * number + letter - ord("A") + 1, letters, 0) - 1
