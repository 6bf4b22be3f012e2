"""Where a course meets signals, lights and disruptions, and how far each of them reaches."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from simcore.inputs.settings.keys import OperationSettings
from simcore.inputs.tables import disruptions
from simcore.inputs.tables.equipment import Light, Signal
from simcore.inputs.tables.periods import bounds_of
from simcore.model import layout
from simcore.model.layout import Control, Green
from simcore.model.passages import PassagePlan
from simcore.model.records import NONE, Records, dtype_of, records_from
from simcore.model.rounding import all_rounded, rounded
from simcore.operations.day_plan import DayPlan
from simcore.routes.paths import Path

_AT_THE_STOP = 0.01  # m


@dataclass(frozen=True)
class GatePlan:
    """The fields of a `Gate`."""

    control: int = NONE
    position: float = math.inf
    start: float = math.inf
    red_to: float = 0.0
    yellow_to: float = 0.0
    reserved_to: float = 0.0
    slow_to: float = 0.0
    first_track: int = 0
    end_track: int = 0


def lay_out_controls(
    day: DayPlan, operation: OperationSettings, *, is_disrupted: bool
) -> tuple[Records[Control], Records[Green]]:
    """The controls' rows. An undisrupted day keeps idle ones, so both days start alike."""
    blank = dict.fromkeys(dtype_of(Control).names or (), 0.0) | {"start": math.inf, "end": math.inf}
    rows = [blank | {"kind": layout.SIGNAL, "speed": s.fixture.yellow_speed} for s in day.signals]
    greens: list[dict[str, float]] = []
    for light in (placed.fixture for placed in day.lights):
        rows.append(blank | _timing(light, operation) | {"first_green": len(greens)})
        greens += _greens(light)
    for each in (incident.disruption for incident in day.incidents):
        kind = layout.RESTRICTION if each.kind == disruptions.RESTRICTION else layout.CLOSURE
        timing = {"start": each.start, "end": each.end} if is_disrupted else {}
        rows.append(blank | timing | {"kind": kind, "speed": each.speed})
    rows += [blank | {"kind": layout.SWITCH}] * len(day.branches)
    return records_from(Control, rows), records_from(Green, greens)


def _greens(light: Light) -> Iterator[dict[str, float]]:
    cuts = {time for period, _ in light.green_by_period for time in bounds_of(period)}
    for start, end in pairwise([*sorted({0.0, *cuts}), math.inf]):
        yield {"until": end, "seconds": light.green_at(start)}


def _timing(light: Light, operation: OperationSettings) -> dict[str, float]:
    extension, shortest_red = light.degree_of_priority(operation)
    return {
        "kind": layout.LIGHT,
        "start": light.offset,
        "cycle": light.cycle,
        "has_priority": light.has_priority,
        "longest_extension": extension,
        "shortest_red": shortest_red,
    }


def find_gates(path: Path, vehicle_length: float, day: DayPlan) -> list[GatePlan]:
    """A path's gates in driving order. One that starts in a disruption meets it at once."""
    gates = list(_signals(path, day))
    for number, light in enumerate(day.lights, len(day.signals)):
        gates += [GatePlan(number, at, at) for at in _ahead(path, light.offsets)]
    first = len(day.signals) + len(day.lights)
    for number, incident in enumerate(day.incidents, first):
        for start, end in path.stretches_in(incident.spans) if not incident.broken else ():
            at = _snapped(path, max(start, path.entry))
            gates.append(GatePlan(number, at, at, slow_to=rounded(end + vehicle_length)))
    for number, link in enumerate(day.branches, first + len(day.incidents)):
        gates += [GatePlan(number, at, at) for at in _ahead(path, {link: [0.0]})]
    return sorted(gates, key=lambda gate: gate.position)


def out_of_junctions(
    gates: Sequence[GatePlan], passages: Sequence[PassagePlan], path: Path
) -> list[GatePlan]:
    """Moves gates inside a junction to before it, unless a stop lies in between."""
    calls, moved = all_rounded(path.calls), []
    for gate in gates:
        for passage in passages:
            if passage.signal < gate.position < passage.clear and not passage.is_two_way:
                before = calls[calls <= gate.position].max(initial=rounded(path.entry))
                gate = replace(gate, position=max(passage.signal, float(before)))
        moved.append(gate)
    return moved


def _signals(path: Path, day: DayPlan) -> Iterator[GatePlan]:
    met: list[tuple[float, int, Signal]] = sorted(
        (at, number, placed.fixture)
        for number, placed in enumerate(day.signals)
        for at in _ahead(path, placed.offsets)
    )
    last = rounded(path.end)
    nexts = [*(at for at, _, _ in met[1:]), last][: len(met)]
    ends = [
        rounded(at + signal.length) if signal.length else following
        for (at, _, signal), following in zip(met, nexts, strict=True)
    ]
    reds = [
        min(rounded(at + signal.permissive), end) if signal.permissive else end
        for (at, _, signal), end in zip(met, ends, strict=True)
    ]
    for index, (at, number, signal) in enumerate(met):
        yellow_to = ends[index]
        if signal.aspects == 3 and index + 1 < len(met):
            yellow_to = max(yellow_to, reds[index + 1])
        slow_to = min(ends[index], nexts[index])
        yield GatePlan(number, at, at, reds[index], yellow_to, slow_to, slow_to)


def _ahead(path: Path, offsets: dict[int, list[float]]) -> list[float]:
    positions = (_snapped(path, position) for position in path.positions_of(offsets))
    return [at for at in positions if rounded(path.entry) <= at < rounded(path.end)]


def _snapped(path: Path, position: float) -> float:
    """The position, moved onto a stop or the entry if only rounding parts it from that."""
    marks = np.append(path.calls, path.entry)
    nearest = float(marks[np.abs(marks - position).argmin()])
    return rounded(nearest if abs(nearest - position) <= _AT_THE_STOP else position)
