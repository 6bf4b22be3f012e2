"""The keys of scenario.toml, with their defaults and bounds."""

import codecs
import datetime
import re
import zoneinfo
from contextlib import suppress
from typing import Annotated, Any, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field

from simcore.clock import parse_clock
from simcore.inputs.coordinates import checked_crs

METRES_PER_UNIT = {
    "mm": 0.001,
    "cm": 0.01,
    "dm": 0.1,
    "m": 1.0,
    "km": 1000.0,
    "in": 0.0254,
    "ft": 0.3048,
    "us-ft": 1200 / 3937,  # the US survey foot
    "yd": 0.9144,
}
SLOWEST_KMH, FASTEST_KMH = 1, 400
SLOWEST_RATIO, FASTEST_RATIO = 0.5, 1.5  # thesis §6.3.1 bounds the speed ratio's tails

_PEAKS = tuple(hour * 3600.0 for hour in (6, 9, 15, 19))
_MAIN_ROADS = ("motorway", "trunk", "primary", "secondary", "tertiary")
_HIGHWAYS = (
    *_MAIN_ROADS,
    *(f"{kind}_link" for kind in _MAIN_ROADS),
    *("unclassified", "residential", "living_street"),
)
_ASCII = bytes(range(32, 127))


def _names(value: Any) -> Any:
    """Line names may be given as a list or as "1,52", and numbers are names too."""
    if isinstance(value, str | int):
        value = str(value).split(",")
    return [str(name).strip() for name in value] if isinstance(value, list) else value


def _time_zone(value: Any) -> str:
    if str(value) not in zoneinfo.available_timezones():
        raise ValueError('is not a known time zone. Write it like "Europe/Warsaw"')
    return str(value)


def _code_page(value: Any) -> str:
    """From a name like "cp1250", a drawing's "ANSI_1250", or the bare number."""
    name = re.sub(r"^(ansi_|dos)?(?=\d+$)", "cp", str(value).lower())
    with suppress(LookupError, ValueError):
        if _ASCII.decode(name) == _ASCII.decode() and "escape" not in name:
            return codecs.lookup(name).name
    raise ValueError('is not a known code page. Write it like "cp1250"')


Names = Annotated[tuple[str, ...], BeforeValidator(_names)]
ClockTime = Annotated[float, BeforeValidator(lambda value: parse_clock(str(value)))]
SpeedKmh = Annotated[float, Field(ge=SLOWEST_KMH, le=FASTEST_KMH)]


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)


class NetworkSettings(Section):
    units: Literal["mm", "cm", "dm", "m", "km", "in", "ft", "us-ft", "yd"] | None = None
    driving_side: Literal["right", "left"] = "right"
    curve_acceleration: float = Field(default=0.65, ge=0, le=10)
    snap_distance: float = Field(default=0.2, ge=0.001, le=10)
    conflict_clearance: float = Field(default=2.4, ge=0.5, le=10)
    conflict_reach: float = Field(default=40.0, ge=1, le=500)
    signal_pull_back: float = Field(default=40.0, ge=0, le=500)
    colours: dict[int, SpeedKmh] = {}
    layers: dict[str, SpeedKmh] = {}
    ignore_colours: Annotated[tuple[int, ...], BeforeValidator(_names)] = ()
    ignore_layers: Names = ()
    stop_layers: Names = ()
    switch_layers: Names = ()
    source_layers: Names = ()
    stop_blocks: Names = ()
    switch_blocks: Names = ()
    source_blocks: Names = ()
    id_attribute: str | None = None
    name_attribute: str | None = None
    stop_reach: float | None = Field(default=None, ge=1, le=200)
    encoding: Annotated[str | None, BeforeValidator(_code_page)] = None
    double_lines: bool | None = None
    fill_in: bool | None = None
    stop_places: int = Field(default=1, ge=1, le=20)
    crs: Annotated[str | None, BeforeValidator(checked_crs)] = None
    railways: Names = ("tram", "light_rail", "narrow_gauge")
    untagged_speed_kmh: SpeedKmh | None = None


class TimetableSettings(Section):
    date: datetime.date | None = None
    lines: Names = ()
    route_types: Annotated[tuple[int, ...], BeforeValidator(_names)] = ()
    start: ClockTime | None = Field(default=None, alias="from")
    end: ClockTime | None = Field(default=None, alias="to")


class SpeedRatio(Section):
    mean: float = Field(default=1.0, ge=SLOWEST_RATIO, le=FASTEST_RATIO)
    sd: float = Field(default=0.0, ge=0, le=1)


