"""This module builds the menu that restricts an analysis to a subgroup of the cases."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QMenu

from powerdiv.documents.data.dataset import Dataset
from powerdiv.documents.model.tabulation import Tabulation
from powerdiv_gui.widgets.basics import add_tick, literal


def fill_filter(
    menu: QMenu, dataset: Dataset, tabulation: Tabulation, choose: Callable[[Tabulation], object]
) -> None:
    """Fill the menu with a submenu of checkable values for each categorical variable.

    The filter keeps the cases that have a ticked value, and a variable with no value ticked sets no condition.
    Choosing an entry calls `choose` with the changed tabulation.
    """
    for old in menu.findChildren(QMenu):  # Clearing a menu leaves its submenus.
        old.deleteLater()
    add_tick(menu, "All cases", not tabulation.where, partial(choose, tabulation.unfiltered()))
    menu.addSeparator()
    kept = {condition.column: condition.values for condition in tabulation.where}
    for key in dataset.categorical(tabulation):
        names, ticked = dataset.names(tabulation, key), kept.get(key, ())
        names |= {value: value for value in ticked if value not in names}
        chosen = f": {', '.join(names[value] for value in ticked)}" if ticked else ""
        values = menu.addMenu(literal(f"{key}{chosen}"))
        for value, name in names.items():
            add_tick(values, name, value in ticked, partial(_toggle, choose, tabulation, key, value))


def _toggle(choose: Callable[[Tabulation], object], tabulation: Tabulation, key: str, category: str) -> None:
    choose(tabulation.toggled(key, category))


def filter_title(tabulation: Tabulation) -> str:
    """Return the text for the filter's button, which says whether all the cases are used or only some."""
    return "Some cases" if tabulation.where else "All cases"
