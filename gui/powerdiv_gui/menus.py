"""This module builds the menu bar and its keyboard shortcuts."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from PySide6.QtCore import QUrl
from PySide6.QtGui import QAction, QActionGroup, QDesktopServices, QKeySequence
from PySide6.QtWidgets import QApplication, QMainWindow, QMenu, QMessageBox, QWidget

from powerdiv import __version__
from powerdiv.documents.model.document import PAGES
from powerdiv_gui import storage
from powerdiv_gui.analysis_tabs import AnalysisTabs
from powerdiv_gui.files.documents import Documents, recent_files
from powerdiv_gui.session import Session
from powerdiv_gui.theme import SCHEMES, theme
from powerdiv_gui.widgets.basics import literal, refill_when_shown
from powerdiv_gui.widgets.grid.grid import Grid
from powerdiv_resources import EXAMPLES

Standard = QKeySequence.StandardKey

_ZOOM_STEP = 0.1


@dataclass(frozen=True)
class Commands:
    """The window's callbacks that the menus trigger, so that this module need not import the window."""

    copy_sentence: Callable[[], None]
    export_report: Callable[[], None]
    export_all: Callable[[], None]
    toggle_presentation: Callable[[], None]
    start_lesson: Callable[[], None]
    current_grid: Callable[[], Grid]
    new_window: Callable[[], object]
    quit: Callable[[], None]


def build_menus(
    window: QMainWindow, session: Session, documents: Documents, tables: AnalysisTabs, commands: Commands
) -> None:
    """Add all the menus to a window's menu bar, and connect their actions and shortcuts."""
    bar = window.menuBar()

    def add(menu: QMenu, text: str, action: Callable[[], object], *keys: str | Standard) -> QAction:
        entry = menu.addAction(text, lambda: action())
        sequences = [
            s
            for key in keys
            for s in ([QKeySequence(key)] if isinstance(key, str) else QKeySequence.keyBindings(key))
        ]
        entry.setShortcuts(list({sequence.toString(): sequence for sequence in sequences}.values()))
        window.addAction(entry)  # So that its keys work while a presentation hides the menus.
        return entry

    file = bar.addMenu("&File")
    add(file, "&New table", documents.new, Standard.New)
    add(file, "New &window", commands.new_window, "Ctrl+Shift+N")
    add(file, "&Open…", documents.open, Standard.Open)
    refill_when_shown(file.addMenu("Open &recent"), partial(_fill_recent, documents))
    file.addSeparator()
    add(file, "&Save", documents.save, Standard.Save)
    add(file, "Save &as…", partial(documents.save, ask=True), "Ctrl+Shift+S")
    add(file, "&Export report…", commands.export_report, "Ctrl+E")
    file.addSeparator()
    add(file, "&Close window", window.close, "Ctrl+W")
    add(file, "&Quit", commands.quit, "Ctrl+Q").setMenuRole(QAction.MenuRole.QuitRole)

    edit, history = bar.addMenu("&Edit"), session.undo_stack
    undo, redo = history.createUndoAction(window, "&Undo"), history.createRedoAction(window, "&Redo")
    undo.setShortcut(Standard.Undo)
    redo.setShortcuts([QKeySequence("Ctrl+Shift+Z"), QKeySequence("Ctrl+Y")])
    for holder in (edit, window):
        holder.addActions([undo, redo])
    edit.addSeparator()
    add(edit, "Cu&t", partial(_to_focus, commands, "cut"), Standard.Cut)
    add(edit, "&Copy", partial(_to_focus, commands, "copy"), Standard.Copy)
    add(edit, "&Paste", partial(_to_focus, commands, "paste"), Standard.Paste)
    add(edit, "Copy APA &sentence", commands.copy_sentence, "Ctrl+Shift+C")
    edit.addSeparator()
    refill_when_shown(edit.addMenu("T&able"), lambda menu: commands.current_grid().fill_menu(menu))

    def reword(entry: QAction, text: str) -> None:
        entry.setText(tables.worded(text))

    sheets = bar.addMenu("&Tables")
    for text, command in tables.commands.items():
        keys = ["Shift+F11"] if command == tables.add else []
        entry = add(sheets, text, command, *keys)
        sheets.aboutToShow.connect(partial(reword, entry, text))
    sheets.addSeparator()
    add(sheets, "&Next table", partial(tables.step, 1), "Ctrl+PgDown")
    add(sheets, "&Previous table", partial(tables.step, -1), "Ctrl+PgUp")
    sheets.addSeparator()
    add(sheets, "&Export all tables…", commands.export_all)

    examples = bar.addMenu("E&xamples")
    for title in EXAMPLES:
        add(examples, title, partial(documents.open_example, title))

    view = bar.addMenu("&View")
    # The Compare tab is shown only for raw data, so its shortcut takes the last number.
    for number, page in enumerate(sorted(PAGES, key=lambda page: page == "compare"), 1):
        add(view, page.title(), partial(session.show_page, page), f"Ctrl+{number}")
    view.addSeparator()
    add(view, "&Presentation", commands.toggle_presentation, "F5", "F11")
    add(view, "&Larger text", lambda: theme().zoom_by(_ZOOM_STEP), Standard.ZoomIn, "Ctrl+=")
    add(view, "S&maller text", lambda: theme().zoom_by(-_ZOOM_STEP), Standard.ZoomOut)
    add(view, "&Usual text", lambda: theme().zoom_by(None), "Ctrl+0")
    schemes = view.addMenu("T&heme")
    group = QActionGroup(schemes)
    for scheme, text in SCHEMES.items():
        action = group.addAction(add(schemes, text, partial(theme().set_scheme, scheme)))
        action.setCheckable(True)
    # Another window may have chosen the theme.
    schemes.aboutToShow.connect(lambda: _tick_scheme(group))

    help = bar.addMenu("&Help")
    add(help, "PowerDiv &help", partial(_show_help, window, commands.start_lesson), "F1")
    add(help, "A &first lesson", commands.start_lesson)
    add(help, "Show the &log folder", lambda: QDesktopServices.openUrl(QUrl.fromLocalFile(storage.folder())))
    add(help, "&About PowerDiv", partial(_about, window)).setMenuRole(QAction.MenuRole.AboutRole)


def _tick_scheme(group: QActionGroup) -> None:
    for scheme, action in zip(SCHEMES, group.actions(), strict=True):
        action.setChecked(scheme == theme().scheme)


def _to_focus(commands: Commands, command: str) -> None:
    """Give a command to the widget in focus, or else to the page's grid."""
    target = QApplication.focusWidget()
    getattr(target if hasattr(target, command) else commands.current_grid(), command)()


def _fill_recent(documents: Documents, menu: QMenu) -> None:
    for path in recent_files():
        menu.addAction(literal(str(path)), partial(documents.open, path))
    if menu.isEmpty():
        menu.addAction("None yet").setEnabled(False)


def _show_help(window: QWidget, start_lesson: Callable[[], None]) -> None:
    from powerdiv_gui.help import Help

    shown = window.findChild(Help) or Help(window, start_lesson)
    shown.show()
    shown.activateWindow()


def _about(window: QWidget) -> None:
    QMessageBox.about(
        window,
        "About PowerDiv",
        f"<h3>PowerDiv {__version__}</h3><p>Power-divergence tests for tables of counts. It never uses the network.</p>"
        "<p>It is built on Python, NumPy, SciPy, matplotlib, calamine, XlsxWriter, python-docx, "
        "pyreadstat and ReadStat, and on Qt and PySide6 under the GNU LGPL 3. "
        "The installed app's folder holds their licences, in THIRD-PARTY-NOTICES.txt.</p>",
    )
