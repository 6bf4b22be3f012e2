"""All that a scenario's files hold. It is made by `parsing.py`, edits, and `validating.py`."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from simcore.inputs.calibration_record import CalibrationRecord
from simcore.inputs.demand.content import DemandInputs
from simcore.inputs.drawing import Drawing, StretchLimit
from simcore.inputs.gtfs.sides import side_in
from simcore.inputs.roads.content import Roads
from simcore.inputs.settings.keys import Settings
from simcore.inputs.stops.sites import Site
from simcore.inputs.tables.disruptions import Disruption
from simcore.inputs.tables.distributions import Distribution
from simcore.inputs.tables.equipment import Equipment
from simcore.inputs.tables.layovers import Layover
from simcore.inputs.tables.routes import Routes
from simcore.inputs.tables.rules import Rules
from simcore.inputs.tables.station_tracks import Alternatives
from simcore.inputs.tables.stop_map import StopMap
from simcore.inputs.tables.variation import EntryDelay, Running
from simcore.inputs.tables.vehicles import VehicleType, type_named
from simcore.inputs.timetable.trips import Timetable, Trip


@dataclass(frozen=True)
class Inputs:
    """A scenario's content. `Rules` name stops by the drawing's ids. No stage changes it.

    `timetable` has the trips that are asked for. Those that run are in the day's plan.
    """

    settings: Settings
    settings_file: str
    drawing: Drawing
    timetable: Timetable
    all_trips: Sequence[Trip]  # of the day as it was read, before any is selected, edited or cut
    published: list[Trip]  # with no edit or changed timetable; they tell what track there is
    routes: Routes
    stop_map: StopMap
    sites: dict[str, Site]
    vehicle_types: dict[str, VehicleType]
    halting: Rules[Distribution]
    running: Rules[Running]
    entry_delays: Rules[EntryDelay]
    layovers: Rules[Layover]
    boardings: Rules[float]
    places: Rules[int]
    equipment: Equipment
    alternatives: Alternatives
    disruptions: tuple[Disruption, ...]
    calibration: CalibrationRecord | None
    speed_limits: tuple[StretchLimit, ...] = ()
    roads: Roads | None = None
    demand: DemandInputs = field(default_factory=DemandInputs)
    all_published: Sequence[Trip] = ()  # before any is selected
    is_designed: bool = False  # by edits of its network; `timetable` then has the trips that run

    @property
    def driving_side(self) -> str:
        return driving_side_of(self.settings, self.timetable)

    @property
    def is_typical(self) -> bool:
        """Whether typical values stand in for what the scenario does not state."""
        return self.settings.operation.assume == "typical"

    @property
    def has_saved_assumptions(self) -> bool:
        """Whether its tables began as typical values, and nobody has vouched for them since."""
        is_said = self.settings.operation.tables_are_assumed
        return is_said and not self.calibration and not self.is_typical

    @property
    def has_demand(self) -> bool:
        return bool(self.demand.table or self.settings.passengers.assumed_journeys)

    @property
    def halts_hold_passengers(self) -> bool:
        """Whether the halting times are those of whole halts, as fitted and typical ones are."""
        stated, operation = self.settings.passengers.in_halting_times, self.settings.operation
        is_whole = bool(self.calibration) or self.is_typical or operation.tables_are_assumed
        return is_whole if stated is None else stated

    @property
    def has_roads_alone(self) -> bool:
        return self.roads is not None and not self.drawing.has_track

    @property
    def rules(self) -> dict[str, Rules[Any]]:
        """The tables whose rows name stops, by their fields here."""
        return {name: each for name, each in vars(self).items() if isinstance(each, Rules)}

    def with_sites(self, sites: dict[str, Site]) -> "Inputs":
        """Adds sites. A table's row about one of a site's drawn stops then holds for the site."""
        aliases = {stop: site.aliases for stop, site in sites.items()}
        rules: Any = {name: each.with_aliases(aliases) for name, each in self.rules.items()}
        return replace(self, sites=self.sites | sites, **rules)

    def with_operation(self, **settings: object) -> "Inputs":
        operation = self.settings.operation.model_copy(update=settings)
        return replace(self, settings=self.settings.model_copy(update={"operation": operation}))

    def with_whole_halts(self) -> "Inputs":
        """As they will be once calibrated: with the usual passengers in their halting times."""
        passengers = self.settings.passengers
        if passengers.in_halting_times is None:
            passengers = passengers.model_copy(update={"in_halting_times": True})
        return replace(self, settings=self.settings.model_copy(update={"passengers": passengers}))

    def vehicle_of(self, trip: Trip) -> VehicleType:
        return type_named(trip.vehicle_type, self.vehicle_types)


def driving_side_of(settings: Settings, timetable: Timetable) -> str:
    if "driving_side" in settings.network.model_fields_set:
        return settings.network.driving_side
    return side_in(timetable.time_zone)
