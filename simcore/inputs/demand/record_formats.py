"""The tables of TIDES and GTFS-ride that tell of passengers, and how they are known."""

from dataclasses import dataclass

from simcore.inputs.sheets.csv_files import find_header
from simcore.inputs.sheets.table import Columns

TRIP_IDS = ("trip_id", "trip_id_scheduled", "trip_id_performed")


@dataclass(frozen=True)
class RecordFormat:
    """Of `times`, the first that a row has counts. `on` and `off` are summed."""

    title: str
    required: tuple[str, ...]
    times: tuple[str, ...]
    on: tuple[str, ...] = ()
    off: tuple[str, ...] = ()
    others: tuple[str, ...] = ()

    @property
    def columns(self) -> Columns:
        more = ("service_date", *TRIP_IDS, *self.times, *self.on, *self.off, *self.others)
        return Columns(self.required, tuple(name for name in more if name not in self.required))


BOARD_ALIGHT = RecordFormat(
    "GTFS-ride's board_alight",
    ("stop_id", "trip_id", "boardings"),
    ("service_departure_time", "service_arrival_time"),
    ("boardings",),
    ("alightings",),
    ("record_use",),
)
STOP_VISITS = RecordFormat(
    "TIDES stop_visits",
    ("stop_id", "boarding_1"),
    (
        *("schedule_departure_time", "schedule_arrival_time"),
        *("actual_departure_time", "actual_arrival_time"),
    ),
    ("boarding_1", "boarding_2"),
    ("alighting_1", "alighting_2"),
)
PASSENGER_EVENTS = RecordFormat(
    "TIDES passenger_events",
    ("stop_id", "event_type", "event_timestamp"),
    ("event_timestamp",),
    others=("event_count",),
)
STATION_ACTIVITIES = RecordFormat(
    "TIDES station_activities",
    ("stop_id", "time_period_start", "time_period_end", "total_entries"),
    ("time_period_start",),
    ("total_entries",),
    ("total_exits",),
)
RIDER_TRIP = RecordFormat(
    "GTFS-ride's rider_trip", ("boarding_stop_id", "alighting_stop_id"), ("boarding_time",)
)
# The first that has passengers is used. Riders come last, since they are mostly a sample.
FORMATS = (BOARD_ALIGHT, STOP_VISITS, PASSENGER_EVENTS, STATION_ACTIVITIES, RIDER_TRIP)
IN_A_FEED = {"board_alight": BOARD_ALIGHT, "rider_trip": RIDER_TRIP}


def format_of(text: str) -> RecordFormat | None:
    if "stop" not in text.lower():
        return None
    fitting = (f for f in FORMATS if {*f.required} <= {*find_header(text, f.columns).names})
    return next(fitting, None)
