"""A timetable that came as a table, as a GTFS feed."""

import datetime
import io
import zipfile
from collections.abc import Iterator, Sequence

import numpy as np

from simcore.clock import format_clock
from simcore.findings import Findings, counted
from simcore.inputs.coordinates import to_degrees
from simcore.inputs.tables.writing import as_csv
from simcore.inputs.timetable.trips import Trip
from simcore.scenario.scenario import Scenario

_WEEK = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_SERVICE = "daily"


def new_feed(scenario: Scenario, trips: Sequence[Trip], findings: Findings) -> bytes:
    """It runs daily for a year. Its stops have positions if the scenario's are known in degrees."""
    inputs = scenario.inputs
    first = inputs.settings.timetable.date or datetime.date.today()
    days = [f"{day:%Y%m%d}" for day in (first, first + datetime.timedelta(days=364))]
    route_type = next(iter(inputs.settings.timetable.route_types), 0)
    zone = inputs.settings.observed.time_zone or "Etc/UTC"
    stops = list(_stops(scenario, trips))
    findings.info(
        "publishing.stand_ins",
        f"a table names no agency and no days. So the feed runs daily for a year from {first}, in "
        f"the time zone {zone}, and has a stand-in for the agency. Put in your own.",
    )
    if unplaced := sum(stop[-1] == "" for stop in stops):
        findings.warning(
            "publishing.no_positions",
            f"the stops in gtfs.zip have no positions ({counted(unplaced, 'stop')}), which a valid "
            f"feed needs. {'Draw them' if inputs.drawing.crs else 'Set network.crs'} to get them.",
        )
    tables = {
        "agency": (
            "agency_id,agency_name,agency_url,agency_timezone",
            [(1, scenario.name or "Railcast", "https://example.org", zone)],
        ),
        "calendar": (
            f"service_id,{','.join(_WEEK)},start_date,end_date",
            [(_SERVICE, *[1] * 7, *days)],
        ),
        "routes": (
            "route_id,agency_id,route_short_name,route_type",
            [(line, 1, line, route_type) for line in dict.fromkeys(trip.line for trip in trips)],
        ),
        "trips": (
            "trip_id,route_id,service_id,block_id,direction_id",
            [(t.name, t.line, _SERVICE, t.block, "") for t in trips],
        ),
        "stop_times": (
            "trip_id,stop_sequence,stop_id,arrival_time,departure_time,timepoint",
            [
                (trip.name, number, *call[:3], int(call[3]) if trip.timing_points.any() else "")
                for trip in trips
                for number, call in enumerate(_calls(trip), 1)
            ],
        ),
        "stops": ("stop_id,stop_name,stop_code,stop_lon,stop_lat", stops),
    }
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, (header, rows) in tables.items():
            text = as_csv(header.split(","), rows, is_for_people=False)  # type: ignore[arg-type]
            archive.writestr(zipfile.ZipInfo(f"{name}.txt"), text, zipfile.ZIP_DEFLATED)
    return content.getvalue()


def _calls(trip: Trip) -> Iterator[tuple[str, str, str, bool]]:
    arrivals, departures = (
        map(format_clock, each.tolist()) for each in (trip.arrivals, trip.departures)
    )
    return zip(trip.stops, arrivals, departures, trip.timing_points.tolist(), strict=True)


def _stops(scenario: Scenario, trips: Sequence[Trip]) -> Iterator[tuple[object, ...]]:
    inputs, crs = scenario.inputs, scenario.inputs.drawing.crs
    for stop_id in dict.fromkeys(stop for trip in trips for stop in trip.stops):
        if not (stop := scenario.network.stops.get(inputs.stop_map.resolve(stop_id))):
            yield stop_id, stop_id, "", "", ""
            continue
        degrees = to_degrees(np.array([stop.point]), crs)[0].round(7).tolist() if crs else ["", ""]
        yield stop_id, stop.name or stop_id, "", *degrees
