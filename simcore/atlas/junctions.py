"""Names the places where vehicles give way, as a planner would."""

import math
from dataclasses import dataclass

import numpy as np
import scipy

from simcore.arrays import Ints
from simcore.atlas.shapes import as_point
from simcore.inputs.drawing import Point
from simcore.inputs.tables.disruptions import KINDS
from simcore.kpis.causes import LIGHT, SIGNAL
from simcore.operations.day_plan import DayPlan

CONTROL_TYPES = (SIGNAL, LIGHT, *KINDS)  # they hold vehicles up, but are no part of the track

_JUNCTION_REACH = 100.0  # m from a junction's centre to a conflict of its own
_AT_THE_STOP = 25.0  # m
_COMPASS = (
    "east",
    "north-east",
    "north",
    "north-west",
    "west",
    "south-west",
    "south",
    "south-east",
)
_TITLES = {"Y": "Y junction", "T": "T junction", "misc": "junction"}


@dataclass(frozen=True)
class NamedJunction:
    type: str
    name: str
    point: Point
    label: str = ""  # what the scenario calls a signal or a light

    @property
    def title(self) -> str:
        titles = _TITLES | {"misc": "other junction", "diamond": "lone diamond"}
        return _capitalised(titles.get(self.type, self.type))


def name_junctions(day: DayPlan) -> tuple[list[NamedJunction], Ints]:
    """The junctions, and the one that each cause of a hindrance belongs to.

    Single track, tracks that touch away from any junction, signals, lights and disruptions are
    added as junctions of their own.
    """
    places = [(junction.type, junction.point) for junction in day.network.junctions]
    centres = scipy.spatial.KDTree(np.reshape([point for _, point in places], (-1, 2)))
    controls = [
        *((SIGNAL, signal.fixture.point) for signal in day.signals),
        *((LIGHT, light.fixture.point) for light in day.lights),
        *((incident.disruption.kind, incident.point) for incident in day.incidents),
    ]
    of_conflict = [len(places) + number for number in range(len(controls))]
    places += controls
    names = (placed.fixture.name for placed in [*day.signals, *day.lights])
    labels = dict(enumerate(names, len(day.network.junctions)))
    for conflict in day.conflicts:
        distance, nearest = centres.query(conflict.point)
        if conflict.is_two_way or distance > _JUNCTION_REACH:
            nearest = np.intp(len(places))
            places.append(
                ("single track" if conflict.is_two_way else "narrow place", conflict.point)
            )
        of_conflict.append(int(nearest))
    stops = list(day.network.stops.values())
    stop_points = scipy.spatial.KDTree(np.reshape([stop.point for stop in stops], (-1, 2)))
    junctions = []
    for number, (kind, point) in enumerate(places):
        name = _TITLES.get(kind, kind)
        if stops:
            stop = stops[int(stop_points.query(point)[1])]
            name += f" {_bearing(stop.point, point)} {stop.name}"
        label = labels.get(number, "")
        junctions.append(NamedJunction(kind, _capitalised(name), as_point(point), label))
    return junctions, np.array(of_conflict, dtype=np.int64)


def _capitalised(name: str) -> str:
    return name[0].upper() + name[1:]


def _bearing(stop: Point, junction: Point) -> str:
    """North is the top of the drawing."""
    distance = math.dist(stop, junction)
    if distance < _AT_THE_STOP:
        return "at"
    angle = math.atan2(junction[1] - stop[1], junction[0] - stop[0])
    return f"{round(distance, -1):,.0f} m {_COMPASS[round(angle / (math.pi / 4)) % 8]} of"
