"""This module decides where each key moves the grid's cursor. It follows Excel, with the labels as frozen panes."""

from PySide6.QtCore import Qt

from powerdiv_gui.widgets.grid.model import GridModel
from powerdiv_gui.widgets.grid.places import FOOTER, LABELS, Place, entry_at

_Key = Qt.Key

ENTER = (_Key.Key_Return, _Key.Key_Enter)
TABS = (_Key.Key_Tab, _Key.Key_Backtab)
# For each arrow key, the axis that it moves along (0 changes the row, 1 the column) and its direction.
ARROWS = {_Key.Key_Up: (0, -1), _Key.Key_Down: (0, 1), _Key.Key_Left: (1, -1), _Key.Key_Right: (1, 1)}
MOVES = (*ENTER, *TABS, *ARROWS, _Key.Key_Home, _Key.Key_End, _Key.Key_PageUp, _Key.Key_PageDown)


def moved(place: Place, side: int, at: int) -> Place:
    """Return the place with its row (`side` 0) or its column (`side` 1) replaced by `at`."""
    return (place[0], at) if side else (at, place[1])


class Cursor:
    """The grid's current cell, `place`, with what must be remembered between keys to move it as Excel does."""

    def __init__(self, sheet: GridModel) -> None:
        self._sheet = sheet
        self.put((0, 0))

    def put(self, place: Place) -> None:
        """Move the cursor to this place, and forget any earlier presses of Tab or End."""
        self.place = place
        # The column in which a run of tabs began, and where End was pressed.
        self._tabbed_from: int | None = None
        self._ended_from: Place | None = None

    def press(self, key: Qt.Key, shift: bool, control: bool, page: int) -> None:
        """Move the cursor as this navigation key requires. `page` is the number of rows in view."""
        here, tabbed_from, ended_from = self.place, self._tabbed_from, self._ended_from
        way = -1 if shift or key == _Key.Key_Backtab else 1
        last_row, last_column = (size - 1 for size in self._sheet.extent)
        if key in TABS:
            self.put(self._step(here, 1, way))
            self._tabbed_from = here[1] if tabbed_from is None and way > 0 else tabbed_from
        elif key in ENTER:
            self.put(self._step(here if tabbed_from is None or way < 0 else (here[0], tabbed_from), 0, way))
        elif key in ARROWS and (control or ended_from):
            self.put(self._edge(ended_from or here, *ARROWS[key]))
        elif key in ARROWS:
            side, way = ARROWS[key]
            # Only an arrow leads on to the expected shares, so that no run of counts can end up there.
            footer = moved(here, side, FOOTER)
            at_shares = way > 0 and here[side] == self._sheet.size[side] - 1 and self._sheet.is_share(footer)
            self.put(footer if at_shares else self._step(here, side, way))
        elif key == _Key.Key_Home:
            self.put((0, 0) if control else (here[0], 0))
        elif key == _Key.Key_End:
            self.put((last_row if control else here[0], last_column))
            self._ended_from = None if control else here
        elif key == _Key.Key_PageUp:
            self.put((max(min(here[0], last_row + 1) - page, min(here[0], 0)), here[1]))
        elif here[0] != FOOTER:
            self.put((max(min(here[0] + page, last_row), here[0]), here[1]))

    def _step(self, place: Place, side: int, way: int) -> Place:
        """Return the next place in this direction. The cursor never wraps: the sheet grows, up to its limit."""
        if place[side] == FOOTER:
            return place if way > 0 else moved(place, side, self._sheet.size[side] - 1)
        return moved(place, side, min(max(place[side] + way, LABELS), self._sheet.limits[side] - 1))

    def _edge(self, place: Place, side: int, way: int) -> Place:
        """Return where Ctrl with an arrow key leads, within the cells in use.

        That is the end of the current run of filled cells, or else the start of the next run.
        """
        size = self._sheet.extent[side]
        ahead = range(place[side] + 1, size) if way > 0 else range(min(place[side], size) - 1, -1, -1)
        if not ahead:
            return self._step(place, side, way) if way < 0 else place

        def is_filled(at: int) -> bool:
            return bool(entry_at(self._sheet.editable, moved(place, side, at)))

        if place[side] > LABELS and is_filled(place[side]) and is_filled(ahead[0]):
            return moved(place, side, next((at - way for at in ahead if not is_filled(at)), ahead[-1]))
        return moved(place, side, next(filter(is_filled, ahead), ahead[-1]))
