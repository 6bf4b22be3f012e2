"""Turns each vehicle's duty into movements: its trips, and all that it drives between them."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache

from simcore.findings import Findings
from simcore.inputs.drawing import Trait
from simcore.inputs.tables.stop_map import StopMap
from simcore.inputs.timetable.trips import Timetable
from simcore.operations.duties import Duty, Stint
from simcore.operations.duty_checks import DutyChecks
from simcore.operations.empty_runs import Drive, EmptyRuns, is_unmapped_turn
from simcore.operations.inputs import DayInputs
from simcore.operations.layovers import turn_round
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
    name: str = ""


@dataclass
class Rosterer:
    runs: EmptyRuns
    timetable: Timetable
    stop_map: StopMap
    inputs: DayInputs
    findings: Findings

    def __post_init__(self) -> None:
        self._checks = DutyChecks(self.runs, self.timetable, self.findings)
        self._is_unmapped_turn = cache(is_unmapped_turn)
        patterns = {trip.stops for trip in self.timetable.trips}
        self._passed = {stop for stops in patterns for stop in stops[1:-1]}
        self._knows_crossovers = not any(e.has(Trait.DOUBLED).any() for e in self.runs.track.edges)

    def roster(self, duties: Sequence[Duty], turns: dict[Stint, Parts]) -> list[Movement]:
        """All movements, in timetable order. `turns` are stints taken up by turning short."""
        movements = [m for number, d in enumerate(duties) for m in self._day(number, d, turns)]
        movements.sort(key=lambda movement: (movement.stint.number, movement.stint.path.visits[0]))
        _name(movements)
        self._checks.check_queues(
            (ended.stint, each.stint, each.path)
            for each in movements
            if each.starts_in_place and each.path.visits and (ended := _ended_before(each))
        )
        return movements

    def _day(self, vehicle: int, duty: Duty, turns: dict[Stint, Parts]) -> list[Movement]:
        first, last = duty[0], duty[-1]
        has_depot = bool(self.inputs.equipment.depots and first.trip.block)
        has_depot &= self._knows_crossovers and self.inputs.use_blocks
        drives = self.runs.from_depot(first.path, first.body) if has_depot else None
        if has_depot and drives is None:
            self._checks.no_depot(first, "from")
        day = list(_movements(first, vehicle, drives or [Drive(first.path, False)], None, False))
        day[0].leaves_depot = bool(drives)
        for stint in duty[1:]:
            day += self._follow(day[-1], stint, turns.get(stint))
        if has_depot:
            body = last.body
            drives = self.runs.to_depot(self.runs.stand_after(day[-1].path, body), body)
            if drives is None:
                self._checks.no_depot(last, "to")
            for movement in _movements(last, vehicle, drives or [], day[-1], True):
                movement.departure, movement.is_to_depot = -math.inf, True
                day.append(movement)
        return day

    def _follow(self, before: Movement, stint: Stint, closed: Parts | None) -> list[Movement]:
        ended, body = before.stint, stint.body
        before.is_interrupted = ended.number == stint.number
        turn = turn_round(ended, stint, self.stop_map, self.inputs)
        if not before.is_interrupted:
            before.turn_round, before.layover = turn.planned, turn.minimum_layover
        is_quick_turn = closed is not None and before.turn_round <= _QUICK_TURN
        drives, must_drive = None, before.is_interrupted or is_quick_turn
        can_stay = not self._is_unmapped_turn(before.path, stint.path)
        if can_stay and (
            must_drive or (turn.is_on_track and self._checks.is_same_type(ended, stint))
        ):
            stand = self.runs.stand_after(before.path, body)
            drives = self.runs.between(stand, stint.path, body, closed or frozenset())
            if drives is None:
                self._checks.no_way(ended, stint, stand, body)
        if not before.is_interrupted:
            self._checks.check_time(ended, stint, drives)
        in_place = drives is not None
        drives = drives or [Drive(self.runs.at_first_stop(stint.path), False)]
        movements = list(_movements(stint, before.vehicle, drives, before, in_place))
        # It lays over at its next first stop, unless it is in others' way there and not here.
        is_in_the_way = stint.path.stops[0] in self._passed
        is_early = in_place and (not is_in_the_way or ended.path.stops[-1] in self._passed)
        for movement in movements:
            movement.sets_off_at_once |= is_early
            movement.departure = -math.inf if before.is_interrupted else movement.departure
        return movements


def _movements(
    stint: Stint, vehicle: int, drives: list[Drive], previous: Movement | None, in_place: bool
) -> Iterator[Movement]:
    for number, drive in enumerate(drives):
        previous = Movement(
            stint,
            vehicle,
            drive.path,
            previous,
            starts_in_place=in_place or number > 0,
            reverses=drive.reverses,
            departure=stint.departure,
            sets_off_at_once=number > 0,
        )
        yield previous


def _ended_before(movement: Movement) -> Movement | None:
    """The vehicle's last movement with stops before this one."""
    before = movement.previous
    while before and not before.path.visits:
        before = before.previous
    return before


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
