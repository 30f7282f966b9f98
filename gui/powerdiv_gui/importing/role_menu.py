"""This module builds the menu in which the user says what a row or column of a file holds."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QActionGroup
from PySide6.QtWidgets import QMenu, QWidget

from powerdiv.reading.options import ReadOptions
from powerdiv.reading.preview import VARIABLES
from powerdiv.reading.roles import ROLES, Role
from powerdiv_gui.importing.source_view import NAMES

_TITLES = NAMES | {"derived": "Derived, such as percentages", "missing": "Missing answers"}
_Entries = dict[str, ReadOptions]


def role_menu(
    parent: QWidget,
    options: ReadOptions,
    keys: list[str],
    row: int | None,
    column: int | None,
    choose: Callable[[ReadOptions], None],
) -> QMenu:
    """Return the menu of roles for a row, a column or both, which are numbered from 1.

    Each action calls `choose` with new reading options. `keys` identifies each column of raw data in those options.
    """
    parts: dict[str, _Entries] = {}
    if row:
        parts[f"&Row {row}"] = _roles(options, "row_roles", row)
    if column and not options.is_raw_data:
        parts[f"&Column {column}"] = _roles(options, "column_roles", column)
    elif column and column <= len(keys):
        parts[f"&Column {column}"] = _uses(options, keys[column - 1])
    menu = QMenu(parent)
    menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    for title, entries in parts.items():
        inner = menu.addMenu(title) if len(parts) > 1 else menu
        group = QActionGroup(inner)
        for text, chosen in entries.items():
            action = inner.addAction(text, partial(choose, chosen))
            action.setCheckable(True)
            action.setChecked(chosen == options)
            group.addAction(action)
    return menu


def _roles(options: ReadOptions, name: str, number: int) -> _Entries:
    others = {k: role for k, role in getattr(options, name).items() if k != number}
    offered: tuple[Role, ...] = ("ignored",) if options.is_raw_data else ROLES
    choices = {"Automatic": others} | {_TITLES[role]: others | {number: role} for role in offered}
    return {
        title: replace(options, row_roles=roles)
        if name == "row_roles"
        else replace(options, column_roles=roles)
        for title, roles in choices.items()
    }


def _uses(options: ReadOptions, key: str) -> _Entries:
    """Return the menu's entries for a column of raw data, leaving out any that would leave no variable to count."""
    entries = {NAMES[use]: with_column(options, use, key) for use in VARIABLES}
    entries["Not used"] = with_column(options, None, key)
    if entries[NAMES["layers"]].layers != key:
        del entries[NAMES["layers"]]
    return {title: chosen for title, chosen in entries.items() if chosen.rows is not None}


def with_column(options: ReadOptions, use: str | None, key: str | None) -> ReadOptions:
    """Return the options with the column `key` used as the rows, columns, layers or weight.

    A `use` of None leaves the column unused, and a `key` of None leaves the use unfilled. A column has one use, so
    it gives up any other. If it was another of the table's variables, the two are exchanged.
    """
    before = [options.rows, options.columns, options.layers, options.any_weight]
    if options.layers and use in VARIABLES[:3] and key in before[:3]:
        changed: dict[str, Any] = {VARIABLES[before.index(key)]: getattr(options, use), use: key}
        return replace(options, **changed)
    rows, columns, layers, weight = (
        key if each == use else None if old == key else old
        for each, old in zip(VARIABLES, before, strict=True)
    )
    if key is not None and (use, key) in (("rows", options.columns), ("columns", options.rows)):
        rows, columns = options.columns, options.rows
    # Move the variables up to fill any gap, since layers need both rows and columns.
    rows, columns, layers = [*filter(None, (rows, columns, layers)), None, None, None][:3]
    if (use, key) == ("columns", None):
        columns, layers = None, None
    is_same = weight == options.any_weight or options.weight_kind == "survey"
    weighted = options.weighted(weight, options.weight_kind if is_same else "unsaid")
    return replace(weighted, rows=rows, columns=columns, layers=layers)
