"""The buttons above a grid."""

from PySide6.QtWidgets import QWidget

from powerdiv_gui.widgets.basics import button, holder, menu_button, row
from powerdiv_gui.widgets.grid import COLUMNS, ROWS, Grid


def grid_tools(grid: Grid) -> QWidget:
    more = menu_button("More", "Remove, rename, merge, transpose or copy", grid.fill_menu)
    add_row = button("+ Row", lambda: grid.insert(ROWS), "Add a row")
    return holder(row(add_row, button("+ Column", lambda: grid.insert(COLUMNS), "Add a column"), more))
