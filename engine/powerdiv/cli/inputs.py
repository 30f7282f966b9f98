"""The table that a command is about, with its settings."""

import re
import sys
from argparse import Namespace
from dataclasses import fields, replace
from typing import Any

from powerdiv.answer.analysis import Analysis, analyze
from powerdiv.basics.errors import InputError
from powerdiv.basics.limits import MAX_FILE_BYTES, describe
from powerdiv.cli.output import watching
from powerdiv.documents.document import TestState
from powerdiv.documents.document_file import is_document, load_document
from powerdiv.reading.options import ReadOptions
from powerdiv.reading.reader import open_source, read
from powerdiv.reading.source import read_bytes
from powerdiv.statistic.table import Table

_SPAN = re.compile(r"\s*([0-9]{1,7})\s*(?:[-–]\s*([0-9]{1,7})\s*)?")
_LONGEST_SPAN = 100_000


def _roles(entries: list[str], kind: str) -> dict[int, Any]:
    """From entries such as 4,6-7=derived. ReadOptions checks the roles."""
    roles: dict[int, str] = {}
    for entry in entries:
        numbers, _, role = (part.strip() for part in entry.lower().partition("="))
        for part in numbers.split(","):
            span = _SPAN.fullmatch(part)
            first, last = (int(span[1]), int(span[2] or span[1])) if span else (1, 0)
            if not role or not 0 <= last - first < _LONGEST_SPAN:
                raise InputError(f"--{kind}-role takes N=ROLE, such as 4,6-7=derived, not {describe(entry)}.")
            for number in range(first, last + 1):
                if roles.setdefault(number, role) != role:
                    raise InputError(f"{kind.title()} {number} has two roles: {roles[number]} and {role}.")
    return roles


def read_input(options: Namespace) -> tuple[Table, list[float] | None, TestState]:
    """The table, its expected proportions, and the settings that apply where the command line gives none."""
    if is_document(options.file):
        document = load_document(options.file)
        draft, state = document.table, document.test
        state = replace(state, estimated=0) if draft.shares is None else state
        return draft.table(), options.expected or draft.weights(), state
    chosen = ReadOptions(
        **{
            field.name: getattr(options, field.name) for field in fields(ReadOptions) if field.name in options
        },
        row_roles=_roles(options.row_role, "row"),
        column_roles=_roles(options.column_role, "column"),
    )
    content = sys.stdin.buffer.read(MAX_FILE_BYTES + 1) if options.file == "-" else read_bytes(options.file)
    with watching("Reading") as watch:
        table = read(open_source(content, chosen), chosen, watch).table
    return table, options.expected, TestState()


def analyze_input(options: Namespace) -> tuple[Analysis, TestState]:
    table, expected, saved = read_input(options)
    analysis = analyze(
        table,
        saved.delta if options.delta is None else options.delta,
        alpha=saved.alpha if options.alpha is None else options.alpha,
        yates="yates" in options and (options.yates or saved.yates),
        expected=expected,
        estimated=saved.estimated if options.estimated is None else options.estimated,
    )
    return analysis, saved
