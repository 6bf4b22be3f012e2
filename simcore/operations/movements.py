"""Turns each vehicle's duty into movements: its trips, and all that it drives between them."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property
from typing import NamedTuple

from simcore.findings import Findings
from simcore.inputs.drawing import Trait
from simcore.inputs.tables.equipment import Depot
from simcore.inputs.timetable.trips import Timetable
from simcore.operations.depots import (
    DepotUse,
    Stabling,
    report_runs_beyond,
    report_unused_depots,
    stable,
)
from simcore.operations.duties import Duty, Stint
from simcore.operations.duty_checks import DutyChecks
from simcore.operations.empty_runs import Drive, EmptyRuns, is_unmapped_turn
from simcore.operations.inputs import DayInputs
from simcore.operations.layovers import driven_beyond, turn_round
from simcore.operations.termini.allotting import Allotter, Drove, Turn
from simcore.operations.termini.bookings import TOLERATED, Awaited
from simcore.operations.termini.room import Terminus, termini_of
from simcore.operations.termini.unknown import UnknownTerminus, by_terminus, report_unmapped
from simcore.routes.fixtures import Placed
from simcore.routes.network import Network
from simcore.routes.paths import Path
from simcore.track.ways import Parts

_QUICK_TURN = 300.0  # s; a vehicle that turns short and has longer lays over like any other


@dataclass(eq=False)
class Movement:
    """One drive in one direction. An empty run's `stint` is the one it leads to or from."""

    stint: Stint
    vehicle: int
    path: Path
    previous: "Movement | None" = field(default=None, repr=False)
    starts_in_place: bool = False
    reverses: bool = False
    departure: float = -math.inf  # from the first stop of the stint ahead
    sets_off_at_once: bool = False
    leaves_depot: bool = False
    is_to_depot: bool = False
    layover: float = 0.0
    turn_round: float = math.inf
    is_interrupted: bool = False
    awaited: Sequence[Awaited] = ()  # it leaves the track at its end if one of these is not past
    off_track_path: Path | None = None  # what it drives if the one before has done so
    name: str = ""


class Roster(NamedTuple):
    movements: list[Movement]  # in timetable order
    termini: list[Terminus]
    depot_uses: list[DepotUse]
    unknown_termini: list[UnknownTerminus]


