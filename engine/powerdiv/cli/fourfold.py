"""This module adds the N − 1 chi-squared test and the unconditional exact test of a 2×2 table to `powerdiv test`."""

from argparse import Namespace
from typing import Any

from powerdiv.answer.analysis import Analysis
from powerdiv.answer.followup.fourfold import n_minus_1
from powerdiv.basics.errors import OutOfReach
from powerdiv.basics.notes import Note
from powerdiv.cli.output import controlled
from powerdiv.exact.unconditional import unconditional_p
from powerdiv.report.measures.parts import p_keys, tail_keys
from powerdiv.report.model import Block
from powerdiv.report.tables.fourfold_tables import fourfold_tests


def fourfold(analysis: Analysis, options: Namespace) -> tuple[dict[str, Any], list[Block], list[Note]]:
    """Return the JSON keys, report blocks and notes for the further tests of a 2×2 table.

    The keys include the N − 1 test wherever it applies. The unconditional test is run only with `--unconditional`,
    and a note gives the reason if it is out of reach.
    """
    design = analysis.design
    keys = {"n_minus_1": tail_keys(n_minus_1(design))} if "fourfold" in design.follow_ups else {}
    if not options.unconditional:
        return keys, [], []
    try:
        with controlled("The unconditional test", options.time_limit) as control:
            p = unconditional_p(design, analysis.delta, control)
    except OutOfReach as reason:
        note = Note("exact-out-of-reach", f"The unconditional test has no p-value. {reason}")
        return keys | {"unconditional": None}, [fourfold_tests(analysis, "")], [note]
    return keys | {"unconditional": p_keys(p)}, [fourfold_tests(analysis, p)], []
