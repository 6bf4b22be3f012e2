"""The plan of the day: which vehicle runs which trips, by which paths, and past which signals."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

from simcore.cache.stages import StageCache
from simcore.findings import Findings
from simcore.inputs.tables.equipment import Depot, Light, Signal
from simcore.inputs.timetable.trips import Timetable
from simcore.operations.conflicts import Conflict, find_conflicts
from simcore.operations.depots import DepotUse, report_full_depots
from simcore.operations.diversions import Diversion, plan_diversions
from simcore.operations.duties import Duty, assign_vehicles
from simcore.operations.empty_runs import EmptyRuns
from simcore.operations.feasibility import check_running_times
from simcore.operations.incidents import Incident, place_disruptions
from simcore.operations.inputs import DayInputs
from simcore.operations.movements import Movement, Rosterer
from simcore.operations.short_turns import ShortTurns
from simcore.operations.stations import StationPlanner, Stations
from simcore.operations.termini.room import Terminus, report_lack_of_room
from simcore.operations.termini.unknown import UnknownTerminus
from simcore.road_network.generation import (
    RoadInputs,
    RoadNetwork,
    generate_roads,
    report_tram_lights,
)
from simcore.routes.feeds.cutting import CutTrip
from simcore.routes.fixtures import Placed, place_fixtures
from simcore.routes.network import Network
from simcore.routes.paths import Path
from simcore.track.curves import Steps


@dataclass(frozen=True)
class DayPlan:
    """All that happens on the network in a day. With errors, it has no duties or movements."""

    network: Network
    timetable: Timetable  # the trips that run, as far as the track carries them
    cut_trips: list[CutTrip]
    signals: list[Placed[Signal]]
    lights: list[Placed[Light]]
    depots: list[Placed[Depot]]
    incidents: list[Incident] = field(default_factory=list)
    duties: list[Duty] = field(default_factory=list)
    movements: list[Movement] = field(default_factory=list)
    usual_movements: list[Movement] = field(default_factory=list)  # without turning short
    termini: list[Terminus] = field(default_factory=list)  # with layovers on the track
    unknown_termini: list[UnknownTerminus] = field(default_factory=list)  # that cannot have them
    depot_uses: list[DepotUse] = field(default_factory=list)
    diversions: dict[Path, list[Diversion]] = field(default_factory=dict)
    stations: Stations = field(default_factory=Stations)
    conflicts: list[Conflict] = field(default_factory=list)
    limits: dict[Path, Steps] = field(default_factory=dict)  # of the routes, and then all `paths`
    roads: RoadNetwork | None = None
    branches: tuple[int, ...] = ()  # the links beyond switches that a controller sets

    @cached_property
    def paths(self) -> list[Path]:
        """Every path that a vehicle may drive."""
        movements = (*self.movements, *self.usual_movements)
        planned = (path for each in movements for path in (each.path, each.off_track_path) if path)
        return list(dict.fromkeys([*planned, *self.diversions, *self.stations.paths]))

    @property
    def controls(self) -> list[Placed[Signal] | Placed[Light] | Incident | int]:
        """All that can stop a vehicle at a gate, in the order of the engine's numbers."""
        return [*self.signals, *self.lights, *self.incidents, *self.branches]

    def with_lights(self, lights: Iterable[Light]) -> "DayPlan":
        """The plan with these lights added. Nothing else in it depends on lights."""
        added = place_fixtures(self.network.track, "light", lights, Findings())
        return replace(self, lights=[*self.lights, *added])

    def with_plans_of_lights(self, timed: Mapping[Light, Light]) -> "DayPlan":
        """The plan with some of its lights timed anew, each where it stands."""
        lights = [replace(at, fixture=timed.get(at.fixture, at.fixture)) for at in self.lights]
        return replace(self, lights=lights)


def plan_day(
    network: Network,
    timetable: Timetable,
    cut_trips: list[CutTrip],
    inputs: DayInputs,
    road_inputs: RoadInputs | None,
    cache: StageCache,
    findings: Findings,
) -> DayPlan:
    """Plans a timetable on a network, whose patterns must include those of its trips."""
    day = sketch_day(network, timetable, cut_trips, inputs, road_inputs, cache, findings)
    conflicts = find_conflicts(network, day.paths or network.paths, inputs.gap, cache)
    return replace(day, conflicts=conflicts)


def sketch_day(
    network: Network,
    timetable: Timetable,
    cut_trips: list[CutTrip],
    inputs: DayInputs,
    road_inputs: RoadInputs | None,
    cache: StageCache,
    findings: Findings,
) -> DayPlan:
    """The plan without its conflicts, which only a run needs. It has all the findings."""
    track, equipment = network.track, inputs.equipment
    day = DayPlan(network, timetable, cut_trips, [], [], [])
    if track.edges:
        day = replace(
            day,
            signals=place_fixtures(track, "signal", equipment.signals, findings),
            lights=place_fixtures(track, "light", equipment.lights, findings),
            depots=place_fixtures(track, "depot", equipment.depots, findings),
        )
        if not findings.has_errors_anywhere:
            day = _with_vehicles(day, inputs, findings)
    limits = {path: network.limits_on(path) for path in (*network.paths, *day.paths)}
    roads = None
    if road_inputs:
        roads = generate_roads(road_inputs, timetable.trips, track, [*limits], cache, findings)
        report_tram_lights(roads, day.lights, findings)
    if not findings.has_errors_anywhere:
        check_running_times(network, timetable, inputs.vehicle_types, findings)
    return replace(day, limits=limits, roads=roads)


def _with_vehicles(day: DayPlan, inputs: DayInputs, findings: Findings) -> DayPlan:
    network, timetable = day.network, day.timetable
    stops = {stop: network.stop(stop) for path in network.paths for stop in path.stops}
    runs = EmptyRuns(network.track, stops, network.paths, inputs.gap)
    rosterer = Rosterer(runs, network, timetable, day.depots, inputs, findings)
    short_turns = ShortTurns(runs, findings)

    duties = assign_vehicles(timetable.trips, day.cut_trips, network.parts, inputs)
    stints = [stint for duty in duties for stint in duty]
    incidents = place_disruptions(network.track, inputs.disruptions, stops, stints, findings)
    usual, termini, depot_uses, unknown_termini = rosterer.roster(duties, {})
    rosterer.report_left_out()
    report_lack_of_room(termini, timetable, findings, may_leave=inputs.leaves_without_room)
    report_full_depots(depot_uses, findings)
    movements = usual
    if (replanned := short_turns.replan(duties, incidents)) != duties:
        movements = rosterer.roster(replanned, short_turns.turns).movements
    planner = StationPlanner(runs, network, inputs.station_tracks)
    stations = planner.plan([*movements, *usual], findings)
    return replace(
        day,
        incidents=incidents,
        duties=replanned,
        stations=stations if inputs.changes_tracks else Stations(),
        movements=movements,
        usual_movements=usual,
        termini=termini,
        unknown_termini=unknown_termini,
        depot_uses=depot_uses,
        diversions=plan_diversions(runs, movements, incidents, findings),
    )
