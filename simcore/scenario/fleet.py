"""The vehicles that a scenario's day takes."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from simcore.inputs.content import Inputs
from simcore.inputs.drawing import Point
from simcore.inputs.timetable.trips import Trip
from simcore.operations.day_plan import DayPlan
from simcore.operations.rotation import Rotation, fewest_vehicles
from simcore.operations.turns import Turns
from simcore.operations.whole_trips import Cuts, ends_on_map
from simcore.routes.network import Network


def turns_on(network: Network, inputs: Inputs) -> Turns:
    def point_of(stop: str) -> Point:
        point = _point(network, inputs, stop)
        assert point
        return point

    rules = inputs.stop_map, inputs.layovers, inputs.vehicle_types, inputs.settings.operation
    return Turns(point_of, *rules)


def cuts_of(day: DayPlan, inputs: Inputs) -> Cuts:
    return Cuts(ends_on_map(day.cut_trips), inputs.published, partial(_point, day.network, inputs))


def rotation_of(
    day: DayPlan,
    inputs: Inputs,
    trips: Sequence[Trip] | None = None,
    layovers: Sequence[float] | None = None,
) -> Rotation:
    """`trips` are the day's with other times or blocks, and `layovers` the least after each.

    A vehicle whose trip leaves the map turns where the whole trip ends, and is away until then.
    """
    wholes = cuts_of(day, inputs).wholes(day.timetable.trips if trips is None else trips)
    after = None if layovers is None else [layovers[whole.parts[-1]] for whole in wholes]
    found = fewest_vehicles([each.outline for each in wholes], turns_on(day.network, inputs), after)
    spells = [replace(s, trips=[n for w in s.trips for n in wholes[w].parts]) for s in found.spells]
    return Rotation(found.vehicles, spells)


def _point(network: Network, inputs: Inputs, stop: str) -> Point | None:
    """Where it lies on the track, or else where the feed has it."""
    own = inputs.stop_map.resolve(stop)
    found = network.stops.get(own) or inputs.sites.get(own)
    return found.point if found else None
