"""The places where a vehicle can wait between two trips, each with its way in and out."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from itertools import count, takewhile
from typing import Any

from simcore.operations.empty_runs import Drive, EmptyRuns, Ending
from simcore.operations.termini.trails import Clearances, Ground, Section, Trail
from simcore.routes.connecting import Body
from simcore.routes.network import Network
from simcore.routes.paths import Path
from simcore.routes.stops import PLACE_LENGTH, Berth, Stop
from simcore.track.graph import Spot
from simcore.track.searching import shortest_legs
from simcore.track.ways import Way

_FURTHER = 500.0  # m that a way over another track may be longer than the planned one
_FURTHER_IN_SERVICE = 40.0  # m of that, on a trip's first or last leg
_SAME_PLATFORM = 30.0  # m from a feed's position to a track that its stop may also mean
_LONGEST_ROW = 6  # vehicles on one track
_OPEN: frozenset[Any] = frozenset()  # nothing is closed or barred


@dataclass(frozen=True)
class Slot:
    way_in: Trail
    ground: Ground


@dataclass(frozen=True, eq=False)
class Stand:
    """A place to wait between two paths. The vehicle waits after `waits` of its drives.

    After none it waits at its last stop, and after all at its next first stop.
    """

    ended: Path
    ending: Ending | None  # if the trip does not end as planned
    drives: Sequence[Drive]
    waits: int
    length: float
    row: list[Slot] = field(default_factory=list)  # the front one first

    @cached_property
    def last_leg(self) -> Section:
        calls = self.ended.calls
        start = min(calls[max(len(calls) - 2, 0)], calls[-1] - self.length)
        return Section(self.ended, float(start), self.ended.end)

    @cached_property
    def way_in(self) -> Trail:
        """From the trip's last stop but one."""
        return Trail((self.last_leg, *self._sections[: self.waits]))

    @cached_property
    def way_out(self) -> Trail:
        """To the next trip's second stop."""
        path = self.drives[-1].path
        first_leg = Section(path, float(path.calls[0]), float(path.calls[:2][-1]))
        return Trail((*self._sections[self.waits :], first_leg))

    @cached_property
    def arrival(self) -> float:
        """How far along the way in the trip ends."""
        return self.last_leg.end - self.last_leg.start

    @cached_property
    def lead(self) -> float:
        """Metres from here to the next trip's first stop."""
        return sum(float(d.path.calls[0]) - d.path.entry for d in self.drives[self.waits :])

    @cached_property
    def metres(self) -> float:
        return self.way_in.metres + self.way_out.metres

    @property
    def first_leg(self) -> float:
        return self.way_out.metres - self.lead

    @property
    def is_at_platform(self) -> bool:
        """Whether it keeps others from starting a trip there."""
        return self.lead < self.length

    @property
    def is_in_place(self) -> bool:
        """Whether the vehicle neither moves nor turns between the two trips."""
        return self.way_in.metres + self.lead - self.arrival < self.length and not self.reversals

    @property
    def reversals(self) -> int:
        return sum(drive.reverses for drive in self.drives)

    @cached_property
    def _sections(self) -> list[Section]:
        return [
            Section(d.path, d.path.entry - self.length * d.reverses, float(d.path.calls[0]))
            for d in self.drives
        ]


