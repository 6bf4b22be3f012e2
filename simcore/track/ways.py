"""A drive over the track in one direction, with the links under the body at its start."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import TypeAlias

from simcore.track.graph import Spot, Track

Parts: TypeAlias = frozenset[tuple[int, float, float]]  # links, each from one offset to another

SLACK = 1e-6  # m


@dataclass(frozen=True)
class Way:
    """A drive over links. `start` and `end` are the front's metres along them.

    The end lies on the last link. A way that ends where it starts is a vehicle that stands.
    """

    links: tuple[int, ...]
    start: float
    end: float

    def bounds(self, track: Track) -> list[float]:
        """Where each link starts, and where the last ends."""
        return list(accumulate((track.lengths[link] for link in self.links), initial=0.0))

    def front(self, track: Track) -> Spot:
        return Spot(self.links[-1], self.end - self.bounds(track)[-2])

    def avoids(self, track: Track, parts: Parts) -> bool:
        bounds = self.bounds(track) if parts else []
        return not any(
            bound + end > self.start + SLACK and bound + start < self.end - SLACK
            for closed, start, end in parts
            for link, bound in zip(self.links, bounds, strict=False)
            if link == closed
        )

    def onward(self, track: Track, links: Sequence[int], offset: float) -> "Way":
        """This way, continued over `links` to an offset on the last of them."""
        longer = Way((*self.links, *links), self.start, self.end)
        return Way(longer.links, self.start, longer.bounds(track)[-2] + offset)

    def standing(self, track: Track, reach: float) -> "Way":
        """A vehicle at rest at this way's end, with the links as far back as `reach`."""
        bounds = self.bounds(track)
        first = sum(bound <= self.end - reach for bound in bounds[1:-1])
        last = sum(bound < self.end - SLACK for bound in bounds[1:-1])
        front = round(self.end - bounds[first], 7)
        return Way(self.links[first : last + 1], front, front)

    def turned_back(self, track: Track, length: float) -> "Way | None":
        """The vehicle at its end, driven from the other cab. None against a one-way tag."""
        if self.end < length - SLACK:
            return None
        links = tuple(link ^ 1 for link in reversed(self.links))
        front = self.bounds(track)[-1] - self.end + length
        turned = Way(links, front, front).standing(track, length)
        return turned if all(track.is_open[link] for link in turned.links) else None
