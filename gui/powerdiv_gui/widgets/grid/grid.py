"""This module binds the grid to one of the document's tables, and provides the commands that edit that table."""

import contextlib
from collections.abc import Callable, Mapping
from functools import partial

from PySide6.QtCore import QItemSelectionRange, QPoint, Qt, Signal
from PySide6.QtWidgets import QMenu, QPushButton, QWidget

from powerdiv import InputError
from powerdiv.documents.sheet import edits, layers
from powerdiv.documents.sheet.editable_table import EditableTable
from powerdiv.documents.sheet.edits import Axis, Edit
from powerdiv.documents.sheet.layer_pasting import copied_layers, with_block
from powerdiv_gui.conventions import notation
from powerdiv_gui.session import GridPage, Session
from powerdiv_gui.theme import theme
from powerdiv_gui.widgets.basics import menu_button
from powerdiv_gui.widgets.grid.cursor import moved
from powerdiv_gui.widgets.grid.model import CellView, GridModel
from powerdiv_gui.widgets.grid.painting import Labels
from powerdiv_gui.widgets.grid.places import FOOTER, LABELS, Place, as_typed, entry_at, with_entries
from powerdiv_gui.widgets.grid.view import GridView

ROWS, COLUMNS = 0, 1

_WORDS = (("row", "up", "down"), ("column", "left", "right"))


