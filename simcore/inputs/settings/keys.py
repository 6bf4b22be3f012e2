"""The keys of scenario.toml, with their defaults and bounds, and what a form says of each."""

import datetime
from functools import partial
from typing import Annotated, Any, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field

from simcore.inputs.coordinates import checked_crs
from simcore.inputs.limits import MOST_JOURNEYS
from simcore.inputs.settings.values import (
    ClockTime,
    Names,
    checked_code_page,
    checked_time_zone,
    listed_names,
)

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
DOORS_BOARDING_TIME = 0.5  # s for a passenger with a journey: 2 s at each of four doors

_PEAKS = tuple(hour * 3600.0 for hour in (6, 9, 15, 19))
_MAIN_ROADS = ("motorway", "trunk", "primary", "secondary", "tertiary")
_HIGHWAYS = (
    *_MAIN_ROADS,
    *(f"{kind}_link" for kind in _MAIN_ROADS),
    *("unclassified", "residential", "living_street"),
)


SpeedKmh = Annotated[float, Field(ge=SLOWEST_KMH, le=FASTEST_KMH)]


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)


def _key(
    default: Any,
    title: str,
    about: str,
    unit: str = "",
    *,
    unset: str = "",
    group: str = "",
    titles: dict[str, str] | None = None,
    **limits: Any,
) -> Any:
    """`unset` says what holds with no value, and `titles` are those of a key's choices.

    A key with no `group` is shown under the title of its section.
    """
    shown: Any = {"unit": unit, "unset": unset, "group": group, "titles": titles or {}}
    return Field(default, title=title, description=about, json_schema_extra=shown, **limits)


_of_drawing = partial(_key, group="Reading a drawing or GIS layers")
_of_map = partial(_key, group="Reading a map")
_of_layovers = partial(_key, group="Blocks and layovers")
_of_road_map = partial(_key, group="Roads from a map")


