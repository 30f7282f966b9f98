"""This module reads the table that a command names, and combines the options with any settings saved with it."""

import csv
import re
import shlex
import sys
from argparse import Namespace
from dataclasses import fields, replace
from typing import Any

from powerdiv.answer.analysis import Analysis, analyze_design
from powerdiv.basics.errors import InputError
from powerdiv.basics.formatting import format_count
from powerdiv.basics.limits import MAX_FILE_BYTES, check_alpha, describe
from powerdiv.basics.parsing import parse_number
from powerdiv.cli.output import Answer, controlled
from powerdiv.designs.options import OPTIONS
from powerdiv.designs.registry import DesignKey, design_for, options_of
from powerdiv.designs.reordering import reordered, reordered_pairs
from powerdiv.documents.file.document_file import is_document, load_document
from powerdiv.documents.model.analyses import showing_named
from powerdiv.documents.model.document import TableAnalysis
from powerdiv.documents.model.settings import TestState
from powerdiv.documents.question.carrying_over import followed
from powerdiv.documents.question.category_settings import Renaming
from powerdiv.documents.question.engine_inputs import design_key
from powerdiv.documents.sheet.editable_table import EditableTable
from powerdiv.reading.formats.opening import open_source
from powerdiv.reading.layouts.words import first_repeated
from powerdiv.reading.options import ReadOptions, as_arguments
from powerdiv.reading.reader import read
from powerdiv.reading.source import read_bytes
from powerdiv.report.model import Paragraph
from powerdiv.statistic.table import Table

_SPAN = re.compile(r"\s*([0-9]{1,7})\s*(?:[-–]\s*([0-9]{1,7})\s*)?")
_LONGEST_SPAN = 100_000
# These options choose which table is made from a data file, so a document cannot take them.
_FOR_FILES = (
    *("rows", "columns", "layers", "id", "where", "bands", "keep_na"),
    *("weight", "weight_is_count", "survey_weight", "strata", "clusters"),
    *("sheet", "layers_in", "row_role", "column_role"),
)


def _roles(entries: list[str], kind: str) -> dict[int, Any]:
    """Parse entries such as 4,6-7=derived into a role for each row or column number.

    `ReadOptions` checks that the roles exist.
    """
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


def parse_order(text: str) -> list[str]:
    """Split a comma-separated list into labels. A label that contains a comma must be in double quotes."""
    return next(csv.reader([" ".join(text.splitlines())], skipinitialspace=True), [])


def parse_column_values(text: str) -> tuple[str, list[str]]:
    """Split text such as age=40,65 into the column's name and its values, or raise `InputError`."""
    name, _, values = text.partition("=")
    if not (name.strip() and values.strip()):
        raise InputError(f"It takes a column and its values, such as age=40,65, and not {describe(text)}.")
    return name.strip(), parse_order(values)


def _bands(entries: list[tuple[str, list[str]]]) -> dict[str, list[float]]:
    if repeated := first_repeated([name for name, _ in entries]):
        raise InputError(f"--bands names “{repeated}” twice. Give all its edges at once, between commas.")
    return {name: [parse_number(edge, "A band's edge") for edge in edges] for name, edges in entries}


def read_options(options: Namespace) -> ReadOptions:
    """Return the `ReadOptions` that the parsed command line gives for reading its file."""
    given = vars(options)
    keywords = {field.name: given[field.name] for field in fields(ReadOptions) if field.name in given}
    keywords.update(
        first_digits=given.get("design") == "benford",
        row_roles=_roles(given.get("row_role", []), "row"),
        column_roles=_roles(given.get("column_role", []), "column"),
        where=_filter(options.where),
        bands=_bands(options.bands),
    )
    return ReadOptions(**keywords)


def _filter(entries: list[tuple[str, list[str]]]) -> dict[str, list[str]]:
    """Return the values that the `--where` conditions allow in each column.

    All the conditions must hold, so two on one column allow only the values that they share.
    """
    where: dict[str, list[str]] = {}
    for name, values in entries:
        where[name] = [value for value in where.get(name, values) if value in values]
        if not where[name]:
            raise InputError(
                f"No case can meet both conditions on “{name}”. For either, write --where {name}=A,B."
            )
    return where


def content_of(file: str) -> bytes:
    """Return the bytes of the named file, or of standard input if the name is "-"."""
    return sys.stdin.buffer.read(MAX_FILE_BYTES + 1) if file == "-" else read_bytes(file)


