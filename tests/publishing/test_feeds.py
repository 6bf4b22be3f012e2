"""A feed comes back with only its times and blocks changed."""

from dataclasses import replace

import numpy as np
import pytest

from simcore.publishing.files import published_files
from tests.maps import Map, zipped
from tests.publishing.feeds import (
    EIGHT,
    blocks,
    column,
    errors_in,
    members,
    publish,
    rows,
    scenario_of,
    slower,
    town,
    with_column,
)


def later(minutes):
    return lambda trip: trip.later_by(60 * minutes)


def starts(feed):
    return [(t.departures[0] - EIGHT) / 60 for t in scenario_of(feed).day.timetable.trips]


def test_the_validator_passes_the_town_and_notices_a_block_that_overlaps():
    feed = town().trip("one", "ABC", block="V")
    assert not errors_in(feed.zip())
    assert errors_in(feed.trip("two", "CBA", EIGHT + 60, block="V").zip())


def test_an_unchanged_timetable_gives_the_source_itself():
    source = town().trip("T", "WABCE", block="V").trip("again", "WABCE", block="X").zip()
    assert publish(scenario_of(source)) == (source, set())


@pytest.mark.parametrize(
    ("encoding", "line_end", "folder"),
    [
        ("utf-8-sig", "\r\n", ""),
        ("cp1252", "\n", "feed/"),
        ("utf-16", "\r\n", ""),
        ("utf-8", "\r", ""),
    ],
)
def test_every_byte_but_those_of_the_changed_times_stays(encoding, line_end, folder):
    calls = (
        'stop_headsign,trip_id,stop_id,stop_sequence,arrival_time,departure_time\n"Süd, Bhf",'
        'Frühzug,A,1,8:00:00,8:00:00\n"two\nlines",Frühzug,C,3,"{0}","{0}"\n'
        "Süd,bus,A,1,8:00:00,8:00:00\n,bus,B,2,8:03:00,8:03:00\n, Frühzug ,B,2,,{1}"
    )

    def feed(*times):
        texts = town().trip("Frühzug", "").trip("bus", "", route="bus").texts()
        texts |= {"stop_times.txt": calls.format(*times), "notes.md": "Grüße"}
        return {
            folder + name: text.replace("\r", "").replace("\n", line_end).encode(encoding)
            for name, text in texts.items()
        }

    given = scenario_of(zipped(feed("8:06:00", "8:03:00")))
    published, _ = publish(given, lambda trip: slower(trip, 60))
    assert members(published) == feed("08:08:00", "08:04:00")


def test_calls_beyond_the_map_move_with_the_nearest_on_it_past_midnight():
    given = scenario_of(town().trip("T", "WABCE", 23 * 3600 + 48 * 60))
    feed, _ = publish(given, lambda trip: slower(trip.later_by(120), 60))
    assert column(feed, "T") == ["23:50", "23:53", "23:57", "24:01", "24:04"]


def test_a_trip_that_cannot_start_before_midnight_is_reported():
    feed, codes = publish(scenario_of(town().trip("T", "WAB", 60)), later(-2))
    assert (column(feed, "T"), codes) == (["00:00", "00:02", "00:05"], {"before_midnight"})


def test_a_call_with_no_halt_keeps_its_share_of_a_shorter_run():
    feed = town().trip("T", "ABCD", times=["08:00:00", "08:05:00", "08:06:00", "08:09:00"])
    for name in ("pickup_type", "drop_off_type"):
        with_column(feed, "stop_times", name, "0100")
    published, _ = publish(scenario_of(feed), lambda trip: slower(trip, -120))
    assert column(published, "T") == ["08:00", "08:03", "08:04", "08:05"]


def test_a_blank_time_stays_blank_while_it_lies_where_it_would_be_filled_in():
    given = scenario_of(town().trip("T", "ABC", times=["08:00:00", "", "08:06:00"]))
    assert column(publish(given, later(2))[0], "T") == ["08:02", "", "08:08"]
    times = EIGHT + np.array([0.0, 60, 360])
    feed, _ = publish(given, lambda trip: replace(trip, arrivals=times, departures=times))
    assert column(feed, "T") == ["08:00", "08:01", "08:06"]
    assert scenario_of(feed).timetable["timing_point"].to_list() == [True, False, True]


def test_a_timepoint_changes_only_with_its_timing_point():
    feed = with_column(town().trip("T", "ABCD"), "stop_times", "timepoint", ["", "0", "1", "0"])
    points = np.array([True, True, False, False])
    published, _ = publish(scenario_of(feed), lambda trip: replace(trip, timing_points=points))
    assert column(published, "T", "timepoint") == ["", "1", "0", "0"]


