"""Values that were measured for the window pass the gate here, so as not to be measured again."""

from dataclasses import replace

from edgescope.analysis.measuring.segment_analyzer import SegmentResult
from edgescope.export.deidentify.gate import Gate


def public_result(gate: Gate, result: SegmentResult) -> SegmentResult:
    """Give the same values under public channel names, also where a reason names a channel."""
    derivations = gate.derivations(result.montage.derivations)

    def public(texts: dict[tuple[int, int], str]) -> dict[tuple[int, int], str]:
        passed = {text: gate.message(text) for text in set(texts.values())}
        return {place: passed[text] for place, text in texts.items()}

    return replace(
        result,
        montage=replace(result.montage, name="", derivations=derivations, notice=""),
        reasons=public(result.reasons),
        remarks=public(result.remarks),
        explanations={},
    )
