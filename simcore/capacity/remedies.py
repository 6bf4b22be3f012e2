"""What might raise a place's capacity, as the edits that a planner would make."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

import numpy as np

from simcore.capacity.places import Place
from simcore.capacity.saturating import cuts_of
from simcore.findings import counted
from simcore.inputs.tables.equipment import Light
from simcore.inputs.tables.platforms import MOST_PLACES
from simcore.kpis.estimates import Estimate
from simcore.scenario.scenario import Scenario

SHORT_SECOND_HALT = 5.0  # s
SHORTER_HALTS = 20.0  # per cent

RemedyKind = Literal[
    "longer_platform",
    "longer_platform_short_halt",
    "short_second_halt",
    "priority",
    "shorter_halts",
    "shortest_layovers",
]

_SECOND_HALT = {"kind": "setting", "key": "operation.second_halt", "value": SHORT_SECOND_HALT}
_MATTERS = 1.05


class Idea(NamedTuple):
    kind: RemedyKind
    title: str
    edits: list[dict[str, Any]]  # none for what no edit can do


@dataclass(frozen=True)
class Remedy:
    """The gains are paired. Punctuality is that of the whole network, with today's timetable."""

    idea: Idea
    capacity: Estimate
    gain: Estimate
    punctuality_gain: Estimate | None


def ideas_for(place: Place, scenario: Scenario) -> Iterator[Idea]:
    stops, lights, model = dict[str, int](), set[int](), scenario.model
    for cut in cuts_of(place).values():
        path = scenario.course_paths[cut.number]
        for call in cut.calls[cut.calls["is_stop"]]:
            stops[path.pattern.stops[call["visit"]]] = int(call["places"])
        lights.update((cut.gates["control"][:-1] - len(scenario.day.signals)).tolist())
    halts_twice = model.double_halting and model.longest_second_halt > SHORT_SECOND_HALT
    short = f"a second halt of {SHORT_SECOND_HALT:g} s"
    where = "" if place.key.kind == "stop" else f" at {_names(stops, scenario)}"
    if halts_twice and max(stops.values(), default=1) > 1:
        yield Idea("short_second_halt", f"{short.capitalize()}, at all stops", [_SECOND_HALT])
    if stops and place.key.kind != "single_track" and max(stops.values()) < MOST_PLACES:
        longer = [{"kind": "platform", "stop": s, "places": n + 1} for s, n in stops.items()]
        yield Idea("longer_platform", f"One more halting place{where}", longer)
        if halts_twice:
            title = f"One more halting place{where}, with {short} at all stops"
            yield Idea("longer_platform_short_halt", title, [*longer, _SECOND_HALT])
    fixtures = [scenario.day.lights[number].fixture for number in sorted(lights) if number >= 0]
    if points := [*dict.fromkeys(light.point for light in fixtures if _can_gain(light, scenario))]:
        edits = [
            {"kind": "light_priority", "x": round(x, 2), "y": round(y, 2), "radius": 0.5}
            for x, y in points
        ]
        yield Idea("priority", f"Priority at {counted(len(points), 'light')}", edits)
    if stops:
        change = {"kind": "halting", "change": "percent", "value": -SHORTER_HALTS}
        edits = [change | {"stop": stop} for stop in stops]
        yield Idea("shorter_halts", f"Halts{where} {SHORTER_HALTS:g}% shorter", edits)


def is_double_halting_the_cause(capacity: float, remedies: Sequence[Remedy]) -> bool:
    """Whether a short second halt is what makes a rear place pay, now or on a longer platform."""
    means = {remedy.idea.kind: remedy.capacity[0] for remedy in remedies}
    if "short_second_halt" in means:
        return means["short_second_halt"] > _MATTERS * capacity
    longer, with_short = (
        means.get(k, np.nan) for k in ("longer_platform", "longer_platform_short_halt")
    )
    return bool(longer < _MATTERS * capacity and with_short > _MATTERS * max(longer, capacity))


def _can_gain(light: Light, scenario: Scenario) -> bool:
    usual = scenario.inputs.settings.operation
    extension, red = light.degree_of_priority(usual)
    return not light.has_priority or extension < usual.longest_extension or red > usual.shortest_red


def _names(stops: dict[str, int], scenario: Scenario) -> str:
    return ", ".join(dict.fromkeys(map(scenario.stop_name, stops)))
