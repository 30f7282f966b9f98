"""What a table can be said to be, and what saying so changes."""

from dataclasses import dataclass, replace
from typing import Literal, get_args

import numpy as np

from powerdiv.basics.errors import InputError
from powerdiv.designs.companion import CompanionKey
from powerdiv.designs.registry import OFFERS, DesignKey, Law
from powerdiv.documents.document import TestState
from powerdiv.documents.draft import Draft
from powerdiv.documents.stacking import layered, pooled

# Layers belong to the sheet, and the other designs to the settings.
Kind = Literal[DesignKey, "layers"]

_LAYERS = "Groups in layers"


@dataclass(frozen=True)
class Change:
    """`description` names the step for Undo, and `message` says what became of the counts."""

    draft: Draft
    state: TestState
    description: str = "changing the design"
    message: str = ""


def chosen(draft: Draft, state: TestState) -> Kind:
    return "layers" if draft.is_layered else state.design


def uses_shares(kind: Kind) -> bool:
    return kind == "auto"


def options(draft: Draft, kind: Kind) -> dict[Kind, str]:
    """What fits the table's shape, and the current choice. A blank sheet can become anything."""
    if len(draft.layers) > 1:
        return {"auto": "Pool the layers", "layers": _LAYERS}
    is_open, is_one_way = draft.is_just_begun, draft.shares is not None
    default = "Groups or shares" if is_open else "Stated shares" if is_one_way else "Independent groups"
    fitting = list(OFFERS) if is_open else _fitting(draft)
    found: dict[Kind, str] = {"auto": default}
    for key, offer in OFFERS.items():
        if key == kind or key in fitting:
            found[key] = offer.label
    if is_open or not is_one_way:
        found["layers"] = _LAYERS
    return found


def _fitting(draft: Draft) -> list[DesignKey]:
    try:
        table = (pooled(draft) if draft.is_layered else draft).table()
    except InputError:
        return []
    return [key for key, offer in OFFERS.items() if offer.kind.suits(table)]


def choose(draft: Draft, state: TestState, kind: Kind) -> Change:
    if kind == chosen(draft, state):
        return Change(draft, state)
    basis = "auto" if state.basis in get_args(CompanionKey) else state.basis
    state = replace(state, design="auto" if kind == "layers" else kind, basis=basis)
    if kind == "layers":
        return Change(layered(draft), state)
    if (count := len(draft.layers)) > 1:
        message = f"Added the {count} layers together into one table. Undo brings them back."
        return Change(pooled(draft), state, "pooling the layers", message)
    return Change(pooled(draft) if draft.is_layered else draft, state)


def is_unfinished(draft: Draft, kind: Kind) -> bool:
    """Whether the first row or column may still be being typed, so that not fitting the design is no fault yet."""
    rows, columns = len(draft.table_rows), len(draft.span[1])
    if kind == "auto" or min(rows, columns) > 1 or np.isnan(draft.counts).any():
        return False
    return kind not in get_args(Law) or rows * columns < (9 if kind == "benford" else 3)