def with_other_readings(answer: Answer, table: Table, options: Namespace) -> Answer:
    """Return the answer with any other ways to read the file, and the options that would choose each.

    They are added to the answer's own data as `alternatives`. In the text report they come first, because all that
    follows depends on how the file was read.
    """
    data, blocks = answer
    given = read_options(options)
    others = {
        each.description: as_arguments(ReadOptions(**each.options).beyond(given))
        for each in table.alternatives
    }
    data["alternatives"] = [
        {"description": description, "options": words} for description, words in others.items()
    ]
    if not others:
        return answer
    size = "×".join(map(str, table.counts.shape))
    lines = [
        f"Which table did you mean? It was read as {size}, with n = {format_count(table.counts.sum())}. Or:"
    ]
    lines += [f"- {description}: add {shlex.join(words)}" for description, words in others.items()]
    return data, [Paragraph("\n".join(lines)), *blocks]


def _refuse_reading_options(options: Namespace) -> None:
    """Raise `InputError` if an option that chooses a table from a data file was given with a document.

    A document keeps counts and not cases, so such an option could only be ignored.
    """
    if flags := [f"--{name.replace('_', '-')}" for name in _FOR_FILES if vars(options).get(name)]:
        raise InputError(
            f"A document keeps its counts, and not the file that they came from, so it cannot take "
            f"{' or '.join(flags)}. Give that file instead, or choose one of the document's tables with --table."
        )


def _in_stated_order(saved: TableAnalysis, options: Namespace) -> TableAnalysis:
    """Return the saved analysis reordered by `--row-order` and `--column-order`.

    Its scores, shares and direction of H₁ move with their categories.
    """
    rows, columns = (vars(options).get(name) for name in ("row_order", "column_order"))
    if rows is None and columns is None:
        return saved
    reorder = reordered_pairs if _chosen_design(options, saved.test) == "paired" else reordered
    moved = replace(saved, table=EditableTable.of(reorder(saved.table.table(), rows, columns)))
    return followed(saved, moved, Renaming({}, {}), ("scores", "shares")).value


def read_input(options: Namespace) -> tuple[Table, list[float] | None, TestState]:
    """Read the command's file, and return the table, its expected proportions and its saved settings.

    The settings apply wherever the command line gives none. They are the defaults unless the file is a document.
    """
    if is_document(options.file):
        _refuse_reading_options(options)
        document = load_document(options.file)
        if options.table is not None:
            document = showing_named(document, options.table)
        saved = _in_stated_order(document.front, options)
        editable, state = saved.table, replace(saved.test, design=design_key(saved.table, saved.test))
        has_shares = editable.shares is not None and _chosen_design(options, state) == "auto"
        weights = options.expected or (editable.weights() if has_shares else None)
        return document.table.table(), weights, state if has_shares else replace(state, estimated=0)
    if options.table is not None:
        raise InputError("--table chooses among a document's tables. For a workbook, use --sheet.")
    chosen = read_options(options)
    content = content_of(options.file)
    with controlled("Reading") as control:
        table = read(open_source(content, chosen, control), chosen, control).table
    return table, options.expected, TestState()


def _given_options(options: Namespace) -> dict[str, Any]:
    return {name: value for name, value in vars(options).items() if name in OPTIONS and value is not None}


def _chosen_design(options: Namespace, saved: TestState) -> DesignKey:
    """Return the key of the design that the options ask for, or else that of the saved one.

    `--id` implies paired data. Scores for a trend, or `--basis trend`, imply the design for trend.
    """
    given = vars(options)
    wants_trend = _given_options(options).keys() & options_of("trend") or given.get("basis") == "trend"
    if given.get("id") is not None:
        if given.get("design") not in (None, "paired"):
            raise InputError("--id matches the rows of long data into pairs, so it goes with --paired.")
        return "paired"
    return given.get("design") or ("trend" if wants_trend else saved.design)


def analyze_input(options: Namespace) -> tuple[Analysis, TestState]:
    """Read the command's table, and return its chi-squared analysis with its saved settings.

    An option on the command line overrides the saved setting.
    """
    table, expected, saved = read_input(options)
    key = _chosen_design(options, saved)
    stated = saved.read_options(options_of(key)) | _given_options(options)
    estimated = saved.estimated if options.estimated is None else options.estimated
    orders = {name: vars(options).get(name) for name in ("row_order", "column_order")}
    design = design_for(table, expected, estimated, key, **orders, **stated)
    delta = saved.delta if options.delta is None else options.delta
    alpha = check_alpha(saved.alpha if options.alpha is None else options.alpha)
    return analyze_design(design, delta, alpha, "yates" in options and (options.yates or saved.yates)), saved
