"""Which channels a name means, as people and other montages spell it."""

from collections.abc import Iterable, Sequence

from edgescope.recording.channels import Channel
from edgescope.recording.electrodes import find_electrode


def channels_named(channels: Sequence[Channel], names: Iterable[str]) -> list[int]:
    """The channels that a mark on `names` touches, whatever montage it was made in."""
    found: set[int] = set()
    for name in names:
        exact = [i for i, c in enumerate(channels) if name in (c.name, c.stored.label)]
        sites = electrodes_in(name)
        found.update(exact or (i for i, c in enumerate(channels) if c.electrode in sites))
    return sorted(found)


def bad_keys(channels: Sequence[Channel], names: Iterable[str]) -> frozenset[str]:
    """Stored labels, old names and any case, as `Derivation.named_in` knows them."""
    known = {c.stored.label.casefold(): c.name for c in channels}
    known |= {c.name.casefold(): c.name for c in channels}
    exact = {c.name for c in channels}
    return frozenset(
        name
        if name in exact
        else known.get(name.casefold())
        or "-".join(find_electrode(part) or part for part in name.split("-"))
        for name in names
    )


def electrodes_in(name: str) -> frozenset[str]:
    return frozenset(filter(None, map(find_electrode, name.split("-"))))
