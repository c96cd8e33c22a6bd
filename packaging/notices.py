"""The licences of everything in the bundle: python notices.py OUT TEXTS QT_NOTICES WORK"""

import ast
import platform
import re
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Iterator
from importlib.metadata import Distribution, distributions, files, version
from pathlib import Path

from PySide6.QtCore import qVersion

_LICENCE_FILE = re.compile(r"licen[sc]e|copying|notice|copyright", re.IGNORECASE)
_COMMON_LICENCE = re.compile(r"common-licenses/([\w.-]*\w)")
_BUILD_TOOLS = {"edgescope", "pip", "setuptools", "altgraph", "pyinstaller-hooks-contrib"}
_QT = """\
EdgeScope uses Qt and PySide6 {version}, copyright The Qt Company Ltd. and other contributors,
under the GNU Lesser General Public License, version 3. Its text follows, with that of the GNU
General Public License, which it extends.

They are unmodified, separate libraries in the PySide6 and shiboken6 folders of this application,
and you may replace them with your own builds. Their source is at https://code.qt.io and
https://download.qt.io/official_releases.
"""
_ANTIO = """\
EdgeScope reads ANT Neuro's files with antio {version} and its library libeep, under the GNU Lesser
General Public License, version 3, whose text is above. They are unmodified, separate files in the
antio folder of this application, and you may replace them with your own builds. Their source is at
https://github.com/mscheltienne/antio.
"""
_INSIDE_QT = """\
This application holds Qt {version}. Its wheels carry no notices of the third-party code in Qt, so
those below were taken from elsewhere: each names the package and release that it comes from.
They may lack code that was added between that release and {version}, and they also cover parts
of Qt that this application leaves out. Qt's own list is at
https://doc.qt.io/qt-6/licenses-used-in-qt.html.

The folder sbom holds The Qt Company's own bills of materials for the PySide6 and shiboken6 wheels,
in SPDX. They cover the Python bindings, and only refer to those of Qt's libraries.
"""


def sections(texts: Path, qt_notices: Path, work: Path) -> Iterator[tuple[str, str]]:
    qt = _QT.format(version=version("PySide6-Essentials"))
    lead = _INSIDE_QT.format(version=qVersion())
    yield "Qt and PySide6", "\n".join([qt, _read(texts / "LGPL-3"), _read(texts / "GPL-3")])
    yield "Third-party code in Qt", "\n".join([lead, inside_qt := _read(qt_notices)])
    yield "antio and libeep", _ANTIO.format(version=version("antio"))
    places = (Path(sysconfig.get_path("stdlib")), Path(sys.base_prefix))
    [python, *_] = filter(Path.is_file, (place / "LICENSE.txt" for place in places))
    yield f"Python {platform.python_version()}", _read(python)
    for package in sorted(distributions(), key=lambda each: each.name.lower()):
        if package.name.lower() not in _BUILD_TOOLS:
            yield f"{package.name} {package.version}", _of_package(package)
    referred = set(_COMMON_LICENCE.findall(inside_qt))
    for name in _system_packages(work):
        yield (
            f"The system package {name}",
            (text := _read(Path("/usr/share/doc", name, "copyright"))),
        )
        referred |= set(_COMMON_LICENCE.findall(text))
    for name in sorted(referred - {"LGPL-3", "GPL-3"}):
        if (texts / name).is_file():
            yield f"The licence {name}", _read(texts / name)


def copy_bills_of_materials(folder: Path) -> None:
    """Older wheels have none. That of Qt's tools is left out, as they are."""
    for file in (
        file for name in ("PySide6-Essentials", "shiboken6") for file in files(name) or ()
    ):
        if file.parent.name == "sboms" and file.suffix == ".spdx" and "tools" not in file.name:
            folder.mkdir(exist_ok=True)
            shutil.copyfile(str(file.locate()), folder / file.name)


def _of_package(package: Distribution) -> str:
    facts = package.metadata
    stated = [
        *facts.get_all("License-Expression", []),
        *facts.get_all("License", []),
        *(line for line in facts.get_all("Classifier", []) if line.startswith("License")),
    ]
    files = [
        Path(str(file.locate()))
        for file in package.files or ()
        if _LICENCE_FILE.search(file.name) and file.suffix not in (".py", ".pyc", ".pyi")
    ]
    return "\n\n".join(dict.fromkeys([*stated[:1], *map(_read, filter(Path.is_file, files))]))


def _system_packages(work: Path) -> list[str]:
    """On Debian and Ubuntu, those whose libraries PyInstaller has copied."""
    if not shutil.which("dpkg"):
        return []
    [entries] = ast.literal_eval(_read(work / "COLLECT-00.toc"))
    names = [
        f"*/{Path(path).name}" for _, path, _ in entries if path.startswith(("/lib", "/usr/lib"))
    ]
    owners = subprocess.run(["dpkg", "-S", *names], capture_output=True, text=True).stdout
    return sorted({line.split(":")[0] for line in owners.splitlines() if "diversion" not in line})


def _read(path: Path) -> str:
    return path.read_text("utf-8", "replace").strip()


if __name__ == "__main__":
    out, *sources = map(Path, sys.argv[1:])
    parts = (f"{'=' * 80}\n{title}\n{'=' * 80}\n\n{text}\n\n" for title, text in sections(*sources))
    out.write_text("".join(parts), "utf-8")
    copy_bills_of_materials(out.with_name("sbom"))