class NetworkSettings(Section):
    units: Literal["mm", "cm", "dm", "m", "km", "in", "ft", "us-ft", "yd"] | None = _of_drawing(
        None, "Units", "What one unit of the drawing is.", unset="the header's, if the size fits"
    )
    driving_side: Literal["right", "left"] = _key(
        "right",
        "Driving side",
        "Decides between the tracks of a double track.",
        unset="right, or as in a feed's country",
        titles={"right": "Right", "left": "Left"},
    )
    curve_acceleration: float = _key(
        0.65,
        "Sideways acceleration",
        "The most in a curve, which sets its speed limit. 0 turns curve limits off.",
        "m/s²",
        ge=0,
        le=10,
    )
    snap_distance: float = _key(
        0.2, "Snap distance", "The widest gap that is closed by itself.", "m", ge=0.001, le=10
    )
    conflict_clearance: float = _key(
        2.4, "Clearance", "Centre lines this far apart are clear of each other.", "m", ge=0.5, le=10
    )
    conflict_reach: float = _key(
        40.0,
        "Reach of a conflict",
        "The farthest that a conflict reaches from its switch or crossing.",
        "m",
        ge=1,
        le=500,
    )
    signal_pull_back: float = _key(
        40.0,
        "Waiting at a stop for a junction",
        "A stop this close before a junction is where vehicles wait for it.",
        "m",
        ge=0,
        le=500,
    )
    colours: dict[int, SpeedKmh] = _of_drawing(
        {}, "Track colours", "More colour numbers that mean track, like 1 = 70, 6 = 15.", "km/h"
    )
    layers: dict[str, SpeedKmh] = _of_drawing(
        {}, "Track layers", "Like Track = 50, Loop = 15. They outrank colours.", "km/h"
    )
    ignore_colours: Annotated[tuple[int, ...], BeforeValidator(listed_names)] = _of_drawing(
        (),
        "Colours to leave out",
        "Those of orange (30), blue (5) and green (3) that are no track.",
    )
    ignore_layers: Names = _of_drawing(
        (), "Layers to leave out", "They are not read, whatever their colour."
    )
    stop_layers: Names = _of_drawing(
        (), "Stop layers", "Their blocks, points, circles and texts are stops."
    )
    switch_layers: Names = _of_drawing(
        (), "Switch layers", "Their blocks, points, circles and texts name switches."
    )
    source_layers: Names = _of_drawing(
        (), "Source layers", "Their blocks, points, circles and texts are where vehicles enter."
    )
    stop_blocks: Names = _of_drawing((), "Stop blocks", "The blocks that are stops.")
    switch_blocks: Names = _of_drawing((), "Switch blocks", "The blocks that name switches.")
    source_blocks: Names = _of_drawing((), "Source blocks", "The blocks where vehicles enter.")
    id_attribute: str | None = _of_drawing(
        None, "Id attribute", "The attribute that holds a stop's id.", unset="one like ID or NR"
    )
    name_attribute: str | None = _of_drawing(
        None, "Name attribute", "The attribute that holds a stop's name.", unset="one like NAME"
    )
    stop_reach: float | None = _of_drawing(
        None,
        "Reach of a stop",
        "How far a drawn stop may lie from its track.",
        "m",
        unset="15, or 30 for your own symbols",
        ge=1,
        le=200,
    )
    encoding: Annotated[str | None, BeforeValidator(checked_code_page)] = _of_drawing(
        None, "Code page", "Like cp1250. Set it if names look wrong.", unset="the file's own"
    )
    double_lines: bool | None = _key(
        None,
        "One line stands for both tracks",
        "Two tracks are then laid wherever trips run both ways.",
        unset="on a map, decided for each stretch",
    )
    fill_in: bool | None = _key(
        None,
        "Assume missing track",
        "Adds the track that a feed's trips need.",
        unset="yes on a map, no on a drawing",
    )
    stop_places: int = _key(
        1, "Halting places", "How many vehicles can halt at a stop that does not say.", ge=1, le=20
    )
    crs: Annotated[str | None, BeforeValidator(checked_crs)] = _key(
        None,
        "Coordinate system",
        "Like EPSG:2178. With a drawing's, a feed's stops are found by their positions.",
        unset="UTM for a map",
    )
    railways: Names = _of_map(
        ("tram", "light_rail", "narrow_gauge"),
        "Kinds of railway",
        "The railway tags that make a way track.",
    )
    untagged_speed_kmh: SpeedKmh | None = _of_map(
        None, "Speed limit", "For ways with no speed tag.", "km/h", unset="by the kind of track"
    )


class TimetableSettings(Section):
    date: datetime.date | None = _key(
        None, "Service day", "The day of a feed that is run.", unset="the busiest weekday"
    )
    lines: Names = _key((), "Lines", "The lines to run.", unset="all")
    route_types: Annotated[tuple[int, ...], BeforeValidator(listed_names)] = _key(
        (),
        "Route types",
        "A feed's route types to run, like 0, 900.",
        unset="trams, and trains that fit",
    )
    start: ClockTime | None = _key(
        None,
        "From",
        "Trips that start earlier are left out.",
        unset="the start of the day",
        alias="from",
    )
    end: ClockTime | None = _key(
        None,
        "Until",
        "Trips that start then or later are left out.",
        unset="the end of the day",
        alias="to",
    )


class SpeedRatio(Section):
    mean: float = _key(
        1.0,
        "Speed ratio",
        "The share of the speed limit that drivers use.",
        ge=SLOWEST_RATIO,
        le=FASTEST_RATIO,
    )
    sd: float = _key(
        0.0,
        "Spread of the speed ratio",
        "Its standard deviation between drivers.",
        unset="0, or as typically assumed",
        ge=0,
        le=1,
    )


