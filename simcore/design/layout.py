"""A network and its trips while they are being edited."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeAlias

from simcore.design.traces import Trace
from simcore.edits.edit import EditError
from simcore.findings import Findings, did_you_mean, quoted
from simcore.inputs.content import Inputs
from simcore.inputs.drawing import StretchLimit
from simcore.inputs.timetable.trips import Trip
from simcore.routes.inputs import services_of
from simcore.routes.limits import changed_limits
from simcore.routes.network import Network
from simcore.routes.paths import Path, Pattern
from simcore.routes.placing import place_sources
from simcore.routes.routing import lay_paths, part_name, path_names
from simcore.routes.stops import Berth, Stop
from simcore.track.altering import Altered
from simcore.track.curves import Change
from simcore.track.graph import Spot, Track

Service: TypeAlias = tuple[str, Pattern]  # a line's trips that go alike


@dataclass(frozen=True)
class Layout:
    """The inputs' timetable has the trips that run, and each one's pattern has a trace."""

    inputs: Inputs
    track: Track
    stops: dict[str, Stop]  # by the drawing's ids
    traces: dict[Pattern, Trace]
    changed_limits: dict[int, list[Change]]  # by link
    settled: list[Trip]  # the trips as they were when their blocks last held
    cut: dict[str, tuple[str, str]]  # the ends on the map of the trips that its edge has cut

    @staticmethod
    def of(
        network: Network, trips: list[Trip], inputs: Inputs, cut: dict[str, tuple[str, str]]
    ) -> "Layout":
        traces = {pattern: Trace.of(parts) for pattern, parts in network.parts.items()}
        inputs = replace(inputs, timetable=replace(inputs.timetable, trips=trips))
        return Layout(
            inputs,
            network.track,
            network.stops,
            traces,
            network.changed_limits,
            trips,
            cut,
        )

    @property
    def trips(self) -> list[Trip]:
        return self.inputs.timetable.trips

    @cached_property
    def services(self) -> dict[Service, Trace]:
        """The busiest comes first."""
        counts = Counter((trip.line, trip.route, trip.stops, trip.shape) for trip in self.trips)
        services = ((key[0], Pattern(*key[1:])) for key, _ in counts.most_common())
        return {service: self.traces[service[1]] for service in services}

    @cached_property
    def driven(self) -> set[int]:
        return set[int]().union(*(trace.links for trace in self.services.values()))

    @cached_property
    def used_berths(self) -> dict[str, list[Berth]]:
        """Where trips halt, by the timetable's ids."""
        used: dict[str, dict[Spot, Berth]] = defaultdict(dict)
        for trace in self.services.values():
            for stop, berth in zip(trace.stops, trace.berths, strict=True):
                used[stop].setdefault(berth.spot, berth)
        return {stop: list(berths.values()) for stop, berths in used.items()}

    @cached_property
    def platforms(self) -> dict[str, Stop]:
        """Every stop on the track: by the timetable's id if trips call, or else the drawing's."""
        served = {stop: self.stops[self.inputs.stop_map.resolve(stop)] for stop in self.used_berths}
        taken = {stop.id for stop in served.values()} | self.inputs.stop_map.drawn_as.keys()
        return served | {name: stop for name, stop in self.stops.items() if name not in taken}

    def platform(self, stop: str) -> Stop:
        if found := self.platforms.get(stop):
            return found
        if named := self.named(stop):
            ids = " or ".join(map(quoted, named))
            raise EditError(f"{quoted(stop)} is a stop's name. Give its id: {ids}.")
        names = {each: own.name for each, own in self.platforms.items()}
        hint = did_you_mean(stop, names, "Correct it, or add the stop first.")
        raise EditError(f"stop {quoted(stop)} is not on the track. {hint}")

    def named(self, name: str) -> list[str]:
        return [s for s, own in self.platforms.items() if own.name.casefold() == name.casefold()]

    def with_trips(self, trips: Iterable[Trip], traces: Mapping[Pattern, Trace]) -> "Layout":
        timed = self.with_times(trips)
        patterns, known = dict.fromkeys(map(Pattern.of, timed.trips)), {**self.traces, **traces}
        own = {each: known[each] for each in patterns}
        new = [trace for pattern, trace in own.items() if trace is not self.traces.get(pattern)]
        return replace(timed, traces=own, stops=self._stops_with_berths_of(new))

    def with_times(self, trips: Iterable[Trip]) -> "Layout":
        """Quicker than `with_trips`, for trips that all keep their patterns."""
        ordered = sorted(trips, key=lambda trip: (trip.departures.item(0), trip.name))
        timetable = replace(self.inputs.timetable, trips=ordered)
        return replace(self, inputs=replace(self.inputs, timetable=timetable))

    def with_limits(self, limits: Sequence[StretchLimit]) -> "Layout":
        """Lays limits on the track now, so that they stay when their stops move or go."""
        paths = self.paths(trip for trip in self.trips if _calls_at_any(trip, limits))
        new, old = changed_limits(self.track, paths, limits), self.changed_limits
        both = {link: [*old.get(link, ()), *new.get(link, ())] for link in [*old, *new]}
        return replace(self, changed_limits=both)

    def carried_onto(self, altered: Altered) -> "Layout":
        """The same on an altered track, which must still have all that trips drive on."""
        stops = {}
        for name, stop in self.stops.items():
            kept = (berth for berth in stop.berths if altered.keeps(berth.spot.link))
            if berths := tuple(replace(b, spot=altered.spot(b.spot)) for b in kept):
                stops[name] = replace(stop, berths=berths)
        limits = defaultdict(list)
        for link, changes in self.changed_limits.items():
            for change in changes:
                for own, start, end in altered.spans(link, change.start, change.end):
                    limits[own].append(Change(start, end, change.speed))
        traces = {pattern: trace.carried_onto(altered) for pattern, trace in self.traces.items()}
        return replace(
            self, track=altered.track, stops=stops, traces=traces, changed_limits=dict(limits)
        )

    def paths(self, trips: Iterable[Trip]) -> list[Path]:
        services = services_of([*trips], self.inputs.vehicle_types)
        routes = [
            (part_name(name, number), part, each.body.length)
            for each, name in zip(services, path_names(services), strict=True)
            for number, part in enumerate(
                self.traces[each.pattern].itineraries(each.pattern, self.track), 1
            )
        ]
        sources = place_sources(self.track, self.inputs.drawing.sources, Findings())
        return lay_paths(self.track, self.stops, sources, routes)

    def _stops_with_berths_of(self, traces: Iterable[Trace]) -> dict[str, Stop]:
        stops, resolve = dict(self.stops), self.inputs.stop_map.resolve
        calls = (call for trace in traces for call in zip(trace.stops, trace.berths, strict=True))
        for served, berth in dict.fromkeys(calls):
            stop = stops[resolve(served)]
            if all(own.spot != berth.spot for own in stop.berths):
                stops[stop.id] = replace(stop, berths=(*stop.berths, berth))
        return stops


def _calls_at_any(trip: Trip, limits: Sequence[StretchLimit]) -> bool:
    return any(each.from_stop in trip.stops and each.to_stop in trip.stops for each in limits)
