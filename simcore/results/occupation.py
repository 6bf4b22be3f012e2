"""Who was on which track of a station, and when."""

from collections.abc import Iterator
from typing import NamedTuple

from simcore.engine.logged_motion import time_at
from simcore.experiments.replications import Replication
from simcore.results.tables import each_movement, pieces_by_movement
from simcore.scenario.scenario import Scenario


class Occupation(NamedTuple):
    """From a vehicle's length before the stop until its tail has passed it."""

    track: str
    trip: str
    line: str
    start: float
    end: float
    is_planned: bool


def occupations(scenario: Scenario, replication: Replication) -> Iterator[Occupation]:
    """Of the tracks that tracks.csv names. The replication needs its trajectories."""
    network, lists = scenario.network, scenario.inputs.alternatives.lists
    named = {stop for (planned, _), others in lists.items() for stop in (planned, *others)}
    tracks = [network.stops[stop] for stop in sorted(named)]
    for own in each_movement(pieces_by_movement(replication)) if tracks else ():
        number = int(own["movement"][0])
        movement = scenario.day.movements[number]
        path, trip = scenario.course_paths[replication.courses[number]], movement.stint.trip
        length = movement.stint.vehicle.length
        for track in tracks:
            spots = {berth.spot.link: [berth.spot.offset] for berth in track.berths}
            is_planned = not spots.keys().isdisjoint(movement.path.links)
            for position in path.positions_of(spots):
                start, end = (time_at(own, position + side * length) for side in (-1, 1))
                if end > start:
                    times = round(start, 1), round(end, 1)
                    yield Occupation(track.name, trip.name, trip.line, *times, is_planned)
