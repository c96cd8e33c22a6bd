"""A protocol holds the saved choices that turn a recording into numbers."""

import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cache, cached_property
from pathlib import Path
from typing import Annotated, Any, Literal, get_args

from edgescope.common.locations import RESOURCES, user_folder
from edgescope.common.records import Check, Closed, Filled, Limits, plain, validated, without_none
from edgescope.common.settings_files import read_settings, write_settings
from edgescope.errors import EdgeScopeError
from edgescope.metrics.terms import AVALANCHE_BIN, AVALANCHE_THRESHOLD, MAIN, Per
from edgescope.recording.montages.definitions import definitions

DEFAULT_PROTOCOL = "van-loh"
_FEWEST_SAMPLES, _MOST_SAMPLES = 200, 30_000

Hertz = Annotated[float, Limits(ge=0.01, le=20_000)]
CleaningStep = Literal["bad-channels", "eyes", "muscle", "heart", "pulse"]
CLEANING_STEPS: tuple[CleaningStep, ...] = get_args(CleaningStep)
_PULSE_SPAN = (-0.005, 0.01)


def _in_order(steps: tuple[CleaningStep, ...]) -> tuple[CleaningStep, ...]:
    return tuple(step for step in CLEANING_STEPS if step in steps)


def _known_montage(montage: str) -> str:
    if montage not in definitions():
        raise ValueError(f"'{montage}' is not one of {', '.join(definitions())}")
    return montage


def _known_metrics(metrics: tuple[str, ...]) -> tuple[str, ...]:
    from edgescope.metrics.registry import find_metric

    return tuple(find_metric(metric).id for metric in dict.fromkeys(metrics))


@dataclass(frozen=True, kw_only=True)
class TrialSettings(Closed):
    """A trial's ends are in seconds from its event, and what comes before that is the baseline."""

    start: Annotated[float, Limits(ge=-5, lt=0)] = -0.05
    end: Annotated[float, Limits(gt=0, le=5)] = 0.5
    reject: Annotated[float, Limits(gt=0)] | None = None
    """A trial is rejected if a good channel goes this many microvolts from the baseline."""


