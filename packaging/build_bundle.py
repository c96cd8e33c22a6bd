"""Build the self-contained application for this system, in `dist`.

python3 packaging/build_bundle.py [FOLDER WITH THE TEXTS LGPL-3 AND GPL-3]
"""

import os
import platform
import shutil
import subprocess
import sys
from pathlib import Path

from bootstrap import ROOT, install_system_packages, missing_system_packages

HERE, BUILD, DIST = ROOT / "packaging", ROOT / "build", ROOT / "dist"
# Its own environment, so that nothing but the product's libraries can get into the bundle.
PYTHON = BUILD / "venv" / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def main(arguments: list[str]) -> None:
    texts = Path(arguments[0] if arguments else "/usr/share/common-licenses").absolute()
    if not all((texts / name).is_file() for name in ("LGPL-3", "GPL-3")):
        sys.exit(f"Qt's wheels lack their licence, and {texts} does too.\n\n{__doc__}")
    if sys.platform == "linux":
        install_system_packages(
            missing_system_packages() + ["binutils"] * (not shutil.which("objdump"))
        )
    icons, bundle = BUILD / "icons", DIST / "EdgeScope"
    run(sys.executable, "-m", "venv", PYTHON.parents[1])
    run(PYTHON, "-m", "pip", "install", "--quiet", ROOT, "pyinstaller>=6.11")
    run(PYTHON, HERE / "draw_icons.py", icons)
    os.environ["EDGESCOPE_ICONS"] = str(icons)
    places = "--distpath", DIST, "--workpath", BUILD, "--log-level", "WARN"
    run(PYTHON, "-m", "PyInstaller", "--noconfirm", "--clean", *places, HERE / "edgescope.spec")
    if sys.platform == "darwin":  # The notices stay beside the app, whose contents are signed.
        shutil.rmtree(bundle)
        bundle.mkdir()
        (DIST / "EdgeScope.app").rename(bundle / "EdgeScope.app")
    run(PYTHON, HERE / "notices.py", bundle / "NOTICES.txt", texts, BUILD / "edgescope")
    shutil.copy(ROOT / "LICENSE", bundle)
    shutil.copy(ROOT / "docs" / "installing.md", bundle / "README.md")
    if sys.platform == "linux":
        shutil.copytree(HERE / "linux", bundle, dirs_exist_ok=True)
        shutil.copy(ROOT / "resources" / "icons" / "edgescope.svg", bundle)
        name = DIST / f"EdgeScope-linux-{platform.machine()}"
        print(f"Wrote {shutil.make_archive(str(name), 'gztar', DIST, bundle.name)}")
    print(f"The application is in {bundle}")


def run(*command: object) -> None:
    if subprocess.call(list(map(str, command))) != 0:
        sys.exit(f"The build stopped at: {' '.join(map(str, command))}")


if __name__ == "__main__":
    main(sys.argv[1:])