@dataclass
class Rosterer:
    runs: EmptyRuns
    network: Network
    timetable: Timetable
    depots: Sequence[Placed[Depot]]
    inputs: DayInputs
    findings: Findings

    def __post_init__(self) -> None:
        self._checks = DutyChecks(self.runs, self.timetable, self.findings)
        self._is_unmapped_turn = cache(is_unmapped_turn)
        patterns = {trip.stops for trip in self.timetable.trips}
        self._passed = {stop for stops in patterns for stop in stops[1:-1]}
        self._knows_crossovers = not any(e.has(Trait.DOUBLED).any() for e in self.runs.track.edges)
        lists = self.inputs.station_tracks.lists
        self._dispatched = {stop for (own, _), others in lists.items() for stop in (own, *others)}
        self._turns: dict[Stint, Turn] = {}
        self._unknown: dict[Stint, bool] = {}  # by the stint that ends: whether it is unmapped
        self._depot_runs_beyond = 0

    def roster(self, duties: Sequence[Duty], closed: dict[Stint, Parts]) -> Roster:
        """`closed` has the stints that are taken up by turning short.

        The days are laid out twice: to find the layovers on the track, and with their stands.
        """
        blocks = [duty for duty in duties if self._is_block(duty)]
        stabling = stable(
            blocks, self.depots, self.runs, self._is_pause, by_track=self._knows_crossovers
        )

        def days() -> list[Movement]:
            return [
                m for n, duty in enumerate(duties) for m in self._day(n, duty, closed, stabling)
            ]

        self._turns, self._unknown, self._depot_runs_beyond = {}, {}, stabling.beyond_map
        movements, termini = days(), []
        if turns := [*self._turns.values()]:
            self._allotter.allot(turns, [*map(_drove, filter(self._is_fixed, movements))])
            movements = days()
            termini = termini_of(turns, self.runs.stops, self._allotter)
        movements.sort(key=lambda movement: (movement.stint.number, movement.stint.path.visits[0]))
        _name(movements)
        return Roster(
            movements, termini, stabling.uses, by_terminus(self._unknown, self.runs.stops)
        )

    def report_left_out(self) -> None:
        """What the last roster could not do as the scenario asks, for lack of track or blocks."""
        unmapped = by_terminus(filter(self._unknown.get, self._unknown), self.runs.stops)
        report_unmapped(unmapped, self.timetable, self.findings)
        has_blocks = self.inputs.use_blocks and any(trip.block for trip in self.timetable.trips)
        if self.depots and not (has_blocks and self._knows_crossovers):
            report_unused_depots(self.depots[0].fixture, self.findings, has_blocks=has_blocks)
        elif self.depots and self._depot_runs_beyond:
            report_runs_beyond(self.depots[0].fixture, self._depot_runs_beyond, self.findings)

    @cached_property
    def _allotter(self) -> Allotter:
        may_leave = self.inputs.leaves_without_room
        return Allotter(self.runs, self.network, self.inputs.gap, may_leave=may_leave)

    def _is_block(self, duty: Duty) -> bool:
        return bool(duty[0].trip.block) and self.inputs.use_blocks

    def _is_pause(self, ended: Stint, following: Stint) -> bool:
        """A vehicle that has left the map is in no depot on it."""
        if following.departure - ended.arrival <= self.inputs.max_layover:
            return False
        return ended.number != following.number and driven_beyond(ended, following) is None

    def _has_depot(self, duty: Duty) -> bool:
        has_depot = bool(self.inputs.equipment.depots) and self._is_block(duty)
        return has_depot and self._knows_crossovers

    def _is_fixed(self, movement: Movement) -> bool:
        return bool(
            movement.path.visits or movement.is_to_depot or movement.stint not in self._turns
        )

    def _day(
        self, vehicle: int, duty: Duty, closed: dict[Stint, Parts], stabling: Stabling
    ) -> list[Movement]:
        first, last, has_depot = duty[0], duty[-1], self._has_depot(duty)
        depot = stabling.outs.get(first)
        drives = self.runs.from_depot(first.path, first.body, depot.spots) if depot else None
        if has_depot and drives is None and first.beyond_before is None:
            self._checks.no_depot(first, "from")
        day = list(_movements(first, vehicle, drives or [Drive(first.path, False)], None, False))
        day[0].leaves_depot = bool(drives)
        for stint in duty[1:]:
            turn = self._turns.get(stint)
            day += (
                self._turn(day[-1], turn)
                if turn
                else self._follow(day[-1], stint, closed.get(stint))
            )
        depot = stabling.ins.get(last)
        drives = self.runs.to_depot(last.path, last.body, depot.spots) if depot else None
        if has_depot and drives is None and last.beyond_after is None:
            self._checks.no_depot(last, "to")
        for movement in _movements(last, vehicle, drives or [], day[-1], True):
            movement.departure, movement.is_to_depot = -math.inf, True
            day.append(movement)
        return day

    def _follow(self, before: Movement, stint: Stint, closed: Parts | None) -> list[Movement]:
        ended, body = before.stint, stint.body
        before.is_interrupted = ended.number == stint.number
        is_on_track = self._set_layover(before, stint)
        is_quick_turn = closed is not None and before.turn_round <= _QUICK_TURN
        drives, must_drive = None, before.is_interrupted or is_quick_turn
        can_stay = not self._is_unmapped_turn(before.path, stint.path)
        if can_stay and (must_drive or (is_on_track and self._checks.is_same_type(ended, stint))):
            stand = self.runs.stand_after(before.path, body)
            drives = self.runs.between(stand, stint.path, body, closed or frozenset())
            if drives is None:
                self._checks.no_way(ended, stint, stand, body)
        if not before.is_interrupted:
            self._checks.check_time(ended, stint, drives)
        if drives is None:
            runs_on = ended.path.stops[-1] == stint.path.stops[0] and before.turn_round <= TOLERATED
            if is_on_track and ended.vehicle == stint.vehicle and not (must_drive or runs_on):
                self._unknown[ended] = not can_stay
            return self._enter(before, stint)
        if not (must_drive or closed):
            self._checks.check_way(ended, stint, drives)
        # It lays over at its next first stop, unless it is in others' way there and not here.
        at_first_stop = (
            stint.path.stops[0] not in self._passed or ended.path.stops[-1] in self._passed
        )
        is_dispatched = self.network.stop_map.resolve(ended.path.stops[-1]) in self._dispatched
        if not (must_drive or closed or is_dispatched):
            self._turns[stint] = Turn(ended, stint, at_first_stop)
        return staying(before, stint, drives, len(drives) * at_first_stop)

    def _turn(self, before: Movement, turn: Turn) -> list[Movement]:
        self._set_layover(before, turn.following)
        if turn.ending:
            before.path = self.runs.ending_at(before.path, turn.ending)
            if before.off_track_path:
                before.off_track_path = self.runs.ending_at(before.off_track_path, turn.ending)
        if not turn.stand:
            return self._enter(before, turn.following)
        movements = staying(before, turn.following, turn.stand.drives, turn.stand.waits)
        if turn.awaited:
            before.awaited = turn.awaited
            movements[-1].off_track_path = self.runs.at_first_stop(movements[-1].path)
        return movements

    def _set_layover(self, before: Movement, stint: Stint) -> bool:
        """Returns whether it is to be spent on the track."""
        turn = turn_round(before.stint, stint, self.network.stop_map, self.inputs)
        if not before.is_interrupted:
            before.turn_round, before.layover = turn.planned, turn.minimum_layover
        return turn.is_on_track

    def _enter(self, before: Movement, stint: Stint) -> list[Movement]:
        drive = Drive(self.runs.at_first_stop(stint.path), False)
        return list(_movements(stint, before.vehicle, [drive], before, False))


