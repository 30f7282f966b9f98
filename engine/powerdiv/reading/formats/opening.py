"""This module recognises the format of a file or of pasted text, and hands it to the reader for that format."""

import io
import zipfile
from dataclasses import replace
from functools import partial

from powerdiv.basics.errors import InputError
from powerdiv.basics.task_control import TaskControl
from powerdiv.reading.formats.decoding import decode
from powerdiv.reading.formats.foreign import refuse_foreign, refuse_foreign_archive
from powerdiv.reading.formats.packages.data_file import data_file_source, package_of
from powerdiv.reading.formats.sheets.word import BODY, word_source
from powerdiv.reading.formats.sheets.workbook import damaged, workbook_source
from powerdiv.reading.formats.text.delimited import check_lines, text_source
from powerdiv.reading.options import ReadOptions
from powerdiv.reading.source import Source, check_size


def open_source(content: bytes | str, options: ReadOptions, control: TaskControl | None = None) -> Source:
    """Return the rows of cells in a file's bytes or in pasted text, as a `Source` that can be reopened.

    The format is recognised from the content alone. Of `options`, only the sheet, the encoding and the separator
    are used. Raise InputError if the content is too large, damaged, or in a format that is not read.
    """
    source = _opened(content, options, control or TaskControl())
    return replace(source, size=len(content), reopen=partial(open_source, content))


def _opened(content: bytes | str, options: ReadOptions, control: TaskControl) -> Source:
    check_size(len(content))
    if isinstance(content, bytes):
        refuse_foreign(content)
        if content.startswith((b"PK\x03\x04", b"PK\x05\x06")):
            return _archive_source(content, options.sheet, control)
        if content.startswith(b"\xd0\xcf\x11\xe0"):
            return workbook_source(content, options.sheet, control)
        if package := package_of(content):
            if options.sheet is not None:
                raise InputError(f"There is no sheet named “{options.sheet}”: this is {package.name} data.")
            return data_file_source(content, package, options.encoding, control)
    if options.sheet is not None:
        raise InputError(f"There is no sheet named “{options.sheet}”: this is text, not a workbook.")
    if isinstance(content, str):
        return text_source(content.replace("\0", ""), options.separator)
    check_lines(content.count(b"\n"))
    text, notes, offers = decode(content, options.encoding)
    source = text_source(text, options.separator)
    return replace(source, notes=notes + source.notes, offers=offers + source.offers)


def _archive_source(data: bytes, sheet: str | None, control: TaskControl) -> Source:
    """Open a zip archive as a Word document or a workbook, and refuse any other kind."""
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
        if BODY in archive.namelist():
            return word_source(archive, sheet)
        refuse_foreign_archive(archive)
    except InputError:
        raise
    except Exception as error:  # zipfile and the XML parser raise many kinds of error.
        if b"word/document" in data:
            raise InputError("The Word document is damaged. Copy the table in Word and paste it.") from error
        raise damaged(error) from error
    check_size(sum(entry.file_size for entry in archive.infolist()), "Unpacked, the workbook")
    return workbook_source(data, sheet, control)
