"""This module lists the designs that a table can be given, and makes the changes that choosing one needs."""

from dataclasses import dataclass, replace
from functools import cache
from typing import Literal, cast, get_args

import numpy as np

from powerdiv.answer.findings import is_linear_test
from powerdiv.answer.verdict import Basis
from powerdiv.basics.errors import InputError
from powerdiv.designs.linear_test import LinearTestKey
from powerdiv.designs.registry import IN_LAYERS, OFFERS, DesignKey, takes_no_survey
from powerdiv.documents.model.settings import OWN_TABLE, Lapse, TestState, lapsed, views_of
from powerdiv.documents.model.sources import SavedReading
from powerdiv.documents.model.tabulation import Tabulation
from powerdiv.documents.question.label_scores import with_first_scores
from powerdiv.documents.sheet.editable_table import EditableTable
from powerdiv.documents.sheet.layers import layered, pooled
from powerdiv.statistic.table import Table

# These are the choices of design. "layers" is stored in the table, and every other choice in `TestState.design`.
TableKind = Literal[DesignKey, "layers"]

_LAYERS = "Groups in layers"
_IN_LAYERS: dict[TableKind, str] = {
    "layers": _LAYERS,
    **{key: offer.label for key, offer in IN_LAYERS.items()},
}
# No law with a fixed number of classes has as many as this.
_LONG_LINE = 12


@dataclass(frozen=True)
class DesignChange:
    """The table and the test settings that result from choosing a design.

    `description` names the step for Undo, and `message` tells the user what became of the counts.
    """

    editable: EditableTable
    state: TestState
    description: str = "changing the design"
    message: str = ""


def chosen(editable: EditableTable, state: TestState) -> TableKind:
    """Return the current choice of design, which is "layers" for a layered table with no layered design of its own."""
    return "layers" if editable.is_layered and state.design not in _IN_LAYERS else state.design


def uses_shares(kind: TableKind) -> bool:
    """Return whether a choice of design uses the expected shares of a one-way table."""
    return kind == "auto"


def takes_id(kind: TableKind) -> bool:
    """Return whether a choice of design can pair raw data in long form by an ID column."""
    return any(key == kind and offer.takes_id for key, offer in OFFERS.items())


def options(editable: EditableTable, kind: TableKind, has_cases: bool = False) -> dict[TableKind, str]:
    """Return the designs to offer for a table, each with its label in the menu.

    They are those that fit the table's shape, and the current choice `kind`. A blank sheet is offered every design.
    If `has_cases` is true, designs that take an ID are offered for any two-way table, since raw data in long form
    has the right shape only once it is matched by ID.
    """
    if len(editable.layers) > 1:
        return {"auto": "Pool the layers", **_IN_LAYERS}
    is_open, is_one_way = editable.is_just_begun, editable.shares is not None
    default = "Independence or fit" if is_open else "Goodness of fit" if is_one_way else "Independent groups"
    fitting = list(OFFERS) if is_open else _fitting(editable)
    found: dict[TableKind, str] = {"auto": default}
    for key, offer in OFFERS.items():
        if key == kind or key in fitting or (offer.takes_id and has_cases and not is_one_way):
            found[key] = _IN_LAYERS.get(key, offer.label) if editable.is_layered else offer.label
    if is_open or not is_one_way:
        found["layers"] = _LAYERS
    return found


def _fitting(editable: EditableTable) -> list[DesignKey]:
    try:
        table = (pooled(editable) if editable.is_layered else editable).table()
    except InputError:
        return []
    return [key for key, offer in OFFERS.items() if offer.kind.suits(table)]


def choose(editable: EditableTable, state: TestState, kind: TableKind) -> DesignChange:
    """Return the change that gives a table the design `kind`, dividing it into layers or pooling them as needed.

    Raise InputError if the table has survey weights and the design cannot take them.
    """
    if kind == chosen(editable, state):
        return DesignChange(editable, state)
    if editable.survey and kind != "auto":
        raise takes_no_survey("layers" if kind == "layers" else OFFERS[kind].name)
    keeps_layers = editable.is_layered and kind in _IN_LAYERS
    state = state_for_design(editable, state, "auto" if kind == "layers" else kind)
    if keeps_layers:
        return DesignChange(editable, state)
    if kind == "layers":
        return DesignChange(layered(editable), state)
    if (count := len(editable.layers)) > 1:
        message = f"Added the {count} layers together into one table. Undo brings them back."
        return DesignChange(pooled(editable), state, "pooling the layers", message)
    return DesignChange(pooled(editable) if editable.is_layered else editable, state)


def state_for_design(editable: EditableTable, state: TestState, key: DesignKey) -> TestState:
    """Return the test settings with the design `key`, and with scores from the labels where they apply.

    A design that is named after its `LinearTest`, such as trend, is chosen for the sake of that test. So that test
    becomes the basis of the verdict.
    """
    basis: Basis = "auto" if is_linear_test(state.basis) else state.basis
    if key in get_args(LinearTestKey):
        basis = cast(LinearTestKey, key)
    return with_first_scores(editable, replace(state, design=key, basis=basis))


def for_new_table(editable: EditableTable, old: TestState) -> TestState:
    """Return the test settings for a table that replaces another, whose settings were `old`.

    The design carries over, but the choices that were made for the old table do not. The tabs and curves carry over
    too, unless the old table was an example.
    """
    fresh = lapsed(old, *(event for event in Lapse if event != Lapse.NEVER))
    if old.tip:
        fresh = replace(fresh, curves=OWN_TABLE.curves, **views_of(OWN_TABLE))
    fresh = replace(fresh, design="auto")
    return (
        fresh
        if editable.is_layered and old.design not in _IN_LAYERS
        else state_for_design(editable, fresh, old.design)
    )


def for_tabulation(reading: SavedReading | None, tabulation: Tabulation, state: TestState) -> TestState:
    """Return the test settings with Benford's law as the design if the table counts first digits.

    That is the only purpose of counting amounts by first digit. For any other table, the settings are unchanged.
    """
    is_digits = (
        reading and tabulation.rows and tabulation.rows == reading.first_digits and not tabulation.columns
    )
    return replace(state, design="benford") if is_digits else state


def is_unfinished(editable: EditableTable, kind: TableKind) -> bool:
    """Return whether the first row or column may be incomplete, so that it is too early to report a misfit."""
    rows, columns = len(editable.table_rows), len(editable.span[1])
    if kind == "auto" or min(rows, columns) > 1 or np.isnan(editable.counts).any():
        return False
    length = None if kind == "layers" else _full_length(kind)
    return length is None or rows * columns < length


@cache
def _full_length(key: DesignKey) -> int | None:
    """Return the number of classes that completes a one-way table for a design, or None if it takes none.

    That is all the classes of a law that has a fixed number, or the fewest that a law with no upper limit can take.
    """
    fitting = [size for size in range(2, _LONG_LINE + 1) if OFFERS[key].kind.suits(Table(np.ones(size)))]
    return (fitting[0] if _LONG_LINE in fitting else fitting[-1]) if fitting else None
