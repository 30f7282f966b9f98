"""This module recognises files that PowerDiv cannot read, and tells the user how to get a table out of each."""

import bz2
import contextlib
import gzip
import io
import lzma
import re
import zipfile
import zlib
from collections.abc import Callable
from typing import Any

from powerdiv.basics.errors import InputError

_COPY = "Copy the table's cells and paste them."
_R = "In R, load it and save the table with write.csv(), or print the table and paste that."
_ARROW = "Save the data as CSV, with write.csv() in R or to_csv() in pandas."

# Each entry has a pattern, the format's name and the remedy. The first entry that matches is used.
_BY_START = (
    (rb"PAR1[\x15\0]|PAR1.*PAR1\Z", "a Parquet file", _ARROW),
    (rb"ARROW1\0|FEA1\0", "an Arrow or Feather file", _ARROW),
    (rb"RD[ABX][23]\r?\n[ABX]\r?\n", "an R data file (RData)", _R),
    (rb"X\n\0\0\0[\2\3]|A\r?\n[23]\r?\n\d{6}\r?\n\d{6}\r?\n", "an R data file (rds)", _R),
    (rb"%PDF-", "a PDF file", _COPY),
)
_BY_CONTENTS = (
    (
        rb"^(analyses\.json|internal\.sqlite)$|Created-By: JASP|jasp\w*Version",
        "a JASP file",
        "In JASP, export the data as CSV.",
    ),
    (rb"^xdata\.json$|Created-By: jamovi", "a jamovi file", "In jamovi, export the data as CSV."),
    (rb"^ppt/presentation", "a PowerPoint presentation", _COPY),
    (rb"opendocument\.text", "an OpenDocument text (odt)", "Save it as docx."),
    (rb"opendocument\.presentation", "an OpenDocument presentation", _COPY),
    (rb"^Index/Document\.iwa", "a Numbers, Pages or Keynote file", "Export it to Excel or Word."),
)
_UNPACKERS: dict[bytes, Callable[..., Any]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh": bz2.open,
    b"\xfd7zXZ": lzma.open,
}
_MANIFESTS = ("mimetype", "META-INF/MANIFEST.MF", "manifest.json", "meta")
_UNPACK = "Unpack it, and open the file that holds the table."


def refuse_foreign(data: bytes) -> None:
    """Raise InputError, with the format's name and a remedy, if `data` is in a known format that is not read.

    R compresses its files, so a compressed file is recognised by how its unpacked content starts.
    """
    unpacked = b""
    for mark, unpacker in _UNPACKERS.items():
        if data.startswith(mark):
            with (
                contextlib.suppress(OSError, EOFError, lzma.LZMAError, zlib.error),
                unpacker(io.BytesIO(data)) as file,
            ):
                unpacked = file.read(100)
    for pattern, name, remedy in _BY_START:
        if re.match(pattern, unpacked or data, re.DOTALL):
            raise _unreadable(name, remedy)
    if unpacked:
        raise _unreadable("a compressed file", _UNPACK)
    if data.startswith(b"\xd0\xcf\x11\xe0") and not _names_stream(data, "Workbook"):
        if _names_stream(data, "WordDocument"):
            raise _unreadable("an old Word document (doc)", "Save it as docx.")
        if _names_stream(data, "PowerPoint Document"):
            raise _unreadable("a PowerPoint presentation", _COPY)


def refuse_foreign_archive(archive: zipfile.ZipFile) -> None:
    """Raise InputError unless a zip archive may be an xlsx or ods workbook.

    Other formats are recognised by the names of their parts, or by a manifest.
    """
    names = archive.namelist()
    if any(name.startswith("xl/") for name in names):
        return
    contents = [name.encode() for name in names]
    contents += [archive.open(name).read(1000) for name in _MANIFESTS if name in names]
    for pattern, name, remedy in _BY_CONTENTS:
        if re.search(pattern, b"\n".join(contents), re.MULTILINE):
            raise _unreadable(name, remedy)
    if "content.xml" not in names:
        raise _unreadable("a zip archive", _UNPACK)


def _names_stream(data: bytes, name: str) -> bool:
    """Return whether a compound file holds `name` in the form that its directory gives to a stream's name."""
    return f"{name}\0".encode("utf-16-le") in data


def _unreadable(name: str, remedy: str) -> InputError:
    return InputError(f"This is {name}, which PowerDiv does not read. {remedy}")
