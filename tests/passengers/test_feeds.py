"""Passengers in TIDES and GTFS-ride, and a feed's transfers."""

import math
import re

import polars as pl
import pytest
from pytest import approx

import simcore
from simcore.clock import format_clock
from tests.building import EIGHT
from tests.maps import Feed, Map, draft_of, said
from tests.passengers.travelling import at_stop, day_of, stranded

RIDE = "trip_id,stop_id,stop_sequence,record_use,boardings,alightings,service_date"
VISITS = "service_date,trip_id_performed,stop_id,actual_departure_time,"
VISITS += "boarding_1,boarding_2,alighting_1"
EVENTS = "service_date,event_timestamp,trip_id_scheduled,event_type,stop_id,event_count"
TRANSFERS = "from_stop_id,to_stop_id,transfer_type,min_transfer_time,from_route_id,to_trip_id"
ON_TWO_DAYS = (("20250106", 10), ("20250107", 30))


def city(feed, files=None, **settings):
    track = Map().way(*range(0, 2001, 100)).way(*(1000 + 60j + y * 1j for y in range(0, 901, 100)))
    own = {name: "\n".join(rows).encode() for name, rows in (files or {}).items()}
    files = {"city.osm": track.xml(), "feed.zip": feed.zip(), **own}
    return draft_of(files, operation__assume="plain", **settings)


def line():
    feed = Feed(A=100, B=1000, C=1900)
    for number in range(4):
        feed.trip(f"t{number}", "ABC", EIGHT + 600 * number)
    return feed


def ride(trips=range(4)):
    calls = (("A", 1, 0), ("B", 0, 0.5), ("C", 0, 0.5))
    rows = (
        f"t{trip},{stop},1,0,{on * count:g},{off * count:g},{day}"
        for day, count in ON_TWO_DAYS
        for trip in trips
        for stop, on, off in calls
    )
    return [RIDE, *rows]


def visits():
    """In UTC, an hour behind Warsaw, and with trips that the timetable does not name."""
    rows = [VISITS]
    for day, count in ON_TWO_DAYS:
        for trip in range(4):
            for minute, (stop, on, off) in enumerate((("A", 1, 0), ("B", 0, 1), ("C", 0, 1))):
                time = f"{day}T{format_clock(EIGHT - 3600 + 600 * trip + 180 * minute)}Z"
                half = count // 2
                rows.append(
                    f"{day},x{trip},{stop},{time},{on * half},{on * half or 'NA'},{off * half}"
                )
    return rows


def events():
    calls = (("A", "boarded", 1), ("B", "alighted", 2), ("C", "alighted", 2))
    rows = (
        f"{day},,t{trip},Passenger {what},{stop},{count // part}"
        for day, count in ON_TWO_DAYS
        for trip in range(4)
        for stop, what, part in calls
    )
    return [EVENTS, *rows, "20250106,,t0,Door opened,A,"]


def with_table(feed, table, rows):
    for row in rows:
        feed.add(table, *row.split(","))
    return feed


@pytest.mark.parametrize(
    "draft",
    [
        lambda: city(line(), {"board_alight.txt": ride()}),
        lambda: city(with_table(line(), "board_alight", ride())),
        lambda: city(line(), {"counts.csv": ride([0, 2])}),
        lambda: city(line(), {"board_alight.txt": [*ride(), "t0,A,1,0,x,,", "bus,A,1,0,9,0,"]}),
        lambda: city(line(), {"stop_visits.csv": visits()}),
        lambda: city(
            line(), {"monday.csv": visits()[:13], "tuesday.csv": [VISITS, *visits()[13:]]}
        ),
        lambda: city(line(), {"passenger_events.csv": events()}),
    ],
    ids=["ride", "in the feed", "a sample", "faults", "visits", "two files", "events"],
)
def test_records_give_the_mean_of_their_days(draft):
    result = simcore.run((draft := draft()).finish(), deterministic=True)
    assert at_stop(result, "A", "boarded") == [20] * 4
    assert sum(at_stop(result, "B", "alighted")) == approx(40, abs=1)
    assert "mean of 2 days" in said(draft, "passengers.recorded")[0].message


