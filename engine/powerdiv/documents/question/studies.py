"""This module turns a document's settings, as typed, into a partition of the statistic or a simulation's settings."""

from dataclasses import replace
from typing import Any

from powerdiv.answer.followup.partition import Partition, partition
from powerdiv.basics.errors import InputError
from powerdiv.basics.parsing import parse_list
from powerdiv.designs.design import Design
from powerdiv.documents.model.settings import SimulationState, TestState
from powerdiv.documents.question.engine_inputs import stated_weights
from powerdiv.documents.sheet.editable_table import EditableTable
from powerdiv.planning.population import ALTUN_DELTAS
from powerdiv.planning.simulation import SimulationSettings
from powerdiv.statistic.family import member, parse_delta
from powerdiv.statistic.table import Table


def partition_of(design: Design, state: TestState) -> Partition:
    """Return the partition of the statistic, at the δ and the row and column proportions in `state`."""
    rows = stated_weights(state.row_margins, "A row proportion")
    return partition(design, state.delta, rows, stated_weights(state.column_margins, "A column proportion"))


def settings_of(state: SimulationState) -> SimulationSettings:
    """Return the Simulation page's settings, parsed and checked, or raise InputError."""
    sizes, deltas = sorted(parse_list(state.sizes, "n")), parse_list(state.deltas, "δ", parse_delta)
    return SimulationSettings.checked(
        sizes, deltas, state.replications, state.alpha, state.seed, state.fisher
    )


def which_delta(design: Design, state: TestState) -> tuple[EditableTable, dict[str, Any]]:
    """Return the population and the settings for a simulation of which δ holds its level for this table.

    The population is the table's expected proportions under H₀, and the sample size is its n. So the answer depends
    on the margins, and cannot depend on the table's own p-value.
    """
    if design.estimated:
        raise InputError("A simulation cannot estimate parameters, so it cannot choose δ for this test.")
    if not design.is_plain_table:
        raise InputError(f"A simulation draws one plain table, so it cannot choose δ for a {design.title}.")
    null = EditableTable.of(Table(design.expected, design.row_labels, design.column_labels)).rescaled()
    if design.is_one_way:
        shares = tuple(text for row in null.cells for text in row)
        null = replace(null, column_shares=shares) if null.is_one_row else replace(null, row_shares=shares)
    n = max(round(design.n), 1)
    return null, {
        "sizes": str(n),
        "shown_n": n,
        "deltas": ", ".join(member(delta).written for delta in ALTUN_DELTAS),
        "replications": 100_000 if design.observed.size <= 100 else 10_000,
        "alpha": state.alpha,
        "fisher": False,
    }
