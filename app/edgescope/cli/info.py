from __future__ import annotations

import json
from typing import TYPE_CHECKING, Annotated, Any

import typer

from edgescope.cli.common import Rate, RecordingFile, Unit
from edgescope.text import format_seconds, format_time

if TYPE_CHECKING:
    from edgescope.recording.model import Recording


def info(
    file: RecordingFile,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON.")] = False,
    rate: Rate = None,
    unit: Unit = None,
) -> None:
    """Show duration, gaps, channels and what was repaired."""
    from edgescope.recording.opening import open_recording

    facts = _facts(open_recording(file, rate=rate, unit=unit))
    print(json.dumps(facts, indent=2, ensure_ascii=False) if as_json else _as_text(facts))


def _facts(recording: Recording) -> dict[str, Any]:
    return {
        "file": recording.name,
        "format": recording.source.format,
        "fingerprint": recording.fingerprint,
        "simulated": recording.simulated,
        "start_time": recording.start_time and recording.start_time.isoformat(),
        "duration": recording.duration,
        "gaps": recording.gaps,
        "channels": [
            {
                "name": channel.name,
                "label": channel.stored.label,
                "kind": channel.kind,
                "rate": float(channel.rate),
                "unit": channel.unit,
            }
            for channel in recording.channels
        ],
        "warnings": recording.warnings,
    }


def _as_text(facts: dict[str, Any]) -> str:
    gaps = ", ".join("–".join(map(format_seconds, gap)) + " s" for gap in facts["gaps"])
    lines = [
        f"File         {facts['file']}{' (simulated)' if facts['simulated'] else ''}",
        f"Format       {facts['format']}",
        f"Fingerprint  {facts['fingerprint']}",
        f"Start        {facts['start_time'] or 'unknown'}",
        f"Duration     {format_seconds(facts['duration'])} s ({format_time(facts['duration'])})",
        f"Gaps         {gaps or 'none'}",
        f"Channels     {len(facts['channels'])}",
        *(
            "  {name:<14} {kind:<6} {rate:>8g} Hz  {unit:<6} stored as '{label}'".format(**channel)
            for channel in facts["channels"]
        ),
        *(f"Warning      {warning}" for warning in facts["warnings"]),
    ]
    return "\n".join(lines)
