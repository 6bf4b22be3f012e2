"""A timetable as a GTFS feed."""

import datetime
import io
import zipfile
from collections.abc import Iterator, Sequence

import numpy as np

from simcore.clock import format_clock
from simcore.inputs.coordinates import to_degrees
from simcore.inputs.tables.writing import as_csv
from simcore.inputs.timetable.trips import Trip
from simcore.scenario.scenario import Scenario

_WEEK = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_SERVICE = "daily"


def timetable_gtfs(scenario: Scenario, trips: Sequence[Trip]) -> bytes:
    """It runs daily for a year. Its stops have positions if the scenario's are known in degrees."""
    inputs = scenario.inputs
    first = inputs.settings.timetable.date or datetime.date.today()
    days = [f"{day:%Y%m%d}" for day in (first, first + datetime.timedelta(days=364))]
    route_type = next(iter(inputs.settings.timetable.route_types), 0)
    zone = inputs.timetable.time_zone or inputs.settings.observed.time_zone or "Etc/UTC"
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
            [(t.name, t.line, _SERVICE, t.block, _direction(scenario, t)) for t in trips],
        ),
        "stop_times": (
            "trip_id,stop_sequence,stop_id,arrival_time,departure_time,timepoint",
            [
                (trip.name, number, *call[:3], int(call[3]) if trip.timing_points.any() else "")
                for trip in trips
                for number, call in enumerate(_calls(trip), 1)
            ],
        ),
        "stops": ("stop_id,stop_name,stop_code,stop_lon,stop_lat", list(_stops(scenario, trips))),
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


def _direction(scenario: Scenario, trip: Trip) -> str:
    """A feed's routes are named after their line and direction."""
    direction = trip.route.removeprefix(f"{trip.line}-")
    return direction if scenario.day.timetable.stops and direction in ("0", "1") else ""


def _stops(scenario: Scenario, trips: Sequence[Trip]) -> Iterator[tuple[object, ...]]:
    inputs, crs = scenario.inputs, scenario.inputs.drawing.crs
    for stop_id in dict.fromkeys(stop for trip in trips for stop in trip.stops):
        if listed := inputs.timetable.stops.get(stop_id):
            yield stop_id, listed.name, listed.code, *(listed.degrees or ("", ""))
            continue
        stop = scenario.network.stops[inputs.stop_map.resolve(stop_id)]
        degrees = to_degrees(np.array([stop.point]), crs)[0].round(7).tolist() if crs else ["", ""]
        yield stop_id, stop.name, "", *degrees