def test_only_the_studied_service_changes_and_its_other_days_are_named():
    feed = town().add("calendar", "sunday", *"0000001", "20250101", "20250131")
    given = scenario_of(feed.trip("T", "ABC").trip("S", "ABC", service="sunday"))
    published = published_files(given, [given.day.timetable.trips[0].later_by(60)])
    assert [column(published.files["gtfs.zip"], trip)[0] for trip in "TS"] == ["08:01", "08:00"]
    assert "23 days from 2025-01-01 to 2025-01-31" in published.findings[0].message


def test_a_repeated_trip_moves_with_its_twin_and_so_still_runs_once():
    feed = town().trip("T", "ABC", block="V").trip("again", "ABC", block="X")
    published, _ = publish(scenario_of(feed), lambda t: replace(t.later_by(120), block="Z"))
    assert blocks(published) == {"T": "Z", "again": "Z+"}
    assert starts(published) == [2]


@pytest.mark.parametrize(
    ("service", "minutes", "block"), [("week", 4, "V"), ("week", 5, "V++"), ("sunday", 5, "V")]
)
def test_a_block_does_not_come_to_overlap_its_trips_that_were_not_studied(service, minutes, block):
    feed = town().add("calendar", "sunday", *"0000001", "20250101", "20250131")
    feed.trip("T", "ABC", block="V").trip("far", "WE", route="bus", block="V+")
    feed.trip("bus", "CA", EIGHT + 600, route="bus", service=service, block="V")
    published, codes = publish(scenario_of(feed), later(minutes))
    assert blocks(published) == {"T": block, "far": "V+", "bus": "V"}
    assert codes == (set() if block == "V" else {"block_parted"})


def test_a_new_block_does_not_take_the_id_of_another_lines():
    feed = town().trip("T", "ABC").trip("other", "ABC", EIGHT + 3600, route="r2", block="N")
    given = scenario_of(feed, timetable__lines=["1"])
    assert blocks(publish(given, lambda t: replace(t, block="N"))[0]) == {"T": "N+", "other": "N"}


def test_a_block_is_broken_where_its_vehicle_is_still_beyond_the_map():
    feed = town().trip("out", "ABCE").trip("back", "CBA", EIGHT + 420)
    published, codes = publish(scenario_of(feed), lambda trip: replace(trip, block="V"))
    assert (blocks(published), codes) == ({"out": "V", "back": "V+"}, {"block_broken"})


def test_the_parts_of_a_trip_share_its_block():
    given = scenario_of(town().trip("T", "ABEYCD"))
    parts = [
        replace(part, block=b) for part, b in zip(given.day.timetable.trips, "VX", strict=True)
    ]
    published = published_files(given, parts)
    assert [(trip.stops, trip.block) for trip in published.trips] == [(tuple("ABEYCD"), "V")]
    assert blocks(published.files["gtfs.zip"]) == {"T": "V"}
    assert published.findings[0].code == "publishing.parts_apart"


def test_the_stand_before_a_trip_begins_only_when_the_one_before_has_ended():
    feed = town().trip("out", "ABC", block="V").trip("back", "CBA", EIGHT + 900, block="V")
    feed.tables["stop_times"][4][3] = "08:06:00"
    published, _ = publish(scenario_of(feed), lambda trip: slower(trip, 60))
    assert column(published, "back", "arrival_time")[0] == column(published, "out")[-1] == "08:08"


def by_headway(exact):
    feed = town().trip("T", "ABC", 0)
    feed.add("frequencies", "trip_id", "start_time", "end_time", "headway_secs", "exact_times")
    feed.add("frequencies", "T", "08:00:00", "08:25:00", 600, exact)
    return scenario_of(feed.add("frequencies", "T", "08:25:00", "09:00:00", 1200, exact))


@pytest.mark.parametrize("exact", "01")
def test_headways_stay_headways_when_their_periods_are_shifted_apart(exact):
    feed, codes = publish(
        by_headway(exact), lambda t: t.later_by(180 if t.departures[0] < EIGHT + 1500 else -60)
    )
    assert [[*row.values()] for row in rows(feed, "frequencies")] == [
        ["T", "08:03:00", "08:24:00", "600", exact],
        ["T", "08:24:00", "08:59:00", "1200", exact],
    ]
    assert (starts(feed), codes) == ([3, 13, 23, 24, 44], set())


