"""Compares a scenario with itself under one edit at several values, and writes the results."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from importlib.metadata import version
from pathlib import Path

import polars as pl

from simcore.atlas.titles import stop_titles
from simcore.edits.demand import Demand
from simcore.edits.edit import Edit
from simcore.experiments.comparison import Comparison
from simcore.experiments.deadlock import DeadlockError
from simcore.experiments.kept import KeptRun, kept_run
from simcore.experiments.options import RunOptions
from simcore.findings import RailcastError, ScenarioError
from simcore.inputs.tables.rules import ALL
from simcore.kpis.calculator import KPIS
from simcore.kpis.estimates import bounded
from simcore.kpis.passenger_hours import HOURS, OF_ALL_JOURNEYS
from simcore.output import staged, write_summary
from simcore.results import tables
from simcore.results.changes import COMPARED_KPIS, OF_PASSENGERS
from simcore.results.footing import Footing, assumptions_among
from simcore.results.kpi_change import Change
from simcore.results.passenger_answer import passenger_caveat
from simcore.results.price import Price
from simcore.results.roads import SHOWN_ROAD_KPIS
from simcore.results.sweep_report import RANKED_BY, SweepRow, SweepTable, ranked_by
from simcore.results.templating import render_file
from simcore.results.trust.verdict import NOT_JUDGED, Trust
from simcore.scenario.scenario import Scenario
from simcore.studies.comparing import ComparisonResult, changes_of, road_changes_of

_FIGURES = ("base", "mean", "ci_low", "ci_high", "difference", "difference_low", "difference_high")
_COLUMNS = {
    "value": pl.Float64,
    **dict.fromkeys(("line", "kpi"), pl.String),
    **dict.fromkeys(_FIGURES, pl.Float64),
    "verdict": pl.String,
}


@dataclass(frozen=True)
class SweepPoint:
    """`changes` go by line and KPI. A value that could not run has a `failure` instead."""

    value: float
    name: str
    changes: Mapping[tuple[str, str], Change] = field(default_factory=dict)
    failure: RailcastError | None = None
    trust: Trust = NOT_JUDGED  # of its own run
    base_trust: Trust = NOT_JUDGED
    footing: Footing | None = None  # of its comparison
    caveat: str = ""  # on its passengers
    price: Price | None = None

    def of(self, kpi: str) -> Change | None:
        return self.changes.get((ALL, kpi))

    @property
    def leading(self) -> list[Change]:
        """Passenger hours and delays, and any clear change in the stranded, visits or waits."""
        return [
            change
            for kpi in (*OF_ALL_JOURNEYS, "missed", *RANKED_BY)
            if (change := self.of(kpi))
            and (kpi in (HOURS, "delay_mean", "delay") or change.verdict in ("better", "worse"))
        ]


def sweep(
    base: Scenario,
    edits: Mapping[float, Edit],
    varied: str,
    options: RunOptions,
    out: Path,
    progress: Callable[[int], object],
) -> list[SweepPoint]:
    """A value that fails does not stop the others. If all do, the first one's error is raised."""
    stops = stop_titles((trip.stops for trip in base.day.timetable.trips), base.stop_name)
    points: list[SweepPoint] = []
    judged: dict[int, Trust] = {}
    with staged(out) as folder, kept_run(base, options, folder) as kept:
        for value, edit in edits.items():
            try:
                result = _compare(kept, base.with_edits([edit]), judged)
                trusts = result.variant.trust, result.base.trust
                name, changes = edit.describe(stops), _changes(result)
                trams = changes_of(result)
                price = Price.of(trams)
                basis = result.footing, passenger_caveat(trams)
                points.append(SweepPoint(value, name, changes, None, *trusts, *basis, price))
            except (ScenarioError, DeadlockError) as error:
                points.append(SweepPoint(value, edit.describe(stops), failure=error))
            progress(len(points))
        if points[0].failure and all(point.failure for point in points):
            raise points[0].failure
        frame = pl.DataFrame(list(_rows(points)), _COLUMNS, orient="row")
        (folder / "sweep.csv").write_bytes(tables.figures_csv(frame))
        write_summary(folder, _summary(base, points))
        report = _report(base, points, edit, varied, options)
        (folder / "report.html").write_bytes(report)
    return points


