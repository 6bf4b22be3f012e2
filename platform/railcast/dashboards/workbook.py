"""A run's KPIs and losses as an Excel workbook."""

import io
import math
from collections.abc import Iterable, Iterator, Sequence
from typing import TypeAlias

import xlsxwriter

from railcast.dashboards.filtered_results import kpis_of, losses_of, passengers_of
from railcast.runs.models import Run
from railcast.runs.plan import Plan
from railcast.runs.reading import Results, disruption_cost_of
from railcast.runs.roads import roads_of
from simcore.charts.by_hour import hour_span
from simcore.charts.labels import LABELS
from simcore.charts.lost_time import causes_of
from simcore.inputs.tables.rules import ALL
from simcore.kpis.events import events_in_words
from simcore.kpis.losses import LegLoss
from simcore.kpis.scope import Selection
from simcore.results.day_totals import DayTotalsReport
from simcore.results.headline import KpiLookup
from simcore.results.light_table import light_frame
from simcore.results.loss_wording import cause_in_words
from simcore.results.passengers import PassengerResults
from simcore.results.roads import SHOWN_ROAD_KPIS, RoadResults

Row: TypeAlias = Sequence[str | float | None]

_FORMATS = {"%": "0.0%", "s": "#,##0.0", "km/h": "0.0", "veh/h": "#,##0", "": "0.000"}
_FORMATS["passengers"] = "#,##0.0"
_PASSENGER_COLUMNS = {
    "boarded": "Boarded",
    "alighted": "Alighted",
    "refused": "Left behind",
    "changed": "Changed to a tram here",
    "change_wait": "Their mean wait (s)",
    "planned_changes": "Planned changes",
    "missed_changes": "Missed changes",
}
_LIGHT_COLUMNS = (
    *(("Light", ""), ("Place", ""), ("Lines", ""), ("x", "0"), ("y", "0"), ("Trams", "0")),
    *(("Time lost (s)", "#,##0"), ("±", "#,##0"), ("Per tram (s)", "0.0"), ("±", "0.0")),
    *(("Trams held", "0.0%"), ("±", "0.0%"), ("Energy (kWh)", "0.0"), ("±", "0.0")),
)


def workbook(run: Run) -> bytes:
    plan, buffer = Results.of(run).plan, io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        if run.trust.reasons:  # first, so that nobody reads the figures without it
            rows = ([each] for each in run.trust.explanations)
            _add_sheet(book, "Trust", [(run.trust.heading, "")], rows)
            book.worksheets()[0].set_column(0, 0, 120, book.add_format({"text_wrap": True}))
        if plan.has_trams:
            _add_trams(book, run)
        if roads := roads_of(run):
            columns = [("Section", ""), ("Section id", ""), *_figure_columns(SHOWN_ROAD_KPIS)]
            _add_sheet(book, "Roads", columns, _road_rows(roads))
        _add_sheet(book, "About", [("About this run", ""), ("Value", "")], _about(run, plan))
    return buffer.getvalue()


def _add_trams(book: xlsxwriter.Workbook, run: Run) -> None:
    results = Results.of(run)
    plan, kpis = results.plan, kpis_of(results, Selection())
    lines, stops = plan.schedule.line_names, plan.stop_titles
    kpi_columns = [("Line", ""), ("Stop", ""), ("Stop id", ""), *_figure_columns(run.kpi_names)]
    sheets = {
        "Lines": [(line, ALL) for line in (ALL, *lines)],
        "Stops": [(ALL, stop) for stop in stops],
        "Lines at stops": [(line, stop) for line in lines for stop in stops],
    }
    for name, keys in sheets.items():
        _add_sheet(book, name, kpi_columns, _kpi_rows(kpis, run, keys, stops))
    if run.passengers and not run.is_expired:
        _add_passengers(book, passengers_of(results, Selection()))
    if run.is_observed:  # a record holds no causes
        return
    losses = losses_of(results, Selection())
    if totals := DayTotalsReport.of(kpis, losses.energy, plan.prices):
        _add_totals(book, totals, lines)
    figures = {"gained": "Delay gained", "taken": "Taken", **causes_of(losses.of_legs)}
    leg_columns = [("From", ""), ("To", ""), ("Junction", ""), ("Trips", "0"), ("Planned (s)", "0")]
    for title in figures.values():
        leg_columns += [(f"{title} (s per trip)", "0.0"), ("±", "0.0")]
    leg_columns.append(("Main cause", ""))
    _add_sheet(book, "Lost time", leg_columns, _leg_rows(plan, losses.of_legs, list(figures)))
    if losses.at_lights:
        _add_sheet(book, "Traffic lights", _LIGHT_COLUMNS, light_frame(losses.at_lights).rows())


def _add_totals(book: xlsxwriter.Workbook, totals: DayTotalsReport, lines: Sequence[str]) -> None:
    def row(line: str) -> Row:
        figures = (totals.kpis.get(kpi, line) or (None, None) for kpi in totals.names)
        return "All" if line == ALL else line, *(part for each in figures for part in each)

    columns = [("Line", ""), *_figure_columns(totals.names)]
    _add_sheet(book, "Totals", columns, map(row, (ALL, *lines)))
    uses = ((title, *kwh) for title, kwh, _, _ in totals.uses() + totals.hindrances())
    _add_sheet(book, "Energy", [("Use", ""), *_figure_columns(["energy_kwh"])], uses)