class Grid(GridView):
    """The editable grid for one page's table, whose edits go through the session and can be undone.

    `table_pasted` is emitted with the page and the pasted text when that text is a whole table, with labels or
    totals, which the table reader must interpret. `rearranged` is emitted after rows or columns are moved or
    transposed. In the methods, `side` is ROWS or COLUMNS.
    """

    table_pasted = Signal(str, str)
    rearranged = Signal()

    def __init__(self, session: Session, page: GridPage, name: str) -> None:
        super().__init__(GridModel(session.editable(page), session))
        self.setAccessibleName(name)
        self._session, self._page = session, page
        self.entered.connect(partial(self._enter, "typing"))
        self.cleared.connect(self.clear_cells)
        self.typing.connect(self._note_typing)
        self.block_pasted.connect(self.paste)
        self.nudged.connect(self.nudge)
        self.entry_refused.connect(lambda: session.told.emit("Totals are worked out for you"))
        session.interrupted.connect(lambda: self.end_entry(False))
        session.begun.connect(self.start_afresh)
        theme().changed.connect(self.sizer.fit)
        for labels in self.labels:
            labels.sectionMoved.connect(partial(self._dragged, labels))
        for widget in (self, *self.labels):
            widget.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
            widget.customContextMenuRequested.connect(partial(self._offer, widget))
        if 0 in self.sheet.editable.headings:
            self.select(1, 0)

    def refresh(self, view: CellView | None = None, has_shares: bool = True) -> None:
        """Show the document's current table, or `view` in place of its counts, and resize the cells to fit.

        `has_shares` says whether a table of one row or column shows its expected shares.
        """
        editable, sheet = self._session.editable(self._page), self.sheet
        if editable is sheet.editable and view is sheet.view and has_shares == sheet.has_shares:
            return
        titles = entry_at(sheet.editable, (LABELS, LABELS))
        if touched := sheet.display(editable, view, has_shares):
            self.sizer.make_room(touched)
        else:
            self.sizer.fit()
        if titles != entry_at(editable, (LABELS, LABELS)):
            self.repaint_labels()

    def start_afresh(self) -> None:
        """Reset the sizes of the rows and columns for a new table, and put the cursor in its first cell."""
        self.sizer.forget()
        self.sizer.fit()
        self.select(int(0 in self._session.editable(self._page).headings), 0)

    def change(self, description: str, edit: Callable[[EditableTable], Edit]) -> bool:
        """Apply `edit` to the table as one undo step, and return whether it succeeded. If not, the banner says why."""
        self.end_entry(True)
        try:
            self._session.edit(self._page, edit(self._session.editable(self._page)), description)
        except InputError as error:
            self._session.warned.emit(str(error))
            return False
        return True

    def change_in_place(self, description: str, edit: Callable[[EditableTable], EditableTable]) -> None:
        """Apply an edit that changes cells, labels or titles where they lie, as one undo step."""
        self.change(description, lambda editable: edits.typed(editable, edit(editable)))

    def _enter(self, description: str, texts: Mapping[Place, str]) -> None:
        texts = {place: text for place, text in texts.items() if self.sheet.is_editable(place)}
        self.change_in_place(description, lambda editable: with_entries(editable, texts))

    def _note_typing(self, texts: Mapping[Place, str]) -> None:
        # An invalid entry is ignored here. It is refused, with the reason, when the user finishes it.
        with contextlib.suppress(InputError):
            editable = self.sheet.editable
            self._session.note_typing(
                self._page, edits.typed(editable, with_entries(editable, texts)) if texts else None
            )

    def _spans(self) -> list[QItemSelectionRange]:
        selection = self.selectionModel().selection()
        return [selection.at(place) for place in range(selection.size())]

    def _lines(self, side: int) -> list[int]:
        """Return the indices of the selected rows or columns, or the cursor's if nothing is selected."""
        ends = [(r.left(), r.right()) if side else (r.top(), r.bottom()) for r in self._spans()]
        lines = {self.sheet.place_of(at, at)[side] for first, last in ends for at in range(first, last + 1)}
        return sorted(lines or {self.place[side]})

    def _categories(self, side: int) -> list[int]:
        return [at for at in self._lines(side) if 0 <= at < self.sheet.extent[side]]

    def _among_layers(self, side: int) -> bool:
        return side == ROWS and self.sheet.editable.is_layered

    def add_layer(self) -> None:
        """Add a layer at the end of the table, and put the cursor in its first cell."""
        self.end_entry(True)
        before = self.sheet.editable
        self.entry_wanted.emit()
        self.change_in_place("adding a layer", layers.with_layer_added)
        if self.sheet.editable != before:
            start = self.sheet.editable.sections[-1].start + 1
            self.select(max(start, self.sheet.extent[ROWS]), 0)  # This scrolls all its rows into view.
            self.select(start, 0)
        self.setFocus()

    def insert(self, side: int) -> None:
        """Insert an empty row or column before the first selected one, or at the end if none in use is selected."""
        place = min(self._categories(side), default=self.sheet.extent[side])
        self.change("inserting", lambda editable: edits.inserted(editable, Axis(side), place))
        self.select(*moved((0, 0), side, place))
        self.setFocus()

    def remove(self, side: int) -> None:
        """Remove the selected rows or columns, and keep the cursor within the table."""
        self.change("removing", lambda editable: edits.removed(editable, Axis(side), self._categories(side)))
        self.select(*moved(self.place, side, min(self.place[side], self.sheet.extent[side] - 1)))

    def merge(self, side: int) -> None:
        """Merge the selected rows or columns into one, and move the cursor to it."""
        lines = self._categories(side)
        self.change("merging", lambda editable: edits.merged(editable, Axis(side), lines))
        self.select(*moved(self.place, side, min(lines, default=0)))

    def nudge(self, side: int, way: int) -> None:
        """Move the selected rows or columns by one place: up or left if `way` is -1, and down or right if it is 1."""
        if lines := self._categories(side):
            self._move_lines(side, lines, lines[0] + way)

    def _dragged(self, labels: Labels, section: int, old: int, new: int) -> None:
        """Handle a dragged label by undoing Qt's move of the header section, and moving the table's row or column."""
        if labels.sectionsMoved() and labels.visualIndex(section) != section:
            labels.moveSection(new, old)
            if section < self.sheet.extent[labels.side]:
                self._move_lines(labels.side, [section], new)

    def _move_lines(self, side: int, lines: list[int], place: int) -> None:
        def move(editable: EditableTable) -> Edit:
            nonlocal place
            edit, place = edits.moved(editable, Axis(side), lines, place)
            return edit

        if not self._among_layers(side):
            place = min(max(place, 0), self.sheet.extent[side] - len(lines))
        self.change("moving", move)
        self.select(*moved(self.place, side, place))
        if len(lines) > 1:
            self.stretch_to(moved(self.place, side, place + len(lines) - 1))
        self.rearranged.emit()

    def transpose(self) -> None:
        """Swap the table's rows and columns, as one undo step."""
        if self.change("transposing", edits.transposed):
            self.select(*((1, 0) if self.sheet.editable.is_layered else self.place[::-1]))
            self.rearranged.emit()

    def clear_cells(self) -> None:
        """Empty the selected cells, or the cell or label at the cursor if nothing is selected."""
        places = [
            self.sheet.place_of(i, j)
            for span in self._spans()
            for i in range(span.top(), span.bottom() + 1)
            for j in range(span.left(), span.right() + 1)
        ]
        self.entry_wanted.emit()
        self._enter("clearing", dict.fromkeys(places or [self.place], ""))

    @property
    def _is_all_selected(self) -> bool:
        return all(
            self.selectionModel().isSelected(self.sheet.index_of(place))
            for place in ((0, 0), (FOOTER, FOOTER))
        )

    def copy(self) -> None:
        """Copy the selected cells to the clipboard, with the labels and totals only if everything is selected."""
        from powerdiv_gui.clipboard import copy_table
        from powerdiv_gui.widgets.grid import clipboard

        if self._is_all_selected:
            copy_table(clipboard.whole_table(self.sheet))
        else:
            rows, columns = (self._categories(side) or self._lines(side) for side in (ROWS, COLUMNS))
            copy_table(clipboard.block(self.sheet, rows, columns))

    def cut(self) -> None:
        """Copy the selected cells to the clipboard, and then empty them."""
        self.copy()
        self.clear_cells()

    def paste(self) -> None:
        """Paste the clipboard's text at the selection, as labels, expected shares, layers or a block of counts.

        Text that is none of these is passed on by `table_pasted`, to be read as a whole table.
        """
        from powerdiv.reading.pasting import bare_block
        from powerdiv_gui.clipboard import on_clipboard, table_text, with_column_whole
        from powerdiv_gui.widgets.grid import clipboard

        self.end_entry(True)
        data = on_clipboard()
        text, start = table_text(data), (self._lines(ROWS)[0], self._lines(COLUMNS)[0])
        if self._page == "test":
            self._session.paste_row = None if self._is_all_selected else max(start[0], 0)
        if not text.strip():
            self._session.warned.emit("The clipboard holds no text to paste.")
        elif (LABELS in start or FOOTER in start) and (texts := clipboard.along_edge(text, start)):
            self._enter("pasting", as_typed(texts))
        elif self._page == "test" and self._paste_layers(text):
            return
        elif (cells := bare_block(text := with_column_whole(text, data), notation())) is None:
            self.table_pasted.emit(self._page, text)
        else:
            row, column = (
                self.sheet.extent[side] if at == FOOTER else max(at, 0) for side, at in enumerate(start)
            )
            if self.sheet.editable.is_layered and not (self._is_all_selected and len(cells) > 1):
                self.entry_wanted.emit()
                self.change_in_place("pasting", lambda editable: with_block(editable, cells, row, column))
            else:
                self._paste_block(cells, (row, column))

    def _paste_layers(self, text: str) -> bool:
        """Replace the table if the text was copied from a layered grid, and return whether it was such text.

        Such text does not need the table reader.
        """
        from powerdiv_gui.widgets.grid import clipboard

        try:
            if layers := copied_layers(clipboard.with_counts_read(text)):
                self._session.replace_table(self._page, layers, "pasting")
        except InputError as error:
            self._session.warned.emit(str(error))
            return True
        return layers is not None

    def _paste_block(self, cells: list[list[str]], start: Place) -> None:
        """Paste a block of counts with its top left cell at `start`.

        A block pasted at the first cell of a fully selected table, a blank table or an example replaces that table,
        so that it does not mix with what was there.
        """
        from powerdiv_gui.widgets.grid import clipboard

        editable, texts, shape = (
            self.sheet.editable,
            clipboard.laid_out(cells, start),
            (len(cells), len(cells[0])),
        )
        covers_all = tuple(len(self._categories(side)) for side in (ROWS, COLUMNS)) == self.sheet.extent
        if start != (0, 0) or len(texts) == 1 or not (editable.is_blank or editable.source or covers_all):
            self.entry_wanted.emit()
            self._enter("pasting", texts)
            return
        keeps_labels = not (editable.source or editable.is_layered) and (
            editable.is_blank or shape == editable.shape
        )
        try:
            fresh = (editable if keeps_labels else EditableTable.blank(1, 1)).with_cells(texts)
        except InputError as error:
            self._session.warned.emit(str(error))
        else:
            self._session.replace_table(self._page, fresh, "pasting")

    def fill_menu(self, menu: QMenu) -> None:
        """Add the commands that insert, remove, merge, move, rename, transpose and copy rows and columns."""
        from powerdiv_gui.clipboard import add_copy_actions
        from powerdiv_gui.widgets.grid import clipboard

        if self.sheet.editable.is_layered:
            menu.addAction("Add layer", self.add_layer)
            menu.addSeparator()
        for side, (word, *ways) in enumerate(_WORDS):
            if self._among_layers(side):
                word = "row" if self.sheet.editable.headings.isdisjoint(self._lines(ROWS)) else "layer"
            count, here = len(self._categories(side)), moved((LABELS, LABELS), side, max(self.place[side], 0))
            scope = " in every layer" if self._among_layers(side) and word == "row" else ""
            menu.addAction(f"Insert {word}{scope}", partial(self.insert, side))
            menu.addAction(f"Remove {word}s{scope}", partial(self.remove, side)).setEnabled(count > 0)
            menu.addAction(f"Merge {word}s{scope}", partial(self.merge, side)).setEnabled(count > 1)
            for way, name in zip((-1, 1), ways, strict=True):
                text = f"Move {word} {name}\tAlt+Shift+{name.title()}"
                menu.addAction(text, partial(self.nudge, side, way)).setEnabled(count > 0)
            menu.addAction(f"Rename {word}", partial(self.rename, here)).setEnabled(count > 0)
            menu.addSeparator()
        menu.addAction("Transpose", self.transpose)
        menu.addAction("Name the variables", partial(self.rename, (LABELS, LABELS)))
        menu.addSeparator()
        add_copy_actions(menu, partial(clipboard.whole_table, self.sheet))

    def tools(self) -> QPushButton:
        """Return a new "Rows and columns" button, whose menu holds the grid's commands."""
        return menu_button("Rows and columns", "Insert, remove, merge, move or copy", self.fill_menu)

    def _offer(self, widget: QWidget, at: QPoint) -> None:
        if isinstance(widget, Labels) and (section := widget.logicalIndexAt(at)) >= 0:
            place = widget.place_of(section)
            if place[widget.side] not in self._lines(widget.side):
                self.select(*place)
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.addAction("&Copy", self.copy)
        menu.addAction("&Paste", self.paste)
        menu.addSeparator()
        self.fill_menu(menu)
        menu.popup((self.viewport() if widget is self else widget).mapToGlobal(at))
