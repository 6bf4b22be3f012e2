"""Lays out each path, for each type of vehicle that drives it."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from simcore.inputs.settings import Settings
from simcore.inputs.vehicles import VehicleType
from simcore.model.layout import Call, Claim, Course, Passage, Step, Zone
from simcore.model.passages import PassagePlan, conflict_uses, plan_passages
from simcore.model.records import NONE, Records, concatenated, records, records_from
from simcore.model.rounding import all_rounded, rounded
from simcore.model.zones import free_running_time, speed_zones
from simcore.network.curves import Steps
from simcore.network.generation import Network
from simcore.network.paths import Path


class CourseTables(NamedTuple):
    courses: Records[Course]
    zones: Records[Zone]
    steps: Records[Step]
    passages: Records[Passage]
    claims: Records[Claim]
    calls: Records[Call]
    resource_count: int
    most_holds: int


def lay_out_courses(
    network: Network, courses: Sequence[tuple[Path, VehicleType]], settings: Settings
) -> CourseTables:
    """Resources are numbered with the links first, and then both sides of each conflict."""
    link_count = len(network.track.successors)
    uses = conflict_uses(network.conflicts, network.paths)
    pull_back, ratio = settings.network.signal_pull_back, settings.operation.speed_ratio.mean
    rows: list[dict[str, float]] = []
    passages: list[dict[str, float]] = []
    claims: list[dict[str, float]] = []
    zones, steps, calls = [], [], []
    first_zone = first_step = first_call = most_holds = 0

    for path, vehicle in courses:
        limits = network.limits[path]
        speeds = speed_zones(
            Steps(*map(all_rounded, (limits.starts, limits.values))), vehicle.length
        )
        entry, positions = rounded(path.entry), all_rounded(path.calls)
        rows.append(
            {
                "length": vehicle.length,
                "max_speed": vehicle.max_speed,
                "acceleration": vehicle.acceleration,
                "braking": vehicle.braking,
                "priority": vehicle.priority,
                "entry": entry,
                "lead_time": free_running_time(speeds, entry, positions[0], vehicle, ratio),
                "first_zone": first_zone,
                "first_step": first_step,
                "first_passage": len(passages),
                "first_call": first_call,
            }
        )
        zones.append(_zones(speeds))
        steps.append(_steps(path))
        calls.append(records(Call, len(positions), position=positions, places=path.places))
        plans = plan_passages(path, uses[path], vehicle.length, pull_back)
        for plan in [*plans, PassagePlan(math.inf, math.inf, [])]:
            passages.append(_passage(plan, len(claims)))
            claims += [
                {"resource": link_count + 2 * u.conflict + u.side, "clear": u.end + vehicle.length}
                for u in plan.uses
            ]
        first_zone += len(zones[-1])
        first_step += len(steps[-1])
        first_call += len(calls[-1])
        most_holds = max(most_holds, len(path.links) + len(uses[path]))

    return CourseTables(
        courses=records_from(Course, rows),
        zones=concatenated(Zone, zones),
        steps=concatenated(Step, steps),
        passages=records_from(Passage, passages),
        claims=records_from(Claim, claims),
        calls=concatenated(Call, calls),
        resource_count=link_count + 2 * len(network.conflicts),
        most_holds=most_holds,
    )


def _zones(speeds: Steps) -> Records[Zone]:
    starts = np.append(speeds.starts, np.inf)
    return records(Zone, len(starts), start=starts, limit=np.append(speeds.values, 0.0))


def _steps(path: Path) -> Records[Step]:
    starts = np.append(all_rounded(path.link_starts[:-1]), np.inf)
    return records(Step, len(starts), start=starts, resource=[*path.links, NONE])


def _passage(plan: PassagePlan, first_claim: int) -> dict[str, float]:
    main = max(plan.uses, key=lambda use: use.is_two_way, default=None)
    return {
        "signal": plan.signal,
        "clear": plan.clear,
        "first_claim": first_claim,
        "end_claim": first_claim + len(plan.uses),
        "is_two_way": any(use.is_two_way for use in plan.uses),
        "conflict": main.conflict if main else NONE,
    }
