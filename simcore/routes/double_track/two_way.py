"""The stretches that trips drive in both directions, and how their timetable meets on each."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence, Set
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby, pairwise

import numpy as np

from simcore.arrays import Floats
from simcore.clock import HOUR
from simcore.inputs.timetable.trips import Trip
from simcore.routes.paths import Path, Pattern
from simcore.track.graph import Track
from simcore.track.joining import chains_of

_ROUNDING = 75.0  # s of waiting that times in whole minutes may account for
_CLEARING = 20.0  # s from one vehicle leaving a stretch to the next being under way


@dataclass(frozen=True, eq=False)
class TwoWayStretch:
    """Track that is driven both ways, from one place where routes part to the next.

    Each direction has a row for each passage: from where to where, from when to when, and the
    trip's number. Places are metres along `links`.
    """

    links: list[int]
    passages: tuple[Floats, Floats]

    @cached_property
    def meeting_trips(self) -> set[int]:
        """The trips that are timetabled to meet an oncoming one here, so that one must wait."""
        up, down = (each[np.argsort(each[:, 2])] for each in self.passages)
        longest = (down[:, 3] - down[:, 2]).max(initial=0.0)
        firsts, ends = np.searchsorted(down[:, 2], [up[:, 2] - longest, up[:, 3]])
        counts = np.maximum(ends - firsts, 0)
        steps = np.arange(counts.sum()) - np.repeat(np.cumsum(counts) - counts, counts)
        up, down = np.repeat(up, counts, axis=0), down[np.repeat(firsts, counts) + steps]
        low, high = np.maximum(up[:, 0], down[:, 1]), np.minimum(up[:, 1], down[:, 0])
        wait = np.minimum(
            _time_at(up, high) - _time_at(down, high), _time_at(down, low) - _time_at(up, low)
        )
        meet = (high > low) & (wait > _ROUNDING)
        return {int(trip) for trip in (*up[meet, 4], *down[meet, 4])}

    @property
    def fewer_passages(self) -> int:
        """The number of passages in the quieter direction."""
        return min(map(len, self.passages))

    @property
    def seconds(self) -> float:
        """The mean time that a passage takes."""
        return float(np.mean(np.diff(np.vstack(self.passages)[:, 2:4])))

    @property
    def meetings_by_chance(self) -> float:
        """How many meetings to expect if the two directions were timetabled independently."""
        day = np.ptp(np.vstack(self.passages)[:, 2:4]) + 1.0
        pairs = len(self.passages[0]) * len(self.passages[1])
        return float(pairs * 2 * max(self.seconds - _ROUNDING, 0.0) / day)

    @property
    def peak_use(self) -> float:
        """The share of its busiest hour that it would be taken, by one vehicle at a time."""
        starts = np.sort(np.vstack(self.passages)[:, 2])
        most = (np.searchsorted(starts, starts + HOUR) - np.arange(len(starts))).max()
        return float(most * (self.seconds + _CLEARING) / HOUR)


def driven_moves(paths: Sequence[Path]) -> dict[int, set[int]]:
    """For each link that a route drives, those that routes go on to."""
    onward: dict[int, set[int]] = {}
    for links in (path.itinerary.match.links for path in paths):
        onward.setdefault(links[-1], set())
        for link, following in pairwise(links):
            onward.setdefault(link, set()).add(following)
    return onward


def two_way_stretches(
    track: Track, paths: Sequence[Path], trips: Sequence[Trip]
) -> list[TwoWayStretch]:
    return _along(list(_chains(track, driven_moves(paths))), track, paths, trips)


def unbroken_runs(
    track: Track, paths: Sequence[Path], trips: Sequence[Trip], edges: Set[int]
) -> Iterator[TwoWayStretch]:
    """Each stretch that a route drives on these edges without a break, across junctions."""
    runs = {
        tuple(links)
        for path in paths
        for is_on, links in groupby(path.itinerary.match.links, lambda link: link // 2 in edges)
        if is_on
    }
    for run in sorted(runs):
        yield from _along([list(run)], track, paths, trips)


def _along(
    chains: Sequence[list[int]], track: Track, paths: Sequence[Path], trips: Sequence[Trip]
) -> list[TwoWayStretch]:
    places: dict[int, tuple[int, int, float]] = {}  # the chain, the direction, and the link's start
    for number, chain in enumerate(chains):
        start = 0.0
        for link in chain:
            places[link] = number, 0, start
            places[link ^ 1] = number, 1, (start := start + track.lengths[link])
    numbers = defaultdict(list)
    for number, trip in enumerate(trips if chains else ()):
        numbers[Pattern.of(trip)].append(number)
    rows: list[tuple[list[Floats], ...]] = [
        ([np.zeros((0, 5))], [np.zeros((0, 5))]) for _ in chains
    ]
    for path in paths if chains else ():
        if not places.keys().isdisjoint(path.links):
            own = {number: trips[number] for number in numbers[path.pattern]}
            for chain_number, direction, passages in _passages(path, own, places):
                rows[chain_number][direction].append(passages)
    stretches = (
        TwoWayStretch(chain, (np.vstack(up), np.vstack(down)))
        for chain, (up, down) in zip(chains, rows, strict=True)
    )
    return [stretch for stretch in stretches if sum(map(len, stretch.passages))]


def _chains(track: Track, moves: Mapping[int, set[int]]) -> Iterator[list[int]]:
    two_way = {link for link in moves if link ^ 1 in moves}
    onward = defaultdict(set)
    for link, followers in moves.items():
        for following in followers:
            onward[link].add(following)
            onward[following ^ 1].add(link ^ 1)
    through = {
        link ^ 1: following
        for link, (following, *others) in onward.items()
        if not others and len(onward[following ^ 1]) == 1 and {link, following} <= two_way
    }
    return (chain for chain in chains_of(len(track.edges), through) if chain[0] in two_way)


def _passages(
    path: Path, trips: Mapping[int, Trip], places: Mapping[int, tuple[int, int, float]]
) -> Iterator[tuple[int, int, Floats]]:
    visits = list(path.visits)
    times = np.array([(t.arrivals[visits], t.departures[visits]) for t in trips.values()])

    def due(position: float) -> Floats:
        hop = int(np.clip(np.searchsorted(path.calls, position) - 1, 0, len(visits) - 2))
        share = (position - path.calls[hop]) / max(path.calls[hop + 1] - path.calls[hop], 1e-9)
        return np.asarray(times[:, 1, hop] * (1 - share) + times[:, 0, hop + 1] * share)

    chains = [places[link][:2] if link in places else None for link in path.links]
    steps = groupby(range(len(chains)), chains.__getitem__)
    for place, group in steps if len(visits) > 1 else ():
        own = list(group)
        bounds = path.link_starts[[own[0], own[-1] + 1]]
        start, end = np.clip(bounds, path.calls[0], path.calls[-1])
        if place and end > start:
            chain, direction, origin = places[path.links[own[0]]]
            span = origin + (1 - 2 * direction) * (np.array([start, end]) - bounds[0])
            columns = np.broadcast_arrays(*span, due(start), due(end), list(trips))
            yield chain, direction, np.nan_to_num(np.column_stack(columns))


def _time_at(passages: Floats, place: Floats) -> Floats:
    start, end, entering, leaving = passages[:, :4].T
    return np.asarray(entering + (leaving - entering) * (place - start) / (end - start))