class OperationSettings(Section):
    assume: Literal["typical", "plain"] | None = _key(
        None,
        "Assumptions",
        "What stands in for whatever the scenario does not state.",
        unset="typical for a feed with no halting table",
        titles={"typical": "Typical halts, lights and hold-ups", "plain": "Plain: nothing varies"},
    )
    tables_are_assumed: bool = _key(
        False, "The tables are assumed", "They began as typical values, and results say so."
    )
    hold: Literal["all", "timing_points", "first", "headway"] = _key(
        "all",
        "Early vehicles wait",
        "Where they wait for the clock, or for their distance to the one ahead.",
        titles={
            "all": "At all stops",
            "timing_points": "At timing points",
            "first": "At the first stop",
            "headway": "For their headway",
        },
    )
    leeway: float = _key(
        0.0,
        "Leeway",
        "How early a vehicle may leave where it waits. Never at its first stop.",
        "s",
        unset="0, or as typically assumed",
        ge=0,
        le=3600,
    )
    double_halting: bool = _key(
        True, "Double halting", "Halt again at the front after halting at a rear place."
    )
    second_halt: float | None = _key(
        None,
        "Second halt",
        "The longest that a tram halts at the front after halting at a rear place.",
        "s",
        unset="as long as the first",
        ge=0,
        le=3600,
    )
    speed_ratio: SpeedRatio = SpeedRatio()
    reaction_time: float = _key(
        2.0, "Reaction time", "Of a driver, to the vehicle ahead.", "s", ge=0.2, le=10
    )
    gap: float = _key(5.0, "Gap at rest", "Between vehicles that stand.", "m", ge=0.5, le=50)
    use_blocks: bool = _of_layovers(
        True, "Use blocks", "One vehicle runs a block's trips, and takes its delay along."
    )
    layover: Literal["off_track", "on_track"] = _of_layovers(
        "off_track",
        "Layovers are spent",
        "On the track, a vehicle that waits for its next trip takes up room at its terminus.",
        titles={"off_track": "Off the track", "on_track": "On the track"},
    )
    no_room: Literal["off_track", "wait"] = _of_layovers(
        "off_track",
        "With no room on the track",
        "What becomes of a layover that would keep another vehicle waiting.",
        titles={"off_track": "It is spent off the track", "wait": "The others wait"},
    )
    min_layover: float = _of_layovers(
        60.0, "Shortest layover", "Even a late vehicle takes it.", "s", ge=0, le=86_400
    )
    max_layover: float = _of_layovers(
        3600.0, "Longest layover on the track", "A longer one is spent off it.", "s", ge=0
    )
    reversing_time: float = _of_layovers(
        30.0, "Reversing time", "For the driver to change ends.", "s", ge=0, le=3600
    )
    boarding_time: float = _key(
        1.0,
        "Boarding time",
        "For each of passengers.csv. Once it is set, also for those with journeys.",
        "s",
        ge=0,
        le=30,
    )
    headway_share: float = _key(
        0.9,
        "Share of the headway",
        "In holding by headway, how much of the planned one a vehicle waits for.",
        gt=0,
        le=1,
    )
    longest_hold: float = _key(
        120.0, "Longest hold", "The longest that it waits for its headway.", "s", ge=0, le=3600
    )
    longest_extension: float = _key(
        15.0,
        "Longest extension of green",
        "How long a light with priority stays green for a tram.",
        "s",
        ge=0,
        le=600,
    )
    shortest_red: float = _key(
        15.0, "Shortest red", "Priority does not cut a red below this.", "s", ge=0, le=600
    )


