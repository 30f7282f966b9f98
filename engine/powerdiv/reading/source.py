"""A file or pasted text as numbered rows of text cells."""

import os
import re
import stat
import unicodedata
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

from powerdiv.basics.errors import InputError
from powerdiv.basics.limits import MAX_FILE_BYTES
from powerdiv.basics.notes import Note
from powerdiv.basics.watch import Watch

Row = tuple[int, list[str]]

_INVISIBLE = re.compile("\x1b\\[[\\d;]*m|[\x00-\x08\x0e-\x1b\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff]")
# The apostrophe that stops a spreadsheet from taking a label for a formula.
_TEXT_MARK = re.compile("^'(?=[-=+@])")


@dataclass(frozen=True)
class Source:
    """`rows` starts again from the top at each call. Its cells are as found, and `tidy` trims one.

    `separator` is None for a workbook, and a space for columns that are only lined up.
    """

    rows: Callable[[Watch], Iterator[Row]]
    separator: str | None = None
    sheets: tuple[str, ...] = ()
    sheet: str | None = None
    notes: tuple[Note, ...] = ()


def tidy(cell: str) -> str:
    """Text without invisible characters or surplus space. A `Stored` number stays as it is."""
    if type(cell) is not str or (cell.isascii() and cell.isalnum()):
        return cell
    visible = unicodedata.normalize("NFC", _INVISIBLE.sub("", cell))
    return _TEXT_MARK.sub("", " ".join(visible.split()))


def nothing_to_read() -> InputError:
    return InputError("There is nothing to read: the file or text is empty.")


def check_size(size: int, what: str = "The file") -> None:
    if size > MAX_FILE_BYTES:
        raise InputError(f"{what} is {size / 1e6:,.1f} MB, and the limit is {MAX_FILE_BYTES // 10**6} MB.")


def read_bytes(path: str | os.PathLike[str]) -> bytes:
    path = Path(path)
    try:
        status = path.stat()
        if stat.S_ISDIR(status.st_mode):
            raise InputError(f"“{path}” is a folder, not a file.")
        check_size(status.st_size)
        with path.open("rb") as file:
            data = file.read() if stat.S_ISREG(status.st_mode) else file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"Cannot read “{path}”: {error.strerror}.") from error
    check_size(len(data))
    return data
