"""Gives out the tracks of the termini by the order of departure.

Each vehicle gets the first stand where it keeps nobody waiting: neither those who leave before it,
whose ways are known by then, nor those who arrive meanwhile. With none, it has no room.
"""

import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache
from itertools import chain
from typing import NamedTuple

from simcore.inputs.drawing import Point
from simcore.operations.duties import Stint
from simcore.operations.empty_runs import EmptyRuns, Ending
from simcore.operations.termini.bookings import TOLERATED, Awaited, Bookings, Passing
from simcore.operations.termini.stands import Stand, StandFinder
from simcore.operations.termini.trails import Ground, Section, Trail
from simcore.routes.network import Network
from simcore.routes.paths import Path

SPEED = 5.0  # m/s within a terminus
_NEARBY = 1000.0  # m within which a vehicle may stand in the way of an arrival
_LATEST = 1800.0  # s that a vehicle may be late, and still be reckoned with


class Stay(NamedTuple):
    ground: Ground
    start: float
    end: float


@dataclass(eq=False)
class Turn:
    """A layover that is to be spent on the track, and what has become of it."""

    ended: Stint
    following: Stint
    at_first_stop: bool  # where it waits if nobody else matters
    stand: Stand | None = None  # none if it leaves the track
    ending: Ending | None = None
    has_room: bool = True
    stays: list[Stay] = field(default_factory=list)  # as it moves up
    awaited: list[Awaited] = field(default_factory=list)  # those who should be past before it


class Drove(NamedTuple):
    """A drive that is no part of a turn: a stint, or an empty run before or after it."""

    stint: Stint
    path: Path
    is_after: bool


class Allotter:
    def __init__(self, runs: EmptyRuns, network: Network, gap: float, *, may_leave: bool) -> None:
        self._runs, self._may_leave = runs, may_leave
        self._finder = StandFinder(runs, network, gap)
        self._trail, self._point = cache(_trail), cache(self._end_of)

    def allot(self, turns: Sequence[Turn], drives: Sequence[Drove]) -> None:
        self._bookings = Bookings()
        self._rows: dict[Ground, list[float]] = defaultdict(list)  # when their vehicles leave
        self._waiting = sorted(turns, key=lambda turn: turn.ended.arrival)
        self._overlapping = _overlapping(self._waiting)
        self._book_drives(drives, turns)
        for turn in sorted(turns, key=lambda turn: turn.following.departure):
            del self._waiting[self._waiting.index(turn, self._first_from(turn.ended.arrival))]
            if not any(self._try(turn, stand) for stand in self._by_preference(turn)):
                self._without_room(turn)
        if self._may_leave:
            self._note_awaited([turn for turn in turns if turn.stand])

    def _by_preference(self, turn: Turn) -> Iterable[Stand]:
        """Where layovers overlap, the platform is kept free, so that one out of turn can start."""
        stands = self.stands(turn)
        if self._may_leave and turn in self._overlapping:
            return sorted(stands, key=lambda stand: stand.is_at_platform)
        return stands

    def stands(self, turn: Turn) -> Iterator[Stand]:
        """Those that it has the time for, the planned one first."""
        following = turn.following
        own = turn.ended.path, following.path, following.body, turn.at_first_stop
        yield (planned := self._finder.planned(*own))
        spare = following.departure - turn.ended.arrival - TOLERATED
        for stand in self._finder.others(planned, following.path):
            if stand.metres - planned.metres <= max(spare, TOLERATED / 2) * SPEED:
                yield stand

    def _try(self, turn: Turn, stand: Stand) -> bool:
        ahead = self._ahead(turn, stand)
        if len(ahead) >= len(stand.row):
            return False
        way_in, bookings = stand.row[len(ahead)].way_in, self._bookings
        stays = _stays(turn, stand, ahead)
        if bookings.is_barred(way_in, _arriving(turn, stand)) or any(
            any(bookings.crossing(ground, start, end - TOLERATED)) for ground, start, end in stays
        ):
            return False
        self._stand(stand, stays)
        if not all(map(self._way_in, self._arriving_during(turn, stand))):
            self._rows[stand.row[0].ground].pop()
            for stay in stays:
                bookings.remove_stay(*stay)
            return False
        self._keep(turn, stand, stays, way_in)
        return True

    def _without_room(self, turn: Turn) -> None:
        turn.has_room, planned = False, next(self.stands(turn))
        if not self._may_leave:
            self._stand(planned, stays := _stays(turn, planned, []))
            self._keep(turn, planned, stays, planned.way_in)
            return
        stand, way_in = self._way_in(turn) or (planned, Trail((planned.last_leg,)))
        turn.ending = stand.ending
        self._bookings.add_passing(way_in, _arriving(turn, stand))
        self._book_entry(turn.following, turn.following.path, if_sent_off=False)

    def _stand(self, stand: Stand, stays: list[Stay]) -> None:
        self._rows[stand.row[0].ground].append(stays[-1].end)
        for stay in stays:
            self._bookings.add_stay(*stay)

    def _keep(self, turn: Turn, stand: Stand, stays: list[Stay], way_in: Trail) -> None:
        turn.stand, turn.ending, turn.stays = stand, stand.ending, stays
        self._bookings.add_passing(way_in, _arriving(turn, stand))
        self._bookings.add_passing(stand.way_out, _leaving(turn.following, stand.way_out))

    def _ahead(self, turn: Turn, stand: Stand) -> list[float]:
        """When those leave who stand there as the vehicle comes."""
        comes = _arriving(turn, stand).time_at(stand.way_in.metres)
        row = self._rows[stand.row[0].ground][-len(stand.row) - 1 :]
        return sorted(leaves for leaves in row if leaves > comes + TOLERATED)

    def _way_in(self, turn: Turn) -> tuple[Stand, Trail] | None:
        """A way on which the vehicle can at least end its trip."""
        for stand in self.stands(turn):
            ahead = len(self._ahead(turn, stand)) if stand.way_in.metres == stand.arrival else 0
            if ahead < len(stand.row):
                way = self._up_to_arrival(stand, ahead)
                if not self._bookings.is_barred(way, _arriving(turn, stand)):
                    return stand, way
        return None

    @staticmethod
    def _up_to_arrival(stand: Stand, ahead: int) -> Trail:
        return stand.row[ahead].way_in if ahead else Trail((stand.last_leg,))

    def _arriving_during(self, turn: Turn, stand: Stand) -> Iterator[Turn]:
        """Those that have no place yet, and come to this terminus during the layover."""
        first, last = map(self._first_from, (turn.ended.arrival, turn.following.departure))
        ends = self._point(stand.ended), self._runs.stops[turn.following.path.stops[0]].point
        for other in self._waiting[first:last]:
            if min(math.dist(self._point(other.ended.path), end) for end in ends) < _NEARBY:
                yield other

    def _first_from(self, time: float) -> int:
        return bisect_left(self._waiting, time, key=lambda turn: turn.ended.arrival)

    def _end_of(self, path: Path) -> Point:
        return self._runs.track.point(path.itinerary.match.berths[-1].spot)

    def _book_drives(self, drives: Sequence[Drove], turns: Sequence[Turn]) -> None:
        """A stint's first and last leg are left out where they belong to a turn."""
        ends, starts = {t.ended for t in turns}, {t.following for t in turns}
        for stint, path, is_after in drives:
            if not path.visits:
                trail = self._trail(path, path.entry - path.length, path.end)
                start = stint.arrival if is_after else stint.departure - trail.metres / SPEED
                call = [(0.0, stint.path.visits[-is_after])]
                times = start, start + trail.metres / SPEED
                self._bookings.add_passing(trail, Passing((0.0, trail.metres), times, stint, call))
                continue
            start = path.calls[:2][-1] if stint in starts else path.entry - path.length
            end = path.calls[-2:][0] if stint in ends else path.end
            if end > start:
                metres, visits = (path.calls - start).tolist(), path.visits
                times = stint.trip.departures[list(visits)].tolist()
                passing = Passing(metres, times, stint, [*zip(metres, visits, strict=True)])
                self._bookings.add_passing(self._trail(path, float(start), float(end)), passing)

    def _book_entry(self, stint: Stint, path: Path, *, if_sent_off: bool) -> None:
        path = self._runs.at_first_stop(path)
        trail = self._trail(path, path.entry - path.length, float(path.calls[:2][-1]))
        self._bookings.add_passing(trail, _leaving(stint, trail)._replace(if_sent_off=if_sent_off))

    def _note_awaited(self, turns: Sequence[Turn]) -> None:
        for turn in turns:
            assert turn.stand
            self._book_entry(turn.following, turn.stand.drives[-1].path, if_sent_off=True)
        for turn in turns:
            since = turn.stays[0].start - _LATEST
            crossing = (
                self._bookings.crossing(stay.ground, since, stay.end - TOLERATED)
                for stay in turn.stays
            )
            others = (each for each in chain(*crossing) if each.stint is not turn.ended)
            turn.awaited = [
                each for each in dict.fromkeys(others) if each.stint is not turn.following
            ]


