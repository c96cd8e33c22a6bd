"""Fixed rules tell artifacts from the EEG, however abnormal that is.

Height alone says little: bursts and discharges are high too. What the brain makes has a field over
several electrodes, little power above 32 Hz, and comes again.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from edgescope.analysis.detection.artifacts.features import (
    FEATURES,
    HEART,
    HEART_STEP,
    STEP,
    Column,
    Singles,
)
from edgescope.analysis.scanning.scan import Scan
from edgescope.annotations.spans import Span
from edgescope.common.arrays import Floats
from edgescope.recording.channels import MICROVOLTS
from edgescope.recording.montages.derivation import Derivation

SUPPRESSED = 10.0  # Microvolts peak to peak.
_PORTION, _NEIGHBOURHOOD = 3600 // STEP, 300 // STEP
_FLAT, _BLINK, _POP, _DRIFT, _MUSCLE, _MAINS, _HEART = 0.3, 70.0, 50.0, 100.0, 7.0, 15.0, 15.0
_HIGH, _TOO_HIGH = 250.0, 900.0


class Kind(IntEnum):
    """Where several rules hold for a channel, the first names the artifact."""

    FLAT = 0
    MAINS = 1
    ELECTRODE = 2
    DRIFT = 3
    EYE = 4
    TRANSIENT = 5
    MUSCLE = 6
    HEART = 7


@dataclass(frozen=True, eq=False)
class Portion:
    """A portion is about an hour of a scan, judged. Its arrays have a row per step."""

    starts: Floats
    channels: tuple[Derivation, ...]
    values: Singles
    """The extractor's columns come first, then steps and channels."""
    severity: Singles
    """It has kinds by steps by channels, and is 1 at the limit of what passes for clean."""
    lasting: NDArray[np.bool_]
    """It tells by kind and channel what is there throughout, and so spoils no one stretch."""

    def worst(self) -> Singles:
        """Give each step's highest severity, leaving aside what lasts."""
        kept = ~self.lasting[:, None]
        return np.asarray(self.severity.max(axis=(0, 2), where=kept, initial=0))


def portions(scan: Scan, bad: frozenset[str], span: Span | None = None) -> Iterator[Portion]:
    """Judge what has been scanned, or only those portions of it that touch a span."""
    derivations = scan.montage.derivations
    rows = [row for row in scan.good_rows(bad) if derivations[row].unit == MICROVOLTS]
    channels, starts = tuple(derivations[row] for row in rows), scan.starts(STEP)
    if not (rows and len(starts)):
        return
    beat_starts = scan.starts(HEART_STEP)
    for steps in np.array_split(np.arange(len(starts)), max(round(len(starts) / _PORTION), 1)):
        if span and (starts[steps[0]] > span[1] or starts[steps[-1]] + STEP < span[0]):
            continue
        stored = scan.values[FEATURES.id][steps[0] : steps[-1] + 1, rows]
        steps = steps[scanned := np.isfinite(stored[:, 0, 0])]
        if not len(steps):
            continue
        values = stored[scanned].transpose(2, 0, 1)
        values = np.ascontiguousarray(values, np.float32)
        heart = np.zeros_like(values[0])
        if len(beat_starts):
            within = np.maximum(np.searchsorted(beat_starts, starts[steps], "right") - 1, 0)
            beats = scan.values[HEART.id][within[0] : within[-1] + 1, rows, 0]
            heart[:] = np.nan_to_num(beats[within - within[0]])
        severity = _severity(values, heart, channels)
        yield Portion(starts[steps], channels, values, severity, _lasting(severity))


