"""The roads' model, with how a run of it starts and when it is measured."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from simcore.arrays import Ints
from simcore.inputs.timetable.trips import Trip
from simcore.model.course_plans import CoursePlan
from simcore.model.inputs import ModelInputs
from simcore.model.road_building import build_roads
from simcore.model.road_layout import RoadModel
from simcore.road_network.generation import RoadNetwork


@dataclass(frozen=True)
class RoadPlan:
    """Times are whole seconds after midnight."""

    model: RoadModel
    initial: Ints  # vehicles, by section and car park
    start: int  # of the warm-up
    hours: tuple[int, int]
    sensors: Ints  # their sections
    marks: Ints  # when the counters are read, the first and the last of `hours` among them


def plan_roads(
    network: RoadNetwork, trips: Sequence[Trip], courses: Sequence[CoursePlan], inputs: ModelInputs
) -> RoadPlan:
    roads, settings, (first, last) = network.roads, inputs.road, network.hours
    first_trip = min((trip.arrivals[0] for trip in trips), default=first)
    step = settings.sensor_interval if roads.sensors else last - first
    return RoadPlan(
        model=build_roads(network, courses, settings, inputs.operation),
        initial=np.array([each.initial for each in roads.sections + roads.car_parks]),
        start=int(min(first, first_trip) - settings.warm_up),
        hours=network.hours,
        sensors=np.array([network.turns.numbers[s.section] for s in roads.sensors], dtype=np.int64),
        marks=np.append(np.arange(first, last, step), last),
    )
