"""Lays the courses out in the engine's tables."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from simcore.arrays import Floats
from simcore.inputs.tables.stop_map import StopMap
from simcore.model.course_plans import CoursePlan, ForkPlan
from simcore.model.gates import GatePlan
from simcore.model.heights import heights_along
from simcore.model.inputs import ModelInputs
from simcore.model.layout import (
    FORK,
    Call,
    Claim,
    Course,
    Detour,
    Gate,
    Passage,
    StationTrack,
    Step,
    Zone,
)
from simcore.model.passages import PassagePlan
from simcore.model.records import NONE, Records, as_array, concatenated, records, records_from
from simcore.model.rounding import all_rounded, rounded
from simcore.model.tight_track import TightTrack
from simcore.operations.day_plan import DayPlan
from simcore.routes.drives import drive_to
from simcore.routes.paths import Path, places_along
from simcore.track.curves import Steps

_THROAT = 100.0  # m of track used both ways that a junction may have

_Rows = list[dict[str, float]]


class CourseTables(NamedTuple):
    courses: Records[Course]
    zones: Records[Zone]
    steps: Records[Step]
    passages: Records[Passage]
    claims: Records[Claim]
    gates: Records[Gate]
    calls: Records[Call]
    detours: Records[Detour]
    station_tracks: Records[StationTrack]
    heights: Floats
    resource_count: int
    most_holds: int


def lay_out_courses(
    day: DayPlan, inputs: ModelInputs, plans: Sequence[CoursePlan], tight: TightTrack
) -> CourseTables:
    """The courses' tables. Resources number the links, conflict sides, and then edges."""
    link_count = len(day.network.track.successors)
    rows, passages, claims, gates, detours, tracks = (_Rows() for _ in range(6))
    first_track = link_count + 2 * len(day.conflicts)
    zones, steps, calls, single = [], [], [], _single_track(day)
    heights = [np.zeros(0)]
    first_zone = first_step = first_call = first_height = most_holds = 0

    for plan in plans:
        path, vehicle, first_claim = plan.path, plan.vehicle, len(claims)
        heights.append(heights_along(path, vehicle.length) if inputs.has_heights else heights[0])
        rows.append(
            {
                "length": vehicle.length,
                "max_speed": vehicle.max_speed,
                "acceleration": vehicle.acceleration,
                "braking": vehicle.braking,
                "priority": vehicle.priority,
                "entry": rounded(path.entry),
                "first_zone": first_zone,
                "first_step": first_step,
                "first_passage": len(passages),
                "first_gate": len(gates),
                "first_call": first_call,
                "last_call": first_call + len(path.calls) - 1,
                "first_height": first_height if len(heights[-1]) else NONE,
            }
        )
        zones.append(_zones(plan.speeds))
        steps.append(_steps(path))
        calls.append(_calls(plan, day.network.stop_map, inputs, detours))
        forks = [_fork(fork, vehicle.length, first_track, tracks) for fork in plan.forks]
        gates += map(
            vars, sorted([*forks, *plan.gates, GatePlan()], key=lambda gate: gate.position)
        )
        for passage in [*plan.passages, PassagePlan(math.inf, math.inf, [])]:
            is_tight = tight.includes(plan, min(passage.signal, path.end))
            passages.append(_passage(passage, len(claims), is_tight, single))
            claims += [
                {"resource": link_count + 2 * u.conflict + u.side, "clear": u.end + vehicle.length}
                for u in passage.uses
            ]
        first_zone += len(zones[-1])
        first_step += len(steps[-1])
        first_call += len(calls[-1])
        first_height += len(heights[-1])
        most_holds = max(most_holds, len(path.links) * (1 + len(forks)) + len(claims) - first_claim)

    return CourseTables(
        courses=records_from(Course, rows),
        zones=_linked(concatenated(Zone, zones)),
        steps=concatenated(Step, steps),
        passages=records_from(Passage, passages),
        claims=records_from(Claim, claims),
        gates=records_from(Gate, gates),
        calls=concatenated(Call, calls),
        detours=records_from(Detour, detours),
        station_tracks=records_from(StationTrack, tracks),
        heights=np.concatenate(heights),
        resource_count=first_track + (link_count // 2 if tracks else 0),
        most_holds=most_holds * (1 + len(day.incidents)),  # once more for each detour
    )


def _fork(plan: ForkPlan, length: float, first_resource: int, tracks: _Rows) -> GatePlan:
    """The gate of a fork. Its rows are appended to `tracks`."""
    first = len(tracks)
    tracks += [
        {
            "course": course,
            "link": track.link,
            "resource": first_resource + track.link // 2,
            "clear": track.position + length,
            "ending": track.rank * plan.fork.is_at_end,
        }
        for track, course in zip(plan.fork.tracks, plan.courses, strict=True)
    ]
    return GatePlan(FORK, plan.position, plan.position, first_track=first, end_track=len(tracks))


def _single_track(day: DayPlan) -> set[int]:
    """The conflicts that are driven both ways by the routes, and not just by their alternatives."""
    driven = {link for path in day.network.paths for link in path.links}
    return {
        number
        for number, conflict in enumerate(day.conflicts)
        if conflict.is_two_way and all(side[0].link in driven for side in conflict.sides)
    }


def _zones(speeds: Steps) -> Records[Zone]:
    starts = np.append(speeds.starts, np.inf)
    return records(Zone, len(starts), start=starts, limit=np.append(speeds.values, 0.0))


def _linked(zones: Records[Zone]) -> Records[Zone]:
    """Sets `next_lower`. A zone that finds no lower limit goes on from where that one has got."""
    table = as_array(zones)
    limits, is_last = table["limit"], np.isinf(table["start"])
    found, seeking = np.arange(len(table)) + ~is_last, np.flatnonzero(~is_last)
    while len(seeking):
        seeking = seeking[(limits[found[seeking]] >= limits[seeking]) & ~is_last[found[seeking]]]
        found[seeking] = found[found[seeking]]
    table["next_lower"] = found
    return zones


def _steps(path: Path) -> Records[Step]:
    starts = np.append(all_rounded(path.link_starts[:-1]), np.inf)
    return records(Step, len(starts), start=starts, resource=[*path.links, NONE])


def _calls(
    plan: CoursePlan, stop_map: StopMap, inputs: ModelInputs, detours: _Rows
) -> Records[Call]:
    """A course's calls. Its detours are appended to `detours`, in a chain for each call."""
    path = plan.path
    firsts = [NONE] * len(path.calls)
    for detour in plan.detours:
        detours.append(vars(detour) | {"next": firsts[detour.call]})
        firsts[detour.call] = len(detours) - 1
    paces = np.zeros((len(firsts), 2))
    for call in range(1, len(firsts)) if inputs.has_hold_ups else ():
        paces[call] = drive_to(path, plan.speeds, call, plan.vehicle).pace
    return records(
        Call,
        len(firsts),
        position=all_rounded(path.calls),
        places=places_along(path, inputs.places, stop_map),
        is_stop=bool(path.visits),
        visit=path.visits or 0,
        detour=firsts,
        top_limit=paces[:, 0],
        speed_cost=paces[:, 1],
    )


def _passage(
    plan: PassagePlan, first_claim: int, is_tight: bool, single: set[int]
) -> dict[str, float]:
    main = max(plan.uses, key=lambda use: use.is_two_way, default=None)
    return {
        "signal": plan.signal,
        "clear": plan.clear,
        "first_claim": first_claim,
        "end_claim": first_claim + len(plan.uses),
        "is_two_way": plan.is_two_way,
        "is_single_track": sum(u.end - u.start for u in plan.uses if u.conflict in single)
        > _THROAT,
        "is_tight": is_tight,
        "conflict": main.conflict if main else NONE,
    }
