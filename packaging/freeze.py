"""Build the wheel, freeze it, and pack the result. `bootstrap.py build` runs this in its own environment."""

import shutil
import sys

from PIL import Image

import installers
import macos_minimum
from bootstrap import PACKAGING, ROOT, call

WORK, DIST = ROOT / "build", ROOT / "dist"


def main() -> None:
    for folder in (WORK, DIST):
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir()
    call(sys.executable, "-m", "hatchling", "build", "--target", "wheel", "--directory", WORK)
    (wheel,) = WORK.glob("*.whl")
    call(
        sys.executable,
        "-m",
        "pip",
        "install",
        "--quiet",
        "--no-deps",
        "--no-index",
        "--force-reinstall",
        wheel,
    )
    icon = Image.open(ROOT / "resources" / "powerdiv_resources" / "icon.png")
    for suffix in ("png", "ico", "icns"):
        icon.save(WORK / f"powerdiv.{suffix}")
    spec = PACKAGING / "powerdiv.spec"
    call(
        sys.executable,
        "-m",
        "PyInstaller",
        "--log-level=WARN",
        "--workpath",
        WORK / "work",
        "--distpath",
        WORK,
        spec,
    )
    if sys.platform == "darwin":
        macos_minimum.check(WORK / "PowerDiv.app")
    if "--no-installers" in sys.argv:
        return
    pack = {"linux": installers.linux, "win32": installers.windows, "darwin": installers.macos}[sys.platform]
    pack(WORK, DIST, wheel.name.split("-")[1])
    for made in sorted(DIST.iterdir()):
        print(f"{made.relative_to(ROOT)}: {made.stat().st_size / 1e6:.1f} MB")


if __name__ == "__main__":
    main()
