"""Works out each path for each type of vehicle that drives it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from itertools import zip_longest

import numpy as np

from simcore.inputs.tables.vehicles import VehicleType
from simcore.model.gates import GatePlan, find_gates, out_of_junctions
from simcore.model.passages import PassagePlan, Waits, conflict_uses, plan_passages
from simcore.model.records import NONE
from simcore.model.rounding import all_rounded, rounded
from simcore.operations.day_plan import DayPlan
from simcore.operations.diversions import Diversion
from simcore.operations.stations import Fork
from simcore.routes.paths import Path
from simcore.routes.zones import free_running_time, speed_zones, split_at
from simcore.track.curves import Steps

_USUAL_HALT = 20.0  # s
_SLOWER = 1.5  # than free running; a vehicle that might be caught by a closure goes round it


@dataclass(frozen=True)
class DetourPlan:
    call: int
    course: int
    start: float
    end: float


@dataclass(frozen=True)
class ForkPlan:
    """A choice of tracks on a course, with the course that follows for each track."""

    position: float
    fork: Fork
    courses: list[int]


@dataclass(frozen=True, eq=False)
class CoursePlan:
    path: Path
    vehicle: VehicleType
    speeds: Steps
    passages: list[PassagePlan]
    gates: list[GatePlan]
    lead_time: float  # from entering to reaching the first call
    detours: list[DetourPlan] = field(default_factory=list)
    forks: list[ForkPlan] = field(default_factory=list)  # with those on its way here


class CoursePlanner:
    """Numbers the courses. A detour always comes after the course that it leaves."""

    def __init__(self, day: DayPlan, speed_ratio: float, *, is_disrupted: bool) -> None:
        self._day, self._ratio = day, speed_ratio
        self._diversions = day.diversions if is_disrupted else {}
        self._uses = conflict_uses(day.conflicts, day.paths)
        forks = (fork for each in day.stations.forks.values() for fork in each)
        edges = {track.link // 2 for fork in forks for track in fork.tracks}
        self._refuges = {
            number
            for number, conflict in enumerate(day.conflicts)
            if conflict.is_two_way and conflict.sides[0][0].link // 2 in edges
        }
        self.plans: list[CoursePlan] = []
        self.number = cache(self._add)

    def _add(self, path: Path, vehicle: VehicleType, line: str, may_divert: bool) -> int:
        return self._branch(self._plan(path, vehicle), line, may_divert)

    def _branch(self, plan: CoursePlan, line: str, may_divert: bool) -> int:
        """Adds the course, and all that a vehicle can change to from it."""
        number, path, vehicle = len(self.plans), plan.path, plan.vehicle
        self.plans.append(plan)
        for fork in self._day.stations.forks.get((path, line), ()):
            others = [self._plan(track.path, vehicle) for track in fork.tracks[1:]]
            position = min(_parting(plan, other) for other in others)
            is_in_order = not plan.forks or position > plan.forks[-1].position
            if is_in_order and position >= rounded(path.entry):
                plan.forks.append(ForkPlan(position, fork, [number]))
                for other in others:
                    other.forks.extend(plan.forks)
                    plan.forks[-1].courses.append(self._branch(other, line, may_divert))
        for diversion in self._diversions.get(path, ()) if may_divert else ():
            other = self._plan(diversion.path, vehicle)
            for detour in self._detour(plan, other, diversion):
                other.forks.extend(
                    f for f in plan.forks if f.position < rounded(path.calls[detour.call])
                )
                plan.detours.append(replace(detour, course=self._branch(other, line, may_divert)))
        return number

    def _plan(self, path: Path, vehicle: VehicleType) -> CoursePlan:
        day, limits = self._day, self._day.limits[path]
        speeds = speed_zones(
            Steps(*map(all_rounded, (limits.starts, limits.values))), vehicle.length
        )
        gates = find_gates(path, vehicle.length, day)
        fixed = len(day.signals) + len(day.lights)
        stop_lines = [gate.position for gate in gates if gate.control < fixed]
        blocks = [(gate.position, gate.red_to) for gate in gates if gate.red_to]
        waits = Waits(day.network.settings.signal_pull_back, stop_lines, blocks, self._refuges)
        passages = plan_passages(path, self._uses[path], vehicle.length, waits)
        entry, ratio = rounded(path.entry), self._ratio
        lead_time = free_running_time(speeds, entry, rounded(path.calls[0]), vehicle, ratio)
        speeds = split_at(speeds, [at for g in gates if g.slow_to for at in (g.start, g.slow_to)])
        gates = out_of_junctions(gates, passages, path)
        return CoursePlan(path, vehicle, speeds, passages, gates, lead_time)

    def _detour(
        self, plan: CoursePlan, other: CoursePlan, diversion: Diversion
    ) -> Iterator[DetourPlan]:
        """When to take a diversion: at the last stop before the two courses differ."""
        calls, incident = all_rounded(plan.path.calls), diversion.incident
        call = int(np.searchsorted(calls, _parting(plan, other), "right")) - 1
        call = min(call, _shared(plan.path.visits, diversion.path.visits) - 1, len(calls) - 2)
        if call >= 0:
            free = free_running_time(
                plan.speeds, calls[call], diversion.closed_at, plan.vehicle, self._ratio
            )
            ahead = free + _USUAL_HALT * np.count_nonzero(calls[call + 1 :] <= diversion.closed_at)
            notice = 0.0 if incident.broken else _SLOWER * ahead
            yield DetourPlan(call, NONE, incident.start - notice, incident.end - ahead)


def _parting(one: CoursePlan, other: CoursePlan) -> float:
    """The first position at which two courses differ."""
    places = [rounded(one.path.link_starts[_shared(one.path.links, other.path.links)])]
    for own, theirs in zip_longest(one.passages, other.passages):
        if own != theirs:
            places += [each.signal for each in (own, theirs) if each]
    for gates in zip_longest(one.gates, other.gates):
        if gates[0] != gates[1]:
            places += [each.position for each in gates if each]
    limits = (
        [*zip(each.speeds.starts.tolist(), each.speeds.values.tolist(), strict=True)]
        for each in (one, other)
    )
    places += [min(a[0], b[0]) for a, b in zip(*limits, strict=False) if a != b][:1]
    return min(places)


def _shared(one: Sequence[int], other: Sequence[int]) -> int:
    """How many of their first items are the same."""
    pairs = enumerate(zip(one, other, strict=False))
    return next((index for index, (a, b) in pairs if a != b), min(len(one), len(other)))
