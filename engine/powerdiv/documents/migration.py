"""Bringing the content of an older .powerdiv file up to date, before it is checked."""

from typing import Any

from powerdiv.basics.parsing import split_list
from powerdiv.documents.document import SimulationState
from powerdiv.reading.counts import is_blank


def from_version_1(content: dict[str, Any]) -> None:
    """Expected shares were a page's setting, and the size of a table was stated.

    Content of the wrong shape is left as it is, for the check that follows to name.
    """
    test, power, simulation = (content.get(page) for page in ("test", "power", "simulation"))
    if isinstance(simulation, dict) and simulation.get("expected") and "design" not in simulation:
        first = SimulationState().design
        simulation["design"] = {
            "cells": list(map(list, first.cells)),
            "row_labels": list(first.row_labels),
            "column_labels": list(first.column_labels),
            "source": first.source,
        }
    for page, holder, key in (
        (test, content, "table"),
        (power, power, "matrix"),
        (simulation, simulation, "design"),
    ):
        draft = holder.get(key) if isinstance(holder, dict) else None
        cells = draft.get("cells") if isinstance(draft, dict) else None
        if not (isinstance(draft, dict) and isinstance(cells, list) and cells and all(map(_is_row, cells))):
            continue
        is_column = len(cells[0]) == 1 < len(cells)
        if isinstance(page, dict) and isinstance(page.get("expected"), str):
            draft["row_shares" if is_column else "column_shares"] = split_list(page.pop("expected"))
        # A blank at the end of a single row or column was a category with no cases.
        is_typed = not all(is_blank(text) for row in cells for text in row)
        if (is_column or len(cells) == 1) and is_typed and is_blank(cells[-1][-1]):
            cells[-1][-1] = "0"


def _is_row(row: object) -> bool:
    return isinstance(row, list) and bool(row) and all(isinstance(text, str) for text in row)
