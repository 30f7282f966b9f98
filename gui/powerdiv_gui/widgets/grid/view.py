"""This module makes the grid move, select and take typing like a spreadsheet, in both counts and labels."""

from functools import partial

from PySide6.QtCore import QEvent, QItemSelection, QItemSelectionModel, QRect, QSize, Qt, Signal
from PySide6.QtGui import (
    QFocusEvent,
    QInputMethodEvent,
    QKeyEvent,
    QKeySequence,
    QMouseEvent,
    QResizeEvent,
    QShortcut,
)
from PySide6.QtWidgets import QAbstractItemView, QApplication, QTableView

from powerdiv_gui.conventions import notation
from powerdiv_gui.theme import theme
from powerdiv_gui.widgets.grid.cursor import ARROWS, ENTER, MOVES, TABS, Cursor, moved
from powerdiv_gui.widgets.grid.editor import Editor, is_edit_key
from powerdiv_gui.widgets.grid.model import GridModel, Index
from powerdiv_gui.widgets.grid.painting import CellDelegate, Corner, Labels
from powerdiv_gui.widgets.grid.places import FOOTER, LABELS, Place, as_typed, entry_at
from powerdiv_gui.widgets.grid.sizing import Sizer
from powerdiv_gui.widgets.whole_cells import WholeCells

Key, Modifier, Select = Qt.Key, Qt.KeyboardModifier, QItemSelectionModel.SelectionFlag