class RoadSettings(Section):
    start: ClockTime | None = _key(
        None, "Traffic from", "When measuring starts.", unset="the timetable's start", alias="from"
    )
    end: ClockTime | None = _key(
        None, "Traffic until", "When measuring ends.", unset="the timetable's end", alias="to"
    )
    warm_up: float = _key(
        600.0, "Warm-up of the traffic", "It runs so long before it counts.", "s", ge=0, le=86_400
    )
    demand: float = _key(1.0, "Demand", "A factor on all road demand.", ge=0, le=100)
    sway: float = _key(
        0.0, "Sway", "How strongly drivers shun a full section ahead, from 0 to 1.", ge=0, le=1
    )
    choose_again: Literal["always", "when_full", "never"] = _key(
        "when_full",
        "Drivers choose again",
        "When one who cannot go on picks a turn afresh.",
        titles={
            "always": "Always, also at a red light",
            "when_full": "If there is no room ahead",
            "never": "Never",
        },
    )
    lane_throughput: float = _key(
        1800.0, "Throughput of a lane", "While it flows freely.", "vehicles/h", ge=1, le=10_000
    )
    jam_throughput: float = _key(
        0.7, "Throughput in a jam", "The share that a full section lets through.", ge=0.05, le=1
    )
    tram_priority: bool = _key(False, "Tram priority", "At all road lights.")
    sensor_interval: int = _key(
        900, "Sensor interval", "The time that each count covers.", "s", ge=10, le=86_400
    )
    from_map: bool | None = _of_road_map(
        None,
        "Roads from the track's map",
        "Whether its streets are simulated too.",
        unset="only beside a road table",
    )
    highways: Names = _of_road_map(_HIGHWAYS, "Kinds of road", "The highway tags to read.")
    map_lights: bool = _of_road_map(True, "The map's lights", "Whether they hold the traffic.")
    cycle: int = _of_road_map(90, "Cycle", "Of all the map's lights.", "s", ge=30, le=300)
    trips_per_hour: float | None = _of_road_map(
        None,
        "Assumed demand",
        "Car trips in the peak.",
        "trips/h",
        unset="by the length of the lanes",
        ge=0,
        le=10_000_000,
    )


MeasuredAt = Literal["all", "departures", "arrivals", "timing_points", "first", "last"]


class KpiSettings(Section):
    at: MeasuredAt = _key(
        "all",
        "Measured at",
        "The events that punctuality and delay are measured at.",
        titles={
            "all": "Each departure, and the last arrival",
            "departures": "Departures",
            "arrivals": "Arrivals",
            "timing_points": "Timing points",
            "first": "The first stop",
            "last": "The last stop",
        },
    )
    early: float = _key(
        60.0, "Early by up to", "A tram that is early by no more counts as on time.", "s", ge=0
    )
    late: float = _key(
        120.0, "Late by up to", "A tram that is late by no more counts as on time.", "s", ge=0
    )
    warm_up: float = _key(
        0.0, "Warm-up", "Left out of the KPIs, from the first departure on.", "s", ge=0
    )


class DispatchSettings(Section):
    policy: Literal["planned", "priority", "nested"] = _key(
        "planned",
        "Policy",
        "What a vehicle does when its planned track is taken. The rest is for looking ahead.",
        titles={
            "planned": "Wait for it",
            "priority": "Take the first free one",
            "nested": "Look ahead by nested runs",
        },
    )
    levels: int = _key(1, "Levels", "How deep nested runs start runs of their own.", ge=1, le=4)
    replications: int = _key(20, "Nested runs", "For each choice.", ge=1, le=1000)
    most_variants: int = _key(4, "Choices tried", "Waiting is one of them.", ge=2, le=8)
    look_ahead: float = _key(
        1800.0, "Look-ahead", "How long a nested run lasts.", "s", ge=1, le=86_400
    )
    shrinking: bool = _key(True, "Shrinking", "A deeper run ends with the one above it.")
    criterion: Literal["swdi", "delay_mean", "punctuality", "passenger_delay"] = _key(
        "swdi",
        "Criterion",
        "What a choice is judged by.",
        titles={
            "swdi": "Weighted delay",
            "delay_mean": "Delay",
            "punctuality": "Punctuality",
            "passenger_delay": "Passengers' delay",
        },
    )
    order: Literal["none", "single_track", "junctions"] = _key(
        "single_track",
        "Decides who goes first",
        "Where nested runs also choose the order of vehicles.",
        titles={
            "none": "Nowhere",
            "single_track": "On single track",
            "junctions": "On single track and at junctions",
        },
    )
    budget: float | None = _key(
        None, "Budget", "Computing time, which then decides the levels and nested runs.", "s", ge=1
    )
    time_limit: float = _key(
        3600.0, "Time limit", "A run that would take longer is refused.", "s", ge=1
    )

    def in_use(self) -> dict[str, Any]:
        """The settings that bear on results, for a summary."""
        if self.policy != "nested":
            return {"policy": self.policy}
        return self.model_dump(exclude={"budget", "time_limit"})


