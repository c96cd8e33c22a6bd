"""EDF and BDF files, read a few records at a time.

MNE closes the gaps of EDF+D and resamples mixed rates in each piece that it reads;
edfio loads BDF whole and refuses damaged headers. Hence this reader.
"""

import os
import re
from collections.abc import Iterator, Sequence
from datetime import timedelta
from fractions import Fraction
from itertools import pairwise
from pathlib import Path
from typing import BinaryIO

import numpy as np

from edgescope.arrays import Floats
from edgescope.errors import EdgeScopeError
from edgescope.recording.channels import StoredSignal
from edgescope.recording.edf_header import SignalHeader, read_header
from edgescope.recording.model import Event, Run
from edgescope.text import counted, decode_text

_TIMED_TEXTS = re.compile(rb"([+-]\d+(?:\.\d*)?)(?:\x15(\d+(?:\.\d*)?))?\x14([^\0]*)")
_CHANNEL_SUFFIX = "@@"  # How MNE stores the channel of an annotation.


class EdfSource:
    def __init__(self, path: Path) -> None:
        self._path = path
        with path.open("rb", buffering=0) as file:
            self._header = header = read_header(file)
            self.format, self.identity = header.format, header.identity
            self.warnings = header.warnings
            self._notes = [signal for signal in header.signals if signal.holds_annotations]
            self._signals = self._usable_signals()
            self._records = self._count_records(os.fstat(file.fileno()).st_size)
            self._origin = (self._record_time(file, 0) if self._notes else None) or Fraction(0)
            self.runs = self._find_runs(file)
        self.start_time = header.start_time
        if self.start_time and abs(self._origin) < 1e9:
            self.start_time += timedelta(seconds=float(self._origin))
        self.signals = [
            StoredSignal(s.label, s.unit, s.samples / header.record_duration, None, abs(s.gain))
            for s in self._signals
        ]

    def read(self, indices: Sequence[int], first: int, last: int) -> Floats:
        header = self._header
        per_record = self._signals[indices[0]].samples
        first_record, skip = divmod(first, per_record)
        count = -(-last // per_record) - first_record
        with self._path.open("rb") as file:
            file.seek(header.size + first_record * header.record_bytes)
            content = file.read(count * header.record_bytes)
        if len(content) < count * header.record_bytes:
            raise OSError("the file has become shorter")
        shape = (count, header.record_bytes // header.sample_bytes)
        if header.sample_bytes == 2:
            records = np.frombuffer(content, "<i2").reshape(shape)
        else:
            # Overlapping 32-bit views; the shift drops the byte before each sample.
            strides = (header.record_bytes, 3)
            records = np.ndarray(shape, "<i4", b"\0" + content, strides=strides) >> 8
        samples = np.empty((len(indices), last - first))
        for row, index in zip(samples, indices, strict=True):
            signal = self._signals[index]
            digital = records[:, signal.start : signal.start + per_record].ravel()
            np.multiply(digital[skip : skip + len(row)], signal.gain, out=row)
            row += signal.offset
        return samples

    def read_events(self) -> list[Event]:
        labels = {signal.label for signal in self._signals}
        events: list[Event] = []
        for onset, duration, stored in self._timed_texts():
            text, _, channel = stored.rpartition(_CHANNEL_SUFFIX)
            if not text or channel not in labels:
                events.append(Event(onset, duration, stored))
                continue
            last = events[-1] if events and events[-1].channels else None
            same = last and (last.onset, last.duration, last.text) == (onset, duration, text)
            earlier = events.pop().channels if same else ()
            events.append(Event(onset, duration, text, (*earlier, channel)))
        return events

    def _timed_texts(self) -> Iterator[tuple[float, float, str]]:
        with self._path.open("rb", buffering=0) as file:
            for record in range(self._records if self._notes else 0):
                for signal in self._notes:
                    content = self._annotation_bytes(file, record, signal)
                    for onset, duration, texts in _TIMED_TEXTS.findall(content):
                        for text in filter(None, texts.split(b"\x14")):
                            start = round(float(onset) - float(self._origin), 9)
                            yield start, float(duration or 0), decode_text(text)

    def _usable_signals(self) -> list[SignalHeader]:
        usable = []
        for signal in self._header.signals:
            if signal.holds_annotations:
                continue
            if signal.gain and signal.samples:
                usable.append(signal)
            else:
                flaw = "its range gives no scale" if signal.samples else "it has no samples"
                self.warnings.append(f"Channel '{signal.label}' is left out: {flaw}.")
        if not usable:
            raise EdgeScopeError("none of its channels has samples and a usable range")
        return usable

    def _count_records(self, file_size: int) -> int:
        claimed = self._header.claimed_records
        present, spare = divmod(file_size - self._header.size, self._header.record_bytes)
        if present < 1:
            raise EdgeScopeError("its header describes more data than the file holds")
        if 0 < claimed <= present:
            spare += (present - claimed) * self._header.record_bytes
            present = claimed
        elif claimed > 0:
            self.warnings.append(
                f"The file is cut short: it holds {present} of {claimed} data records."
            )
        else:
            self.warnings.append(f"The header gives no record count; the file holds {present}.")
        if spare:
            self.warnings.append(f"Left out {counted(spare, 'byte')} after the last data record.")
        return present

    def _find_runs(self, file: BinaryIO) -> list[Run]:
        step = self._header.record_duration
        starts = {0: self._origin}
        if self.format.endswith("+D") and self._notes:
            starts |= dict(self._breaks(file))
        runs = []
        for first, last in pairwise([*sorted(starts), self._records]):
            runs.append(
                Run(float(starts[first] - self._origin), first * step, (last - first) * step)
            )
        return runs

    def _breaks(self, file: BinaryIO) -> Iterator[tuple[int, Fraction]]:
        """Records that follow a gap. Halving finds them without reading every record."""
        step = self._header.record_duration
        # Writers round the time stamps; under half a sample is no gap.
        tolerance = step / max(signal.samples for signal in self._signals) / 2
        spans = [(0, self._records - 1)]
        while spans:
            first, last = spans.pop()
            start, end = self._record_time(file, first), self._record_time(file, last)
            if start is None or end is None:
                raise EdgeScopeError("it has gaps, but a data record lacks its time stamp")
            excess = end - start - (last - first) * step
            if abs(excess) <= tolerance:
                continue
            if last - first > 1:
                spans += [(first, (first + last) // 2), ((first + last) // 2, last)]
            elif excess < 0:
                raise EdgeScopeError(f"data record {last + 1} starts before the one before it ends")
            else:
                yield last, end

    def _record_time(self, file: BinaryIO, record: int) -> Fraction | None:
        stamp = _TIMED_TEXTS.match(self._annotation_bytes(file, record, self._notes[0]))
        # A time stamp has no text; a first entry with text is an ordinary annotation.
        if stamp and stamp[3][:1] in (b"", b"\x14") and len(stamp[1]) < 64:
            return Fraction(stamp[1].decode())
        return None

    def _annotation_bytes(self, file: BinaryIO, record: int, signal: SignalHeader) -> bytes:
        header = self._header
        file.seek(header.size + record * header.record_bytes + signal.start * header.sample_bytes)
        return file.read(signal.samples * header.sample_bytes)
