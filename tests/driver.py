"""Using the window as a person does, with real key and mouse events."""

from PySide6.QtCore import QPoint, Qt, QTimer
from PySide6.QtGui import QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLabel, QMenu, QMessageBox, QTabBar

from powerdiv.documents.sheet import edits
from powerdiv_gui import tasks
from powerdiv_gui.files import dialogs

LEFT = Qt.MouseButton.LeftButton
# A new size climbs one layout at each turn of the event loop, and a plot asks for its picture once painted.
TURNS = 16


def lay_out():
    for _ in range(TURNS):
        QApplication.processEvents()


class Driver:
    def __init__(self, window, qtbot, monkeypatch):
        self.window, self.qtbot, self.monkeypatch = window, qtbot, monkeypatch
        self.session, self.page = window.session, window.table_page
        self.grid = self.page.table.grid

    @property
    def cells(self):
        return [list(row) for row in self.session.document.table.cells]

    @property
    def clipboard(self):
        return QApplication.clipboard()

    def text(self, name):
        return self.window.findChild(QLabel, name).text()

    def until(self, condition):
        self.qtbot.waitUntil(lambda: bool(condition()), timeout=90_000)

    def settle(self):
        """Wait until work, layout and painting have all ended. Each of them can start another."""

        def stays_idle():
            QApplication.processEvents()
            return tasks.is_idle() and self.window.calculation.exact.is_resting

        self.until(lambda: all(stays_idle() for _ in range(TURNS)))

    def press(self, *keys):
        for key in keys:
            combination = QKeySequence(key)[0]
            target = QApplication.activePopupWidget() or QApplication.focusWidget()
            QTest.keyClick(target, combination.key(), combination.keyboardModifiers())

    def type(self, text):
        for character in text:
            if character in "\t\n":
                self.press("Tab" if character == "\t" else "Return")
            else:
                QTest.keyClicks(QApplication.focusWidget(), character)

    def click(self, widget, at=None):
        assert widget.isVisible() and widget.isEnabled()
        QTest.mouseClick(
            widget,
            LEFT,
            pos=at or QPoint(min(widget.width() // 2, 10), widget.height() // 2),
        )

    def enter(self, field, text):
        field.setFocus()
        self.press("Ctrl+A")
        self.type(text + "\n")

    def click_cell(self, row, column, view=None, modifier=Qt.KeyboardModifier.NoModifier):
        view = view or self.grid
        view.setFocus()
        QTest.mouseClick(
            view.viewport(),
            LEFT,
            modifier,
            view.visualRect(view.model().index(row, column)).center(),
        )

    def drag(self, slider, *values):
        points = [QPoint(round(slider.x_of(value)), 12) for value in values]
        QTest.mousePress(slider, LEFT, pos=points[0])
        for point in points[1:]:
            QTest.mouseMove(slider, point)
        QTest.mouseRelease(slider, LEFT, pos=points[-1])

    def choose(self, choice, text):
        choice.setFocus()
        self.press("Home", *["Down"] * choice.findText(text))
        assert choice.currentText() == text

    def pick(self, choice, text):
        """From the open list, so that the entries on the way are not chosen too."""
        choice.setFocus()
        self.press("F4")
        view = choice.view()
        for key in (Qt.Key.Key_Home, *[Qt.Key.Key_Down] * choice.findText(text), Qt.Key.Key_Return):
            QTest.keyClick(view, key)
        self.reactivate()

    def tab(self, title):
        for bar in self.window.findChildren(QTabBar):
            for place in range(bar.count()):
                if bar.isVisible() and bar.tabText(place) == title:
                    self.click(bar, bar.tabRect(place).center())
                    return
        raise AssertionError(f"No tab is called {title}")

    def menu(self, *titles, start=None):
        """Open a menu of the menu bar, or `start`, and click down through its entries."""
        menu = start or self.window.menuBar()
        for title in titles:
            if isinstance(menu, QMenu):
                menu.popup(QPoint(0, 0))
            action = next(action for action in menu.actions() if action.text().replace("&", "") == title)
            inner = next(
                (each for each in menu.findChildren(QMenu) if each.menuAction() == action),
                None,
            )
            if inner:
                if isinstance(menu, QMenu):
                    menu.hide()
                menu = inner
            else:
                QTest.mouseClick(menu, LEFT, pos=menu.actionGeometry(action).center())
        self.reactivate()

    def reactivate(self):
        """There is no window manager to hand the focus back when a dialog closes."""
        if not QApplication.activeModalWidget():
            self.window.activateWindow()
            self.until(lambda: QApplication.activeWindow() is self.window)

    def dialog(self, kind):
        """Wait for a dialog of this class, and give it the keys."""
        self.until(lambda: isinstance(QApplication.activeModalWidget(), kind))
        dialog = QApplication.activeModalWidget()
        dialog.activateWindow()
        self.until(dialog.isActiveWindow)
        return dialog

    def put(self, editable):
        """Put in a whole sheet, as if it had been typed over the one that is there."""
        self.session.edit("test", edits.typed(self.session.committed.table, editable), "typing")

    def paste(self, text):
        self.clipboard.setText(text)
        self.press("Ctrl+V")

    def will_choose_file(self, path):
        self.monkeypatch.setattr(dialogs, "ask_save_path", lambda *_: path)
        self.monkeypatch.setattr(dialogs, "ask_open_path", lambda *_: path)

    def will_answer(self, button):
        """Click a button, by its standard name or its text, in the next message box.

        The result becomes true when that has happened.
        """
        answered, timer = [], QTimer(self.window, interval=5)

        def answer():
            if isinstance(box := QApplication.activeModalWidget(), QMessageBox):
                timer.stop()
                answered.append(box.text())
                named = {each.text().replace("&", ""): each for each in box.buttons()}
                QTest.mouseClick(
                    named.get(button) or box.button(getattr(QMessageBox.StandardButton, button)), LEFT
                )

        timer.timeout.connect(answer)
        timer.start()
        return answered
