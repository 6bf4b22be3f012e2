"""What each interval takes by all that the scenario knows of: driving, lights and halting."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple, TypeAlias

import numpy as np

from simcore.arrays import Floats
from simcore.clock import DAY
from simcore.inputs.content import Inputs
from simcore.inputs.tables.variation import DEFAULT_HALTING
from simcore.inputs.tables.vehicles import VehicleType
from simcore.inputs.timetable.trips import Trip
from simcore.operations.day_plan import DayPlan
from simcore.routes.drives import drive_to
from simcore.routes.paths import Path
from simcore.routes.zones import speed_zones
from simcore.typical.lights import delay_of_red, mean_delay
from simcore.typical.rhythm import Rhythm

Hop: TypeAlias = tuple[str, str]  # from a stop to the next, by the drawing's ids

_LONGEST_WAIT = 1200.0  # s; for a rarer service, people come by the timetable
_CLEARING = 20.0  # s from one tram leaving a stop until the next stands there
_MOST_LOAD = 0.5  # a stop with more has several places


class Run(NamedTuple):
    """What an interval takes, in seconds."""

    driving: float
    at_lights: float
    is_in_traffic: bool  # of a demand that the scenario states, which needs no stand-in


@dataclass(frozen=True)
class Needs:
    runs: dict[Hop, Run]
    halts: dict[tuple[str, str], list[float]]  # by stop and line, for each part of the day

    @staticmethod
    def of(inputs: Inputs, day: DayPlan, rhythm: Rhythm) -> "Needs":
        """An interval is taken as its busiest route drives it."""
        courses = Counter((stint.path, stint.vehicle) for duty in day.duties for stint in duty)
        runs: dict[Hop, Run] = {}
        for (path, vehicle), _ in courses.most_common():
            hops = list(pairwise(map(inputs.stop_map.resolve, path.stops)))
            if not runs.keys() >= set(hops):
                runs = dict(zip(hops, _runs(path, vehicle, inputs, day), strict=True)) | runs
        return Needs(runs, _halts(inputs, rhythm))


def _runs(path: Path, vehicle: VehicleType, inputs: Inputs, day: DayPlan) -> Iterator[Run]:
    zones = speed_zones(day.limits[path], vehicle.length)
    lights = [(at, each.fixture) for each in day.lights for at in path.positions_of(each.offsets)]
    roads = day.roads
    crossings, in_traffic = roads.crossings.get(path, []) if roads else [], []
    if roads and roads.expected_vehicles and not all(d.is_assumed for d in roads.roads.demand):
        in_traffic = [(each.start + each.end) / 2 for each in roads.shared.get(path, [])]
        in_traffic += [each.position for each in crossings]
    for call, (start, end) in enumerate(pairwise(path.calls.tolist()), 1):
        drive = drive_to(path, zones, call, vehicle)
        stopping = vehicle.cost_of_stopping
        waits = [
            mean_delay(light, drive.speed_at(at - start) * stopping, inputs.settings.operation)
            for at, light in lights
            if start <= at < end
        ]
        # Without their priority, so that giving it shows as a gain.
        waits += [
            delay_of_red(plan.cycle - plan.green, plan.cycle, drive.speed_at(at - start) * stopping)
            for at, plan in crossings
            if start <= at < end
        ]
        yield Run(drive.seconds, sum(waits), any(start <= at < end for at in in_traffic))


def _halts(inputs: Inputs, rhythm: Rhythm) -> dict[tuple[str, str], list[float]]:
    halts, others = {}, _rates_of_other_lines(inputs, rhythm)
    for key, headway in _headways(inputs.all_trips, inputs).items():
        boarders = inputs.boardings.lookup(*key, default=0.0) * headway
        own = boarders * inputs.settings.operation.boarding_time + np.array(
            [
                inputs.halting.lookup(*key, default=DEFAULT_HALTING, at=start).mean
                for start in rhythm.parts.starts
            ]
        )
        halts[key] = (own + _queuing(others[key], own + _CLEARING)).tolist()
    return halts


def _queuing(rate: Floats, occupied: Floats) -> Floats:
    """The mean wait for a place that others come to at random, by Pollaczek and Khinchine."""
    load: Floats = np.minimum(rate * occupied, _MOST_LOAD)
    return load * occupied / (2 * (1 - load))


def _rates_of_other_lines(inputs: Inputs, rhythm: Rhythm) -> dict[tuple[str, str], Floats]:
    """By stop and line: the trams a second that come the same way, in each part of the day."""
    times = defaultdict(list)
    for trip in inputs.all_trips:
        for hop, time in zip(pairwise(trip.stops), trip.departures[1:].tolist(), strict=True):
            times[hop, trip.line].append(time)
    lengths = np.diff(rhythm.parts.starts, append=rhythm.parts.starts[0] + DAY)
    rates = {
        key: np.bincount(rhythm.parts.of(np.array(each)), minlength=len(lengths)) / lengths
        for key, each in sorted(times.items(), key=lambda item: len(item[1]))
    }
    on_hop = defaultdict[Hop, Floats](lambda: np.zeros(len(lengths)))
    for (hop, _), rate in rates.items():
        on_hop[hop] += rate
    others = {
        (inputs.stop_map.resolve(hop[1]), line): on_hop[hop] - rate
        for (hop, line), rate in rates.items()
    }
    return defaultdict(lambda: np.zeros(len(lengths)), others)


def _headways(trips: Sequence[Trip], inputs: Inputs) -> dict[tuple[str, str], float]:
    """The usual headway of each line at each stop, in its busier direction."""
    times = defaultdict(list)
    for trip in trips:
        for stop, onward, time in zip(
            trip.stops, [*trip.stops[1:], ""], trip.departures.tolist(), strict=True
        ):
            times[stop, trip.line, onward].append(time)
    return {
        (inputs.stop_map.resolve(stop), line): min(
            float(np.median(np.diff(sorted(each), append=np.inf))), _LONGEST_WAIT
        )
        for (stop, line, _), each in sorted(times.items(), key=lambda item: len(item[1]))
    }
