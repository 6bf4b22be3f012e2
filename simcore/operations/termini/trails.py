"""The track that a vehicle drives over, and the track that it bars while it stands."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache, cached_property
from typing import NamedTuple

from simcore.operations.conflicts import Stretch, fouling
from simcore.routes.network import Network
from simcore.routes.paths import Path
from simcore.track.contacts import Contact

_OVERLAP = 0.1  # m; less is only touching
_LONGEST_JUNCTION = 200.0  # m
_SHORT_OF_SWITCH = 1.0  # m from a standing vehicle to where it would foul another track


class Section(NamedTuple):
    path: Path
    start: float
    end: float

    def links(self, margin: float = 0.0) -> Iterator[tuple[int, float]]:
        """Each link within `margin` of the section, with the position at which it starts."""
        starts = self.path.link_starts.tolist()
        for link, start, end in zip(self.path.links, starts, starts[1:], strict=False):
            if end > self.start - margin and start < self.end + margin:
                yield link, start


@dataclass(frozen=True, eq=False)
class Ground:
    """What a standing vehicle bars: its own track both ways, and any other that it fouls."""

    spans: dict[int, list[tuple[float, float]]]
    fouls: bool


@dataclass(frozen=True)
class Trail:
    sections: tuple[Section, ...]

    @cached_property
    def metres(self) -> float:
        return sum(section.end - section.start for section in self.sections)

    def cut(self, start: float, end: float) -> "Trail":
        """The part between two distances along it."""
        sections, before = [], 0.0
        for path, low, high in self.sections:
            own = max(low, low + start - before), min(high, low + end - before)
            sections += [Section(path, *own)] if own[1] > own[0] else []
            before += high - low
        return Trail(tuple(sections))

    def meets(self, ground: Ground) -> float | None:
        """How far along it first comes onto the ground, if it does."""
        if self._links.isdisjoint(ground.spans):
            return None
        before = 0.0
        for section in self.sections:
            found = [
                first
                for link, at in section.links()
                for start, end in ground.spans.get(link, ())
                if (first := max(at + start, section.start)) + _OVERLAP < min(at + end, section.end)
            ]
            if found:
                return before + min(found) - section.start
            before += section.end - section.start
        return None

    @cached_property
    def _links(self) -> set[int]:
        return {link for section in self.sections for link, _ in section.links()}


class Clearances:
    """Knows where the tracks of a network foul each other, whether or not they are driven."""

    def __init__(self, network: Network, gap: float) -> None:
        self._network, self._gap = network, gap
        self._margin = network.settings.conflict_reach
        self._edges = set(range(len(network.track.edges)))
        self._contacts: dict[int, list[Contact]] = defaultdict(list)
        for contact in (each for each in network.contacts if each.kind != "flyover"):
            for edge in {side.edge for side in contact.sides}:
                self._contacts[edge].append(contact)
        self._known: dict[object, Ground] = {}
        self._foulings, self._sides = cache(self._find_foulings), cache(self._find_sides)

    def ground(self, way_in: Trail, length: float) -> Ground:
        """That of a vehicle which stands at the trail's end. Equal grounds are one object."""
        end, lengths = way_in.metres, self._network.track.lengths
        spans: list[tuple[int, float, float]] = []
        for section in way_in.cut(end - length - self._gap, end).sections:
            for link, at in section.links():
                low, high = max(section.start - at, 0.0), min(section.end - at, lengths[link])
                spans += [(link, low, high), (link ^ 1, lengths[link] - high, lengths[link] - low)]
        fouled = [*self._fouled_by(way_in.cut(end - length, end).sections, length)]
        spans += [(each.link, each.start, each.end) for each in fouled]
        key = tuple(sorted({(link, round(low, 1), round(high, 1)) for link, low, high in spans}))
        if key not in self._known:
            ground = self._known[key] = Ground({}, bool(fouled))
            for link, low, high in key:
                ground.spans.setdefault(link, []).append((low, high))
        return self._known[key]

    def front(self, link: int, length: float) -> float | None:
        """The furthest offset at which a vehicle stands on the link and fouls nothing."""
        front = self._network.track.lengths[link] - _SHORT_OF_SWITCH
        for own, _ in sorted(self._foulings(link), key=lambda each: -each[0].end):
            if own.end > front - length:
                front = min(front, own.start - _SHORT_OF_SWITCH)
        return front if front >= length else None

    def _fouled_by(self, body: Iterable[Section], length: float) -> Iterator[Stretch]:
        """A vehicle that stands in a junction also holds its way out, until it has room."""
        for section in body:
            path, reach = section.path, section.end
            zones = [
                (at + own.start, at + own.end, others)
                for link, at in section._replace(end=reach + _LONGEST_JUNCTION).links(self._margin)
                for own, others in self._foulings(link)
            ]
            for start, end, others in sorted(zones, key=lambda zone: zone[0]):
                if end > section.start and start < min(reach, path.end):
                    reach = max(reach, end + length)
                    yield from others

    def _find_foulings(self, link: int) -> list[tuple[Stretch, list[Stretch]]]:
        """Each stretch of the link that fouls other track, with that track."""
        return [
            (own, others)
            for sides in map(self._sides, self._contacts[link // 2])
            for side, others in (sides, sides[::-1])
            for own in side
            if own.link == link
        ]

    def _find_sides(self, contact: Contact) -> tuple[list[Stretch], list[Stretch]]:
        return fouling(self._network.track, contact, self._edges, self._network.settings).sides