def _add_passengers(book: xlsxwriter.Workbook, passengers: PassengerResults) -> None:
    form, stops = _FORMATS["passengers"], passengers.riders.scope.schedule.stop_names
    columns = [(title, form) for each in _PASSENGER_COLUMNS.values() for title in (each, "±")]
    rows = (
        (at.title, at.stop, *(part for name in _PASSENGER_COLUMNS for part in at.figures[name]))
        for at in sorted(map(passengers.at_stop, range(len(stops))), key=lambda at: at.title)
    )
    _add_sheet(book, "Passengers at stops", [("Stop", ""), ("Stop id", ""), *columns], rows)
    columns = [("Stretch", ""), ("Passengers", form), ("Places taken in its busiest hour", "0.0%")]
    bands = ((b.title, b.passengers, b.fullness, hour_span(b.hour)) for b in passengers.bands)
    _add_sheet(book, "Loads", [*columns, ("That hour", "")], bands)


def _figure_columns(kpis: Iterable[str]) -> Iterator[tuple[str, str]]:
    for label in (LABELS[kpi] for kpi in kpis):
        unit = f" ({label.unit})" if label.unit not in ("%", "") else ""
        form = "#,##0" if label.is_count else "#,##0.0" if label.is_total else _FORMATS[label.unit]
        yield from ((title, form) for title in (label.title + unit, "±"))


def _add_sheet(
    book: xlsxwriter.Workbook, name: str, columns: Sequence[tuple[str, str]], rows: Iterable[Row]
) -> None:
    """A column is its title and its number format. Text is written as text, never as a formula."""
    sheet = book.add_worksheet(name)
    sheet.freeze_panes(1, 0)
    heading = book.add_format({"bold": True, "text_wrap": True, "bottom": 1})
    for number, (title, form) in enumerate(columns):
        style = book.add_format({"num_format": form}) if form else None
        sheet.set_column(number, number, 12 if form or title in ("Line", "Stop id") else 36, style)
        sheet.write_string(0, number, title, heading)
    for row, values in enumerate(rows, 1):
        for column, value in enumerate(values):
            if isinstance(value, str):
                sheet.write_string(row, column, value)
            elif value is not None and not math.isnan(value):
                sheet.write_number(row, column, value)


def _kpi_rows(
    kpis: KpiLookup, run: Run, keys: Iterable[tuple[str, str]], stops: dict[str, str]
) -> Iterator[Row]:
    shown = run.shown_kpi_names
    for line, stop in keys:
        if kpis.is_served(line, stop):
            found = (kpis.get(kpi, line, stop) if kpi in shown else None for kpi in run.kpi_names)
            figures = (part for each in found for part in each or (None, None))
            place = (stops[stop], stop) if stop != ALL else ("All", None)
            yield "All" if line == ALL else line, *place, *figures


def _leg_rows(plan: Plan, legs: Iterable[LegLoss], names: Sequence[str]) -> Iterator[Row]:
    for leg in sorted(legs, key=lambda leg: -leg.gained[0] * leg.trips):
        before = "(start of the trip)" if leg.before is None else plan.outline.name(leg.before)
        junction = None if leg.main_junction is None else plan.junctions[leg.main_junction].name
        figures = (part for name in names for part in getattr(leg, name))
        places = before, plan.outline.name(leg.stop), junction
        yield *places, leg.trips, leg.planned, *figures, cause_in_words(leg.cause) or None


def _road_rows(roads: RoadResults) -> Iterator[Row]:
    sections = zip(roads.streets.titles, roads.streets.ids, strict=True)
    for title, section in [("All, by journey", ALL), *sections]:
        estimates = (roads.kpis.get(kpi, stop=section) or (None, None) for kpi in SHOWN_ROAD_KPIS)
        figures = (part for each in estimates for part in each)
        yield title, None if section == ALL else section, *figures


def _about(run: Run, plan: Plan) -> Iterator[Row]:
    yield "Scenario", str(run.version)
    yield "Trust", run.trust.level
    if run.is_observed:
        yield "Observed days", run.done
    else:
        yield "Replications", "1, deterministic" if run.is_deterministic else run.done
        yield "Seed", str(run.seed)
    if plan.has_trams:
        if not run.is_observed:
            yield "Calibration", run.version.calibration
        yield "On time", f"from {plan.scope.early:g} s early to {plan.scope.late:g} s late"
        if events := events_in_words(plan.scope.at):
            yield "Measured at", events
        yield "Vehicles", plan.fleet.vehicles
        yield "Most vehicles out at once", plan.fleet.most_at_once
    if demand := run.demand:
        yield "Demand", demand.origin
        yield "Journeys a day", demand.journeys
        yield "Stranded a day", demand.stranded
    if roads := roads_of(run):
        yield "Roads", roads.basis()
        yield from (("Gridlock", str(finding)) for finding in roads.gridlocks)
    if cost := disruption_cost_of(run):
        yield "Disruptions", cost.sentence()
        yield from ((f.title, f"{f.value} {f.interval}".strip()) for f in cost.figures())
    if run.footing:
        yield "Caveat", str(run.footing) or None
        for group in run.version.assumptions.groups if run.footing.is_typical else ():
            yield from ((group.kind.title, finding.message) for finding in group.findings)
    if run.varies:
        yield "±", "half the width of the 95% confidence interval"
