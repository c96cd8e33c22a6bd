"""Scans are kept on disk, so that a stay that was read once shows its trends at once."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from edgescope.analysis.array_cache import cache_folder, cached_arrays, keep_arrays
from edgescope.analysis.protocol import load_protocol
from edgescope.analysis.provenance import stored_key
from edgescope.analysis.scanning.blocks import Extractor
from edgescope.analysis.scanning.scan import Scan
from edgescope.annotations.store.places import recording_key
from edgescope.common.memory import keep_freed_blocks
from edgescope.common.progress import Progress, unwatched
from edgescope.recording.model import Recording

_FORMAT = 1


def scanned(
    recording: Recording, extractors: Sequence[Extractor], progress: Progress = unwatched
) -> Scan:
    """Give a whole scan. It takes what the window has cached, and stores nothing."""
    from threadpoolctl import threadpool_limits

    scan = Scan(recording, extractors)
    load_into(scan, cache_path(scan))
    keep_freed_blocks(24)
    # The scan has a thread on each core, so those of BLAS would only spin.
    with threadpool_limits(1, "blas"):
        scan.complete(progress)
    return scan


def cache_path(scan: Scan) -> Path:
    """No protocol changes a scan, so the default one stands in the key."""
    key = stored_key(scan.recording, load_protocol(), frozenset(), scan.montage)
    return cache_folder() / f"scan-{_FORMAT}-{recording_key(scan.recording)}-{key}.npz"


def load_into(scan: Scan, path: Path) -> None:
    """Take the file's values only if it has those of every extractor, as they are today."""
    names = {each.id: _name(each) for each in scan.extractors}
    arrays = cached_arrays(path, ["done", *names.values()], lambda name: name != "done")
    if arrays and all(arrays[name].shape == scan.values[id].shape for id, name in names.items()):
        scan.values = {id: arrays[name] for id, name in names.items()}
        scan.done = arrays["done"]


def save(scan: Scan, path: Path) -> None:
    arrays: dict[str, Any] = {_name(each): scan.values[each.id] for each in scan.extractors}
    keep_arrays(path, {"done": scan.done.copy(), **arrays})


def _name(extractor: Extractor) -> str:
    return f"{extractor.id}-{extractor.step}-{extractor.revision}"
