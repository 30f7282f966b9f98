"""What can be checked of the builds without running them."""

import plistlib
import shutil
import struct
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from packaging.version import Version
from PIL import Image

import bootstrap
import contents
import installers
import macos_minimum
import powerdiv
import qt_libraries
import qt_notices
import start_platforms
from bootstrap import CONSTRAINTS, PACKAGING, ROOT
from powerdiv.documents.file import document_file
from powerdiv_resources import ICON

# The document format that each release writes. Add a line for a new release, and never change an old one.
RELEASES = {
    "1.1.0": 3,
    "1.2.0": 4,
}


def test_a_new_document_format_comes_with_a_new_release_number() -> None:
    assert list(RELEASES.items())[-1] == (powerdiv.__version__, document_file.VERSION)
    assert list(RELEASES) == sorted(RELEASES, key=Version)


@pytest.mark.skipif(not shutil.which("makensis"), reason="needs NSIS")
def test_the_windows_installer_compiles_and_needs_no_administrator(tmp_path):
    (tmp_path / "bundle").mkdir()
    (tmp_path / "bundle" / "powerdiv-gui.exe").write_bytes(b"MZ")
    with Image.open(ICON) as icon:
        icon.save(tmp_path / "icon.ico")
    installers.compile_installer(tmp_path / "bundle", tmp_path / "icon.ico", tmp_path / "out.exe", "1.0.0")
    assert b'level="asInvoker"' in (tmp_path / "out.exe").read_bytes()


@pytest.mark.parametrize(
    ("settings", "options"),
    [
        ({}, None),
        ({"CERTIFICATE": "AB12"}, "/sha1 AB12"),
        ({"CERTIFICATE": "AB12", "TIMESTAMP_URL": "clock"}, "/tr clock /td sha256 /sha1 AB12"),
        (
            {"SIGNING_METADATA": "a.json", "SIGNING_DLIB": "a.dll"},
            "/tr http://timestamp.acs.microsoft.com /td sha256 /dlib a.dll /dmdf a.json",
        ),
    ],
    ids=["unsigned", "token", "token and timestamp", "Azure"],
)
def test_signtools_command(
    monkeypatch: pytest.MonkeyPatch, settings: dict[str, str], options: str | None
) -> None:
    commands: list[str] = []
    monkeypatch.setattr(installers, "call", lambda *parts: commands.append(" ".join(map(str, parts))))
    for name in ("CERTIFICATE", "TIMESTAMP_URL", "SIGNING_METADATA", "SIGNING_DLIB"):
        monkeypatch.setenv(f"WINDOWS_{name}", settings.get(name, ""))
    installers.sign_for_windows(Path("a.exe"))
    assert commands == ([f"signtool sign /fd sha256 {options} a.exe"] if options else [])


def test_the_macos_app_claims_the_document_type():
    info = plistlib.loads((PACKAGING / "macos" / "Info.plist").read_bytes())
    (declared,) = info["UTExportedTypeDeclarations"]
    assert declared["UTTypeTagSpecification"]["public.filename-extension"] == ["powerdiv"]
    assert declared["UTTypeIdentifier"] in info["CFBundleDocumentTypes"][0]["LSItemContentTypes"]


def mach_o(major: int, minor: int, patch: int = 0, *, old_command: bool = False) -> bytes:
    """A library with a UUID and a minimum macOS, built with a much newer SDK."""
    minimum, sdk = major << 16 | minor << 8 | patch, 26 << 16
    commands = struct.pack("<II16x", 0x1B, 24) + (
        struct.pack("<4I", 0x24, 16, minimum, sdk)
        if old_command
        else struct.pack("<6I", 0x32, 24, 1, minimum, sdk, 0)
    )
    return struct.pack("<8I", 0xFEEDFACF, 0x0100000C, 0, 6, 2, len(commands), 0, 0) + commands


def universal(*slices: bytes) -> bytes:
    header, start = struct.pack(">II", 0xCAFEBABE, len(slices)), 8 + 20 * len(slices)
    for part in slices:
        header += struct.pack(">5I", 0x0100000C, 0, start, len(part), 0)
        start += len(part)
    return header + b"".join(slices)


def app_with(folder: Path, files: dict[str, bytes]) -> Path:
    contents_folder = folder / "PowerDiv.app" / "Contents"
    (contents_folder / "Frameworks").mkdir(parents=True)
    shutil.copy(macos_minimum.INFO, contents_folder)
    for name, data in files.items():
        (contents_folder / "Frameworks" / name).write_bytes(data)
    return contents_folder.parent


def test_binaries_up_to_the_promised_macos_pass(tmp_path: Path) -> None:
    both = universal(mach_o(10, 13, old_command=True), mach_o(11, 0))
    assert list(macos_minimum.declared(both)) == [(10, 13, 0), (11, 0, 0)]
    macos_minimum.check(app_with(tmp_path, {"a.so": mach_o(12, 3), "b": both, "c.txt": b"text", "d": b""}))


@pytest.mark.parametrize(
    ("binary", "needed"),
    [
        (mach_o(12, 3, 1), "12.3.1"),
        (mach_o(12, 10), "12.10"),
        (mach_o(13, 0, old_command=True), "13.0"),
        (universal(mach_o(11, 0), mach_o(26, 0)), "26.0"),
    ],
    ids=["patch", "minor", "old command", "second architecture"],
)
def test_a_binary_for_a_newer_macos_stops_the_build(tmp_path: Path, binary: bytes, needed: str) -> None:
    with pytest.raises(SystemExit) as stop:
        macos_minimum.check(app_with(tmp_path, {"QtCore": binary, "old.so": mach_o(11, 0)}))
    assert f"macOS 12.3, but:\n  Contents/Frameworks/QtCore needs {needed}\nPin" in str(stop.value)


