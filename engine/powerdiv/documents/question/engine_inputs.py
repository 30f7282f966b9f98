"""This module turns a table and its settings, as typed, into the design and the settings that the engine takes."""

from typing import Any

from powerdiv.answer import result
from powerdiv.basics.errors import InputError
from powerdiv.basics.parsing import parse_list, split_list
from powerdiv.designs.design import Design
from powerdiv.designs.registry import IN_LAYERS, DesignKey, design_for, options_of
from powerdiv.documents.model.document import TableAnalysis
from powerdiv.documents.model.settings import TestState
from powerdiv.documents.question.category_settings import SIDES, UNSTATED, field_name, listed_categories
from powerdiv.documents.sheet.editable_table import EditableTable


def stated_weights(text: str, name: str) -> list[float] | None:
    """Parse a typed list of proportions, or return None for blank text, which stands for equal shares.

    `name` says what an entry is, for error messages.
    """
    return parse_list(text, name) if text.strip() else None


def design_key(editable: EditableTable, state: TestState) -> DesignKey:
    """Return the key of the design in force, which is "auto" if the chosen one cannot take the table's layers."""
    return state.design if not editable.is_layered or state.design in IN_LAYERS else "auto"


def stated_options(editable: EditableTable, state: TestState, key: DesignKey) -> dict[str, Any]:
    """Return the parsed options that the user typed for a design.

    Raise InputError, naming the category, if one still needs a score.
    """
    for side in SIDES:
        if (name := field_name("scores", side)) in options_of(key):
            for label, text in zip(
                listed_categories(editable, side), split_list(getattr(state, name)), strict=False
            ):
                if text == UNSTATED:
                    raise InputError(f"“{label}” has no score. Type one in place of the question mark.")
    return state.read_options(options_of(key))


def design_of(editable: EditableTable, state: TestState) -> Design:
    """Return the design to test, built from a table and its settings, or raise InputError.

    Settings that belong to other designs are ignored.
    """
    key = design_key(editable, state)
    if key != "auto" or editable.shares is None:
        return design_for(editable.table(), key=key, **stated_options(editable, state, key))
    return design_for(editable.table(), editable.weights(), state.estimated)


def answer_settings(state: TestState) -> result.Settings:
    """Return the settings that `result.answer` takes, such as δ, α and the alternative."""
    return result.Settings(
        state.delta,
        state.alpha,
        state.yates,
        state.basis,
        state.seed,
        alternative=state.alternative,
        saved_format=state.saved_format,
    )


def first_answer(analysis: TableAnalysis) -> result.Result | None:
    """Return a table's immediate result, before any slow work, or None if it cannot be tested as it stands."""
    try:
        return result.answer(design_of(analysis.table, analysis.test), answer_settings(analysis.test))
    except InputError:
        return None
