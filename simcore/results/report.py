"""The report.html of a run."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from simcore.arrays import Floats
from simcore.atlas.outline import Outline
from simcore.charts.delay_profile import delay_profile
from simcore.charts.figure import Json, line_colour
from simcore.charts.time_distance import time_distance
from simcore.experiments.options import RunOptions
from simcore.findings import Finding
from simcore.kpis.causes import Causes
from simcore.kpis.directions import Direction
from simcore.kpis.events import events_in_words
from simcore.kpis.tally import Tally
from simcore.observed.coverage import Coverage
from simcore.results.day_totals import DayTotalsReport
from simcore.results.disruption_cost import DisruptionCost
from simcore.results.fleet import Fleet
from simcore.results.footing import Footing, assumptions_among
from simcore.results.headline import (
    HEADLINE_KPIS,
    TABLE_KPIS,
    KpiLookup,
    on_time,
    worst_loss,
)
from simcore.results.passenger_wording import DailyDemand
from simcore.results.passengers import PassengerResults
from simcore.results.roads import RoadResults
from simcore.results.templating import render_file
from simcore.results.trust.verdict import NOT_JUDGED, Trust

_MAP_KPIS = (
    "punctuality",
    "late_starts",
    "delay_mean",
    "delay_p85",
    "prdm",
    "combined_wait",
    "bunching",
    "halting_time",
    "speed_kmh",
)
_LOSSES_LISTED = 8


@dataclass(frozen=True)
class Report:
    name: str
    findings: Sequence[Finding]
    outline: Outline
    tally: Tally
    options: RunOptions
    precision_reached: bool | None
    fleet: Fleet
    disruption_cost: DisruptionCost | None
    footing: Footing | None = None  # observed days have none
    coverage: Coverage | None = None  # of days that were seen, not simulated
    roads: RoadResults | None = None
    trust: Trust = NOT_JUDGED
    causes: Causes = field(default_factory=Causes)
    backdrop: str = ""
    demand: DailyDemand | None = None
    prices: Mapping[str, float] = field(default_factory=dict)

    def render(self) -> bytes:
        scope, roads, footing = self.tally.scope, self.roads, self.footing
        assumptions = assumptions_among(self.findings)
        remarks = [each for each in self.findings if each not in assumptions]
        shared = {
            **vars(self),
            "is_observed": bool(self.coverage),
            "count": footing.replications if footing else self.tally.count,
            "varies": bool(footing and footing.varies),
            "assumptions": assumptions,
            "remarks": remarks,
            "findings_link": "#findings" if remarks else "",
        }
        if roads and not scope.schedule.trip_names:
            return render_file(
                "roads.html", "report", self.name, **shared, road_basis=roads.basis()
            )
        kpis, spread = KpiLookup(self.tally.kpis()), self.tally.spread.bounds()
        losses = self.tally.losses(self.causes)
        worst, riders = worst_loss(losses, kpis), self.tally.riders()
        of_records = self.coverage.findings(self.outline.name) if self.coverage else ()
        return render_file(
            "report.html",
            "report",
            self.name,
            **shared,
            scope=scope,
            schedule=scope.schedule,
            kpis=kpis,
            tile_kpis=HEADLINE_KPIS,
            table_kpis=TABLE_KPIS,
            map_kpis=[kpi for kpi in _MAP_KPIS if kpis.by_stop(kpi)],
            stop_link=None,
            on_time=on_time(kpis, self.coverage.events(scope.at) if self.coverage else scope.at),
            events=events_in_words(scope.at, of_records),
            journey=roads and f"{roads.answer()} {roads.trouble()}",
            passengers=riders and PassengerResults.of_whole_run(riders, self.outline),
            riding=self.demand and self.demand.in_words(kpis),
            worst=worst,
            worst_link="#along",
            losses=[loss for n, loss in enumerate(losses) if n < _LOSSES_LISTED or loss is worst],
            losses_listed=_LOSSES_LISTED,
            lights=self.tally.lights(),
            fewest_vehicles=kpis.mean("vehicles"),
            totals=DayTotalsReport.of(kpis, self.tally.energy(), self.prices),
            colour_of=lambda line: line_colour(line, scope.schedule.line_names),
            directions=[self._charts(direction, spread) for direction in scope.directions.all],
        )

    def _charts(self, direction: Direction, spread: Floats) -> Json:
        tally, scope = self.tally, self.tally.scope
        stops = [self.outline.name(stop) for stop in direction.stops]
        colour = line_colour(direction.line, scope.schedule.line_names)
        return {
            "delay": delay_profile(
                stops, tally.profile, spread, direction.calls, scope.late, colour
            ),
            "timeDistance": time_distance(
                scope,
                direction,
                self.outline,
                tally.first,
                colour,
                title="Observed" if self.coverage else "Simulated",
            ),
        }
