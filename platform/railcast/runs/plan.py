"""What a run's results are measured against and drawn on, read once from its generation."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
import sqlalchemy as sa

from railcast.bulk import fetch, table_of
from railcast.runs.size import RunSize
from railcast.scenarios import atlas
from railcast.scenarios.models import Generation, Trip
from simcore.arrays import Ints
from simcore.atlas.junctions import NamedJunction
from simcore.atlas.outline import Outline
from simcore.atlas.streets import Streets
from simcore.atlas.survey import RouteShape
from simcore.inputs.settings.keys import KpiSettings
from simcore.kpis.causes import Causes
from simcore.kpis.schedule import PlannedTrip, Schedule
from simcore.kpis.scope import Scope
from simcore.results.fleet import Fleet

_PLANS_KEPT = 8


@dataclass(frozen=True, eq=False)
class Plan:
    generation_id: int
    scope: Scope

    @property
    def schedule(self) -> Schedule:
        return self.scope.schedule

    @cached_property
    def visits_of_line(self) -> list[Ints]:
        lines = self.schedule.lines
        return [np.flatnonzero(lines == line) for line in range(len(self.schedule.line_names))]

    @cached_property
    def trips_of_line(self) -> list[Ints]:
        return [np.unique(self.schedule.trips[visits]) for visits in self.visits_of_line]

    @cached_property
    def prices(self) -> dict[str, float]:
        generations = Generation.objects.values_list("facts__prices", flat=True)
        return generations.get(id=self.generation_id) or {}

    @cached_property
    def outline(self) -> Outline:
        return atlas.outline_of(self.generation_id)

    @property
    def has_trams(self) -> bool:
        return bool(self.schedule.trip_names)

    @cached_property
    def streets(self) -> Streets | None:
        return atlas.streets_of(self.generation_id)

    @cached_property
    def size(self) -> RunSize:
        facts = Generation.objects.values_list("facts", flat=True)
        return RunSize.of(facts.get(id=self.generation_id))

    @cached_property
    def stop_titles(self) -> dict[str, str]:
        generations = Generation.objects.values_list("choices__stops", flat=True)
        return dict(generations.get(id=self.generation_id))

    @cached_property
    def fleet(self) -> Fleet:
        generations = Generation.objects.values_list("facts__fleet", flat=True)
        return Fleet(**generations.get(id=self.generation_id))

    @cached_property
    def junctions(self) -> list[NamedJunction]:
        return atlas.junctions_of(self.generation_id)

    @cached_property
    def causes(self) -> Causes:
        return Causes(self.junctions, atlas.intervals_of(self.generation_id))

    @cached_property
    def routes(self) -> list[RouteShape]:
        return atlas.routes_of(self.generation_id)


@lru_cache(_PLANS_KEPT)
def plan_of(generation_id: int) -> Plan:
    trips = table_of(Trip)
    rows = fetch(
        sa.select(trips).where(trips.c.generation_id == generation_id).order_by(trips.c.number)
    )
    schedule = Schedule.of_trips(
        [PlannedTrip(*(getattr(row, name) for name in PlannedTrip._fields)) for row in rows]
    )
    settings = Generation.objects.values_list("kpi_settings", flat=True).get(id=generation_id)
    scope = Scope.whole(schedule, KpiSettings(**settings))
    return Plan(generation_id, scope)
