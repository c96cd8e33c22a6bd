import os
import shutil

import pytest
from hypothesis import settings

from builders import SHARED, write_edf

os.environ["QT_QPA_PLATFORM"] = "xcb" if os.environ.get("EDGESCOPE_REAL_INPUT") else "offscreen"
settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=25)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def home(tmp_path_factory, monkeypatch):
    """Fresh settings and safety copies, and a known rater, for each test."""
    folder = tmp_path_factory.mktemp("home")
    monkeypatch.setenv("EDGESCOPE_HOME", str(folder))
    monkeypatch.setenv("LOGNAME", "rater-a")
    return folder


@pytest.fixture(scope="session")
def shared():
    if not (SHARED / "data").is_dir():
        pytest.skip("the public recordings in ../shared are absent")
    return SHARED


@pytest.fixture
def real(shared, tmp_path):
    """Copies a public recording, so that its marks land in a scratch folder."""
    return lambda name: shutil.copyfile(shared / "data" / "recordings" / name, tmp_path / name)


@pytest.fixture
def edf(tmp_path):
    """Writes an EDF file; by default 60 s of noise on the 10-20 electrodes."""
    return lambda name="rec.edf", **options: write_edf(tmp_path / name, **options)


@pytest.fixture(scope="session")
def _demo_original(tmp_path_factory):
    from edgescope.export.demo import write_demo

    path = tmp_path_factory.mktemp("demo") / "demo.edf"
    write_demo(path)
    return path


@pytest.fixture
def demo(_demo_original, tmp_path):
    return shutil.copyfile(_demo_original, tmp_path / "demo.edf")


@pytest.fixture
def run(capsys):
    """Runs the command line in this process: (exit code, output, messages)."""
    from edgescope.cli.main import main

    def run(*arguments):
        with pytest.raises(SystemExit) as stop:
            main([str(argument) for argument in arguments])
        return stop.value.code, *capsys.readouterr()

    return run
