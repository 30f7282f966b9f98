import threading

import pytest
from PySide6.QtCore import QEvent, QTimer
from PySide6.QtWidgets import QApplication

from driver import Driver
from powerdiv_gui import tasks
from powerdiv_gui.main_window import WINDOWS, MainWindow


@pytest.fixture
def app(qtbot, tmp_path, monkeypatch):
    """The window at 1366×768. It must leave no thread, timer or widget behind."""
    monkeypatch.setenv("POWERDIV_HOME", str(tmp_path / "home"))
    threads = set(threading.enumerate())
    window = MainWindow()
    window.start(None)
    window.resize(1366, 738)
    with qtbot.waitActive(window):
        window.show()
        window.activateWindow()
    yield Driver(window, qtbot, monkeypatch)
    for each in list(WINDOWS.open):
        monkeypatch.setattr(each.documents, "may_discard", lambda: True)
        each.close()
        assert not [
            timer for timer in each.findChildren(QTimer) if timer.isActive() and not timer.isSingleShot()
        ]
    qtbot.waitUntil(lambda: tasks.is_idle() and set(threading.enumerate()) <= threads, timeout=20_000)
    QApplication.clipboard().clear()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    assert not QApplication.topLevelWidgets()
