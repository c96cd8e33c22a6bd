"""Set EdgeScope up in `.venv`, then open the demo or run the tests.

python3 packaging/bootstrap.py                  set up, then open the simulated demo
python3 packaging/bootstrap.py test [ARGS...]   set up, then run pytest
python3 packaging/bootstrap.py install          set up for development, and stop
"""

import ctypes
import hashlib
import importlib.util
import os
import platform
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
COMPILE_KERNELS = "edgescope.analysis.measuring.warm_up"
COMPILED = VENV / "compiled.txt"


def main(arguments: list[str]) -> int:
    if sys.version_info[:2] < (3, 11):  # noqa: UP036 (any Python may run this script)
        sys.exit(f"EdgeScope needs Python 3.11 or later; this is {sys.version.split()[0]}.")
    command = arguments[0] if arguments else "demo"
    if command not in ("demo", "test", "install"):
        sys.exit(__doc__)
    if sys.platform == "linux":
        install_system_packages(missing_system_packages())
    install_project("[dev]" if command != "demo" else "")
    compile_kernels()
    if command == "test":
        options = arguments[1:] or ["-n", "auto", "--maxprocesses", "3"]
        return subprocess.call([PYTHON, "-m", "pytest", *options], cwd=ROOT)
    if command == "install":
        return 0
    return subprocess.call([PYTHON, "-m", "edgescope", "--demo"])


def missing_system_packages() -> list[str]:
    missing = []
    for line in (ROOT / "resources" / "debian-packages.txt").read_text().splitlines():
        library, package = line.split()
        try:
            ctypes.CDLL(library)
        except OSError:
            missing.append(package)
    if not any(Path("/usr/share/fonts").rglob("*.[ot]t[fc]")):
        missing.append("fonts-dejavu-core")
    if not importlib.util.find_spec("ensurepip"):  # Debian ships it apart from Python.
        missing.append("python{}.{}-venv".format(*sys.version_info))
    return missing


def install_system_packages(packages: list[str]) -> None:
    if not packages:
        return
    if not shutil.which("apt-get"):
        print(f"Qt may need your system's equivalents of: {' '.join(packages)}", file=sys.stderr)
        return
    install = ["apt-get", "install", "-y", "--no-install-recommends", *packages]
    as_root = [] if os.geteuid() == 0 else ["sudo", "-n"]
    if not as_root or shutil.which("sudo"):
        print(f"Installing system packages: {' '.join(packages)}", flush=True)
        quiet = [*as_root, "env", "DEBIAN_FRONTEND=noninteractive"]
        subprocess.call([*quiet, "apt-get", "update", "-qq"])
        if subprocess.call([*quiet, *install, "-qq"]) == 0:
            return
    sys.exit(
        "EdgeScope needs system packages that could not be installed from here. "
        f"Run this, then start again:\n\n    sudo sh -c 'apt-get update && {' '.join(install)}'"
    )


def install_project(extras: str) -> None:
    """Skipped when this project file is installed already, so a second start is quick."""
    stamp = VENV / "installed.txt"
    state = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    if PYTHON.exists() and stamp.exists() and stamp.read_text().startswith(state + extras):
        return
    print(f"Installing EdgeScope and its libraries into {VENV} …", flush=True)
    for step in (
        [sys.executable, "-m", "venv", str(VENV)],
        [str(PYTHON), "-m", "pip", "install", "--quiet", "--editable", f".{extras}"],
    ):
        if subprocess.call(step, cwd=ROOT) != 0:
            sys.exit(f"The set-up stopped at: {' '.join(step)}")
    stamp.write_text(state + extras)
    COMPILED.unlink(missing_ok=True)


def compile_kernels() -> None:
    """This lets the first start show values at once. If it fails, the window compiles them.

    It is done again when a source file has changed, as numba then drops what it had.
    """
    sources = sorted((ROOT / "app").rglob("*.py"))
    facts = platform.node(), [(each.name, each.stat().st_mtime_ns) for each in sources]
    state = hashlib.sha256(repr(facts).encode()).hexdigest()
    if COMPILED.exists() and COMPILED.read_text() == state:
        return
    print("Compiling the metrics for this computer …", flush=True)
    # pip leaves the modules of an editable install for the first start to compile.
    subprocess.call([PYTHON, "-m", "compileall", "-qq", ROOT / "app"])
    if subprocess.call([PYTHON, "-m", COMPILE_KERNELS]) == 0:
        COMPILED.write_text(state)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
