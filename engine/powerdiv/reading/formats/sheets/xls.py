"""This module reads the metadata of an xls workbook's sheets from their records. The layout is in [MS-XLS]."""

import struct
from collections.abc import Iterator

from powerdiv.reading.formats.sheet_metadata import UNSAVED, Extent, SheetMetadata
from powerdiv.reading.formats.sheets.compound_file import stream

_EOF, _SHEET, _PASSWORD, _ROW, _COLUMNS = 0x0A, 0x85, 0x2F, 0x208, 0x7D
_BOF, _FORMULA, _BOOLEAN_OR_ERROR, _NUMBERS = 0x809, 0x06, 0x205, 0xBD
_CELLS = {_FORMULA, _BOOLEAN_OR_ERROR, _NUMBERS, 0x203, 0x204, 0x27E, 0xD6, 0xFD}
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}


def xls_metadata(data: bytes) -> list[SheetMetadata]:
    """Return each sheet's metadata in the workbook's order, or raise InputError if the sheets span too many cells."""
    book = stream(data, ("Workbook", "Book"))
    is_unicode = book[4:6] == b"\0\6"
    in_order, extent = [], Extent()
    for kind, body in _records(book, 0):
        if kind == _PASSWORD:
            raise ValueError("it has a password")
        if kind == _SHEET:
            is_wide = is_unicode and body[7] & 1
            start = 8 if is_unicode else 7  # A Unicode name follows a byte of flags.
            name = body[start:].decode("utf-16-le" if is_wide else "latin-1", "replace")
            in_order.append(_sheet_metadata(_records(book, struct.unpack_from("<I", body)[0]), name, extent))
    return in_order


def _records(book: bytes, place: int) -> Iterator[tuple[int, bytes]]:
    """Yield the type and body of each record from the offset `place` to the end of that substream.

    The records of an embedded chart are skipped, because a chart has cells of its own.
    """
    depth = 0
    while place + 4 <= len(book):
        kind, length = struct.unpack_from("<HH", book, place)
        if kind == _BOF:
            depth += 1
        elif kind == _EOF:
            depth -= 1
            if depth <= 0:
                return
        elif depth <= 1:
            yield kind, book[place + 4 : place + 4 + length]
        place += 4 + length


def _sheet_metadata(records: Iterator[tuple[int, bytes]], name: str, extent: Extent) -> SheetMetadata:
    """Return one sheet's metadata from its records, and add its size to `extent`.

    Its formulas count as having no saved value only if every one of them may be a placeholder.
    """
    metadata, present = SheetMetadata(), 0
    row_ends: dict[int, int] = {}
    formulas: dict[tuple[int, int], bool] = {}
    for kind, body in records:
        if kind in _CELLS:
            row, column = struct.unpack_from("<HH", body)
            count = (len(body) - 6) // 6 if kind == _NUMBERS else 1
            row_ends[row] = max(row_ends.get(row, 0), column + count - 1)
            present += count
            if kind == _FORMULA:
                formulas[row, column] = _may_be_placeholder(body)
            if (code := _error_code(kind, body)) is not None:
                metadata.faults.setdefault(row, {})[column] = _ERRORS.get(code, "#VALUE!")
        elif kind == _ROW and body[12] & 0x20:
            (row,) = struct.unpack_from("<H", body)
            metadata.hidden_rows.append(range(row, row + 1))
        elif kind == _COLUMNS and body[8] & 1:
            first, last = struct.unpack_from("<HH", body)
            metadata.hidden_columns.append(range(first, last + 1))
    if all(formulas.values()):
        for row, column in formulas:
            metadata.faults.setdefault(row, {})[column] = UNSAVED
    extent.add(name, list(row_ends.items()), present)
    return metadata


def _may_be_placeholder(formula: bytes) -> bool:
    """Return whether a formula record's saved result may be a placeholder that was never calculated.

    Libraries that cannot calculate save either a zero that is marked to be calculated on opening, or an empty
    string although the formula contains none.
    """
    result, flags, tokens = formula[6:14], formula[14], formula[22:]
    is_marked, is_shared = flags & 2, flags & 8
    if result == b"\3\0\0\0\0\0\xff\xff":
        return not is_shared and b"\x17\0" not in tokens
    return bool(is_marked) and not any(result)


def _error_code(kind: int, body: bytes) -> int | None:
    if kind == _BOOLEAN_OR_ERROR and body[7]:
        return body[6]
    return body[8] if kind == _FORMULA and body[6] == 2 and body[12:14] == b"\xff\xff" else None
