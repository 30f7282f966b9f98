"""A file that crashes or hangs its reader leaves the window as it was."""

import sys

from powerdiv.reading.formats import reader_process
from powerdiv_gui import self_test_files as files
from powerdiv_gui.widgets.progress import ProgressBar


def open_file(app, path, content):
    path.write_bytes(content)
    app.will_choose_file(path)
    app.press("Ctrl+O")


def test_the_window_survives_a_crash_and_opens_the_next_file(app, tmp_path):
    app.settle()
    before, warnings = app.cells, []
    app.session.warned.connect(warnings.append)
    open_file(app, tmp_path / "trial.sav", files.damaged_spss_file())
    app.until(lambda: warnings)
    assert warnings[0].startswith("Could not read trial.sav. The SPSS file is damaged")
    assert app.cells == before
    open_file(app, tmp_path / "trial.xlsx", files.workbook())
    app.until(lambda: app.session.name.startswith("trial"))
    assert app.cells == [["22", "13"], ["3", "13"]]


def test_cancel_stops_a_reader_that_hangs(app, tmp_path, monkeypatch):
    app.settle()
    before, reader, reports = app.cells, app.window.documents.reader, []
    reader.progressed.connect(reports.append)
    reader_process.stop_idle()
    monkeypatch.setattr(
        reader_process, "_command", lambda: [sys.executable, "-c", "import time; time.sleep(600)"]
    )
    open_file(app, tmp_path / "trial.xlsx", files.workbook())
    app.until(lambda: reports)
    (progress,) = (each for each in app.window.findChildren(ProgressBar) if each.isVisible())
    app.click(progress.cancel)
    app.settle()
    assert app.cells == before and not progress.isVisible()