class OperationSettings(Section):
    assume: Literal["typical", "plain"] | None = None
    tables_are_assumed: bool = False
    hold: Literal["all", "timing_points", "first", "headway"] = "all"
    leeway: float = Field(default=0.0, ge=0, le=3600)
    double_halting: bool = True
    speed_ratio: SpeedRatio = SpeedRatio()
    reaction_time: float = Field(default=2.0, ge=0.2, le=10)
    gap: float = Field(default=5.0, ge=0.5, le=50)
    use_blocks: bool = True
    layover: Literal["off_track", "on_track"] = "off_track"
    min_layover: float = Field(default=60.0, ge=0, le=86_400)
    max_layover: float = Field(default=3600.0, ge=0)
    reversing_time: float = Field(default=30.0, ge=0, le=3600)
    boarding_time: float = Field(default=1.0, ge=0, le=30)
    headway_share: float = Field(default=0.9, gt=0, le=1)
    longest_hold: float = Field(default=120.0, ge=0, le=3600)
    longest_extension: float = Field(default=15.0, ge=0, le=600)
    shortest_red: float = Field(default=15.0, ge=0, le=600)


class RoadSettings(Section):
    start: ClockTime | None = Field(default=None, alias="from")
    end: ClockTime | None = Field(default=None, alias="to")
    warm_up: float = Field(default=600.0, ge=0, le=86_400)
    demand: float = Field(default=1.0, ge=0, le=100)
    sway: float = Field(default=0.0, ge=0, le=1)
    choose_again: Literal["always", "when_full", "never"] = "when_full"
    lane_throughput: float = Field(default=1800.0, ge=1, le=10_000)
    jam_throughput: float = Field(default=0.7, ge=0.05, le=1)
    tram_priority: bool = False
    sensor_interval: int = Field(default=900, ge=10, le=86_400)
    from_map: bool | None = None
    highways: Names = _HIGHWAYS
    map_lights: bool = True
    cycle: int = Field(default=90, ge=30, le=300)
    trips_per_hour: float | None = Field(default=None, ge=0, le=10_000_000)


MeasuredAt = Literal["all", "departures", "arrivals", "timing_points", "first", "last"]


class KpiSettings(Section):
    at: MeasuredAt = "all"
    early: float = Field(default=60.0, ge=0)
    late: float = Field(default=120.0, ge=0)
    warm_up: float = Field(default=0.0, ge=0)


class DispatchSettings(Section):
    policy: Literal["planned", "priority", "nested"] = "planned"
    levels: int = Field(default=1, ge=1, le=4)
    replications: int = Field(default=20, ge=1, le=1000)
    most_variants: int = Field(default=4, ge=2, le=8)
    look_ahead: float = Field(default=1800.0, ge=1, le=86_400)
    shrinking: bool = True
    criterion: Literal["swdi", "delay_mean", "punctuality"] = "swdi"
    order: Literal["none", "single_track", "junctions"] = "single_track"
    budget: float | None = Field(default=None, ge=1)
    time_limit: float = Field(default=3600.0, ge=1)

    def in_use(self) -> dict[str, Any]:
        """The settings that bear on results, for a summary."""
        if self.policy != "nested":
            return {"policy": self.policy}
        return self.model_dump(exclude={"budget", "time_limit"})


class ObservedColumns(Section):
    date: str | None = None
    trip: str | None = None
    line: str | None = None
    stop: str | None = None
    sequence: str | None = None
    scheduled_sequence: str | None = None
    status: str | None = None
    arrival: str | None = None
    departure: str | None = None
    previous_departure: str | None = None
    scheduled_arrival: str | None = None
    scheduled_departure: str | None = None
    # Of positions, which also have a date, a trip and a line.
    vehicle: str | None = None
    time: str | None = None
    lat: str | None = None
    lon: str | None = None
    x: str | None = None
    y: str | None = None


DateOrder = Literal["day_first", "month_first", "year_first"]


class ObservedSettings(Section):
    columns: ObservedColumns = ObservedColumns()
    time_zone: Annotated[str | None, BeforeValidator(_time_zone)] = None
    date_order: DateOrder | None = None
    hold_out: Literal["auto", "days", "trips", "odd_hours", "none"] = "auto"
    periods: Annotated[tuple[ClockTime, ...], BeforeValidator(_names)] = _PEAKS


class Settings(Section):
    network: NetworkSettings = NetworkSettings()
    timetable: TimetableSettings = TimetableSettings()
    operation: OperationSettings = OperationSettings()
    road: RoadSettings = RoadSettings()
    kpi: KpiSettings = KpiSettings()
    dispatch: DispatchSettings = DispatchSettings()
    observed: ObservedSettings = ObservedSettings()
