"""Signals, traffic lights, depots and disruptions: on the map, and between the stops of a line."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import TypeAlias

from simcore.atlas.shapes import Line, as_point, simplified
from simcore.inputs.drawing import Point
from simcore.inputs.tables.equipment import Depot, Fixture
from simcore.operations.day_plan import DayPlan
from simcore.operations.incidents import Incident
from simcore.routes.fixtures import Placed
from simcore.routes.paths import Path, Spans

SIGNAL, LIGHT, DEPOT = "signal", "light", "depot"

_DETAIL = 0.1  # m

# A stop, the next one, and from and to how many metres after the first of them.
Reach: TypeAlias = tuple[str, str, float, float]


@dataclass(frozen=True)
class Landmark:
    kind: str
    name: str
    point: Point
    reaches: list[Reach]
    capacity: int | None = None  # of a depot, in vehicles


@dataclass(frozen=True)
class DisruptedTrack:
    kind: str
    title: str
    start: float
    end: float
    point: Point
    lines: list[Line]
    reaches: list[Reach]


@dataclass(frozen=True)
class Lineside:
    landmarks: list[Landmark]
    disruptions: list[DisruptedTrack]

    @staticmethod
    def of(day: DayPlan) -> "Lineside":
        equipment: dict[str, Sequence[Placed[Fixture]]] = {
            SIGNAL: day.signals,
            LIGHT: day.lights,
            DEPOT: day.depots,
        }
        landmarks = []
        for kind, fixtures in equipment.items():
            for placed in fixtures:
                spans = {link: [(at, at) for at in own] for link, own in placed.offsets.items()}
                name, point = placed.fixture.name, as_point(placed.fixture.point)
                reaches = _reaches(day.network.paths, spans)
                capacity = placed.fixture.capacity if isinstance(placed.fixture, Depot) else None
                landmarks.append(Landmark(kind, name, point, reaches, capacity))
        return Lineside(landmarks, [_disrupted(day, each) for each in day.incidents])


def _disrupted(day: DayPlan, incident: Incident) -> DisruptedTrack:
    disruption = incident.disruption
    speed = f", {disruption.speed * 3.6:.0f} km/h" if disruption.speed else ""
    return DisruptedTrack(
        kind=disruption.kind,
        title=disruption.title.capitalize() + speed,
        start=incident.start,
        end=incident.end,
        point=as_point(incident.point),
        lines=[
            simplified(day.network.track.line(link).points_between(start, end), _DETAIL)
            for link, start, end in sorted(incident.parts)
            if link % 2 == 0 and end > start  # the odd link is the same track the other way
        ],
        reaches=_reaches(day.network.paths, incident.spans),
    )


def _reaches(paths: Sequence[Path], spans: Spans) -> list[Reach]:
    """One for each stop interval, as the first route that meets the spans there measures it."""
    found: dict[tuple[str, str], Reach] = {}
    for path in paths:
        if not spans.keys().isdisjoint(path.links):
            for reach in _reaches_on(path, spans):
                found.setdefault(reach[:2], reach)
    return list(found.values())


def _reaches_on(path: Path, spans: Spans) -> Iterator[Reach]:
    stretches = [
        (offset + start, offset + end)
        for link, offset in zip(path.links, path.link_starts.tolist(), strict=False)
        for start, end in spans.get(link, ())
    ]
    calls = zip(path.stops, path.calls.tolist(), strict=True)
    for number, ((before, leaves), (stop, arrives)) in enumerate(pairwise(calls)):
        # A vehicle at its first stop stands on the track before it.
        since = leaves if number else leaves - path.length
        if met := [(start, end) for start, end in stretches if end > since and start < arrives]:
            start, end = max(min(met)[0], since), min(max(end for _, end in met), arrives)
            yield before, stop, round(start - leaves, 1), round(end - leaves, 1)
