"""A methods paragraph, generated from a protocol."""

from edgescope.analysis.protocol import Protocol
from edgescope.analysis.provenance import versions
from edgescope.metrics.registry import METRICS
from edgescope.recording.montage import Montage


def methods_paragraph(protocol: Protocol, montage: Montage, bad: frozenset[str]) -> str:
    metrics = [METRICS[metric] for metric in protocol.metrics]
    slow = [metric.short_name for metric in metrics if metric.input == "slow"]
    left_out = [derivation.name for derivation in montage.derivations if derivation.named_in(bad)]
    known = versions()
    sentences = (
        f"The EEG was analysed with EdgeScope {known['edgescope']} by the protocol "
        f"“{protocol.name}”{f' ({protocol.source})' * bool(protocol.source)}.",
        f"The {len(montage.derivations)} channels of the montage “{montage.name}” were band-passed "
        f"at {protocol.band[0]:g}–{protocol.band[1]:g} Hz with a zero-phase FIR filter "
        f"(MNE-Python {known['mne']}) and resampled to {protocol.rate} Hz by a polyphase filter.",
        montage.notice,
        f"Each mark was cut into {protocol.window:g} s epochs from its onset and the remainder "
        "dropped; epochs that touched a gap or an artifact mark were left out.",
        "For each epoch and channel we computed: "
        + "; ".join(f"{metric.title} ({metric.short_name})" for metric in metrics)
        + f", as defined by NeuroKit2 {known['neurokit2']} and edgeofpy {known['edgeofpy']}.",
        f"For {' and '.join(slow)}, it was low-passed again at {protocol.slow_low_pass:g} Hz."
        * bool(slow),
        f"Channels marked bad were left out ({', '.join(left_out)})." * bool(left_out),
        "Values were averaged over channels and then over epochs.",
    )
    return " ".join(filter(None, sentences))