class StandFinder:
    def __init__(self, runs: EmptyRuns, network: Network, gap: float) -> None:
        self._runs, self._track, self._gap = runs, network.track, gap
        self.clearances = Clearances(network, gap)
        self._running_lines = {
            link
            for path in network.paths
            if len(path.calls) > 3
            for link, _ in Section(path, path.calls[1], path.calls[-2]).links()
        }
        self.planned, self.others = cache(self._planned), cache(self._others)

    def _planned(self, ended: Path, following: Path, body: Body, at_first_stop: bool) -> Stand:
        drives = self._runs.between(self._runs.stand_after(ended, body), following, body, _OPEN)
        assert drives
        return self._lined_up(Stand(ended, None, drives, len(drives) * at_first_stop, body.length))

    def _others(self, planned: Stand, following: Path) -> list[Stand]:
        """The nearest to the platform comes first. None takes more reversals than planned."""
        body = Body(planned.length, planned.reversals > 0)
        stands = [
            stand
            for stand in self._candidates(planned, following, body)
            if stand.reversals <= planned.reversals
            and stand.metres <= planned.metres + _FURTHER
            and stand.first_leg <= planned.first_leg + _FURTHER_IN_SERVICE
        ]
        stands.sort(key=lambda stand: round(stand.lead + max(stand.metres - planned.metres, 0.0)))
        distinct: dict[object, Stand] = {}
        for stand in map(self._lined_up, [planned, *stands]):
            distinct.setdefault((stand.ending, stand.row[0].ground), stand)
        return [*distinct.values()][1:]

    def _candidates(self, planned: Stand, following: Path, body: Body) -> Iterator[Stand]:
        runs, ended = self._runs, planned.ended
        first_stop, start = runs.stops[following.stops[0]], following.itinerary.match.berths[0]
        starts = [
            runs.starting_at(following, replace(first_stop, berths=(berth,)))
            for berth in _platforms(first_stop, start)
        ]
        short = [*self._short_of(_platforms(first_stop, start), body)]
        for ending, is_platform in [(None, True), *self._endings(ended, following, body, short)]:
            path = runs.ending_at(ended, ending) if ending else ended
            if path.metres > ended.metres + _FURTHER_IN_SERVICE:
                continue
            here = runs.stand_after(path, body)
            if drives := runs.between(here, following, body, _OPEN):
                yield Stand(path, ending, drives, 0, body.length)
            for start_there in starts if is_platform else ():
                if drives := runs.between(here, start_there, body, _OPEN):
                    yield Stand(path, ending, drives, len(drives), body.length)
        here = runs.stand_after(ended, body)
        for way in self._ways_to_sidings(here, planned, body, short):
            there = way.standing(self._track, body.length + self._gap)
            if drives := runs.between(there, following, body, _OPEN):
                yield Stand(ended, None, [*runs.empty([way], body), *drives], 1, body.length)

    def _endings(
        self, ended: Path, following: Path, body: Body, short: list[Spot]
    ) -> Iterator[tuple[Ending, bool]]:
        """Other places to end the trip, and whether each is a platform.

        A feed often has one position for a whole loop, that of the platform to leave from. Its
        trips may then set down on any track of the loop.
        """
        if len(ended.calls) < 3:
            return
        stop, match = self._runs.stops[ended.stops[-1]], ended.itinerary.match
        is_vague = any(berth.apart for berth in stop.berths)
        berths = dict.fromkeys(_platforms(stop, match.berths[-1]), True)
        if is_vague and stop is self._runs.stops[following.stops[0]]:
            fronts = (self._front(berth.spot.link, body) for berth in stop.berths)
            berths |= {Berth(spot, 1, 0.0): False for spot in (*short, *fronts) if spot}
        legs = shortest_legs(
            self._track,
            self._runs.connector.weights,
            match.berths[-2].spot,
            [berth.spot for berth in berths],
            ended.itinerary.barred,
            match.legs[-1].cost + _FURTHER,
        )
        for berth, is_platform in berths.items():
            if berth.spot in legs and (is_vague or berth != match.berths[-1]):
                yield Ending(berth, legs[berth.spot], _LONGEST_ROW * is_vague), is_platform

    def _ways_to_sidings(
        self, here: Way, planned: Stand, body: Body, short: list[Spot]
    ) -> Iterator[Way]:
        """To the front of each track nearby that is no running line, and to `short`."""
        track, weights, start = self._track, self._runs.connector.weights, here.front(self._track)
        reach = planned.way_in.metres - planned.arrival + planned.lead + _FURTHER
        near = [Spot(link, 0.0) for link in range(len(weights))]
        links = [
            start.link,
            *(s.link for s in shortest_legs(track, weights, start, near, _OPEN, reach)),
        ]
        fronts = [spot for link in dict.fromkeys(links) if (spot := self._front(link, body))]
        for spot, leg in shortest_legs(
            track, weights, start, [*short, *fronts], _OPEN, reach
        ).items():
            if leg.cost > self._gap:
                yield here.onward(track, leg.links, spot.offset)

    def _short_of(self, platforms: Sequence[Berth], body: Body) -> Iterator[Spot]:
        """Places that leave the platform just ahead free."""
        for spot in (berth.spot for berth in platforms):
            offset = spot.offset - max(PLACE_LENGTH, body.length + self._gap) - 1.0
            if (front := self._front(spot.link, body)) and offset >= body.length:
                yield Spot(spot.link, min(offset, front.offset))

    def _front(self, link: int, body: Body) -> Spot | None:
        if link in self._running_lines or self._runs.connector.is_wrong_way(link):
            return None
        offset = self.clearances.front(link, body.length)
        return None if offset is None else Spot(link, offset)

    def _lined_up(self, stand: Stand) -> Stand:
        """Adds the row: each vehicle that queues there has set down, and fouls no other track."""
        way_in, spacing = stand.way_in, max(PLACE_LENGTH, stand.length + self._gap)
        places = stand.ended.itinerary.row or stand.ended.itinerary.match.berths[-1].places
        nearest = max(stand.arrival - (places - 1) * spacing, stand.length)
        most = 1 if stand.reversals else _LONGEST_ROW

        def slot(number: int) -> Slot:
            way = way_in.cut(0.0, way_in.metres - number * spacing)
            return Slot(way, self.clearances.ground(way, stand.length))

        numbers = takewhile(
            lambda n: n < most and way_in.metres - n * spacing >= nearest - 1e-6, count(1)
        )
        row = [slot(0), *takewhile(lambda each: not each.ground.fouls, map(slot, numbers))]
        stand.row[:] = row
        return stand


def _platforms(stop: Stop, planned: Berth) -> list[Berth]:
    return [planned, *(b for b in stop.berths if b != planned and b.apart <= _SAME_PLATFORM)]
