"""These tests, run on request, show how far one value can be trusted."""

import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from edgescope.analysis.measuring.measurement import mean_of_defined
from edgescope.analysis.measuring.window_analyzer import WindowAnalyzer
from edgescope.analysis.protocol import Protocol, load_protocol
from edgescope.common.arrays import Floats
from edgescope.common.progress import Progress, Steps
from edgescope.common.text import counted, value_text
from edgescope.errors import EdgeScopeError
from edgescope.metrics.chaos.denoised import lonely_points
from edgescope.metrics.metric import Engine, Undefined
from edgescope.metrics.plots import Plot, Series, histogram
from edgescope.metrics.registry import METRICS
from edgescope.metrics.surrogates import phase_randomised
from edgescope.recording.model import Recording
from edgescope.recording.montages.definitions import definitions

_SURROGATES, _EMBEDDED_SAMPLES = 99, 5000


@dataclass(frozen=True)
class Subject:
    recording: Recording
    protocol: Protocol
    bad: frozenset[str]
    start: float
    row: int
    metric: str

    def analyzer(self, engine: Engine = Engine.FAST, **settings: Any) -> WindowAnalyzer:
        """Make an analyzer of all channels, with some of the protocol's settings changed."""
        protocol = load_protocol(self.protocol.settings | settings)
        return WindowAnalyzer(self.recording, protocol, [self.metric], engine, self.bad)

    def value(self, shift: float = 0.0, engine: Engine = Engine.FAST, **settings: Any) -> float:
        analyzer, row = self.analyzer(engine, **settings), self.row
        if not METRICS[self.metric].joint:
            analyzer, row = analyzer.only([row]), 0
        return float(analyzer.measure(self.start + shift).values[row, 0])


@dataclass(frozen=True, eq=False)
class Finding:
    text: str
    plots: list[Plot] = field(default_factory=list)
    table: list[tuple[str, ...]] = field(default_factory=list)
    """The table's first row is its header."""


def surrogates(subject: Subject, progress: Progress) -> Finding:
    metric, observed = METRICS[subject.metric], _defined(subject)
    if metric.joint:
        raise EdgeScopeError(f"Surrogates test one channel, and {metric.short_name} needs all.")
    _, prepared = subject.analyzer().only([subject.row]).prepare(subject.start)
    random, values = np.random.default_rng(0), []
    for _ in Steps(progress, _SURROGATES).each(range(_SURROGATES)):
        try:
            copy = phase_randomised(prepared.input_of(metric)[0], random)
            values.append(metric.compute(copy, rate=subject.protocol.rate))
        except Undefined:
            continue
    if len(values) < 20:
        raise EdgeScopeError(f"Only {len(values)} of {_SURROGATES} surrogates have a value.")
    low, high = np.quantile(values, [0.025, 0.975])
    verdict = (
        "lies inside that range: the spectrum alone can explain it"
        if low <= observed <= high
        else "lies outside that range: the spectrum alone does not explain it. "
        "A transient or a change within the window can do that, as can nonlinear dynamics"
    )
    return Finding(
        f"95 % of {len(values)} phase-randomised copies (seed 0) give {value_text(low)} to "
        f"{value_text(high)}. The value, {value_text(observed)}, {verdict}.",
        [histogram("Surrogates, and the value", metric.short_name, np.array(values), observed)],
    )


def shifts(subject: Subject, progress: Progress) -> Finding:
    observed, offsets = _defined(subject), np.arange(-10, 11) / 20
    offsets = offsets[subject.start + offsets >= 0]
    steps = Steps(progress, len(offsets))
    values = np.array([subject.value(shift) for shift in steps.each(offsets)])
    return Finding(
        f"Shifted by up to half a second, the window gives {value_text(np.nanmin(values))} to "
        f"{value_text(np.nanmax(values))} (SD {np.nanstd(values):.3f}). "
        "Differences smaller than that mean little.",
        [_curve("As the window shifts", "shift, s", offsets, values, (0, observed))],
    )


def low_pass(subject: Subject, progress: Progress) -> Finding:
    if METRICS[subject.metric].input != "slow":
        raise EdgeScopeError("The low-pass applies to K only. Inspect K, then try again.")
    cutoffs = np.arange(1.0, min(13, subject.protocol.rate / 2))
    each = Steps(progress, len(cutoffs)).each(cutoffs)
    values = np.array([subject.value(slow_low_pass=cutoff) for cutoff in each])
    own = subject.protocol.slow_low_pass, subject.value()
    missing = ", ".join(f"{cutoff:g}" for cutoff in cutoffs[np.isnan(values)])
    remark = f" There is no value at {missing} Hz." if missing else ""
    return Finding(
        f"The protocol's {own[0]:g} Hz gives {value_text(own[1])}.{remark}",
        [_curve("K against the low-pass", "Hz", cutoffs, values, own)],
    )