def _compare(base: KeptRun, variant: Scenario, judged: dict[int, Trust]) -> ComparisonResult:
    """`judged` keeps the base's trust by number of replications, since judging may simulate."""
    comparison = Comparison(base.scenario, variant, base.options, base_source=base.replication)
    count = sum(1 for _ in comparison.run())
    result = ComparisonResult(comparison, judged.get(count))
    judged[count] = result.base.trust
    return result


def trust_of(points: list[SweepPoint]) -> Trust:
    ran = [point for point in points if not point.failure]
    return Trust.of_sweep(ran[0].base_trust, {point.value: point.trust for point in ran})


def footing_of(base: Scenario, points: list[SweepPoint]) -> Footing:
    return Footing.of_sweep(Footing.of(base, 1), (each.footing for each in points if each.footing))


def _summary(base: Scenario, points: list[SweepPoint]) -> dict[str, object]:
    footing = footing_of(base, points)
    return {
        "scenario": base.name,
        "railcast": version("railcast"),
        "trust": trust_of(points).as_dict(),
        "replications": footing.replications,
        "varies": footing.varies,
        "points": [
            {
                "value": point.value,
                "name": point.name,
                "failure": point.failure and str(point.failure),
                "trust": point.trust.as_dict(),
                "price": point.price and point.price.as_dict(),
            }
            for point in points
        ],
    }


def _changes(result: ComparisonResult) -> dict[tuple[str, str], Change]:
    trams, roads = changes_of(result), road_changes_of(result)
    lines = (ALL, *trams.differences.lines())
    kpis = (*KPIS, *OF_ALL_JOURNEYS)
    found = {(line, kpi): each for line in lines for kpi in kpis if (each := trams.of(kpi, line))}
    return found | {(ALL, each.kpi): each for each in (roads.headline() if roads else [])}


def _rows(points: list[SweepPoint]) -> Iterator[tuple[object, ...]]:
    for point in points:
        for (line, kpi), change in point.changes.items():
            figures = change.base[0], *bounded(change.variant), *bounded(change.difference)
            yield point.value, line, kpi, *figures, change.verdict


def _report(
    base: Scenario, points: list[SweepPoint], edit: Edit, varied: str, options: RunOptions
) -> bytes:
    def table(kpi: str) -> SweepTable:
        rows = [
            SweepRow(p.value, p.name, p.trust, p.of(kpi), str(p.failure or ""), price=p.price)
            for p in points
        ]
        return SweepTable(kpi, edit.title_of(varied), rows, isinstance(edit, Demand))

    # With no demand, the answer goes by the first KPI that tells the values apart, or else all
    # from the base.
    found = filter(None, (table(kpi).best() for kpi in ranked_by(edit)))
    best = max(found, key=lambda b: (b.is_ahead, b.is_news, not b.is_unproven), default=None)
    best = table(HOURS).best() or best
    first = best.change.kpi if best else "delay_mean"
    kpis = (first, *OF_PASSENGERS, "delay_mean", *COMPARED_KPIS)
    return render_file(
        "sweep.html",
        "sweep",
        base.name,
        trust=trust_of(points),
        best=best,
        caveat=next((each.caveat for each in points if best and each.name == best.name), ""),
        variants=None,
        tables=[
            each for each in map(table, dict.fromkeys(kpis + SHOWN_ROAD_KPIS)) if each.is_of_use
        ],
        is_active=False,
        options=options,
        footing=footing_of(base, points),
        assumptions=assumptions_among(base.findings),
    )
