"""What can be checked of the builds without running them."""

import plistlib
import shutil
import subprocess
import sys

import pytest
from PIL import Image

import contents
import installers
import powerdiv
import qt_libraries
from bootstrap import PACKAGING
from powerdiv_resources import ICON


@pytest.mark.skipif(not shutil.which("makensis"), reason="needs NSIS")
def test_the_windows_installer_compiles_and_needs_no_administrator(tmp_path):
    (tmp_path / "bundle").mkdir()
    (tmp_path / "bundle" / "powerdiv-gui.exe").write_bytes(b"MZ")
    with Image.open(ICON) as icon:
        icon.save(tmp_path / "icon.ico")
    installers.compile_installer(tmp_path / "bundle", tmp_path / "icon.ico", tmp_path / "out.exe", "1.0.0")
    assert b'level="asInvoker"' in (tmp_path / "out.exe").read_bytes()


def test_the_macos_app_claims_the_document_type():
    info = plistlib.loads((PACKAGING / "macos" / "Info.plist").read_bytes())
    (declared,) = info["UTExportedTypeDeclarations"]
    assert declared["UTTypeTagSpecification"]["public.filename-extension"] == ["powerdiv"]
    assert declared["UTTypeIdentifier"] in info["CFBundleDocumentTypes"][0]["LSItemContentTypes"]


def test_only_listed_parts_of_qt_are_bundled(monkeypatch):
    monkeypatch.setattr(sys, "platform", "win32")
    kept = [
        "PySide6/Qt6Core.dll",
        "PySide6\\plugins\\platforms\\qwindows.dll",
        "PySide6/Qt/lib/QtGui.framework/QtGui",
    ]
    dropped = [
        "PySide6/Qt6VirtualKeyboard.dll",
        "PySide6/Qt/lib/QtCharts.framework/QtCharts",
        "PySide6/plugins/tls/q.dll",
    ]
    binaries, _ = contents.trimmed([(name, "", "BINARY") for name in kept + dropped], [])
    assert [name for name, _, _ in binaries] == kept


def test_missing_libraries_get_one_command(monkeypatch, tmp_path):
    monkeypatch.setattr(
        qt_libraries, "missing", lambda _: ["libEGL.so.1", "libxcb-cursor.so.0", "libxkbcommon-x11.so.0"]
    )
    monkeypatch.setattr(shutil, "which", lambda name: name == "apt-get")
    monkeypatch.setattr("os.geteuid", lambda: 1000, raising=False)
    with pytest.raises(SystemExit, match=r"sudo .*install.* libegl1 libxcb-cursor0 libxkbcommon-x11-0"):
        qt_libraries.provide(tmp_path)


def test_every_public_name_can_be_imported():
    assert all(getattr(powerdiv, name) for name in powerdiv.__all__)


def test_the_first_answer_loads_neither_scipy_special_nor_matplotlib(tmp_path, monkeypatch):
    monkeypatch.setenv("POWERDIV_HOME", str(tmp_path))
    script = (
        "import os, sys; from PySide6.QtWidgets import QApplication; from powerdiv_gui.main_window import MainWindow;"
        "application = QApplication([]); window = MainWindow();"
        "p = window.table_page.answer.tiles['chi-squared'].value.text();"
        "print('0.00346' in p, {'scipy.special', 'matplotlib'} & set(sys.modules));"
        "sys.stdout.flush(); os._exit(0)"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "True set()"
