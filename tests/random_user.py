"""A user who presses whatever is in view. It knows Qt's kinds of widget, and none of PowerDiv's controls."""

import math
import random
import sys
from collections import deque
from dataclasses import replace

from PySide6.QtCore import QEvent, QObject, QPoint, Qt, QTimer
from PySide6.QtGui import QContextMenuEvent, QDesktopServices, QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractSlider,
    QApplication,
    QComboBox,
    QDialog,
    QHeaderView,
    QLineEdit,
    QMenu,
    QMessageBox,
    QTabBar,
    QTableView,
    QWidget,
)
from shiboken6 import isValid

from driver import LEFT
from powerdiv.answer.scheduling import settle
from powerdiv.basics.task_control import TaskControl
from powerdiv.documents.file.document_file import load_document
from powerdiv.documents.model.settings import views_of
from powerdiv.documents.question.engine_inputs import first_answer
from powerdiv.report.conclusion import conclusion_of
from powerdiv_gui.files import dialogs
from powerdiv_gui.main_window import WINDOWS
from powerdiv_gui.theme import theme
from study import check_recounts, on_the_command_line

COUNTS = ["0", "1", "2", "3", "5", "8", "12", "40", "150"]
ENTRIES = [
    *COUNTS,
    *("0.5", "0.01", "2/3", "-1", "1e9", "1e-30", "30%", "1, 2, 4", "9:3:3:1", "3+", "", " "),
    *("x", "Yes", "Low", "Total", "A \\ B", "<b>&", "$x^$", "=1+1"),
]
KEYS = [
    *("Up", "Down", "Left", "Right", "Home", "End", "PgUp", "PgDown", "Tab", "Shift+Tab", "Return", "Space"),
    *("Esc", "Del", "Backspace", "F2", "F6", "Ctrl+A", "Ctrl+End", "Shift+Down", "Shift+Right"),
    *("Alt+Shift+Up", "Alt+Shift+Down", "Alt+Shift+Left", "Alt+Shift+Right", "Alt+1", "Alt+8", "Alt+9"),
    *("F9", "Shift+F9"),
]
TABLES = [
    "7",
    "5\t0\n0\t4",
    "3\t4\t5\n6\t7\t8\n1\t0\t2",
    "0\t0\n0\t0",
    "30\t20\t10",
    "\tYes\tNo\nYes\t20\t4\nNo\t15\t3",
    "Dose,Ill,Well,Total\n0,2,18,20\n10,5,15,20\n20,9,11,20",
    "Goals,Count\n0,109\n1,65\n2,22\n3,3\n4,1",
    "Type,Count\nAA,30\nAa,50\naa,20",
    "Arm,Events,N\nDrug,12,40\nPlacebo,20,41",
    "Site,Arm,Yes,No\nEast,A,8,2\nEast,B,5,5\nWest,A,3,7\nWest,B,1,9",
    "sex,ill,site,age,w\n"
    + "".join(
        f"{'MF'[k % 2]},{'yn'[k % 3 > 0]},{'abc'[k % 7 % 3]},{20 + k},{1 + k % 4}\n" for k in range(40)
    ),
    "h,k,w,a,b\n"
    + "".join(f"{k % 2},{k % 6},{1.5 + k % 7},{'xy'[k % 5 > 1]},{'pqr'[k % 11 % 3]}\n" for k in range(90)),
    "a,b\n1,x\n<5,NA",
    "Only a few words",
]
RAW_DATA = [text for text in TABLES if text.count("\n") > 30]
# The steps that may change the counts of an analysis that is not showing, if no fact about a variable has changed.
SHARING = "using categories in the other analyses"


def without_looking(document):
    """Undo leaves the page and the views alone, so they are no part of a comparison."""
    plain = [
        replace(each, test=_plain(each.test)) if each.kind == "table" else each for each in document.analyses
    ]
    distribution = _plain(document.distribution)
    return replace(
        document, analyses=tuple(plain), index=0, behind="", page="test", distribution=distribution
    )


def _plain(state):
    return replace(state, **views_of(type(state)()))


def _approximate_p(analysis):
    """The p-value of the verdict's test by its chi-squared or F distribution, which needs no waiting."""
    if not (result := first_answer(analysis)):
        return None
    tail = result.tested.tail
    is_against = (
        result.side and result.z and (result.z > 0) != (result.side == "greater") and abs(result.z) > 1e-6
    )
    return tail and round(tail.p, 9) * (-1 if is_against else 1)


class _StayOpen(QObject):
    def eventFilter(self, watched, event):
        if event.type() == QEvent.Type.Close:
            event.ignore()
            return True
        return False