def _column(title: str, holding: str) -> Any:
    about = f"The column with {holding}."
    return _key(None, title, about, unset="by its usual name", group="Columns of observed data")


class ObservedColumns(Section):
    date: str | None = _column("Date", "the service day")
    trip: str | None = _column("Trip", "the trip's id")
    line: str | None = _column("Line", "the line")
    stop: str | None = _column("Stop", "the stop's id or name")
    sequence: str | None = _column("Sequence", "a call's place in the trip as it ran")
    scheduled_sequence: str | None = _column("Scheduled sequence", "its place in the timetable")
    status: str | None = _column("Status", "marks like Skipped or Cancelled")
    arrival: str | None = _column("Arrival", "the observed arrival")
    departure: str | None = _column("Departure", "the observed departure")
    previous_departure: str | None = _column(
        "Previous departure", "the departure from the stop before"
    )
    scheduled_arrival: str | None = _column("Scheduled arrival", "the planned arrival")
    scheduled_departure: str | None = _column("Scheduled departure", "the planned departure")
    # Of positions, which also have a date, a trip and a line.
    vehicle: str | None = _column("Vehicle", "the vehicle that a position is of")
    time: str | None = _column("Time", "a position's time")
    lat: str | None = _column("Latitude", "a position's latitude")
    lon: str | None = _column("Longitude", "a position's longitude")
    x: str | None = _column("x", "a position's x in the drawing")
    y: str | None = _column("y", "a position's y in the drawing")


DateOrder = Literal["day_first", "month_first", "year_first"]


class ObservedSettings(Section):
    columns: ObservedColumns = ObservedColumns()
    time_zone: Annotated[str | None, BeforeValidator(checked_time_zone)] = _key(
        None, "Time zone", "Like Europe/Warsaw, for times in UTC.", unset="a feed's"
    )
    date_order: DateOrder | None = _key(
        None,
        "Order of a date",
        "How a date like 12/05/2025 is read.",
        unset="the file decides",
        titles={"day_first": "Day first", "month_first": "Month first", "year_first": "Year first"},
    )
    hold_out: Literal["auto", "days", "trips", "odd_hours", "none"] = _key(
        "auto",
        "Held out for validation",
        "The records that calibration does not fit, but is judged on.",
        titles={
            "auto": "Some days, or with few of them some trips",
            "days": "Some days",
            "trips": "Some trips",
            "odd_hours": "The odd hours",
            "none": "Nothing",
        },
    )
    periods: Annotated[tuple[ClockTime, ...], BeforeValidator(listed_names)] = _key(
        _PEAKS, "Times of day", "Where the periods part that calibration fits one by one."
    )


