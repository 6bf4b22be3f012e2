"""Tells the planner where the road traffic locked up, and since when."""

import math
from collections.abc import Sequence

from simcore.clock import format_clock
from simcore.experiments.deadlock import DeadlockError
from simcore.findings import Finding, Findings, counted, quoted
from simcore.inputs.roads.content import Roads, Section
from simcore.road.gridlock import Gridlock
from simcore.scenario.scenario import Scenario

_MOST_NAMED = 4
_REMEDY = "Lower the demand, change the lights, or let drivers avoid full streets with road.sway."


def explain_gridlocks(roads: Roads, gridlocks: Sequence[tuple[int, Gridlock]]) -> list[Finding]:
    """A warning for each place that locked up. `gridlocks` are (replication, gridlock)."""
    findings, seen = Findings(), set[int]()
    for replication, (since, numbers) in gridlocks:
        if seen.isdisjoint(numbers):
            sections = [roads.sections[number] for number in numbers]
            findings.about(sections[0].origin.file).warning(
                "road.gridlock",
                f"gridlock from {format_clock(since)[:-3]} in replication {replication}: "
                f"{counted(len(sections), 'full section')} wait for each other, at "
                f"{_names(sections)}. {_REMEDY}",
                None,
                _middle(sections),
            )
        seen.update(numbers)
    return list(findings)


def explain_stuck_trams(
    scenario: Scenario, stuck: Sequence[tuple[int, int]], since: float, replication: int
) -> DeadlockError:
    """`stuck` has each movement with the section that it stands in."""
    assert scenario.road_network
    sections, movements = scenario.road_network.roads.sections, scenario.day.movements
    trips = [movements[number].stint.trip for number, _ in stuck]
    lines = [
        f"Gridlock in replication {replication} at {format_clock(since)}: these vehicles stand in "
        "road traffic that no longer moves."
    ]
    for trip, (_, number) in zip(trips[: 3 * _MOST_NAMED], stuck, strict=False):
        x, y = sections[number].points[-1]
        lines.append(
            f"  trip {quoted(trip.name)} (line {trip.line}), before x={x:z.0f} y={y:z.0f} in "
            f"{_names([sections[number]])}"
        )
    return DeadlockError("\n".join([*lines, _REMEDY]), tuple(trip.name for trip in trips), since)


def _names(sections: Sequence[Section]) -> str:
    names = list(dict.fromkeys(each.name or f"section {quoted(each.id)}" for each in sections))
    more = len(names) - _MOST_NAMED
    return ", ".join(names[:_MOST_NAMED]) + (f" and {more:,} more" if more > 0 else "")


def _middle(sections: Sequence[Section]) -> tuple[float, float]:
    ends = [section.points[-1] for section in sections]
    centre = [sum(each) / len(ends) for each in zip(*ends, strict=True)]
    return min(ends, key=lambda end: math.dist(end, centre))