def _severity(values: Singles, heart: Singles, channels: Sequence[Derivation]) -> Singles:
    height, slow = values[Column.HEIGHT], values[Column.SLOW]
    severity = np.zeros((len(Kind), *height.shape), np.float32)
    severity[Kind.FLAT] = 5 * (height < _FLAT)
    severity[Kind.MAINS] = values[Column.MAINS] / _MAINS
    severity[Kind.ELECTRODE] = _confined(values, channels)
    # A high burst has slow waves of its own, but these never outgrow it.
    severity[Kind.DRIFT] = slow / np.maximum(height, _DRIFT)
    severity[Kind.EYE] = _frontal(values, channels)
    severity[Kind.TRANSIENT] = _outsized(height)
    severity[Kind.MUSCLE] = values[Column.MUSCLE] / _MUSCLE
    # A periodic discharge is wider than a heartbeat, so less of its height is sharp.
    narrow = (heart > 0.22 * height) & (height < 150)
    severity[Kind.HEART] = narrow * heart / _HEART
    movement = (severity[Kind.TRANSIENT] >= 1).mean(axis=1) > 0.5
    severity[Kind.ELECTRODE : Kind.TRANSIENT, movement] = 0
    named = np.zeros(height.shape, bool)
    for each in severity:
        each[named] = 0
        named |= each >= 1
    return severity


def _confined(values: Singles, channels: Sequence[Derivation]) -> Singles:
    """Find what one electrode shows and no other does. The steeper it is, the less it takes."""
    height, result = values[Column.HEIGHT], np.zeros_like(values[0])
    if len(channels) < 4:
        return result
    sites = [set(each.electrodes or (each.name,)) for each in channels]
    for site in set().union(*sites):
        own = np.array([site in each for each in sites])
        if own.mean() > 0.5:
            continue
        around = set().union(*(each for each in sites if site in each))
        near = np.array([bool(each & around) for each in sites]) & ~own
        lowest = height[:, own].min(axis=1)
        steep = (values[Column.JUMP][:, own] > 0.58 * height[:, own]).all(axis=1)
        others = np.sort(height[:, ~own], axis=1)[:, int(0.75 * (~own).sum())]
        others = np.maximum(others, height[:, near].max(axis=1, initial=0))
        limit = np.maximum(others * np.where(steep, 2.2, 3.0), _POP)
        # A steady focal pattern is no pop, unless it dwarfs all else.
        limit = np.maximum(limit, np.minimum(2 * np.median(lowest), 4.5 * others))
        result[:, own] = np.maximum(result[:, own], (lowest / limit)[:, None])
    return result


def _frontal(values: Singles, channels: Sequence[Derivation]) -> Singles:
    """Find slow deflections at both frontal poles that have faded a row of electrodes behind."""
    delta, result = values[Column.DELTA], np.zeros_like(values[0])
    polar = np.array([bool({"Fp1", "Fp2"} & set(each.electrodes)) for each in channels])
    if polar.any() and not polar.all():
        own = np.median(delta[:, polar], axis=1)
        behind = np.quantile(delta[:, ~polar], 0.75, axis=1)
        smooth = values[Column.HEIGHT][:, polar].sum(axis=1) < 1.5 * delta[:, polar].sum(axis=1)
        result[:, polar] = (smooth * own / np.maximum(2.3 * behind, _BLINK))[:, None]
    return result


def _outsized(height: Singles) -> Singles:
    """Find what towers over the minutes around it. Out of suppression, any burst does."""
    limits = []
    for part in np.array_split(height, max(round(len(height) / _NEIGHBOURHOOD), 1)):
        low, high = np.quantile(part, (0.25, 0.8), axis=0)
        bursting = np.median(low) < 1.5 * SUPPRESSED
        limits.append(part / (_TOO_HIGH if bursting else np.clip(3.5 * high, _HIGH, _TOO_HIGH)))
    return np.concatenate(limits)


def _lasting(severity: Singles) -> NDArray[np.bool_]:
    """Find the few channels that are hardly ever clean, and a hum or a pulse that never stops."""
    kinds, steps, channels = severity.shape
    size, lasting = HEART_STEP // STEP, np.zeros((kinds, channels), bool)
    if steps < 3 * size:
        return lasting
    hit = severity[:, : steps - steps % size].reshape(kinds, -1, size, channels).max(axis=2) >= 1
    for kind, share in ((Kind.MAINS, 0.8), (Kind.HEART, 0.5)):
        if (hit[kind].any(axis=1).mean()) >= share:
            lasting[kind] = hit[kind].any(axis=0)
    hit[Kind.EYE] = False  # Blinks are no fault of an electrode, and reach the others too.
    spoilt = (hit & ~lasting[:, None]).any(axis=0).mean(axis=0) >= 0.85
    if spoilt.mean() <= 1 / 3:
        lasting[:, spoilt] = True
    return lasting
