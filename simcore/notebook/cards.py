"""What a notebook shows of a scenario, and of each kind of result."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from simcore.atlas.outline import Outline
from simcore.atlas.streets import Streets
from simcore.charts.labels import LABELS
from simcore.charts.line_map import line_map
from simcore.clock import format_clock
from simcore.findings import counted
from simcore.kpis.efforts import TOTAL_KPIS
from simcore.notebook.card import Card, Tile
from simcore.notebook.run_charts import RunCharts
from simcore.results.advice_report import AdviceReport
from simcore.results.capacity_report import CapacityReport
from simcore.results.changes import Changes
from simcore.results.finding_groups import grouped
from simcore.results.footing import Footing
from simcore.results.headline import HEADLINE_KPIS, KpiLookup, on_time
from simcore.results.passenger_wording import PASSENGER_TILES
from simcore.results.price import Price
from simcore.results.road_changes import RoadChanges, answer_of
from simcore.results.roads import SHOWN_ROAD_KPIS
from simcore.results.trust.verdict import Trust
from simcore.scenario.fleet import rotation_of
from simcore.scenario.scenario import Scenario

if TYPE_CHECKING:  # every run imports this module, and calibration is slow to import
    from simcore.results.validation_report import ValidationReport

_WARNINGS_NAMED = 3  # kinds
_PLACES_LISTED = 5


def scenario_card(scenario: Scenario) -> Card:
    trips, roads = scenario.day.timetable.trips, scenario.road_network
    streets = Streets.of(roads, "right") if roads else None  # the side does not show at this scale
    outline, tiles = Outline.of(scenario), []
    if trips:
        lines = counted(len({trip.line for trip in trips}), "line")
        start, end = min(t.departures[0] for t in trips), max(t.arrivals[-1] for t in trips)
        answer = f"{counted(len(trips), 'trip')} on {lines}, {_hours(start, end)}."
        metres = sum(edge.length for edge in scenario.network.track.edges)
        tiles += [
            Tile("Track", f"{metres / 1000:,.1f}\u00a0km"),
            Tile("Stops served", f"{len(outline.stops):,}", meaning="each platform counts"),
            Tile("Routes", f"{len(scenario.network.paths):,}"),
            Tile(
                "Vehicles",
                f"{rotation_of(scenario.day, scenario.inputs).vehicles:,}",
                meaning=LABELS["vehicles"].meaning,
            ),
        ]
    else:
        answer = f"Roads alone, {_hours(*streets.hours)}." if streets else "No trips."
    if streets:
        tiles.append(Tile("Road sections", f"{len(streets.ids):,}"))
    maps = {"The network": line_map(outline, trips, streets)} if trips or streets else {}
    caption = f"Railcast scenario · {scenario.name}"
    return Card(caption, answer, basis=_remarks(scenario), tiles=tiles, maps=maps)


def run_card(run: RunCharts, footing: Footing, details: Sequence[str]) -> Card:
    """`details` are the sentences that follow the answer."""
    sentences, tiles, maps = [], [], {}
    if run.scope.schedule.trip_names:
        sentences += [on_time(run.kpis, run.scope.at), *details]
        tiles += _tiles(run.kpis, HEADLINE_KPIS)
        if run.kpis.by_stop("punctuality"):
            maps = dict([run.map()])
        if run.has_passengers:
            tiles += _tiles(run.kpis, PASSENGER_TILES)
            maps |= dict([run.loads()])
    if roads := run.road_results:
        sentences += [roads.answer(), roads.trouble()]
        tiles += _tiles(roads.kpis, SHOWN_ROAD_KPIS)
        maps |= dict([run.roads()])
    answer, *rest = filter(None, sentences)
    caption = f"Railcast run · {run.scenario.name}"
    return Card(caption, answer, rest, run.trust, _basis(footing), tiles, maps=maps)


def comparison_card(
    names: tuple[str, str],
    trams: Changes,
    roads: RoadChanges | None,
    trust: Trust,
    footing: Footing,
) -> Card:
    price = Price.of(trams)
    return Card(
        f"Railcast comparison · the variant {names[1]} against the base {names[0]}",
        answer_of(trams, roads.changes if roads else None),
        [*trams.reasons(), *(roads.reasons() if roads else []), *([str(price)] if price else [])],
        trust,
        _basis(footing),
        columns=("KPI", "Base", "Variant", "Difference", "", "Verdict"),
        rows=[
            (
                change.label.title,
                *map(change.label.estimate, (change.base, change.variant)),
                *change.shown,
                change.shown_verdict,
            )
            for change in (
                *trams.of_passengers(),
                *trams.headline(),
                *trams.headline(TOTAL_KPIS),
                *(roads.headline() if roads else []),
            )
        ],
    )


def calibration_card(report: "ValidationReport", trust: Trust) -> Card:
    return Card(
        f"Railcast calibration · {report.name}",
        report.answer,
        trust=trust,
        basis=report.basis,
        columns=("", "Before", "Calibrated"),
        rows=report.figures,
    )


def advice_card(report: AdviceReport, trust: Trust, footing: Footing) -> Card:
    return Card(
        f"Railcast advice · {report.name}",
        report.answer,
        [report.cost],
        trust,
        f"{report.basis} {footing}",
        columns=("KPI", "Planned", "Advised", "Difference", "", "Verdict"),
        rows=report.changes,
    )


def capacity_card(report: CapacityReport, trust: Trust, footing: Footing) -> Card:
    return Card(
        f"Railcast capacity · {report.name}",
        report.answer,
        report.sentences,
        trust,
        _basis(footing),
        columns=("Place", "Peak hour", "Trams", "Capacity", "", "Used"),
        rows=[
            (each["title"], each["hour"], str(each["trams"]), *each["capacity"], each["used"])
            for each in report.places[:_PLACES_LISTED]
        ],
        maps={"The share of its capacity that each place uses": report.map},
    )


def _tiles(kpis: KpiLookup, names: Iterable[str]) -> list[Tile]:
    return [Tile(LABELS[kpi].title, *kpis.shown(kpi), LABELS[kpi].meaning) for kpi in names]


def _basis(footing: Footing) -> str:
    intervals = "; ± is the 95% confidence interval" * footing.has_intervals
    return f"{counted(footing.replications, 'replication')}{intervals}. {footing}"


def _hours(start: float, end: float) -> str:
    return f"from {format_clock(start)[:-3]} to {format_clock(end)[:-3]}"


def _remarks(scenario: Scenario) -> str:
    """How many findings there are, and the weightiest kinds of warning."""
    found = grouped(scenario.findings)
    if not found.groups:
        return ""
    kinds = [f"{g.kind.title} ({g.count:,})." for g in found.groups if g.severity == "warning"]
    return " ".join([f"Its findings list {found.tally}.", *kinds[:_WARNINGS_NAMED]])
