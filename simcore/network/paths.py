"""The way that the vehicles of a route take, measured from where they enter."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from simcore.arrays import Floats
from simcore.network.approach import links_behind
from simcore.network.matching import Match
from simcore.network.polyline import Polyline
from simcore.network.track import Spot, Track


@dataclass(frozen=True)
class Pattern:
    """A route with one sequence of stops, by the timetable's ids."""

    route: str
    stops: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Path:
    """Positions count from the tail of the longest vehicle as it enters.

    `line` runs over the whole of every link, so it starts at `link_starts[0]`, which is 0 or less.
    """

    name: str
    pattern: Pattern
    links: tuple[int, ...]
    link_starts: Floats  # and the end of the last link
    line: Polyline
    entry: float  # where the front of an entering vehicle stands
    calls: Floats
    places: tuple[int, ...]

    @property
    def end(self) -> float:
        return float(self.calls[-1])

    @property
    def metres(self) -> float:
        """From the first stop to the last."""
        return float(self.calls[-1] - self.calls[0])

    def on_line(self, position: float | Floats) -> Floats:
        return np.asarray(position - self.link_starts[0])


def lay_path(
    track: Track,
    name: str,
    pattern: Pattern,
    match: Match,
    approach: tuple[Spot, tuple[int, ...]] | None,
    vehicle_length: float,
    driven: Collection[int],
) -> Path:
    first = match.berths[0].spot
    entry, from_source = approach or (first, (first.link,))
    behind = links_behind(track, entry, vehicle_length, driven)
    links = (*behind, *from_source[:-1], *match.links)
    starts = np.concatenate([[0.0], np.cumsum([track.lengths[link] for link in links])])
    front = starts[len(behind)] + entry.offset
    origin = max(front - vehicle_length, 0.0)
    steps = np.cumsum([len(behind) + len(from_source) - 1, *(len(leg.links) for leg in match.legs)])
    calls = starts[steps] + [berth.spot.offset for berth in match.berths]
    return Path(
        name=name,
        pattern=pattern,
        links=links,
        link_starts=starts - origin,
        line=Polyline.join([track.line(link) for link in links]),
        entry=float(min(front, calls[0]) - origin),
        calls=calls - origin,
        places=tuple(berth.places for berth in match.berths),
    )
