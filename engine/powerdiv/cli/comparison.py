"""This module carries out `powerdiv compare`, which tests many variables of raw data against one grouping."""

import shlex
from argparse import Namespace
from typing import Any

from powerdiv.answer.result import Settings
from powerdiv.basics.errors import InputError
from powerdiv.cli.inputs import content_of, read_options
from powerdiv.cli.output import Answer, conclusion_keys, controlled, whole_if_possible
from powerdiv.documents.file.document_file import is_document
from powerdiv.reading.formats.opening import open_source
from powerdiv.reading.options import as_arguments
from powerdiv.report.comparison import Compared, comparison_of
from powerdiv.report.measures.parts import p_keys
from powerdiv.report.model import Block, Paragraph
from powerdiv.report.tables.comparison_tables import comparison_blocks


def run(options: Namespace) -> Answer:
    """Read the raw data, test each variable against the groups, and return the JSON data and the text report."""
    if is_document(options.file):
        raise InputError("A comparison needs the file of raw data. A document keeps only counts.")
    chosen, settings = read_options(options), Settings(options.delta, options.alpha, seed=options.seed)
    content = content_of(options.file)
    with controlled("Comparing") as control:
        source = open_source(content, chosen, control.part(0, 0))
        found = comparison_of(source, chosen, options.variables, settings, control)
    others = {each.description: as_arguments(each.options) for each in found.alternatives}
    data = {
        "groups": found.groups,
        "sizes": list(map(whole_if_possible, found.sizes.tolist())),
        "delta": settings.delta,
        "alpha": settings.alpha,
        "variables": list(map(_variable_keys, found.variables)),
        "left_out": [{"name": each.name, "reason": each.reason} for each in found.left_out],
        "subgroup": found.subgroup,
        "notes": found.notes,
        "alternatives": [{"description": text, "options": words} for text, words in others.items()],
    }
    doubts: list[Block] = [Paragraph(f"{text}? Add {shlex.join(words)}") for text, words in others.items()]
    return data, doubts + (comparison_blocks(found) or [Paragraph("There is no other column to compare.")])


def _variable_keys(each: Compared) -> dict[str, Any]:
    """Return the JSON object for one variable of a comparison."""
    analysis = each.conclusion.analysis
    return {
        "name": each.name,
        "title": each.title,
        "labels": each.labels,
        "counts": [list(map(whole_if_possible, row)) for row in each.counts.tolist()],
        "missing": list(map(whole_if_possible, each.missing.tolist())),
        "statistic": analysis.statistic,
        "df": analysis.df,
        **p_keys(analysis.tail),
        "conclusion": conclusion_keys(each.conclusion),
        **each.conclusion.measures,
        "cramers_v": each.cramers_v,
        "smd": each.smd,
        "holm": each.holm and each.holm.p,
        "fdr": each.fdr and each.fdr.p,
        "notes": each.conclusion.notes,
    }
