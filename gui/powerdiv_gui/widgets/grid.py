"""A grid bound to one of the document's tables, with the commands that edit it."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QItemSelectionRange, QPoint, Qt, Signal
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QLineEdit, QMenu, QWidget

from powerdiv import InputError
from powerdiv.documents.draft import Draft
from powerdiv.report.blocks import Listing
from powerdiv_gui.clipboard import add_copy_actions, copy_table
from powerdiv_gui.session import GridPage, Session
from powerdiv_gui.theme import theme
from powerdiv_gui.widgets.grid_model import CellView, GridModel
from powerdiv_gui.widgets.grid_view import GridView

ROWS, COLUMNS = Qt.Orientation.Vertical, Qt.Orientation.Horizontal


class Grid(GridView):
    """`table_pasted` carries text that is a whole table, with labels or totals, for the reader."""

    table_pasted = Signal(str, str)

    def __init__(self, session: Session, page: GridPage, name: str) -> None:
        super().__init__(GridModel(session.draft(page), session))
        self.setAccessibleName(name)
        self._session, self._page = session, page
        self._is_fitted = False
        self.cells.entered.connect(self._enter)
        self.renamed.connect(self._rename)
        self.cleared.connect(self.clear_cells)
        self.typing.connect(lambda texts: session.note_typing(page, texts))
        self.block_pasted.connect(self.paste)
        theme().changed.connect(self.fit)
        for widget in (self, self.horizontalHeader(), self.verticalHeader()):
            widget.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
            widget.customContextMenuRequested.connect(partial(self._offer, widget.viewport()))

    def refresh(self, view: CellView | None = None) -> None:
        draft, here = self._session.draft(self._page), self.currentIndex()
        row, column = here.row(), here.column()
        if self._is_fitted and draft is self.cells.draft and view is self.cells.view:
            return
        self.cells.display(draft, view)
        self.fit()
        self._is_fitted = True
        if not self.currentIndex().isValid():
            self.go_to(row, column)

    def change(self, description: str, edit: Callable[[Draft], Draft], along: Qt.Orientation = ROWS) -> None:
        """One step that can be undone. `edit` works on rows, and is turned round to work on columns."""
        draft = self._session.draft(self._page)
        try:
            draft = edit(draft) if along == ROWS else edit(draft.transposed()).transposed()
        except InputError as error:
            self._session.warned.emit(str(error))
        else:
            self._session.edit(self._page, draft, description)

    def _enter(self, row: int, column: int, text: str) -> None:
        self.change("typing", lambda draft: draft.with_cells({(row, column): text}))

    def _rename(self, along: Qt.Orientation, place: int, text: str) -> None:
        self.change("renaming", lambda draft: draft.with_row_label(place, text), along)

    def _spans(self) -> list[QItemSelectionRange]:
        selection = self.selectionModel().selection()
        return [selection.at(place) for place in range(selection.size())]

    def _selection(self, along: Qt.Orientation) -> list[int]:
        """The selected rows or columns of counts."""
        spans = [(r.top(), r.bottom()) if along == ROWS else (r.left(), r.right()) for r in self._spans()]
        places = {place for first, last in spans for place in range(first, last + 1)} or {
            self._current(along)
        }
        return sorted(place for place in places if 0 <= place < self.cells.draft.shape[along == COLUMNS])

    def _current(self, along: Qt.Orientation) -> int:
        return self.currentIndex().row() if along == ROWS else self.currentIndex().column()

    def insert(self, along: Qt.Orientation, at_end: bool = True) -> None:
        place = self.cells.draft.shape[along == COLUMNS] if at_end else max(self._current(along), 0)
        self.change("adding", lambda draft: draft.with_row_inserted(place), along)
        self.go_to(*((place, 0) if along == ROWS else (0, place)))
        self.setFocus()

    def remove(self, along: Qt.Orientation) -> None:
        self.change("removing", lambda draft: draft.without_rows(self._selection(along)), along)

    def merge(self, along: Qt.Orientation) -> None:
        kind = "Row" if along == ROWS else "Column"
        self.change("merging", lambda draft: draft.with_rows_merged(self._selection(along), kind), along)

    def clear_cells(self) -> None:
        rows, columns = self.cells.draft.shape
        blanks = {
            (i, j): ""
            for span in self._spans()
            for i in range(span.top(), min(span.bottom() + 1, rows))
            for j in range(span.left(), min(span.right() + 1, columns))
        }
        if blanks and self.cells.view is None:
            self.change("clearing", lambda draft: draft.with_cells(blanks))

    def listing(self) -> Listing:
        """The whole table as it is shown."""
        cells = self.cells
        columns = range(cells.columnCount())
        rows = [[cells.name(ROWS, i), *(cells.text(i, j) for j in columns)] for i in range(cells.rowCount())]
        return Listing("", [cells.draft.row_title, *(cells.name(COLUMNS, j) for j in columns)], rows)

    def copy(self) -> None:
        """The selected cells, with labels and totals only if everything is selected."""
        rows, columns = self._selection(ROWS), self._selection(COLUMNS)
        corners = [
            self.cells.index(0, 0),
            self.cells.index(self.cells.rowCount() - 1, self.cells.columnCount() - 1),
        ]
        if all(map(self.selectionModel().isSelected, corners)):
            copy_table(self.listing())
        else:
            block = [
                [self.cells.text(i, j) for j in columns or [self._current(COLUMNS)]]
                for i in rows or [self._current(ROWS)]
            ]
            copy_table(Listing("", [""] * len(block[0]), block, 0))

    def cut(self) -> None:
        self.copy()
        self.clear_cells()

    def paste(self) -> None:
        from powerdiv.reading.pasting import bare_block

        text, draft = QGuiApplication.clipboard().text(), self.cells.draft
        if not text.strip():
            self._session.warned.emit("The clipboard holds no text to paste.")
        elif (block := bare_block(text)) is None:
            self.table_pasted.emit(self._page, text)
        else:
            rows, columns = (
                self._selection(ROWS) or [draft.shape[0]],
                self._selection(COLUMNS) or [draft.shape[1]],
            )
            # A block pasted over a whole table, a blank one or an example must not mix with what was there.
            is_fresh = draft.is_blank or bool(draft.source) or (len(rows), len(columns)) == draft.shape
            if is_fresh and (rows[0], columns[0]) == (0, 0) and len(block) * len(block[0]) > 1:
                keeps_labels = not draft.source and (len(block), len(block[0])) == draft.shape
                draft = draft if keeps_labels else Draft.blank(1, 1)
            texts = {
                (rows[0] + i, columns[0] + j): cell
                for i, line in enumerate(block)
                for j, cell in enumerate(line)
            }
            self.change("pasting", lambda _: draft.with_cells(texts))

    def fill_menu(self, menu: QMenu) -> None:
        for along, word in ((ROWS, "row"), (COLUMNS, "column")):
            menu.addAction(f"Insert {word}", partial(self.insert, along, at_end=False))
            menu.addAction(f"Remove {word}s", partial(self.remove, along))
            menu.addAction(f"Merge {word}s", partial(self.merge, along)).setEnabled(
                len(self._selection(along)) > 1
            )
            menu.addAction(f"Rename {word}", partial(self.rename, along, self._current(along)))
            menu.addSeparator()
        menu.addAction("Transpose", lambda: self.change("transposing", Draft.transposed))
        menu.addAction("Name the variables…", lambda: VariableNames(self).open())
        menu.addSeparator()
        add_copy_actions(menu, self.listing)

    def _offer(self, viewport: QWidget, place: QPoint) -> None:
        at = viewport.mapToGlobal(place)
        for header in (self.horizontalHeader(), self.verticalHeader()):
            along, inside = header.orientation(), header.mapFromGlobal(at)
            section = header.logicalIndexAt(inside)
            if header.rect().contains(inside) and section not in self._selection(along):
                (self.selectRow if along == ROWS else self.selectColumn)(section)
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.addAction("&Copy", self.copy)
        menu.addAction("&Paste", self.paste)
        menu.addSeparator()
        self.fill_menu(menu)
        menu.popup(at)


class VariableNames(QDialog):
    def __init__(self, grid: Grid) -> None:
        super().__init__(grid)
        self.setWindowTitle("Name the variables")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        rows, columns = QLineEdit(grid.cells.draft.row_title), QLineEdit(grid.cells.draft.column_title)
        buttons = QDialogButtonBox(
            QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel
        )
        form = QFormLayout(self)
        form.addRow("&Rows", rows)
        form.addRow("&Columns", columns)
        form.addRow(buttons)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.accepted.connect(
            lambda: grid.change(
                "renaming",
                lambda d: replace(d, row_title=rows.text().strip(), column_title=columns.text().strip()),
            )
        )
