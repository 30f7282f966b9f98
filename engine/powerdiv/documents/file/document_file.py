"""This module reads and writes the .powerdiv format, which is JSON whose keys are the fields of `Document`."""

import json
import math
import os
import re
from dataclasses import MISSING, fields, is_dataclass
from pathlib import Path
from types import NoneType, UnionType
from typing import Any, Literal, get_args, get_origin, get_type_hints

import numpy as np

from powerdiv.basics.atomic import write_atomically
from powerdiv.basics.errors import InputError
from powerdiv.basics.version import __version__
from powerdiv.documents.file.migration import OldDocument, from_old_document, from_version_1
from powerdiv.documents.model.document import Document, TableAnalysis
from powerdiv.reading.source import printable, read_bytes

SUFFIX = ".powerdiv"
VERSION = 4

_BETWEEN_NUMBERS = re.compile(r"(?<=\d)[\t\r\n]+(?=\d)")


def is_document(path: str | os.PathLike[str]) -> bool:
    """Return whether a path ends in .powerdiv, in upper or lower case. The file is not opened."""
    return Path(path).suffix.lower() == SUFFIX


def save_document(document: Document, path: str | os.PathLike[str]) -> None:
    """Write a document to a file atomically, so that a failure leaves any earlier file whole."""
    write_atomically(path, encode(document))


def load_document(path: str | os.PathLike[str]) -> Document:
    """Read a .powerdiv file of any supported version, and raise InputError if it is unreadable or damaged."""
    return decode(read_bytes(path))


def encode(document: Document) -> bytes:
    """Return the content of a .powerdiv file as UTF-8 JSON, with one top-level key on each line."""
    content = {"format": "powerdiv", "version": VERSION, "written_by": __version__, **_fields(document)}
    lines = [
        f" {json.dumps(key)}: {json.dumps(value, default=_fields, ensure_ascii=False, allow_nan=False)}"
        for key, value in content.items()
    ]
    # Half of a surrogate pair, which a clipboard can supply, becomes a JSON escape.
    return ("{\n" + ",\n".join(lines) + "\n}\n").encode("utf-8", "backslashreplace")


def _fields(value: Any) -> dict[str, Any]:
    return {entry.name: getattr(value, entry.name) for entry in fields(value)}


def decode(data: bytes) -> Document:
    """Return the document in the content of a .powerdiv file, after migrating it if its format is older.

    Raise InputError if the content is damaged, is not a PowerDiv document, or has a newer format.
    """
    try:
        content = json.loads(data)
    except (ValueError, RecursionError) as error:
        raise InputError(f"The document is damaged: it is not valid JSON ({error}).") from None
    if not isinstance(content, dict) or content.pop("format", None) != "powerdiv":
        raise InputError("This is not a PowerDiv document.")
    version, writer = content.pop("version", None), content.pop("written_by", "?")
    if type(version) is int and version > VERSION:
        raise InputError(
            f"This document was saved by a newer PowerDiv ({printable(str(writer)):.20}, format {version}). "
            f"This one reads formats up to {VERSION}, so update it to open the document."
        )
    try:
        if type(version) is not int or version < 1:
            raise InputError("its format version is missing.")
        if version == 1:
            from_version_1(content)
        if version < 4:
            document = from_old_document(_build(OldDocument, content, "document"), version)
        else:
            document = _build(Document, content, "document")
        _check_surveys(document)
    except InputError as error:
        raise InputError(f"The document is damaged: {printable(str(error))}") from None
    return document


def _check_surveys(document: Document) -> None:
    for each in document.analyses:
        if isinstance(each, TableAnalysis):
            surveys = [(each.table.survey, each.table.counts)]
        else:
            surveys = [(variable.survey, np.array(variable.counts)) for variable in each.counted.variables]
        for survey, counts in surveys:
            if survey and (fault := survey.fault(counts)):
                raise InputError(f"in “{each.name}”, the survey's {fault}.")


def _member(union: Any, value: Any) -> Any:
    """Return the type in a union that a value is meant to be. Where there are several, its `kind` tells."""
    members = [each for each in get_args(union) if each is not NoneType]
    kind = value.get("kind") if isinstance(value, dict) else None
    return next((each for each in members if getattr(each, "kind", None) == kind), members[0])


def _build(kind: Any, value: Any, place: str) -> Any:
    """Convert a JSON value to the type `kind`, and check every nested value against its own annotation.

    `place` is the dotted path of the value, for the error message.
    """
    if isinstance(kind, type) and is_dataclass(kind) and isinstance(value, dict):
        required = {f.name for f in fields(kind) if f.default is MISSING and f.default_factory is MISSING}
        hints = get_type_hints(kind)
        if wrong := sorted((required - value.keys()) | (value.keys() - hints.keys())):
            raise InputError(
                f"{place} has {'an unknown' if wrong[0] in value else 'no'} entry {wrong[0]!r:.40}."
            )
        return kind(**{name: _build(hints[name], item, f"{place}.{name}") for name, item in value.items()})
    if get_origin(kind) is UnionType:
        is_none = value is None and NoneType in get_args(kind)
        return None if is_none else _build(_member(kind, value), value, place)
    if get_origin(kind) is tuple and isinstance(value, list):
        item_kind = get_args(kind)[0]
        return tuple(_build(item_kind, item, place) for item in value)
    if get_origin(kind) is Literal and value in get_args(kind):
        return value
    if kind is float and type(value) in (int, float) and abs(value) < 1e308 and not math.isnan(value):
        return float(value)
    if kind is str and type(value) is str:
        # As in `entries.entered`, 22 and 130 on two lines must not be read as the one number 22 130.
        return printable(_BETWEEN_NUMBERS.sub("; ", value))
    if type(value) is kind and (kind is bool or (kind is int and abs(value) < 2**63)):
        return value
    raise InputError(f"{place} cannot be {value!r:.40}.")
