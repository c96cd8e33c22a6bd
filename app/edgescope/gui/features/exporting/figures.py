"""The page and the maps go to a file or the clipboard."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtGui import QGuiApplication, QImage
from PySide6.QtWidgets import QWidget

from edgescope.analysis.measuring.measurement import Measurement
from edgescope.analysis.protocol import Protocol
from edgescope.common.text import format_time
from edgescope.export.deidentify.gate import Gate
from edgescope.gui.features.live_metrics import LiveMetrics, map_of
from edgescope.gui.jobs import Job
from edgescope.gui.session import Messages, Session
from edgescope.gui.session.display import read_shown
from edgescope.gui.widgets.dialog import ask_for_path
from edgescope.metrics.registry import METRICS

_KINDS = "PNG image (*.png);;SVG drawing (*.svg);;PDF (*.pdf)"
Drawing = Callable[[], Any]
"""A drawing makes the figure, on a job's thread, from what was on screen when it was asked for."""


def save(subject: str, window: QWidget, session: Session) -> None:
    if draw := _drawing(subject, session):
        start, write = (
            session.folder / f"{subject}.png",
            partial(_run, session, partial(_save, draw)),
        )
        ask_for_path(window, f"Save the {subject}", start, _KINDS, write, save=True)


def copy(subject: str, session: Session) -> None:
    if draw := _drawing(subject, session):
        _run(session, _png, draw)


def _drawing(subject: str, session: Session) -> Drawing | None:
    if subject == "page":
        return _page(session)
    if reading := LiveMetrics.of(session).reading:
        return _maps(session, reading.measurement)
    session.messages.hint("There are no maps yet.")
    return None


def _page(session: Session) -> Drawing:
    position, display = session.position, session.display
    recording, protocol, shown = session.recording, session.protocol, session.shown
    start, length = position.page_start, position.page_length
    marks = session.marks.between(start, start + length)
    labels, bad = session.marks.labels, session.marks.bad
    window = position.window_start, position.window_end

    def draw() -> Any:
        from edgescope.export.figures import PageFigure, draw_page

        gate = Gate(recording, marks)
        how = f"{gate.montage_name(display.montage)} · {display.filters}"
        caption = (
            f"as analysed: {protocol.summary}" if display.as_analysed else how,
            _cleaning(protocol) if display.as_analysed else "",
            "positive up" if display.positive_up else "negative up",
            "simulated" if recording.simulated else "",
        )
        traces = read_shown(recording, protocol, display, shown, start, start + length, bad)
        return draw_page(
            PageFigure(
                gate.derivations(shown), traces, start, length, display.sensitivity,
                gate.marks, gate.labels(labels), " · ".join(filter(None, caption)),
                gate.bad(bad), display.positive_up, window,
            )
        )  # fmt: skip

    return draw


def _maps(session: Session, result: Measurement) -> Drawing:
    live = LiveMetrics.of(session)
    shown = ((METRICS[each].short_name, *map_of(session, METRICS[each])) for each in live.mapped)
    maps = [(f"{name}  {mean}", data) for name, mean, data in shown if data]
    recording, protocol, bad = session.recording, session.protocol, session.marks.bad
    # The panel may show the clock, which could identify the patient.
    elapsed = f"{format_time(result.start, 2)}–{format_time(result.end, 2)}"
    where = live.describe(result).replace(session.span_text(result.start, result.end), elapsed)
    is_z_score = session.display.map_scale == "z-score"

    def draw() -> Any:
        from edgescope.export.figures import draw_maps

        public = Gate(recording).analysis(protocol, bad)
        parts = (
            where, public.protocol.name, public.montage.name, protocol.summary, _cleaning(protocol),
            "z against artifact-free" if is_z_score else "",
            "simulated" if recording.simulated else "",
        )  # fmt: skip
        return draw_maps(maps, " · ".join(filter(None, parts)))

    return draw


def _cleaning(protocol: Protocol) -> str:
    return f"cleaning: {', '.join(protocol.cleaning)}" if protocol.cleaning else ""


def _run(session: Session, work: Callable[[Any], Path | bytes], argument: object) -> None:
    """Give each figure a job of its own, so that none displaces another."""
    messages = session.messages
    messages.hint("Drawing…")
    job = Job("figure", session, partial(_announce, messages), messages.notify)
    job.submit(lambda _: work(argument))


def _announce(messages: Messages, result: Path | bytes) -> None:
    if isinstance(result, bytes):
        QGuiApplication.clipboard().setImage(QImage.fromData(result))
    messages.hint("Copied to the clipboard." if isinstance(result, bytes) else f"Saved {result}.")


def _save(draw: Drawing, path: Path) -> Path:
    from edgescope.export.figures import save_figure

    save_figure(draw(), path)
    return path


def _png(draw: Drawing) -> bytes:
    from edgescope.export.figures import figure_bytes

    return figure_bytes(draw())
