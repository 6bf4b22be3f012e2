"""Keeps new blocks clear of the trips that were not studied, and of their own other trips."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple

from simcore.findings import Findings, counted, quoted
from simcore.inputs.gtfs.feed import some_of


class Working(NamedTuple):
    """A trip as its block sees it."""

    block: str
    service: str
    start: float
    end: float

    def overlaps(self, other: "Working") -> bool:
        return self.start < other.end and other.start < self.end


class FreshNames:
    """Gives a name with as many + as make it new."""

    def __init__(self, taken: Iterable[str]) -> None:
        self.taken = set(taken)

    def __call__(self, name: str) -> str:
        while name in self.taken:
            name += "+"
        self.taken.add(name)
        return name


def blocks_apart(
    old: Mapping[str, Working],
    new: Mapping[str, Working],
    share_a_day: Callable[[str, str], bool],
    fresh: FreshNames,
    findings: Findings,
) -> dict[str, str]:
    """The block of each `new` trip. Trips that are only in `old` stay, with their blocks."""
    blocks = {name: working.block for name, working in new.items()}
    before, parted, broken = _by_block(old), [], []
    fresh.taken |= {*blocks.values()}

    def clash(one: str, other: str) -> bool:
        a, b = new[one], new.get(other) or old[other]
        if not (a.overlaps(b) and share_a_day(a.service, b.service)):
            return False
        was_together = one in old and other in old and old[one].block == old[other].block != ""
        return not (was_together and old[one].overlaps(old[other]))

    for block, names in _by_block(new).items():
        services, own = {new[name].service for name in names}, before.get(block, [])
        others = [
            name
            for name in own
            if name not in new and any(share_a_day(old[name].service, s) for s in services)
        ]
        # Around other trips, the vehicle might not be where those that were not studied start.
        is_regrouped = {name for name in own if name in new} != {*names}
        title = block
        if others and (is_regrouped or any(clash(a, b) for a in names for b in others)):
            title = fresh(block)
            parted += [block] * any(name in new for name in own)
        day: list[str] = []
        for name in names:
            if any(clash(name, earlier) for earlier in day):
                title, day = fresh(block), []
                broken.append(name)
            day.append(name)
            blocks[name] = title
    _report(parted, broken, findings)
    return blocks


def _by_block(workings: Mapping[str, Working]) -> dict[str, list[str]]:
    blocks = defaultdict(list)
    for name in sorted(workings, key=lambda name: workings[name].start):
        blocks[workings[name].block].append(name)
    return {block: names for block, names in blocks.items() if block}


def _report(parted: Sequence[str], broken: Sequence[str], findings: Findings) -> None:
    if parted:
        findings.warning(
            "publishing.block_parted",
            f"the studied trips of {counted(len(parted), 'block')} no longer fit between the "
            f"block's other trips, and have a block of their own: "
            f"{some_of([*map(quoted, parted)])}. That may take more vehicles than were counted. "
            "Join them up again, or study all lines and hours.",
        )
    if broken:
        findings.warning(
            "publishing.block_broken",
            f"a new block begins at {counted(len(broken), 'trip')} whose vehicle is still on "
            f"another trip, if only beyond the map: {some_of([*map(quoted, broken)], 3)}. That "
            "may take more vehicles than were counted.",
        )
