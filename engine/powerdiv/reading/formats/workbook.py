"""Sheets of xlsx, xls and ods workbooks as rows of text."""

import datetime
import io
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import chain, repeat
from typing import Any

from powerdiv.basics.errors import Cancelled, InputError
from powerdiv.basics.notes import Note
from powerdiv.basics.watch import Watch
from powerdiv.reading.counts import Stored
from powerdiv.reading.formats.appearance import hidden_notes, merged_texts
from powerdiv.reading.formats.ods import survey_ods
from powerdiv.reading.formats.survey import Survey
from powerdiv.reading.formats.xls import survey_xls
from powerdiv.reading.formats.xlsx import survey_xlsx
from powerdiv.reading.source import Row, Source, check_size, tidy


def is_workbook(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def workbook_source(data: bytes, wanted: str | None) -> Source:
    from python_calamine import SheetVisibleEnum  # Only workbooks pay for loading it.

    with _refusing_damage():
        book, survey_of = _open(data)
        names = [sheet.name for sheet in book.sheets_metadata if sheet.visible == SheetVisibleEnum.Visible]
        if wanted is not None and wanted not in book.sheet_names:
            raise InputError(
                f"There is no sheet named “{wanted}”. The sheets are: {tidy(', '.join(book.sheet_names))}."
            )
        filled = []
        for name in names if wanted is None else [wanted]:
            survey = survey_of(name)
            sheet = book.get_sheet_by_name(name)
            filled += [(name, sheet, survey)] * (sheet.start is not None)
            if sheet.start is not None and not _is_cover_note(sheet):
                filled.reverse()
                break
        if not filled:
            raise InputError(
                "The workbook is empty." if wanted is None else f"The sheet “{wanted}” is empty."
            )
        name, sheet, survey = filled[0]
        merges = survey.merges or sheet.merged_cell_ranges or []
    height = max(sheet.end[0], *survey.faults, 0) + 1
    width = max(sheet.end[1], *map(max, survey.faults.values()), 0) + 1

    def rows(watch: Watch) -> Iterator[Row]:
        last_row, last_column = sheet.end
        with _refusing_damage():
            for number, cells in enumerate(chain(sheet.iter_rows(), repeat((), height - last_row - 1)), 1):
                if number % 5000 == 0:
                    watch.report(number / height)
                texts = [""] * (last_column + 1 - len(cells)) + [_text(cell) for cell in cells]
                texts += [""] * (width - len(texts))
                if number - 1 in survey.faults:
                    for column, fault in survey.faults[number - 1].items():
                        texts[column] = fault
                yield number, texts

    notes = []
    if wanted is None and len(names) > 1:
        notes.append(
            Note("sheet-chosen", f"The workbook has {len(names)} sheets, and “{tidy(name)}” was read.")
        )
    notes += hidden_notes(rows(Watch()), survey, height, width)
    return Source(rows, None, tuple(names), name, tuple(notes), merged_texts(rows(Watch()), merges))


def _open(data: bytes) -> tuple[Any, Callable[[str], Survey]]:
    """The workbook, and the survey of a sheet by its name. Opening loads every sheet of an xls or ods file."""
    from python_calamine import CalamineWorkbook

    if not data.startswith(b"PK"):
        in_order = survey_xls(data)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        return book, lambda name: in_order[book.sheet_names.index(name)]
    archive = zipfile.ZipFile(io.BytesIO(data))
    check_size(sum(entry.file_size for entry in archive.infolist()), "Unpacked, the workbook")
    by_name = survey_ods(archive) if "content.xml" in archive.namelist() else {}
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    if "xl/workbook.xml" in archive.namelist():
        return book, lambda name: survey_xlsx(archive, name)
    return book, lambda name: by_name.get(name, Survey())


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
        reason = tidy(str(error))[:120]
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