def _overlapping(by_arrival: Sequence[Turn]) -> set[Turn]:
    """The layovers that another at the same stop overlaps."""
    found, latest = set(), dict[str, Turn]()
    for turn in by_arrival:
        other = latest.setdefault(stop := turn.following.path.stops[0], turn)
        if other is not turn and other.following.departure > turn.ended.arrival + TOLERATED:
            found |= {other, turn}
        latest[stop] = max(other, turn, key=lambda each: each.following.departure)
    return found


def _trail(path: Path, start: float, end: float) -> Trail:
    return Trail((Section(path, start, end),))


def _arriving(turn: Turn, stand: Stand) -> Passing:
    stint, metres = turn.ended, stand.way_in.metres
    start = stint.arrival - stand.arrival / SPEED
    calls = [(0.0, stint.path.visits[-1])]
    return Passing((0.0, metres), (start, start + metres / SPEED), stint, calls)


def _leaving(stint: Stint, trail: Trail) -> Passing:
    """The trail ends at the stint's second stop."""
    calls = trail.sections[-1].path.calls[:2]
    first = trail.metres - float(calls[-1] - calls[0])
    times = stint.departure - first / SPEED, stint.departure + (trail.metres - first) / SPEED
    visits = [*zip((first, trail.metres), stint.path.visits, strict=False)]
    return Passing((0.0, trail.metres), times, stint, visits)


def _stays(turn: Turn, stand: Stand, ahead: list[float]) -> list[Stay]:
    """The vehicle moves up by a slot whenever one of those ahead leaves."""
    slots = stand.row[len(ahead) :: -1]
    comes = _arriving(turn, stand).time_at(slots[0].way_in.metres - stand.length)
    leaves = max(turn.following.departure - stand.lead / SPEED, comes, *ahead)
    times = [comes, *ahead, leaves]
    return [Stay(slot.ground, *own) for slot, *own in zip(slots, times, times[1:], strict=False)]
