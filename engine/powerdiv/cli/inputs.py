"""The table that a command is about, with its settings."""

import sys
from argparse import Namespace
from dataclasses import fields, replace

from powerdiv.answer.analysis import Analysis, analyze
from powerdiv.basics.limits import MAX_FILE_BYTES
from powerdiv.cli.output import watching
from powerdiv.documents.document import TestState
from powerdiv.documents.document_file import is_document, load_document
from powerdiv.reading.options import ReadOptions
from powerdiv.reading.reader import open_source, read
from powerdiv.reading.source import read_bytes
from powerdiv.statistic.table import Table


def read_input(options: Namespace) -> tuple[Table, list[float] | None, TestState]:
    """The table, its expected proportions, and the settings that apply where the command line gives none."""
    if is_document(options.file):
        document = load_document(options.file)
        draft, state = document.table, document.test
        state = replace(state, estimated=0) if draft.shares is None else state
        return draft.table(), options.expected or draft.weights(), state
    chosen = ReadOptions(
        **{field.name: getattr(options, field.name) for field in fields(ReadOptions) if field.name in options}
    )
    content = sys.stdin.buffer.read(MAX_FILE_BYTES + 1) if options.file == "-" else read_bytes(options.file)
    with watching("Reading") as watch:
        return read(open_source(content, chosen), chosen, watch).table, options.expected, TestState()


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
