"""Lays the courses out in the engine's tables."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from simcore.model.course_plans import CoursePlan
from simcore.model.gates import GatePlan
from simcore.model.layout import Call, Claim, Course, Detour, Gate, Passage, Step, Zone
from simcore.model.passages import PassagePlan
from simcore.model.records import NONE, Records, concatenated, records, records_from
from simcore.model.rounding import all_rounded, rounded
from simcore.model.tight_track import TightTrack
from simcore.network.curves import Steps
from simcore.network.generation import Network
from simcore.network.paths import Path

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
    resource_count: int
    most_holds: int


def lay_out_courses(
    network: Network, plans: Sequence[CoursePlan], tight: TightTrack
) -> CourseTables:
    """Resources are numbered with the links first, and then both sides of each conflict."""
    link_count = len(network.track.successors)
    rows, passages, claims, gates, detours = (_Rows() for _ in range(5))
    zones, steps, calls = [], [], []
    first_zone = first_step = first_call = most_holds = 0

    for plan in plans:
        path, vehicle, first_claim = plan.path, plan.vehicle, len(claims)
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
            }
        )
        zones.append(_zones(plan.speeds))
        steps.append(_steps(path))
        calls.append(_calls(plan, detours))
        gates += [vars(gate) for gate in (*plan.gates, GatePlan())]
        for passage in [*plan.passages, PassagePlan(math.inf, math.inf, [])]:
            is_tight = tight.includes(plan, min(passage.signal, path.end))
            passages.append(_passage(passage, len(claims), is_tight))
            claims += [
                {"resource": link_count + 2 * u.conflict + u.side, "clear": u.end + vehicle.length}
                for u in passage.uses
            ]
        first_zone += len(zones[-1])
        first_step += len(steps[-1])
        first_call += len(calls[-1])
        most_holds = max(most_holds, len(path.links) + len(claims) - first_claim)

    return CourseTables(
        courses=records_from(Course, rows),
        zones=concatenated(Zone, zones),
        steps=concatenated(Step, steps),
        passages=records_from(Passage, passages),
        claims=records_from(Claim, claims),
        gates=records_from(Gate, gates),
        calls=concatenated(Call, calls),
        detours=records_from(Detour, detours),
        resource_count=link_count + 2 * len(network.conflicts),
        most_holds=most_holds * (1 + len(network.working.incidents)),  # once more for each detour
    )


def _zones(speeds: Steps) -> Records[Zone]:
    starts = np.append(speeds.starts, np.inf)
    return records(Zone, len(starts), start=starts, limit=np.append(speeds.values, 0.0))


def _steps(path: Path) -> Records[Step]:
    starts = np.append(all_rounded(path.link_starts[:-1]), np.inf)
    return records(Step, len(starts), start=starts, resource=[*path.links, NONE])


def _calls(plan: CoursePlan, detours: _Rows) -> Records[Call]:
    """Adds the course's detours, in a chain for each call."""
    path = plan.path
    firsts = [NONE] * len(path.calls)
    for detour in plan.detours:
        detours.append(vars(detour) | {"next": firsts[detour.call]})
        firsts[detour.call] = len(detours) - 1
    return records(
        Call,
        len(firsts),
        position=all_rounded(path.calls),
        places=path.places,
        is_stop=bool(path.visits),
        visit=path.visits or 0,
        detour=firsts,
    )


def _passage(plan: PassagePlan, first_claim: int, is_tight: bool) -> dict[str, float]:
    main = max(plan.uses, key=lambda use: use.is_two_way, default=None)
    return {
        "signal": plan.signal,
        "clear": plan.clear,
        "first_claim": first_claim,
        "end_claim": first_claim + len(plan.uses),
        "is_two_way": plan.is_two_way,
        "is_tight": is_tight,
        "conflict": main.conflict if main else NONE,
    }
