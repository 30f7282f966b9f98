"""Sheets of xlsx, xls and ods workbooks as rows of text."""

import datetime
import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import reduce
from typing import Any
from xml.etree import ElementTree

from powerdiv.basics.errors import Cancelled, InputError
from powerdiv.basics.notes import Note
from powerdiv.basics.watch import Watch
from powerdiv.reading.counts import Stored
from powerdiv.reading.source import Row, Source, check_size

# The reader holds every cell from the first to the last, so one stray far corner would exhaust memory.
_MOST_CELLS = 40_000_000


def is_workbook(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def workbook_source(data: bytes, wanted: str | None) -> Source:
    from python_calamine import CalamineWorkbook, SheetVisibleEnum  # Only workbooks pay for loading it.

    with _refusing_damage():
        archive = zipfile.ZipFile(io.BytesIO(data)) if data.startswith(b"PK") else None
        if archive:
            check_size(sum(entry.file_size for entry in archive.infolist()), "Unpacked, the workbook")
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        names = [sheet.name for sheet in book.sheets_metadata if sheet.visible == SheetVisibleEnum.Visible]
        if wanted is not None and wanted not in book.sheet_names:
            raise InputError(
                f"There is no sheet named “{wanted}”. The sheets are: {', '.join(book.sheet_names)}."
            )
        filled = []
        for name in names if wanted is None else [wanted]:
            faults = _inspect(archive, name) if archive else {}
            sheet = book.get_sheet_by_name(name)
            filled += [(name, sheet, faults)] * (sheet.start is not None)
            if sheet.start is not None and not _is_cover_note(sheet):
                filled.reverse()
                break
        if not filled:
            raise InputError(
                "The workbook is empty." if wanted is None else f"The sheet “{wanted}” is empty."
            )
        name, sheet, faults = filled[0]

    def rows(watch: Watch) -> Iterator[Row]:
        assert sheet.start is not None and sheet.end is not None
        with _refusing_damage():
            for number, cells in enumerate(sheet.iter_rows(), 1):
                if number % 5000 == 0:
                    watch.report(number / (sheet.end[0] + 1))
                texts = [""] * (sheet.end[1] + 1 - len(cells)) + [_text(cell) for cell in cells]
                for column, fault in faults.get(number, ()):
                    texts += [""] * (column + 1 - len(texts))
                    texts[column] = fault
                yield number, texts

    notes = []
    if wanted is None and len(names) > 1:
        notes.append(Note("sheet-chosen", f"The workbook has {len(names)} sheets, and “{name}” was read."))
    return Source(rows, None, tuple(names), name, tuple(notes))


def _is_cover_note(sheet: Any) -> bool:
    """Whether a sheet is a few lines of words."""
    if sheet.width > 1 or sheet.height > 10:
        return False
    return not any(isinstance(cell, int | float) for row in sheet.to_python() for cell in row)


@contextmanager
def _refusing_damage() -> Iterator[None]:
    try:
        yield
    except (InputError, Cancelled, KeyboardInterrupt, GeneratorExit):
        raise
    except BaseException as error:  # A panic in the Rust reader is not an Exception.
        reason = " ".join(str(error).split())[:120]
        raise InputError(
            f"The file is damaged, protected, or not an xlsx, xls or ods workbook ({reason})."
        ) from error


def _text(cell: Any) -> str:
    if isinstance(cell, str):
        return cell
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, int | float):
        # Fifteen digits hide the last-bit noise that formulas leave in whole numbers.
        return Stored(f"{cell:.15g}" if abs(cell) < 1e15 else f"{cell:.16g}")
    return str(cell).removesuffix(" 00:00:00") if isinstance(cell, datetime.datetime) else str(cell)


def _inspect(archive: zipfile.ZipFile, name: str) -> dict[int, list[tuple[int, str]]]:
    """Check an xlsx sheet's extent, and find by row the errors and unsaved formulas that would read as blank."""
    if "xl/workbook.xml" not in archive.namelist():
        return {}
    sheets = ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet")
    link = next(
        v for sheet in sheets if sheet.get("name") == name for k, v in sheet.items() if k.endswith("}id")
    )
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    target = next(entry.attrib["Target"] for entry in links if entry.get("Id") == link)
    xml = archive.read(target[1:] if target.startswith("/") else f"xl/{target}")

    last_row = re.match(rb'<row [^>]*?r="(\d+)"', xml[max(xml.rfind(b"<row "), 0) :][:200])
    if last_row:
        wide = re.findall(rb' r="([A-Z]{2,3})\d+"[^>]*(?<!/)>', xml)
        columns = max((_column(letters) + 1 for letters in set(wide)), default=26)
        if columns * int(last_row[1]) > _MOST_CELLS:
            raise InputError(
                f"The sheet “{name}” spans {int(last_row[1]):,} rows and {columns:,} columns, "
                f"and the limit is {_MOST_CELLS // 10**6} million cells."
            )
    faults: dict[int, list[tuple[int, str]]] = {}
    if b't="e"' in xml or b"<f" in xml.partition(b"<sheetData")[2].rpartition(b"</sheetData")[0]:
        for letters, row, kind, content in re.findall(
            rb'<c r="([A-Z]+)(\d+)"([^>]*)(?<!/)>(.*?)</c>', xml, re.DOTALL
        ):
            value = re.search(rb"<v>([^<]+)", content)
            if b't="e"' in kind or (b"<f" in content and not value and b't="str"' not in kind):
                fault = value[1].decode() if value else "=formula with no saved value"
                faults.setdefault(int(row), []).append((_column(letters), fault))
    return faults


def _column(letters: bytes) -> int:
    return reduce(lambda number, letter: 26 * number + letter - ord("A") + 1, letters, 0) - 1
