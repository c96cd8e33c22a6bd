"""Montages: which sums of stored channels to show or to measure."""

from collections import Counter, deque
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from edgescope.arrays import Floats
from edgescope.errors import EdgeScopeError
from edgescope.recording.channels import MICROVOLTS, Channel, Kind
from edgescope.recording.electrodes import EARS, SITES, find_electrode
from edgescope.recording.model import Recording
from edgescope.recording.montage_definitions import Definition, definitions, is_shipped

AS_RECORDED = "as-recorded"
DOUBLE_BANANA = "double-banana"
_AVERAGE = "Avg"
_MASTOIDS = {"A1": "M1", "A2": "M2"}

Terms = dict[int, float]


class MontageUnavailable(EdgeScopeError):
    """The message is the reason alone."""


@dataclass(frozen=True)
class Derivation:
    name: str
    terms: tuple[tuple[int, float], ...]
    """Stored channels, each with its weight."""
    rate: Fraction
    electrodes: tuple[str, ...] = ()
    """The site that it stands for, or the two sites of a bipolar pair."""
    kind: Kind = Kind.EEG
    unit: str = MICROVOLTS
    chain: int = 0

    @property
    def key(self) -> str:
        """What is marked bad: the electrode itself, where the trace shows just one."""
        return self.electrodes[0] if len(self.electrodes) == 1 else self.name

    def overlaps(self, name: str, electrodes: frozenset[str]) -> bool:
        """Across montages, an electrode and the pairs that hold it stand for each other."""
        own = frozenset(self.electrodes)
        nested = own <= electrodes or electrodes <= own
        return name == self.name or bool(own and electrodes and nested)

    def named_in(self, names: Iterable[str]) -> frozenset[str]:
        """Those of `names` that mean this derivation or one of its electrodes."""
        reverse = "-".join(self.electrodes[::-1])
        return frozenset((self.name, reverse or self.name, *self.electrodes)).intersection(names)


@dataclass(frozen=True)
class Montage:
    id: str
    name: str
    derivations: tuple[Derivation, ...]
    notice: str = ""

    @property
    def names(self) -> list[str]:
        return [derivation.name for derivation in self.derivations]


def derive(recording: Recording, montage_id: str, bad: frozenset[str] = frozenset()) -> Montage:
    """As much of a montage as the recording allows. `bad` electrodes stay out of an average."""
    return derive_from(recording, montage_id, definitions()[montage_id], bad)


def derive_from(
    recording: Recording, montage_id: str, definition: Definition, bad: frozenset[str] = frozenset()
) -> Montage:
    if montage_id == AS_RECORDED:
        stored = tuple(as_recorded(recording, recording.brain_channels))
        if not stored:
            raise MontageUnavailable("the recording has no EEG channels")
        return Montage(montage_id, definition.name, stored)
    if definition.unit:
        wanted = Kind.MEG, definition.unit
        sensors = [i for i, c in enumerate(recording.channels) if (c.kind, c.unit) == wanted]
        if not sensors:
            raise MontageUnavailable(f"the recording has no MEG channels in {definition.unit}")
        return Montage(montage_id, definition.name, tuple(as_recorded(recording, sensors)))
    wiring = _Wiring(recording)
    unnamed = MontageUnavailable("no channel label names a scalp electrode")
    if definition.reference:
        if not wiring.electrodes:
            raise unnamed
        unusable = bad | recording.empty_electrodes
        referential = _referential(wiring, definition.chains, definition.reference, unusable)
        return Montage(montage_id, definition.name, referential)
    derivations, missing = [], []
    for chain, names in enumerate(definition.chains):
        for name in names:
            if derivation := wiring.pair(name):
                derivations.append(replace(derivation, chain=chain))
            else:
                missing.append(name)
    if (
        wiring.bipolar
        and is_shipped(montage_id)
        and len(derivations) < min(len(missing), len(wiring.eeg) / 2)
    ):
        raise MontageUnavailable("the recording is stored as other bipolar pairs")
    if not derivations:
        if not wiring.electrodes:
            raise unnamed
        raise MontageUnavailable("no two of its electrodes were recorded against one reference")
    notice = f"{definition.name}: {', '.join(missing)} cannot be derived." if missing else ""
    return Montage(montage_id, definition.name, tuple(derivations), notice)


def derive_or_as_recorded(
    recording: Recording, montage_id: str, bad: frozenset[str] = frozenset()
) -> Montage:
    try:
        return derive(recording, montage_id, bad)
    except MontageUnavailable as reason:
        if not recording.brain_channels:
            raise EdgeScopeError(f"{recording.name} has no EEG channels to measure.") from reason
        notice = f"{definitions()[montage_id].name} is not possible: {reason}."
        return replace(derive(recording, AS_RECORDED), notice=f"{notice} Channels are as recorded.")


def as_recorded(recording: Recording, indices: Iterable[int], chain: int = 0) -> list[Derivation]:
    bipolar = _is_bipolar([c for c in recording.channels if c.electrode])
    derivations = []
    for index in indices:
        channel = recording.channels[index]
        sites: tuple[str, ...] = (channel.electrode,) if channel.electrode else ()
        if sites and bipolar and find_electrode(channel.reference):
            sites += (channel.reference,)
        terms = ((index, 1.0),)
        derivations.append(
            Derivation(channel.name, terms, channel.rate, sites, channel.kind, channel.unit, chain)
        )
    return derivations


def stored_channels(derivations: Sequence[Derivation]) -> list[int]:
    return sorted({index for derivation in derivations for index, _ in derivation.terms})


