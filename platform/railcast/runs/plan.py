"""What a run's results are measured against and drawn on, read once from its generation."""

import threading
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
import sqlalchemy as sa

from railcast.bulk import fetch, table_of
from railcast.runs.size import RunSize
from railcast.scenarios import atlas
from railcast.scenarios.models import Trip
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
        return atlas.stored_field(self.generation_id, "facts__prices") or {}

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
        return RunSize.of(atlas.stored_field(self.generation_id, "facts"))

    @cached_property
    def stop_titles(self) -> dict[str, str]:
        return dict(atlas.stored_field(self.generation_id, "choices__stops"))

    @cached_property
    def fleet(self) -> Fleet:
        return Fleet(**atlas.stored_field(self.generation_id, "facts__fleet"))

    @cached_property
    def junctions(self) -> list[NamedJunction]:
        return atlas.junctions_of(self.generation_id)

    @cached_property
    def causes(self) -> Causes:
        return Causes(self.junctions, atlas.intervals_of(self.generation_id))

    @cached_property
    def routes(self) -> list[RouteShape]:
        return atlas.routes_of(self.generation_id)


def plan_of(generation_id: int) -> Plan:
    """Of requests that come together, one reads it and the others wait."""
    with _lock_of(generation_id):
        return _read_plan(generation_id)


@lru_cache(_PLANS_KEPT)
def _lock_of(generation_id: int) -> threading.Lock:
    return threading.Lock()


@lru_cache(_PLANS_KEPT)
def _read_plan(generation_id: int) -> Plan:
    trips = table_of(Trip).c
    query = sa.select(*(trips[name] for name in PlannedTrip._fields))
    rows = fetch(query.where(trips.generation_id == generation_id).order_by(trips.number))
    schedule = Schedule.of_trips([PlannedTrip(*row) for row in rows])
    settings = KpiSettings(**atlas.stored_field(generation_id, "kpi_settings"))
    return Plan(generation_id, Scope.whole(schedule, settings))