@pytest.mark.parametrize("exact", "01")
def test_a_period_with_running_times_of_its_own_gets_a_copy_of_the_trip(exact):
    feed, codes = publish(by_headway(exact), lambda t: slower(t, 60 * (t.name > "T 08:15")))
    trips = scenario_of(feed).day.timetable.trips
    assert [trip.duration / 60 for trip in trips] == [6, 6, 8, 8, 8]
    assert (starts(feed), [*blocks(feed)]) == ([0, 10, 20, 25, 45], ["T", "T+"])
    assert codes == {"headways_split"}


def test_headways_with_blocks_are_written_out():
    feed, _ = publish(by_headway("1"), lambda t: replace(t, block="X" if "25" in t.name else "V"))
    assert [*blocks(feed).values()] == [*"VVVXV"]
    assert (starts(feed), rows(feed, "frequencies")) == ([0, 10, 20, 25, 45], [])


def with_transfer():
    feed = town().trip("T", "ABC").trip("U", "CD", EIGHT + 600, route="r2")
    header = "from_stop_id,to_stop_id,from_trip_id,to_trip_id,transfer_type,min_transfer_time"
    return feed.add("transfers", *header.split(",")).add("transfers", *"CCTU", 2, 120)


@pytest.mark.parametrize(("minutes", "expected"), [(2, set()), (3, {"transfer_broken"})])
def test_a_transfer_between_trips_stays_and_is_reported_once_it_cannot_be_made(minutes, expected):
    feed, codes = publish(scenario_of(with_transfer(), timetable__lines=["1"]), later(minutes))
    assert (len(rows(feed, "transfers")), codes) == (1, expected)


def test_the_trips_that_edits_add_and_remove_are_carried_over():
    feed = town()
    for number in range(3):
        feed.trip(f"T{number}", "WABC", EIGHT + 600 * number)
    edits = [{"kind": "frequency", "line": "1", "minutes": minutes} for minutes in (5, 20)]
    denser, thinner = (publish(scenario_of(feed).with_edits([edit])) for edit in edits)
    assert (starts(denser[0]), denser[1]) == ([3, 8, 13, 18, 23, 28], {"added"})
    assert (starts(thinner[0]), thinner[1]) == ([3, 23], {"removed"})
    assert len(rows(denser[0], "stop_times")) == 6 * 4


def test_a_removed_line_takes_its_transfers_with_it():
    given = scenario_of(with_transfer()).with_edits([{"kind": "remove_line", "line": "2"}])
    feed, codes = publish(given)
    assert ([*blocks(feed)], rows(feed, "transfers"), codes) == (["T"], [], {"removed"})


@pytest.mark.parametrize(("stops", "code"), [("ABCD", "rerouted"), ("AB", "calls_kept")])
def test_a_trip_with_other_stops_keeps_the_feeds_and_says_so(stops, code):
    edit = {"kind": "reroute", "line": "1", "stops": [*stops]}
    feed, codes = publish(scenario_of(with_transfer()).with_edits([edit]))
    assert (column(feed, "T", "stop_id"), codes) == ([*"ABC"], {code})


def test_the_times_of_an_earlier_variant_go_into_the_feed():
    base = scenario_of(town().trip("T", "WABCE"))
    calls = base.timetable[1:4]
    variant = base.with_timetable(calls.with_columns(calls["arrival", "departure"] + 60))
    feed, codes = publish(variant, later(1))
    assert (column(feed, "T"), codes) == (["08:02", "08:05", "08:08", "08:11", "08:14"], set())


def test_a_variant_of_some_hours_cancels_no_trip_of_the_others():
    feed = town()
    for number in range(4):
        feed.trip(f"T{number}", "ABC", EIGHT + 600 * number)
    base = scenario_of(feed)
    calls = base.timetable
    published, codes = publish(base.with_timetable(calls.filter(calls["trip"].is_in(["T0", "T2"]))))
    assert ([*blocks(published)], codes) == (["T0", "T2", "T3"], {"removed", "other_hours"})


def test_a_trip_that_an_edit_shifts_out_of_the_studied_hours_is_not_cancelled():
    feed = town().trip("T", "ABC").trip("U", "ABC", EIGHT + 600)
    shift = {"kind": "shift", "line": "1", "minutes": 6}
    published, codes = publish(scenario_of(feed, timetable__to="08:15").with_edits([shift]))
    assert (starts(published), codes) == ([6, 10], {"edit_left_out"})


def test_track_that_rests_on_the_old_timetable_is_mentioned():
    feed = town().trip("East", "ABCD").trip("West", "DCBA")
    _, codes = publish(scenario_of(feed, {"map.osm": Map().way(0, 2000).xml()}))
    assert codes == {"inferred_track"}
