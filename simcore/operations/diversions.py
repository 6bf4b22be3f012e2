"""Ways round closed track, which leave a path at one stop and join it again at a later one."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from simcore.findings import Findings, quoted
from simcore.inputs.tables.disruptions import DIVERT
from simcore.operations.empty_runs import EmptyRuns
from simcore.operations.incidents import Incident
from simcore.operations.movements import Movement
from simcore.routes.matching import Match
from simcore.routes.paths import Itinerary, Path
from simcore.track.searching import shortest_legs

MISSED_STOP = 500.0  # m of driving that it is worth to serve one more stop

_LATEST = 7200.0  # s; a trip that is due this long before a closure may still run into it
_MOST_IN_A_ROW = 3


@dataclass(frozen=True)
class Diversion:
    path: Path
    incident: Incident
    closed_at: float  # on the path that it leaves


def plan_diversions(
    runs: EmptyRuns,
    movements: Sequence[Movement],
    incidents: Sequence[Incident],
    findings: Findings,
) -> dict[Path, list[Diversion]]:
    """The diversions, by the path that they leave, which may be a diversion itself."""
    incidents = [each for each in incidents if each.disruption.response == DIVERT]
    diversions: dict[Path, list[Diversion]] = {}

    def plan(path: Path, avoided: tuple[Incident, ...]) -> None:
        diversions[path] = []
        for incident in incidents if len(avoided) < _MOST_IN_A_ROW else ():
            if incident not in avoided and (found := _divert(runs, path, (*avoided, incident))):
                diversions[path].append(found)
                plan(found.path, (*avoided, incident))

    for movement in movements:
        stint = movement.stint
        is_near = any(
            i.start - _LATEST <= stint.arrival and stint.departure < i.end for i in incidents
        )
        if is_near and movement.path.visits and movement.path not in diversions:
            plan(movement.path, ())
    for incident in incidents:
        meeting = [m for m in movements if m.path.visits and incident.met_by(m.stint)]
        stuck = [m for m in meeting if all(d.incident != incident for d in diversions[m.path])]
        for line in dict.fromkeys(movement.stint.trip.line for movement in stuck):
            is_fatal = len(stuck) == len(meeting)
            advice = 'Set the response to "wait" or "short_turn".' if is_fatal else "Those wait."
            message = f"no track leads round it for trips of line {quoted(line)}. {advice}"
            incident.report(findings, "disruption.no_diversion", message, is_fatal=is_fatal)
    return diversions


def _divert(runs: EmptyRuns, path: Path, incidents: Sequence[Incident]) -> Diversion | None:
    closed = path.stretches_in(incidents[-1].spans)
    if not closed:
        return None
    options = _ways_round(runs, path, closed[0][0], closed[-1][1], incidents)
    for _, itinerary in sorted(options, key=lambda option: option[0]):
        diverted = runs.laid(f"{path.name} diverted", itinerary, path.lead, path.length)
        if runs.ends_alike(diverted, path) and not diverted.stretches_in(incidents[-1].spans):
            return Diversion(diverted, incidents[-1], closed[0][0])
    return None


def _ways_round(
    runs: EmptyRuns, path: Path, start: float, end: float, incidents: Sequence[Incident]
) -> Iterator[tuple[float, Itinerary]]:
    track, whole = runs.track, path.itinerary
    berths, legs, visits = whole.match.berths, whole.match.legs, whole.visits
    barred = frozenset().union(*(incident.barred(track) for incident in incidents))
    weights, later = runs.connector.weights, np.flatnonzero(path.calls >= end).tolist()
    for leave in np.flatnonzero(path.calls <= start).tolist():
        goals = [berths[join].spot for join in later]
        found = shortest_legs(track, weights, berths[leave].spot, goals, barred)
        for join in later:
            if leg := found.get(berths[join].spot):
                kept = berths[: leave + 1] + berths[join:]
                match = Match(0.0, kept, (*legs[:leave], leg, *legs[join:]))
                longer = leg.cost - float(path.calls[join] - path.calls[leave])
                itinerary = replace(whole, visits=visits[: leave + 1] + visits[join:], match=match)
                yield longer + MISSED_STOP * (join - leave - 1), itinerary
