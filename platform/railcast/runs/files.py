"""A run's result files. They equal those that `railcast run` writes with the same seed."""

import io
from collections.abc import Iterator
from dataclasses import replace

import polars as pl

from railcast.refusals import RefusedError
from railcast.runs.models import Run
from railcast.runs.reading import Results, disruption_cost_of
from railcast.runs.roads import roads_of
from railcast.runs.totals import stored_losses
from simcore.kpis.tally import Tally
from simcore.observed.coverage import Coverage
from simcore.results import tables
from simcore.results.light_table import light_frame
from simcore.results.report import Report


def kpis_csv(run: Run) -> bytes:
    return estimates_csv(Results.of(run).kpis())


def road_kpis_csv(run: Run) -> bytes:
    if not (roads := roads_of(run)):
        raise RefusedError("This run has no road traffic.")
    return estimates_csv(roads.frame)


def sensor_counts_csv(run: Run) -> bytes:
    if not (roads := roads_of(run)) or roads.sensor_counts is None:
        raise RefusedError("This run has no road sensors. Name some in road_sensors.csv.")
    return estimates_csv(roads.sensor_counts)


def light_delays_csv(run: Run) -> bytes:
    if not (lights := stored_losses(run.id).at_lights):
        raise RefusedError("This run has no ranked traffic lights.")
    return estimates_csv(light_frame(lights))


def estimates_csv(estimates: pl.DataFrame) -> bytes:
    return tables.figures_csv(estimates)


def stop_visits_csv(run: Run) -> Iterator[bytes]:
    run.require_results(raw=True)
    return _stop_visits(replace(Results.of(run), replications=run.done), run.days)


def _stop_visits(results: Results, dates: list[str]) -> Iterator[bytes]:
    planned = tables.spreadsheet_safe(tables.planned_visits(results.plan.schedule))
    for number, day in enumerate(results.operations(results.plan.scope), 1):
        if dates:
            visits = tables.observed_visits(
                planned, dates[number - 1], day.arrivals, day.departures
            )
        else:
            visits = tables.stop_visits(planned, number, day.arrivals, day.departures, day.loads)
        yield _csv(visits, header=number == 1)


def report_html(run: Run) -> bytes:
    run.require_results(raw=True)
    results = Results.of(run)
    # As in `railcast run`, only a scenario with lights has the hindrances of all days read.
    tally = Tally(results.plan.scope, results.causes if results.causes.lights else None)
    coverage = Coverage() if run.is_observed else None
    for day in results.operations(tally.scope, causes=True):
        if tally.count and not results.causes.lights:
            day = replace(day, hindrance_kwh=None)
        tally.add(day, tally.measure(day))
        coverage = coverage.with_day(day) if coverage else None
    name, findings = run.version.scenario.name, run.version.listed_findings()
    report = Report(
        f"{name}, as observed" if run.is_observed else name,
        findings,
        results.plan.outline,
        tally,
        run.options,
        run.precision_reached,
        results.plan.fleet,
        disruption_cost_of(run),
        run.footing,
        coverage,
        roads_of(run),
        run.trust,
        causes=results.causes,
        backdrop=run.version.backdrop,
        demand=run.demand,
        prices=results.plan.prices,
    )
    return report.render()


def _csv(frame: pl.DataFrame, *, header: bool) -> bytes:
    buffer = io.BytesIO()
    tables.write_csv(frame, buffer, header=header)
    return buffer.getvalue()
