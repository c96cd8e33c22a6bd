"""A session is one open recording, with the state that all features share."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, Signal

from edgescope.analysis.protocol import Protocol
from edgescope.display.time_format import Kind, TimeFormat
from edgescope.display.traces import sample_traces, sensitivity_for_rows, swing
from edgescope.errors import EdgeScopeError
from edgescope.gui.jobs import Job, stop_jobs
from edgescope.gui.session.display import Display, on_one_scale, shown_derivations
from edgescope.gui.session.editor import Editor
from edgescope.gui.session.last_view import LastView, recall_view, remember_view
from edgescope.gui.session.marks import Marks
from edgescope.gui.session.messages import Messages
from edgescope.gui.session.overlays import Overlays
from edgescope.gui.session.position import Position
from edgescope.gui.session.settings import Settings
from edgescope.recording.channels import BRAIN, MICROVOLTS
from edgescope.recording.channels.electrodes import with_old_names
from edgescope.recording.montages.definitions import definitions
from edgescope.recording.montages.derivation import Derivation
from edgescope.recording.montages.deriving import (
    AS_RECORDED,
    MontageUnavailable,
    derive,
    derive_or_as_recorded,
)

_LONG = 2 * 3600  # Seconds.
FITTING = "Fitting the cleaning to this stretch…"


class Session(QObject):
    display_changed = Signal()
    time_format_changed = Signal()
    playing_changed = Signal()
    pointed_changed = Signal()
    inspected_changed = Signal()
    fitted = Signal()
    started = Signal()
    """The first page is up, so background work may begin."""
    stopping = Signal()

    def __init__(
        self, marks: Marks, protocol: Protocol, settings: Settings, messages: Messages
    ) -> None:
        """`marks` stay with their owner, so that undo outlives a change of protocol."""
        super().__init__()
        self.recording = recording = marks.store.recording
        self.marks, self.protocol = marks, protocol
        self.settings, self.messages = settings, messages
        self.position = position = Position(recording.duration, protocol.window, self)
        self.editor = Editor(marks, position, messages, self)
        self.overlays = Overlays(self)
        self.models: dict[type, Any] = {}
        self.pointed: Derivation | None = None
        """This channel is under the pointer, in any view."""
        self.inspected: Derivation | None = None
        self.pointer_time: float | None = None
        self._pointer_overruled = self.is_started = False
        self.playing = False
        """Pages are turning by themselves, and work that follows the window should wait."""
        self.fits = 0
        """This counts the fits of cleaning, since a page that was drawn before one is outdated."""
        self._swing: float | None = None
        self._reasons: dict[str, str] = {}
        self.display = Display()
        self.shown: tuple[Derivation, ...] = ()
        self._restore_view()
        self._remembering: Job[None] = Job("view", self, lambda _: None, messages.notify)
        for signal in (position.page_changed, position.window_changed, self.display_changed):
            signal.connect(self._remember_soon)
        marks.bad_changed.connect(self.set_display)
        settings.toggled.connect(self._restyle)

    def start(self) -> None:
        if not self.is_started:
            self.is_started = True
            self.started.emit()
            self.marks.start()

    def stop(self) -> None:
        self.stopping.emit()
        stop_jobs(self)
        self.remember_view()

    @property
    def lanes(self) -> list[str]:
        return [*self.marks.raters, *self.overlays.lanes]

    def opening_notices(self) -> list[str]:
        notices = list(self.recording.warnings)
        if self.recording.brain_channels:
            notices.append(derive_or_as_recorded(self.recording, self.protocol.montage).notice)
        return list(filter(None, notices))

    def set_display(self, **changes: Any) -> None:
        """A sensitivity that is given counts as the user's choice."""
        chosen: dict[str, Any] = {"fit_rows": False} if "sensitivity" in changes else {}
        self.display = replace(self.display, **(chosen | changes))
        unit, self.shown = self.amplitude_unit, self._derivations()
        if self.amplitude_unit != unit:
            self.display, self._swing = replace(self.display, fit_rows=True), None
        self.display_changed.emit()

    def fit_sensitivity(self, row_mm: float) -> None:
        """Follow the height of a row. The amplitude is judged once, so paging changes nothing."""
        if not self.display.fit_rows:
            return
        if self._swing is None:
            self._swing = 0.0
            with suppress(EdgeScopeError):  # The page says why the file cannot be read.
                self._swing = swing(sample_traces(self.recording, self.shown))
        sensitivity = sensitivity_for_rows(self._swing, row_mm)
        if sensitivity != self.display.sensitivity:
            self.set_display(sensitivity=sensitivity, fit_rows=True)

    def note_fit(self) -> None:
        self.fits += 1
        self.fitted.emit()

    def set_playing(self, playing: bool) -> None:
        self.playing = playing
        self.playing_changed.emit()

    def show_montage(self, montage_id: str) -> None:
        """Show a montage that has just been made or changed."""
        self._reasons.clear()
        self.set_display(montage=montage_id, as_analysed=False)

    @property
    def unavailable_montages(self) -> dict[str, str]:
        return {each: why for each in definitions() if (why := self._why_unavailable(each))}

    def spelled(self, name: str) -> str:
        """Spell a name for the screen. Files and marks always have modern names."""
        return with_old_names(name) if self.settings.flag("old_names") else name

    def point_at(self, derivation: Derivation | None, moved: bool = True) -> None:
        """Light a channel. A pointer that has not `moved` leaves the light on an inspected one."""
        self._pointer_overruled &= not moved
        if derivation != self.pointed and not self._pointer_overruled:
            self.pointed = derivation
            self.pointed_changed.emit()

    def light(self, inspected: Derivation | None, chosen: bool) -> None:
        """Light the inspected channel. If it was just `chosen`, it overrules the pointer."""
        self.inspected = inspected
        if chosen and inspected:
            self._pointer_overruled = True
            self.pointed = self.pointed if self.is_lit(inspected) else None
        self.pointed_changed.emit()
        self.inspected_changed.emit()

    def is_lit(self, derivation: Derivation) -> bool:
        lit = self.pointed or self.inspected
        return lit is not None and derivation.overlaps(lit.name, frozenset(lit.electrodes))

    @property
    def folder(self) -> Path:
        return (self.recording.path or Path.cwd()).parent

    @property
    def amplitude_unit(self) -> str:
        return next((d.unit for d in self.shown if d.kind in BRAIN), MICROVOLTS)

    def time_or(self, fallback: float) -> float:
        """Give the time at the pointer, if it is over the traces."""
        return fallback if self.pointer_time is None else self.pointer_time

    @property
    def time_format(self) -> TimeFormat:
        """The format changes with `display_changed`. Being frozen, it can go to a job."""
        recording, display = self.recording, self.display
        event = recording.anchor.time if recording.anchor else None
        kind: Kind = "clock" if display.clock_time and recording.start_time else "elapsed"
        kind = "event" if display.since_event and event is not None else kind
        return TimeFormat(kind, recording.duration, recording.start_of_day, event)

    def show_time_as(self, kind: Kind) -> None:
        self.set_display(clock_time=kind == "clock", since_event=kind == "event")
        self.time_format_changed.emit()

    def time_text(self, time: float, decimals: int = 0) -> str:
        return self.time_format.text(time, decimals)

    def span_text(self, start: float, end: float, decimals: int = 2) -> str:
        return self.time_format.span_text(start, end, decimals)

    def read_time(self, text: str, near: float) -> float:
        return self.time_format.read(text, near)

    def _restore_view(self) -> None:
        view = recall_view(self.recording)
        self.display = view.display if view else self._first_display()
        if self._why_unavailable(self.display.montage):
            self.display = replace(self.display, montage=AS_RECORDED)
        self.shown = self._derivations()
        if view:
            self.position.restore(view.page_start, view.page_length, view.window_start)

    def _first_display(self) -> Display:
        """Days of EEG are read by the clock, or by the hours since their event."""
        long = self.recording.is_stay or self.recording.duration >= _LONG
        return Display(fit_rows=True, clock_time=long, since_event=bool(self.recording.anchor))

    def _restyle(self, _: str) -> None:
        self.set_display()

    def _remember_soon(self) -> None:
        view = self._view()
        self._remembering.submit(lambda _: remember_view(self.recording, view), delay=1.5)

    def remember_view(self) -> None:
        remember_view(self.recording, self._view())

    def _view(self) -> LastView:
        return LastView(
            page_start=self.position.page_start,
            page_length=self.position.page_length,
            window_start=self.position.window_start,
            display=replace(self.display, as_analysed=False, before_cleaning=False),
        )

    def _derivations(self) -> tuple[Derivation, ...]:
        display, bad = self.display, self.marks.bad
        if display.as_analysed and self.recording.brain_channels:
            return on_one_scale(
                derive_or_as_recorded(self.recording, self.protocol.montage, bad).derivations
            )
        return shown_derivations(self.recording, display.montage, bad, display.other_channels)

    def _why_unavailable(self, montage_id: str) -> str:
        if montage_id not in self._reasons:
            try:
                derive(self.recording, montage_id)
                self._reasons[montage_id] = ""
            except MontageUnavailable as reason:
                self._reasons[montage_id] = str(reason)
        return self._reasons[montage_id]
