"""Tells the planner who is stuck, where and since when."""

import math

from simcore.clock import format_clock
from simcore.engine.simulation import Standstill
from simcore.findings import RailcastError, quoted
from simcore.scenario.scenario import Scenario

_MOST_LISTED = 8


class DeadlockError(RailcastError):
    """Vehicles block each other for good. `trips` names them, and `time` is since when."""

    def __init__(self, message: str, trips: tuple[str, ...], time: float) -> None:
        super().__init__(message, trips, time)
        self.trips, self.time = trips, time

    def __str__(self) -> str:
        return str(self.args[0])


def explain_deadlock(scenario: Scenario, standstill: Standstill, replication: int) -> DeadlockError:
    movements = [scenario.day.movements[number] for number in standstill.movements]
    trips = [movement.stint.trip for movement in movements]
    lines = [
        f"Deadlock in replication {replication} at {format_clock(standstill.since)}: "
        "these vehicles wait for each other."
    ]
    places = []
    for course, position, trip, other in zip(
        standstill.courses, standstill.positions, trips, trips[1:] + trips[:1], strict=True
    ):
        path = scenario.course_paths[course]
        x, y = path.line.at(path.on_line(position))
        nearest = min(scenario.network.stops.values(), key=lambda s: math.dist(s.point, (x, y)))
        places.append(nearest.name)
        lines.append(
            f"  trip {quoted(trip.name)} (line {trip.line}), at x={x:z.0f} y={y:z.0f} near "
            f"{nearest.name}, waits for trip {quoted(other.name)}"
        )
    if len(trips) > _MOST_LISTED + 1:
        rest = ", ".join(dict.fromkeys(places[_MOST_LISTED:]))
        lines[1 + _MOST_LISTED :] = [f"  and {len(trips) - _MOST_LISTED} more, near {rest}"]
    lines.append("The track there is full. Run fewer vehicles through it at once, or add room.")
    return DeadlockError("\n".join(lines), tuple(trip.name for trip in trips), standstill.since)
