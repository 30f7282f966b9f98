"""The licences of everything that the bundle ships."""

import importlib.metadata
import json
import re
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Iterable, Iterator
from pathlib import Path

_OWN = Path(__file__).parent / "licences"
# These wheels carry no licence text. The Qt section stands for them.
_QT_WHEELS = {"pyside6_essentials", "shiboken6"}
_LICENCE_FILE = re.compile(r"(LICEN[CS]E|COPYING|NOTICE)[^/]*$", re.IGNORECASE)


def notices(sources: Iterable[str]) -> str:
    """`sources` are the files that the bundle was made from."""
    shipped = {Path(source).resolve() for source in sources if Path(source).is_absolute()}
    version = importlib.metadata.version("PySide6-Essentials")
    sections = [
        ("Qt and PySide6", _read(_OWN / "qt.txt").format(version=version)),
        *((path.stem, _read(path)) for path in sorted(_OWN.glob("*.txt")) if path.stem != "qt"),
        (f"Python {sys.version.split()[0]}", _python_licence()),
        *_distributions(shipped),
        *_system_packages(shipped),
    ]
    return "PowerDiv ships with the software below.\n" + "".join(
        f"\n{'=' * 78}\n{name}\n{'=' * 78}\n\n{text}\n" for name, text in sections
    )


def _read(path: Path) -> str:
    return path.read_text(encoding="utf-8", errors="replace")


def _python_licence() -> str:
    return _read(
        next(
            path
            for folder in (sysconfig.get_path("stdlib"), sys.base_prefix)
            if (path := Path(folder, "LICENSE.txt")).exists()
        )
    )


def _distributions(shipped: set[Path]) -> Iterator[tuple[str, str]]:
    for found in sorted(importlib.metadata.distributions(), key=lambda each: each.name.lower()):
        files = [Path(str(file.locate())).resolve() for file in found.files or ()]
        name = found.name.lower().replace("-", "_")
        # PyInstaller's own code is in the bundle as its launcher.
        if name in {"powerdiv", *_QT_WHEELS} or not (name == "pyinstaller" or shipped.intersection(files)):
            continue
        texts = [
            _read(file)
            for file in files
            if _LICENCE_FILE.search(file.name) and file.suffix not in (".py", ".pyc")
        ]
        if not texts:
            raise SystemExit(f"{found.name} is in the bundle, and has no licence text.")
        texts += [_compiled_in(file) for file in files if file.name.endswith(".cyclonedx.json")]
        yield f"{found.name} {found.version}", "\n\n".join(dict.fromkeys(texts))


def _compiled_in(bill_of_materials: Path) -> str:
    """The libraries inside a compiled wheel, such as calamine's Rust crates."""
    lines = ["It has these libraries compiled in:"]
    for part in json.loads(_read(bill_of_materials)).get("components", ()):
        terms = [each.get("expression") or each["license"].get("id", "") for each in part.get("licenses", ())]
        lines.append(
            f"  {part['name']} {part.get('version', '')}: {', '.join(terms)}. {part.get('author', '')}"
        )
    return "\n".join(lines)


def _system_packages(shipped: set[Path]) -> Iterator[tuple[str, str]]:
    """The libraries taken from a Debian system, and the common licences that their notices refer to."""
    libraries = [path for path in shipped if re.match(r"(/usr)?/lib/[\w-]+-linux-\w+/", str(path))]
    if not libraries or not shutil.which("dpkg"):
        return
    owners = subprocess.check_output(
        ["dpkg", "-S", *(f"*/{path.parent.name}/{path.name}" for path in libraries)], text=True
    )
    texts = {
        name: _read(Path("/usr/share/doc", name, "copyright"))
        for name in sorted(set(re.findall(r"^[^:\s]+", owners, re.MULTILINE)))
    }
    yield from texts.items()
    for name in sorted(set(re.findall(r"common-licenses/([\w.-]*\w)", "".join(texts.values())))):
        if (path := Path("/usr/share/common-licenses", name)).exists():
            yield name, _read(path)
