"""The ways over a station's other tracks, and where the next trip then starts from."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np

from simcore.findings import Findings, did_you_mean, quoted
from simcore.inputs.tables.station_tracks import Alternatives
from simcore.operations.empty_runs import EmptyRuns
from simcore.operations.movements import Movement
from simcore.routes.matching import Match
from simcore.routes.network import Network
from simcore.routes.paths import Itinerary, Path
from simcore.routes.stops import Stop
from simcore.track.graph import Spot
from simcore.track.searching import Leg, shortest_legs

_MOST_CHANGES = 2  # of track in one trip, since each multiplies the paths
_LONGER = 2000.0  # m that a way over another track may cost more


@dataclass(frozen=True)
class StationTrack:
    """`rank` is its place in the line's list, where the planned track is 0."""

    stop: str
    rank: int
    path: Path
    link: int
    position: float


@dataclass(frozen=True)
class Fork:
    """The tracks that a vehicle can choose between at a station, the planned one first."""

    tracks: list[StationTrack]
    is_at_end: bool


@dataclass
class Stations:
    """`forks` goes by path and line, in driving order.

    `sequels` are the paths of the movement that follows one on the track, by the rank of the track
    where that one has ended.
    """

    forks: dict[tuple[Path, str], list[Fork]] = field(default_factory=dict)
    sequels: dict[Movement, dict[int, Path]] = field(default_factory=dict)

    @property
    def paths(self) -> list[Path]:
        return [path for path, _ in self.forks]