class PassengerSettings(Section):
    assumed_journeys: float = _key(
        0.0,
        "Assumed journeys",
        "So many a day are spread over the network, if no table gives the demand.",
        ge=0,
        le=MOST_JOURNEYS,
    )
    use_records: bool = _key(
        True,
        "Use recorded passengers",
        "Files of TIDES or GTFS-ride give the demand, if no table of journeys or counts does.",
    )
    transfer_wait: float = _key(
        180.0,
        "Longest wait at a feed's transfers",
        "With demand, a tram waits so long for its feeder where transfers.txt times a change.",
        "s",
        ge=0,
        le=3600,
    )
    longest_walk: float = _key(
        300.0, "Longest walk", "To change trams, as the crow flies.", "m", ge=0, le=2000
    )
    change_penalty: float = _key(
        180.0,
        "Dislike of a change",
        "What it counts as in the choice of a way.",
        "s",
        ge=0,
        le=3600,
    )
    timed_from: float = _key(
        900.0,
        "Timed arrivals from",
        "With a longer headway, passengers come by the timetable.",
        "s",
        ge=600,
    )
    boarding_time: float | None = _key(
        None,
        "Boarding time",
        "For each passenger, through all doors together.",
        "s",
        unset=f"{DOORS_BOARDING_TIME:g}, or that under Driving and halting if it is set",
        ge=0,
        le=30,
    )
    alighting_share: float = _key(
        0.6, "Alighting time", "For each passenger, as a share of the boarding time.", ge=0, le=5
    )
    in_halting_times: bool | None = _key(
        None,
        "Halting times hold the passengers",
        "Then a halt changes only by how far its passengers differ from the usual number.",
        unset="if they are calibrated or typical",
    )


class EnergySettings(Section):
    rolling_resistance: float = _key(
        5.0, "Rolling resistance", "On the level, with curves and switches.", "N/kN", ge=0, le=100
    )
    air_resistance: float = _key(
        2.0, "Air resistance", "At 50 km/h. It grows with the speed's square.", "N/kN", ge=0, le=100
    )
    rotating_mass: float = _key(
        0.08, "Rotating mass", "What wheels and motors add to the mass, as a share.", ge=0, le=1
    )
    efficiency: float = _key(
        0.85, "Drive efficiency", "Between the wire and the wheels, as a share.", ge=0.1, le=1
    )
    recovery: float = _key(
        0.4, "Recovered braking", "The share of the work of braking that is used again.", ge=0, le=1
    )
    auxiliaries_kw: float = _key(
        20.0, "Auxiliaries", "Heating, cooling and lights of one vehicle.", "kW", ge=0, le=1000
    )
    load: float = _key(
        0.2, "Assumed load", "The share of places taken, where there is no demand.", ge=0, le=2
    )
    passenger_kg: float = _key(75.0, "A passenger's mass", "With luggage.", "kg", ge=0, le=200)


_price = partial(_key, None, unset="no price", ge=0, le=1e12)


class CostSettings(Section):
    per_km: float | None = _price("Per kilometre", "Empty ones too. All are in one currency.")
    per_hour: float | None = _price("Per vehicle hour", "With layovers, like a driver's pay.")
    per_vehicle: float | None = _price("Per vehicle", "For each one that the day takes, per day.")
    per_kwh: float | None = _price("Per kWh", "Of the energy drawn, less that recovered.")

    def prices(self) -> dict[str, float]:
        return self.model_dump(exclude_none=True)


class Settings(Section):
    network: NetworkSettings = Field(default=NetworkSettings(), title="Track and junctions")
    timetable: TimetableSettings = Field(default=TimetableSettings(), title="The day and the lines")
    operation: OperationSettings = Field(default=OperationSettings(), title="Driving and halting")
    passengers: PassengerSettings = Field(default=PassengerSettings(), title="Passengers")
    road: RoadSettings = Field(default=RoadSettings(), title="Road traffic")
    kpi: KpiSettings = Field(default=KpiSettings(), title="Punctuality")
    energy: EnergySettings = Field(default=EnergySettings(), title="Energy")
    cost: CostSettings = Field(default=CostSettings(), title="Cost")
    dispatch: DispatchSettings = Field(default=DispatchSettings(), title="Dispatching")
    observed: ObservedSettings = Field(default=ObservedSettings(), title="Observed data")