def other_settings(subject: Subject, progress: Progress) -> Finding:
    own = subject.analyzer().montage.derivations[subject.row]
    variants = list(_variants(subject.protocol))
    table: list[tuple[str, ...]] = [("Setting", own.name, "Channel mean", "Note")]
    for name, settings in Steps(progress, len(variants)).each(variants):
        try:
            analyzer = subject.analyzer(**settings)
        except EdgeScopeError as error:
            table.append((name, "", "", str(error)))
            continue
        montage = analyzer.montage
        if "montage" in settings and montage.id != settings["montage"]:
            table.append((name, "", "", "not possible in this recording"))
            continue
        result = analyzer.measure(subject.start)
        same = [row for row, each in enumerate(montage.derivations) if each.name == own.name]
        shared = set(own.electrodes)
        rows = same or [r for r, d in enumerate(montage.derivations) if shared & set(d.electrodes)]
        defined = [montage.names[r] for r in rows if (r, 0) not in result.reasons]
        note = "" if same else f"mean of {', '.join(defined) or 'no channel'}"
        note = result.reasons[rows[0], 0] if rows and not defined else note
        here, [everywhere] = mean_of_defined(result.values[rows, 0]), result.means(subject.bad)
        table.append((name, value_text(float(here)), value_text(float(everywhere)), note))
    return Finding(
        "Each row changes one setting of the protocol; the window keeps its start.", table=table
    )


def reference_library(subject: Subject, progress: Progress) -> Finding:
    progress(0.0)
    metric, analyzer = METRICS[subject.metric], subject.analyzer().only([subject.row])
    if not (library := metric.library):
        raise EdgeScopeError(
            f"{metric.short_name} has no second implementation: a library computes it already, "
            "or none has it. The manual says how it was checked."
        )
    _, prepared = analyzer.prepare(subject.start)
    if prepared.faults:
        raise EdgeScopeError(f"There is nothing to check: {prepared.faults[0]}.")
    ours, theirs = subject.value(), subject.value(engine=Engine.REFERENCE)
    if np.isnan(ours) and np.isnan(theirs):
        verdict = "Neither gives a value for this window."
    elif ours == theirs:
        verdict = "They agree exactly."
    else:
        agree = "They agree" if abs(ours - theirs) <= 1e-6 else "They DISAGREE"
        verdict = f"{agree}: the difference is {abs(ours - theirs):.1e}."
    if metric.id == "k_denoised" and (lonely := len(lonely_points(prepared.slow[0]))):
        verdict += (
            f" But edgeofpy's denoiser fails on this window, at {counted(lonely, 'point')} with no "
            "neighbour. Its K is of the signal denoised with such points kept."
        )
    table = [("Computed by", "Value"), ("EdgeScope", f"{ours:.12f}"), (library, f"{theirs:.12f}")]
    return Finding(verdict, table=list(table))


def embedding(subject: Subject, progress: Progress) -> Finding:
    """Estimate the delay and dimension of the signal in the protocol's band, for any metric."""
    progress(0.0)
    import neurokit2 as nk

    _, prepared = subject.analyzer().only([subject.row]).prepare(subject.start)
    if prepared.faults:
        raise EdgeScopeError(f"There is nothing to embed: {prepared.faults[0]}.")
    signal, rate = prepared.band[0, :_EMBEDDED_SAMPLES], subject.protocol.rate
    longest = min(max(rate // 2, 5), len(signal) // 20)
    with warnings.catch_warnings(action="ignore"):
        delay, by_delay = nk.complexity_delay(signal, delay_max=longest, silent=True)
    if np.isnan(delay):
        raise EdgeScopeError(f"The mutual information has no minimum within {longest} samples.")
    progress(0.3)
    dimension, by_dimension = nk.complexity_dimension(signal, int(delay), dimension_max=12)
    return Finding(
        f"NeuroKit2 estimates a delay of {counted(int(delay), 'sample')} "
        f"({1000 * delay / rate:.0f} ms), at the first minimum of the mutual information, and then "
        f"a dimension of {dimension}, by average false neighbours. LLE is defined with delay 1 and "
        "dimension 2 all the same.",
        [
            _curve(title, x_label, steps["Values"], steps[key], (at, steps[key][at - 1]))
            for title, x_label, steps, key, at in (
                ("Mutual information", "delay, samples", by_delay, "Scores", int(delay)),
                ("False neighbours (Cao’s E1)", "dimension", by_dimension, "E1", dimension),
            )
        ],
    )


PROBES: dict[str, Callable[[Subject, Progress], Finding]] = {
    probe.__name__: probe
    for probe in (surrogates, shifts, low_pass, other_settings, embedding, reference_library)
}


def _defined(subject: Subject) -> float:
    if np.isnan(value := subject.value()):
        raise EdgeScopeError("This value is undefined, so it has no spread.")
    return value


def _curve(title: str, x_label: str, x: Floats, y: Floats, own: tuple[float, float]) -> Plot:
    shown = Series([own[0]], [own[1]], "crosses", "result", "the value shown")
    return Plot(title, x_label, [Series(x, y), Series(x, y, "dots", name="tried"), shown])


def _variants(protocol: Protocol) -> Iterator[tuple[str, dict[str, Any]]]:
    yield f"As in {protocol.name}", {}
    for montage, definition in definitions().items():
        if montage != protocol.montage and not definition.unit:
            yield definition.name, {"montage": montage}
    for band in ((0.5, 15), (0.5, 25), (1, 40), (2, 25)):
        if band != protocol.band:
            yield f"{band[0]:g}–{band[1]:g} Hz", {"band": band}
    for rate in (64, 100, 128, 250):
        if rate != protocol.rate:
            yield f"Resampled to {rate} Hz", {"rate": rate}
    for window in (5, 10, 20, 30):
        if window != protocol.window:
            yield f"{window} s window", {"window": window}
