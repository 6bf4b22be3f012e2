"""What each signal and traffic light showed during a replication, worked out from its motion."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from simcore.atlas.shapes import as_point
from simcore.engine.logged_motion import time_at
from simcore.experiments.replications import Replication
from simcore.inputs.drawing import Point
from simcore.inputs.tables.equipment import Light
from simcore.model.gates import GatePlan, find_gates
from simcore.model.records import as_array
from simcore.results.tables import each_movement, pieces_by_movement
from simcore.routes.limits import parts_of
from simcore.routes.paths import Path, Spans
from simcore.scenario.scenario import Scenario

GREEN, YELLOW, RED = "green", "yellow", "red"

_Times = list[tuple[float, float]]
_AROUND_PASSING = 2.0  # s that a light with priority is shown green before and after a tram


@dataclass(frozen=True)
class Face:
    """A signal or a light as seen from one direction. Each aspect holds from its time on."""

    kind: str
    name: str
    point: Point
    heading: Point
    times: list[float]
    aspects: list[str]


def faces(scenario: Scenario, replication: Replication) -> Iterator[Face]:
    """A signal before a fork is shown for the first route that passes it."""
    fixtures = [placed.fixture for placed in (*scenario.day.signals, *scenario.day.lights)]
    if not fixtures:
        return
    day = _Day(scenario, replication)
    for path, gate in _first_gates(scenario, len(fixtures)):
        fixture, at = fixtures[gate.control], float(path.on_line(gate.start))
        if isinstance(fixture, Light):
            passing = day.occupied(_spans(path, gate.start - 1.0, gate.start), with_tail=False)
            kind, shown = (
                "light",
                {GREEN: _green_times(fixture, day.span, passing), RED: [day.span]},
            )
        else:
            ends = {RED: gate.red_to, YELLOW: gate.yellow_to}
            kind = "signal"
            shown = {key: day.occupied(_spans(path, gate.start, end)) for key, end in ends.items()}
        heading = as_point(path.line.direction(at - 1.0, at + 1.0))
        yield Face(
            kind, fixture.name, as_point(path.line.at(at)), heading, *_changes(shown, day.span)
        )


def aspects(scenario: Scenario, replication: Replication) -> pl.DataFrame:
    """The rows of aspects.csv."""
    rows = [
        (replication.number, face.kind, face.name, *face.point, time, aspect)
        for face in faces(scenario, replication)
        for time, aspect in zip(face.times, face.aspects, strict=True)
    ]
    names = ["replication", "kind", "name", "x", "y", "time", "aspect"]
    return pl.DataFrame(rows, schema=names, orient="row")


class _Day:
    def __init__(self, scenario: Scenario, replication: Replication) -> None:
        pieces = pieces_by_movement(replication)
        self.span = float(pieces["time"].min()), float(pieces["time"].max())
        lengths = as_array(scenario.model.courses)["length"].tolist()
        self._runs: dict[tuple[Path, float], list[NDArray[Any]]] = defaultdict(list)
        for own in each_movement(pieces):
            course = replication.courses[own["movement"][0]]
            self._runs[scenario.course_paths[course], lengths[course]].append(own)

    def occupied(self, spans: Spans, *, with_tail: bool = True) -> _Times:
        return [
            (time_at(pieces, start + 0.01), time_at(pieces, end + length * with_tail))
            for (path, length), runs in self._runs.items()
            if not spans.keys().isdisjoint(path.links)
            for start, end in path.stretches_in(spans)
            for pieces in runs
        ]


def _first_gates(scenario: Scenario, count: int) -> Iterable[tuple[Path, GatePlan]]:
    gates: dict[tuple[int, int], tuple[Path, GatePlan]] = {}
    for path in dict.fromkeys(scenario.course_paths) if count else ():
        for gate in find_gates(path, path.length, scenario.day):
            link = path.links[np.searchsorted(path.link_starts[1:-1], gate.start)]
            if gate.control < count:
                gates.setdefault((gate.control, link), (path, gate))
    return (gates[key] for key in sorted(gates))


def _spans(path: Path, start: float, end: float) -> Spans:
    return {link: [(first, last)] for link, first, last in parts_of(path, start, end)}


def _green_times(light: Light, span: tuple[float, float], passing: _Times) -> _Times:
    first = span[0] - (span[0] - light.offset) % light.cycle
    starts = np.arange(first, span[1], light.cycle).tolist()
    planned = [(start, start + light.green_at(start)) for start in starts]
    extra = [(time - _AROUND_PASSING, time + _AROUND_PASSING) for _, time in passing]
    return planned + extra * light.has_priority


def _changes(shown: dict[str, _Times], span: tuple[float, float]) -> tuple[list[float], list[str]]:
    """The first aspect whose times hold is shown, and otherwise green."""
    bounds = {aspect: np.reshape(times, (-1, 2)).round(3) for aspect, times in shown.items()}
    times = np.unique(np.concatenate([np.round(span, 3), *(b.ravel() for b in bounds.values())]))
    times = times[times < span[1] - 0.001]

    def holds(pairs: NDArray[Any]) -> NDArray[np.bool_]:
        begun, ended = (np.searchsorted(np.sort(each), times, "right") for each in pairs.T)
        return np.asarray(begun > ended)

    names = np.select([holds(pairs) for pairs in bounds.values()], list(bounds), GREEN)
    changed = np.append(True, names[1:] != names[:-1])
    return times[changed].tolist(), names[changed].tolist()