class GridView(WholeCells, QTableView):
    """A table view with a spreadsheet's keys, which reports edits by signals and changes no table itself.

    `entered` carries a finished entry, as a dict from its place to its text. `typing` carries the unfinished entry
    in the same form, or an empty dict once it has ended. `entry_wanted` is emitted before an edit, so that the page
    can show the counts, and `entry_refused` when the user types on a total. `cleared` and `block_pasted` ask to
    empty the selection and to paste. `nudged` carries the axis and direction in which to move the selected rows or
    columns.
    """

    entered = Signal(object)
    typing = Signal(object)
    entry_wanted = Signal()
    entry_refused = Signal()
    cleared = Signal()
    block_pasted = Signal()
    nudged = Signal(int, int)

    def __init__(self, sheet: GridModel) -> None:
        super().__init__()
        self.sheet, self._cursor = sheet, Cursor(sheet)
        # The far corner of a selection that Shift is stretching.
        self._corner = Cursor(sheet)
        self._editing: Place | None = None
        self.labels = Labels(0, sheet, self._cursor, self), Labels(1, sheet, self._cursor, self)
        self._titles = Corner(sheet, self._cursor, partial(self._choose, (LABELS, LABELS)), self)
        self.editor = Editor(self)
        self.setVerticalHeader(self.labels[0])
        self.setHorizontalHeader(self.labels[1])
        self.setModel(sheet)
        self.setItemDelegate(CellDelegate(sheet, self._cursor, self))
        self.sizer = Sizer(self, sheet, *self.labels)
        self.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.setCornerButtonEnabled(False)
        self.editor.ended.connect(self.end_entry)
        self.editor.passed.connect(self.keyPressEvent)
        self.editor.block_pasted.connect(self.block_pasted)
        self.editor.textEdited.connect(self._typed)
        for labels in self.labels:
            labels.sectionPressed.connect(lambda: self.end_entry(True))
            labels.sectionClicked.connect(partial(self._click_label, labels))
            labels.sectionDoubleClicked.connect(
                lambda at, labels=labels: self._choose(labels.place_of(at), True)
            )
        for keys, forward in (("F6", True), ("Shift+F6", False)):
            QShortcut(QKeySequence(keys), self, partial(self._leave_or_return, forward))

    @property
    def place(self) -> Place:
        """Return the cursor's row and column, either of which may be LABELS or FOOTER."""
        return self._cursor.place

    def minimumSizeHint(self) -> QSize:
        return QSize(200, theme().look.size(75))

    def sizeHint(self) -> QSize:
        return self.minimumSizeHint()

    def updateGeometries(self) -> None:
        super().updateGeometries()
        rows, columns = self.labels
        self._titles.setGeometry(rows.x(), columns.y(), rows.width(), columns.height())
        self._titles.raise_()
        self._place_editor()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.sizer.fit()

    def scrollContentsBy(self, dx: int, dy: int) -> None:
        super().scrollContentsBy(dx, dy)
        self._place_editor()

    def currentChanged(self, current: Index, previous: Index) -> None:
        """Keep input methods enabled. Qt would disable them here, since it finds no cell that it may edit itself."""
        super().currentChanged(current, previous)
        self.setAttribute(Qt.WidgetAttribute.WA_InputMethodEnabled)

    def select(self, row: int, column: int) -> None:
        """Commit any entry in progress, move the cursor to this cell or label, and scroll it into view."""
        self.end_entry(True)
        before = self.place
        self._cursor.put((row, column))
        self._show_cursor(before)

    def _show_cursor(self, before: Place) -> None:
        place = self.place
        self._corner.put(place)
        size = list(self.sheet.size)
        self.sheet.reach(place)
        if size != self.sheet.size:
            self.sizer.fit()
        index, selection = self.sheet.index_of(place), self.selectionModel()
        selection.setCurrentIndex(index, Select.Clear if LABELS in place else Select.ClearAndSelect)
        self.scrollTo(index)
        self.setAccessibleDescription(self.sheet.describe(place))
        self._repaint(before, place)

    def _repaint(self, *places: Place) -> None:
        for place in places:
            self.update(self.sheet.index_of(place))
            if LABELS in place:
                self.repaint_labels()

    def repaint_labels(self) -> None:
        """Schedule a repaint of both headers and the corner."""
        for part in (self._titles, *(labels.viewport() for labels in self.labels)):
            part.update()

    def stretch_to(self, corner: Place) -> None:
        """Select the rectangle from the cursor to `corner`. From one label to another, select whole rows or
        columns.
        """
        ends = [self.place, corner]
        for side in (0, 1):
            if ends[0][side] == ends[1][side] == LABELS:
                ends[1] = moved(ends[1], side, self.sheet.extent[side] - 1)
        self._corner.put(corner)
        self.selectionModel().select(QItemSelection(*map(self.sheet.index_of, ends)), Select.ClearAndSelect)

    def _choose(self, place: Place, is_double: bool) -> None:
        self.select(*place)
        self.setFocus()
        if is_double:
            self.begin_entry()

    def _click_label(self, labels: Labels, section: int) -> None:
        modifiers = QApplication.keyboardModifiers()
        if modifiers & Modifier.ShiftModifier and LABELS in self.place:
            self.stretch_to(labels.place_of(section))
        elif not modifiers & (Modifier.ControlModifier | Modifier.ShiftModifier):
            self._choose(labels.place_of(section), False)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        # The place is read first, since ending an entry can add a row or column.
        index = self.indexAt(event.position().toPoint())
        place, is_selected = (
            self.sheet.place_of(index.row(), index.column()),
            self.selectionModel().isSelected(index),
        )
        self.end_entry(True)
        if not index.isValid() or (is_selected and event.button() != Qt.MouseButton.LeftButton):
            return
        if event.modifiers() & Modifier.ShiftModifier:
            self.stretch_to(place)
            return
        super().mousePressEvent(event)
        if not event.modifiers() & Modifier.ControlModifier:
            self.select(*place)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if (index := self.indexAt(event.position().toPoint())).isValid():
            self._choose(self.sheet.place_of(index.row(), index.column()), True)

    def focusInEvent(self, event: QFocusEvent) -> None:
        """Repaint only the cursor's cell. Qt's own focus handlers would repaint every cell as each entry starts and
        ends.
        """
        self.setAttribute(Qt.WidgetAttribute.WA_InputMethodEnabled)
        self._repaint(self.place)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        self._repaint(self.place)

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress and event.key() in TABS:
            self.keyPressEvent(event)
            return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if self._editing:
            self.editor.keyPressEvent(event)
            return
        key, modifiers = Key(event.key()), event.modifiers()
        shift, control, alt = (
            bool(modifiers & each)
            for each in (Modifier.ShiftModifier, Modifier.ControlModifier, Modifier.AltModifier)
        )
        if key in TABS and modifiers & (Modifier.ControlModifier | Modifier.MetaModifier):
            self._leave_or_return(key == Key.Key_Tab and not shift)
        elif key in ARROWS and alt and shift:
            self.nudged.emit(*ARROWS[key])
        elif key in MOVES:
            self._move(key, shift, control)
        elif key == Key.Key_F2 and (shift or control):
            self.rename((LABELS if control else self.place[0], LABELS if shift else self.place[1]))
        elif is_edit_key(event):
            self.begin_entry()
        elif key == Key.Key_Delete:
            self.cleared.emit()
        elif key == Key.Key_Backspace:
            if len(self.selectedIndexes()) > 1:  # On a Mac this is the key called Delete.
                self.cleared.emit()
            else:
                self.begin_entry("")
        elif event.matches(QKeySequence.StandardKey.SelectAll):
            self.select(0, 0)
            self.selectAll()
        elif event.text() and event.text().isprintable() and (alt or not control):  # AltGr is Ctrl with Alt.
            self.begin_entry(event.text())
        else:
            event.ignore()

    def inputMethodEvent(self, event: QInputMethodEvent) -> None:
        if event.commitString() or event.preeditString():
            if not self._editing:
                self.begin_entry("")
            if self._editing:
                QApplication.sendEvent(self.editor, event)

    def _move(self, key: Qt.Key, shift: bool, control: bool) -> None:
        page = max(self.viewport().height() // self.rowHeight(0) - 1, 1)
        if shift and key not in (*TABS, *ENTER):
            self._corner.press(key, False, control, page)
            row, column = (
                at if at == FOOTER else min(at, size - 1)
                for at, size in zip(self._corner.place, self.sheet.size, strict=True)
            )
            self.stretch_to((row, column))
            self.scrollTo(self.sheet.index_of((row, column)))
        else:
            before = self.place
            self._cursor.press(key, shift, control, page)
            self._show_cursor(before)

    def _leave_or_return(self, forward: bool) -> None:
        self.end_entry(True)
        if self.hasFocus():
            self.window().focusNextPrevChild(forward)
        else:
            self.setFocus()

    def begin_entry(self, text: str | None = None) -> None:
        """Open the editor at the cursor, with `text` in place of the existing entry, or with that entry if it is
        None.
        """
        if not self.sheet.is_editable(self.place):
            self.entry_refused.emit()
            return
        self.entry_wanted.emit()
        editor, self._editing = self.editor, self.place
        editor.has_caret = text is None
        editor.setAccessibleName(self.sheet.describe(self.place))
        editor.setAlignment(
            Qt.AlignmentFlag.AlignLeft if LABELS in self.place else Qt.AlignmentFlag.AlignRight
        )
        if text is None:
            text = entry_at(self.sheet.editable, self.place)
            text = text if LABELS in self.place else notation().show(text)
        editor.setText(text)
        self.scrollTo(self.sheet.index_of(self.place))
        self._typed()
        editor.show()
        editor.setFocus()

    def rename(self, label: Place) -> None:
        """Move the cursor to this label, and open the editor with the label's text selected."""
        self.select(*label)
        self.begin_entry()
        self.editor.selectAll()

    def _typed(self) -> None:
        self._place_editor()
        self.typing.emit(as_typed({self._editing: self.editor.text()}) if self._editing else {})

    def _place_editor(self) -> None:
        """Lay the editor over the cell being edited, and widen it if the entry needs more room."""
        if self._editing is None:
            return
        (row, column), (rows, columns) = self._editing, self.labels
        cell = self.visualRect(self.sheet.index_of(self._editing)).translated(self.viewport().pos())
        left, width = (rows.x(), rows.width()) if column == LABELS else (cell.x(), cell.width())
        top, height = (columns.y(), columns.height()) if row == LABELS else (cell.y(), cell.height())
        width = min(max(width, self.fontMetrics().horizontalAdvance(self.editor.text()) + 22), self.width())
        self.editor.setGeometry(QRect(min(left, self.width() - width), top, width, height))
        self.editor.raise_()

    def end_entry(self, is_kept: bool) -> None:
        """Close the editor if it is open, and commit its text if `is_kept` is true."""
        place, self._editing = self._editing, None
        if place is None:
            return
        if QApplication.focusWidget() in (self.editor, None):
            self.setFocus()
        self.editor.hide()
        if is_kept:
            self.entered.emit(as_typed({place: self.editor.text()}))
        self.typing.emit({})