@dataclass(frozen=True, kw_only=True)
class Protocol(Closed):
    format: Literal[1] = 1
    name: Filled
    source: str = ""
    montage: Annotated[str, Check(_known_montage)]
    band: tuple[Hertz, Hertz]
    rate: Annotated[int, Limits(gt=0)]
    window: Annotated[float, Limits(gt=0, le=3600)]
    slow_low_pass: Hertz = 4.0
    reject_femtotesla: Annotated[float, Limits(gt=0)] | None = None
    trials: TrialSettings | None = None
    cleaning: Annotated[tuple[CleaningStep, ...], Check(_in_order)] = ()
    pulse_span: tuple[
        Annotated[float, Limits(ge=-0.1, le=0)], Annotated[float, Limits(gt=0, le=0.1)]
    ] = _PULSE_SPAN
    """The step `pulse` bridges these seconds around each event."""
    avalanche_threshold: Annotated[float, Limits(ge=0.5, le=10)] = AVALANCHE_THRESHOLD
    """An event is a peak beyond this many standard deviations."""
    avalanche_bin: Annotated[float, Limits(ge=0.001, le=0.5)] = AVALANCHE_BIN
    """Events up to this many seconds apart belong to one avalanche."""
    metrics: Annotated[tuple[str, ...], Limits(min_length=1), Check(_known_metrics)]

    @property
    def uncleaned(self) -> "Protocol":
        return replace(self, cleaning=(), pulse_span=_PULSE_SPAN)

    @property
    def fitted_steps(self) -> tuple[CleaningStep, ...]:
        """These steps learn from the recording, which the repair of a pulse need not."""
        return tuple(step for step in self.cleaning if step != "pulse")

    @cached_property
    def window_metrics(self) -> tuple[str, ...]:
        """A protocol without metrics per window gets LZC, K and LLE, so windows have values."""
        return self._of_kind(Per.WINDOW) or MAIN

    def metrics_per(self, per: Per) -> tuple[str, ...]:
        return self.window_metrics if per is Per.WINDOW else self._of_kind(per)

    def has(self, per: Per) -> bool:
        return bool(self._of_kind(per))

    def _of_kind(self, per: Per) -> tuple[str, ...]:
        from edgescope.metrics.registry import of_kind  # The first page needs no metric.

        return of_kind(self.metrics, per)

    @property
    def settings(self) -> dict[str, Any]:
        """The settings are given as plain data, for provenance."""
        return without_none(plain(self))

    @property
    def samples(self) -> int:
        return round(self.window * self.rate)

    @property
    def summary(self) -> str:
        return f"{self.band[0]:g}–{self.band[1]:g} Hz, {self.rate} Hz"

    @property
    def unused(self) -> list[str]:
        """A protocol without later settings keeps the file and the keys of release 0.1."""
        used = {
            "cleaning": self.cleaning,
            "pulse_span": "pulse" in self.cleaning,
            "avalanche_threshold": self.avalanche_threshold != AVALANCHE_THRESHOLD,
            "avalanche_bin": self.avalanche_bin != AVALANCHE_BIN,
        }
        return [name for name, is_used in used.items() if not is_used]

    def __post_init__(self) -> None:
        low, high = self.band
        if not low < high < self.rate / 2:
            raise ValueError(f"band: must rise, and end below half the rate ({self.rate / 2:g} Hz)")
        if self.slow_low_pass >= self.rate / 2:
            raise ValueError(f"slow_low_pass: must be below half the rate ({self.rate / 2:g} Hz)")
        if not _FEWEST_SAMPLES <= self.samples <= _MOST_SAMPLES:
            raise ValueError(
                f"window: gives {self.samples} samples at this rate; "
                f"{_FEWEST_SAMPLES} to {_MOST_SAMPLES} are possible"
            )


def load_protocol(
    source: str | os.PathLike[str] | Mapping[str, Any] = DEFAULT_PROTOCOL,
) -> Protocol:
    """Load a protocol from a name, a file, or the settings themselves."""
    if isinstance(source, Mapping):
        return validated(Protocol, source)
    if source in _shipped_files():
        return _shipped(str(source))
    path = Path(source) if Path(source).is_file() else _own_files().get(str(source))
    if path is None:
        names = ", ".join(protocol_names())
        raise EdgeScopeError(f"'{source}' is neither a protocol file nor one of: {names}.")
    return read_settings(path, Protocol, "protocol")


def protocol_names() -> list[str]:
    return [*_shipped_files(), *_own_files()]


def keep_protocol(protocol: Protocol) -> None:
    """Save a protocol among the user's own, where its name finds it."""
    if protocol == shipped_protocols().get(protocol.name):
        return
    if protocol.name.casefold() in shipped_protocols():
        raise EdgeScopeError(f"name: {protocol.name} ships with EdgeScope. Rename your copy.")
    if not re.fullmatch(r"\w[\w .+-]{0,59}", protocol.name):
        raise EdgeScopeError("name: use up to 60 letters, digits, spaces and . + - only.")
    write_settings(user_folder() / "protocols" / f"{protocol.name}.yaml", protocol)


def _own_files() -> dict[str, Path]:
    return {path.stem: path for path in sorted((user_folder() / "protocols").glob("*.yaml"))}


def shipped_protocols() -> dict[str, Protocol]:
    return {name: _shipped(name) for name in _shipped_files()}


@cache
def _shipped(name: str) -> Protocol:
    return read_settings(_shipped_files()[name], Protocol, "protocol")


@cache
def _shipped_files() -> dict[str, Path]:
    paths = (RESOURCES / "protocols").glob("*.yaml")
    ordered = sorted(paths, key=lambda path: (path.stem != DEFAULT_PROTOCOL, path.stem))
    return {path.stem: path for path in ordered}
