"""Follows each queue of a running simulation to its head, by who waits for whom."""

import math
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
import scipy

from simcore.engine.simulation import Simulation
from simcore.engine.state import DONE, DUE, HALTING, ROAD_TRAFFIC, STANDING, UNHINDERED
from simcore.inputs.drawing import Point
from simcore.model import layout
from simcore.model.records import NONE, as_array
from simcore.scenario.scenario import Scenario
from simcore.typical.lights import has_assumed_plan

Kind = Literal[
    "single track",
    "layover",
    "stop",
    "junction",
    "light",
    "assumed light",
    "signal",
    "traffic",
    "track",
]

_STEP = 23.0  # s between two looks; a prime, so as not to keep step with lights or timetables
_CROWD = 20  # held vehicles, for each of which the next look is a step later


@dataclass(frozen=True)
class Bottleneck:
    """Those of one kind at the same stops are one, wherever each tram stood."""

    kind: Kind
    stops: tuple[str, ...]  # the name of the nearest, or of those at both ends of a single track
    point: Point = field(compare=False)
    links: tuple[int, ...] = field(compare=False)


@dataclass
class Wait:
    """All that one trip waited because of one bottleneck."""

    trip: int
    bottleneck: Bottleneck
    since: float
    seconds: float = 0.0


def watch_queues(scenario: Scenario, simulation: Simulation) -> list[Wait]:
    """Runs the day to its end, which must log hindrances. The earliest waits come first."""
    tracer, waits = _Tracer(scenario), dict[tuple[int, Bottleneck], Wait]()
    trips = [movement.stint.number for movement in scenario.day.movements]
    now = simulation.next_time
    while simulation.advance(now) and not simulation.is_complete:
        heads = tracer.bottlenecks(simulation.movements)
        step = _STEP * (1 + len(heads) // _CROWD)
        if simulation.next_time < math.inf:
            step = max(step, simulation.next_time - now)
        for number, head in heads.items():
            waits.setdefault((trips[number], head), Wait(trips[number], head, now)).seconds += step
        now += step
    return list(waits.values())


class _Tracer:
    def __init__(self, scenario: Scenario) -> None:
        self._scenario, self._stops = scenario, list(scenario.network.stops.values())
        self._stop_points = scipy.spatial.KDTree([stop.point for stop in self._stops])
        model = scenario.model
        self._courses, self._calls = as_array(model.courses), as_array(model.calls)
        self._passages, self._controls = as_array(model.passages), as_array(model.controls)
        self._assumed_lights = {
            number
            for number, light in enumerate(scenario.day.lights, len(scenario.day.signals))
            if has_assumed_plan(light.fixture, scenario.inputs.settings.operation)
        }
        self._sequels = as_array(model.movements)["next"]
        self._last: dict[int, Bottleneck] = {}  # by vehicle: where it last held others up
        self._known: dict[tuple[Kind, int, int, int], Bottleneck] = {}

    def bottlenecks(self, vehicles: Any) -> dict[int, Bottleneck]:
        """For each vehicle that is held up now."""
        is_held = (vehicles["hindered_by"] != UNHINDERED) & (vehicles["phase"] != DONE)
        held = np.flatnonzero(is_held).tolist()
        ahead = dict(zip(held, vehicles["watching"][held].tolist(), strict=True))
        # A vehicle that has ended its trip waits for whatever keeps its next from starting.
        for number in np.flatnonzero(vehicles["phase"] == STANDING).tolist():
            if self._sequels[number] in ahead:
                ahead[number] = int(self._sequels[number])
        found: dict[int, Bottleneck] = {}
        for number in held:
            chain: list[int] = []
            while number not in found:
                if ahead.get(number, NONE) in (NONE, len(vehicles), *chain):
                    found[number] = self._at_head(number, vehicles[number])
                else:
                    chain.append(number)
                    number = ahead[number]
            for follower in reversed(chain):
                found[follower] = self._behind(vehicles[follower], found[ahead[follower]])
        for number in held:
            if found[number].kind != "track":
                self._last[number] = found[number]
        return {number: found[number] for number in held}

    def _at_head(self, number: int, vehicle: Any) -> Bottleneck:
        """Why a vehicle that waits for nobody is in the way."""
        cause, course = vehicle["hindered_by"], self._courses[vehicle["course"]]
        if cause == ROAD_TRAFFIC:
            return self._at("traffic", vehicle)
        if 0 <= cause < len(self._controls):
            if cause in self._assumed_lights:
                return self._at("assumed light", vehicle)
            is_light = self._controls[cause]["kind"] == layout.LIGHT
            return self._at("light" if is_light else "signal", vehicle)
        if cause >= len(self._controls):
            return self._at_passage(vehicle)
        if vehicle["phase"] in (STANDING, DUE):
            return self._at("layover", vehicle)
        if vehicle["phase"] == HALTING:
            is_early = vehicle["held_until"] > vehicle["halt_ends"]
            is_first = vehicle["call"] == course["first_call"]
            self._last[number] = self._at("layover" if is_first and is_early else "stop", vehicle)
            return self._last[number]
        return self._last.pop(number, None) or self._at("track", vehicle)

    def _behind(self, vehicle: Any, ahead: Bottleneck) -> Bottleneck:
        """One that waits for its way has a cause of its own, unless the other is stuck too."""
        cause = vehicle["hindered_by"]
        is_entering = vehicle["phase"] == DUE
        if ahead.kind in ("layover", "single track"):
            return ahead
        if cause >= len(self._controls) or (is_entering and self._is_at_passage(vehicle)):
            own = self._at_passage(vehicle)
            return own if own.kind == "single track" or ahead.kind == "track" else ahead
        if cause >= 0 and ahead.kind == "track":
            return self._at("signal", vehicle)
        return ahead

    def _is_at_passage(self, vehicle: Any) -> bool:
        return bool(self._passages[vehicle["passage"]]["signal"] <= vehicle["position"])

    def _at_passage(self, vehicle: Any) -> Bottleneck:
        passage = self._passages[vehicle["passage"]]
        kind: Kind = "single track" if passage["is_two_way"] else "junction"
        return self._place(kind, vehicle["course"], max(passage["signal"], 0.0), passage["clear"])

    def _at(self, kind: Kind, vehicle: Any) -> Bottleneck:
        return self._place(kind, vehicle["course"], vehicle["position"], vehicle["position"])

    def _place(self, kind: Kind, course: int, start: float, end: float) -> Bottleneck:
        path = self._scenario.course_paths[course]
        start, end = min(start, path.end), min(end, path.end)
        key = kind, int(course), round(start), round(end)
        if key not in self._known:
            middle = (start + end) / 2
            first, point, last = (path.line.at(path.on_line(at)) for at in (start, middle, end))
            ends = [first, last] if kind == "single track" else [point]
            nearest = np.ravel(self._stop_points.query(np.array(ends))[1])
            names = {self._stops[stop].name for stop in nearest}
            low, high = np.searchsorted(path.link_starts[1:-1], [start, end]).tolist()
            x, y = (round(float(each), 2) for each in point)
            self._known[key] = Bottleneck(
                kind, tuple(sorted(names)), (x, y), path.links[low : high + 1]
            )
        return self._known[key]
