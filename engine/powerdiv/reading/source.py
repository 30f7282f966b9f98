"""This module defines `Source`, a file or pasted text as numbered rows of cells, and helpers for reading one."""

import os
import re
import stat
import unicodedata
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

from powerdiv.basics.errors import InputError
from powerdiv.basics.notes import Note
from powerdiv.basics.other_readings import OtherReading
from powerdiv.basics.task_control import TaskControl

if TYPE_CHECKING:  # Importing the options would load NumPy, which the reader process does not need.
    from powerdiv.reading.options import ReadOptions

Row = tuple[int, list[str]]

# Terminal colours, the controls that are not white space, and the marks that reorder or hide in text.
_INVISIBLE = re.compile(
    "(?:\x1b\\[|\x9b)[\\d;]*m|[\x00-\x08\x0e-\x1b\x7f-\x84\x86-\x9f"
    "\u061c\u200b\u200e\u200f\u202a-\u202e\u2060\u2066-\u2069\ufeff]"
)
_BREAKS = re.compile("[\t-\r\x1c-\x1f\x85\u2028\u2029]+")
# The apostrophe that stops a spreadsheet from taking a label for a formula.
_TEXT_MARK = re.compile("^'(?=[-=+@])")


@dataclass(frozen=True)
class Variable:
    """The metadata that a statistics package's file has for one column.

    `title` is the variable's label, `levels` are its categories in their coded order, and `missing` the values that
    are declared missing. `apart` are the categories whose codes stand apart from the others', as 8 and 9 do from 1
    to 4.
    """

    title: str = ""
    levels: tuple[str, ...] = ()
    missing: frozenset[str] = frozenset()
    apart: tuple[str, ...] = ()


@dataclass(frozen=True)
class Source:
    """An opened file or pasted text, as numbered rows of text cells with all that its format declares.

    Attributes
    ----------
    rows
        A function that yields each row's number and cells, from the top at each call. The cells are as found, and
        `tidy` trims one.
    separator
        The character between cells. It is None for a workbook, and a space for columns that are only lined up.
    sheets, sheet
        The names of a workbook's sheets, and of the one that is open.
    notes
        What was assumed or noticed in opening the source.
    merged
        The text of a merged cell for each blank cell that it covers below itself, by row number and column from 0.
    variables
        The metadata of each column. A source that has them holds cases under a row of names.
    delimited
        The text itself, if splitting it at `separator` by the rules of CSV gives the rows.
    offers
        The other ways to open the source, each with only the options that differ.
    size
        The size of the file.
    weight
        The name of the column that the file declares to be its weight.
    reopen
        A function that opens the source again with other options.
    """

    rows: Callable[[TaskControl], Iterator[Row]]
    separator: str | None = None
    sheets: tuple[str, ...] = ()
    sheet: str | None = None
    notes: tuple[Note, ...] = ()
    merged: Mapping[tuple[int, int], str] = field(default_factory=dict)
    variables: tuple[Variable, ...] = ()
    delimited: str | None = field(default=None, repr=False)
    offers: tuple[OtherReading, ...] = ()
    size: int = 0
    weight: str | None = None
    reopen: Callable[["ReadOptions", TaskControl], "Source"] | None = field(default=None, repr=False)


def tidy(cell: str) -> str:
    """Return a cell's text without invisible characters or surplus space. A `Stored` or a `Label` stays as it is."""
    if type(cell) is not str or (cell.isascii() and cell.isalnum()):
        return cell
    visible = unicodedata.normalize("NFC", _INVISIBLE.sub("", cell))
    return _TEXT_MARK.sub("", " ".join(visible.split()))


def printable(text: str) -> str:
    """Return the text on one line and without invisible characters, but otherwise as it was typed."""
    return text if text.isascii() and text.isprintable() else _BREAKS.sub(" ", _INVISIBLE.sub("", text))


def nothing_to_read() -> InputError:
    """Return the error to raise for an empty file or text."""
    return InputError("There is nothing to read: the file or text is empty.")


def too_many_variables() -> InputError:
    """Return the error to raise for a table of more than three variables."""
    return InputError(
        "The table has four variables or more, and the limit is three: rows, columns and layers. "
        "Sum over a variable, or join two into one."
    )


def check_size(size: int, what: str = "The file") -> None:
    """Raise `InputError` if `size`, in bytes, is over the limit for a file. `what` is the subject of the message."""
    # This import loads NumPy, which a workbook's reader process does not need.
    from powerdiv.basics.limits import MAX_FILE_BYTES

    if size > MAX_FILE_BYTES:
        raise InputError(f"{what} is {size / 1e6:,.1f} MB, and the limit is {MAX_FILE_BYTES // 10**6} MB.")


def read_bytes(path: str | os.PathLike[str]) -> bytes:
    """Return a file's contents, raising `InputError` if it is a folder, cannot be read or is too large."""
    from powerdiv.basics.limits import MAX_FILE_BYTES

    path = Path(path)
    try:
        status = path.stat()
        if stat.S_ISDIR(status.st_mode):
            raise InputError(f"“{path}” is a folder, not a file.")
        check_size(status.st_size)
        with path.open("rb") as file:
            data = file.read() if stat.S_ISREG(status.st_mode) else file.read(MAX_FILE_BYTES + 1)
    except FileNotFoundError as error:  # Each system has words of its own for this.
        raise InputError(f"Cannot read “{path}”: No such file or directory.") from error
    except OSError as error:
        raise InputError(f"Cannot read “{path}”: {error.strerror}.") from error
    check_size(len(data))
    return data
