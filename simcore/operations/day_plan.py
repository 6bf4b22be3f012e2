"""How the day is worked: by which vehicles, past which signals, and round which disruptions."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from simcore.findings import Findings
from simcore.inputs.reading import Inputs
from simcore.inputs.tables.equipment import Fixture, Light, Signal
from simcore.inputs.timetable.trips import Timetable
from simcore.operations.diversions import Diversion, plan_diversions
from simcore.operations.duties import Duty, assign_vehicles
from simcore.operations.empty_runs import EmptyRuns
from simcore.operations.fixtures import Placed, place_fixtures
from simcore.operations.incidents import Incident, place_disruptions
from simcore.operations.movements import Movement, Rosterer
from simcore.operations.short_turns import ShortTurns
from simcore.operations.stations import StationPlanner, Stations
from simcore.routes.paths import Path, by_pattern
from simcore.routes.stops import Stop
from simcore.track.graph import Track


@dataclass(frozen=True)
class DayPlan:
    """Only the equipment is there if the scenario has errors."""

    timetable: Timetable
    signals: list[Placed[Signal]]
    lights: list[Placed[Light]]
    depots: list[Placed[Fixture]]
    incidents: list[Incident] = field(default_factory=list)
    duties: list[Duty] = field(default_factory=list)
    movements: list[Movement] = field(default_factory=list)
    usual_movements: list[Movement] = field(default_factory=list)  # without turning short
    diversions: dict[Path, list[Diversion]] = field(default_factory=dict)
    stations: Stations = field(default_factory=Stations)
    branches: tuple[int, ...] = ()  # the links beyond switches that a controller sets

    @cached_property
    def paths(self) -> list[Path]:
        """All that a vehicle may drive."""
        planned = (movement.path for movement in (*self.movements, *self.usual_movements))
        return list(dict.fromkeys([*planned, *self.diversions, *self.stations.paths]))

    @property
    def controls(self) -> list[Placed[Signal] | Placed[Light] | Incident | int]:
        """As the engine numbers them."""
        return [*self.signals, *self.lights, *self.incidents, *self.branches]


def plan_working(
    track: Track,
    drawn: dict[str, Stop],
    routes: Sequence[Path],
    inputs: Inputs,
    findings: Findings,
) -> DayPlan:
    equipment = inputs.equipment
    working = DayPlan(
        inputs.timetable,
        signals=place_fixtures(track, "signal", equipment.signals, findings),
        lights=place_fixtures(track, "light", equipment.lights, findings),
        depots=place_fixtures(track, "depot", equipment.depots, findings),
    )
    if findings.has_errors_anywhere:
        return working

    stops = {stop: drawn[inputs.stop_map.resolve(stop)] for path in routes for stop in path.stops}
    depots = [spot for depot in working.depots for spot in depot.spots]
    runs = EmptyRuns(track, stops, routes, depots, inputs.settings.operation.gap)
    rosterer, short_turns = (
        Rosterer(runs, inputs, findings),
        ShortTurns(runs, inputs, findings),
    )

    duties = assign_vehicles(inputs, by_pattern(routes))
    stints = [stint for duty in duties for stint in duty]
    incidents = place_disruptions(track, inputs.disruptions, stops, stints, findings)
    movements = usual = rosterer.roster(duties, {})
    if (replanned := short_turns.replan(duties, incidents)) != duties:
        movements = rosterer.roster(replanned, short_turns.turns)
    stations = StationPlanner(runs, drawn, inputs).plan([*movements, *usual], findings)
    return replace(
        working,
        incidents=incidents,
        duties=replanned,
        stations=Stations() if inputs.settings.dispatch.policy == "planned" else stations,
        movements=movements,
        usual_movements=usual,
        diversions=plan_diversions(runs, movements, incidents, findings),
    )
