"""The window starts here, or says plainly why it cannot."""

import builtins
import gc
import os
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

from edgescope.common.locations import RESOURCES
from edgescope.errors import EdgeScopeError, plain_reason

if TYPE_CHECKING:
    from edgescope.gui.shell.main_window import MainWindow

_COMMANDS_STILL_WORK = "The other commands need no display: see `edgescope --help`."
_PATIENCE_MS = 500  # A slow disk must not keep the menus from the user.


def launch(file: Path | None, demo: bool, rate: float | None, unit: str | None) -> int:
    # Jobs share out the cores, and BLAS's own threads would spin on the one that draws.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # MNE's log level is global, so two jobs that each quiet it can leave it talking.
    os.environ.setdefault("MNE_LOGGING_LEVEL", "WARNING")
    # Starting makes many objects and little garbage, so collecting would only delay the first page.
    gc.disable()
    try:
        application, _window, refusal = _open_window(file, demo, rate, unit)
        gc.freeze()
    finally:
        gc.enable()

    from edgescope.gui.jobs.scheduler import SCHEDULER

    code = application.exec()
    SCHEDULER.drain()
    return code or int(bool(refusal))


def _open_window(
    file: Path | None, demo: bool, rate: float | None, unit: str | None
) -> tuple[Any, object, str]:
    """Give the application, its window, and the reason if the file was refused."""
    from edgescope.recording.formats.arrays.source import RateNeeded
    from edgescope.recording.opening import open_recording
    from edgescope.study.definition.outputs import is_study

    has_display = sys.platform in ("win32", "darwin") or any(
        map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"))
    )
    recording, refusal = None, ""
    try:
        if file and not is_study(file):
            recording = open_recording(file, rate=rate, unit=unit)
    except RateNeeded:
        pass  # The window asks.
    except EdgeScopeError as error:
        if not (has_display and file and _may_be_double_clicked(file)):
            raise
        refusal = str(error)
        print(refusal, file=sys.stderr, flush=True)
    if not has_display:
        raise EdgeScopeError(f"There is no display to open the window on. {_COMMANDS_STILL_WORK}")
    try:
        application = start_qt()
    except ImportError as error:
        raise EdgeScopeError(f"Cannot load Qt: {plain_reason(error)}. {_library_hint()}") from error

    from edgescope.gui.shell.main_window import MainWindow

    window = MainWindow(furnished=recording is None)
    sys.excepthook = window.report_crash
    if recording:
        window.show_recording(recording)
        window.show()
        _wait_for_first_page(window)
        window.furnish()
    elif refusal:
        window.banner.add(refusal)
    elif file:
        window.opener.open(file)
    elif demo:
        window.opener.open_demo()
    application.file_sent.connect(window.opener.open)
    window.show()
    return application, window, refusal


def _wait_for_first_page(window: "MainWindow") -> None:
    """Keys and clicks wait their turn, until there are actions to take them."""
    from PySide6.QtCore import QEventLoop, QTimer

    if window.session:
        loop = QEventLoop()
        window.traces.page_shown.connect(loop.quit)
        QTimer.singleShot(_PATIENCE_MS, loop, loop.quit)
        window.setUpdatesEnabled(False)  # Painting an empty window would delay the page.
        loop.exec(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
        window.setUpdatesEnabled(True)
        window.repaint()


def _may_be_double_clicked(file: Path) -> bool:
    """Without a terminal, only a window can tell the user why the file does not open."""
    return os.path.lexists(file) and not (sys.stderr and sys.stderr.isatty())


def _library_hint() -> str:
    packages = " ".join((RESOURCES / "debian-packages.txt").read_text().split()[1::2])
    return f"On Debian or Ubuntu, Qt's libraries come with: sudo apt-get install {packages}"


def start_qt() -> Any:
    import signal

    from PySide6.QtCore import QtMsgType, qInstallMessageHandler

    # PySide would read the source of every imported module, to look for options that we never use.
    builtins.__import__ = getattr(builtins, "__orig_import__", builtins.__import__)

    from edgescope.common.memory import share_one_heap
    from edgescope.gui.shell.application import Application

    def leave_before_qt_aborts(kind: QtMsgType, _: Any, message: str) -> None:
        if kind == QtMsgType.QtFatalMsg:
            print(
                "Cannot open the window: the display does not answer, or Qt lacks a library. "
                f"{_COMMANDS_STILL_WORK}\n{_library_hint()}",
                file=sys.stderr,
                flush=True,
            )
            os._exit(1)

    share_one_heap()
    qInstallMessageHandler(leave_before_qt_aborts)
    application = Application()
    qInstallMessageHandler(None)
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # Every edit is on disk already.
    # Painting re-enters Python hundreds of times, and each entry waits this long for a job.
    sys.setswitchinterval(0.0002)
    return application
