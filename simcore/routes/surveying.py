"""Gathers the track of some kind that routes drive on into stretches that a planner can name."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from simcore.arrays import Bools, Floats, Ints
from simcore.groups import connected_groups
from simcore.inputs.drawing import Trait
from simcore.inputs.tables.stop_map import StopMap
from simcore.names import as_length, natural_order
from simcore.routes.inputs import Service
from simcore.routes.paths import Path
from simcore.routes.stops import Stop
from simcore.track.graph import Track

_MOST_LINES = 6  # that are named
_LONG_RUN = 4.0  # times the usual distance between stops


@dataclass(frozen=True)
class NamedStretch:
    ends: tuple[str, str]  # the stops that lie farthest apart
    lines: list[str]
    metres: float
    calls: int  # that follow a run on it
    point: Floats

    def __str__(self) -> str:
        first, last = sorted(self.ends)
        place = f"at {first}" if first == last else f"between {first} and {last}"
        length = as_length(self.metres)
        if len(self.lines) > _MOST_LINES:
            return f"{length} {place} ({len(self.lines)} lines)"
        return f"{length} {place} (line{'s' * (len(self.lines) > 1)} {', '.join(self.lines)})"


class _Hop(NamedTuple):
    stops: tuple[Stop, Stop]
    trips: Counter[str]  # by line
    chords: Ints  # of the kind that is meant


class Survey:
    """Finds stretches of some kind of track. Each chord is numbered once for each direction."""

    def __init__(
        self,
        track: Track,
        paths: Sequence[Path],
        stops: Mapping[str, Stop],
        services: Sequence[Service],
        stop_map: StopMap,
    ) -> None:
        self._paths, self._stops, self._resolve = paths, stops, stop_map.resolve
        self._lines = {service.pattern: Counter(service.lines) for service in services}
        counts = [len(edge.limits) for edge in track.edges]
        self._firsts = np.cumsum([0, *counts])
        self._links = 2 * np.repeat(np.arange(len(counts)), counts)[:, None] + (0, 1)
        self._traits = np.concatenate([edge.traits for edge in track.edges])
        self._metres = np.concatenate([np.diff(edge.distance) for edge in track.edges])
        self._middles = np.concatenate([(edge.xy[1:] + edge.xy[:-1]) / 2 for edge in track.edges])
        self.trips = np.zeros(len(track.lengths))  # by link
        for path in paths:
            self.trips[list(path.itinerary.match.links)] += self._lines[path.pattern].total()

    def having(self, traits: Trait) -> Bools:
        return np.asarray(self._traits & int(traits) > 0)

    def on_links(self, is_meant: Bools) -> Bools:
        return np.asarray(is_meant[self._links])

    def stretches(self, is_meant: Bools, shortest: float) -> list[NamedStretch]:
        """The stretches of meant track. Hops that share a chord or both stops' names are one."""
        hops = [hop for path in self._paths for hop in self._hops(path, is_meant.ravel())]
        owners = np.full(len(self._metres), -1)
        named: dict[frozenset[str], int] = {}
        pairs: list[tuple[int, int]] = []
        for number, hop in enumerate(hops):
            pairs += [(number, other) for other in set(owners[hop.chords].tolist()) - {-1}]
            pairs.append((number, named.setdefault(frozenset(s.name for s in hop.stops), number)))
            owners[hop.chords] = number
        groups = defaultdict(list)
        for hop, group in zip(hops, connected_groups(len(hops), pairs).tolist(), strict=True):
            groups[group].append(hop)
        return [each for each in map(self._stretch, groups.values()) if each.metres >= shortest]

    def _hops(self, path: Path, is_meant: Bools) -> Iterator[_Hop]:
        directed = np.concatenate([self._directed_chords(link) for link in path.links])
        if not (meant := is_meant[directed]).any():
            return
        stops = [self._stops[self._resolve(stop)] for stop in path.stops]
        bounds = path.line.chord_at(path.on_line(path.calls)).tolist()
        for pair, (first, last) in zip(pairwise(stops), pairwise(bounds), strict=True):
            if len(chords := directed[first : last + 1][meant[first : last + 1]]):
                yield _Hop(pair, self._lines[path.pattern], chords // 2)

    def _directed_chords(self, link: int) -> Ints:
        edge, is_against = divmod(link, 2)
        chords = np.arange(self._firsts[edge], self._firsts[edge + 1])
        return 2 * chords[::-1] + 1 if is_against else 2 * chords

    def _stretch(self, hops: Sequence[_Hop]) -> NamedStretch:
        chords = np.unique(np.concatenate([hop.chords for hop in hops]))
        shares = np.where(self._traits[chords, 0] & int(Trait.DOUBLED), 0.5, 1.0)
        stops = _stops_around(hops)
        points = np.array([stop.point for stop in stops])
        apart = np.linalg.norm(points[:, None] - points, axis=2)
        first, last = divmod(int(apart.argmax()), len(stops))
        middles = self._middles[chords]
        return NamedStretch(
            ends=(stops[first].name, stops[last].name),
            lines=sorted({line for hop in hops for line in hop.trips}, key=natural_order),
            metres=float(self._metres[chords] @ shares),
            calls=sum(hop.trips.total() for hop in hops),
            point=middles[np.hypot(*(middles - middles.mean(axis=0)).T).argmin()],
        )


def _stops_around(hops: Sequence[_Hop]) -> list[Stop]:
    """The stops at these hops' ends, but for very long hops, which say little of the place."""
    metres = [math.dist(*(stop.point for stop in hop.stops)) for hop in hops]
    longest = _LONG_RUN * np.median(metres)
    usual = (hop for hop, own in zip(hops, metres, strict=True) if own <= longest)
    return list({stop.id: stop for hop in usual for stop in hop.stops}.values())
