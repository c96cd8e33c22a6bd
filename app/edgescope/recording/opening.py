"""This module opens a path as a recording, or says plainly why it cannot."""

import os
from dataclasses import replace
from pathlib import Path
from typing import Any

from edgescope.common.files import typed_path
from edgescope.common.records import validated, without_none
from edgescope.errors import EdgeScopeError, plain_reason
from edgescope.recording.bids import with_sidecars
from edgescope.recording.corrections import Corrections, load_corrections
from edgescope.recording.describing import describe
from edgescope.recording.formats.arrays.source import RateNeeded
from edgescope.recording.formats.table import Reader, find_reader, is_plain_folder
from edgescope.recording.model import Recording


def open_recording(
    path_or_mne_raw: str | os.PathLike[str] | Any,
    *,
    rate: float | None = None,
    unit: str | None = None,
) -> Recording:
    """Open a recording's file or a folder of consecutive files, or wrap an `mne.io.Raw`.

    Corrections made in the window apply. The recording is never modified.

    Parameters
    ----------
    path_or_mne_raw : str, path or mne.io.Raw
        The file; a folder of one patient's consecutive files, which are joined by their start
        times; or a Raw, which is copied.
    rate : float, optional
        The sampling rate in Hz, for arrays that do not give theirs.
    unit : str, optional
        The unit of the EEG channels, such as "uV", in place of the file's own.

    Returns
    -------
    Recording
        What the measuring functions take. Its `duration` is in seconds, gaps included, `gaps`
        lists them, and `warnings` says what was repaired or guessed.

    Raises
    ------
    EdgeScopeError
        If the file cannot be read, is no recording, or needs `rate`, or if a folder's files
        may be of different patients.
    TypeError
        If the first argument is neither a path nor a Raw.

    Examples
    --------
    The command ``edgescope demo demo.edf`` writes the simulated recording that is used here.

    >>> import edgescope
    >>> edgescope.open_recording("demo.edf").duration
    180.0
    """
    checked = validated(Corrections, {"rate": rate, "unit": unit})
    given = without_none({"rate": checked.rate, "unit": checked.unit})
    if isinstance(path_or_mne_raw, str | os.PathLike):
        path = typed_path(path_or_mne_raw).absolute()
        try:
            if is_plain_folder(path):
                from edgescope.recording.stay.joining import open_stay

                path = path.resolve() if path.name == ".." else path
                return open_stay(path, lambda file: _open_file(*find_reader(file), given, True))
            reader, path = find_reader(path)
            return _open_file(reader, path, given)
        except (EdgeScopeError, OSError) as error:
            kind = RateNeeded if isinstance(error, RateNeeded) else EdgeScopeError
            raise kind(f"Cannot open {path}: {plain_reason(error)}.") from error

    import mne

    from edgescope.recording.formats.common.mne_source import MneSource

    if not isinstance(path_or_mne_raw, mne.io.BaseRaw):
        raise TypeError(f"Expected a path or an mne.io.Raw, not {type(path_or_mne_raw).__name__}")
    # A copy, so that later edits to the caller's object cannot shift channels or times.
    return describe(None, MneSource(path_or_mne_raw.copy(), {}), Corrections(**given))


def _open_file(
    reader: Reader, path: Path, given: dict[str, Any], is_part: bool = False
) -> Recording:
    corrections = replace(load_corrections(path), **given)
    source = with_sidecars(reader.open(path, corrections.rate), path)
    return describe(path, source, corrections, is_part)
