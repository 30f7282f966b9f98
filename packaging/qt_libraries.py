"""Finding and installing the Linux libraries that Qt's wheel does not carry."""

import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

# Debian names most packages libNAME plus the version. These are the others.
_DEBIAN = {
    "libdbus-1.so.3": "libdbus-1-3",
    "libglib-2.0.so.0": "libglib2.0-0",
    "libgthread-2.0.so.0": "libglib2.0-0",
    "libz.so.1": "zlib1g",
}
_ARCH = "dbus fontconfig glib2 libglvnd libxkbcommon-x11 xcb-util-cursor xcb-util-keysyms xcb-util-wm"


def missing(environment: Path) -> list[str]:
    """The X11 plugin is asked too, since it needs libraries that a run without a screen never loads."""
    plugins = list(environment.glob("lib/*/site-packages/PySide6/Qt/plugins/platforms/libqxcb.so"))
    modules = list(environment.glob("lib/*/site-packages/PySide6/QtWidgets*.so"))
    report = subprocess.run(["ldd", *plugins, *modules], capture_output=True, text=True, check=False).stdout
    return sorted({name for name in re.findall(r"(\S+) => not found", report) if "shiboken" not in name})


def debian_package(library: str) -> str:
    name, _, version = library.lower().partition(".so.")
    hyphen = "-" if name[-1].isdigit() else ""
    return _DEBIAN.get(library, name + hyphen + version)


def install_command(libraries: list[str]) -> str | None:
    provided = [shlex.quote(f"{library}()(64bit)") for library in libraries]
    packages = sorted({debian_package(library) for library in libraries})
    commands = {
        "apt-get": f"apt-get update -qq && apt-get install -qq -y --no-install-recommends {' '.join(packages)}",
        "dnf": f"dnf install -y {' '.join(provided)}",
        "zypper": f"zypper --non-interactive install {' '.join(provided)}",
        "pacman": f"pacman -S --needed --noconfirm {_ARCH}",
    }
    return next((command for manager, command in commands.items() if shutil.which(manager)), None)


def provide(environment: Path) -> None:
    """Install what is missing if this is root, and otherwise stop with the command that does."""
    if not (libraries := missing(environment)):
        return
    lack, command = f"Qt needs these system libraries: {', '.join(libraries)}.", install_command(libraries)
    if command is None:
        sys.exit(f"{lack} Install them with your package manager, and try again.")
    if os.geteuid() != 0:
        sys.exit(
            f"{lack} Install them with this command, and try again:\n\n    sudo sh -c {shlex.quote(command)}"
        )
    print(f"{lack} Installing them with: {command}", flush=True)
    subprocess.call(command, shell=True, env=os.environ | {"DEBIAN_FRONTEND": "noninteractive"})
    if libraries := missing(environment):
        sys.exit(f"These libraries are still missing: {', '.join(libraries)}.")
