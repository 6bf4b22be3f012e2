"""What a scenario's vehicles do between their trips, as far as it is known before a run."""

from dataclasses import dataclass
from functools import cache
from itertools import pairwise

import numpy as np

from simcore.arrays import Bools, Floats, Ints
from simcore.inputs.timetable.trips import Trip
from simcore.operations.layovers import driven_beyond
from simcore.operations.movements import Movement
from simcore.operations.rotation import Rotation
from simcore.routes.paths import Path
from simcore.scenario.deriving import derived
from simcore.scenario.fleet import rotation_of, turns_on
from simcore.scenario.scenario import Scenario
from simcore.track.searching import shortest_legs

_DETOUR = 1.3  # of a way over the straight line, where no track is found
_LONGEST_DETOUR = 3.0  # beyond which the map is taken to lack a loop or a crossover


@dataclass(frozen=True)
class VehicleDays:
    # By movement. One's lead is the way to its first call.
    trips: Ints
    first_visits: Ints  # of its stint
    following: Ints  # its vehicle's next movement, or -1 before a pause and at the end of the day
    seconds_beyond: Floats  # that it drives beyond the map, or serves other lines, before that one
    is_from_source: Bools
    is_lead_empty: Bools
    is_to_depot: Bools
    # By trip.
    metres_apart: Floats  # from the end of the vehicle's trip before; 0 at one terminus
    metres_there: Floats  # an estimate of that way, should it not be driven
    taken_from: Floats
    taken_until: Floats
    vehicle_share: Floats  # a vehicle is shared among its trips by their planned time

    @staticmethod
    @derived
    def of(scenario: Scenario) -> "VehicleDays":
        day, inputs = scenario.day, scenario.inputs
        movements, trips, rotation = day.movements, day.timetable.trips, rotation_of(day, inputs)
        turns = turns_on(day.network, inputs)
        numbers = {movement: number for number, movement in enumerate(movements)}
        following, (apart, there) = np.full(len(movements), -1), np.zeros((2, len(trips)))
        by_track = cache(lambda *paths: _metres_between(scenario, *paths))
        driven = np.zeros(len(movements))
        for before, after in _successions(movements, rotation):
            ended, begun = before.stint, after.stint
            is_same_trip = ended.number == begun.number
            beyond = None if is_same_trip else driven_beyond(ended, begun)
            away = 0.0 if beyond is None else beyond + ended.beyond.others_layovers
            layover = begun.departure - ended.arrival - away
            if is_same_trip or layover <= turns.operation.max_layover:
                following[numbers[before]], driven[numbers[before]] = numbers[after], away
            # Beyond the edge of the map a vehicle is in service, on a way that is not known.
            if is_same_trip or beyond is not None:
                continue
            if metres := turns.metres_apart(ended.path.stops[-1], begun.path.stops[0]):
                apart[begun.number] = metres
                there[begun.number] = by_track(ended.path, begun.path, metres)
        firsts = day.timetable.first_visits()
        return VehicleDays(
            np.array([m.stint.number for m in movements], dtype=np.int64),
            np.array([firsts[m.stint.number] + m.stint.path.visits[0] for m in movements], int),
            following,
            driven,
            np.array([not (m.previous or m.leaves_depot) for m in movements], bool),
            np.array([not _is_within_trip(m) for m in movements], bool),
            np.array([m.is_to_depot for m in movements], bool),
            apart,
            there,
            *_taken(trips, rotation),
        )


def _successions(movements: list[Movement], rotation: Rotation) -> list[tuple[Movement, Movement]]:
    """Those of the run, and those of the trips that it gives a vehicle each, for lack of blocks.

    Between two blocks a vehicle is off duty, even if the same one can run both.
    """
    pairs = [(movement.previous, movement) for movement in movements if movement.previous]
    followed = {before for before, _ in pairs}
    firsts = {each.stint.number: each for each in movements if not each.previous}
    lasts = {each.stint.number: each for each in movements if each not in followed}
    in_blocks = {
        m.stint.number for a, b in pairs if a.stint.trip is not b.stint.trip for m in (a, b)
    }
    in_blocks |= {each.stint.number for each in movements if each.leaves_depot or each.is_to_depot}
    return pairs + [
        (lasts[before], firsts[after])
        for spell in rotation.spells
        for before, after in pairwise(spell.trips)
        if before in lasts and after in firsts and not {before, after} <= in_blocks
    ]


def _is_within_trip(movement: Movement) -> bool:
    """Whether its lead is driven with passengers, as where a trip reverses on its way."""
    before = movement.previous
    while before and not before.path.visits:
        before = before.previous
    return bool(before and before.is_interrupted and not movement.is_to_depot)


def _metres_between(scenario: Scenario, ended: Path, begun: Path, straight: float) -> float:
    track = scenario.network.track
    start, goal = ended.itinerary.match.berths[-1].spot, begun.itinerary.match.berths[0].spot
    longest = _LONGEST_DETOUR * straight
    leg = shortest_legs(track, [1.0] * len(track.lengths), start, [goal], dearest=longest).get(goal)
    return leg.cost if leg and leg.cost <= longest else _DETOUR * straight


def _taken(trips: list[Trip], rotation: Rotation) -> tuple[Floats, Floats, Floats]:
    starts, ends, vehicles = [0.0] * len(trips), [0.0] * len(trips), [0] * len(trips)
    for spell in rotation.spells:
        changes = [trips[number].departures.item(0) for number in spell.trips[1:]]
        spans = pairwise([spell.start, *changes, spell.free_at])
        for number, (start, end) in zip(spell.trips, spans, strict=True):
            starts[number], ends[number], vehicles[number] = start, end, spell.vehicle
    seconds = np.maximum([trip.duration for trip in trips], 1.0)
    of_trip = np.array(vehicles, dtype=np.int64)
    return np.array(starts), np.array(ends), seconds / np.bincount(of_trip, seconds)[of_trip]
