"""Bytes to text."""

import codecs
import contextlib
import locale

from powerdiv.basics.errors import InputError
from powerdiv.basics.notes import Note

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


def decode(data: bytes, encoding: str | None) -> tuple[str, tuple[Note, ...]]:
    """Use the stated or marked encoding, else UTF-8, else a code page with a note."""
    known = (
        encoding or next((name for mark, name in _MARKS if data.startswith(mark)), None) or _bare_utf16(data)
    )
    notes: tuple[Note, ...] = ()
    try:
        text = data.decode(known or "utf-8")
    except LookupError:
        raise InputError(f"“{encoding}” is not a known text encoding.") from None
    except UnicodeError as error:
        if known:
            raise InputError(f"The file is not valid {known} text: {error}.") from None
        name, text = _legacy(data)
        message = (
            f"The file is not Unicode, so it was read as {name}. If labels look wrong, state the encoding."
        )
        notes = (Note("encoding-guessed", message),)
    text = text.rstrip("\0\x1a").lstrip("\ufeff")
    if "\0" in text:
        raise InputError("The file is binary: it is not text, a workbook, or an SPSS, Stata or SAS file.")
    return text, notes


def _legacy(data: bytes) -> tuple[str, str]:
    """Try the code page that this computer's spreadsheets save in, then the two Western ones."""
    for name in (locale.getencoding(), "Windows-1252"):
        with contextlib.suppress(UnicodeError, LookupError):
            return name, data.decode(name)
    return "Mac-Roman", data.decode("Mac-Roman")


def _bare_utf16(data: bytes) -> str | None:
    """Digits and separators in UTF-16 have a zero in every other byte."""
    even, odd = data[:4000:2].count(0), data[1:4000:2].count(0)
    if max(even, odd) < max(min(len(data), 4000) / 8, 4 * min(even, odd)):
        return None
    return "utf-16-be" if even > odd else "utf-16-le"
