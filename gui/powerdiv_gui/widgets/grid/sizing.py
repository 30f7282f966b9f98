"""This module sizes the grid's rows and columns so that every number and label has the room that it needs."""

from collections.abc import Iterable

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QTableView

from powerdiv_gui.theme import theme
from powerdiv_gui.widgets.grid.model import GridModel
from powerdiv_gui.widgets.grid.painting import MOST_LINES, PADDING, Labels, corner_text, wrapping
from powerdiv_gui.widgets.grid.places import Place

_ROOM = 2 * PADDING + 3
_LONGEST_NUMBER = 28


class Sizer(QObject):
    """The object that sets the sizes of a grid's rows, columns and headers.

    A column is as wide as the user dragged it or as its label needs, but never narrower than a number in view.
    """

    def __init__(self, grid: QTableView, sheet: GridModel, rows: Labels, columns: Labels) -> None:
        super().__init__(grid)
        self._grid, self._sheet, self._rows, self._columns = grid, sheet, rows, columns
        # Sizes that the user dragged, at a zoom of 1: the columns' widths, the rows' heights and their labels' width.
        self._widths: dict[int, float] = {}
        self._heights: dict[int, float] = {}
        self._label_width: float | None = None
        self._fitted: object = None
        self._is_fitting, self._top = False, 0
        columns.sectionResized.connect(lambda at, _, size: self._dragged(self._widths, at, size))
        rows.sectionResized.connect(lambda at, _, size: self._dragged(self._heights, at, size))
        columns.sectionHandleDoubleClicked.connect(lambda at: self._dragged(self._widths, at, None))
        rows.widened.connect(self._widen_labels)
        grid.horizontalScrollBar().valueChanged.connect(self.fit)
        grid.verticalScrollBar().valueChanged.connect(self._scrolled_down)

    def _scrolled_down(self, top: int) -> None:
        """Widen the columns for the rows that scrolled into view. After a step of one row, only an end row is new."""
        grid, sheet, before, self._top = self._grid, self._sheet, self._top, top
        if abs(top - before) > 1:
            self.fit()
            return
        bottom, right = grid.rowAt(grid.viewport().height()), grid.columnAt(grid.viewport().width())
        bottom, right = (size if at < 0 else at for at, size in zip((bottom, right), sheet.size, strict=True))
        columns = range(max(grid.columnAt(0), 0), right + 1)
        self.make_room(
            sheet.place_of(i, j) for i in ((top,) if top < before else (bottom - 1, bottom)) for j in columns
        )

    def forget(self) -> None:
        """Discard the sizes that the user dragged, so that the next `fit` measures everything again."""
        self._widths, self._heights, self._label_width, self._fitted = {}, {}, None, None

    def _dragged(self, sizes: dict[int, float], at: int, size: int | None) -> None:
        if not self._is_fitting:
            sizes.pop(at, None)
            sizes.update({at: size / theme().look.zoom} if size else {})
            self._fitted = None
            self.fit()

    def _widen_labels(self, width: int) -> None:
        self._label_width = min(max(width, 40), self._grid.width() - 80) / theme().look.zoom
        self._fitted = None
        self.fit()

    def fit(self) -> None:
        """Size the rows and columns for their labels, if those or the space changed, and then for the numbers in
        view.
        """
        if self._is_fitting:
            return
        self._is_fitting = True
        sheet, editable = self._sheet, self._sheet.editable
        labels = (
            editable.row_labels,
            editable.column_labels,
            corner_text(sheet),
            editable.is_one_row,
            editable.is_one_column,
            editable.headings,
            sheet.has_shares,
        )
        fitted = (
            labels,
            self._grid.width(),
            tuple(sheet.size),
            sheet.view is None,
            editable.survey is None,
            theme().look,
            self._grid.font().pixelSize(),
        )
        if fitted != self._fitted:
            self._fitted = fitted
            self._fit_labels()
        self._fit_numbers()
        self._is_fitting = False

    def _fit_labels(self) -> None:
        sheet, look, metrics = self._sheet, theme().look, self._grid.fontMetrics()
        rows, columns = (
            [sheet.name(side, sheet.place_of(k, k)[side]) for k in range(sheet.size[side] + 1)]
            for side in (0, 1)
        )

        def width(text: str, one_line: int) -> int:
            """Return a label's width on one line if that is at most `one_line`, or else its width when wrapped.

            The wrapped width aims to hold the longest word, and the whole label in a few lines.
            """
            whole, word = (metrics.horizontalAdvance(part) for part in (text, max(text.split(" "), key=len)))
            wrapped = min(max(word, min(whole * 3 // 5, look.size(120)), whole * 3 // 10), look.size(190))
            return _ROOM + (whole if whole <= look.size(one_line) else wrapped)

        def height(text: str, within: int) -> int:
            return min(wrapping(metrics, text, within)[1], MOST_LINES * metrics.height()) + look.size(7)

        # Labels wrap if the table would not fit otherwise: first those of the columns, and then the rows'.
        for one_line, row_line, least in ((140, 250, 72), (0, 200, 52), (0, 110, 48)):
            widths = [
                look.size(self._widths[j])
                if j in self._widths
                else max(width(name, one_line), look.size(least))
                for j, name in enumerate(columns)
            ]
            across = max(*(width(name, row_line) for name in set(rows)), width(corner_text(sheet), one_line))
            across += across // 6 * sheet.editable.is_layered  # Headings are bold.
            across = look.size(self._label_width) if self._label_width else across
            if across + sum(widths) <= self._grid.width() - look.size(12):
                break
        for j, size in enumerate(widths):
            self._columns.resizeSection(j, size)
        for i, name in enumerate(rows):
            self._rows.resizeSection(i, max(height(name, across), look.size(self._heights.get(i, 0))))
        self._rows.thickness = across
        self._columns.thickness = max(height(corner_text(sheet), across), *map(height, columns, widths))
        self._grid.updateGeometries()

    def make_room(self, places: Iterable[Place]) -> None:
        """Widen any column that is too narrow for the text at one of these places."""
        was_fitting, self._is_fitting = self._is_fitting, True
        measure = self._grid.fontMetrics().horizontalAdvance
        for column, text in {(place[1], self._sheet.shown(place)[:_LONGEST_NUMBER]) for place in places}:
            section = min(column, self._sheet.size[1])
            if (needed := measure(text) + _ROOM) > self._columns.sectionSize(section):
                self._columns.resizeSection(section, needed)
        self._is_fitting = was_fitting

    def _fit_numbers(self) -> None:
        grid, sheet = self._grid, self._sheet
        top, bottom = max(grid.rowAt(0), 0), grid.rowAt(grid.viewport().height())
        rows = range(top, (sheet.size[0] if bottom < 0 else bottom) + 1)
        for j in range(max(grid.columnAt(0), 0), sheet.size[1] + 1):
            if grid.columnViewportPosition(j) > grid.viewport().width():
                break
            self.make_room(sheet.place_of(i, j) for i in rows)
