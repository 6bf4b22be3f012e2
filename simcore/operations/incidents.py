"""Finds the track that each disruption takes, and the vehicle of each breakdown."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from simcore.clock import format_clock
from simcore.findings import Findings, did_you_mean, quoted
from simcore.inputs.drawing import Point
from simcore.inputs.tables.disruptions import BREAKDOWN, Disruption
from simcore.operations.duties import Stint
from simcore.routes.limits import parts_between, parts_of
from simcore.routes.paths import Spans
from simcore.routes.stops import Stop
from simcore.track.graph import Spot, Track
from simcore.track.searching import Moves
from simcore.track.ways import Parts

_STEP = 0.5  # m
_FARTHEST_STOP = 1000.0  # m from the point of a breakdown


class _MisfitError(Exception):
    """The disruption does not fit the scenario."""


@dataclass(frozen=True, eq=False)
class Incident:
    """A disruption on the track. A breakdown starts when its vehicle is due at the place."""

    disruption: Disruption
    spans: Spans
    point: Point
    start: float
    broken: tuple[int, int] | None = None  # a trip, and its visit

    @property
    def end(self) -> float:
        return self.disruption.end

    @property
    def parts(self) -> Parts:
        return frozenset((link, *span) for link, spans in self.spans.items() for span in spans)

    def barred(self, track: Track) -> Moves:
        return frozenset(
            (before, link) for link in self.spans for before in track.predecessors(link)
        )

    def met_by(self, stint: Stint) -> tuple[float, float] | None:
        """The stretch of its path that is disrupted when the timetable has it there."""
        times = stint.trip.departures[list(stint.path.visits)]
        is_near = times[0] < self.end and times[-1] >= self.start
        if is_near and not (self.broken and self.broken[0] == stint.number):
            for start, end in stint.path.stretches_in(self.spans):
                if self.start <= np.interp(start, stint.path.calls, times) < self.end:
                    return start, end
        return None

    def report(self, findings: Findings, code: str, message: str, *, is_fatal: bool) -> None:
        about = findings.about(self.disruption.origin.file)
        report = about.error if is_fatal else about.warning
        message = f"the {self.disruption.title}: {message}"
        report(code, message, self.disruption.origin.row, self.point)


def place_disruptions(
    track: Track,
    disruptions: Iterable[Disruption],
    stops: Mapping[str, Stop],
    stints: Sequence[Stint],
    findings: Findings,
) -> list[Incident]:
    """An incident for each disruption that fits. `stops` goes by the timetable's ids."""
    incidents = []
    for disruption in disruptions:
        try:
            for stop in (disruption.from_stop, disruption.to_stop):
                if stop and stop not in stops:
                    hint = did_you_mean(stop, {s: stops[s].name for s in stops}, "Correct it.")
                    raise _MisfitError(f"no trip calls at the stop {quoted(stop)}. {hint}")
            if disruption.kind == BREAKDOWN:
                incidents.append(_breakdown(track, disruption, stops, stints))
            else:
                incidents.append(_on_track(track, disruption, stints))
        except _MisfitError as misfit:
            origin, message = disruption.origin, f"the {disruption.title}: {misfit}"
            findings.about(origin.file).error("disruption.misfit", message, origin.row)
    for incident in incidents:
        if not incident.broken and not any(map(incident.met_by, stints)):
            message = "no trip is due there in that time. Check the place and the times."
            incident.report(findings, "disruption.no_trips", message, is_fatal=False)
    return incidents


def _on_track(track: Track, disruption: Disruption, stints: Sequence[Stint]) -> Incident:
    if point := disruption.point:
        parts = list(_parts_around(track, point, disruption.radius))
        if not parts:
            raise _MisfitError(
                f"no track lies within {disruption.radius:g} m. Move it onto the track."
            )
    else:
        stops = disruption.from_stop, disruption.to_stop
        paths = dict.fromkeys(stint.path for stint in stints)
        parts = [part for path in paths for part in parts_between(path, *stops)]
        if not parts:
            raise _MisfitError(
                "no trip runs from the first stop to the second. Check their order, and that both "
                "are the platforms of one direction."
            )
        link, start, end = max(parts, key=lambda part: part[2] - part[1])
        point = track.point(Spot(link, (start + end) / 2))
    return Incident(disruption, _both_ways(track, parts), point, disruption.start)


def _breakdown(
    track: Track, disruption: Disruption, stops: Mapping[str, Stop], stints: Sequence[Stint]
) -> Incident:
    at = disruption.from_stop
    if point := disruption.point:
        left = {stop for path in {stint.path for stint in stints} for stop in path.stops[:-1]}
        at = min(sorted(left), key=lambda stop: math.dist(stops[stop].point, point))
        if math.dist(stops[at].point, point) > _FARTHEST_STOP:
            raise _MisfitError(f"no stop lies within {_FARTHEST_STOP:,.0f} m. Move it to one.")
    names = {stint.trip.name for stint in stints}
    if disruption.trip and disruption.trip not in names:
        hint = did_you_mean(disruption.trip, names, "Correct it, or leave it empty.")
        raise _MisfitError(f"there is no trip {quoted(disruption.trip)}. {hint}")
    leaving = [
        (stint.trip.departures[visit], call, stint)
        for stint in stints
        if disruption.trip in ("", stint.trip.name)
        for call, visit in enumerate(stint.path.visits[:-1])
        if at in ("", stint.trip.stops[visit])
        and disruption.start <= stint.trip.departures[visit] < disruption.end
    ]
    if not leaving:
        who = f"trip {quoted(disruption.trip)} is not" if disruption.trip else "no trip is"
        where = stops[at].name if at else "a stop"
        since = format_clock(disruption.start)[:-3]
        raise _MisfitError(
            f"{who} due to leave {where} between {since} and its end. Check the times."
        )
    time, call, stint = min(leaving, key=lambda each: each[0])
    path, front = stint.path, float(stint.path.calls[call])
    spans = _both_ways(track, parts_of(path, front - path.length, front))
    x, y = path.line.at(path.on_line(front)).tolist()
    return Incident(disruption, spans, (x, y), float(time), (stint.number, path.visits[call]))


def _parts_around(track: Track, point: Point, radius: float) -> Iterator[tuple[int, float, float]]:
    for link in {spot.link for _, spot in track.spots_near(point, radius)}:
        length = track.lengths[link]
        along = np.linspace(0.0, length, int(length / _STEP) + 2)
        distance = np.hypot(*(track.line(link).at(along) - point).T)
        within = np.concatenate([[False], distance <= max(radius, distance.min()), [False]])
        for first, after in np.flatnonzero(np.diff(within)).reshape(-1, 2).tolist():
            ends = []
            for inside, outside in ((first, first - 1), (after - 1, after)):
                pair = [inside, min(max(outside, 0), len(along) - 1)]
                ends.append(float(np.interp(radius, distance[pair], along[pair])))
            yield link, ends[0], ends[1]


def _both_ways(track: Track, parts: Iterable[tuple[int, float, float]]) -> Spans:
    spans = defaultdict(set)
    for link, start, end in parts:
        spans[link].add((start, end))
        spans[link ^ 1].add((track.lengths[link] - end, track.lengths[link] - start))
    return {link: sorted(each) for link, each in spans.items()}
