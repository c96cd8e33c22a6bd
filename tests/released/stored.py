"""The tests of each release lay out its stored files, and read them, in the same way."""

import hashlib
import io
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pandas as pd

HERE = Path(__file__).parent


def restore_key(home, path, fingerprint):
    """Name what the user folder holds of a recording as the release did, for its place now."""
    key = hashlib.sha256(f"{path}\n{fingerprint}".encode()).hexdigest()[:20]
    for kept in list(home.glob(f"*/key-of-{path.name}*")):
        kept.rename(kept.with_name(kept.name.replace(f"key-of-{path.name}", key)))


def listed(run, *arguments):
    code, printed, said = run("annotations", *arguments)
    assert code == 0, said
    assert "other samples" not in said
    assert "damaged" not in said
    rows = pd.read_csv(io.StringIO(printed), sep="\t", keep_default_na=False)
    return list(rows.itertuples(index=False, name=None))


def bad_channels(run, path):
    arguments = "--start", 0, "--metrics", "fd_katz", "--rater", "ab"
    rows = pd.read_csv(io.StringIO(run("metrics", path, *arguments)[1]), na_filter=False)
    return set(rows.channel[rows.notes.str.contains("bad")])


def measured(ward):
    with closing(sqlite3.connect(ward / "results" / "results.sqlite")) as results:
        query = "SELECT recording, label, start, lzc FROM measured ORDER BY start"
        return results.execute(query).fetchall()


def run_script(name, folder):
    done = subprocess.run([sys.executable, HERE / name], cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