def staying(before: Movement, stint: Stint, drives: Sequence[Drive], waits: int) -> list[Movement]:
    """The vehicle waits after so many of its drives."""
    movements = list(_movements(stint, before.vehicle, drives, before, True))
    for number, movement in enumerate(movements):
        movement.sets_off_at_once = number != waits
    return movements


def _drove(movement: Movement) -> Drove:
    return Drove(movement.stint, movement.path, movement.is_to_depot)


def _movements(
    stint: Stint, vehicle: int, drives: Sequence[Drive], previous: Movement | None, in_place: bool
) -> Iterator[Movement]:
    is_resumed = bool(previous and previous.is_interrupted)
    for number, drive in enumerate(drives):
        previous = Movement(
            stint,
            vehicle,
            drive.path,
            previous,
            starts_in_place=in_place or number > 0,
            reverses=drive.reverses,
            departure=-math.inf if is_resumed else stint.departure,
            sets_off_at_once=number > 0,
        )
        yield previous


def _name(movements: Sequence[Movement]) -> None:
    """Names each movement: a trip's first part like the trip, and the others after it."""
    names, begun = {movement.stint.trip.name for movement in movements}, set()
    for movement in movements:
        trip = movement.name = movement.stint.trip.name
        if movement.path.visits and trip not in begun:
            begun.add(trip)
            continue
        kind, number = "part" if movement.path.visits else "empty", 1 + bool(movement.path.visits)
        while (name := f"{trip} ({kind} {number})") in names:
            number += 1
        names.add(name)
        movement.name = name
