"""This module reads one sheet of an xlsx, xls or ods workbook as rows of text, with calamine in a helper process."""

import datetime
import io
import pickle
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import chain, islice, repeat
from typing import Any

from powerdiv.basics.errors import InputError
from powerdiv.basics.task_control import TaskControl
from powerdiv.reading.counts import Stored
from powerdiv.reading.formats.appearance import (
    clock_text,
    filled_and_hidden,
    merged_texts,
    with_hidden,
    with_sheet_choice,
)
from powerdiv.reading.formats.reader_process import SHARE, ReaderFailed, in_helper
from powerdiv.reading.formats.sheet_metadata import CellAddress, SheetMetadata
from powerdiv.reading.formats.sheets.ods import ods_metadata
from powerdiv.reading.formats.sheets.xls import xls_metadata
from powerdiv.reading.formats.sheets.xlsx import xlsx_metadata
from powerdiv.reading.source import Row, Source, tidy

_CELLS_PER_BATCH = 10_000


@dataclass(frozen=True)
class _Sheet:
    """A sheet as the helper process sends it back.

    `end` is its last row and column, counted from 0. `batches` are pickled lists of rows, which take far less
    memory than the rows would.
    """

    name: str
    visible_names: tuple[str, ...]
    end: CellAddress
    batches: list[bytes]
    metadata: SheetMetadata
    merges: list[tuple[CellAddress, CellAddress]]


def workbook_source(data: bytes, wanted: str | None, control: TaskControl) -> Source:
    """Return the sheet named `wanted`, or by default the first visible one that is not empty or just a cover note.

    The source has notes on hidden cells that were read and, if no sheet was named, on which one was chosen.
    """
    try:
        sheet = in_helper(partial(_load, data, wanted), control.part(0, SHARE))
    except ReaderFailed as error:
        raise damaged(error) from error
    name, names, metadata = sheet.name, sheet.visible_names, sheet.metadata
    last_row, last_column = sheet.end
    height = max(last_row, *metadata.faults, 0) + 1
    width = max(last_column, *map(max, metadata.faults.values()), 0) + 1

    def rows(control: TaskControl) -> Iterator[Row]:
        filled = chain.from_iterable(map(pickle.loads, sheet.batches))
        for number, cells in enumerate(chain(filled, repeat((), height - last_row - 1)), 1):
            if number % 5000 == 0:
                control.part(SHARE, 1).report(number / height)
            texts = [""] * (last_column + 1 - len(cells)) + [_text(cell) for cell in cells]
            texts += [""] * (width - len(texts))
            if number - 1 in metadata.faults:
                for column, fault in metadata.faults[number - 1].items():
                    texts[column] = fault
            yield number, texts

    paused = control.part(SHARE, SHARE)
    source = Source(rows, None, names, name, merged=merged_texts(rows(paused), sheet.merges))
    if wanted is None:
        source = with_sheet_choice(source, "workbook", "sheet")
    return with_hidden(source, *filled_and_hidden(rows(paused), metadata, height, width))


def damaged(error: Exception) -> InputError:
    """Return the error that tells the user that a workbook cannot be opened, with `error` as a short reason."""
    reason = tidy(str(error))[:120]
    return InputError(f"The file is damaged, protected, or not an xlsx, xls or ods workbook ({reason}).")


def _load(data: bytes, wanted: str | None, control: TaskControl) -> _Sheet:
    """Choose and read a sheet, in the helper process.

    Reading the metadata, reading the values with calamine, and pickling the rows each count as a third of the
    progress.
    """
    from python_calamine import SheetVisibleEnum

    book, metadata_of = _open(data)
    names = tuple(sheet.name for sheet in book.sheets_metadata if sheet.visible == SheetVisibleEnum.Visible)
    if wanted is not None and wanted not in book.sheet_names:
        raise InputError(
            f"There is no sheet named “{wanted}”. The sheets are: {tidy(', '.join(book.sheet_names))}."
        )
    filled = []
    for name in names if wanted is None else [wanted]:
        metadata = metadata_of(name)
        control.report(1 / 3)
        sheet = book.get_sheet_by_name(name)
        if sheet.start is not None:
            filled.append((name, sheet, metadata))
            if not _is_cover_note(sheet):
                filled.reverse()
                break
    if not filled:
        raise InputError("The workbook is empty." if wanted is None else f"The sheet “{wanted}” is empty.")
    name, sheet, metadata = filled[0]
    rows, step = sheet.iter_rows(), max(_CELLS_PER_BATCH // sheet.width, 1)
    batches: list[bytes] = []
    while batch := list(islice(rows, step)):
        control.part(2 / 3, 1).report(len(batches) * step / (sheet.end[0] + 1))
        batches.append(pickle.dumps(batch))
    return _Sheet(
        name, names, sheet.end, batches, metadata, metadata.merges or sheet.merged_cell_ranges or []
    )


def _open(data: bytes) -> tuple[Any, Callable[[str], SheetMetadata]]:
    """Return calamine's workbook, and a function that gives a sheet's metadata from its name.

    calamine loads every sheet of an xls or ods file on opening, so their metadata is read first, which checks the
    size.
    """
    from python_calamine import CalamineWorkbook

    if not data.startswith(b"PK"):
        in_order = xls_metadata(data)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        return book, lambda name: in_order[book.sheet_names.index(name)]
    archive = zipfile.ZipFile(io.BytesIO(data))
    by_name = ods_metadata(archive) if "content.xml" in archive.namelist() else {}
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    if "xl/workbook.xml" in archive.namelist():
        return book, lambda name: xlsx_metadata(archive, name)
    return book, lambda name: by_name.get(name, SheetMetadata())


def _is_cover_note(sheet: Any) -> bool:
    """Return whether a sheet is only a cover note: one column of at most ten rows, with no number."""
    if sheet.width > 1 or sheet.height > 10:
        return False
    return not any(isinstance(cell, int | float) for row in sheet.to_python() for cell in row)


def _text(cell: Any) -> str:
    if isinstance(cell, str):
        return cell
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, int | float):
        # Fifteen digits hide the last-bit noise that formulas leave in whole numbers.
        return Stored(f"{cell:.15g}" if abs(cell) < 1e15 else f"{cell:.16g}")
    if isinstance(cell, datetime.timedelta):
        return clock_text(cell.total_seconds())
    return str(cell).removesuffix(" 00:00:00") if isinstance(cell, datetime.datetime) else str(cell)