def test_stations_and_riders_give_demand_too():
    header = "service_date,stop_id,time_period_start,time_period_end,total_entries,total_exits"
    period = "2025-01-06,{},2025-01-06T08:00:00,2025-01-06T09:00:00,{},{}".format
    stations = {"stations.csv": [header, period("A", 8, 0), period("C", 0, 8)]}
    riders = ["rider_id,boarding_stop_id,alighting_stop_id,boarding_time"]
    riders += [f"{number},A,C,08:10:00" for number in range(8)]
    for files in (stations, {"rider_trip.txt": riders}):
        result = simcore.run(city(line(), files).finish(), deterministic=True)
        assert sum(at_stop(result, "C", "alighted")) == 8


def test_records_without_dates_or_saved_by_a_spreadsheet_give_the_same():
    undated = [row.rpartition(",")[0] for row in ride()]
    saved = [re.sub(r",202501(\d\d)T07(.*)Z", r",\1.01.2025 08\2", row) for row in visits()]
    for rows in (undated, saved):
        draft = city(line(), {"counted.csv": rows})
        assert at_stop(simcore.run(draft.finish(), deterministic=True), "A", "boarded") == [20] * 4
        assert not said(draft, "observed.bad_time")


def test_a_feeds_counts_on_buses_give_the_trams_no_demand():
    draft = city(with_table(line(), "board_alight", [RIDE, "bus,A,1,0,9,0,", "bus,C,2,0,0,9,"]))
    assert draft.finish().patronage is None
    assert "9 of its 9 boardings" in said(draft, "passengers.other_trips")[0].message


def test_records_can_be_left_unused_and_empty_ones_are():
    feed = with_table(line(), "board_alight", ride())
    assert city(feed, passengers__use_records=False).finish().patronage is None
    observed = {"stop_visits.csv": [VISITS, "20250106,t0,A,2025-01-06T08:00:00,,,"]}
    assert city(line(), observed).finish().patronage is None


def junction(*transfers):
    """Line 1 is due at B at 08:01:00, but needs 80 s. Line 2 leaves X, 80 m away, at 08:02:30."""
    feed = Feed(A=100, B=1000, X=1000 + 80j, Y=1000 + 900j).add("routes", "r2", "2", 0)
    feed.trip("in", "AB", times=["08:00:00", "08:01:00"])
    feed.trip("out", "XY", EIGHT + 150, route="r2").trip("next", "XY", EIGHT + 750, route="r2")
    return with_table(feed, "transfers", [TRANSFERS, *transfers])


TRAVELLER = {"demand.csv": ["origin,destination,from,to,passengers", "A,Y,07:58,08:00,1"]}


def lateness(draft):
    """How long after its time the first tram leaves X, and after the feeder has come to B."""
    frame = simcore.run(draft.finish(), deterministic=True).visits
    left = frame.filter(pl.col("trip") == "out", pl.col("stop") == "X")["departure"].item()
    return left - EIGHT - 150, left - frame.filter(pl.col("stop") == "B")["arrival"].item()


@pytest.mark.parametrize("row", ["B,X,1,90,,", "B,X,1,90,r1,out"])
def test_a_tram_waits_at_a_timed_transfer(row):
    assert lateness(city(junction(row), TRAVELLER))[1] == approx(90, abs=0.01)
    assert lateness(city(junction(row), TRAVELLER, passengers__transfer_wait=5))[0] == approx(5)
    assert lateness(city(junction(row)))[0] == 0  # with no demand


@pytest.mark.parametrize(
    "row", ["B,X,1,90,r2,", "B,X,1,90,bus,", "B,X,0,,,", "B,X,9,,,", "B,X,2,x,,"]
)
def test_another_row_holds_no_tram_and_stops_no_run(row):
    assert lateness(city(junction(row), TRAVELLER))[0] == 0


def test_a_change_takes_its_stated_time_or_is_barred():
    def taken(*rows):
        scenario = city(junction(*rows), TRAVELLER).finish()
        return at_stop(simcore.run(scenario, deterministic=True), "X", "boarded")

    assert taken("B,X,2,10,,") == [1, 0]
    assert taken("B,X,2,300,,") == [0, 1]
    barred = city(junction("B,X,3,,,"), TRAVELLER).finish()
    assert [each.walk for each in barred.inputs.demand.transfers] == [math.inf]
    assert stranded(day_of(barred)) == 1