def test_wheels_are_chosen_for_the_promised_macos() -> None:
    assert macos_minimum.wheel_platform("x86_64") == "macosx_12_0_x86_64"


def pins(system: str) -> list[tuple[str, str]]:
    lines = [Requirement(line) for line in CONSTRAINTS.read_text().splitlines() if not line.startswith("#")]
    return [
        (line.name, str(line.specifier).removeprefix("=="))
        for line in lines
        if not line.marker or line.marker.evaluate({"sys_platform": system})
    ]


@pytest.mark.parametrize("system", ["linux", "win32", "darwin"])
def test_each_platform_pins_each_library_once(system: str) -> None:
    assert [name for name, _ in pins(system)] == list(dict(pins("linux")))
    assert dict(pins(system))["PySide6_Essentials"] == dict(pins(system))["shiboken6"]


@pytest.mark.parametrize("system", ["linux", "win32", "darwin"])
def test_every_dependency_has_a_pin_that_it_allows(system: str) -> None:
    pinned = {canonicalize_name(name): version for name, version in pins(system)}
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    for needed in map(Requirement, project["dependencies"]):
        assert pinned[canonicalize_name(needed.name)] in needed.specifier, needed


@pytest.mark.parametrize("command", ["test", "check", "build"])
@pytest.mark.parametrize(("system", "tag"), [("linux", ""), ("darwin", "macosx_12_0_arm64")])
def test_what_is_tested_is_what_ships(
    monkeypatch: pytest.MonkeyPatch, command: str, system: str, tag: str
) -> None:
    made = []

    def environment(purpose: str, *requirements: object, wheel_platform: str = "") -> Path:
        made.append((requirements[:2], wheel_platform))
        return Path()

    with monkeypatch.context() as patch:
        patch.setattr(bootstrap, "environment", environment)
        patch.setattr(bootstrap, "call", lambda *_: None)
        patch.setattr("platform.machine", lambda: "arm64")
        patch.setattr(sys, "platform", system)
        patch.setattr(sys, "argv", ["bootstrap.py", command])
        bootstrap.main()
    assert made == [(("--constraint", CONSTRAINTS), tag)]


def test_qts_notices_were_reviewed_for_the_pinned_versions() -> None:
    versions = [dict(pins(system))["PySide6_Essentials"] for system in ("linux", "win32", "darwin")]
    advice = "Update REVIEWED_FOR in packaging/qt_notices.py, and run that on the new Qt's source."
    assert {".".join(version.split(".")[:2]) for version in versions} == set(qt_notices.REVIEWED_FOR), advice
    words = " ".join(qt_notices.NOTICES.read_text(encoding="utf-8").split())
    assert f"built with Qt {' or '.join(qt_notices.REVIEWED_FOR)}," in words, advice


def test_only_listed_parts_of_qt_are_bundled(monkeypatch):
    monkeypatch.setattr(sys, "platform", "win32")
    kept = [
        "PySide6/Qt6Core.dll",
        "PySide6\\plugins\\platforms\\qwindows.dll",
        "PySide6/Qt/lib/QtGui.framework/QtGui",
        "PySide6/Qt/lib/libQt6WaylandClient.so.6",
        "PySide6/Qt/plugins/platforms/libqwayland.so",
        "PySide6/Qt/plugins/wayland-shell-integration/libxdg-shell.so",
    ]
    dropped = [
        "PySide6/Qt6VirtualKeyboard.dll",
        "PySide6/Qt/lib/QtCharts.framework/QtCharts",
        "PySide6/plugins/tls/q.dll",
        "PySide6/Qt/lib/libQt6WaylandCompositor.so.6",
    ]
    binaries, _ = contents.trimmed([(name, "", "BINARY") for name in kept + dropped], [])
    assert [name for name, _, _ in binaries] == kept


@pytest.mark.parametrize(
    ("asked", "system", "tried"),
    [
        ("", "linux", "xcb;wayland"),
        ("eglfs", "linux", "eglfs;xcb;wayland"),
        ("xcb", "win32", "xcb;windows"),
        ("offscreen", "darwin", "offscreen;cocoa"),
    ],
)
def test_the_bundles_platforms_follow_the_one_asked_for(asked: str, system: str, tried: str) -> None:
    assert start_platforms.with_fallbacks(asked, system) == tried


def test_excluded_modules_are_whole_names() -> None:
    """Unpacking a string in place of a tuple would give its letters."""
    assert "matplotlib.pyplot" in contents.EXCLUDED_MODULES
    assert [name for name in contents.EXCLUDED_MODULES if len(name) < 2] == []


def test_figures_are_saved_without_pyplot() -> None:
    script = (
        "import io, sys; sys.modules['matplotlib.pyplot'] = None; import powerdiv_gui.plots.render;"
        "from matplotlib.figure import Figure; figure = Figure(); figure.subplots().set_title('$x^2$');"
        "[figure.savefig(io.BytesIO(), format=kind) for kind in ('png', 'pdf', 'svg')]"
    )
    subprocess.run([sys.executable, "-c", script], check=True)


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


def test_the_first_answer_loads_neither_scipy_nor_matplotlib(tmp_path, monkeypatch):
    monkeypatch.setenv("POWERDIV_HOME", str(tmp_path))
    script = (
        "import os, sys; from PySide6.QtWidgets import QApplication; from powerdiv_gui.main_window import MainWindow;"
        "application = QApplication([]); window = MainWindow();"
        "p = window.table_page.answer.tiles['chi-squared'].value.text();"
        "print('0.00346' in p, {'scipy', 'matplotlib'} & set(sys.modules));"
        "sys.stdout.flush(); os._exit(0)"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "True set()"