def combine(derivations: Sequence[Derivation], stored: Floats) -> Floats:
    """The derivations, from the rows of `stored_channels`.

    Term by term, because in a matrix product one channel's NaN would reach all.
    """
    rows = dict(zip(stored_channels(derivations), stored, strict=True))
    combined = np.zeros((len(derivations), stored.shape[1]))
    for total, derivation in zip(combined, derivations, strict=True):
        for index, weight in derivation.terms:
            if abs(weight) == 1:  # Most are, and this spares a pass.
                (np.add if weight > 0 else np.subtract)(total, rows[index], out=total)
            else:
                total += weight * rows[index]
    return combined


def by_rate(derivations: Sequence[Derivation]) -> dict[Fraction, list[int]]:
    """Positions in `derivations`, in groups that can be read together."""
    groups: dict[Fraction, list[int]] = {}
    for row, derivation in enumerate(derivations):
        groups.setdefault(derivation.rate, []).append(row)
    return groups


def _is_bipolar(eeg: list[Channel]) -> bool:
    """In a chain a scalp electrode is the reference of a few channels, never of most."""
    uses = Counter(channel.reference for channel in eeg)
    few = max(1, min(4, len(eeg) // 2))
    chained = sum(count for name, count in uses.items() if name in SITES and count <= few)
    return 2 * chained > len(eeg)


class _Wiring:
    """Each stored channel links an electrode to its reference.

    A difference exists only along a path of such links, so two references are never mixed.
    """

    def __init__(self, recording: Recording) -> None:
        self._recording, self.rate = recording, recording.rate
        self.eeg = [c for c in recording.channels if c.electrode and c.rate == self.rate]
        self.bipolar = _is_bipolar(self.eeg)
        self._links: dict[str, dict[str, Terms]] = {}
        for sign in (1.0, -1.0):  # A pair stored the right way round wins over its reverse.
            for index, channel in enumerate(recording.channels):
                if channel.electrode and channel.rate == self.rate:
                    start, end = (channel.electrode, channel.reference)[:: int(sign)]
                    self._links.setdefault(start, {}).setdefault(end, {index: sign})
        self.electrodes = [name for name in self._links if find_electrode(name)]

    def pair(self, name: str) -> Derivation | None:
        """Of two electrodes; or else of one or two stored channels, by name."""
        sites = [find_electrode(part) for part in name.split("-")]
        if len(sites) == 2 and (first := sites[0]) and (second := sites[1]):
            for each in (second, *(m for m in [_MASTOIDS.get(second)] if m)):
                if terms := self.difference(first, each):
                    # Against an ear, a trace stands for its scalp electrode alone.
                    shown = (first,) if each in EARS and first not in EARS else (first, each)
                    return Derivation(f"{first}-{each}", _frozen(terms), self.rate, shown)
            return None
        channels = self._recording.channels
        index_of = {channel.name.casefold(): i for i, channel in enumerate(channels)}
        found = [
            index_of.get((site or part).casefold())
            for site, part in zip(sites, name.split("-"), strict=True)
        ]
        if (
            whole := index_of.get(name.casefold(), found[0] if len(found) == 1 else None)
        ) is not None:
            return as_recorded(self._recording, [whole])[0]
        if (
            len(found) == 2
            and found[0] is not None
            and found[1] is not None
            and found[0] != found[1]
        ):
            a, b = channels[found[0]], channels[found[1]]
            if (a.rate, a.unit, a.reference) == (b.rate, b.unit, b.reference):
                terms = {found[0]: 1.0, found[1]: -1.0}
                return Derivation(f"{a.name}-{b.name}", _frozen(terms), a.rate, (), a.kind, a.unit)
        return None

    def difference(self, first: str, second: str) -> Terms | None:
        if self.bipolar:
            return self._links.get(first, {}).get(second)
        return self.against(second).get(first)

    def against(self, reference: str) -> dict[str, Terms]:
        """Everything that is linked to `reference`, by the shortest path."""
        reached: dict[str, Terms] = {reference: {}}
        queue = deque([reference])
        while queue:
            known = queue.popleft()
            for name in self._links.get(known, {}):
                if name not in reached:
                    reached[name] = self._links[name][known] | reached[known]
                    queue.append(name)
        return reached


def _referential(
    wiring: _Wiring, chains: list[list[str]], reference: str, bad: frozenset[str]
) -> tuple[Derivation, ...]:
    if wiring.bipolar:
        raise MontageUnavailable("the recording is stored as bipolar pairs")
    scalp = [name for name in wiring.electrodes if name not in EARS]
    if not scalp or (reference != _AVERAGE and reference not in scalp):
        raise MontageUnavailable(f"{reference if scalp else 'the scalp'} was not recorded")
    potentials = wiring.against(wiring.eeg[0].reference if reference == _AVERAGE else reference)
    if any(name not in potentials for name in scalp):
        raise MontageUnavailable("the electrodes were recorded against different references")
    baseline: Terms = {}
    if reference == _AVERAGE:
        good = [name for name in scalp if name not in bad]
        if len(good) < 2:
            raise MontageUnavailable("an average needs at least two good electrodes")
        for name in good:
            for index, weight in potentials[name].items():
                baseline[index] = baseline.get(index, 0.0) + weight / len(good)
    listed = {name: chain for chain, names in enumerate(chains) for name in names}
    unlisted = {name: len(chains) for name in scalp if name not in listed}
    derivations = []
    for name, chain in (listed | unlisted).items():
        if name in scalp and name != reference:
            own = potentials[name]
            terms = {i: own.get(i, 0.0) - baseline.get(i, 0.0) for i in own | baseline}
            label = f"{name}-{reference}"
            derivations.append(Derivation(label, _frozen(terms), wiring.rate, (name,), chain=chain))
    if not derivations:
        raise MontageUnavailable(f"only {reference} was recorded")
    return tuple(derivations)


def _frozen(terms: Terms) -> tuple[tuple[int, float], ...]:
    return tuple(terms.items())
