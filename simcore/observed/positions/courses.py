"""The routes' paths as evenly spaced points, with an index of what lies near each place."""

from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import minimum_filter1d

from simcore.arrays import Floats, Ints
from simcore.inputs.tables.vehicles import VehicleType
from simcore.routes.paths import Path, Pattern, places_along
from simcore.scenario.scenario import Scenario
from simcore.track.polyline import unit

STEP = 5.0  # m between points
LEAD = 75.0  # m of a course before its first stop and after its last
APART = 1e7  # m; numbered courses or runs this far apart share one sorted axis

_CELL, _CELLS_AROUND = 30.0, 2
_ROW = 1 << 24  # cells


class Rails(NamedTuple):
    """The courses as plain arrays, for the compiled code."""

    points: NDArray[np.float32]  # x, y and the unit vector ahead
    owners: Ints  # each point's course
    firsts: Ints  # each course's first point, and the end
    cells: Ints  # sorted keys
    cell_firsts: Ints
    nearest: Ints  # for each cell, a point wherever a course comes closest to it
    step: float
    lead: float
    cell: float
    row: int
    fastest: float


@dataclass(frozen=True)
class Courses:
    """A course is a path that trips take. Calls are numbered through all courses."""

    paths: list[Path]
    vehicles: list[VehicleType]
    origin: Floats  # of x and y, which keeps them exact in 32 bits
    rails: Rails
    limits: Floats  # at each point
    first_calls: Ints  # of each course, and the end
    calls: Floats  # m along the course
    platforms: Floats  # m behind each call in which further vehicles halt
    stops: list[str]

    @staticmethod
    def of(scenario: Scenario) -> "Courses":
        inputs = scenario.inputs
        types = {Pattern.of(trip): inputs.vehicle_of(trip) for trip in scenario.day.timetable.trips}
        paths = [p for p in scenario.network.paths if p.pattern in types and len(p.calls) > 1]
        vehicles = [types[path.pattern] for path in paths]
        origin = paths[0].line.xy[0].round()
        fastest = max(25.0, 1.25 * max(vehicle.max_speed for vehicle in vehicles))
        limits = [_limits(scenario, *each) for each in zip(paths, vehicles, strict=True)]
        places = np.concatenate(
            [places_along(path, inputs.places, inputs.stop_map) for path in paths]
        )
        return Courses(
            paths,
            vehicles,
            origin,
            _rails([_points(path) - [*origin, 0, 0] for path in paths], fastest),
            np.concatenate(limits),
            np.cumsum([0, *(len(path.calls) for path in paths)]),
            np.concatenate([path.calls - path.calls[0] + LEAD for path in paths]),
            (places - 1.0) * scenario.model.place_length,
            [stop for path in paths for stop in path.stops],
        )

    @cached_property
    def owners(self) -> Ints:
        """Each call's course."""
        return np.repeat(np.arange(len(self.paths)), np.diff(self.first_calls))

    @cached_property
    def ends(self) -> Floats:
        """Where each course's last call is."""
        return np.asarray(self.calls[self.first_calls[1:] - 1])

    def point_at(self, course: Ints, metres: Floats) -> Ints:
        return np.asarray(self.rails.firsts[course] + np.round(metres / STEP).astype(np.int64))

    def call_before(self, course: Ints, metres: Floats) -> Ints:
        """The call that begins the interval which holds this place, or is nearest to it."""
        call = np.searchsorted(self.owners * APART + self.calls, course * APART + metres) - 1
        return np.asarray(np.clip(call, self.first_calls[course], self.first_calls[course + 1] - 2))


def _positions(path: Path) -> Floats:
    return np.asarray(np.arange(-LEAD, path.metres + LEAD + STEP, STEP) + path.calls[0])


def _points(path: Path) -> Floats:
    """Evenly spaced points with headings, extended straight on beyond the ends of the track."""
    wanted = path.on_line(_positions(path))
    held = np.clip(wanted, 0, path.line.length)
    ahead = unit(path.line.at(held + STEP / 2) - path.line.at(held - STEP / 2))
    return np.hstack([path.line.at(held) + (wanted - held)[:, None] * ahead, ahead])


def _limits(scenario: Scenario, path: Path, vehicle: VehicleType) -> Floats:
    """The speed limit at each point. A lower one holds until the vehicle's tail has left it."""
    limits = scenario.network.limits[path].at(np.clip(_positions(path), 0, path.end))
    behind = round(vehicle.length / STEP)
    slowest = minimum_filter1d(limits, behind + 1, origin=behind // 2, mode="nearest")
    return np.asarray(np.minimum(slowest, vehicle.max_speed))


def _rails(lines: list[Floats], fastest: float) -> Rails:
    points, sizes = np.concatenate(lines), [len(line) for line in lines]
    owners = np.repeat(np.arange(len(lines)), sizes)
    place = points[:, 0] + 1j * points[:, 1]
    before = np.where(np.diff(owners, prepend=-1), np.inf, np.roll(place, 1))
    after = np.where(np.diff(owners, append=-1), np.inf, np.roll(place, -1))
    own = np.floor(points[:, :2] / _CELL).astype(np.int64)
    keys, nearest = [], []
    for shift in product(range(-_CELLS_AROUND, _CELLS_AROUND + 1), repeat=2):
        column, row = (own + shift).T
        centre = (column + 0.5 + 1j * (row + 0.5)) * _CELL
        away = np.abs(place - centre)
        found = np.flatnonzero((away <= np.abs(before - centre)) & (away < np.abs(after - centre)))
        keys.append(column[found] * _ROW + row[found])
        nearest.append(found)
    key, point = np.concatenate(keys), np.concatenate(nearest)
    order = np.lexsort((point, key))
    cells, starts = np.unique(key[order], return_index=True)
    firsts, index = np.cumsum([0, *sizes]), (cells, np.append(starts, len(key)), point[order])
    return Rails(
        points.astype(np.float32), owners, firsts, *index, STEP, LEAD, _CELL, _ROW, fastest
    )
