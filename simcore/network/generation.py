"""From a drawing and a timetable to the network that the trips run on."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from simcore.arrays import Floats
from simcore.findings import Findings
from simcore.inputs.reading import Inputs
from simcore.inputs.tables.equipment import Light
from simcore.inputs.timetable.trips import Timetable, Trip
from simcore.operations.conflicts import Conflict, find_conflicts
from simcore.operations.day_plan import DayPlan, plan_working
from simcore.operations.fixtures import place_fixtures
from simcore.road_network.generation import RoadNetwork, generate_roads, report_tram_lights
from simcore.routes.feeds.cutting import CutTrip
from simcore.routes.laying import lay_routes
from simcore.routes.limits import changed_limits, limits_along
from simcore.routes.paths import Path, Pattern, by_pattern
from simcore.routes.stops import Stop
from simcore.track.contacts import Contact, find_contacts
from simcore.track.curves import Change, Steps
from simcore.track.graph import Track
from simcore.track.junctions import Junction, find_junctions


@dataclass(frozen=True)
class Network:
    """`paths` are those of the routes. `limits` has them first, then all others that are driven.

    A path's speed limits go by position on that path.
    """

    track: Track
    contacts: list[Contact]
    junctions: list[Junction]
    stops: dict[str, Stop]
    paths: list[Path]
    limits: dict[Path, Steps]
    changed_limits: dict[int, list[Change]]  # by link
    conflicts: list[Conflict]
    timetable: Timetable  # as far as the track carries it
    cut_trips: list[CutTrip]
    working: DayPlan
    roads: RoadNetwork | None

    @cached_property
    def parts(self) -> dict[Pattern, list[Path]]:
        return by_pattern(self.paths)

    def with_lights(self, lights: Iterable[Light]) -> "Network":
        """Nothing else depends on them."""
        added = place_fixtures(self.track, "light", lights, Findings())
        return replace(self, working=replace(self.working, lights=[*self.working.lights, *added]))

    def metres_of(self, trip: Trip) -> Floats:
        """From its first stop to each."""
        parts = self.parts[Pattern.of(trip)]
        return np.concatenate([p.itinerary.before + p.calls - p.calls[0] for p in parts])


def generate(inputs: Inputs, findings: Findings) -> Network:
    drawing, settings = inputs.drawing, inputs.settings.network
    findings = findings.about(drawing.file)

    laid = lay_routes(inputs, findings)
    track, stops, paths = laid.track, laid.stops, laid.paths
    inputs = replace(inputs, timetable=laid.timetable)
    if not track.edges:
        return generate_for_roads(inputs, findings)
    contacts = find_contacts(track)
    working = plan_working(track, stops, paths, inputs, findings)
    all_paths = list(dict.fromkeys([*paths, *working.paths]))
    changes = changed_limits(track, paths, inputs.speed_limits)
    driven = {link for path in paths for link in path.links}
    roads = _roads(inputs, track, all_paths, findings)
    if roads:
        report_tram_lights(roads, working.lights, findings)
    return Network(
        track=track,
        contacts=contacts,
        junctions=find_junctions(track, contacts, driven),
        stops=stops,
        paths=paths,
        limits={
            path: limits_along(path, settings.curve_acceleration, changes) for path in all_paths
        },
        changed_limits=changes,
        conflicts=find_conflicts(track, contacts, working.paths or paths, inputs.settings),
        timetable=laid.timetable,
        cut_trips=laid.cut_trips,
        working=working,
        roads=roads,
    )


def generate_for_roads(inputs: Inputs, findings: Findings) -> Network:
    """With no track."""
    track = Track([], [], [])
    roads = _roads(inputs, track, [], findings)
    return Network(
        track,
        [],
        [],
        {},
        [],
        {},
        {},
        [],
        inputs.timetable,
        [],
        DayPlan(inputs.timetable, [], [], []),
        roads,
    )


def _roads(
    inputs: Inputs, track: Track, paths: list[Path], findings: Findings
) -> RoadNetwork | None:
    return generate_roads(inputs.roads, inputs, track, paths, findings) if inputs.roads else None
