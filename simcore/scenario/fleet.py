"""The vehicles that a scenario's day takes."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from simcore.inputs.content import Inputs
from simcore.inputs.drawing import Point
from simcore.inputs.timetable.trips import Trip
from simcore.operations.day_plan import DayPlan
from simcore.operations.rotation import Rotation, fewest_vehicles
from simcore.operations.turns import Turns
from simcore.routes.network import Network

_LATER_PART = re.compile(r"( \(\d+\))+$")


def turns_on(network: Network, inputs: Inputs) -> Turns:
    def point_of(stop: str) -> Point:
        point = _point(network, inputs, stop)
        assert point
        return point

    rules = inputs.stop_map, inputs.layovers, inputs.vehicle_types, inputs.settings.operation
    return Turns(point_of, *rules)


def cut_from(day: DayPlan) -> dict[int, str]:
    """For each trip that the edge of the map has cut, the name of the whole trip."""
    cut = {each.trip for each in day.cut_trips}
    names = (t.name if t.name in cut else _LATER_PART.sub("", t.name) for t in day.timetable.trips)
    return {number: name for number, name in enumerate(names) if name in cut} if cut else {}


def rotation_of(
    day: DayPlan,
    inputs: Inputs,
    trips: Sequence[Trip] | None = None,
    layovers: Sequence[float] | None = None,
) -> Rotation:
    """`trips` are the day's with other times or blocks, and `layovers` the least after each.

    A vehicle whose trip leaves the map turns where the whole trip ends, and is away until then.
    """
    trips, cut = day.timetable.trips if trips is None else trips, cut_from(day)
    turns = turns_on(day.network, inputs)
    if not cut:
        return fewest_vehicles(trips, turns, layovers)
    published = {trip.name: trip for trip in inputs.timetable.trips}
    grouped = defaultdict[int | str, list[int]](list)
    for number in range(len(trips)):
        grouped[cut.get(number, number)].append(number)

    def whole(key: int | str, parts: list[int]) -> Trip:
        first, last = trips[parts[0]], trips[parts[-1]]
        trip = published.get(key) if isinstance(key, str) else None
        if trip and all(_point(day.network, inputs, trip.stops[end]) for end in (0, -1)):
            planned = day.timetable.trips
            early = first.departures[0] - planned[parts[0]].departures[0]
            late = last.arrivals[-1] - planned[parts[-1]].arrivals[-1]
            times = {"departures": trip.departures + early, "arrivals": trip.arrivals + late}
            return replace(first, stops=trip.stops, **times)
        return (
            first
            if first is last
            else replace(first, stops=(first.stops[0], last.stops[-1]), arrivals=last.arrivals)
        )

    groups = [*grouped.values()]
    after = None if layovers is None else [layovers[parts[-1]] for parts in groups]
    found = fewest_vehicles([whole(*each) for each in grouped.items()], turns, after)
    spells = [replace(s, trips=[n for own in s.trips for n in groups[own]]) for s in found.spells]
    return Rotation(found.vehicles, spells)


def _point(network: Network, inputs: Inputs, stop: str) -> Point | None:
    """Where it lies on the track, or else where the feed has it."""
    own = inputs.stop_map.resolve(stop)
    found = network.stops.get(own) or inputs.sites.get(own)
    return found.point if found else None