class RandomUser:
    def __init__(self, app, seed, folder):
        self.app, self.window, self.session = app, app.window, app.session
        self.random, self.folder = random.Random(seed), folder
        self.done, self.errors = deque(maxlen=30), []
        self.start = self.session.committed
        self.session.begun.connect(self._begun)
        self._last, self._seen, self._told = self.start, set(), []
        self._steps = []
        self.session.changed.connect(self._note_step)
        self.session.told.connect(self._told.append)
        for number, text in enumerate(TABLES):
            (folder / f"table-{number}.csv").write_text(text)
        app.monkeypatch.setattr(sys, "excepthook", lambda _, error, __: self.errors.append(error))
        app.monkeypatch.setattr(QDesktopServices, "openUrl", lambda _: True)
        app.monkeypatch.setattr(dialogs, "ask_open_path", self._file_to_open)
        app.monkeypatch.setattr(dialogs, "ask_save_path", self._file_to_save)

    def act(self, count):
        """Raise the first error that any of `count` actions causes, with the actions that led to it."""
        guard, answerer = _StayOpen(), QTimer(interval=10)
        self.window.installEventFilter(guard)
        answerer.timeout.connect(self._answer_question)
        answerer.start()
        weights = {
            self.click_tab: 16,
            self.click_button: 10,
            self.choose: 14,
            self.fill_field: 5,
            self.drag_slider: 3,
            self.click_table: 6,
            self.type: 10,
            self.press_key: 12,
            self.paste: 6,
            self.use_menu: 5,
            self.use_context_menu: 3,
            self.undo_in_a_burst: 5,
            self.wait: 2,
            self.load_raw_data: 1,
            self.rearrange: 5,
            self.check_filter: 0.5,
            self.check_command_line: 0.3,
            self.check_undo: 0.5,
            self.check_saving: 0.5,
        }
        try:
            for _ in range(count):
                self._find_the_front()
                self.random.choices(list(weights), list(weights.values()))[0]()
                for _ in range(self.random.choice((0, 1, 1, 3))):
                    QApplication.processEvents()
                QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
                if self.errors:
                    raise self.errors[0]
                self._check_steps()
            self._leave_dialogs()
            self.check_undo()
            self.check_saving()
            assert not self.errors
        except Exception as error:
            error.add_note("The last actions:\n" + "\n".join(self.done))
            raise
        finally:
            self._leave_dialogs()
            answerer.stop()
            self.window.removeEventFilter(guard)
            theme().present(None)
            theme().zoom_by(None)
            theme().set_scheme("system")

    def _begun(self):
        self.start = self.session.committed

    def _note_step(self):
        history, document = self.session.undo_stack, self.session.committed
        if history.index() and (step := history.command(history.index() - 1)) not in self._seen:
            self._seen.add(step)
            self._steps.append((step.text(), self._last, document))
        self._last = document

    def _check_steps(self):
        steps, told = self._steps[:], " ".join(self._told)
        self._steps.clear()
        self._told.clear()
        for text, before, after in steps:
            if len(before.analyses) != len(after.analyses) or before.index != after.index:
                continue
            if text != SHARING and {*after.sources} <= {*before.sources}:
                changed = [
                    old.name for old, new in zip(before.analyses, after.analyses, strict=True) if old != new
                ]
                assert {*changed} <= {before.shown.name, before.front.name}, text
            if text in ("moving", "transposing"):
                old, new = (_approximate_p(each.front) for each in (before, after))
                assert (
                    old is None
                    or new is None
                    or math.isclose(old, new, rel_tol=1e-6)
                    or "has changed" in told
                )
        if steps:
            check_recounts(self.session.committed, self.session.dataset_of)

    def _file_to_open(self, *_):
        return self.random.choice(sorted(path for path in self.folder.iterdir() if path.is_file()))

    def _file_to_save(self, parent, title, name, kinds):
        return self.folder / f"saved.{self.random.choice(list(kinds))}"

    def _answer_question(self):
        """A message box has an event loop of its own, from which only a timer can answer."""
        front = QApplication.activeModalWidget()
        if isinstance(front, QMessageBox):
            self._click(self.random.choice(front.buttons()))
        elif front and any(isinstance(each, QMessageBox) for each in self._dialogs()):
            front.close()

    def _dialogs(self):
        return [each for each in self.window.findChildren(QDialog) if each.isVisible()]

    def _leave_dialogs(self):
        while popup := QApplication.activePopupWidget():
            popup.close()
        for dialog in self._dialogs():
            dialog.close()

    def _find_the_front(self):
        """Stand in for a window manager. Further windows are closed, and an open menu is used."""
        for other in [each for each in WINDOWS.open if each is not self.window]:
            other.close()
        while popup := QApplication.activePopupWidget():
            if isinstance(popup, QMenu):
                self._pick_from(popup)
            else:
                self._press(popup, "Down")
                self._press(popup, "Return")
            popup.close()
        if self.random.random() < 0.1:
            self._leave_dialogs()
        self.front = QApplication.activeModalWidget() or next(iter(self._dialogs()), self.window)
        if QApplication.activeWindow() is not self.front:
            self.front.activateWindow()
            QApplication.processEvents()
            self.front = QApplication.activeModalWidget() or next(iter(self._dialogs()), self.window)

    def _any(self, kind):
        usable = [
            each
            for each in self.front.findChildren(kind)
            if each.isVisible() and each.isEnabled() and each.window() is self.front
        ]
        return self.random.choice(usable) if usable else None

    def _say(self, what, widget=None):
        self.done.append(f"{what} {(widget.accessibleName() or type(widget).__name__) if widget else ''}")

    def _focus(self):
        if not isValid(self.front):  # A key can close a dialog in the middle of an entry.
            self.front = self.window
        return QApplication.activePopupWidget() or self.front.focusWidget() or self.front

    def _press(self, widget, key):
        combination = QKeySequence(key)[0]
        QTest.keyClick(widget, combination.key(), combination.keyboardModifiers())

    def _click(self, widget, at=None):
        if widget.focusPolicy() & Qt.FocusPolicy.ClickFocus:
            widget.setFocus()
        QTest.mouseClick(widget, LEFT, pos=at or QPoint(min(widget.width() // 2, 10), widget.height() // 2))

    def _point_in(self, widget, reach=10_000):
        sides = (max(min(side, reach), 1) for side in (widget.width(), widget.height()))
        return QPoint(*map(self.random.randrange, sides))

    def click_tab(self):
        if bar := self._any(QTabBar):
            place = self.random.choice([k for k in range(bar.count()) if bar.isTabVisible(k)])
            if self.random.random() < 0.5 and bar is self.window.tabs:
                place = 0  # Most of the work is on the first page.
            self._say(f"tab {bar.tabText(place)}")
            self._click(bar, bar.tabRect(place).center())

    def click_button(self):
        if button := self._any(QAbstractButton):
            self._say("click", button)
            if menu := getattr(button, "menu", lambda: None)():
                self._pick_from(menu)  # A click would wait in the menu's own event loop.
            else:
                self._click(button)

    def choose(self):
        if (choice := self._any(QComboBox)) and choice.count():
            place = self.random.randrange(choice.count())
            self._say(f"choose {choice.itemText(place)} in", choice)
            choice.setFocus()
            steps = place - choice.currentIndex()
            for _ in range(abs(steps)):
                self._press(choice, "Down" if steps > 0 else "Up")

    def fill_field(self):
        if field := self._any(QLineEdit):
            self._say("select", field)
            field.setFocus()
            self._press(field, "Ctrl+A")
            self.type()

    def drag_slider(self):
        if slider := self._any(QAbstractSlider):
            self._say("drag", slider)
            QTest.mousePress(slider, LEFT, pos=self._point_in(slider))
            QTest.mouseMove(slider, end := self._point_in(slider))
            QTest.mouseRelease(slider, LEFT, pos=end)

    def click_table(self):
        if view := self._any(self.random.choice((QTableView, QTableView, QHeaderView))):
            at = self._point_in(view.viewport(), 250)
            self._say(f"click at {at.toTuple()} in", view)
            view.setFocus()
            modifier = self.random.choice(
                [Qt.KeyboardModifier.NoModifier] * 3 + [Qt.KeyboardModifier.ShiftModifier]
            )
            click = self.random.choice([QTest.mouseClick] * 4 + [QTest.mouseDClick])
            click(view.viewport(), LEFT, modifier, at)

    def _go_to_a_table(self):
        if not isinstance(self._focus(), QTableView | QLineEdit) and (view := self._any(QTableView)):
            view.setFocus()

    def type(self):
        self._go_to_a_table()
        text = self.random.choice(self.random.choice((COUNTS, ENTRIES)))
        end = self.random.choice(("Return", "Return", "Tab", "Tab", "Down", None))
        self._say(f"type {text!r} and {end} in", self._focus())
        for character in text:
            QTest.keyClicks(self._focus(), character)
        if end:
            self._press_unless_it_waits(end)

    def _press_unless_it_waits(self, key):
        """A key on a button with a menu would wait in the menu's own event loop."""
        if not getattr(self._focus(), "menu", lambda: None)():
            self._press(self._focus(), key)

    def press_key(self):
        shortcuts = [key.toString() for action in self.window.actions() for key in action.shortcuts()]
        key = self.random.choice(KEYS if self.random.random() < 0.9 else shortcuts)
        self._say(f"press {key} in", self._focus())
        self._press_unless_it_waits(key)

    def paste(self):
        self._go_to_a_table()
        if self.random.random() < 0.85:  # Otherwise it is whatever was last copied.
            QApplication.clipboard().setText(self.random.choice(TABLES))
        self._say(f"paste {QApplication.clipboard().text()[:40]!r} in", self._focus())
        self._press(self._focus(), "Ctrl+V")
        QTest.qWait(self.random.choice((0, 30)))

    def load_raw_data(self):
        self._finish_what_is_begun()
        self._say("open raw data")
        self.window.documents.open(self.folder / f"table-{TABLES.index(self.random.choice(RAW_DATA))}.csv")
        self.app.until(lambda: not self.window.documents.reader.is_busy)
        if ok := getattr(QApplication.activeModalWidget(), "ok", None):
            self.app.until(lambda: ok.isEnabled() or not ok.isVisible())
            self._click(ok)
            self.app.until(lambda: not self.window.documents.reader.is_busy)

    def rearrange(self):
        if view := self._any(QTableView):
            view.setFocus()
            self._say(key := f"Alt+Shift+{self.random.choice(('Up', 'Down', 'Left', 'Right'))}", view)
            self._press(view, key)

    def use_menu(self):
        if self.front is self.window and self.window.menuBar().isVisible():
            self._pick_from(self.random.choice(self._submenus(self.window.menuBar())))

    def _submenus(self, parent):
        return [menu for menu in parent.findChildren(QMenu) if menu.menuAction() in parent.actions()]

    def _pick_from(self, menu):
        if not menu.isVisible():
            menu.popup(QPoint(0, 0))
        actions = [each for each in menu.actions() if each.isEnabled() and each.isVisible() and each.text()]
        action = self.random.choice(actions) if actions else None
        inner = next((each for each in self._submenus(menu) if each.menuAction() == action), None)
        if action is None or inner:
            menu.hide()
            return inner and self._pick_from(inner)
        self._say(f"menu {action.text()}")
        return QTest.mouseClick(menu, LEFT, pos=menu.actionGeometry(action).center())

    def use_context_menu(self):
        widgets = [
            each for each in self.front.findChildren(QWidget) if each.isVisible() and each.accessibleName()
        ]
        if widgets:
            widget = self.random.choice(widgets)
            self._say("right-click", widget)
            target = widget.viewport() if isinstance(widget, QTableView) else widget
            at = self._point_in(target, 250)
            event = QContextMenuEvent(QContextMenuEvent.Reason.Mouse, at, target.mapToGlobal(at))
            QApplication.sendEvent(target, event)

    def undo_in_a_burst(self):
        keys = self.random.choices(("Ctrl+Z", "Ctrl+Z", "Ctrl+Y"), k=self.random.randint(1, 8))
        self._say(" ".join(keys))
        for key in keys:
            self._press(self._focus(), key)

    def wait(self):
        self._say("wait")
        QTest.qWait(self.random.choice((20, 350)))

    def _finish_what_is_begun(self):
        self._leave_dialogs()
        self.app.until(lambda: not self.window.documents.reader.is_busy)
        self._leave_dialogs()
        self.window.documents.finish_typing()

    def check_undo(self):
        self._say("undo everything, and redo it")
        self._finish_what_is_begun()
        history, end = self.session.undo_stack, self.session.committed
        steps = history.index()
        for _ in range(steps):
            history.undo()
        assert without_looking(self.session.committed) == without_looking(self.start)
        for _ in range(steps):
            history.redo()
        assert without_looking(self.session.committed) == without_looking(end)

    def check_filter(self):
        self._finish_what_is_begun()
        before, pickers = self.session.committed, self.app.page.table.pickers
        is_whole = before.page == "test" and before.tabulation.is_attached and not before.tabulation.where
        if not (is_whole and pickers.cases.isEnabled()):
            return
        self._say("choose a subgroup, and then all cases")
        self.session.interrupted.emit()  # A refused choice would be taken along.
        self._pick_from(pickers.cases.menu())
        self.app.menu("All cases", start=pickers.cases.menu())
        after = self.session.committed
        assert (after.table.cells, after.table.shares) == (before.table.cells, before.table.shares)
        assert _approximate_p(after.front) == _approximate_p(before.front)

    def check_command_line(self):
        self._finish_what_is_begun()
        self.session.play(None)
        result = self.window.calculation.result
        if result is None or result.design.n < 300:  # Larger tables can take seconds.
            self._say("test on the command line")
            found = on_the_command_line(
                self.session.committed, self.folder.parent / f"{self.folder.name}.powerdiv"
            )
            assert (found is None) == (result is None)
            if result:
                own = conclusion_of(settle(result, TaskControl()))
                assert found["conclusion"]["basis"] == own.basis
                assert found["conclusion"]["significant"] == own.significant
                assert found["z"] == result.z and found["alternative"] == (result.side or "two-sided")

    def check_saving(self):
        self._say("save, and open again")
        self._finish_what_is_begun()
        if self.window.documents.save(ask=True):
            assert load_document(self.session.path) == self.session.committed
