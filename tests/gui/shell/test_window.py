import os
import subprocess
import sys

import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent
from PySide6.QtWidgets import QLabel, QPushButton, QToolButton

from builders import scalp


def test_with_no_file_the_window_offers_the_demo(launch):
    user = launch()
    user.press("1", "Right", "Ctrl+E")
    [demo] = [b for b in user.window.findChildren(QPushButton) if "demo" in b.text()]
    user.click(demo.rect().center(), demo)
    assert "SIMULATED" in user.window.status.file.text()
    assert "(simulated)" in user.window.windowTitle()
    assert user.views.traces.width() > 2 * user.views.metrics.width()


def test_a_dropped_file_opens_and_a_bad_one_leaves_it_open(user, edf, tmp_path):
    (tmp_path / "letter.edf").write_text("Dear colleague")
    for path in (edf("second.edf", signals=scalp(["Fz", "Cz"])), tmp_path / "letter.edf"):
        dropped = QMimeData()
        dropped.setUrls([QUrl.fromLocalFile(path)])
        buttons = Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier
        user.window.dropEvent(QDropEvent(QPointF(), Qt.DropAction.CopyAction, dropped, *buttons))
        user.settle()
    assert user.session.recording.name == "second.edf"
    assert "letter.edf: it does not start like an EDF" in user.window.banner.notices[-1]
    assert [path.name for path in user.window.settings.recent_files()] == ["second.edf", "rec.edf"]


def test_every_shared_recording_comes_up(launch, shared):
    user = launch()
    for path in [*shared.glob("data/recordings/*.edf"), *shared.glob("data/formats/*")]:
        user.window.opener.open(path)
        user.settle()
        assert user.session.recording.path.stem == path.stem
        assert not user.window.grab().isNull()
        if path.parent.name == "recordings":
            assert [row.derivation.name for row in user.page.rows[16:18]] == ["Fz-Cz", "Cz-Pz"]
            assert "18 of 18" in user.views.metrics.heading.text()


def test_a_recent_file_opens_from_the_welcome_page_and_from_the_menu(user, launch):
    first, second = launch(), launch()
    [link] = [b for b in first.window.findChildren(QToolButton) if b.text() == "rec.edf"]
    link.click()
    second.window.menus["recent"].aboutToShow.emit()
    second.choose("recent", str(user.session.recording.path))
    first.settle()
    assert first.session.recording.name == second.session.recording.name == "rec.edf"


def test_it_fits_a_small_screen(user):
    assert user.window.minimumSizeHint().height() <= 700
    assert all(place.isVisible() for place in user.window.controls.toolbar.actions())
    assert user.window.controls.toolbar.sizeHint().width() <= 1366
    assert len(user.page.rows) == 18


def test_panels_and_theme_are_remembered(user, launch):
    user.window.docks["Per channel"].close()
    user.window.controls.actions["dark"].trigger()
    user.window.close()
    again = launch(user.session.recording.path).window
    assert [again.docks[title].isVisible() for title in ("Metrics", "Per channel")] == [True, False]
    assert again.traces.grab().toImage().pixelColor(2, 200).lightness() < 60


def test_no_key_does_two_things_and_all_are_listed(user):
    actions = user.window.controls.actions.values()
    keys = [key.toString() for action in actions for key in action.shortcuts()]
    assert len(keys) == len(set(keys))
    user.press("?")
    listed = {key for label in user.dialog.findChildren(QLabel) for key in label.text().split(", ")}
    assert set(keys) <= listed


def test_a_failed_export_keeps_the_dialog_open_with_the_reason(user):
    user.press("2", "Ctrl+E")
    user.dialog.target.setText(str(user.session.recording.path))
    user.press("Return")
    assert "it is a file" in user.dialog.problem.text()
    assert user.dialog.ok.isEnabled()


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")
@pytest.mark.parametrize("display", [{}, {"DISPLAY": ":no-such-display"}])
def test_without_a_display_it_says_so_and_does_not_abort(display):
    hidden = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM", "XDG_SESSION_TYPE")
    environment = {name: value for name, value in os.environ.items() if name not in hidden}
    command = [sys.executable, "-m", "edgescope", "--demo"]
    result = subprocess.run(command, env=environment | display, capture_output=True, text=True)
    assert result.returncode == 1
    assert "display" in result.stderr
    assert "Traceback" not in result.stderr