class StationPlanner:
    def __init__(self, runs: EmptyRuns, network: Network, alternatives: Alternatives) -> None:
        self._runs, self._drawn, self._alternatives = runs, network.stops, alternatives
        self._stop_map = network.stop_map
        self._stations = Stations()

    def plan(self, movements: Sequence[Movement], findings: Findings) -> Stations:
        findings = findings.about(self._alternatives.file)
        if not self._alternatives.lists or not self._has_known_stops(findings):
            return self._stations
        for movement in (each for each in movements if each.path.visits):
            self._add(movement.path, movement.stint.trip.line, -np.inf, _MOST_CHANGES)
        for movement in movements:
            if movement.starts_in_place and movement.previous and movement.path.visits:
                self._add_sequels(movement.previous, movement)
        self._report_unused(findings)
        return self._stations

    def _add(self, path: Path, line: str, after: float, changes: int) -> None:
        if (path, line) in self._stations.forks:
            return
        lists = self._alternatives.of(line).items() if changes else ()
        forks = [fork for stop, others in lists for fork in self._forks(path, stop, others, after)]
        self._stations.forks[path, line] = sorted(forks, key=lambda fork: fork.tracks[0].position)
        for track in (track for fork in forks for track in fork.tracks[1:]):
            self._add(track.path, line, track.position, changes - 1)

    def _forks(self, path: Path, stop: str, others: list[str], after: float) -> Iterator[Fork]:
        """The choices of track at a station on this path, whether or not the trip halts there."""
        calls = [self._stop_map.resolve(each) for each in path.stops]
        berths = path.itinerary.match.berths
        passed = [
            (at, berths[n].spot) for n, at in enumerate(path.calls.tolist()) if calls[n] == stop
        ]
        for spot in (berth.spot for berth in self._drawn[stop].berths) if not passed else ():
            passed += [(at, spot) for at in path.positions_of({spot.link: [spot.offset]})]
        for position, spot in passed:
            if max(after, path.calls[0]) < position <= path.end:
                tracks = [StationTrack(stop, 0, path, spot.link, position)]
                for rank, other in enumerate(others, 1):
                    if track := self._track(path, position, stop in calls, other, rank):
                        tracks.append(track)
                if len(tracks) > 1:
                    yield Fork(tracks, position == path.end)

    def _track(
        self, path: Path, position: float, halts: bool, stop: str, rank: int
    ) -> StationTrack | None:
        ways = self._ways_over(path, position, halts, self._drawn[stop])
        for _, spot, itinerary in sorted(ways, key=lambda way: way[0]):
            other = self._runs.laid(f"{path.name} by {stop}", itinerary, path.lead, path.length)
            at = min(
                other.positions_of({spot.link: [spot.offset]}), key=lambda p: abs(p - position)
            )
            if other.links != path.links and (
                position == path.end or self._runs.ends_alike(other, path)
            ):
                return StationTrack(stop, rank, other, spot.link, at)
        return None

    def _ways_over(
        self, path: Path, position: float, halts: bool, stop: Stop
    ) -> Iterator[tuple[float, Spot, Itinerary]]:
        whole, before = path.itinerary, int(np.searchsorted(path.calls, position - 0.01)) - 1
        berths, legs = list(whole.match.berths), list(whole.match.legs)
        onward = berths[before + 1 + halts : before + 2 + halts]
        for berth in stop.berths:
            spots = [berths[before].spot, berth.spot, *(each.spot for each in onward)]
            found = [self._leg(path, start, end) for start, end in pairwise(spots)]
            if len(there := [leg for leg in found if leg]) == len(found):
                cost = sum(leg.cost for leg in there)
                if not halts:
                    there = [Leg(cost, there[0].links + there[1].links)]
                calls = [*berths[: before + 1], *[berth] * halts, *berths[before + 1 + halts :]]
                match = Match(
                    0.0, tuple(calls), (*legs[:before], *there, *legs[before + len(there) :])
                )
                yield cost + berth.distance, berth.spot, replace(whole, match=match)

    def _leg(self, path: Path, start: Spot, end: Spot) -> Leg | None:
        """A way to another track. Wrong-way track is so dear that only a station's is in reach."""
        dearest = float(np.diff(path.calls).max()) + 10 * _LONGER
        weights = self._runs.connector.weights
        return shortest_legs(self._runs.track, weights, start, [end], dearest=dearest).get(end)

    def _add_sequels(self, ended: Movement, following: Movement) -> None:
        forks = self._stations.forks.get((ended.path, ended.stint.trip.line), ())
        body, sequels = following.stint.body, {}
        for track in (track for fork in forks if fork.is_at_end for track in fork.tracks[1:]):
            start = self._runs.starting_at(following.stint.path, self._drawn[track.stop])
            drives = self._runs.between(
                self._runs.stand_after(track.path, body), start, body, frozenset()
            )
            if drives and len(drives) == 1 and drives[0].reverses == following.reverses:
                sequels[track.rank] = drives[0].path
                self._add(drives[0].path, following.stint.trip.line, -np.inf, _MOST_CHANGES)
        if sequels:
            self._stations.sequels[ended] = sequels

    def _has_known_stops(self, findings: Findings) -> bool:
        names = {stop.id: stop.name for stop in self._drawn.values()}
        for (planned, _), others in self._alternatives.lists.items():
            for other, row in others.items():
                for stop in {planned, other} - names.keys():
                    hint = did_you_mean(stop, names, "Give each track of the station a stop block.")
                    findings.error(
                        "table.unknown_stop",
                        f"stop {quoted(stop)} is not in the drawing. {hint}",
                        row,
                    )
        return not findings.has_errors

    def _report_unused(self, findings: Findings) -> None:
        used = {
            (fork.tracks[0].stop, each, track.stop)
            for (_, line), forks in self._stations.forks.items()
            for fork in forks
            for track in fork.tracks
            for each in (line, "*")
        }
        for key, others in self._alternatives.lists.items():
            for other, row in others.items():
                if (*key, other) not in used:
                    findings.warning(
                        "tracks.no_way",
                        f"no trip that comes to {self._drawn[key[0]].name} can take "
                        f"{self._drawn[other].name} instead. Check the line, and the crossovers.",
                        row,
                    )
