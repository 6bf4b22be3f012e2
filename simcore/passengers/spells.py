"""What passengers know of disruptions: for each spell of a few minutes, what is closed how long."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from simcore.arrays import Floats
from simcore.inputs.tables.disruptions import RESTRICTION, WAIT
from simcore.operations.day_plan import DayPlan
from simcore.operations.incidents import Incident
from simcore.passengers.service import Service
from simcore.routes.paths import Path, Pattern

_SHORTEST, _MOST = 600.0, 24  # s of a spell, and spells in all


@dataclass(frozen=True)
class Spell:
    """The arrays go by call, and hold the seconds that are left at the spell's middle."""

    start: float
    end: float
    closed_for: Floats  # the way on from it
    skipped_for: Floats  # by trams that are diverted
    starved_for: Floats  # of trams, which queue before it


def spells_of(day: DayPlan, service: Service) -> list[Spell]:
    """A lower speed limit changes nobody's way."""
    incidents = [each for each in day.incidents if each.disruption.kind != RESTRICTION]
    patterns = {(trip.line, trip.stops): Pattern.of(trip) for trip in day.timetable.trips}
    paths = [
        (first, path)
        for run, first in zip(service.runs, service.first_calls.tolist(), strict=False)
        for path in day.network.parts[patterns[run]]
    ]
    spells = []
    for start, end in _stretches(incidents):
        spell = Spell(start, end, *np.zeros((3, service.first_calls[-1])))
        for incident in incidents:
            if incident.start <= (middle := (start + end) / 2) < incident.end:
                for first, path in paths:
                    _note(spell, incident, middle, day, path, first, service)
        spells.append(spell)
    return spells


def _stretches(incidents: list[Incident]) -> Iterator[tuple[float, float]]:
    """In whole minutes, and cut wherever an incident starts or ends."""
    cuts = sorted(
        {round(time / 60) * 60.0 for each in incidents for time in (each.start, each.end)}
    )
    spans = [
        (start, end)
        for start, end in pairwise(cuts)
        if any(each.start <= (start + end) / 2 < each.end for each in incidents)
    ]
    length = max(_SHORTEST, sum(end - start for start, end in spans) / _MOST)
    for start, end in spans:
        inner = np.linspace(start, end, math.ceil((end - start) / length) + 1)
        yield from pairwise(((inner / 60).round() * 60).tolist())


def _note(
    spell: Spell,
    incident: Incident,
    now: float,
    day: DayPlan,
    path: Path,
    first: int,
    service: Service,
) -> None:
    if not (stretches := path.stretches_in(incident.spans)):
        return
    left, calls = incident.end - now, first + np.array(path.visits)
    for diversion in day.diversions.get(path, ()):
        if diversion.incident is incident:
            missed = np.setdiff1d(calls, first + np.array(diversion.path.visits))
            spell.skipped_for[missed] = np.maximum(spell.skipped_for[missed], left)
            return
    start = max(int(np.searchsorted(path.calls, stretches[0][0] + 0.01)) - 1, 0)
    spell.closed_for[calls[start]] = max(spell.closed_for[calls[start]], left)
    beyond = calls[start + 1 :]
    if incident.disruption.response == WAIT:
        # Trams that passed before it began still come for a while.
        later = np.cumsum(service.running_times[beyond - 1] + service.halting_times[beyond])
        starved = np.where(now >= incident.start + later, left + later, 0.0)
    else:
        starved = left * (path.calls[start + 1 :] < stretches[-1][1] + path.length)
    spell.starved_for[beyond] = np.maximum(spell.starved_for[beyond], starved)
