"""The oldest macOS that the app promises to run on, and the check that its binaries agree."""

import plistlib
import struct
from collections.abc import Iterator
from pathlib import Path

Version = tuple[int, ...]

INFO = Path(__file__).parent / "macos" / "Info.plist"

_UNIVERSAL, _MACH_O_64 = b"\xca\xfe\xba\xbe", b"\xcf\xfa\xed\xfe"
# Where the minimum lies in the load commands LC_VERSION_MIN_MACOSX and LC_BUILD_VERSION.
_MINIMUM_OFFSET = {0x24: 8, 0x32: 12}


def promised(info: Path = INFO) -> Version:
    parts = plistlib.loads(info.read_bytes())["LSMinimumSystemVersion"].split(".")
    return (*map(int, parts), 0, 0)[:3]


def wheel_platform(machine: str) -> str:
    """Wheels are tagged by the major version alone, so a tag can promise more than its binaries do."""
    return f"macosx_{promised()[0]}_0_{machine}"


def declared(data: bytes) -> Iterator[Version]:
    """The minimum of each architecture in a binary. Other files have none."""
    if data.startswith(_UNIVERSAL):
        (count,) = struct.unpack_from(">I", data, 4)
        for k in range(count):
            start, size = struct.unpack_from(">II", data, 16 + 20 * k)
            yield from declared(data[start : start + size])
    elif data.startswith(_MACH_O_64):
        (count,) = struct.unpack_from("<I", data, 16)
        position = 32
        for _ in range(count):
            command, size = struct.unpack_from("<II", data, position)
            if command in _MINIMUM_OFFSET:
                patch, minor, major = struct.unpack_from("<BBH", data, position + _MINIMUM_OFFSET[command])
                yield major, minor, patch
            position += size


def check(app: Path) -> None:
    """Stop if any binary in the app needs a newer macOS than the app's Info.plist names."""
    limit = promised(app / "Contents" / "Info.plist")
    too_new = [
        f"  {path.relative_to(app).as_posix()} needs {_dotted(needed)}\n"
        for path in sorted(app.rglob("*"))
        if path.is_file()
        and not path.is_symlink()
        and (needed := max(declared(path.read_bytes()), default=limit)) > limit
    ]
    if too_new:
        raise SystemExit(
            f"{app.name} promises to run on macOS {_dotted(limit)}, but:\n{''.join(too_new)}"
            "Pin older libraries in packaging/constraints.txt, build with a Python made for an older macOS, "
            "or raise LSMinimumSystemVersion in packaging/macos/Info.plist."
        )


def _dotted(version: Version) -> str:
    return ".".join(map(str, version if version[2] else version[:2]))
